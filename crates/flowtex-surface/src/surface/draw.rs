//! Fast LIC over charts. A group of charts stands for a tile: it seeds its own lines, follows them
//! wherever they go, and writes only its own texels.

use flowtex_kernel::{Cut, Filter, Rows, Sums};
use flowtex_simd::{LANES, Lanes, SimdLevel};
use rayon::prelude::*;

use super::chart::{Chart, Charts, Flat, GUTTER, Place};
use crate::noise::{Solid, nearness, scattered};

const GROUP_TEXELS: usize = 1 << 18;
/// The weight at which a texel needs no line of its own.
const COVERAGE: f32 = 0.15;
/// A line is drawn until it has gone this far without meeting a texel that needs it, or this far.
const PATIENCE: usize = 10;
const LONGEST_HALF: usize = 160;

/// Each texel's weight and weighted sum.
type Cell = [f32; 2];

/// The value of every chart's every texel, less the mean; NaN where none is needed.
pub(super) fn draw(charts: &Charts, filter: &Filter, noise: Solid) -> Vec<f32> {
    let groups: Vec<&[Chart]> =
        charts.all.chunk_by(|a, b| a.first / GROUP_TEXELS == b.first / GROUP_TEXELS).collect();
    let cells: Vec<Vec<Cell>> =
        groups.par_iter().map(|group| Group::new(charts, group, filter, noise).cover()).collect();
    let cells = cells.concat();
    let values = |(index, chart): (usize, &'_ Chart)| {
        (0..chart.len()).map(|texel| resolve(charts, &cells, index, texel)).collect::<Vec<_>>()
    };
    charts.all.par_iter().enumerate().flat_map_iter(values).collect()
}

/// A texel in the gutter takes the value at its place on the neighbouring triangle.
fn resolve(charts: &Charts, cells: &[Cell], index: usize, texel: usize) -> f32 {
    let chart = &charts.all[index];
    let ([weight, sum], center) = (cells[chart.first + texel], chart.center(texel));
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

    // The nearest texel that a line has reached, of those round that place.
    let (other, mut best) = (&charts.all[place.chart], (0.0, 0.0));
    let (middle, offset) = other.texel(place.at);
    for (j, i) in ndarray::indices((3, 3)) {
        let cell = (middle + j * other.size[0] + i)
            .checked_sub(other.size[0] + 1)
            .filter(|&texel| texel < other.len());
        let [weight, sum] = cell.map_or([0.0; 2], |texel| cells[other.first + texel]);
        let score = weight.min(COVERAGE)
            / (0.01 + (i as f32 - 1.0 - offset[0]).powi(2) + (j as f32 - 1.0 - offset[1]).powi(2))
                .powi(4);
        best = if score > best.0 { (score, sum / weight) } else { best };
    }
    best.1
}

struct Group<'a> {
    charts: &'a Charts,
    own: &'a [Chart],
    filter: &'a Filter,
    noise: Solid,
    cells: Vec<Cell>,
    /// A line in each lane: its samples, its first and last row, and where they are deposited.
    samples: Vec<Lanes>,
    ends: [[i32; LANES]; 2],
    hits: Vec<Hit>,
}

struct Hit {
    lane: usize,
    row: usize,
    cell: usize,
    weight: f32,
}

impl<'a> Group<'a> {
    fn new(charts: &'a Charts, own: &'a [Chart], filter: &'a Filter, noise: Solid) -> Self {
        let (cells, samples) = (
            vec![[0.0; 2]; own.iter().map(Chart::len).sum()],
            vec![Lanes::default(); 2 * (LONGEST_HALF + filter.reach()) + 1],
        );
        Self { charts, own, filter, noise, cells, samples, ends: [[0; LANES]; 2], hits: Vec::new() }
    }

