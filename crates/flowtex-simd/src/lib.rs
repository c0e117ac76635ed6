//! SIMD lanes, gathers and run-time dispatch shared by the flowtex crates.
//!
//! Every batch has [`LANES`] lanes whatever the processor's width, and the crates built on this
//! one use no fused or approximate instruction. All levels therefore give the same bits.
//!
//! ```
//! use flowtex_simd::{Lanes, SimdLevel, dispatch};
//!
//! for level in SimdLevel::available() {
//!     let doubled = dispatch!(level, simd => Lanes::from(Lanes([1.5; 16]).load(simd) * 2.0));
//!     assert_eq!(doubled.0, [3.0; 16]);
//! }
//! ```

mod gather;
mod level;
mod pairs;

pub use fearless_simd::{
    self, f32x4, f32x8, f32x16, f64x8, i16x32, i32x16, mask32x16, prelude, u32x16,
};
pub use gather::{
    Summand, flatten, gather, gather_sums, gather_words, prefetch, scatter, scatter_words,
};
pub use level::SimdLevel;
pub use pairs::{Pairs, Words};

use prelude::*;

/// The number of lanes in a batch.
pub const LANES: usize = 16;

/// One number for each lane, as stored between the stages of a computation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    /// Loads the lanes into registers.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

impl<S: Simd> From<f32x16<S>> for Lanes {
    #[inline(always)]
    fn from(value: f32x16<S>) -> Self {
        Self(value.to_array())
    }
}

/// The bits that are set, lowest first, as for the lanes of a mask.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(bit)
    })
}

/// Evaluates an expression with the token of a [`SimdLevel`].
///
/// Functions that take the token must be `#[inline(always)]` to be compiled for that level.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $body:expr) => {
        $crate::fearless_simd::dispatch!($level.token(), $simd => $body)
    };
}
