//! Lambert's conformal conic projection of a sphere, with one standard parallel.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::kind::{RADIUS, standard_parallel};
use crate::map::Local;
use crate::sphere::atan2;

/// A cone over the South Pole is treated as the mirror image of one over the North Pole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cone {
    meridian: f64,
    /// 1 in the north, and -1 in the south.
    hemisphere: f64,
    /// The angle on the map for each unit of longitude.
    constant: f64,
    /// The distances on the map from the apex to the equator and to the centre.
    to_equator: f64,
    to_center: f64,
}

impl Cone {
    pub(super) fn new([meridian, latitude]: [f64; 2]) -> Self {
        let parallel = standard_parallel(latitude).to_radians();
        let constant = parallel.abs().sin();
        let shrinkage = |latitude: f64| ((FRAC_PI_2 - latitude.abs()) / 2.0).tan().powf(constant);
        let to_equator = RADIUS * parallel.cos() / (constant * shrinkage(parallel));
        let to_center = to_equator * shrinkage(latitude.to_radians());
        Self { meridian, hemisphere: parallel.signum(), constant, to_equator, to_center }
    }

    pub(super) fn local(&self, [x, y]: [f64; 2]) -> Local {
        let below_apex = self.to_center - self.hemisphere * y;
        let longitude = atan2(x, below_apex) / self.constant;
        if longitude.is_nan() || longitude.abs() > PI {
            return Local::OFF_GLOBE;
        }
        let from_apex = (x * x + below_apex * below_apex).sqrt();
        let tangent = (from_apex / self.to_equator).powf(self.constant.recip());
        let latitude = self.hemisphere * (FRAC_PI_2 - 2.0 * atan2(tangent, 1.0));
        // The projection is conformal, so it only turns the compass.
        let [cos, sin] = [below_apex, self.hemisphere * x];
        Local {
            position: [self.meridian + longitude.to_degrees(), latitude.to_degrees()],
            steps: if from_apex > 0.0 {
                [[cos, -sin], [sin, cos]]
            } else {
                [[1.0, 0.0], [0.0, 1.0]]
            },
        }
    }
}
