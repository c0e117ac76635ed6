//! Two-dimensional vectors in 16-bit fixed point.
#![allow(unsafe_code, reason = "`fearless_simd` has no rounding multiply")]

use std::ops::{Add, Shl, Shr, Sub};

use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*, u16x32, u32x16};

use crate::LANES;

/// One 32-bit word for each lane, as stored between the stages of a computation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Words(pub [u32; LANES]);

impl Words {
    /// Loads the lanes into registers.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u32x16<S> {
        u32x16::load_array_ref(simd, &self.0)
    }

    /// Loads the lanes as pairs.
    #[inline(always)]
    pub fn pairs<S: Simd>(&self, simd: S) -> Pairs<S> {
        Pairs::from_words(self.load(simd))
    }

    /// The pair in one lane.
    #[inline(always)]
    pub fn pair(&self, lane: usize) -> [i16; 2] {
        [self.0[lane] as i16, (self.0[lane] >> 16) as i16]
    }

    /// Puts a pair in one lane.
    #[inline(always)]
    pub fn set_pair(&mut self, lane: usize, pair: [i16; 2]) {
        self.0[lane] = pack(pair);
    }
}

impl<S: Simd> From<u32x16<S>> for Words {
    #[inline(always)]
    fn from(words: u32x16<S>) -> Self {
        Self(words.to_array())
    }
}

impl<S: Simd> From<Pairs<S>> for Words {
    #[inline(always)]
    fn from(pairs: Pairs<S>) -> Self {
        pairs.words().into()
    }
}

#[inline(always)]
fn pack([x, y]: [i16; 2]) -> u32 {
    u32::from(x.cast_unsigned()) | u32::from(y.cast_unsigned()) << 16
}

/// A vector of two `i16` in each lane: x in the low half of the word, and y in the high half.
///
/// One instruction then works on both coordinates, and a scalar product is one multiply-add.
/// Sums and differences wrap.
#[derive(Clone, Copy, Debug)]
pub struct Pairs<S: Simd>(pub i16x32<S>);

impl<S: Simd> Pairs<S> {
    /// The same vector in every lane.
    #[inline(always)]
    pub fn splat(simd: S, pair: [i16; 2]) -> Self {
        Self::from_words(u32x16::splat(simd, pack(pair)))
    }

    /// The same number in both coordinates of every lane.
    #[inline(always)]
    pub fn both(simd: S, value: i16) -> Self {
        Self(i16x32::splat(simd, value))
    }

    /// Reads each word as a pair.
    #[inline(always)]
    pub fn from_words(words: u32x16<S>) -> Self {
        Self(words.bitcast())
    }

    /// Reads each pair as a word.
    #[inline(always)]
    pub fn words(self) -> u32x16<S> {
        self.0.bitcast()
    }

    /// The scalar product, exactly.
    #[inline(always)]
    pub fn dot(self, other: Self) -> i32x16<S> {
        self.0.pairwise_dot_product(other.0)
    }

    /// Each vector turned clockwise by a right angle.
    #[inline(always)]
    pub fn perpendicular(self) -> Self {
        let swapped = Self::from_words((self.words() << 16) | (self.words() >> 16));
        Self(swapped.0 * Self::splat(self.0.simd, [1, -1]).0)
    }

    /// `self` in the lanes of `mask`, and `other` in the rest.
    #[inline(always)]
    pub fn or(self, mask: mask32x16<S>, other: Self) -> Self {
        Self::from_words(mask.select(self.words(), other.words()))
    }

    /// Each coordinate, or that of `last` if it is above that or below zero.
    #[inline(always)]
    pub fn capped(self, last: Self) -> Self {
        Self(self.0.bitcast::<u16x32<S>>().min(last.0.bitcast::<u16x32<S>>()).bitcast())
    }

    /// The lanes whose coordinates both lie from zero to those of `last`.
    #[inline(always)]
    pub fn is_within(self, last: Self) -> mask32x16<S> {
        self.capped(last).words().simd_eq(self.words())
    }

    /// Multiplies each coordinate by a fraction with 15 binary places, and rounds to nearest.
    #[inline(always)]
    pub fn scaled(self, fraction: Self) -> Self {
        let simd = self.0.simd;
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{__m128i, __m256i, _mm_mulhrs_epi16, _mm256_mulhrs_epi16};
            use std::mem::transmute;
            let operands = [self.0.to_array(), fraction.0.to_array()];
            if simd.level().as_avx2().is_some() {
                // SAFETY: the token proves AVX2, and any bits are valid on both sides of each
                // transmute.
                let product = unsafe {
                    let [a, b] = transmute::<[[i16; 32]; 2], [[__m256i; 2]; 2]>(operands);
                    let halves = [_mm256_mulhrs_epi16(a[0], b[0]), _mm256_mulhrs_epi16(a[1], b[1])];
                    transmute::<[__m256i; 2], [i16; 32]>(halves)
                };
                return Self(product.simd_into(simd));
            }
            if simd.level().as_sse4_2().is_some() {
                // SAFETY: the token proves SSSE3, and any bits are valid on both sides of each
                // transmute.
                let product = unsafe {
                    let [a, b] = transmute::<[[i16; 32]; 2], [[__m128i; 4]; 2]>(operands);
                    transmute::<[__m128i; 4], [i16; 32]>([
                        _mm_mulhrs_epi16(a[0], b[0]),
                        _mm_mulhrs_epi16(a[1], b[1]),
                        _mm_mulhrs_epi16(a[2], b[2]),
                        _mm_mulhrs_epi16(a[3], b[3]),
                    ])
                };
                return Self(product.simd_into(simd));
            }
        }
        // A scalar product with one coordinate zeroed is the full product of the other.
        let x = self.dot(Self::from_words(fraction.words() & u32x16::splat(simd, 0xffff)));
        let y = self.dot(Self::from_words(fraction.words() & 0xffff_0000));
        let x = ((x + 0x4000) >> 15).bitcast::<u32x16<S>>() & 0xffff;
        let y = ((y + 0x4000) << 1).bitcast::<u32x16<S>>() & 0xffff_0000;
        Self::from_words(x | y)
    }
}

impl<S: Simd> Add for Pairs<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<S: Simd> Sub for Pairs<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl<S: Simd> Shl<u32> for Pairs<S> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }
}

/// Rounds towards minus infinity.
impl<S: Simd> Shr<u32> for Pairs<S> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::{Pairs, SimdLevel, Words, dispatch};

    proptest! {
        #![proptest_config(flowtex_testkit::properties(256))]

        #[test]
        fn every_level_rounds_a_product_to_nearest(a: [i16; 2], b: [i16; 2]) {
            let exact = [0, 1].map(|i| ((i32::from(a[i]) * i32::from(b[i]) + 0x4000) >> 15) as i16);
            for level in SimdLevel::available() {
                let product = dispatch!(level, simd => {
                    Words::from(Pairs::splat(simd, a).scaled(Pairs::splat(simd, b)))
                });
                prop_assert_eq!(product.pair(5), exact, "{}", level);
            }
        }
    }
}
