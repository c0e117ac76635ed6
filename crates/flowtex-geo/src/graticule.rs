//! Meridians and parallels, at a spacing that suits the part of the globe in view.

use flowtex_field::Window;

use crate::sphere::{self, Vector, wrapped};
use crate::{Map, Polyline};

/// The points along each side of a window from which the part of the globe in view is judged.
const SURVEY: usize = 16;
/// About how many lines of each family cross the longer side of a window.
const LINES: f64 = 7.0;
/// The pieces of a line before it is refined. Each is short enough not to hide a visible part.
const PIECES: usize = 180;

/// A meridian or a parallel on a [`Map`].
#[derive(Clone, Debug, PartialEq)]
pub struct GridLine {
    axis: usize,
    degrees: f64,
    spacing: f64,
    pieces: Vec<Polyline>,
}

impl GridLine {
    /// 0 for a meridian, and 1 for a parallel.
    pub fn axis(&self) -> usize {
        self.axis
    }

    /// The longitude, from −180 to 180, or the latitude.
    pub fn degrees(&self) -> f64 {
        self.degrees
    }

    /// The degrees to the next line of the same family.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The parts that can be seen, running north or east.
    pub fn pieces(&self) -> &[Polyline] {
        &self.pieces
    }
}

/// A circle on the globe that holds all that a window shows.
pub(crate) struct Cap {
    pub center: Vector,
    /// In degrees.
    pub radius: f64,
}

impl Map {
    /// The part of the globe in a window, unless there is none.
    pub(crate) fn cap(&self, window: Window) -> Option<Cap> {
        let places = self.survey(window, SURVEY).filter(|place| place[1].is_finite());
        let vectors: Vec<Vector> = places.map(sphere::to_vector).collect();
        let sum = [0, 1, 2].map(|i| vectors.iter().map(|vector| vector[i]).sum());
        let center = sphere::to_vector(sphere::to_degrees(sum));
        let furthest =
            vectors.iter().map(|&vector| sphere::angle(center, vector)).reduce(f64::max)?;
        // The survey stops short of the border, and towards the limb much lies in that strip.
        let slack = if vectors.len() < SURVEY * SURVEY { 30.0 } else { 0.0 };
        Some(Cap { center, radius: (1.25 * furthest + slack).min(180.0) })
    }

    /// The meridians and parallels in a window, at round angles, for pixels of this size.
    pub fn graticule(&self, window: Window, pixel: f64) -> Vec<GridLine> {
        let Some(cap) = self.cap(window) else { return Vec::new() };
        let [longitude, latitude] = sphere::to_degrees(cap.center);
        let latitudes = [(latitude - cap.radius).max(-90.0), (latitude + cap.radius).min(90.0)];
        let has_pole = latitude.abs() + cap.radius >= 90.0;
        let reach = match has_pole {
            true => 180.0,
            false => {
                (cap.radius.to_radians().sin() / latitude.to_radians().cos()).asin().to_degrees()
            }
        };
        let ranges = [[longitude - reach, longitude + reach], latitudes];
        let parallel_spacing = round_angle(1.2 * cap.radius / LINES);
        let spacings = [round_angle(1.2 * reach / LINES).max(parallel_spacing), parallel_spacing];
        let mut lines = Vec::new();
        for axis in 0..2 {
            let spacing = spacings[axis];
            let [from, to] = ranges[1 - axis];
            let [first, last] = ranges[axis].map(|end| (end / spacing).ceil() as i64);
            for degrees in (first..last).map(|index| index as f64 * spacing) {
                if axis == 1 && degrees.abs() >= 90.0 {
                    continue;
                }
                let vertex = |i: usize| {
                    let along = from + (to - from) * (i as f64 / PIECES as f64);
                    if axis == 0 { [degrees, along] } else { [along, degrees] }
                };
                let pieces = self.trace([(0..=PIECES).map(vertex)], window, pixel);
                lines.push(GridLine {
                    axis,
                    degrees: wrapped(degrees, 0.0, 360.0),
                    spacing,
                    pieces,
                });
            }
        }
        lines.retain(|line| !line.pieces.is_empty());
        lines
    }
}

/// The next angle that divides a right angle evenly, up to 30°.
fn round_angle(least: f64) -> f64 {
    let power = 10_f64.powf(least.max(1e-9).log10().floor());
    let angles = if least > 10.0 {
        [15.0, 30.0, 30.0, 30.0]
    } else {
        [1.0, 2.0, 5.0, 10.0].map(|digit| digit * power)
    };
    angles.into_iter().find(|&angle| angle >= least).unwrap_or(30.0)
}
