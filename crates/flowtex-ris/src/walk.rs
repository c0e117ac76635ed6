//! The values along a batch of lines.

use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, f32x16, i32x16, u32x16};

use crate::Ris;

/// How the value changes from each pixel of a line to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Increments {
    /// By as much as it does in LIC, and back towards the mean, so the contrast stays that of LIC.
    #[default]
    Reverting,
    /// By the paper's uniform step, held between 0 and 1. The contrast grows along a line.
    Free,
    /// Not at all.
    None,
}

flowtex_field::named!(Increments, "increments", { Reverting => "reverting", Free => "free", None => "none" });

/// Each lane's own xorshift generator.
struct Random<S: Simd>(u32x16<S>);

impl<S: Simd> Random<S> {
    /// From −1 to 1.
    #[inline(always)]
    fn uniform(&mut self) -> f32x16<S> {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0.bitcast::<i32x16<S>>().to_float::<f32x16<S>>() * (1.0 / 2_147_483_648.0)
    }
}

/// Writes each line's values less their mean, with the seeds' in the middle row.
#[inline(always)]
pub(crate) fn walk<S: Simd>(simd: S, ris: &Ris, keys: [u32; LANES], out: &mut [Lanes]) {
    let (mut random, deviation) = (Random(u32x16::load_array(simd, keys) | 1), ris.deviation());
    let mut first = random.uniform() * (3_f32.sqrt() * deviation);
    if ris.range.is_none() {
        // The sum of twelve uniform numbers is as near normal as a mean of texels is.
        for _ in 1..12 {
            first += random.uniform() * (3_f32.sqrt() * deviation);
        }
        first *= 12_f32.sqrt().recip();
    }
    let per_pixel = (ris.length as f32).recip();
    let (kept, step) = match ris.increments {
        Increments::Reverting => {
            (1.0 - per_pixel, deviation * (3.0 * per_pixel * (2.0 - per_pixel)).sqrt())
        }
        Increments::Free => (1.0, per_pixel),
        Increments::None => (1.0, 0.0),
    };
    let (middle, mut up, mut down) = (out.len() / 2, first, first);
    for distance in 0..=middle {
        (out[middle - distance], out[middle + distance]) = (up.into(), down.into());
        up = (up * kept + random.uniform() * step).max(-0.5).min(0.5);
        down = (down * kept + random.uniform() * step).max(-0.5).min(0.5);
    }
}
