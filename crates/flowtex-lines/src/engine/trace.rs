//! Trace: follows a batch of lines both ways from their seeds.
//!
//! All lanes take the same step, a whole number of pixels long, so the points of their dense output
//! stay side by side in memory.

use std::f32::consts::TAU;
use std::hint::{cold_path, select_unpredictable};
use std::ops::RangeInclusive;

use flowtex_ode::batch::{Direction, Front, QUARTER_TURN, Step};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Pairs, Words, dispatch, i32x16, mask32x16, ones};

use super::canvas::Canvas;
use super::lines::{Ends, Side};
use super::seeds::Origin;
use super::{Batch, Lines, Tile, anchors};

/// The patch flags the places where a step this long could pass over an eddy.
const LONGEST_STEP: usize = 16;
/// Shorter steps would let one line at a critical point slow the whole batch.
const SHORTEST_STEP: usize = 2;
/// A longer step through rough flow is checked at points no further apart than this.
const UNCHECKED_STEP: usize = 5;
/// The most that the flow at such a point may differ from the step's, in 2⁻¹⁶ turns (20°).
const MAX_DEFLECTION: u16 = 3640;
/// A line that turns by more than this in one step has met a sink, a source or a shear (100°).
const MAX_TURN: i32 = QUARTER_TURN / 9 * 10;
/// The errors, in tolerances, that count as good, fair and poor. The next step is longer after a
/// good one and shorter after one that is worse than fair. One that is worse than poor is retaken.
const MARKS: [f32; 3] = [0.4, 1.0, 3.0];

/// Without a sign, downstream is the way that is nearer to this angle. No axis or diagonal is at
/// right angles to it.
pub(super) const DOWNSTREAM_REFERENCE: i32 = QUARTER_TURN / 5 * 2;

/// Further than this from its seed, a line has left the tile or is going round in circles.
const LONGEST_HALF: usize = 320;
/// How far a line is drawn if two tiles must draw all of it alike.
const SHARED_HALF: usize = 32;
/// Any other line from a tile's border is drawn at least this far, so that it reaches both tiles.
const CROSSING_HALF: usize = 2;
/// How far past its best end a line is followed, in case it finds uncovered pixels again.
const LOOK_AHEAD: usize = 16;
/// The next batch will find fewer uncovered pixels than the last did, by about this factor.
const DECLINE: f32 = 0.65;
/// The weight of earlier batches, against 1 for the latest.
const MEMORY: f32 = 0.6;

/// Traces the batches of one tile.
#[derive(Debug)]
pub struct Tracer<'a> {
    tile: &'a Tile<'a>,
    /// How far a line must run past its last drawn point.
    lead: usize,
    step: usize,
    /// Uncovered pixels reached, and pixel lengths traced, by the latest batches.
    gain: f32,
    cost: f32,
    /// For each length of step, half of the angular error at each of the [`MARKS`].
    limits: [[i32; 3]; LONGEST_STEP + 1],
}

/// The lines of a batch as they advance to one side of their seeds.
#[derive(Clone, Copy)]
struct Advance<S: Simd> {
    side: Side,
    front: Front<S>,
    /// The lanes that still follow the field. The others run straight.
    live: mask32x16<S>,
    /// The lanes whose front is near rough flow.
    rough: mask32x16<S>,
    ends: Ends<S>,
    /// The pixels from the seeds to the front.
    traced: usize,
}

/// A step, and what its lanes met.
#[derive(Clone, Copy)]
struct Attempt<S: Simd> {
    step: Step<S>,
    /// The lanes that ended where there is no direction.
    stalled: mask32x16<S>,
    /// The lanes that must stop short of the end.
    critical: mask32x16<S>,
    rough: mask32x16<S>,
}

/// How far the lines of a batch are to be traced.
struct Plan<'a> {
    /// The pixels that may be drawn on one side.
    half: RangeInclusive<usize>,
    /// The pixels that are traced beyond those.
    look_ahead: usize,
    /// The uncovered pixels that make one more pixel of length worth its cost.
    price: f32,
    canvas: Option<&'a Canvas>,
}

impl<S: Simd> Advance<S> {
    /// Moves on by a step that was accepted.
    #[inline(always)]
    fn take(&mut self, attempt: &Attempt<S>, length: usize, stops_at_zero: bool) {
        self.ends.stall(attempt.stalled, self.traced + length);
        self.ends.stop(attempt.critical, self.traced, stops_at_zero);
        self.live &= !(attempt.stalled | attempt.critical);
        self.front = attempt.step.end;
        self.rough = attempt.rough;
        self.traced += length;
    }
}

