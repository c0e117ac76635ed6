//! Where a map is centred, and how far it reaches.

use flowtex_field::{Domain, Lattice, Window};

use crate::sphere;
use crate::trace::{Tracer, between};
use crate::{Error, Map, Projection};

/// The latitude at which Mercator's map is a square.
const MERCATOR_LIMIT: f64 = 85.051_128_779_806_6;
/// How far past the equator a conformal cone is framed. The far pole is at infinity.
const CONE_LIMIT: f64 = 30.0;
/// How far from its origin or meridian a projection is framed that is infinite at 90°.
const TANGENT_LIMIT: f64 = 60.0;
/// A band of latitudes that reaches beyond this one counts as lying round the pole.
const POLAR_LATITUDE: f64 = 66.5;
/// The lines each way that are followed across a region, and again round each extreme point.
const LINES: [usize; 4] = [24, 6, 6, 6];

/// The latitude of the pole that the data circles, if it stays in that pole's hemisphere.
pub(crate) fn circled_pole(domain: &Domain) -> Option<f64> {
    let bounds = domain.bounds().filter(|_| domain.periods()[0].is_some())?;
    let [south, north] = [bounds.min()[1], bounds.max()[1]];
    let is_arctic = south >= 0.0 && north > POLAR_LATITUDE;
    let is_antarctic = north <= 0.0 && south < -POLAR_LATITUDE;
    (is_arctic || is_antarctic).then_some(90_f64.copysign(south + north))
}

/// The place in the middle of the data.
pub(crate) fn middle(source: &Projection, domain: &Domain) -> [f64; 2] {
    let Some(bounds) = domain.bounds() else { return source.origin() };
    if source.is_geographic() && bounds.size()[0] >= 360.0 {
        return [0.0, circled_pole(domain).unwrap_or(0.0)];
    }
    Some(source.inverse(bounds.center()))
        .filter(|place| place[1].is_finite())
        .unwrap_or(source.origin())
}

impl Map {
    /// The same map with its bounds drawn in to where `has_data` holds for the data coordinates.
    ///
    /// The bounds of a curvilinear grid or a mesh are a box that may be far larger than its cells.
    #[must_use]
    pub fn fitted(self, has_data: impl Fn([f64; 2]) -> bool) -> Self {
        match self.data_bounds(&has_data).filter(|_| self.domain.periods()[0].is_none()) {
            Some(bounds) if !self.is_native => Self { domain: self.domain_within(bounds), ..self },
            _ => self,
        }
    }

    /// The point of a place, or NaN where the projection is too stretched to be worth framing.
    pub(crate) fn to_framed_point(&self, place: [f64; 2]) -> [f64; 2] {
        let origin = self.target.origin();
        let distance = || sphere::angle(sphere::to_vector(origin), sphere::to_vector(place));
        let is_framed = match self.target.plane().map_or("", |plane| plane.projname()) {
            "merc" | "webmerc" => place[1].abs() <= MERCATOR_LIMIT,
            "stere" | "sterea" | "ups" => distance() <= 90.0 + 1e-9,
            "lcc" => place[1] * self.cone_side() >= -CONE_LIMIT,
            "gnom" | "tmerc" | "etmerc" | "utm" | "omerc" | "somerc" => distance() <= TANGENT_LIMIT,
            _ => true,
        };
        if is_framed { self.to_point(place) } else { [f64::NAN; 2] }
    }

    /// 1 if the apex of a cone is the North Pole, and −1 if it is the South Pole.
    fn cone_side(&self) -> f64 {
        let longitude = self.target.origin()[0];
        let width = |latitude| {
            let x = |east| self.target.forward([longitude + east, latitude])[0];
            (x(1.0) - x(-1.0)).abs()
        };
        (width(-45.0) - width(45.0)).signum()
    }

    fn data_bounds(&self, has_data: &dyn Fn([f64; 2]) -> bool) -> Option<Window> {
        let Some(region) = self.data.bounds() else {
            let globe = Window::new(-180.0, 180.0, -90.0, 90.0).ok()?;
            return bounds(globe, &|place| self.to_framed_point(place));
        };
        bounds(region, &|position| match has_data(position) {
            true => self.to_framed_point(self.source.inverse(position)),
            false => [f64::NAN; 2],
        })
    }

