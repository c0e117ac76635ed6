//! Deposit: the weighted sums of a tile's pixels.
//!
//! Each point of a line gives its value to the pixel that it lies in, with a weight that falls with
//! the line's distance from that pixel's centre. Equal weights would show as stair steps.

use super::{Hit, Lines, Shader, Tile};
use flowtex_raster::TILE_SIZE;
use flowtex_raster::patch::{Heading, Patch, off_center, whole};
use flowtex_simd::prelude::*;
use flowtex_simd::{
    LANES, Lanes, dispatch, f32x16, flatten, gather, mask32x16, ones, prefetch, u32x16,
};
use ndarray::ArrayViewMut3;

/// Rows are padded, or the pixels of one column would all fall in the same few cache sets.
const PITCH: usize = TILE_SIZE + 8;
/// How many hits ahead a cell is asked for.
const AHEAD: usize = 12;
/// A line at distance d from a pixel's centre has the weight (1 − (d / RADIUS)²)⁸.
const RADIUS: f32 = 0.6;

#[derive(Debug, Default)]
pub(super) struct Canvas {
    /// For each pixel its weight, then the weighted sum of each channel. After the last row each
    /// lane has a spare cell for its misses, which is cheaper than sorting them out.
    cells: Vec<f32>,
    /// Numbers to a pixel.
    depth: usize,
    coverage: f32,
    /// For each drawn row of a batch, the cell of each lane and what is added to it.
    targets: Vec<[u32; LANES]>,
    pairs: Vec<[Lanes; 2]>,
}

impl Canvas {
    pub(super) fn clear(&mut self, tile: &Tile<'_>, channels: usize) {
        let patch = tile.patch;
        (self.depth, self.coverage) = (channels + 1, tile.effort.coverage);
        self.cells.clear();
        self.cells.resize((PITCH * patch.tile().height() + LANES) * self.depth, 0.0);
        for (row, cells) in self.cells.chunks_exact_mut(PITCH * self.depth).enumerate() {
            let ground = if patch.has_obstacles() { patch.tile_ground(row) } else { &[] };
            if ground.iter().fold(true, |all, ground| all & ground.has_data()) {
                continue;
            }
            for (cell, ground) in cells.chunks_exact_mut(self.depth).zip(ground) {
                // NaN is never below the coverage, and makes the pixel NaN in the end.
                cell[0] = if ground.has_data() { 0.0 } else { f32::NAN };
            }
        }
    }

    /// The lanes whose pixel is on the tile and still short of weight.
    #[inline(always)]
    pub(super) fn needs<S: Simd>(
        &self,
        patch: &Patch,
        column: u32x16<S>,
        row: u32x16<S>,
    ) -> mask32x16<S> {
        let (pixel, inside) = index(patch, column, row);
        let pixel = inside.select(pixel, u32x16::splat(pixel.simd, 0));
        inside & gather(&self.cells, pixel * self.depth as u32).simd_lt(self.coverage)
    }

    /// The same for positions in the patch.
    #[inline(always)]
    pub(super) fn needs_at<S: Simd>(&self, patch: &Patch, at: Heading<S>) -> mask32x16<S> {
        let (column, row) = locate(patch, at);
        self.needs(patch, column, row)
    }

    /// Calls `found` with the column and the row of each pixel that is still short of weight.
    pub(super) fn each_in_need(&self, tile: &Tile<'_>, mut found: impl FnMut(usize, usize)) {
        let width = tile.patch.tile().width();
        dispatch!(tile.level(), simd => for (row, cells) in self.cells.chunks_exact(PITCH * self.depth).enumerate() {
            if self.depth != 2 {
                (0..width).filter(|column| cells[column * self.depth] < self.coverage).for_each(|column| found(column, row));
                continue;
            }
            for (first, run) in (0..width).step_by(32).zip(cells.as_chunks::<64>().0) {
                let mut is_low = 0;
                for (part, numbers) in run.as_chunks::<LANES>().0.iter().enumerate() {
                    is_low |= f32x16::load_array_ref(simd, numbers).simd_lt(self.coverage).to_bitmask() << (part * LANES);
                }
                // Every other number is a weight.
                let columns = ones(is_low & 0x5555_5555_5555_5555).map(|bit| first + bit / 2);
                columns.filter(|&column| column < width).for_each(|column| found(column, row));
            }
        });
    }

    /// Adds `values`, a channel after another, along the lines. Returns the number of hits.
    pub(super) fn deposit<T: Shader>(
        &mut self,
        tile: &Tile<'_>,
        lines: &Lines,
        values: &[Lanes],
        shader: &T,
        scratch: &T::Scratch,
    ) -> u64 {
        let rows = lines.drawn().len();
        self.targets.resize(self.targets.len().max(rows), Default::default());
        self.pairs.resize(self.targets.len(), Default::default());
        let hits =
            dispatch!(tile.level(), simd => self.aim(simd, tile.patch, lines, &values[..rows]));
        let targets = self.targets[..rows].as_flattened();
        let pairs = flatten(self.pairs[..rows].as_flattened()).as_chunks::<2>().0;
        match self.depth {
            2 if !T::DEFERS => add_pairs(self.cells.as_chunks_mut().0, targets, pairs),
            depth => add_channels(&mut self.cells, depth, targets, pairs, |hit, sums| {
                shader.add(scratch, flatten(values), hit, sums);
            }),
        }
        hits
    }

