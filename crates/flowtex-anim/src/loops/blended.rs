//! Moving a kernel is the same as reading the still picture further up the line. So a line is
//! convolved and deposited once, and each frame blends two of its values.

use std::sync::Arc;

use flowtex_field::{ScalarField, Speed, VectorField};
use flowtex_lic::convolver::{self, Convolver};
use flowtex_lines::engine::{Lines, Output, Shader, Tile};
use flowtex_raster::{Levels, TILE_SIZE};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, Words, dispatch, f32x16, gather, gather_words, i32x16, u32x16};

/// A tag holds a point's row in these low bits, and the number of its line above them.
const ROW_BITS: u32 = 14;

/// A field's speed, and the value at which streaks travel furthest.
type Speeds<'a> = (Speed<Arc<dyn VectorField + 'a>>, f64);

pub(super) struct Blended<'a> {
    still: Arc<Convolver<'a>>,
    /// How far through the loop each frame is, from 0 to 1.
    phases: Vec<f32>,
    /// The furthest that a kernel moves in a loop, in pixels.
    travel: f32,
    /// The rows beyond those drawn that this takes.
    margin: usize,
    speeds: Option<Speeds<'a>>,
    /// One less the correlation of two values, for each distance between them.
    independence: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Scratch {
    still: convolver::Scratch,
    /// How far the kernel moves at each pixel of the tile.
    travels: Vec<f32>,
    planes: Vec<Lanes>,
    /// For each channel, the still values of all the tile's lines, one line after another.
    values: Vec<Vec<f32>>,
    /// Where each line starts among those, and where the last ends.
    starts: Vec<u32>,
}

impl<'a> Blended<'a> {
    pub(super) fn new(
        still: Arc<Convolver<'a>>,
        phases: &[f64],
        travel: f64,
        speeds: Option<Speeds<'a>>,
    ) -> Self {
        let margin = travel as usize + 1;
        let variance = still.covariance(still.filter(), 0);
        // The colours of a photograph must not be stretched.
        let independence = |lag| match still.is_noise() {
            true => (1.0 - still.covariance(still.filter(), lag) / variance) as f32,
            false => 0.0,
        };
        Self {
            independence: (0..=margin).map(independence).collect(),
            phases: phases.iter().map(|&phase| phase as f32).collect(),
            travel: travel as f32,
            still,
            margin,
            speeds,
        }
    }

    #[inline(always)]
    fn blend<S: Simd>(
        &self,
        scratch: &Scratch,
        travel: f32x16<S>,
        tags: u32x16<S>,
        out: &mut [Lanes],
    ) {
        let line = tags >> ROW_BITS;
        let first: i32x16<S> = gather_words(&scratch.starts, line).bitcast();
        let last = gather_words(&scratch.starts, line + 1).bitcast::<i32x16<S>>() - 1;
        let here = first + (tags & ((1 << ROW_BITS) - 1)).bitcast::<i32x16<S>>();
        let lag: i32x16<S> = (travel + 0.5).to_int();
        let is_near_end = ((here - lag).simd_lt(first) | (here + lag).simd_gt(last)).any_true();
        let mut independence = gather(&self.independence, lag.bitcast());

        let channels = scratch.values.len();
        for (&phase, out) in self.phases.iter().zip(out.chunks_exact_mut(channels)) {
            let moved: i32x16<S> = (lag.to_float::<f32x16<S>>() * phase + 0.5).to_int();
            let mut old = here - moved;
            let mut new = old + lag;
            if is_near_end {
                // Beyond its ends a line goes on as its mirror image, so that streaks flow in and
                // out at full speed.
                old = old.max(first + first - old).min(last);
                new = new.min(last + last - new).max(first);
                independence = gather(&self.independence, (new - old).abs().bitcast());
            }
            let gain = restoring_gain(independence * (2.0 * phase * (1.0 - phase)));
            for (out, values) in out.iter_mut().zip(&scratch.values) {
                let old = gather(values, old.bitcast());
                let new = gather(values, new.bitcast());
                // In this form equal values keep their bits, so still water does not shimmer.
                *out = ((old + (new - old) * phase) * gain).into();
            }
        }
    }
}

