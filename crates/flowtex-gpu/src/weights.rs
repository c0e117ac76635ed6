//! A kernel as one weight for each sample of a line.

use flowtex::kernel::{Error, Filter, Kernel};

/// The distance between samples in pixels, as in `lic.wgsl`.
pub(crate) const SPACING: f64 = 0.5;

/// The weights of an odd number of samples, upstream first.
#[derive(Clone, Debug)]
pub(crate) struct Weights(Vec<f32>);

impl Weights {
    /// Stretches `kernel` until it has the contrast of a box of `length` pixels.
    pub(crate) fn new(kernel: &Kernel, length: f64) -> Result<Self, Error> {
        let scale = Filter::new(kernel, length)?.scale();
        let [from, to] = kernel.support();
        let per_side = (from.abs().max(to.abs()) * scale / SPACING).round() as i64;
        // A texel leaves the kernel's shape downstream, so the samples upstream have positive x.
        let weight = |index: i64| {
            let edge = |side: f64| (index as f64 + side) * SPACING / scale;
            kernel.integral(edge(-0.5), edge(0.5)) as f32
        };
        Ok(Self((-per_side..=per_side).rev().map(weight).collect()))
    }

    pub(crate) fn values(&self) -> &[f32] {
        &self.0
    }

    /// The number of samples on each side of the middle one.
    pub(crate) fn per_side(&self) -> usize {
        self.0.len() / 2
    }

    /// The sum of the squares.
    pub(crate) fn power(&self) -> f64 {
        self.overlap(0)
    }

    /// The covariance of two results that are `distance` pixels apart on a line, up to a factor.
    /// The texture's own correlation is taken to fall linearly to zero at `grain` pixels.
    pub(crate) fn covariances(&self, grain: f64, distances: usize) -> Vec<f64> {
        let per_pixel = SPACING.recip() as usize;
        let width = grain.clamp(1.0, 256.0) / SPACING;
        let spread = width as usize;
        let overlaps: Vec<f64> =
            (0..=distances * per_pixel + spread).map(|lag| self.overlap(lag)).collect();
        let covariance = |distance: usize| {
            let term = |shift: usize| {
                let correlation = 1.0 - shift.abs_diff(spread) as f64 / width;
                correlation * overlaps[(distance * per_pixel + shift).abs_diff(spread)]
            };
            (0..=2 * spread).map(term).sum()
        };
        (0..=distances).map(covariance).collect()
    }

    /// The sum of the products of weights that are `lag` samples apart.
    fn overlap(&self, lag: usize) -> f64 {
        self.0.iter().zip(self.0.iter().skip(lag)).map(|(a, b)| f64::from(a * b)).sum()
    }
}
