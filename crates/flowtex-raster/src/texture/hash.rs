//! The hash behind all noise that is addressed by position.

use flowtex_simd::prelude::*;
use flowtex_simd::{Pairs, u32x16};

use crate::Area;

const MULTIPLIERS: [u32; 2] = [0x85eb_ca6b, 0xc2b2_ae35];

/// Random bits for a cell of an endless grid.
pub fn hash([x, y]: [i64; 2], seed: u64) -> u32 {
    mix(key(x, seed) ^ key(y, !seed))
}

/// The SplitMix64 finaliser, once for each row and column, so that a texel needs only `mix`.
pub(super) fn key(index: i64, seed: u64) -> u32 {
    let scramble = |z: u64| {
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    };
    let offset = (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (scramble(scramble(seed ^ 0x5851_f42d_4c95_7f2d).wrapping_add(offset)) >> 32) as u32
}

/// The MurmurHash3 finaliser.
#[inline]
pub(super) fn mix(z: u32) -> u32 {
    let z = (z ^ (z >> 16)).wrapping_mul(MULTIPLIERS[0]);
    let z = (z ^ (z >> 13)).wrapping_mul(MULTIPLIERS[1]);
    z ^ (z >> 16)
}

/// A square of white noise, 2¹⁶ pixels on a side. Within it both coordinates of a pixel fit in one
/// word, so the line engine can hash them in registers and needs no table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoiseBlock {
    key: u32,
}

impl NoiseBlock {
    /// The origin lies in the middle of a block, so that one block holds most pictures, with the
    /// margins on all their sides.
    fn index(coordinate: i64) -> i64 {
        (coordinate + (1 << 15)) >> 16
    }

    /// The block that holds a pixel.
    pub(super) fn at(pixel: [i64; 2], seed: u64) -> Self {
        Self { key: hash(pixel.map(Self::index), seed) }
    }

    /// The number of pixels from a coordinate to the end of its block.
    pub(super) fn rest(coordinate: i64) -> usize {
        ((Self::index(coordinate) << 16) + (1 << 15) - coordinate) as usize
    }

    /// The block that holds all of `area`, if one does.
    pub fn around(area: Area, seed: u64) -> Option<Self> {
        let fits = |axis: usize| area.size()[axis] <= Self::rest(area.corner()[axis]);
        (fits(0) && fits(1)).then(|| Self::at(area.corner(), seed))
    }

    /// The random bits of a pixel, from the low halves of its coordinates.
    #[inline(always)]
    pub(super) fn bits(self, [column, row]: [u16; 2]) -> u32 {
        mix((u32::from(column) | u32::from(row) << 16) ^ self.key)
    }

    /// The same for a pixel in each lane. Only the high 16 bits are final.
    #[inline(always)]
    pub fn high_bits<S: Simd>(self, pixels: Pairs<S>) -> u32x16<S> {
        let z = pixels.words() ^ self.key;
        let z = (z ^ (z >> 16)) * MULTIPLIERS[0];
        (z ^ (z >> 13)) * MULTIPLIERS[1]
    }
}