/// The factor that makes up for a `loss` of variance: 1/√(1 − loss). This cubic is exact at zero,
/// and within 0.2% up to the half that blending two independent values loses.
#[inline(always)]
fn restoring_gain<S: Simd>(loss: f32x16<S>) -> f32x16<S> {
    ((loss * 0.835 + 0.195) * loss + 0.521) * loss + 1.0
}

impl Shader for Blended<'_> {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        self.still.reach() + self.margin
    }

    fn channels(&self) -> usize {
        self.phases.len() * self.still.channels()
    }

    fn output(&self) -> Output {
        Output::Tags
    }

    fn levels(&self) -> Levels {
        self.still.levels()
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        self.still.load(tile, &mut scratch.still);
        scratch.values.resize_with(self.still.channels(), Vec::new);
        scratch.values.iter_mut().for_each(Vec::clear);
        scratch.starts.clear();
        scratch.starts.push(0);
        scratch.travels.resize(TILE_SIZE * TILE_SIZE, self.travel);
        let Some((speed, top)) = &self.speeds else { return };
        speed.sample(&tile.view.lattice(tile.patch.tile()), &mut |row, speeds| {
            for (travel, &speed) in scratch.travels[row * TILE_SIZE..].iter_mut().zip(speeds) {
                let share = if speed > 0.0 { (speed / top).min(1.0) } else { 0.0 };
                *travel = self.travel * share as f32;
            }
        });
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, tags: &mut [Lanes]) {
        let Scratch { still, planes, values, starts, .. } = scratch;
        let drawn = lines.drawn();
        let wide = drawn.start - self.margin..drawn.end + self.margin;
        planes.resize(values.len() * wide.len(), Lanes::default());
        lines.widened(self.margin, |lines| self.still.convolve(tile, lines, still, planes));

        let mut first_tags = Words::default();
        for lane in 0..lines.len() {
            let sampled = lines.sampled_rows(lane);
            let kept = sampled.start.max(wide.start)..sampled.end.min(wide.end);
            for (values, plane) in values.iter_mut().zip(planes.chunks_exact(wide.len())) {
                let rows = &plane[kept.start - wide.start..][..kept.len()];
                values.extend(rows.iter().map(|row| row.0[lane % LANES]));
            }
            // A line that starts late has no tags to give before its start.
            let line = (starts.len() - 1) << ROW_BITS;
            first_tags.0[lane] = (line + drawn.start).wrapping_sub(kept.start) as u32;
            starts.push(values[0].len() as u32);
        }
        dispatch!(tile.level(), simd => for (tags, row) in tags.iter_mut().zip(0..) {
            *tags = (first_tags.load(simd) + row).bitcast::<f32x16<_>>().into();
        });
    }

    fn read(
        &self,
        tile: &Tile<'_>,
        scratch: &Scratch,
        [column, row]: [usize; 2],
        tags: &Words,
        out: &mut [Lanes],
    ) {
        let travels = &scratch.travels[row * TILE_SIZE + column..][..LANES];
        dispatch!(tile.level(), simd => {
            self.blend(scratch, f32x16::from_slice(simd, travels), tags.load(simd), out);
        });
    }
}

#[cfg(test)]
mod tests {
    use flowtex_simd::SimdLevel;

    use super::*;

    #[test]
    fn the_gain_restores_the_variance() {
        let losses = Lanes(std::array::from_fn(|lane| lane as f32 / 30.0));
        let gains =
            dispatch!(SimdLevel::best(), simd => Lanes::from(restoring_gain(losses.load(simd))));
        for (gain, loss) in gains.0.into_iter().zip(losses.0) {
            assert!((gain * (1.0 - loss).sqrt() - 1.0).abs() < 0.002, "{loss}");
        }
    }
}
