//! A batch of traced lines.

use std::ops::Range;

use flowtex_ode::batch::{DenseOutput, hermite_weights};
use flowtex_raster::hash;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, Pairs, Words, dispatch, gather, i32x16, mask32x16};

use super::{Batch, Tile};

/// Where tiles share lines, those of one tile alone stop up to this many pixels short of its
/// border, and the shared ones go at least this far past it.
const MAX_INSET: u32 = 8;
/// The shared ones end within this many pixels after that.
const STAGGER: u32 = 24;

/// A line in each lane, as rows of points one pixel apart, running downstream.
///
/// Positions count from the corner of the tile.
#[derive(Debug, Default)]
pub struct Lines {
    points: Vec<Words>,
    fraction_bits: u32,
    /// The row of the seeds.
    center: usize,
    /// Rows upstream and downstream of the seeds that are traced, and that are drawn.
    traced: [usize; 2],
    drawn: [usize; 2],
    /// How far each lane has texels, upstream and downstream of its seed.
    pub(super) sampled: [[i32; LANES]; 2],
    /// How far each lane follows the field.
    pub(super) followed: [[i32; LANES]; 2],
    /// The pixels along the tile's border that each lane keeps off.
    insets: Words,
    len: usize,
}

/// One of the two ways from a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Upstream = 0,
    Downstream = 1,
}

impl Side {
    /// The bit that turns the field's angle into the direction of travel.
    #[inline(always)]
    pub(super) fn half_turn(self) -> i32 {
        if self == Self::Upstream { i32::MIN } else { 0 }
    }
}

/// How far from their seeds the lines on one side ended.
#[derive(Clone, Copy)]
pub(super) struct Ends<S: Simd> {
    followed: i32x16<S>,
    sampled: i32x16<S>,
}

impl<S: Simd> Ends<S> {
    /// A seed that is not `live` has no direction, and so no way to run straight on.
    #[inline(always)]
    pub(super) fn new(live: mask32x16<S>) -> Self {
        let simd = live.to_vector().simd;
        let ends = live.select(i32x16::splat(simd, i32::MAX), i32x16::splat(simd, 0));
        Self { followed: ends, sampled: ends }
    }

    /// Records that some lanes no longer follow the field, though they may still read texels.
    #[inline(always)]
    pub(super) fn stall(&mut self, lanes: mask32x16<S>, distance: usize) {
        self.followed =
            lanes.select(i32x16::splat(self.followed.simd, distance as i32), self.followed);
    }

    /// Records that some lanes met a critical point.
    #[inline(always)]
    pub(super) fn stop(&mut self, lanes: mask32x16<S>, distance: usize, ends_samples: bool) {
        self.stall(lanes, distance);
        if ends_samples {
            self.sampled = lanes.select(self.followed, self.sampled);
        }
    }
}

impl Lines {
    #[inline(always)]
    pub(super) fn begin(&mut self, batch: &Batch, fraction_bits: u32, longest: usize) {
        self.center = longest + 1;
        self.fraction_bits = fraction_bits;
        self.len = batch.len();
        self.points.resize(self.points.len().max(2 * self.center + 1), Words::default());
        self.points[self.center - 1..=self.center + 1].fill(batch.points);
    }

    /// Sets the `length` points after the first `traced` on one side.
    #[inline(always)]
    pub(super) fn extend<S: Simd>(
        &mut self,
        side: Side,
        traced: usize,
        length: usize,
        curve: DenseOutput<S>,
    ) {
        if side == Side::Upstream {
            let points = &mut self.points[self.center - traced - length..][..length];
            for (point, weights) in points.iter_mut().rev().zip(hermite_weights(length)) {
                *point = curve.at(weights).into();
            }
        } else {
            let points = &mut self.points[self.center + traced + 1..][..length];
            for (point, weights) in points.iter_mut().zip(hermite_weights(length)) {
                *point = curve.at(weights).into();
            }
        }
    }

    #[inline(always)]
    pub(super) fn end<S: Simd>(&mut self, side: Side, traced: usize, drawn: usize, ends: Ends<S>) {
        let side = side as usize;
        self.traced[side] = traced;
        self.drawn[side] = drawn;
        self.followed[side] = ends.followed.min(traced as i32).to_array();
        self.sampled[side] = ends.sampled.min(traced as i32).to_array();
    }

