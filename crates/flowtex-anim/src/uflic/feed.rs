//! The filters between frames: the feed-forward to the next one, and the evening of contrast.

use flowtex_raster::Drift;
use ndarray::{Array2, Axis, Zip};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

/// The radius in pixels of the square whose mean the high-pass subtracts. It sets the width of the
/// streaks.
const HIGH_PASS_RADIUS: usize = 3;
/// The weight of the noise in the next texture. At a half, the streaks organise
/// themselves into a fingerprint of one spacing. With more, frames are less coherent.
const JITTER: f32 = 0.65;
/// The radius in pixels of the square over which contrast is measured.
const CONTRAST_RADIUS: usize = 10;
/// Flow that moves fewer pixels than this in a frame fades to grey. Its particles never leave their
/// pixels, so it would show as raw noise.
const SLOWEST: f32 = 0.1;

/// The texture that the next particles carry.
pub(super) struct Feed {
    /// Uniform from 0 to 1.
    noise: Array2<f32>,
    texture: Array2<f32>,
}

impl Feed {
    pub(super) fn new(shape: [usize; 2], seed: u64) -> Self {
        let mut rng = Pcg32::seed_from_u64(seed);
        let noise = Array2::from_shape_simple_fn(shape, || rng.random());
        Self { texture: noise.clone(), noise }
    }

    pub(super) fn texture(&self) -> &Array2<f32> {
        &self.texture
    }

    /// The noise-jittered high-pass. Only whether a pixel is brighter than its surroundings is
    /// kept, which restores the contrast. The noise keeps that from building up patterns of its own.
    pub(super) fn take(&mut self, frame: &Array2<f32>) {
        let means = local_mean(frame, HIGH_PASS_RADIUS);
        Zip::from(&mut self.texture).and(frame).and(&means).and(&self.noise).for_each(
            |texel, value, mean, noise| {
                *texel = (1.0 - JITTER) * f32::from(value > mean) + JITTER * noise
            },
        );
    }
}

/// A frame with a mean of 0 and a standard deviation of 1 wherever the flow moves. Left alone, its
/// contrast would fall with speed, and change as the flow turns.
pub(super) fn with_even_contrast(frame: &Array2<f32>, drift: &Drift) -> Array2<f32> {
    let mut values = frame - &local_mean(frame, CONTRAST_RADIUS);
    let variances = local_mean(&values.mapv(|value| value * value), CONTRAST_RADIUS);
    Zip::indexed(&mut values).and(&variances).for_each(|(row, column), value, variance| {
        let [dx, dy] = drift.at([column as f32, row as f32]);
        let fade = ((dx * dx + dy * dy).sqrt() / SLOWEST).min(1.0);
        *value *= fade / variance.max(1e-8).sqrt();
    });
    values
}

/// The mean over a square round each pixel, of the values that are not NaN.
fn local_mean(values: &Array2<f32>, radius: usize) -> Array2<f32> {
    let sum = |values: Array2<f32>| {
        [Axis(0), Axis(1)]
            .into_iter()
            .fold(values, |values, axis| window_sum(&values, axis, radius))
    };
    let sums = sum(values.mapv(|value| if value.is_nan() { 0.0 } else { value }));
    sums / sum(values.mapv(|value| f32::from(!value.is_nan())))
}

/// The sum of each value and those within `radius` of it along an axis.
fn window_sum(values: &Array2<f32>, axis: Axis, radius: usize) -> Array2<f32> {
    let len = values.len_of(axis);
    let mut sums = values.clone();
    for shift in 1..len.min(radius + 1) {
        for (to, from) in [(shift..len, 0..len - shift), (0..len - shift, shift..len)] {
            let mut part = sums.slice_axis_mut(axis, to.into());
            part += &values.slice_axis(axis, from.into());
        }
    }
    sums
}