impl<'a> Tracer<'a> {
    /// A tracer of lines that run `reach` pixels past their last drawn point.
    pub fn new(tile: &'a Tile<'a>, reach: usize) -> Self {
        let limits = std::array::from_fn(|length| {
            let radians = tile.settings.tolerance / length.max(1) as f32;
            MARKS.map(|mark| (mark * radians / TAU * 2_f32.powi(31)) as i32)
        });
        Self { tile, lead: reach + 1, step: LONGEST_STEP / 2, gain: 0.6, cost: 2.0, limits }
    }

    /// Traces lines that are drawn `half` pixels either side of their seeds.
    pub fn follow(&mut self, batch: &Batch, half: usize, lines: &mut Lines) {
        self.trace_within(batch, half..=half, None, lines);
    }

    /// Traces lines for as long as they are of use to the canvas.
    pub(super) fn trace(&mut self, batch: &Batch, canvas: &Canvas, lines: &mut Lines) {
        let settings = self.tile.settings;
        let is_on_border = batch.origin == Origin::Border;
        let least = if is_on_border { CROSSING_HALF } else { 0 };
        match settings.half_length {
            _ if batch.origin == Origin::Anchor => self.follow(batch, anchors::HALF_LENGTH, lines),
            _ if is_on_border && settings.depends_on_seed => {
                self.follow(batch, SHARED_HALF, lines);
            }
            Some(half) => self.follow(batch, half.max(least), lines),
            None => self.trace_within(batch, least..=LONGEST_HALF, Some(canvas), lines),
        }
        if settings.depends_on_seed {
            lines.stagger_ends(self.tile, is_on_border);
        }
    }

    /// Traces lines whose drawn length on each side is in the range `half`.
    fn trace_within(
        &mut self,
        batch: &Batch,
        half: RangeInclusive<usize>,
        canvas: Option<&Canvas>,
        lines: &mut Lines,
    ) {
        let look_ahead = if canvas.is_some() { self.lead.max(LOOK_AHEAD) } else { self.lead };
        lines.begin(batch, self.tile.patch.fraction_bits(), half.end() + look_ahead);
        // A line is worth extending while it reaches uncovered pixels faster than a new line
        // would, lead-in and all.
        let price = DECLINE * self.gain / self.cost;
        let plan = Plan { half, look_ahead, price, canvas };
        // Each seed is an uncovered pixel too.
        let mut gain = 1.0;
        for side in [Side::Upstream, Side::Downstream] {
            gain += dispatch!(self.tile.level(), simd => self.trace_side(simd, batch, side, &plan, lines));
        }
        if canvas.is_some() && batch.origin == Origin::Uncovered {
            self.gain = MEMORY * self.gain + gain;
            self.cost = MEMORY * self.cost + lines.traced().len() as f32;
        }
    }

