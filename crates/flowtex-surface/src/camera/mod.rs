//! Pictures of surfaces and volumes, in parallel projection.

mod cast;
mod density;
mod outline;
mod raster;

use flowtex_field::check_range;

use crate::Error;
use crate::vector::{Point, bounds, cross, dot, unit};

/// A camera that frames whatever it is shown, with z up and a light over its left shoulder.
///
/// Its pictures are red, green, blue and opacity, not premultiplied, top row first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    size: [usize; 2],
    angles: Option<[f64; 2]>,
    has_outline: bool,
}

/// The unit vector towards the light, in the picture's right, down and away.
const LIGHT: Point = [-0.42, -0.52, -0.744];

/// From space to pixels from the top left, and depth in pixels.
struct Projection {
    axes: [Point; 3],
    scale: f64,
    offset: Point,
}

impl Camera {
    /// A camera whose pictures are this wide and high.
    pub fn new(size: [usize; 2]) -> Self {
        Self { size, angles: None, has_outline: false }
    }

    /// Stands the camera at an azimuth from the x axis and an elevation, in degrees. By default it
    /// looks from above one corner, turned towards the broadest side.
    #[must_use]
    pub fn angles(self, degrees: impl Into<Option<[f64; 2]>>) -> Self {
        Self { angles: degrees.into(), ..self }
    }

    /// Draws the edges of a volume's box, which show its extent and the angle of view.
    #[must_use]
    pub fn outline(self, has_outline: bool) -> Self {
        Self { has_outline, ..self }
    }

    fn projection(&self, points: impl Iterator<Item = Point> + Clone) -> Result<Projection, Error> {
        for side in self.size {
            check_range("side of the picture", side as f64, 1.0, 16_384.0)?;
        }
        let [min, max] = bounds(points.clone());
        let [x, y, z] = [0, 1, 2].map(|i| max[i] - min[i]);
        let usual = unit([
            0.55 * (y * z).sqrt() + 0.1 * x,
            -(x * z).sqrt() - 0.12 * y,
            0.62 * (x * y).sqrt() + 0.1 * z,
        ]);
        let [azimuth, elevation] = match self.angles {
            Some([azimuth, elevation]) => [
                check_range("azimuth", azimuth, -360.0, 360.0)?,
                check_range("elevation", elevation, -90.0, 90.0)?,
            ]
            .map(f64::to_radians),
            None => [usual[1].atan2(usual[0]), usual[2].asin()],
        };
        let away =
            [-azimuth.cos() * elevation.cos(), -azimuth.sin() * elevation.cos(), -elevation.sin()];
        let right = [-azimuth.sin(), azimuth.cos(), 0.0];
        let axes = [right, cross(away, right), away];
        let [min, max] = bounds(points.map(|point| axes.map(|axis| dot(axis, point))));
        let scale = 0.94
            * (self.size[0] as f64 / (max[0] - min[0]))
                .min(self.size[1] as f64 / (max[1] - min[1]));
        let offset = [0, 1, 2].map(|i| {
            [self.size[0], self.size[1], 0][i] as f64 / 2.0 - scale * min[i].midpoint(max[i])
        });
        Ok(Projection { axes, scale, offset })
    }
}

impl Projection {
    fn turn(&self, vector: Point) -> Point {
        self.axes.map(|axis| dot(axis, vector))
    }

    fn place(&self, point: Point) -> Point {
        crate::vector::plus(self.offset, self.scale, self.turn(point))
    }
}

/// From premultiplied floats.
fn bytes([r, g, b, opacity]: [f32; 4]) -> [u8; 4] {
    [r / opacity, g / opacity, b / opacity, opacity].map(|channel| (255.0 * channel + 0.5) as u8)
}
