//! Seed: picks the pixels that still need a line.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use flowtex_raster::{TILE_SIZE, hash};
use flowtex_simd::{LANES, Words, ones};

use super::canvas::Canvas;
use super::{Blend, Order, Patch, Tile, anchors, scattered};

/// After this many pixels so few are uncovered that one sweep of the canvas finds them sooner than
/// asking about each in turn.
const ASKED: usize = 8192;

/// Two tiles draw different lines, and a streak that crosses their border jumps from one to the
/// other. That shows where the flow is within this angle of square on, in 2⁻¹⁶ turns (28°). So
/// there both tiles start lines from the same pixels.
const SQUARE_ON: u16 = 5100;

/// The points from which a batch of lines starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Batch {
    pub(super) points: Words,
    len: usize,
    pub(super) origin: Origin,
}

/// Why some lines are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    /// Their pixels are uncovered.
    #[default]
    Uncovered,
    /// They start on the tile's border, and the tile beyond has them too.
    Border,
    /// They are fixed to the data.
    Anchor,
}

impl Batch {
    /// Up to [`LANES`] seeds, in pixels from the corner of the patch's tile.
    pub fn new(patch: &Patch, seeds: impl IntoIterator<Item = [f32; 2]>) -> Self {
        let scale = (1 << patch.fraction_bits()) as f32;
        let mut batch = Self::default();
        for seed in seeds.into_iter().take(LANES) {
            batch.points.set_pair(batch.len, seed.map(|c| (c * scale).round() as i16));
            batch.len += 1;
        }
        batch
    }

    /// The number of seeds. Later lanes are idle.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no seeds.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds the centre of a pixel if it `is_wanted`, without a branch.
    #[inline(always)]
    fn offer(&mut self, pixel: [u8; 2], fraction_bits: u32, is_wanted: bool) {
        let center = pixel.map(|c| (2 * i16::from(c) + 1) << (fraction_bits - 1));
        self.points.set_pair(self.len % LANES, center);
        self.len += usize::from(is_wanted);
    }
}

/// The pixels of a tile in an order, as column and row, and each pixel's rank in that order.
struct Table {
    pixels: &'static [[u8; 2]],
    ranks: &'static [[u8; 2]],
}

impl Table {
    fn of(order: Order) -> &'static Self {
        static SCANLINE: LazyLock<Table> =
            LazyLock::new(|| Table::new(|rank| [rank % TILE_SIZE, rank / TILE_SIZE]));
        static BLOCK: LazyLock<Table> = LazyLock::new(|| Table::new(block));
        static SOBOL: Table = Table {
            pixels: include_bytes!(concat!(env!("OUT_DIR"), "/sobol_pixels")).as_chunks().0,
            ranks: include_bytes!(concat!(env!("OUT_DIR"), "/sobol_ranks")).as_chunks().0,
        };
        match order {
            Order::Scanline => &SCANLINE,
            Order::Block => &BLOCK,
            Order::Sobol => &SOBOL,
        }
    }

    fn new(pixel: fn(usize) -> [usize; 2]) -> Self {
        let pixels = (0..TILE_SIZE * TILE_SIZE).map(|rank| pixel(rank).map(|c| c as u8));
        let pixels: Vec<[u8; 2]> = pixels.collect();
        let mut ranks = vec![[0; 2]; pixels.len()];
        for (&pixel, rank) in pixels.iter().zip(0..=u16::MAX) {
            ranks[usize::from(u16::from_le_bytes(pixel))] = rank.to_le_bytes();
        }
        Self { pixels: pixels.leak(), ranks: ranks.leak() }
    }

    fn rank(&self, pixel: [u8; 2]) -> usize {
        u16::from_le_bytes(self.ranks[usize::from(u16::from_le_bytes(pixel))]).into()
    }
}

fn block(rank: usize) -> [usize; 2] {
    const SIDE: usize = TILE_SIZE / 4;
    let (block, within) = (rank % 16, rank / 16);
    [block % 4 * SIDE + within % SIDE, block / 4 * SIDE + within / SIDE]
}

/// Offers the borders of a tile, and then each of its pixels once.
pub(super) struct Seeder {
    /// The seeds from which lines flow out of the tile, and those from which they flow in. Kept
    /// apart, a batch need hardly be traced on its outer side.
    border: [Vec<[f32; 2]>; 2],
    anchored: Vec<[f32; 2]>,
    table: &'static Table,
    queue: Vec<[u8; 2]>,
    next: usize,
    is_swept: bool,
}

impl Seeder {
    pub(super) fn new(tile: &Tile<'_>) -> Self {
        let table = Table::of(tile.settings.order);
        let queue = table.pixels[..ASKED].to_vec();
        // Anchored lines cross the borders too, so they take the place of the border's seeds.
        let (anchored, border) = match tile.settings.anchors_lines {
            true => (anchors::seeds(tile.view, tile.patch.tile()), Default::default()),
            false => (Vec::new(), border_seeds(tile)),
        };
        Self { border, anchored, table, queue, next: 0, is_swept: false }
    }

