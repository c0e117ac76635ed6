//! Where the points of a batch fall on the canvas.

use flowtex_simd::prelude::*;
use flowtex_simd::{Pairs, f32x16, i32x16, mask32x16, u32x16};

use super::{DISTANCE_BITS, NO_LINE, SPARE, VALUE_BITS, index_of};
use crate::engine::lines::Neighborhoods;
use crate::engine::{Blend, Lines, Tile};

/// Finds the pixel of each point of a batch, and where the line passes that pixel's centre.
pub(super) struct Aim<'a, S: Simd> {
    rows: Neighborhoods<'a>,
    fraction_bits: u32,
    seed_row: i32,
    /// The drawn rows just before and just after those that each lane deposits.
    ends: [i32x16<S>; 2],
    /// The first pixel that each lane may draw on, and the last, counted from the first.
    bounds: [Pairs<S>; 2],
    /// All ones, or zero if every line counts as passing through the centre.
    keeps_distance: i32,
    pub hits: i32x16<S>,
}

impl<'a, S: Simd> Aim<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, tile: &Tile<'_>, lines: &'a Lines) -> Self {
        let last = tile.patch.tile().size().map(|side| side as i16 - 1);
        let inset = lines.inset(simd);
        let [first, last_row] = lines.valid(simd);
        let start = lines.drawn().start as i32;
        Self {
            rows: lines.neighborhoods(lines.drawn()),
            fraction_bits: lines.fraction_bits(),
            seed_row: lines.center() as i32 - start,
            ends: [first - (start + 1), last_row - (start - 1)],
            bounds: [inset, Pairs::splat(simd, last) - inset - inset],
            keeps_distance: -i32::from(!matches!(tile.settings.blend, Blend::First | Blend::Last)),
            hits: i32x16::splat(simd, 0),
        }
    }

    /// For a drawn row: the index of each point's side of its pixel, and its distance as the high
    /// bits of a key. Then the lanes that hit the tile.
    #[inline(always)]
    pub(super) fn at(&mut self, row: usize) -> ([u32x16<S>; 2], mask32x16<S>) {
        let bits = self.fraction_bits;
        let (point, chord) = self.rows.at(self.hits.simd, row);
        let pixel = point >> bits;
        let is_hit = self.is_on_tile(pixel) & self.is_on_line(row);
        // A lane that hits is all ones, which is −1.
        self.hits -= is_hit.to_vector();

        // Shifting out the whole pixels leaves the fraction with 16 binary places, and flipping
        // its top bit subtracts a half. The chord is two pixels long, so the product has
        // 17 + `bits` places.
        let from_center = Pairs((point << (16 - bits)).0 ^ i16::MIN);
        let across = from_center.dot(chord.perpendicular());
        let across = across & self.keeps_distance;
        let distance = across.abs().bitcast::<u32x16<S>>() >> (17 + bits - DISTANCE_BITS);
        let side = across.bitcast::<u32x16<S>>() >> 31;

        let pixel = index_or_spare(pixel, is_hit);
        ([pixel + pixel + side, distance.min(NO_LINE - 1) << VALUE_BITS], is_hit)
    }

    /// For a drawn row: the two pixels between whose centres the line passes, each with its weight.
    ///
    /// This is Wu's antialiased line. A line that runs more along x than y takes two pixels of each
    /// column, and any other two of each row.
    #[inline(always)]
    pub(super) fn either_side(&mut self, row: usize) -> [(u32x16<S>, f32x16<S>); 2] {
        let simd = self.hits.simd;
        let bits = self.fraction_bits;
        let (point, chord) = self.rows.at(simd, row);
        let size = Pairs(chord.0.abs());
        let is_level = size.dot(Pairs::splat(simd, [1, -1])).simd_ge(0);
        let major = Pairs::splat(simd, [1, 0]).or(is_level, Pairs::splat(simd, [0, 1]));
        let minor = Pairs::both(simd, 1) - major;

        // On a slant two points may lie in one column, and then the first stands for both.
        let pixel = point >> bits;
        let before = self.rows.before(simd, row) >> bits;
        let is_new = !(pixel - before).dot(major).simd_eq(0) | self.is_seed(row);
        let is_drawn = is_new & self.is_on_line(row);

        // How far above the pixel's centre the line crosses the middle of its column.
        let from_center = Pairs((point << (16 - bits)).0 ^ i16::MIN);
        let run = chord.dot(major).to_float::<f32x16<S>>();
        let run = run.simd_eq(0.0).select(f32x16::splat(simd, 1.0), run);
        let slope = chord.dot(minor).to_float::<f32x16<S>>() / run;
        let above = from_center.dot(minor).to_float::<f32x16<S>>()
            - from_center.dot(major).to_float::<f32x16<S>>() * slope;
        let share = (above.abs() * (1.0 / 65_536.0)).min(1.0);

        let neighbor = (pixel + minor).or(above.simd_gt(0.0), pixel - minor);
        let is_hit = is_drawn & self.is_on_tile(pixel);
        self.hits -= is_hit.to_vector();
        [
            (index_or_spare(pixel, is_hit), -share + 1.0),
            (index_or_spare(neighbor, is_drawn & self.is_on_tile(neighbor)), share),
        ]
    }

    #[inline(always)]
    fn is_seed(&self, row: usize) -> mask32x16<S> {
        i32x16::splat(self.hits.simd, self.seed_row).simd_eq(row as i32)
    }

    #[inline(always)]
    fn is_on_tile(&self, pixel: Pairs<S>) -> mask32x16<S> {
        (pixel - self.bounds[0]).is_within(self.bounds[1])
    }

    #[inline(always)]
    fn is_on_line(&self, row: usize) -> mask32x16<S> {
        self.ends[0].simd_lt(row as i32) & self.ends[1].simd_gt(row as i32)
    }
}

#[inline(always)]
fn index_or_spare<S: Simd>(pixel: Pairs<S>, is_hit: mask32x16<S>) -> u32x16<S> {
    is_hit.select(index_of(pixel), u32x16::from_fn(pixel.0.simd, |lane| (SPARE + lane) as u32))
}
