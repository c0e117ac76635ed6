//! Fast LIC in one block: seed, trace, sample, convolve and deposit, for a batch of lines at a time.

use flowtex_kernel::{Rows, Sums};
use flowtex_lic::Quality;
use flowtex_lines::engine::{Stages, WeightedSum, cover, scattered};
use flowtex_ode::batch::Midpoint;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch, f32x16, i32x16};
use ndarray::Array3;

use super::Job;
use super::directions::{Directions, dot};

/// Lines are drawn this far either side of their seeds: while most voxels need one, and later.
const HALVES: [usize; 2] = [32, 12];

/// A line in each lane, as rows of points one voxel apart.
struct Lines {
    points: Vec<[Lanes; 3]>,
    ends: [[i32; LANES]; 2],
}

/// The values of the voxels that are wanted, less their mean.
pub(super) fn draw(
    job: &Job<'_>,
    directions: &Directions,
    corner: [usize; 3],
    wanted: &Array3<bool>,
) -> Array3<f32> {
    let level = SimdLevel::best();
    let cell = |wanted| if wanted { WeightedSum::default() } else { WeightedSum::UNWANTED };
    let mut block = Block {
        job,
        directions,
        corner,
        level,
        cells: wanted.mapv(cell),
        queue: scattered(wanted.len()),
        offered: 0,
        len: 0,
        half: 0,
        lines: Lines { points: Vec::new(), ends: [[0; LANES]; 2] },
        sums: Sums::new(level),
        samples: Vec::new(),
        values: Vec::new(),
    };
    cover(&mut block);
    block.cells.mapv(WeightedSum::mean)
}

/// The weight at which a voxel needs no line of its own. These stand for one line within 0.6, 0.48
/// and 0.25 voxels of its centre.
fn coverage(quality: Quality) -> f32 {
    match quality {
        Quality::Draft => 0.0007,
        Quality::High => 0.4,
        _ => 0.02,
    }
}

/// The stages of the line engine's loop, on one block.
struct Block<'a, Q> {
    job: &'a Job<'a>,
    directions: &'a Directions,
    corner: [usize; 3],
    level: SimdLevel,
    cells: Array3<WeightedSum>,
    /// The voxels that are yet to be offered as seeds, and the number that have been.
    queue: Q,
    offered: usize,
    /// The number of lines in the batch, and the rows that are drawn either side of their seeds.
    len: usize,
    half: usize,
    lines: Lines,
    sums: Sums,
    samples: Vec<Lanes>,
    values: Vec<Lanes>,
}

impl<Q: Iterator<Item = usize>> Stages for Block<'_, Q> {
    type Seeds = [Lanes; 3];

    fn seed(&mut self) -> Option<[Lanes; 3]> {
        let (_, rows, columns) = self.cells.dim();
        let coverage = coverage(self.job.quality);
        let cells = self.cells.as_slice().expect("a block is contiguous");
        self.half = HALVES[usize::from(self.offered > cells.len() / 16)];
        self.len = 0;
        let mut seeds = [Lanes::default(); 3];
        let offered = self.queue.by_ref().inspect(|_| self.offered += 1);
        for index in offered.filter(|&index| cells[index].weight < coverage).take(LANES) {
            let voxel = [index % columns, index / columns % rows, index / (rows * columns)];
            for (axis, seeds) in seeds.iter_mut().enumerate() {
                // Idle lanes repeat the last seed.
                seeds.0[self.len..].fill((self.corner[axis] + voxel[axis]) as f32);
            }
            self.len += 1;
        }
        (self.len > 0).then_some(seeds)
    }

    fn trace(&mut self, seeds: &[Lanes; 3]) {
        let half = (self.half + self.job.filter.reach() + 1).next_multiple_of(2);
        dispatch!(self.level, simd => self.lines.trace(simd, self.directions, *seeds, half));
    }

    fn shade(&mut self) {
        let Self { job, lines, samples, sums, values, .. } = self;
        dispatch!(self.level, _ => lines.sample(job, samples));
        values.resize(2 * self.half + 1, Lanes::default());
        let rows = Rows::new(samples, lines.ends[0], lines.ends[1]);
        job.filter.convolve_lanes(rows, lines.points.len() / 2 - self.half, job.cut, sums, values);
    }

    fn deposit(&mut self) {
        let start = self.lines.points.len() / 2 - self.half;
        for lane in 0..self.len {
            let [first, last] = self.lines.ends.each_ref().map(|ends| ends[lane] as usize);
            for row in start.max(first)..=(start + 2 * self.half).min(last) {
                let (point, chord) = self.lines.point(row, lane);
                let voxel = point.map(|c| (c + 0.5) as u32);
                let index =
                    [2, 1, 0].map(|axis| (voxel[axis] as usize).wrapping_sub(self.corner[axis]));
                let Some(cell) = self.cells.get_mut(index) else { continue };
                // The distance to the line is the offset, less its part along the line.
                let offset = [0, 1, 2].map(|axis| point[axis] - voxel[axis] as f32);
                let along =
                    0.5 * (offset[0] * chord[0] + offset[1] * chord[1] + offset[2] * chord[2]);
                let square = offset.iter().map(|c| c * c).sum::<f32>() - along * along;
                cell.add(WeightedSum::nearness(square), self.values[row - start].0[lane]);
            }
        }
    }
}

