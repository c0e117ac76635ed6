//! Deposit: the weighted sums of a tile's pixels.
//!
//! Each point of a line gives its value to the pixel that it lies in, with a weight that falls with
//! the line's distance from that pixel's centre. Equal weights would show as stair steps.

use super::seeds::ones;
use super::{Lines, Tile};
use flowtex_raster::TILE_SIZE;
use flowtex_raster::patch::{Heading, Patch, off_center, whole};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, dispatch, f32x16, flatten, gather, mask32x16, prefetch, u32x16};
use ndarray::ArrayViewMut3;

/// Rows are padded, or the pixels of one column would all fall in the same few cache sets.
const PITCH: usize = TILE_SIZE + 8;
/// How many hits ahead a cell is asked for.
const AHEAD: usize = 8;
/// A line at distance d from a pixel's centre has the weight (1 − (d / RADIUS)²)⁸.
const RADIUS: f32 = 0.6;
/// A hit with less weight is not worth adding. The least coverage is five times this.
const FAINT: f32 = 2e-4;

#[derive(Debug, Default)]
pub(super) struct Canvas {
    /// For each pixel its weight, then the weighted sum of each channel.
    cells: Vec<f32>,
    /// Numbers to a pixel.
    depth: usize,
    coverage: f32,
    hits: Hits,
}

/// The points of a batch that fall on the tile.
#[derive(Debug, Default)]
struct Hits {
    pixels: Vec<u32>,
    weights: Vec<f32>,
    /// With one channel, each hit's weighted value; with more, the bits of its index in lanes.
    sources: Vec<f32>,
}

impl Canvas {
    pub(super) fn clear(&mut self, tile: &Tile<'_>, channels: usize) {
        let patch = tile.patch;
        (self.depth, self.coverage) = (channels + 1, tile.effort.coverage);
        self.cells.clear();
        self.cells.resize(PITCH * patch.tile().height() * self.depth, 0.0);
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
    pub(super) fn deposit(&mut self, tile: &Tile<'_>, lines: &Lines, values: &[Lanes]) -> u64 {
        let single = (self.depth == 2).then_some(values);
        let count =
            dispatch!(tile.level(), simd => self.hits.find(simd, tile.patch, lines, single));
        let Hits { pixels, weights, sources } = &self.hits;
        let hits = pixels[..count].iter().zip(weights).zip(sources);
        if single.is_some() {
            let (cells, _) = self.cells.as_chunks_mut::<2>();
            for ((&pixel, &weight), &value) in hits {
                let cell = &mut cells[pixel as usize];
                *cell = [cell[0] + weight, cell[1] + value];
            }
        } else {
            let (values, stride, depth) =
                (flatten(values), lines.drawn().len() * LANES, self.depth);
            for (((&pixel, &weight), &source), &ahead) in hits.zip(&pixels[AHEAD..]) {
                // Deep cells do not all fit in the cache.
                prefetch(
                    self.cells
                        .get(ahead as usize * depth..(ahead as usize + 1) * depth + 8)
                        .unwrap_or_default(),
                );
                let cell = &mut self.cells[pixel as usize * depth..][..depth];
                cell[0] += weight;
                let mut place = source.to_bits() as usize;
                for sum in &mut cell[1..] {
                    *sum += weight * values[place];
                    place += stride;
                }
            }
        }
        count as u64
    }

    /// Divides each sum by its weight, and adds back the mean.
    pub(super) fn resolve(&self, tile: &Tile<'_>, mean: f32, mut out: ArrayViewMut3<'_, f32>) {
        let rows = self.cells.chunks_exact(PITCH * self.depth);
        for (cells, mut out) in rows.zip(out.axis_iter_mut(ndarray::Axis(1))) {
            for (channel, mut out) in out.outer_iter_mut().enumerate() {
                match out.as_slice_mut() {
                    Some(out) if self.depth == 2 => dispatch!(tile.level(), _ => {
                        for (out, [weight, sum]) in out.iter_mut().zip(cells.as_chunks().0) {
                            *out = mean + sum / weight;
                        }
                    }),
                    Some(out) => {
                        for (out, cell) in out.iter_mut().zip(cells.chunks_exact(self.depth)) {
                            *out = mean + cell[channel + 1] / cell[0];
                        }
                    }
                    None => {
                        for (out, cell) in out.iter_mut().zip(cells.chunks_exact(self.depth)) {
                            *out = mean + cell[channel + 1] / cell[0];
                        }
                    }
                }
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

impl Hits {
    #[inline(always)]
    fn find<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        lines: &Lines,
        single: Option<&[Lanes]>,
    ) -> usize {
        let room = lines.drawn().len() * LANES;
        if self.pixels.len() < room + AHEAD {
            self.pixels = vec![0; 2 * room];
            (self.weights, self.sources) = (vec![0.0; 2 * room], vec![0.0; 2 * room]);
        }
        let ([first, last], mut count) = (lines.valid(simd), 0);
        let Self { pixels, weights, sources } = self;
        let (pixels, weights, sources) =
            (&mut pixels[..room], &mut weights[..room], &mut sources[..room]);
        let mut source = u32x16::from_fn(simd, |lane| lane as u32);
        for (i, row) in lines.drawn().enumerate() {
            let (at, chord) = (lines.point(simd, row), lines.chord(simd, row));
            // Twice the distance from the line to the pixel's centre.
            let distance = off_center(at.x) * chord.y - off_center(at.y) * chord.x;
            let near = -(distance * distance) * (0.25 / (RADIUS * RADIUS)) + 1.0;
            let square = near.max(0.1) * near.max(0.1);
            let weight = (square * square) * (square * square);

            let (column, line) = locate(patch, at);
            let (pixel, inside) = index(patch, column, line);
            let hit = inside
                & weight.simd_gt(FAINT)
                & first.simd_le(row as i32)
                & last.simd_ge(row as i32);
            let payload = match single {
                Some(values) => values[i].load(simd) * weight,
                None => source.bitcast(),
            };
            let hit = simd.split_mask32x16(hit);
            let (pixel, weight, payload) = (pixel.split(), weight.split(), payload.split());
            // Half the lanes at a time is what most processors can pack in one instruction.
            for (hit, pixel, weight, payload) in
                [(hit.0, pixel.0, weight.0, payload.0), (hit.1, pixel.1, weight.1, payload.1)]
            {
                let place = count..count + LANES / 2;
                pixel.compress(hit).store_slice(&mut pixels[place.clone()]);
                weight.compress(hit).store_slice(&mut weights[place.clone()]);
                payload.compress(hit).store_slice(&mut sources[place]);
                count += hit.to_bitmask().count_ones() as usize;
            }
            source += LANES as u32;
        }
        count
    }
}
