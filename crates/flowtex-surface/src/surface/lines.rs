//! Trace and sample: a batch of lines, each in the chart that it has reached.
//!
//! All lanes step together. Only one that crosses an edge is walked alone, and takes on the numbers
//! of its new chart.

use std::ops::Range;

use flowtex_lines::engine::WeightedSum;
use flowtex_ode::batch::Midpoint;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, f32x16, i32x16, mask32x16, ones, u32x16};

use super::chart::{Charts, GUTTER, Place};
use crate::noise::Solid;

/// Lines are drawn until they have gone this far with few texels in need of them, or this far.
const PATIENCE: usize = 12;
const LONGEST_HALF: usize = 160;
/// Every this many steps they look whether at least this many are over a texel in need.
const LOOK: (usize, u32) = (4, 3);

/// What the lines run over.
pub(super) struct Ground<'a> {
    pub charts: &'a Charts,
    pub noise: Solid,
    /// How far a point's value looks along its line.
    pub reach: usize,
    /// The texels being drawn, and the first one's place among all.
    pub cells: &'a mut [WeightedSum],
    pub first: usize,
    pub coverage: f32,
}

/// A line in each lane, as rows of points one texel apart, running downstream.
pub(super) struct Lines {
    pub samples: Vec<Lanes>,
    /// Each lane's first and last row.
    pub ends: [[i32; LANES]; 2],
    /// The rows that are deposited. Each point of those has a weight and a cell, which is out of
    /// range if the point is not to be drawn.
    pub drawn: Range<usize>,
    pub weights: Vec<Lanes>,
    pub cells: Vec<[u32; LANES]>,
}

type Pair<S> = [f32x16<S>; 2];

impl Lines {
    pub(super) fn new(reach: usize) -> Self {
        let rows = 2 * (LONGEST_HALF + reach) + 1;
        let (samples, cells) = (vec![Lanes::default(); rows], vec![[0; LANES]; rows]);
        Self { weights: samples.clone(), samples, ends: [[0; LANES]; 2], drawn: 0..0, cells }
    }

    /// Follows a line both ways from each seed, by the midpoint rule.
    #[inline(always)]
    pub(super) fn trace<S: Simd>(&mut self, simd: S, ground: &Ground<'_>, seeds: &[Place]) {
        let middle = self.samples.len() / 2;
        self.samples.fill(Lanes::default());
        let before = self.follow(simd, ground, seeds, 0);
        self.drawn = middle - before..middle + self.follow(simd, ground, seeds, 1) + 1;
    }

    /// Goes upstream (side 0) or downstream (side 1). Returns how many steps are drawn.
    #[inline(always)]
    fn follow<S: Simd>(
        &mut self,
        simd: S,
        ground: &Ground<'_>,
        seeds: &[Place],
        side: usize,
    ) -> usize {
        let (middle, sign) = (self.samples.len() / 2, [-1.0, 1.0][side]);
        let mut walkers = Walkers::default();
        seeds.iter().enumerate().for_each(|(lane, seed)| walkers.put(lane, ground.charts, seed));
        let mut live = mask32x16::from_bitmask(simd, (1 << seeds.len()) - 1);
        let (mut ends, mut drawn) = (i32x16::splat(simd, middle as i32), PATIENCE);
        let mut distance = 0;
        loop {
            let row = if side == 0 { middle - distance } else { middle + distance };
            let (at, before) = (load(simd, &walkers.at), load(simd, &walkers.heading));
            let (first, has_first) = walkers.direction(at, sign);
            let heading = select(has_first, first, before);
            let sample = walkers.noise(ground.noise, plus(at, -0.25, heading))
                + walkers.noise(ground.noise, plus(at, 0.25, heading));
            self.samples[row] = live.select(sample * 0.5, f32x16::splat(simd, 0.0)).into();
            ends = live.select(i32x16::splat(simd, row as i32), ends);

            if distance <= drawn {
                let (texel, weight) = walkers.texel(at, heading);
                let cell = live.select(texel - ground.first as u32, u32x16::splat(simd, u32::MAX));
                (self.cells[row], self.weights[row]) = (cell.to_array(), weight);
                if distance % LOOK.0 == 0 && ground.needs(cell) >= LOOK.1 {
                    drawn = LONGEST_HALF.min(distance + PATIENCE);
                }
            }

            let mut has_next = has_first;
            let step = Midpoint::new(
                at,
                first,
                1.0,
                #[inline(always)]
                |halfway| {
                    let (slope, is_known) = walkers.direction(halfway, sign);
                    has_next &= is_known;
                    slope
                },
            );
            let next = step.slope;
            live &= has_next & (next[0] * before[0] + next[1] * before[1]).simd_ge(0.0);
            if distance == drawn + ground.reach || !live.any_true() {
                self.ends[side] = ends.to_array();
                return drawn.min(distance);
            }
            live = walkers.step(ground.charts, next, live);
            distance += 1;
        }
    }
}

impl Ground<'_> {
    /// How many of the cells are still short of weight.
    #[inline(always)]
    fn needs<S: Simd>(&self, cell: u32x16<S>) -> u32 {
        let weight = |cell: u32| self.cells.get(cell as usize).map_or(f32::MAX, |cell| cell.weight);
        cell.as_array().iter().map(|&cell| u32::from(weight(cell) < self.coverage)).sum()
    }
}

