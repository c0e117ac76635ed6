//! From intensities to tones between 0 and 1.

use flowtex_raster::{Image, Levels};
use ndarray::{Array2, s};

/// Histogram equalisation, which spreads the intensities evenly from black to white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equalize {
    /// Contrast is as predicted.
    #[default]
    None,
    /// One histogram for the whole image.
    Global,
    /// A contrast-limited histogram for each neighbourhood, blended between neighbours.
    Adaptive,
}

flowtex_field::named!(Equalize, "equalisation", { None => "none", Global => "global", Adaptive => "adaptive" });

/// Black and white lie this many standard deviations from the mean.
const DEVIATIONS: f32 = 2.5;
const BINS: usize = 1024;
/// The side of a neighbourhood, in pixels.
const CELL: usize = 96;
/// No bin of a neighbourhood counts for more than this many times the mean, so flat parts stay flat.
const CLIP: f32 = 12.0;

pub(crate) struct Tone {
    black: f32,
    gain: f32,
    /// The cumulative histogram of each cell; none without equalisation.
    curves: Array2<Vec<f32>>,
    /// Cells to a pixel, along x and y.
    density: [f32; 2],
}

impl Tone {
    pub(crate) fn linear(levels: Levels, channels: usize, contrast: f32) -> Self {
        let ([mut black, mut white], [min, max]) = (levels.span(DEVIATIONS), levels.bounds());
        // A photograph keeps its colours. Only colour noise, which averages to grey, is stretched.
        if channels > 1 && white - black >= 0.35 * (max - min) {
            (black, white) = (0.0, 1.0);
        }
        let pivot = levels.mean().clamp(black.min(white), white.max(black));
        let (black, width) = (pivot - (pivot - black) / contrast, (white - black) / contrast);
        let (black, gain) =
            if width.is_normal() { (black, width.recip()) } else { (levels.mean() - 0.5, 1.0) };
        Self { black, gain, curves: Array2::default((0, 0)), density: [0.0; 2] }
    }

    pub(crate) fn equalized(image: &Image, adaptive: bool) -> Self {
        let values = image.channels();
        let (min, max) =
            values.fold((f32::MAX, f32::MIN), |(min, max), &v| (min.min(v), max.max(v)));
        if !(max - min).is_normal() {
            return Self::linear(image.levels(), 1, 1.0);
        }
        let (gain, size) = ((max - min).recip(), image.area().size());
        let cells = size.map(|side| if adaptive { side.div_ceil(CELL) } else { 1 });
        let span = |axis: usize, i: usize| {
            i * size[axis] / cells[axis]..(i + 1) * size[axis] / cells[axis]
        };
        let curves = Array2::from_shape_fn((cells[1], cells[0]), |(row, column)| {
            let mut counts = vec![0_u32; BINS];
            for value in
                values.slice(s![.., span(1, row), span(0, column)]).iter().filter(|v| !v.is_nan())
            {
                counts[(((value - min) * gain * BINS as f32) as usize).min(BINS - 1)] += 1;
            }
            cumulative(&counts, adaptive)
        });
        Self {
            black: min,
            gain,
            curves,
            density: [0, 1].map(|axis| cells[axis] as f32 / size[axis] as f32),
        }
    }

    /// The intensities of tones 0 and 1.
    pub(crate) fn range(&self) -> [f32; 2] {
        [self.black, self.black + self.gain.recip()]
    }

    /// Turns one row of intensities into tones. NaN stays NaN.
    #[inline(always)]
    pub(crate) fn apply(&self, row: usize, values: &[f32], tones: &mut [f32]) {
        for (tone, value) in tones.iter_mut().zip(values) {
            *tone = ((value - self.black) * self.gain).clamp(0.0, 1.0);
        }
        if !self.curves.is_empty() {
            for (column, tone) in tones.iter_mut().enumerate().filter(|(_, tone)| !tone.is_nan()) {
                *tone = self.look_up(column, row, *tone);
            }
        }
    }

    fn look_up(&self, column: usize, row: usize, tone: f32) -> f32 {
        let between = |position: f32, len: usize| {
            let position = position.clamp(0.0, (len - 1) as f32);
            let low = position as usize;
            [(low, 1.0 - position.fract()), ((low + 1).min(len - 1), position.fract())]
        };
        let cell = |pixel: usize, axis: usize| (pixel as f32 + 0.5) * self.density[axis] - 0.5;
        let (mut sum, mut total) = (0.0, 0.0);
        for (j, up) in between(cell(row, 1), self.curves.nrows()) {
            for (i, across) in between(cell(column, 0), self.curves.ncols()) {
                // A cell with no data has no curve.
                let curve = &self.curves[[j, i]];
                if !curve.is_empty() {
                    let level: f32 = between(tone * BINS as f32, BINS + 1)
                        .iter()
                        .map(|&(bin, w)| curve[bin] * w)
                        .sum();
                    sum += up * across * level;
                    total += up * across;
                }
            }
        }
        sum / total
    }
}

fn cumulative(counts: &[u32], clipped: bool) -> Vec<f32> {
    let total: f64 = counts.iter().map(|&count| f64::from(count)).sum();
    if total == 0.0 {
        return Vec::new();
    }
    let limit = if clipped { f64::from(CLIP) / BINS as f64 } else { 1.0 };
    let shares = || counts.iter().map(|&count| (f64::from(count) / total).min(limit));
    let spare = (1.0 - shares().sum::<f64>()) / BINS as f64;
    let sums = shares().scan(0.0, |sum, share| {
        *sum += share + spare;
        Some(*sum as f32)
    });
    std::iter::once(0.0).chain(sums).collect()
}
