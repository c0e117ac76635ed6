//! Seed: picks the pixels that still need a line.

use super::Tile;
use super::canvas::Canvas;
use crate::SeedOrder;
use flowtex_raster::TILE_SIZE;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, dispatch, u32x16};
use std::sync::LazyLock;

/// The points from which a batch of lines starts.
#[derive(Clone, Copy)]
pub struct Batch {
    /// The x and y of each, in the patch.
    pub at: [Lanes; 2],
    /// Later lanes are idle.
    pub len: usize,
}

/// Offers each pixel of a tile once.
pub(super) struct Seeds {
    rest: &'static [u16],
}

impl Seeds {
    pub(super) fn new(order: SeedOrder) -> Self {
        static SCANLINE: LazyLock<Vec<u16>> =
            LazyLock::new(|| table(|i| [i % TILE_SIZE, i / TILE_SIZE]));
        static BLOCK: LazyLock<Vec<u16>> = LazyLock::new(|| table(block));
        static SOBOL: LazyLock<Vec<u16>> = LazyLock::new(|| table(sobol));
        let rest = match order {
            SeedOrder::Scanline => &SCANLINE,
            SeedOrder::Block => &BLOCK,
            SeedOrder::Sobol => &SOBOL,
        };
        Self { rest }
    }

    pub(super) fn next_batch(&mut self, tile: &Tile<'_>, canvas: &Canvas) -> Option<Batch> {
        let mut batch = Batch { at: [Lanes([tile.patch.margin() as f32 + 0.5; LANES]); 2], len: 0 };
        dispatch!(tile.level(), simd => self.fill(simd, tile, canvas, &mut batch));
        (batch.len > 0).then_some(batch)
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, canvas: &Canvas, batch: &mut Batch) {
        while batch.len < LANES && !self.rest.is_empty() {
            let offered = self.rest.len().min(LANES);
            let mut pixels = [0; LANES];
            match self.rest.first_chunk::<LANES>() {
                Some(chunk) => pixels = chunk.map(u32::from),
                None => {
                    pixels.iter_mut().zip(self.rest).for_each(|(out, &pixel)| *out = pixel.into())
                }
            }
            let at = u32x16::load_array(simd, pixels);
            let needy =
                canvas.needs(tile.patch, at & (TILE_SIZE as u32 - 1), at >> TILE_SIZE.ilog2());
            let (mut needy, mut taken) = (needy.to_bitmask() & ((1 << offered) - 1), offered);
            while needy != 0 {
                let lane = needy.trailing_zeros() as usize;
                if batch.len == LANES {
                    taken = lane;
                    break;
                }
                batch.at[0].0[batch.len] += (pixels[lane] % TILE_SIZE as u32) as f32;
                batch.at[1].0[batch.len] += (pixels[lane] / TILE_SIZE as u32) as f32;
                batch.len += 1;
                needy &= needy - 1;
            }
            self.rest = &self.rest[taken..];
        }
    }
}

fn table(pixel: fn(usize) -> [usize; 2]) -> Vec<u16> {
    (0..TILE_SIZE * TILE_SIZE)
        .map(pixel)
        .map(|[column, row]| (row * TILE_SIZE + column) as u16)
        .collect()
}

fn block(index: usize) -> [usize; 2] {
    const SIDE: usize = TILE_SIZE / 4;
    let (block, within) = (index % 16, index / 16);
    [block % 4 * SIDE + within % SIDE, block / 4 * SIDE + within / SIDE]
}

/// The first two dimensions of Sobol's sequence, whose first 4ⁿ points hit each cell of a
/// 2ⁿ × 2ⁿ grid once. They are the index reversed, and its product with Pascal's triangle.
fn sobol(index: usize) -> [usize; 2] {
    let x = (index as u16).reverse_bits();
    let steps = [(1, 0xaaaa), (2, 0xcccc), (4, 0xf0f0), (8, 0xff00)];
    let y = steps.iter().fold(x, |y, (shift, mask)| y ^ ((y << shift) & mask));
    [x, y].map(|c| usize::from(c >> 8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_offers_each_pixel_once() {
        for &order in SeedOrder::ALL {
            let pixels: std::collections::HashSet<_> = Seeds::new(order).rest.iter().collect();
            assert_eq!(pixels.len(), TILE_SIZE * TILE_SIZE, "{order}");
        }
    }
}
