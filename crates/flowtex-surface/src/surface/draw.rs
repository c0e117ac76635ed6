//! Fast LIC over charts. A group of charts stands for a tile: it seeds its own lines, follows them
//! wherever they go, and writes only its own texels.

use std::ops::Range;

use flowtex_kernel::{Filter, Rows, Sums};
use flowtex_lic::Quality;
use flowtex_lines::engine::{Stages, WeightedSum, cover, scattered};
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch};
use rayon::prelude::*;

use super::chart::{Chart, Charts, Flat, GUTTER, Place};
use super::lines::{Ground, Lines};
use crate::noise::Solid;

const GROUP_TEXELS: usize = 1 << 18;
/// A texel with this weight shows its own lines, and not those of a neighbour.
const TRUSTED_WEIGHT: f32 = 0.15;

/// The weight at which a texel needs no line of its own. These stand for one line within 0.48, 0.36
/// and 0.13 texels of its centre.
fn coverage(quality: Quality) -> f32 {
    match quality {
        Quality::Draft => 0.02,
        Quality::High => 0.8,
        _ => 0.15,
    }
}

/// The value of every chart's every texel, less the mean; NaN where none is needed.
pub(super) fn draw(charts: &Charts, filter: &Filter, noise: Solid, quality: Quality) -> Vec<f32> {
    let coverage = coverage(quality);
    let level = SimdLevel::best();
    let mut cells = vec![WeightedSum::default(); charts.texels];
    groups(charts, &mut cells).for_each(|(own, cells)| {
        let first = charts.all[own.start].first;
        let seeds = seeds(charts, own);
        cover(&mut Group {
            ground: Ground { charts, noise, reach: filter.reach(), cells, first, coverage },
            filter,
            level,
            // Most texels are covered once a 16th have been offered, and one sweep drops those.
            queue: scattered(seeds.len()).take(seeds.len() / 16).collect::<Vec<_>>().into_iter(),
            seeds,
            is_swept: false,
            lines: Lines::new(filter.reach()),
            sums: Sums::new(level),
            values: Vec::new(),
        });
    });
    let trusted = coverage.min(TRUSTED_WEIGHT);
    let mut values = vec![0.0; charts.texels];
    groups(charts, &mut values).for_each(|(own, values)| {
        let mut values = values.iter_mut();
        for index in own {
            for ((texel, center), value) in charts.all[index].texels().zip(&mut values) {
                *value = resolve(charts, &cells, trusted, index, texel, center);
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

/// The stages of the line engine's loop, on one group of charts.
struct Group<'a> {
    ground: Ground<'a>,
    filter: &'a Filter,
    level: SimdLevel,
    seeds: Vec<Seed>,
    /// The indices of the seeds that are yet to be offered.
    queue: std::vec::IntoIter<usize>,
    is_swept: bool,
    lines: Lines,
    sums: Sums,
    values: Vec<Lanes>,
}

impl Stages for Group<'_> {
    type Seeds = Vec<Place>;

    fn seed(&mut self) -> Option<Vec<Place>> {
        let Ground { cells, first, coverage, .. } = &self.ground;
        let is_uncovered = |seed: &Seed| cells[seed.texel as usize - first].weight < *coverage;
        if self.queue.len() == 0 && !self.is_swept {
            self.seeds.retain(is_uncovered);
            self.queue = scattered(self.seeds.len()).collect::<Vec<_>>().into_iter();
            self.is_swept = true;
        }
        let offered = self.queue.by_ref().map(|index| self.seeds[index]);
        let batch: Vec<_> = offered.filter(is_uncovered).take(LANES).map(Seed::place).collect();
        match batch.is_empty() {
            false => Some(batch),
            true if self.is_swept => None,
            true => self.seed(),
        }
    }

    fn trace(&mut self, seeds: &Vec<Place>) {
        dispatch!(self.level, simd => self.lines.trace(simd, &self.ground, seeds));
    }

    fn shade(&mut self) {
        let Self { lines, sums, values, .. } = self;
        values.resize(lines.drawn.len(), Lanes::default());
        let rows = Rows::new(&lines.samples, lines.ends[0], lines.ends[1]);
        self.filter.convolve_lanes(rows, lines.drawn.start, self.ground.noise.cut(), sums, values);
    }

    fn deposit(&mut self) {
        for (row, values) in self.lines.drawn.clone().zip(&self.values) {
            let points = self.lines.cells[row].iter().zip(self.lines.weights[row].0);
            for ((&cell, weight), value) in points.zip(values.0) {
                if let Some(cell) = self.ground.cells.get_mut(cell as usize) {
                    cell.add(weight, value);
                }
            }
        }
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

/// A texel in the gutter takes the value at its place on the neighbouring triangle.
#[inline]
fn resolve(
    charts: &Charts,
    cells: &[WeightedSum],
    trusted: f32,
    index: usize,
    texel: usize,
    center: Flat,
) -> f32 {
    let chart = &charts.all[index];
    let cell = cells[chart.first + texel];
    if cell.weight >= trusted {
        return cell.mean();
    } else if !chart.has_data() || chart.distance(center) > GUTTER {
        return f32::NAN;
    }
    let (weights, corners) = (chart.weights(center), chart.corners());
    let at: Flat = [0, 1].map(|i| (0..3).map(|corner| weights[corner] * corners[corner][i]).sum());
    let (x, y) = (center[0] - at[0], center[1] - at[1]);
    let distance = (x * x + y * y).sqrt().max(1e-9);
    let mut place = Place { chart: index, at, heading: [x / distance, y / distance] };
    charts.walk(&mut place, distance);
    nearest(&charts.all[place.chart], cells, trusted, place.at)
}

/// The value of the nearest texel that a line has reached, of those round a point.
fn nearest(chart: &Chart, cells: &[WeightedSum], trusted: f32, at: Flat) -> f32 {
    let (cells, (middle, offset)) = (&cells[chart.first..][..chart.len()], chart.texel(at));
    if cells[middle].weight >= trusted {
        return cells[middle].mean();
    }
    let mut best = (0.0, 0.0);
    for (j, i) in (0..9).map(|index| (index / 3, index % 3)) {
        let texel = (middle + j * chart.size[0] + i).wrapping_sub(chart.size[0] + 1);
        let cell = cells.get(texel).copied().unwrap_or_default();
        let square = (i as f32 - 1.0 - offset[0]).powi(2) + (j as f32 - 1.0 - offset[1]).powi(2);
        let score = cell.weight.min(trusted) / (0.01 + square).powi(4);
        best = if score > best.0 { (score, cell.mean()) } else { best };
    }
    best.1
}
