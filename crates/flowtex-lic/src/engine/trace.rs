//! Trace: follows a batch of lines both ways from their seeds.
//!
//! All lanes take the same step of Bogacki and Shampine's RK3(2), a whole number of pixels long, so
//! the points of their dense output stay side by side in memory. Both directions advance in one
//! loop, because each waits on its own look-ups.

use super::canvas::Canvas;
use super::seeds::Batch;
use super::{Lines, Tile};
use crate::LineLength;

use flowtex_raster::patch::{Heading, Patch};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, dispatch, f32x16, i32x16, mask32x16};

/// Longer steps could pass over a small eddy unseen.
const LONGEST_STEP: usize = 16;
/// Shorter steps would let one line at a critical point slow the whole batch.
const SHORTEST_STEP: usize = 2;
/// Further than this from its seed, a line has left the tile or is going round in circles.
const LONGEST_HALF: usize = 320;
/// How far past its best end a line is followed, in case it finds uncovered pixels again.
const LOOK_AHEAD: usize = 16;
/// The next batch will find fewer uncovered pixels than the last did, by about this factor.
const DECLINE: f32 = 0.65;
/// The weight of earlier batches, against 1 for the latest.
const MEMORY: f32 = 0.6;
/// A step is taken again if its error is this many times the tolerance.
const REJECTION: f32 = 2.0;

/// Traces the batches of one tile.
pub struct Tracer<'a> {
    tile: &'a Tile<'a>,
    /// How far a line must run past its last drawn point.
    lead: usize,
    step: usize,
    /// Uncovered pixels reached, and pixel lengths traced, by the latest batches.
    gain: f32,
    cost: f32,
}

/// The leading ends of the lines in one direction.
#[derive(Clone, Copy)]
struct Front<S: Simd> {
    at: Heading<S>,
    heading: Heading<S>,
    /// The lanes that still follow the field. The others run straight.
    live: mask32x16<S>,
    /// How far from the seed each lane met a critical point.
    ended: i32x16<S>,
}

/// A step that is yet to be accepted.
#[derive(Clone, Copy)]
struct Step<S: Simd> {
    at: Heading<S>,
    heading: Heading<S>,
    /// The square of the error for each pixel of the step.
    error: f32x16<S>,
    /// The lanes that turned back on themselves.
    reversed: mask32x16<S>,
    /// The lanes that ended where there is no direction.
    stalled: mask32x16<S>,
}

impl<'a> Tracer<'a> {
    /// A tracer of lines that run `reach` pixels past their last drawn point.
    pub fn new(tile: &'a Tile<'a>, reach: usize) -> Self {
        Self { tile, lead: reach + 1, step: LONGEST_STEP / 2, gain: 0.3, cost: 1.0 }
    }

    /// Traces lines that are drawn `half` pixels either side of their seeds.
    pub fn follow(&mut self, batch: &Batch, half: usize, lines: &mut Lines) {
        dispatch!(self.tile.level(), simd => {
            let (mut fronts, mut traced) = (self.start(simd, batch), 0);
            lines.begin(half + self.lead, fronts[0].at, batch.len);
            while traced < half + self.lead {
                traced += self.advance(&mut fronts, traced, half + self.lead - traced, lines);
            }
            lines.end(traced - 1, half, [fronts[0].ended, fronts[1].ended], self.tile.tracing.stops().1);
        });
    }

