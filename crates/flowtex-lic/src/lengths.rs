//! Streak lengths that vary over the picture.
//!
//! Repeated sums need one length for a whole row. So a row is convolved at several levels of length,
//! and each point blends the two levels round its own.

use crate::Error;
use flowtex_field::ScalarField;
use flowtex_kernel::{Cut, Filter, Kernel};
use flowtex_lines::engine::Patch;
use flowtex_raster::View;
use flowtex_simd::{Lanes, SimdLevel, dispatch};
use std::sync::Arc;

/// The shortest streak is this many times shorter than the longest, and still shows a direction.
const RANGE: f64 = 8.0;
/// Each level is √2 times as long as the one before.
const LEVELS: usize = 7;

pub(crate) struct Lengths<'a> {
    /// Shortest first; just one if the length is constant.
    filters: Vec<Filter>,
    /// For each level, what brings its contrast to that of the longest.
    gains: Vec<f32>,
    /// The correlation between neighbouring levels.
    overlap: f32,
    /// The scalar, and the values that give no length and the full length.
    scalar: Option<(Arc<dyn ScalarField + 'a>, [f64; 2])>,
}

impl<'a> Lengths<'a> {
    pub(crate) fn new(
        kernel: &Kernel,
        length: f64,
        scalar: Option<Arc<dyn ScalarField + 'a>>,
        view: &View,
    ) -> Result<Self, Error> {
        let longest = Filter::new(kernel, length)?;
        let Some(scalar) = scalar else {
            return Ok(Self {
                filters: vec![longest],
                gains: vec![1.0],
                overlap: 1.0,
                scalar: None,
            });
        };
        let [low, high] = flowtex_field::quantiles(&scalar, &view.survey(), [0.02, 0.98])
            .ok_or(Error::NoLengthValues)?;
        // Speeds give lengths in proportion. A scalar far from zero, such as a pressure, would
        // give one length everywhere that way, so its range is spread over the levels.
        let varies = high - low > 1e-6 * high.abs();
        let zero = if varies && (low < 0.0 || low > 0.8 * high) { low } else { 0.0 };
        let level = |i: usize| {
            Filter::new(kernel, length * RANGE.powf(i as f64 / (LEVELS - 1) as f64 - 1.0))
        };
        let filters = (0..LEVELS).map(level).collect::<Result<Vec<_>, _>>()?;
        let gains =
            filters.iter().map(|f| (longest.variance() / f.variance()).sqrt() as f32).collect();
        let overlap = correlation(&filters[LEVELS - 2], &longest) as f32;
        Ok(Self { filters, gains, overlap, scalar: Some((scalar, [zero, high])) })
    }

    pub(crate) fn filters(&self) -> &[Filter] {
        &self.filters
    }

    pub(crate) fn reach(&self) -> usize {
        self.filters.iter().map(Filter::reach).max().unwrap_or(0)
    }

    /// Finds each pixel's place among the levels; none if the length is constant.
    pub(crate) fn load(&self, patch: &Patch, view: &View, places: &mut Vec<f32>) {
        let Some((scalar, [zero, full])) = &self.scalar else { return places.clear() };
        let top = (LEVELS - 1) as f32;
        patch.load_scalar(scalar, view, places, |value| {
            let share = ((value - zero) / (full - zero)) as f32;
            if share.is_nan() { top } else { (top + 2.0 * share.max(0.0).log2()).clamp(0.0, top) }
        });
    }

    /// The weight of one level's result at a place among the levels.
    #[inline(always)]
    pub(crate) fn share(&self, level: usize, place: f32, cut: Cut) -> f32 {
        let weight = (1.0 - (place - level as f32).abs()).max(0.0);
        let variance = 1.0 - 2.0 * weight * (1.0 - weight) * (1.0 - self.overlap);
        if cut == Cut::KeepVariance { weight * self.gains[level] / variance.sqrt() } else { weight }
    }

    /// Adds one level's `values` to `out`, each with its share at the point's place.
    pub(crate) fn add(
        &self,
        simd_level: SimdLevel,
        level: usize,
        cut: Cut,
        places: &[Lanes],
        values: &[Lanes],
        out: &mut [Lanes],
    ) {
        dispatch!(simd_level, _ => for ((out, values), places) in out.iter_mut().zip(values).zip(places) {
            for ((out, value), place) in out.0.iter_mut().zip(values.0).zip(places.0) {
                *out += value * self.share(level, place, cut);
            }
        });
    }
}

fn correlation(short: &Filter, long: &Filter) -> f64 {
    let taps: std::collections::HashMap<isize, f64> = long.taps().collect();
    let product: f64 =
        short.taps().map(|(offset, tap)| tap * taps.get(&offset).unwrap_or(&0.0)).sum();
    product / (short.variance() * long.variance()).sqrt()
}