    /// Leaves the tile's border to the lines that are shared across it. Both kinds end at random
    /// distances from the border, since ends in a row would be a seam of their own.
    pub(super) fn stagger_ends(&mut self, tile: &Tile<'_>, are_shared: bool) {
        let size = tile.patch.tile().size();
        self.insets = Words::default();
        for lane in 0..self.len {
            let random = hash(self.seed_key(tile, lane), 0);
            if are_shared {
                for (followed, random) in self.followed.iter_mut().zip([random, random >> 16]) {
                    followed[lane] = followed[lane].min((MAX_INSET + random % STAGGER) as i32);
                }
            } else if !tile.patch.is_whole_view() {
                // A line must still reach its own seed.
                let seed = self.position(self.center, lane).map(|c| c as usize);
                let room = |axis: usize| seed[axis].min(size[axis] - 1 - seed[axis]) as i16;
                let inset = (1 + random % MAX_INSET) as i16;
                self.insets.set_pair(lane, [inset.min(room(0)), inset.min(room(1))]);
            }
        }
    }

    /// The number of lines. Later lanes are idle.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no lines.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The row of the seeds.
    pub fn center(&self) -> usize {
        self.center
    }

    /// The rows that hold points.
    #[inline]
    pub fn traced(&self) -> Range<usize> {
        self.center - self.traced[0]..self.center + self.traced[1] + 1
    }

    /// The rows that are deposited.
    #[inline]
    pub fn drawn(&self) -> Range<usize> {
        self.center - self.drawn[0]..self.center + self.drawn[1] + 1
    }

    /// The rows of one lane that have texels.
    pub fn sampled_rows(&self, lane: usize) -> Range<usize> {
        let [before, after] = self.sampled.each_ref().map(|ends| ends[lane] as usize);
        self.center - before..self.center + after + 1
    }

    /// The rows of one lane that are deposited.
    pub fn drawn_rows(&self, lane: usize) -> Range<usize> {
        let [before, after] = [0, 1].map(|side| {
            (self.sampled[side][lane].min(self.followed[side][lane]) as usize).min(self.drawn[side])
        });
        self.center - before..self.center + after + 1
    }

    /// Runs `work` as if `more` rows were drawn at each end. The shader's reach must cover them.
    pub fn widened<R>(&mut self, more: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        let drawn = self.drawn;
        self.drawn = drawn.map(|rows| rows + more);
        // Lines that have all ended have no rows to spare, and get some that are never used.
        self.traced = [0, 1].map(|side| self.traced[side].max(self.drawn[side]));
        let result = work(self);
        self.drawn = drawn;
        result
    }

    /// One lane's point of a row, in pixels.
    #[inline]
    pub fn position(&self, row: usize, lane: usize) -> [f32; 2] {
        let unit = 1.0 / (1 << self.fraction_bits) as f32;
        self.points[row].pair(lane).map(|c| f32::from(c) * unit)
    }

    /// A lane's seed in half pixels of the whole view. Two tiles that share a line agree on it.
    pub fn seed_key(&self, tile: &Tile<'_>, lane: usize) -> [i64; 2] {
        let seed = self.points[self.center].pair(lane);
        [0, 1].map(|axis| {
            let within = i64::from(seed[axis] >> (self.fraction_bits - 1));
            let halves = 2 * tile.patch.tile().corner()[axis] + within;
            let period = 2 * tile.view.area().size()[axis] as i64;
            if tile.patch.wraps()[axis] { halves.rem_euclid(period) } else { halves }
        })
    }

    /// Reads a table with an entry for each pixel of the patch, at each drawn point.
    pub fn look_up(&self, tile: &Tile<'_>, table: &[f32], out: &mut [Lanes]) {
        dispatch!(tile.level(), simd => for (row, out) in self.drawn().zip(out) {
            *out = gather(table, tile.patch.index(self.point(simd, row))).into();
        });
    }

    #[inline(always)]
    pub(super) fn fraction_bits(&self) -> u32 {
        self.fraction_bits
    }

    #[inline(always)]
    pub(super) fn point<S: Simd>(&self, simd: S, row: usize) -> Pairs<S> {
        self.points[row].pairs(simd)
    }