    /// Traces one side, and returns the uncovered pixels that a line reached, on average.
    #[inline(always)]
    fn trace_side<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        side: Side,
        plan: &Plan<'_>,
        lines: &mut Lines,
    ) -> f32 {
        let Tile { patch, settings, .. } = self.tile;
        let mut advance = self.start(simd, batch, side);
        let runs_on = !(settings.stops_at_border && settings.stops_at_zero);
        let runs_on = runs_on && advance.live.any_true();

        let mut gain = 0.0;
        let mut best_gain = 0.0;
        let mut best_profit = 0.0;
        let mut goal = plan.half.start() + plan.look_ahead;
        while advance.traced < goal && (runs_on || advance.live.any_true()) {
            let mut length = self.step;
            // As a branch, this lets a step start before the canvas has answered about the last.
            if length > goal - advance.traced {
                cold_path();
                length = goal - advance.traced;
            }
            let attempt = self.attempt(&advance, length);
            if !self.accepts(&advance, &attempt, length) {
                continue;
            }
            let curve = advance.front.dense_output(&attempt.step, length);
            lines.extend(side, advance.traced, length, curve);
            advance.take(&attempt, length, settings.stops_at_zero);

            let Some(canvas) = plan.canvas else { continue };
            let pixels = advance.front.position >> patch.fraction_bits();
            let uncovered = (canvas.are_uncovered(pixels) & advance.live).to_bitmask().count_ones();
            gain += (uncovered * length as u32) as f32 / LANES as f32;
            let profit = gain - plan.price * advance.traced as i32 as f32;
            let is_best = (profit > best_profit) & plan.half.contains(&advance.traced);
            best_profit = select_unpredictable(is_best, profit, best_profit);
            best_gain = select_unpredictable(is_best, gain, best_gain);
            goal = select_unpredictable(is_best, advance.traced + plan.look_ahead, goal);
        }
        // The last point serves only to give the one before it a tangent. Lines that have all
        // ended need no lead beyond their ends.
        let sampled = advance.traced.saturating_sub(1);
        lines.end(side, sampled, (goal - self.lead).min(sampled), advance.ends);
        best_gain
    }

    #[inline(always)]
    fn start<S: Simd>(&self, simd: S, batch: &Batch, side: Side) -> Advance<S> {
        let patch = self.tile.patch;
        let seeds = batch.points.pairs(simd);
        let busy = mask32x16::from_bitmask(simd, (1 << batch.len()) - 1);
        let found = patch.direction(seeds, busy, i32x16::splat(simd, DOWNSTREAM_REFERENCE));
        let angle = found.direction.angle ^ side.half_turn();
        Advance {
            side,
            front: Front::new(seeds, Direction { angle, ..found.direction }, patch.fraction_bits()),
            live: found.known,
            rough: found.rough,
            ends: Ends::new(found.known),
            traced: 0,
        }
    }

    /// Predicts a step, looks up the field at its end, and corrects it.
    #[inline(always)]
    fn attempt<S: Simd>(&self, advance: &Advance<S>, length: usize) -> Attempt<S> {
        let Advance { front, live, side, .. } = advance;
        let prediction = front.predict(length);
        let reference = prediction.angle ^ side.half_turn();
        let mut found = self.tile.patch.direction(prediction.position, *live, reference);
        found.direction.angle ^= side.half_turn();
        // A line that turns back keeps to its prediction, so that it can run straight on.
        let turn = found.direction.angle - front.angle;
        let reversed = found.known & (turn.simd_gt(MAX_TURN) | turn.simd_lt(-MAX_TURN));
        let step = front.correct(&prediction, found.direction, found.known & !reversed);
        let stalled = *live & !found.known;
        // Where lines stop at zeros, the texels say where, to the pixel and at no cost.
        let critical = if self.tile.settings.stops_at_zero { reversed } else { reversed | stalled };
        Attempt { step, stalled, critical, rough: found.rough }
    }

    /// Judges a step by its worst lane, and sets the length of the next.
    #[inline(always)]
    fn accepts<S: Simd>(
        &mut self,
        advance: &Advance<S>,
        attempt: &Attempt<S>,
        length: usize,
    ) -> bool {
        // Comparing every lane with a limit is quicker than finding the worst.
        let [good, fair, poor] = self.limits[length];
        // Errors are halved, since signed numbers are quicker to compare.
        let errors = (attempt.step.error >> 1).bitcast::<i32x16<S>>() & advance.live.to_vector();
        if length > SHORTEST_STEP {
            let rough = ((advance.rough | attempt.rough) & advance.live).to_bitmask();
            if (attempt.critical | errors.simd_gt(poor)).any_true()
                || rough != 0
                    && length > UNCHECKED_STEP
                    && self.passes_over_eddy(&advance.front, &attempt.step.end, rough, length)
            {
                self.step = (length / 2).max(SHORTEST_STEP);
                return false;
            }
        }
        if length == self.step {
            let shorter = (length * 3 / 4).max(SHORTEST_STEP);
            let longer = (length + 2 + length / 4).min(LONGEST_STEP);
            let is_worse_than_fair = errors.simd_gt(fair).any_true();
            let is_worse_than_good = errors.simd_gt(good).any_true();
            let otherwise = select_unpredictable(is_worse_than_good, length, longer);
            self.step = select_unpredictable(is_worse_than_fair, shorter, otherwise);
        }
        true
    }

    /// Whether the flow within a step differs from what its two ends suggest, in any of `lanes`.
    #[inline(always)]
    fn passes_over_eddy<S: Simd>(
        &self,
        from: &Front<S>,
        to: &Front<S>,
        lanes: u64,
        length: usize,
    ) -> bool {
        let patch = self.tile.patch;
        let simd = from.angle.simd;
        let parts = length.div_ceil(UNCHECKED_STEP);
        let share = Pairs::both(simd, (32_768 / parts) as i16);
        let stride = (to.position - from.position).scaled(share);
        let turn = ((to.angle - from.angle) >> 15) * (32_768 / parts) as i32;
        let (mut position, mut angle) = (from.position, from.angle);
        let mut is_deflected = false;
        for _ in 1..parts {
            position = position + stride;
            angle += turn;
            let pixels = Words::from(position >> patch.fraction_bits());
            let expected = (angle >> 16).to_array();
            for lane in ones(lanes).map(|lane| lane % LANES) {
                // Doubling the difference makes upstream and downstream the same.
                let found = patch.angle_at(pixels.pair(lane).map(i32::from));
                let twice = found.map_or(0, |found| found.wrapping_sub(expected[lane] as i16) << 1);
                is_deflected |= twice.unsigned_abs() > 2 * MAX_DEFLECTION;
            }
        }
        is_deflected
    }
}