/// A [`Place`] in each lane, and the numbers of its chart.
#[derive(Default)]
struct Walkers {
    chart: [usize; LANES],
    at: [Lanes; 2],
    heading: [Lanes; 2],
    base: Lanes,
    apex: [Lanes; 2],
    frame: [[Lanes; 3]; 3],
    flow: [[Lanes; 2]; 3],
    size: [[i32; LANES]; 2],
    first: [i32; LANES],
}

impl Walkers {
    #[inline(always)]
    fn put(&mut self, lane: usize, charts: &Charts, place: &Place) {
        let chart = &charts.all[place.chart];
        let set = |lanes: &mut [Lanes], values: &[f32]| {
            lanes.iter_mut().zip(values).for_each(|(lanes, &value)| lanes.0[lane] = value);
        };
        set(&mut self.at, &place.at);
        set(&mut self.heading, &place.heading);
        set(&mut self.apex, &chart.apex);
        set(self.frame.as_flattened_mut(), chart.frame.as_flattened());
        set(self.flow.as_flattened_mut(), chart.flow.as_flattened());
        (self.chart[lane], self.base.0[lane]) = (place.chart, chart.base);
        [self.size[0][lane], self.size[1][lane], self.first[lane]] =
            [chart.size[0], chart.size[1], chart.first].map(|count| count as i32);
    }

    /// The direction of the flow, in the lanes where that is neither still nor normal to the surface.
    #[inline(always)]
    fn direction<S: Simd>(&self, at: Pair<S>, sign: f32) -> (Pair<S>, mask32x16<S>) {
        let (u, v) = (linear(&self.flow, 0, at), linear(&self.flow, 1, at));
        let speed = (u * u + v * v).sqrt();
        let scale = f32x16::splat(speed.simd, sign) / speed;
        ([u * scale, v * scale], speed.simd_gt(1e-5) & speed.simd_lt(f32::INFINITY))
    }

    #[inline(always)]
    fn noise<S: Simd>(&self, noise: Solid, at: Pair<S>) -> f32x16<S> {
        let frame = &self.frame;
        noise.in_lanes([linear(frame, 0, at), linear(frame, 1, at), linear(frame, 2, at)])
    }

    /// The texel under each lane, among all, and the weight there of a line with that heading.
    #[inline(always)]
    fn texel<S: Simd>(&self, at: Pair<S>, heading: Pair<S>) -> (u32x16<S>, Lanes) {
        let (simd, [x, y]) = (at[0].simd, [at[0] + GUTTER, at[1] + GUTTER]);
        let width = i32x16::load_array(simd, self.size[0]);
        let column = x.to_int::<i32x16<S>>().min(width - 1);
        let row = y.to_int::<i32x16<S>>().min(i32x16::load_array(simd, self.size[1]) - 1);
        let across = (x - 0.5 - column.to_float::<f32x16<S>>()) * heading[1]
            - (y - 0.5 - row.to_float::<f32x16<S>>()) * heading[0];
        let mut weights = Lanes::from(across * across);
        weights.0.iter_mut().for_each(|weight| *weight = WeightedSum::nearness(*weight));
        ((row * width + column + i32x16::load_array(simd, self.first)).bitcast(), weights)
    }

    /// Moves the live lanes by one texel. Returns those that no border has stopped.
    #[inline(always)]
    fn step<S: Simd>(&mut self, charts: &Charts, by: Pair<S>, live: mask32x16<S>) -> mask32x16<S> {
        let simd = by[0].simd;
        let (at, base, apex) = (load(simd, &self.at), self.base.load(simd), load(simd, &self.apex));
        let [x, y] = plus(at, 1.0, by);
        let is_within = y.simd_ge(0.0)
            & ((apex[0] - base) * y).simd_ge(apex[1] * (x - base))
            & (apex[1] * x).simd_ge(apex[0] * y);
        let (moved, by) =
            (select(live & is_within, [x, y], at), select(live, by, [at[0] * 0.0; 2]));
        (self.at, self.heading) =
            ([moved[0].into(), moved[1].into()], [by[0].into(), by[1].into()]);

        let mut going = live.to_bitmask();
        for lane in ones(going & !is_within.to_bitmask()) {
            let pair = |[x, y]: &[Lanes; 2]| [x.0[lane], y.0[lane]];
            let mut place =
                Place { chart: self.chart[lane], at: pair(&self.at), heading: pair(&self.heading) };
            going &= !(u64::from(!charts.walk(&mut place, 1.0)) << lane);
            self.put(lane, charts, &place);
        }
        mask32x16::from_bitmask(simd, going)
    }
}

/// One component of a quantity that is given at the first corner, and for a step along x and y.
#[inline(always)]
fn linear<S: Simd, const N: usize>(
    terms: &[[Lanes; N]; 3],
    axis: usize,
    [x, y]: Pair<S>,
) -> f32x16<S> {
    terms[0][axis].load(x.simd) + x * terms[1][axis].load(x.simd) + y * terms[2][axis].load(x.simd)
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y]: &[Lanes; 2]) -> Pair<S> {
    [x.load(simd), y.load(simd)]
}

#[inline(always)]
fn plus<S: Simd>(a: Pair<S>, times: f32, b: Pair<S>) -> Pair<S> {
    [a[0] + b[0] * times, a[1] + b[1] * times]
}

#[inline(always)]
fn select<S: Simd>(mask: mask32x16<S>, a: Pair<S>, b: Pair<S>) -> Pair<S> {
    [mask.select(a[0], b[0]), mask.select(a[1], b[1])]
}
