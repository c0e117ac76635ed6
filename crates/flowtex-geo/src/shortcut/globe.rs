//! The orthographic projection.

use crate::kind::RADIUS;
use crate::map::Local;
use crate::sphere::{self, Vector, atan2};

/// The directions in space of the map's x and y, and of the viewer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Globe {
    right: Vector,
    up: Vector,
    viewer: Vector,
}

impl Globe {
    pub(super) fn new([longitude, latitude]: [f64; 2]) -> Self {
        Self {
            right: sphere::to_vector([longitude + 90.0, 0.0]),
            up: sphere::to_vector([longitude, latitude + 90.0]),
            viewer: sphere::to_vector([longitude, latitude]),
        }
    }

    #[inline(always)]
    pub(crate) fn local(&self, [x, y]: [f64; 2]) -> Local {
        /// Puts a pole itself on the prime meridian, so that east has a direction there.
        const NUDGE: f64 = 1e-40;
        let [x, y] = [x * RADIUS.recip(), y * RADIUS.recip()];
        let depth = (1.0 - x * x - y * y).sqrt();
        let along = |i: usize| x * self.right[i] + y * self.up[i] + depth * self.viewer[i];
        let [a, b, c] = [along(0) + NUDGE, along(1), along(2)];
        let from_axis = (a * a + b * b).sqrt();
        // Both have the length `from_axis`.
        let east = [-b, a, 0.0];
        let north = [-a * c, -b * c, a * a + b * b];
        Local {
            position: [atan2(b, a).to_degrees(), atan2(c, from_axis).to_degrees()],
            steps: [
                [sphere::dot(north, self.up), -sphere::dot(east, self.up)],
                [-sphere::dot(north, self.right), sphere::dot(east, self.right)],
            ],
        }
    }
}
