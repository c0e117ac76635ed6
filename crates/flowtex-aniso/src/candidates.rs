//! The points where a sample is tried: a jittered grid in each block, thinned to suit the size of
//! its ellipses.

use std::sync::LazyLock;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::index::{BLOCK_ROOM, Block, Index};

/// The order in which candidates are tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// At random, which leaves no pattern.
    #[default]
    Random,
    /// From the smallest y up, which packs tighter but leaves rows.
    Scanline,
    /// Along a Hilbert curve, which packs tighter and leaves a faint pattern.
    Hilbert,
}

flowtex_field::named!(Order, "order", { Random => "random", Scanline => "scanline", Hilbert => "hilbert" });

/// A full block's grid has this many candidates on a side: 16 to the area of an ellipse.
const SIDE: usize = 64;
/// Blocks take turns, so that work stays in the cache and yet no block gets ahead of the next.
const ROUNDS: usize = 16;

fn count(block: &Block) -> usize {
    ((block.room / BLOCK_ROOM * (SIDE * SIDE) as f64) as usize + 1).clamp(16, SIDE * SIDE)
}

/// A position within a block, in units of 1/65,536 of its sides.
type Offset = [u16; 2];
/// The number of those units along one cell of the jittered grid.
const CELL: usize = (1 << u16::BITS) / SIDE;

/// The cells of a block's grid in random order. All blocks share one shuffle, which each varies.
static SHUFFLED: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let mut cells: Vec<u16> = (0..(SIDE * SIDE) as u16).collect();
    cells.shuffle(&mut Pcg32::seed_from_u64(0));
    cells
});

/// The candidates of one block. Each lies in a different cell of the block's grid.
struct Stream {
    rng: Pcg32,
    /// The next index into the shuffle.
    position: usize,
    /// XOR with this permutes the cells, so that blocks do not repeat each other's order.
    mask: usize,
}

impl Stream {
    fn new(seeder: &mut (impl Rng + ?Sized)) -> Self {
        let mut rng = Pcg32::from_rng(seeder);
        let [position, mask] = [(); 2].map(|()| rng.next_u32() as usize % (SIDE * SIDE));
        Self { rng, position, mask }
    }

    fn next_offset(&mut self) -> Offset {
        let cell = usize::from(SHUFFLED[self.position % (SIDE * SIDE)]) ^ self.mask;
        self.position += 1;
        let jitter = self.rng.next_u32() as usize;
        let x = cell % SIDE * CELL + jitter % CELL;
        let y = cell / SIDE * CELL + jitter / CELL % CELL;
        [x as u16, y as u16]
    }
}

fn point_in(block: &Block, offset: Offset) -> [f64; 2] {
    let [min, max] = block.bounds;
    [0, 1].map(|axis| {
        let share = (f64::from(offset[axis]) + 0.5) / (SIDE * CELL) as f64;
        min[axis] + share * (max[axis] - min[axis])
    })
}

/// Offers each candidate to `visit`, with the number of its block.
pub(crate) fn each<E>(
    index: &mut Index,
    order: Order,
    rng: &mut (impl Rng + ?Sized),
    mut visit: impl FnMut(&mut Index, usize, [f64; 2]) -> Result<(), E>,
) -> Result<(), E> {
    let mut streams: Vec<Stream> = index.blocks.iter().map(|_| Stream::new(rng)).collect();
    if order == Order::Random {
        for (round, block) in ndarray::indices((ROUNDS, streams.len())) {
            // The first rounds place the most samples, so they are the shortest.
            let start = |round: usize| count(&index.blocks[block]) * round.pow(3) / ROUNDS.pow(3);
            for _ in start(round)..start(round + 1) {
                let point = point_in(&index.blocks[block], streams[block].next_offset());
                visit(index, block, point)?;
            }
        }
        return Ok(());
    }

    let (min, size) = (index.window.min(), index.window.size());
    let rank = |point: [f64; 2]| {
        let [x, y] = [0, 1]
            .map(|i| ((point[i] - min[i]) / size[0].max(size[1]) * f64::from(u32::MAX)) as u32);
        if order == Order::Hilbert { hilbert(x, y) } else { u64::from(y) << 32 | u64::from(x) }
    };
    let mut ranked: Vec<(u64, u32, Offset)> = Vec::new();
    for (number, (block, stream)) in (0..).zip(index.blocks.iter().zip(&mut streams)) {
        let offsets = std::iter::repeat_with(|| stream.next_offset()).take(count(block));
        ranked.extend(offsets.map(|offset| (rank(point_in(block, offset)), number, offset)));
    }
    ranked.sort_unstable();
    ranked.into_iter().try_for_each(|(_, block, offset)| {
        let point = point_in(&index.blocks[block as usize], offset);
        visit(index, block as usize, point)
    })
}

/// How far along the Hilbert curve a point lies.
fn hilbert(mut x: u32, mut y: u32) -> u64 {
    (0..32).rev().fold(0, |rank, bit| {
        let (right, up) = (x >> bit & 1, y >> bit & 1);
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
        rank << 2 | u64::from((3 * right) ^ up)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_hilbert_curve_steps_between_neighbours() {
        let mut cells: Vec<(u32, u32)> = (0..64).map(|i| (i % 8, i / 8)).collect();
        cells.sort_by_key(|&(x, y)| super::hilbert(x << 29, y << 29));
        assert!(
            cells
                .windows(2)
                .all(|pair| pair[0].0.abs_diff(pair[1].0) + pair[0].1.abs_diff(pair[1].1) == 1)
        );
    }
}