    /// Finds each point's cell, and pairs its weight with its weighted first value.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, patch: &Patch, lines: &Lines, values: &[Lanes]) -> u64 {
        let ([first, last], mut hits) = (lines.valid(simd), 0);
        let spare = u32x16::from_fn(simd, |lane| (PITCH * patch.tile().height() + lane) as u32);
        let outputs = self.targets.iter_mut().zip(&mut self.pairs);
        for ((row, value), (targets, pairs)) in lines.drawn().zip(values).zip(outputs) {
            let (at, chord) = (lines.point(simd, row), lines.chord(simd, row));
            // Twice the distance from the line to the pixel's centre.
            let distance = off_center(at.x) * chord.y - off_center(at.y) * chord.x;
            let near = (-(distance * distance) * (0.25 / (RADIUS * RADIUS)) + 1.0).max(0.1);
            let fourth = (near * near) * (near * near);
            let (weight, value) = (fourth * fourth, value.load(simd));

            let (column, line) = locate(patch, at);
            let (pixel, inside) = index(patch, column, line);
            let hit = inside & first.simd_le(row as i32) & last.simd_ge(row as i32);
            hits += u64::from(hit.to_bitmask().count_ones());
            *targets = hit.select(pixel, spare).to_array();
            *pairs =
                [weight.zip_low(weight * value).into(), weight.zip_high(weight * value).into()];
        }
        hits
    }

    /// Divides each sum by its weight, and adds back the mean.
    pub(super) fn resolve(&self, tile: &Tile<'_>, mean: f32, mut out: ArrayViewMut3<'_, f32>) {
        let rows = self.cells.chunks_exact(PITCH * self.depth);
        let mut weights = [0.0; TILE_SIZE];
        for (cells, mut out) in rows.zip(out.axis_iter_mut(ndarray::Axis(1))) {
            if let (2, Some(out)) = (self.depth, out.as_slice_mut()) {
                dispatch!(tile.level(), _ => for (out, [weight, sum]) in out.iter_mut().zip(cells.as_chunks().0) {
                    *out = mean + sum / weight;
                });
                continue;
            }
            // Numbers are first brought together, so that whole registers can be divided.
            let numbers =
                |index: usize| cells.chunks_exact(self.depth).map(move |cell| cell[index]);
            weights.iter_mut().zip(numbers(0)).for_each(|(out, weight)| *out = weight);
            for (channel, mut out) in out.outer_iter_mut().enumerate() {
                let mut sums = [0.0; TILE_SIZE];
                sums.iter_mut().zip(numbers(channel + 1)).for_each(|(out, sum)| *out = sum);
                sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum = mean + *sum / weight);
                out.assign(&ndarray::aview1(&sums[..tile.patch.tile().width()]));
            }
        }
    }
}

/// The tile's column and row under each lane. Those before the first wrap round to huge numbers.
#[inline(always)]
fn locate<S: Simd>(patch: &Patch, at: Heading<S>) -> (u32x16<S>, u32x16<S>) {
    let margin = patch.margin() as u32;
    (whole(at.x) - margin, whole(at.y) - margin)
}

/// The index of each lane's pixel, and the lanes that are on the tile.
#[inline(always)]
fn index<S: Simd>(patch: &Patch, column: u32x16<S>, row: u32x16<S>) -> (u32x16<S>, mask32x16<S>) {
    let [width, height] = patch.tile().size();
    (row * PITCH as u32 + column, column.simd_lt(width as u32) & row.simd_lt(height as u32))
}

#[inline(never)]
fn add_pairs(cells: &mut [[f32; 2]], targets: &[u32], pairs: &[[f32; 2]]) {
    for (targets, pairs) in targets.as_chunks::<4>().0.iter().zip(pairs.as_chunks::<4>().0) {
        for (&target, pair) in targets.iter().zip(pairs) {
            let cell = &mut cells[target as usize];
            *cell = [cell[0] + pair[0], cell[1] + pair[1]];
        }
    }
}

#[inline(never)]
fn add_channels(
    cells: &mut [f32],
    depth: usize,
    targets: &[u32],
    pairs: &[[f32; 2]],
    add: impl Fn(Hit, &mut [f32]),
) {
    let pixels = cells.len() / depth - LANES;
    for (index, (&target, &[weight, _])) in targets.iter().zip(pairs).enumerate() {
        // Deep cells do not all fit in the cache.
        let ahead = targets.get(index + AHEAD).map_or(0, |&ahead| ahead as usize * depth);
        prefetch(cells.get(ahead..ahead + depth + 8).unwrap_or_default());
        if (target as usize) < pixels {
            let cell = &mut cells[target as usize * depth..][..depth];
            cell[0] += weight;
            add(Hit { point: index, points: targets.len(), weight }, &mut cell[1..]);
        }
    }
}