    /// Traces lines for as long as they are of use to the canvas.
    pub(super) fn trace(&mut self, batch: &Batch, canvas: &Canvas, lines: &mut Lines) {
        dispatch!(self.tile.level(), simd => self.run(simd, batch, canvas, lines));
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, batch: &Batch, canvas: &Canvas, lines: &mut Lines) {
        let (mut drawn, limit) = match self.tile.tracing.line_length {
            LineLength::Adaptive => (0, LONGEST_HALF),
            LineLength::Fixed(pixels) => (pixels, pixels),
        };
        let look_ahead = self.lead.max(LOOK_AHEAD);
        let mut fronts = self.start(simd, batch);
        lines.begin(limit + look_ahead + LONGEST_STEP, fronts[0].at, batch.len);

        // A line is worth extending while it reaches uncovered pixels faster than a new line
        // would, lead-in and all.
        let price = DECLINE * self.gain / self.cost;
        let (mut traced, mut gain, mut best, mut best_gain) = (0, 0.0, 0.0, 0.0);
        let moving = fronts[0].live.any_true();
        while moving && traced < drawn + look_ahead {
            let length = self.advance(&mut fronts, traced, drawn + look_ahead - traced, lines);
            traced += length;
            let mut needy = 0;
            for front in &fronts {
                needy += (canvas.needs_at(self.tile.patch, front.at) & front.live)
                    .to_bitmask()
                    .count_ones();
            }
            gain += (needy as usize * length) as f32 / (2 * LANES) as f32;
            let profit = gain - price * traced as f32;
            if profit > best && traced <= limit {
                (drawn, best, best_gain) = (drawn.max(traced), profit, gain);
            }
        }
        let drawn = traced.saturating_sub(self.lead).min(limit);
        // Each seed is an uncovered pixel too, shared between the two directions.
        self.gain = MEMORY * self.gain + best_gain + 0.5;
        self.cost = MEMORY * self.cost + traced.max(1) as f32;
        let stop_at_zero = self.tile.tracing.stops().1;
        lines.end(
            traced.saturating_sub(1),
            drawn,
            [fronts[0].ended, fronts[1].ended],
            stop_at_zero,
        );
    }

    /// The upstream and downstream fronts at the seeds.
    #[inline(always)]
    fn start<S: Simd>(&self, simd: S, batch: &Batch) -> [Front<S>; 2] {
        let at = Heading { x: batch.at[0].load(simd), y: batch.at[1].load(simd) };
        // No axis or diagonal is at right angles to this, so it settles the sign of any of them.
        let reference = Heading { x: f32x16::splat(simd, 0.8), y: f32x16::splat(simd, 0.6) };
        let (heading, found) = self.tile.patch.direction(self.tile.patch.look_up(at), reference);
        let live = found & mask32x16::from_bitmask(simd, (1 << batch.len) - 1);
        let heading = heading.or(live, reference.scaled(0.0));
        let ended = live.select(i32x16::splat(simd, i32::MAX), i32x16::splat(simd, 0));
        [
            Front { at, heading: heading.scaled(-1.0), live, ended },
            Front { at, heading, live, ended },
        ]
    }

    /// Takes one step of at most `most` pixels, writes its points, and returns its length.
    #[inline(always)]
    fn advance<S: Simd>(
        &mut self,
        fronts: &mut [Front<S>; 2],
        traced: usize,
        most: usize,
        lines: &mut Lines,
    ) -> usize {
        let (patch, stop_at_zero) = (self.tile.patch, self.tile.tracing.stops().1);
        loop {
            let length = self.step.min(most);
            let steps = runge_kutta(patch, fronts, length as f32);
            let (mut worst, mut critical) = (0.0_f32, [steps[0].reversed, steps[1].reversed]);
            for ((front, step), critical) in fronts.iter().zip(&steps).zip(&mut critical) {
                // Where lines stop at zeros the texels say so, to the pixel, at no cost.
                if !stop_at_zero {
                    *critical |= step.stalled;
                }
                *critical &= front.live;
                let error = critical.select(f32x16::splat(front.at.x.simd, 1.0), step.error);
                let counts = front.live & contains(patch, front.at);
                worst = worst.max(counts.select(error, error * 0.0).reduce_max());
            }
            let excess = worst.sqrt() * length as f32 / self.tile.effort.tolerance;
            let ideal = length as f32 * (0.9 / excess.sqrt().sqrt()).min(2.0);
            let retry = excess > REJECTION && length > SHORTEST_STEP;
            if retry || length == self.step {
                let longest = if retry { length - 1 } else { LONGEST_STEP };
                self.step = (ideal.round() as usize).clamp(SHORTEST_STEP, longest);
            }
            if retry {
                continue;
            }
            for (side, front) in fronts.iter_mut().enumerate() {
                let (step, critical) = (steps[side], critical[side]);
                let straight = front.at.plus(length as f32, front.heading);
                let next = Front {
                    at: straight.or(critical, step.at),
                    heading: front.heading.or(critical, step.heading),
                    live: front.live & !(critical | step.stalled),
                    ended: critical
                        .select(i32x16::splat(straight.x.simd, traced as i32), front.ended),
                };
                let (from, to) = (&*front, &next);
                lines.extend(
                    side,
                    0,
                    traced,
                    length,
                    Cubic::new([from.at.x, to.at.x], [from.heading.x, to.heading.x], length),
                );
                lines.extend(
                    side,
                    1,
                    traced,
                    length,
                    Cubic::new([from.at.y, to.at.y], [from.heading.y, to.heading.y], length),
                );
                *front = next;
            }
            return length;
        }
    }
}