    pub(crate) fn framed_domain(&self) -> Result<Domain, Error> {
        let bounds = self.data_bounds(&|_| true).ok_or_else(|| self.hidden())?;
        let is_closed = self.data.periods()[0].is_some() && self.source.is_geographic();
        Ok(match self.cycle.filter(|_| is_closed) {
            Some([middle, period]) => {
                let [west, east] = [-0.5, 0.5].map(|half| middle + half * period);
                let turn = Window::new(west, east, bounds.min()[1], bounds.max()[1]);
                self.domain_within(turn.map_err(|_| self.hidden())?).periodic([true, false])
            }
            None => self.domain_within(bounds),
        })
    }

    fn domain_within(&self, bounds: Window) -> Domain {
        let domain = Domain::new(bounds).geographic(self.is_native && self.data.is_geographic());
        let scale = self.target.radius() / self.source.radius();
        self.data
            .finest()
            .map_or(domain, |finest| domain.resolution(finest.map(|side| side * scale)))
    }

    /// Evenly spread places in a window of the map. They are NaN off the globe.
    pub(crate) fn survey(&self, window: Window, side: usize) -> impl Iterator<Item = [f64; 2]> {
        let lattice =
            Lattice::new(window.min(), window.size().map(|size| size / side as f64), [side; 2]);
        (0..side * side).map(move |i| self.to_place([lattice.x(i % side), lattice.y(i / side)]))
    }
}

/// The bounding box of a region's image under `project`, which is NaN for what is left out.
///
/// An extreme may lie on the region's border, on the limb or on a cut. Lines across the region are
/// followed up to all of these, and then finer lines round the best point so far.
pub(crate) fn bounds(region: Window, project: &dyn Fn([f64; 2]) -> [f64; 2]) -> Option<Window> {
    let corners = [region.min(), region.max()];
    let coarse = extremes(corners, LINES[0], project)?;
    let refined = |side: usize| {
        let mut best = coarse[side];
        let mut reach = region.size().map(|size| size / LINES[0] as f64);
        for &lines in &LINES[1..] {
            let near = [-1.0, 1.0].map(|sign| {
                [0, 1].map(|i| (best.from[i] + sign * reach[i]).clamp(corners[0][i], corners[1][i]))
            });
            let found = extremes(near, lines, project).map(|found| found[side]);
            best = found.filter(|found| found.score > best.score).unwrap_or(best);
            reach = reach.map(|reach| 2.0 * reach / lines as f64);
        }
        best.score
    };
    Window::new(-refined(0), refined(1), -refined(2), refined(3)).ok()
}

#[derive(Clone, Copy)]
struct Extreme {
    from: [f64; 2],
    /// The coordinate, negated on the low side so that more is always further out.
    score: f64,
}

/// The points furthest left, right, down and up on a grid of lines from one corner to the other.
fn extremes(
    [min, max]: [[f64; 2]; 2],
    lines: usize,
    project: &dyn Fn([f64; 2]) -> [f64; 2],
) -> Option<[Extreme; 4]> {
    let best = std::cell::Cell::new([Extreme { from: min, score: f64::NEG_INFINITY }; 4]);
    let watched = |from: [f64; 2]| {
        let [x, y] = project(from);
        let mut found = best.get();
        for (extreme, score) in found.iter_mut().zip([-x, x, -y, y]) {
            if score > extreme.score && score.is_finite() {
                *extreme = Extreme { from, score };
            }
        }
        best.set(found);
        [x, y]
    };
    let node = |i: usize, j: usize| {
        [
            between(min, max, i as f64 / lines as f64)[0],
            between(min, max, j as f64 / lines as f64)[1],
        ]
    };
    for line in 0..=lines {
        let mut tracer = Tracer::breaks_only(&watched);
        tracer.follow((0..=lines).map(|i| node(i, line)));
        tracer.follow((0..=lines).map(|j| node(line, j)));
    }
    Some(best.get()).filter(|best| best[0].score.is_finite())
}
