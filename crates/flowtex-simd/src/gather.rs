//! Table look-ups for all lanes at once. This is the workspace's only unsafe code.
//!
//! Every index is clamped into its table before it is used, so the functions are safe for any input.
#![allow(unsafe_code, reason = "gathers have no safe form in `fearless_simd`")]

use crate::{LANES, Lanes};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// Clamps `index` into a table of `len` entries.
#[inline(always)]
fn clamp<S: Simd>(index: u32x16<S>, len: usize) -> u32x16<S> {
    assert!(len > 0 && len <= i32::MAX as usize, "a table of {len} entries");
    let index = index.min((len - 1) as u32);
    debug_assert!(index.as_array().iter().all(|&i| (i as usize) < len), "an index beyond {len}");
    index
}

/// Returns `table[index]` for each lane, or the last entry for an index beyond it.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn gather<S: Simd>(table: &[f32], index: u32x16<S>) -> f32x16<S> {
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
    // Reading the indices back from memory is cheaper than taking them out of their register.
    for (value, &i) in values.iter_mut().zip(std::hint::black_box(index.as_array())) {
        // SAFETY: the index is clamped.
        *value = unsafe { *table.get_unchecked(i as usize) };
    }
    values.simd_into(simd)
}

/// Writes the sum of `N` look-ups into each row of `out`. `indices` holds the bits of their
/// indices, each taken as [`gather`] takes it, and is left clamped.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn gather_sums<S: Simd, const N: usize>(
    simd: S,
    table: &[f32],
    indices: &mut [[Lanes; N]],
    out: &mut [Lanes],
) {
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        for (out, indices) in out.iter_mut().zip(&*indices) {
            let mut sum = gather(table, indices[0].load(simd).bitcast());
            for index in &indices[1..] {
                sum += gather(table, index.load(simd).bitcast());
            }
            *out = sum.into();
        }
        return;
    }
    for index in indices.as_flattened_mut() {
        *index = clamp(index.load(simd).bitcast(), table.len()).bitcast::<f32x16<S>>().into();
    }
    // SAFETY: the indices have just been clamped.
    unsafe { scalar_sums(table, indices, out) }
}

/// Without a fast gather, moving numbers in and out of registers costs more than the look-ups
/// do. So this stays in memory, and out of line, where it is not turned back into vectors.
///
/// # Safety
/// Every index must be within the table.
#[inline(never)]
unsafe fn scalar_sums<const N: usize>(table: &[f32], indices: &[[Lanes; N]], out: &mut [Lanes]) {
    debug_assert!(
        flatten(indices.as_flattened()).iter().all(|i| (i.to_bits() as usize) < table.len())
    );
    for (out, indices) in out.iter_mut().zip(indices) {
        for (lane, out) in out.0.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the indices.
            let entry =
                |index: &Lanes| unsafe { *table.get_unchecked(index.0[lane].to_bits() as usize) };
            let sum = indices[1..].iter().fold(entry(&indices[0]), |sum, index| sum + entry(index));
            // SAFETY: a reference is valid to write to.
            unsafe { std::ptr::write_volatile(out, sum) };
        }
    }
}

/// All the numbers of some rows, as one table.
#[inline]
pub fn flatten(rows: &[Lanes]) -> &[f32] {
    // SAFETY: `Lanes` is `repr(C)` round `LANES` floats, which fill its alignment with no padding.
    unsafe { std::slice::from_raw_parts(rows.as_ptr().cast(), rows.len() * LANES) }
}

/// Asks for `values` to be brought into the cache, without waiting for them.
#[inline]
pub fn prefetch<T>(values: &[T]) {
    for _value in values.iter().step_by((64 / size_of::<T>().max(1)).max(1)) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has the instruction, and it changes nothing.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_value).cast());
        }
    }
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

    #[test]
    fn sums_of_look_ups_stay_within_the_table() {
        let indices = [1, u32::MAX].map(|index| Lanes([f32::from_bits(index); LANES]));
        for level in SimdLevel::available() {
            let mut out = [Lanes::default()];
            dispatch!(level, simd => gather_sums(simd, &[1.0, 2.0, 4.0], &mut [indices], &mut out));
            assert_eq!(out[0].0, [6.0; LANES], "{level}");
        }
    }
}
