//! Seed: picks the pixels that still need a line.

use super::Tile;
use super::canvas::Canvas;
use crate::SeedOrder;
use flowtex_raster::TILE_SIZE;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, dispatch, ones, u32x16};
use std::sync::LazyLock;

/// The points from which a batch of lines starts.
#[derive(Clone, Copy)]
pub struct Batch {
    /// The x and y of each, in the patch.
    pub at: [Lanes; 2],
    /// Later lanes are idle.
    pub len: usize,
}

/// After this many pixels so few are still short of weight that one sweep of the canvas finds them
/// sooner than asking about each in turn.
const ASKED: usize = 8192;

/// The pixels of a tile in an order, and each one's place in it.
struct Order {
    pixels: Vec<u16>,
    places: Vec<u16>,
}

impl Order {
    fn of(order: SeedOrder) -> &'static Self {
        static SCANLINE: LazyLock<Order> =
            LazyLock::new(|| Order::new(|i| [i % TILE_SIZE, i / TILE_SIZE]));
        static BLOCK: LazyLock<Order> = LazyLock::new(|| Order::new(block));
        static SOBOL: LazyLock<Order> = LazyLock::new(|| Order::new(sobol));
        match order {
            SeedOrder::Scanline => &SCANLINE,
            SeedOrder::Block => &BLOCK,
            SeedOrder::Sobol => &SOBOL,
        }
    }

    fn new(pixel: fn(usize) -> [usize; 2]) -> Self {
        let pixels = (0..TILE_SIZE * TILE_SIZE).map(pixel);
        let pixels: Vec<u16> =
            pixels.map(|[column, row]| (row * TILE_SIZE + column) as u16).collect();
        let mut places = vec![0; pixels.len()];
        pixels
            .iter()
            .zip(0..=u16::MAX)
            .for_each(|(&pixel, place)| places[usize::from(pixel)] = place);
        Self { pixels, places }
    }
}

/// Offers each pixel of a tile once.
pub(super) struct Seeds {
    order: &'static Order,
    queue: Vec<u16>,
    next: usize,
    is_swept: bool,
}

impl Seeds {
    pub(super) fn new(order: SeedOrder) -> Self {
        let order = Order::of(order);
        Self { order, queue: order.pixels[..ASKED].to_vec(), next: 0, is_swept: false }
    }

    pub(super) fn next_batch(&mut self, tile: &Tile<'_>, canvas: &Canvas) -> Option<Batch> {
        let mut batch = Batch { at: [Lanes([tile.patch.margin() as f32 + 0.5; LANES]); 2], len: 0 };
        dispatch!(tile.level(), simd => self.fill(simd, tile, canvas, &mut batch));
        if batch.len < LANES && !self.is_swept {
            self.sweep(tile, canvas);
            dispatch!(tile.level(), simd => self.fill(simd, tile, canvas, &mut batch));
        }
        (batch.len > 0).then_some(batch)
    }

    /// Queues the rest of the pixels that need a line, in their order.
    fn sweep(&mut self, tile: &Tile<'_>, canvas: &Canvas) {
        let mut marks = [0_u64; TILE_SIZE * TILE_SIZE / 64];
        canvas.each_in_need(tile, |column, row| {
            let place = usize::from(self.order.places[row * TILE_SIZE + column]);
            marks[place / 64] |= 1 << (place % 64);
        });
        self.queue.clear();
        for (pixels, &marks) in self.order.pixels.chunks(64).zip(&marks).skip(ASKED / 64) {
            self.queue.extend(ones(marks).map(|bit| pixels[bit]));
        }
        (self.next, self.is_swept) = (0, true);
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, tile: &Tile<'_>, canvas: &Canvas, batch: &mut Batch) {
        while batch.len < LANES && self.next < self.queue.len() {
            let rest = &self.queue[self.next..];
            let mut pixels = [0; LANES];
            match rest.first_chunk::<LANES>() {
                Some(chunk) => pixels = chunk.map(u32::from),
                None => pixels.iter_mut().zip(rest).for_each(|(out, &pixel)| *out = pixel.into()),
            }
            let (at, mut taken) = (u32x16::load_array(simd, pixels), rest.len().min(LANES));
            let needy =
                canvas.needs(tile.patch, at & (TILE_SIZE as u32 - 1), at >> TILE_SIZE.ilog2());
            for lane in ones(needy.to_bitmask() & ((1 << taken) - 1)) {
                if batch.len == LANES {
                    taken = lane;
                    break;
                }
                batch.at[0].0[batch.len] += (pixels[lane] % TILE_SIZE as u32) as f32;
                batch.at[1].0[batch.len] += (pixels[lane] / TILE_SIZE as u32) as f32;
                batch.len += 1;
            }
            self.next += taken;
        }
    }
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
            let pixels: std::collections::HashSet<_> = Order::of(order).pixels.iter().collect();
            assert_eq!(pixels.len(), TILE_SIZE * TILE_SIZE, "{order}");
        }
    }
}
