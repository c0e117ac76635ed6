//! The values along a batch of lines.

use flowtex_lines::engine::{Lines, Output, Shader, Texels, Tile};
use flowtex_raster::{Levels, hash};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, Words, dispatch, f32x16, i32x16};
use rand::Rng;
use rand_pcg::Pcg32;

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

/// The shader of RIS: a random walk, outwards from each seed.
#[derive(Debug)]
pub(crate) struct Walk(pub Ris);

#[derive(Default)]
pub(crate) struct Scratch {
    marks: Texels,
    samples: Vec<Lanes>,
}

/// A stream for each line, so that two tiles that share a line give it the same values.
struct Streams([Pcg32; LANES]);

impl Streams {
    /// Four numbers for each lane, uniform from −1 to 1. A byte is fine enough for an increment.
    #[inline(always)]
    fn uniform<S: Simd>(&mut self, simd: S) -> [f32x16<S>; 4] {
        let bits: i32x16<S> = self.words().load(simd).bitcast();
        let mut numbers = [f32x16::splat(simd, 0.0); 4];
        for (number, shift) in numbers.iter_mut().zip([0, 8, 16, 24]) {
            *number = (((bits << shift) >> 24).to_float::<f32x16<S>>() + 0.5) * (1.0 / 128.0);
        }
        numbers
    }

    #[inline(never)]
    fn words(&mut self) -> Words {
        let mut words = Words::default();
        for (word, stream) in words.0.iter_mut().zip(&mut self.0) {
            *word = stream.next_u32();
        }
        words
    }
}

impl Walk {
    /// The value at each seed, less the mean.
    #[inline(always)]
    fn first_value<S: Simd>(&self, simd: S, streams: &mut Streams) -> f32x16<S> {
        // A uniform number from −1 to 1 has a variance of a third.
        let deviation = self.0.deviation();
        if self.0.range.is_some() {
            let bits: i32x16<S> = streams.words().load(simd).bitcast();
            return bits.to_float::<f32x16<S>>() * (3_f32.sqrt() * deviation / 2_f32.powi(31));
        }
        // As in the paper, the sum of twelve uniform numbers stands for a normal one.
        let mut sum = f32x16::splat(simd, 0.0);
        for _ in 0..3 {
            let [a, b, c, d] = streams.uniform(simd);
            sum += (a + b) + (c + d);
        }
        sum * (deviation / 2.0)
    }

    /// Writes each line's values less their mean, with the seeds' in the row `center`.
    #[inline(always)]
    fn walk<S: Simd>(&self, simd: S, streams: &mut Streams, center: usize, out: &mut [Lanes]) {
        let first = self.first_value(simd, streams);
        let per_pixel = (self.0.length as f32).recip();
        let (kept, step) = match self.0.increments {
            // This step makes up for the variance that the pull towards the mean takes away.
            Increments::Reverting => {
                let step = self.0.deviation() * (3.0 * per_pixel * (2.0 - per_pixel)).sqrt();
                (1.0 - per_pixel, step)
            }
            Increments::Free => (1.0, per_pixel),
            Increments::None => return out.fill(first.into()),
        };
        out[center] = first.into();
        let mut sides = [first; 2];
        let mut increments = [first; 4];
        for distance in 1..=center.max(out.len() - 1 - center) {
            increments = match distance % 2 {
                1 => streams.uniform(simd),
                _ => [increments[2], increments[3], first, first],
            };
            for (value, &increment) in sides.iter_mut().zip(&increments) {
                *value = (*value * kept + increment * step).max(-0.5).min(0.5);
            }
            if let Some(out) = out.get_mut(center.wrapping_sub(distance)) {
                *out = sides[0].into();
            }
            if let Some(out) = out.get_mut(center + distance) {
                *out = sides[1].into();
            }
        }
    }
}

impl Shader for Walk {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        0
    }

    fn output(&self) -> Output {
        // A free walk spreads too far to be packed.
        if self.0.increments == Increments::Free { Output::Values } else { Output::Noise }
    }

    fn levels(&self) -> Levels {
        self.0.levels()
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        if tile.patch.has_inner_obstacles() {
            scratch.marks.load_marks(tile);
        }
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        if tile.patch.has_inner_obstacles() {
            // Nothing is read, but this ends the lines at gaps.
            scratch.marks.sample(tile, lines, &mut scratch.samples);
        }
        let mut streams = Streams(std::array::from_fn(|lane| {
            let bits = u64::from(hash(lines.seed_key(tile, lane), self.0.seed));
            Pcg32::new(bits << 32, bits)
        }));
        let center = lines.center() - lines.drawn().start;
        dispatch!(tile.level(), simd => self.walk(simd, &mut streams, center, out));
    }
}
