//! Where the lines of a tile meet.

use flowtex_lic::engine::Lines;
use flowtex_raster::TILE_SIZE;
use flowtex_raster::patch::{Patch, off_center, whole};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, f32x4, f32x16};

/// What a pixel shows where several lines cross it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// All of them, weighted by nearness and scaled back to the contrast of one. Streaks are smooth.
    #[default]
    Average,
    /// The first that was drawn.
    First,
    /// The last that was drawn.
    Last,
}

flowtex_field::named!(Overlap, "overlap", { Average => "average", First => "first", Last => "last" });

impl Overlap {
    /// The length of line that is drawn for each pixel. It leaves few pixels untouched, and those
    /// take the mean.
    pub(crate) fn density(self) -> f64 {
        if self == Self::Average { 1.4 } else { 3.5 }
    }
}

/// The tile has a rim of one pixel, since a point spills on to four.
const PITCH: usize = TILE_SIZE + 8;
/// A line reaches a pixel with two points of one value, which count for this much more than two
/// independent ones would.
const SPREAD: f32 = 1.5;
/// The power of the mean, against 1 for a line through a pixel's centre.
const FLOOR: f32 = 1e-4;

#[derive(Debug, Default)]
pub(crate) struct Canvas {
    /// For an average, the sums of each pixel's weighted values and squared weights. Otherwise its
    /// value, and the rank of the line that gave it.
    cells: Vec<[f32; 2]>,
}

impl Canvas {
    pub(crate) fn clear(&mut self, patch: &Patch) {
        self.cells.clear();
        self.cells.resize(PITCH * (patch.tile().height() + 2), [0.0; 2]);
    }

    /// Adds `values` along the lines, and returns the number of points on the tile.
    #[inline(always)]
    pub(crate) fn deposit<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        lines: &Lines,
        values: &[Lanes],
        overlap: Overlap,
        keys: &[u32; LANES],
    ) -> u64 {
        let ([first, last], [width, height], mut count) =
            (lines.valid(simd), patch.tile().size(), 0);
        // To an average a point lies between four centres; to the others, within one pixel.
        let shift =
            1.0 - patch.margin() as f32 - if overlap == Overlap::Average { 0.5 } else { 0.0 };
        for (row, value) in lines.drawn().zip(values) {
            let at = lines.point(simd, row);
            let (x, y) = (at.x + shift, at.y + shift);
            let on_tile = x.min(y).simd_ge(0.0)
                & x.simd_lt(width as f32 + 1.0)
                & y.simd_lt(height as f32 + 1.0);
            let mut hits =
                (on_tile & first.simd_le(row as i32) & last.simd_ge(row as i32)).to_bitmask();
            count += u64::from(hits.count_ones());
            let pixels = (whole(y) * PITCH as u32 + whole(x)).to_array();
            // Lines fade in and out, so that their ends do not show.
            let taper = ((row - lines.drawn().start + 1).min(lines.drawn().end - row) as f32
                / (0.15 * values.len() as f32))
                .min(1.0);
            let (right, up): (f32x16<S>, f32x16<S>) =
                (off_center(x) + 0.5, (off_center(y) + 0.5) * taper);
            let (down, right, up) = ((-up + taper).to_array(), right.to_array(), up.to_array());
            while hits != 0 {
                let lane = hits.trailing_zeros() as usize % LANES;
                hits &= hits - 1;
                let (pixel, value) = (pixels[lane] as usize, value.0[lane]);
                if overlap == Overlap::Average {
                    let (b, a) = (right[lane], 1.0 - right[lane]);
                    let across = f32x4::load_array(simd, [a * value, a * a, b * value, b * b]);
                    for (pixel, weight) in [(pixel, down[lane]), (pixel + PITCH, up[lane])] {
                        let pair = self.cells[pixel..pixel + 2].as_flattened_mut();
                        let weights = f32x4::load_array(
                            simd,
                            [weight, weight * weight, weight, weight * weight],
                        );
                        (f32x4::from_slice(simd, pair) + across * weights).store_slice(pair);
                    }
                } else {
                    let rank = if overlap == Overlap::First { !keys[lane] } else { keys[lane] };
                    let (rank, cell) = ((rank >> 8) as f32 + 1.0, &mut self.cells[pixel]);
                    *cell = if rank > cell[1] { [value, rank] } else { *cell };
                }
            }
        }
        count
    }

    /// One row's values, less their mean.
    #[inline(always)]
    pub(crate) fn resolve(&self, row: usize, overlap: Overlap, out: &mut [f32]) {
        for (out, &[sum, power]) in out.iter_mut().zip(&self.cells[(row + 1) * PITCH + 1..]) {
            *out = if overlap == Overlap::Average {
                sum / (SPREAD * power + FLOOR).sqrt()
            } else {
                sum
            };
        }
    }
}