    fn cover(mut self) -> Vec<Cell> {
        let (first, mut lanes) =
            (self.charts.all.partition_point(|chart| chart.first < self.own[0].first), 0);
        // A chart's middle is a seed too, in case it is too small to hold a texel's centre.
        let mut seeds: Vec<(usize, Flat)> = Vec::new();
        for (index, chart) in (first..).zip(self.own).filter(|(_, chart)| chart.has_data()) {
            let centers = (0..chart.len()).map(|texel| chart.center(texel));
            seeds.extend(
                centers
                    .filter(|&center| chart.depths(center).iter().all(|&depth| depth >= 0.0))
                    .map(|center| (index, center)),
            );
            seeds.push((
                index,
                [0, 1].map(|i| chart.corners().iter().map(|corner| corner[i] / 3.0).sum()),
            ));
        }
        let mut sums = Sums::new(SimdLevel::best());
        for (chart, at) in scattered(seeds.len()).map(|index| seeds[index]) {
            let seed = Place { chart, at, heading: [0.0; 2] };
            if self.cell(&seed).is_some_and(|(cell, _)| self.cells[cell][0] < COVERAGE) {
                self.trace(seed, lanes);
                lanes = (lanes + 1) % LANES;
                if lanes == 0 {
                    self.deposit(&mut sums);
                }
            }
        }
        self.deposit(&mut sums);
        self.cells
    }

    /// The group's own cell under a place, and a line's weight there.
    fn cell(&self, place: &Place) -> Option<(usize, f32)> {
        let chart = &self.charts.all[place.chart];
        let (texel, [x, y]) = chart.texel(place.at);
        let cell = (chart.first + texel)
            .checked_sub(self.own[0].first)
            .filter(|&cell| cell < self.cells.len())?;
        Some((cell, nearness((x * place.heading[1] - y * place.heading[0]).powi(2))))
    }

    /// Follows a line both ways by the midpoint rule. Its weights count at once, and its values
    /// once the batch is convolved.
    fn trace(&mut self, seed: Place, lane: usize) {
        let middle = self.samples.len() / 2;
        for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
            let (mut place, mut last_needed, mut distance) = (seed, 0, 0);
            loop {
                let (chart, row) = (
                    &self.charts.all[place.chart],
                    if side == 0 { middle - distance } else { middle + distance },
                );
                let ahead = |[x, y]: Flat, by: f32| [place.at[0] + by * x, place.at[1] + by * y];
                let direction =
                    |at: Flat| chart.direction(at).map(|direction| direction.map(|c| sign * c));
                let (before, first) = (place.heading, direction(place.at));
                let heading = first.unwrap_or(before);
                self.samples[row].0[lane] = [-0.25, 0.25]
                    .map(|by| self.noise.at(chart.in_space(ahead(heading, by))))
                    .iter()
                    .sum::<f32>()
                    / 2.0;
                self.ends[side][lane] = row as i32;

                let drawn = LONGEST_HALF.min(last_needed + PATIENCE);
                if let Some((cell, weight)) = self
                    .cell(&Place { heading, ..place })
                    .filter(|_| distance <= drawn && distance + side > 0)
                {
                    last_needed =
                        if self.cells[cell][0] < COVERAGE { distance } else { last_needed };
                    self.cells[cell][0] += weight;
                    self.hits.push(Hit { lane, row, cell, weight });
                }
                let next = first
                    .and_then(|first| direction(ahead(first, 0.5)))
                    .filter(|[x, y]| x * before[0] + y * before[1] >= 0.0);
                place.heading = next.unwrap_or(heading);
                if next.is_none()
                    || distance == LONGEST_HALF.min(last_needed + PATIENCE) + self.filter.reach()
                    || !self.charts.walk(&mut place, 1.0)
                {
                    break;
                }
                distance += 1;
            }
        }
    }

    fn deposit(&mut self, sums: &mut Sums) {
        let rows = || self.hits.iter().map(|hit| hit.row);
        let (Some(first), Some(last)) = (rows().min(), rows().max()) else { return };
        let mut values = vec![Lanes::default(); last + 1 - first];
        self.filter.convolve_lanes(
            Rows::new(&self.samples, self.ends[0], self.ends[1]),
            first,
            Cut::KeepVariance,
            sums,
            &mut values,
        );
        for Hit { lane, row, cell, weight } in self.hits.drain(..) {
            self.cells[cell][1] += weight * values[row - first].0[lane];
        }
        self.samples.fill(Lanes::default());
    }
}
