//! Exact LIC: a line from the centre of every pixel, through the field itself, in `f64`.

use crate::Tracing;
use crate::convolver::Convolver;
use flowtex_field::VectorField;
use flowtex_kernel::{Cut, Kernel};
use flowtex_lines::engine::{Patch, Precision, Texels, Tile};
use flowtex_ode::{Flow, Tracer};
use flowtex_raster::{Area, Counts, Levels, Pixel, TileRenderer, View};
use ndarray::ArrayViewMut3;

/// Texels are read this many pixels apart.
const SPACING: f64 = 0.5;
const LONGEST_STEP: f64 = 4.0;
const TOLERANCE: f64 = 1e-3;

pub(crate) struct Exact<'a, F> {
    field: F,
    view: View,
    tracing: Tracing,
    convolver: Convolver<'a>,
    /// For each length, the weights of the samples from `-half` to `half` downstream.
    weights: Vec<Vec<f32>>,
    half: usize,
}

impl<'a, F: VectorField> Exact<'a, F> {
    pub(crate) fn new(
        field: F,
        view: &View,
        tracing: Tracing,
        convolver: Convolver<'a>,
        kernel: &Kernel,
    ) -> Self {
        let half = (convolver.lengths.reach() as f64 / SPACING) as usize + 1;
        let weights = convolver.lengths.filters().iter().map(|filter| {
            let edge = |i: usize| (half as f64 + 0.5 - i as f64) * SPACING / filter.scale();
            (0..=2 * half).map(|i| kernel.integral(edge(i + 1), edge(i)) as f32).collect()
        });
        let (weights, view) = (weights.collect(), view.oriented(&field.domain()));
        Self { field, view, tracing, convolver, weights, half }
    }

    /// The texels under the line through a pixel of the patch, upstream first, and the index of
    /// the first one's weight.
    fn trace(
        &self,
        patch: &Patch,
        texels: &Texels,
        [column, row]: [usize; 2],
        path: &mut Vec<usize>,
    ) -> usize {
        let flow = InPixels {
            field: &self.field,
            view: &self.view,
            corner: patch.area().corner().map(|c| c as f64),
        };
        let tracer = Tracer::new().step(LONGEST_STEP).tolerance(TOLERANCE);
        let tracer = tracer.at_border(self.tracing.at_border).at_zero(self.tracing.at_zero);
        let extend = |path: &mut Vec<usize>, sign: f64| {
            let seed = [column as f64 + 0.5, row as f64 + 0.5];
            let line = tracer.trace(&flow, seed, sign * self.half as f64 * SPACING);
            let line = line.expect("the step, the tolerance and the length are in range");
            // The nudge settles points that lie on a texel's edge, whatever their rounding.
            let index =
                |[x, y]: [f64; 2]| (y + 1e-7) as usize * patch.width() + (x + 1e-7) as usize;
            let is_open =
                |&index: &usize| texels.marked().get(index).is_some_and(|texel| !texel.is_nan());
            let own = row * patch.width() + column;
            path.extend(
                line.samples(SPACING).skip(1).map(index).take_while(|i| *i == own || is_open(i)),
            );
        };
        path.clear();
        extend(path, -1.0);
        let first = self.half - path.len();
        path.reverse();
        path.push(row * patch.width() + column);
        extend(path, 1.0);
        first
    }

    fn convolve(&self, level: usize, first: usize, texels: &Texels, path: &[usize]) -> f32 {
        let all = &self.weights[level];
        let weights = &all[first..first + path.len()];
        let sum: f32 =
            weights.iter().zip(path).map(|(weight, &i)| weight * texels.plain()[i]).sum();
        let power = |weights: &[f32]| weights.iter().map(|weight| weight * weight).sum::<f32>();
        let (area, own) = (weights.iter().sum::<f32>(), texels.plain()[path[self.half - first]]);
        match self.convolver.cut {
            _ if weights.len() == all.len() => sum,
            // Within one texel, samples are not independent.
            Cut::KeepVariance if path.len() < 3 || area < 1e-6 => {
                own * (power(all) / SPACING as f32).sqrt()
            }
            Cut::KeepVariance => sum * (power(all) / power(weights)).sqrt(),
            _ if area < 1e-6 => own,
            _ => sum / area,
        }
    }
}

impl<F: VectorField> TileRenderer for Exact<'_, F> {
    fn view(&self) -> &View {
        &self.view
    }

    fn channels(&self) -> usize {
        self.convolver.texture.channels()
    }

    fn levels(&self) -> Levels {
        self.convolver.levels
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        let Convolver { texture, lengths, cut, levels, settings, .. } = &self.convolver;
        let (mut patch, mut places, mut path) = (Patch::default(), Vec::new(), Vec::new());
        patch.load(settings, &self.field, &self.view, tile, lengths.reach());
        lengths.load(&patch, &self.view, &mut places);
        let source = Tile { patch: &patch, view: &self.view, settings };
        let load = |channel| {
            let mut texels = Texels::default();
            texels.load(&source, &**texture, channel, levels.mean(), Precision::Full);
            texels
        };
        let texels: Vec<Texels> = (0..self.channels()).map(load).collect();

        let mut counts = Counts::default();
        out.fill(f32::NAN);
        for (row, column) in ndarray::indices((tile.height(), tile.width())) {
            if !patch.tile_mask(row)[column].has_data() {
                continue;
            }
            let pixel = [column, row].map(|c| c + patch.margin());
            let first = self.trace(&patch, &texels[0], pixel, &mut path);
            let place = places.get(pixel[1] * patch.width() + pixel[0]).copied().unwrap_or(0.0);
            for (channel, texels) in texels.iter().enumerate() {
                let nearest = place as usize..=place.ceil() as usize;
                let blend = nearest.map(|level| {
                    lengths.share(level, place, *cut) * self.convolve(level, first, texels, &path)
                });
                out[[channel, row, column]] = levels.mean() + blend.sum::<f32>();
            }
            counts.lines += 1;
            counts.hits += 1;
            counts.samples += (path.len() as f64 * SPACING) as u64;
        }
        source.blank_zeros(levels.mean(), out);
        counts
    }
}

/// A field in the pixel coordinates of a patch, so that arc length is in pixels.
struct InPixels<'a> {
    field: &'a dyn VectorField,
    view: &'a View,
    corner: [f64; 2],
}

impl InPixels<'_> {
    fn to_data(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.view.to_data(Pixel([x + self.corner[0], y + self.corner[1]]))
    }
}

impl Flow<2> for InPixels<'_> {
    fn heading(&self, point: [f64; 2]) -> [f64; 2] {
        let ([u, v], [step_x, step_y]) =
            (self.field.heading(self.to_data(point)), self.view.step());
        [u, v * (step_x / step_y)]
    }

    fn has_sign(&self) -> bool {
        self.field.is_signed()
    }

    fn is_outside(&self, point: [f64; 2]) -> bool {
        self.field.is_outside(self.to_data(point))
    }

    /// The texels mark the gaps, exactly as they do for the fast method.
    fn is_blocked(&self, _: [f64; 2], _: [f64; 2]) -> bool {
        false
    }
}
