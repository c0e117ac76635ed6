//! Table look-ups for all lanes at once. This is the workspace's only unsafe code.
//!
//! Every index is clamped into its table before it is used, so the functions are safe for any input.
#![allow(unsafe_code, reason = "gathers have no safe form in `fearless_simd`")]

use crate::LANES;
use fearless_simd::{prelude::*, u32x16};

/// Clamps `index` into a table of `len` entries.
#[inline(always)]
fn clamp<S: Simd>(index: u32x16<S>, len: usize) -> u32x16<S> {
    assert!(len > 0 && len <= i32::MAX as usize, "a table of {len} entries");
    let last = (len - 1) as u32;
    debug_assert!(index.as_array().iter().all(|&i| i <= last), "an index beyond {last}");
    index.min(last)
}

/// Returns `table[index]` for each lane.
///
/// # Panics
/// If the table is empty, and in debug builds if an index lies beyond it.
#[inline(always)]
pub fn gather<S: Simd>(table: &[f32], index: u32x16<S>) -> fearless_simd::f32x16<S> {
    let simd = index.simd;
    let index = clamp(index, table.len());
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        use std::arch::x86_64::{__m512, __m512i, _mm512_i32gather_ps};
        use std::mem::transmute;
        // SAFETY: the token proves AVX-512, the indices are clamped, and any bits are valid
        // for both sides of each transmute.
        let values = unsafe {
            let index = transmute::<[u32; LANES], __m512i>(index.to_array());
            transmute::<__m512, [f32; LANES]>(_mm512_i32gather_ps::<4>(index, table.as_ptr()))
        };
        return values.simd_into(simd);
    }
    let mut values = [0.0; LANES];
    for (value, &i) in values.iter_mut().zip(index.as_array()) {
        // SAFETY: the index is clamped.
        *value = unsafe { *table.get_unchecked(i as usize) };
    }
    values.simd_into(simd)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SimdLevel, dispatch};

    #[test]
    fn every_level_gathers_the_indexed_entries() {
        let table: Vec<f32> = (0..100).map(|i| (i * i) as f32).collect();
        let index: [u32; LANES] = std::array::from_fn(|lane| (99 + 37 * lane as u32) % 100);
        for level in SimdLevel::available() {
            let found = dispatch!(level, simd => gather(&table, index.simd_into(simd)).to_array());
            assert_eq!(found, index.map(|i| (i * i) as f32), "{level}");
        }
    }
}
