//! Fast LIC in one block: seed, trace, sample, convolve and deposit, for a batch of lines at a time.

use flowtex_kernel::{Rows, Sums};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch, f32x16, i32x16};
use ndarray::Array3;

use super::Job;
use super::directions::{Directions, dot, plus};
use crate::noise::{nearness, scattered};

/// The weight at which a voxel needs no line of its own.
const COVERAGE: f32 = 0.02;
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
    let mut cells = wanted.mapv(|wanted| [if wanted { 0.0 } else { f32::NAN }, 0.0]);
    let (mut order, (_, rows, columns)) =
        (scattered(wanted.len()).enumerate().peekable(), wanted.dim());
    let (mut lines, mut sums) =
        (Lines { points: Vec::new(), ends: [[0; LANES]; 2] }, Sums::new(level));
    let (mut samples, mut values) = (Vec::new(), Vec::new());
    while let Some(&(offered, _)) = order.peek() {
        let voxels =
            order.by_ref().map(|(_, i)| [i / (rows * columns), i / columns % rows, i % columns]);
        let seeds: Vec<[usize; 3]> =
            voxels.filter(|&voxel| cells[voxel][0] < COVERAGE).take(LANES).collect();
        let Some(last) = seeds.last() else { break };
        let at = [0, 1, 2].map(|axis| {
            Lanes(std::array::from_fn(|lane| {
                (corner[axis] + seeds.get(lane).unwrap_or(last)[2 - axis]) as f32
            }))
        });

        let (half, reach) = (HALVES[usize::from(offered > wanted.len() / 16)], job.filter.reach());
        dispatch!(level, simd => {
            lines.trace(simd, directions, at, (half + reach + 1).next_multiple_of(2));
            lines.sample(job, &mut samples);
        });
        let start = lines.points.len() / 2 - half;
        values.resize(2 * half + 1, Lanes::default());
        job.filter.convolve_lanes(
            Rows::new(&samples, lines.ends[0], lines.ends[1]),
            start,
            job.cut,
            &mut sums,
            &mut values,
        );

        for lane in 0..seeds.len() {
            for row in start.max(lines.ends[0][lane] as usize)
                ..=(start + 2 * half).min(lines.ends[1][lane] as usize)
            {
                let (point, chord) = lines.point(row, lane);
                let voxel = point.map(|c| (c + 0.5) as u32);
                if let Some([weight, sum]) = cells.get_mut(
                    [2, 1, 0].map(|axis| (voxel[axis] as usize).wrapping_sub(corner[axis])),
                ) {
                    let offset = [0, 1, 2].map(|axis| point[axis] - voxel[axis] as f32);
                    let along =
                        0.5 * (offset[0] * chord[0] + offset[1] * chord[1] + offset[2] * chord[2]);
                    let near = nearness(offset.iter().map(|c| c * c).sum::<f32>() - along * along);
                    (*weight, *sum) = (*weight + near, *sum + near * values[row - start].0[lane]);
                }
            }
        }
    }
    cells.mapv(|[weight, sum]| sum / weight)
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
                let second = directions.at(plus(at, sign as f32, first));
                live &= dot(first, second).min(dot(before, first)).simd_gt(0.1);
                let between = plus(plus(at, 0.5 * sign as f32, first), 0.5 * sign as f32, second);
                (at, before) = (plus(at, 2.0 * sign as f32, second), second);
                for (distance, point) in [(2 * step + 1, between), (2 * step + 2, at)] {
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
