//! Table look-ups for all lanes at once. This is the workspace's only unsafe code.
//!
//! Every index is clamped into its table before it is used, so the functions are safe for any input.
#![allow(unsafe_code, reason = "gathers have no safe form in `fearless_simd`")]

use crate::LANES;
use fearless_simd::{prelude::*, u32x16};

/// Clamps `index` so that `span` entries from each lie in a table of `len` entries.
#[inline(always)]
fn clamp<S: Simd>(index: u32x16<S>, len: usize, span: usize) -> u32x16<S> {
    assert!(len >= span && len <= i32::MAX as usize, "a table of {len} entries");
    let last = (len - span) as u32;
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
    let index = clamp(index, table.len(), 1);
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

/// Returns `table[index]` and `table[index + 1]` for each lane, with one load for both.
///
/// # Panics
/// If the table has under two entries, and in debug builds if an index lies beyond it.
#[inline(always)]
pub fn gather_pairs<S: Simd>(table: &[u32], index: u32x16<S>) -> (u32x16<S>, u32x16<S>) {
    let simd = index.simd;
    let index = clamp(index, table.len(), 2);
    let mut pairs = [[0; 2]; LANES];
    for (pair, &i) in pairs.iter_mut().zip(index.as_array()) {
        // SAFETY: the index is clamped so that two entries follow, and `[u32; 2]` is aligned
        // like `u32`.
        *pair = unsafe { table.as_ptr().add(i as usize).cast::<[u32; 2]>().read() };
    }
    let (low, high) = pairs.as_flattened().split_at(LANES);
    u32x16::from_slice(simd, low).deinterleave(u32x16::from_slice(simd, high))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SimdLevel, dispatch};

    #[test]
    fn every_level_gathers_the_indexed_entries() {
        let words: Vec<u32> = (0..100).map(|i| i * i).collect();
        let floats: Vec<f32> = words.iter().map(|&w| w as f32).collect();
        let index: [u32; LANES] = std::array::from_fn(|lane| (98 + 37 * lane as u32) % 99);
        for level in SimdLevel::available() {
            let (one, first, second) = dispatch!(level, simd => {
                let at = u32x16::load_array(simd, index);
                let (first, second) = gather_pairs(&words, at);
                (gather(&floats, at).to_array(), first.to_array(), second.to_array())
            });
            assert_eq!(one, index.map(|i| (i * i) as f32), "{level}");
            assert_eq!(first, index.map(|i| i * i), "{level}");
            assert_eq!(second, index.map(|i| (i + 1) * (i + 1)), "{level}");
        }
    }
}