#[inline(always)]
fn contains<S: Simd>(patch: &Patch, at: Heading<S>) -> mask32x16<S> {
    at.x.min(at.y).simd_ge(0.0)
        & at.x.simd_lt(patch.width() as f32)
        & at.y.simd_lt(patch.height() as f32)
}

/// The directions of both fronts at `distance` along `along`, and the lanes that have none.
/// Those keep to `along`.
#[inline(always)]
fn slopes<S: Simd>(
    patch: &Patch,
    fronts: &[Front<S>; 2],
    distance: f32,
    along: [Heading<S>; 2],
    fallback: [Heading<S>; 2],
) -> ([Heading<S>; 2], [mask32x16<S>; 2]) {
    let up = patch.look_up(fronts[0].at.plus(distance, along[0]));
    let down = patch.look_up(fronts[1].at.plus(distance, along[1]));
    let (up, up_found) = patch.direction(up, fallback[0].scaled(-1.0));
    let (down, down_found) = patch.direction(down, fallback[1]);
    let up = up.scaled(-1.0).or(up_found & fronts[0].live, fallback[0]);
    ([up, down.or(down_found & fronts[1].live, fallback[1])], [!up_found, !down_found])
}

#[inline(always)]
fn runge_kutta<S: Simd>(patch: &Patch, fronts: &[Front<S>; 2], h: f32) -> [Step<S>; 2] {
    // One loop for the three look-ups keeps a single copy of their code.
    let mut k = [[fronts[0].heading, fronts[1].heading]; 4];
    let (mut along, mut stalled) = (k[0], [fronts[0].live; 2]);
    for (stage, distance) in [h / 2.0, 0.75 * h, h].into_iter().enumerate() {
        along = k[stage];
        if stage == 2 {
            for side in 0..2 {
                along[side] = k[0][side]
                    .scaled(2.0 / 9.0)
                    .plus(1.0 / 3.0, k[1][side])
                    .plus(4.0 / 9.0, k[2][side]);
            }
        }
        (k[stage + 1], stalled) = slopes(patch, fronts, distance, along, k[stage]);
    }
    [
        assess(&k, 0, fronts[0].at.plus(h, along[0]), stalled[0]),
        assess(&k, 1, fronts[1].at.plus(h, along[1]), stalled[1]),
    ]
}

/// Estimates a step's error by the embedded method of second order.
#[inline(always)]
fn assess<S: Simd>(
    k: &[[Heading<S>; 2]; 4],
    side: usize,
    at: Heading<S>,
    stalled: mask32x16<S>,
) -> Step<S> {
    let (k1, k2, k3, k4) = (k[0][side], k[1][side], k[2][side], k[3][side]);
    let embedded = k2.plus(4.0 / 3.0, k3).plus(-5.0 / 6.0, k1).plus(-1.5, k4);
    let error = embedded.dot(embedded) * (1.0 / 144.0);
    let reversed = k1.dot(k2).min(k2.dot(k3)).min(k2.dot(k4)).simd_lt(-0.2);
    Step { at, heading: k4, error, reversed, stalled }
}

/// One coordinate of the cubic Hermite curve over a step, by forward differences.
pub(super) struct Cubic<S: Simd> {
    value: f32x16<S>,
    differences: [f32x16<S>; 3],
}

impl<S: Simd> Cubic<S> {
    #[inline(always)]
    fn new([from, to]: [f32x16<S>; 2], [first, last]: [f32x16<S>; 2], length: usize) -> Self {
        let per_pixel = (length as f32).recip();
        let mean = (to - from) * per_pixel;
        let cubic = first + last - (mean + mean);
        let square = (mean - first - cubic) * per_pixel;
        let cubic = cubic * (per_pixel * per_pixel);
        let third = cubic * 6.0;
        Self { value: from, differences: [first + square + cubic, square + square + third, third] }
    }

    /// The value one pixel further on.
    #[inline(always)]
    pub(super) fn advance(&mut self) -> f32x16<S> {
        let [first, second, third] = self.differences;
        self.value += first;
        self.differences = [first + second, second + third, third];
        self.value
    }
}