impl Lines {
    /// Takes midpoint steps of two voxels, with a point of the parabola between.
    #[inline(always)]
    fn trace<S: Simd>(&mut self, simd: S, directions: &Directions, seeds: [Lanes; 3], half: usize) {
        self.points.resize(2 * half + 1, seeds);
        self.points[half] = seeds;
        for (side, sign) in [-1, 1].into_iter().enumerate() {
            let mut at = [seeds[0].load(simd), seeds[1].load(simd), seeds[2].load(simd)];
            let (mut live, mut count, mut before) =
                (at[0].simd_eq(at[0]), i32x16::splat(simd, 0), directions.at(at));
            for step in 0..half / 2 {
                let first = directions.at(at);
                let midpoint = Midpoint::new(
                    at,
                    first,
                    2.0 * sign as f32,
                    #[inline(always)]
                    |at| directions.at(at),
                );
                // A line that turns this sharply has met a critical point.
                live &= dot(first, midpoint.slope).min(dot(before, first)).simd_gt(0.1);
                at = midpoint.end();
                before = midpoint.slope;
                for (distance, point) in [(2 * step + 1, midpoint.at(0.5)), (2 * step + 2, at)] {
                    live &= directions.has_data(point);
                    count = live.select(count + 1, count);
                    self.points[if side == 0 { half - distance } else { half + distance }] =
                        point.map(f32x16::into);
                }
            }
            self.ends[side] = (count * sign + half as i32).to_array();
        }
    }

    /// A point, and twice the tangent there.
    #[inline(always)]
    fn point(&self, row: usize, lane: usize) -> ([f32; 3], [f32; 3]) {
        let at = |row: usize, axis: usize| self.points[row][axis].0[lane];
        (
            [at(row, 0), at(row, 1), at(row, 2)],
            [0, 1, 2].map(|axis| at(row + 1, axis) - at(row - 1, axis)),
        )
    }

    #[inline(always)]
    fn sample(&self, job: &Job<'_>, samples: &mut Vec<Lanes>) {
        samples.clear();
        samples.resize(self.points.len(), Lanes::default());
        for ((row, samples), [before, here, after]) in
            (1..).zip(&mut samples[1..]).zip(self.points.array_windows())
        {
            for (lane, sample) in samples.0.iter_mut().enumerate() {
                let at = |by: f32, axis: usize| {
                    here[axis].0[lane] + 0.5 + by * (after[axis].0[lane] - before[axis].0[lane])
                };
                let noise = |by: f32| job.noise.at([at(by, 0), at(by, 1), at(by, 2)]);
                let is_on_line = (self.ends[0][lane] <= row) & (row <= self.ends[1][lane]);
                *sample = if is_on_line { 0.5 * (noise(-0.125) + noise(0.125)) } else { 0.0 };
            }
        }
    }
}