    /// Each of some rows, between its two neighbours.
    #[inline(always)]
    pub(super) fn neighborhoods(&self, rows: Range<usize>) -> Neighborhoods<'_> {
        Neighborhoods(&self.points[rows.start - 1..rows.end + 1])
    }

    #[inline(always)]
    pub(super) fn inset<S: Simd>(&self, simd: S) -> Pairs<S> {
        self.insets.pairs(simd)
    }

    /// Each lane's first and last row that may be deposited; none for an idle lane.
    #[inline(always)]
    pub(super) fn valid<S: Simd>(&self, simd: S) -> [i32x16<S>; 2] {
        let center = i32x16::splat(simd, self.center as i32);
        let before = i32x16::load_array(simd, self.sampled[0]).min(self.followed[0]);
        let after = i32x16::load_array(simd, self.sampled[1]).min(self.followed[1]);
        let busy = mask32x16::from_bitmask(simd, (1 << self.len) - 1);
        [center - before, busy.select(center + after, i32x16::splat(simd, -1))]
    }
}

/// Some rows of points, with one more at each end.
#[derive(Clone, Copy)]
pub(super) struct Neighborhoods<'a>(&'a [Words]);

impl Neighborhoods<'_> {
    /// The points of the row before.
    #[inline(always)]
    pub(super) fn before<S: Simd>(self, simd: S, row: usize) -> Pairs<S> {
        self.0[row].pairs(simd)
    }

    /// A row's points, and the chords between their neighbours: twice the unit tangents.
    #[inline(always)]
    pub(super) fn at<S: Simd>(self, simd: S, row: usize) -> (Pairs<S>, Pairs<S>) {
        let points = &self.0[row..row + 3];
        (points[1].pairs(simd), points[2].pairs(simd) - points[0].pairs(simd))
    }
}

/// Lines whose seeds are a square of 4 × 4 points, as in a quad of a mesh. `shares` are the
/// fractions of the way across and up that quad for each lane.
impl Lines {
    /// Whether every line runs its full length, and lies within `tolerance` pixels of where the
    /// four at the corners would put it.
    pub fn is_bilinear(&self, tile: &Tile<'_>, shares: &[Lanes; 2], tolerance: f32) -> bool {
        if self.traced.contains(&0) || self.followed != self.traced.map(|rows| [rows as i32; LANES])
        {
            return false;
        }
        let tolerance = (tolerance * (1 << self.fraction_bits) as f32) as i16;
        dispatch!(tile.level(), simd => {
            let shares = fractions(simd, shares);
            let mut worst = Pairs::both(simd, 0).0;
            for points in self.points[self.traced()].iter().step_by(2) {
                worst = worst.max((between(points, shares) - points.pairs(simd)).0.abs());
            }
            worst.reduce_max() < tolerance
        })
    }

    /// Becomes the lines that are interpolated between those at the corners of `quad`.
    pub fn interpolate(&mut self, tile: &Tile<'_>, quad: &Self, shares: &[Lanes; 2]) {
        let mut points = std::mem::take(&mut self.points);
        points.resize(quad.points.len(), Words::default());
        let rows = quad.traced().start - 1..quad.traced().end + 1;
        dispatch!(tile.level(), simd => {
            let shares = fractions(simd, shares);
            for (point, corners) in points[rows.clone()].iter_mut().zip(&quad.points[rows]) {
                *point = between(corners, shares).into();
            }
        });
        *self = Self { points, sampled: quad.followed, ..*quad };
    }
}

#[inline(always)]
fn fractions<S: Simd>(simd: S, shares: &[Lanes; 2]) -> [Pairs<S>; 2] {
    let mut fractions = [Words::default(); 2];
    for (fractions, shares) in fractions.iter_mut().zip(shares) {
        for (lane, share) in shares.0.iter().enumerate() {
            fractions.set_pair(lane, [(share * 32_768.0) as i16; 2]);
        }
    }
    [fractions[0].pairs(simd), fractions[1].pairs(simd)]
}

#[inline(always)]
fn between<S: Simd>(points: &Words, [across, up]: [Pairs<S>; 2]) -> Pairs<S> {
    let simd = across.0.simd;
    let (a, b) = (Pairs::splat(simd, points.pair(0)), Pairs::splat(simd, points.pair(3)));
    let (c, d) = (Pairs::splat(simd, points.pair(12)), Pairs::splat(simd, points.pair(15)));
    let low = a + (b - a).scaled(across);
    let high = c + (d - c).scaled(across);
    low + (high - low).scaled(up)
}
