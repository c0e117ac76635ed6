//! The points where a sample is tried: a jittered grid in each block, thinned to suit the size of
//! its ellipses.

use std::sync::LazyLock;

use flowtex_raster::hash;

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

fn candidate(block: &Block, key: u32, number: usize) -> [f64; 2] {
    static SHUFFLED: LazyLock<Vec<u32>> = LazyLock::new(|| {
        let mut cells: Vec<u32> = (0..(SIDE * SIDE) as u32).collect();
        cells.sort_by_cached_key(|&cell| hash([cell.into(), 0], 0));
        cells
    });
    let cell = (SHUFFLED[(number + (key >> 12) as usize) % (SIDE * SIDE)] ^ key) as usize;
    let bits = (u64::from(key) << 32 | number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let place = |axis: usize, line: usize, bits: u64| {
        let share =
            ((line % SIDE) as f64 + (f64::from(bits as u16) + 0.5) / 65_536.0) / SIDE as f64;
        block.bounds[0][axis] + share * (block.bounds[1][axis] - block.bounds[0][axis])
    };
    [place(0, cell, bits >> 48), place(1, cell / SIDE, bits >> 32)]
}

/// Offers each candidate to `visit`, with the number of its block.
pub(crate) fn each<E>(
    index: &mut Index,
    order: Order,
    seed: u64,
    mut visit: impl FnMut(&mut Index, usize, [f64; 2]) -> Result<(), E>,
) -> Result<(), E> {
    let keys: Vec<u32> =
        (0..index.blocks.len()).map(|block| hash([block as i64, 1], seed)).collect();
    let point =
        |index: &Index, block: usize, number| candidate(&index.blocks[block], keys[block], number);
    if order == Order::Random {
        for (round, block) in ndarray::indices((ROUNDS, keys.len())) {
            // The first rounds place the most samples, so they are the shortest.
            let start = |round: usize| count(&index.blocks[block]) * round.pow(3) / ROUNDS.pow(3);
            for number in start(round)..start(round + 1) {
                visit(index, block, point(index, block, number))?;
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
    let all = index
        .blocks
        .iter()
        .enumerate()
        .flat_map(|(i, block)| (0..count(block)).map(move |number| (i, number)));
    let mut all: Vec<_> = all
        .map(|(block, number)| (rank(point(index, block, number)), block as u32, number as u32))
        .collect();
    all.sort_unstable();
    all.into_iter().try_for_each(|(_, block, number)| {
        visit(index, block as usize, point(index, block as usize, number as usize))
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
