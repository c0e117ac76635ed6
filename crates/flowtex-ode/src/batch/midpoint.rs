//! The midpoint rule, with dense output.

use std::ops::{Add, Mul};

/// One step of the midpoint rule in `N` dimensions. `T` is a number, or one for each SIMD lane.
#[derive(Clone, Copy, Debug)]
pub struct Midpoint<T, const N: usize> {
    start: [T; N],
    first: [T; N],
    /// The slope half way, which is taken for the whole step.
    pub slope: [T; N],
    length: f32,
}

impl<T: Copy + Add<Output = T> + Mul<f32, Output = T>, const N: usize> Midpoint<T, N> {
    /// Steps by `length` from `start`, where the slope is `first`. A negative length goes upstream.
    #[inline(always)]
    pub fn new(
        start: [T; N],
        first: [T; N],
        length: f32,
        slope_at: impl FnOnce([T; N]) -> [T; N],
    ) -> Self {
        Self { start, first, slope: slope_at(moved(start, first, 0.5 * length)), length }
    }

    /// The end of the step.
    #[inline(always)]
    pub fn end(&self) -> [T; N] {
        moved(self.start, self.slope, self.length)
    }

    /// The point at a fraction of the step, on the parabola that sets out along the first slope.
    #[inline(always)]
    pub fn at(&self, fraction: f32) -> [T; N] {
        let distance = fraction * self.length;
        let point = moved(self.start, self.first, distance * (1.0 - fraction));
        moved(point, self.slope, distance * fraction)
    }
}

#[inline(always)]
fn moved<T: Copy + Add<Output = T> + Mul<f32, Output = T>, const N: usize>(
    mut point: [T; N],
    slope: [T; N],
    distance: f32,
) -> [T; N] {
    for axis in 0..N {
        point[axis] = point[axis] + slope[axis] * distance;
    }
    point
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Midpoint;

    proptest! {
        #![proptest_config(flowtex_testkit::properties(64))]

        #[test]
        fn a_parabola_is_followed_exactly(x in -2.0_f32..2.0, length in -2.0_f32..2.0, fraction in 0.0_f32..1.0) {
            let slope = |[x, _]: [f32; 2]| [1.0, 2.0 * x];
            let step = Midpoint::new([x, x * x], slope([x, 0.0]), length, slope);
            for [x, y] in [step.at(fraction), step.end()] {
                prop_assert!((y - x * x).abs() < 1e-5);
            }
        }
    }
}
