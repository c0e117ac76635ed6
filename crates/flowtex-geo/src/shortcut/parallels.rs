//! Projections whose parallels are level lines, along which longitude grows evenly.
//!
//! One inverse projection then serves a whole row of a picture.

use std::hint::select_unpredictable;

use crate::Projection;
use crate::kind::RADIUS;
use crate::map::{DIFFERENCE_STEP, Local};

/// The x at which a parallel is measured. Even the shortest is longer.
const PROBE: f64 = 1e-9 * RADIUS;

#[derive(Clone, Debug)]
pub(crate) struct Parallels {
    /// The projection about the prime meridian, where small longitudes lose no digits.
    centered: Projection,
    meridian: f64,
    /// The furthest longitude from the meridian, and the y of the North Pole. A cylinder has no
    /// outline, so there both are infinite.
    limits: [f64; 2],
}

/// One row of the map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parallel {
    meridian: f64,
    furthest: f64,
    latitude: f64,
    /// The degrees of longitude in a unit of x.
    density: f64,
    /// The length of a degree of longitude, against one of latitude.
    stretch: f64,
    /// The derivatives of the density and of the latitude by y.
    slopes: [f64; 2],
}

impl Parallels {
    pub(super) fn new(centered: Projection, meridian: f64) -> Self {
        let limits = match centered.period() {
            Some(_) => [f64::INFINITY; 2],
            None => [180.0, centered.forward([0.0, 90.0])[1]],
        };
        Self { centered, meridian, limits }
    }

    /// The degrees of longitude in a unit of x, and the latitude.
    fn measure(&self, y: f64) -> [f64; 2] {
        if y.abs() > self.limits[1] {
            return [f64::NAN; 2];
        }
        let [longitude, latitude] = self.centered.inverse([PROBE, y]);
        [longitude / PROBE, latitude]
    }

    pub(super) fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [density, latitude] = self.measure(y);
        let is_on_globe = (density * x).abs() <= self.limits[0];
        if is_on_globe { [self.meridian + density * x, latitude] } else { [f64::NAN; 2] }
    }

    pub(crate) fn at(&self, y: f64) -> Parallel {
        // A step towards the equator never leaves the globe.
        let step = (DIFFERENCE_STEP * RADIUS).copysign(-y);
        let (here, there) = (self.measure(y), self.measure(y + step));
        let [density, latitude] = here;
        Parallel {
            meridian: self.meridian,
            furthest: self.limits[0],
            latitude,
            density,
            stretch: latitude.to_radians().cos(),
            slopes: [0, 1].map(|i| (there[i] - here[i]) / step),
        }
    }
}

impl Parallel {
    #[inline(always)]
    pub(crate) fn local(&self, x: f64) -> Local {
        let offset = self.density * x;
        // Adding this spoils a value off the globe, with no branch to keep a row from vectorising.
        let off = select_unpredictable(offset.abs() <= self.furthest, 0.0, f64::NAN);
        Local {
            position: [self.meridian + offset + off, self.latitude + off],
            steps: [
                [self.density * self.stretch + off, off],
                [self.slopes[0] * self.stretch * x + off, self.slopes[1] + off],
            ],
        }
    }
}