    pub(super) fn next_batch(&mut self, tile: &Tile<'_>, canvas: &Canvas) -> Option<Batch> {
        if !self.anchored.is_empty() {
            let seeds = self.anchored.drain(self.anchored.len().saturating_sub(LANES)..);
            return Some(Batch { origin: Origin::Anchor, ..Batch::new(tile.patch, seeds) });
        }
        if let Some(border) = self.border.iter_mut().rfind(|seeds| !seeds.is_empty()) {
            let seeds = border.drain(border.len().saturating_sub(LANES)..);
            return Some(Batch { origin: Origin::Border, ..Batch::new(tile.patch, seeds) });
        }
        let bits = tile.patch.fraction_bits();
        let mut batch = Batch::default();
        self.fill(canvas, bits, &mut batch);
        if batch.len < LANES && !self.is_swept {
            self.sweep(tile, canvas);
            self.fill(canvas, bits, &mut batch);
        }
        (batch.len > 0).then_some(batch)
    }

    fn fill(&mut self, canvas: &Canvas, fraction_bits: u32, batch: &mut Batch) {
        let mut queue = self.queue[self.next..].iter();
        while batch.len < LANES
            && let Some(&pixel) = queue.next()
        {
            batch.offer(pixel, fraction_bits, canvas.is_uncovered(pixel));
        }
        self.next = self.queue.len() - queue.len();
    }

    /// Queues the rest of the uncovered pixels, in their order.
    fn sweep(&mut self, tile: &Tile<'_>, canvas: &Canvas) {
        let mut marks = [0_u64; TILE_SIZE * TILE_SIZE / 64];
        canvas.each_uncovered(tile, |pixel| {
            let rank = self.table.rank(pixel);
            marks[rank / 64] |= 1 << (rank % 64);
        });
        self.queue.clear();
        for (pixels, &marks) in self.table.pixels.chunks(64).zip(&marks).skip(ASKED / 64) {
            self.queue.extend(ones(marks).map(|bit| pixels[bit]));
        }
        self.next = 0;
        self.is_swept = true;
    }
}

/// The sides of a tile that have more of the picture beyond them. Each is the axis that crosses
/// it, and its position on that axis.
fn inner_sides(tile: &Tile<'_>) -> impl Iterator<Item = (usize, usize)> {
    let (area, whole) = (tile.patch.tile(), tile.view.area());
    let wraps = tile.patch.wraps();
    (0..2).flat_map(move |axis| {
        let (own, all) = (area.range(axis), whole.range(axis));
        let sides = [(0, own.start != all.start), (area.size()[axis], own.end != all.end)];
        sides.into_iter().filter(move |side| side.1 || wraps[axis]).map(move |side| (axis, side.0))
    })
}

/// The seeds that a tile has in common with its neighbours, as outflow and inflow. They are the
/// centres of the first column and row of the tile after each border.
fn border_seeds(tile: &Tile<'_>) -> [Vec<[f32; 2]>; 2] {
    let mut seeds = [Vec::new(), Vec::new()];
    for (axis, position) in inner_sides(tile) {
        for along in scattered(tile.patch.tile().size()[1 - axis]) {
            let mut pixel = [along as i32; 2];
            pixel[axis] = position as i32;
            let Some(angle) = tile.patch.downstream_at(pixel) else { continue };
            let from_axis = angle.wrapping_sub(16_384 * axis as i16);
            // Doubling the angle makes upstream and downstream the same.
            let from_normal = from_axis.wrapping_mul(2).unsigned_abs() / 2;
            let flows_in = (from_axis.unsigned_abs() < 16_384) == (position == 0);
            let mut seed = pixel.map(|c| c as f32 + 0.5);
            let is_shared = match tile.settings.depends_on_seed {
                true => is_spaced(along, from_normal),
                false => from_normal < SQUARE_ON,
            };
            if is_shared {
                let random = hash([along as i64, tile.patch.tile().corner()[1 - axis]], 0);
                let jitter = jitter(tile.settings.blend, from_normal);
                seed[1 - axis] += f32::from(random as i8) / 128.0 * jitter;
                seeds[usize::from(flows_in)].push(seed);
            }
        }
    }
    seeds
}

/// How far a border seed may lie from its pixel's centre. Lines through the very centres would make
/// the border smoother than the rest of the tile.
fn jitter(blend: Blend, from_normal: u16) -> f32 {
    const MOST: f32 = 0.44;
    let degrees = f32::from(from_normal) * (360.0 / 65_536.0);
    match blend {
        // The closer the flow is to an axis, the longer lines keep near the centres.
        Blend::Interpolate => (0.15 + 0.025 * degrees).clamp(0.2, MOST),
        // Antialiased lines are as smooth anywhere.
        Blend::Sum { .. } => 0.0,
        Blend::First | Blend::Last => 0.4,
    }
}

/// Thins the seeds on a border that the flow crosses at a slant, so that their lines stay about a
/// pixel apart.
fn is_spaced(along: usize, from_normal: u16) -> bool {
    let lines_per_pixel = (f32::from(from_normal) * (TAU / 65_536.0)).cos() * 1.25;
    (along as f32 * lines_per_pixel).fract() < lines_per_pixel
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_offers_each_pixel_once() {
        for order in [Order::Scanline, Order::Block, Order::Sobol] {
            let table = Table::of(order);
            assert_eq!(table.pixels.len(), TILE_SIZE * TILE_SIZE);
            let mut ranked = table.pixels.iter().enumerate();
            assert!(ranked.all(|(rank, &pixel)| table.rank(pixel) == rank), "{order:?}");
        }
    }
}
