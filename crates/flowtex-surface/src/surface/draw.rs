//! Fast LIC over charts. A group of charts stands for a tile: it seeds its own lines, follows them
//! wherever they go, and writes only its own texels.

use std::ops::Range;

use flowtex_kernel::{Cut, Filter, Rows, Sums};
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch};
use rayon::prelude::*;

use super::chart::{Chart, Charts, Flat, GUTTER, Place};
use super::lines::{Ground, Lines};
use crate::noise::{Solid, scattered};

const GROUP_TEXELS: usize = 1 << 18;
/// The weight at which a texel needs no line of its own.
const COVERAGE: f32 = 0.15;

/// Each texel's weight and weighted sum.
type Cell = [f32; 2];

/// The value of every chart's every texel, less the mean; NaN where none is needed.
pub(super) fn draw(charts: &Charts, filter: &Filter, noise: Solid) -> Vec<f32> {
    let mut cells = vec![[0.0; 2]; charts.texels];
    groups(charts, &mut cells).for_each(|(own, cells)| cover(charts, own, filter, noise, cells));
    let mut values = vec![0.0; charts.texels];
    groups(charts, &mut values).for_each(|(own, values)| {
        let mut values = values.iter_mut();
        for index in own {
            for ((texel, center), value) in charts.all[index].texels().zip(&mut values) {
                *value = resolve(charts, &cells, index, texel, center);
            }
        }
    });
    values
}

/// The charts of each group, and its share of `texels`.
fn groups<'a, T: Send>(
    charts: &Charts,
    mut texels: &'a mut [T],
) -> impl ParallelIterator<Item = (Range<usize>, &'a mut [T])> {
    let (mut groups, mut first) = (Vec::new(), 0);
    for own in charts.all.chunk_by(|a, b| a.first / GROUP_TEXELS == b.first / GROUP_TEXELS) {
        let share = texels.split_off_mut(..own.iter().map(Chart::len).sum());
        groups.push((first..first + own.len(), share.expect("the charts have that many")));
        first += own.len();
    }
    groups.into_par_iter()
}

/// Draws lines until none of the group's texels needs one.
fn cover(charts: &Charts, own: Range<usize>, filter: &Filter, noise: Solid, cells: &mut [Cell]) {
    let (first, reach, level) = (charts.all[own.start].first, filter.reach(), SimdLevel::best());
    let (mut lines, mut sums, mut values) = (Lines::new(reach), Sums::new(level), Vec::new());
    let mut seeds = seeds(charts, own);
    // Most are covered by the time that a few have been offered, and one sweep drops those.
    for part in [16, 1] {
        let mut order = scattered(seeds.len()).take(seeds.len() / part).map(|index| seeds[index]);
        loop {
            let needy =
                order.by_ref().filter(|seed| cells[seed.texel as usize - first][0] < COVERAGE);
            let batch: Vec<Place> = needy.take(LANES).map(Seed::place).collect();
            if batch.is_empty() {
                break;
            }
            let ground = Ground { charts, noise, reach, cells, first, coverage: COVERAGE };
            dispatch!(level, simd => lines.trace(simd, &ground, &batch));
            values.resize(lines.drawn.len(), Lanes::default());
            let rows = Rows::new(&lines.samples, lines.ends[0], lines.ends[1]);
            filter.convolve_lanes(
                rows,
                lines.drawn.start,
                Cut::KeepVariance,
                &mut sums,
                &mut values,
            );
            deposit(&lines, &values, cells);
        }
        seeds.retain(|seed| cells[seed.texel as usize - first][0] < COVERAGE);
    }
}

/// Kept small, since there is one for each texel.
#[derive(Clone, Copy)]
struct Seed {
    chart: u32,
    texel: u32,
    at: Flat,
}

impl Seed {
    fn place(self) -> Place {
        Place { chart: self.chart as usize, at: self.at, heading: [0.0; 2] }
    }
}

/// The centres of the texels, and the middle of each chart in case it is too small to hold one.
fn seeds(charts: &Charts, own: Range<usize>) -> Vec<Seed> {
    let mut seeds = Vec::new();
    for index in own.filter(|&index| charts.all[index].has_data()) {
        let chart = &charts.all[index];
        let middle = [0, 1].map(|i| chart.corners().iter().map(|corner| corner[i] / 3.0).sum());
        let within = chart.texels().filter(|&(_, center)| chart.distance(center) <= 0.0);
        within.chain([(chart.texel(middle).0, middle)]).for_each(|(texel, at)| {
            seeds.push(Seed { chart: index as u32, texel: (chart.first + texel) as u32, at });
        });
    }
    seeds
}

fn deposit(lines: &Lines, values: &[Lanes], cells: &mut [Cell]) {
    for (row, values) in lines.drawn.clone().zip(values) {
        for ((cell, weight), value) in
            lines.cells[row].iter().zip(lines.weights[row].0).zip(values.0)
        {
            if let Some(cell) = cells.get_mut(*cell as usize) {
                *cell = [cell[0] + weight, cell[1] + weight * value];
            }
        }
    }
}

/// A texel in the gutter takes the value at its place on the neighbouring triangle.
#[inline]
fn resolve(charts: &Charts, cells: &[Cell], index: usize, texel: usize, center: Flat) -> f32 {
    let chart = &charts.all[index];
    let [weight, sum] = cells[chart.first + texel];
    if weight >= COVERAGE {
        return sum / weight;
    } else if !chart.has_data() || chart.distance(center) > GUTTER {
        return f32::NAN;
    }
    let (weights, corners) = (chart.weights(center), chart.corners());
    let at: Flat = [0, 1].map(|i| (0..3).map(|corner| weights[corner] * corners[corner][i]).sum());
    let (x, y) = (center[0] - at[0], center[1] - at[1]);
    let distance = (x * x + y * y).sqrt().max(1e-9);
    let mut place = Place { chart: index, at, heading: [x / distance, y / distance] };
    charts.walk(&mut place, distance);
    nearest(&charts.all[place.chart], cells, place.at)
}

/// The value of the nearest texel that a line has reached, of those round a point.
fn nearest(chart: &Chart, cells: &[Cell], at: Flat) -> f32 {
    let (cells, (middle, offset)) = (&cells[chart.first..][..chart.len()], chart.texel(at));
    if cells[middle][0] >= COVERAGE {
        return cells[middle][1] / cells[middle][0];
    }
    let mut best = (0.0, [1.0, 0.0]);
    for (j, i) in (0..9).map(|index| (index / 3, index % 3)) {
        let texel = (middle + j * chart.size[0] + i).wrapping_sub(chart.size[0] + 1);
        let cell = cells.get(texel).copied().unwrap_or_default();
        let square = (i as f32 - 1.0 - offset[0]).powi(2) + (j as f32 - 1.0 - offset[1]).powi(2);
        let score = cell[0].min(COVERAGE) / (0.01 + square).powi(4);
        best = if score > best.0 { (score, cell) } else { best };
    }
    best.1[1] / best.1[0]
}
