//! Table look-ups and updates for all lanes at once.
//!
//! Every index is clamped into its table before it is used, so the functions are safe for any input.
#![allow(unsafe_code, reason = "gathers have no safe form in `fearless_simd`")]

use crate::{LANES, Lanes, Words};
use fearless_simd::{f32x16, prelude::*, u32x16};

/// Clamps `index` into a table of `len` entries.
#[inline(always)]
fn clamp<S: Simd>(index: u32x16<S>, len: usize) -> u32x16<S> {
    assert!(len > 0 && len <= i32::MAX as usize, "a table of {len} entries");
    index.min((len - 1) as u32)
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

/// [`gather`] for a table of words.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn gather_words<S: Simd>(table: &[u32], index: u32x16<S>) -> u32x16<S> {
    // SAFETY: the two types have one layout, and any bits are valid for both.
    let floats = unsafe { std::slice::from_raw_parts(table.as_ptr().cast(), table.len()) };
    gather(floats, index).bitcast()
}

/// The rows whose indices are worked out ahead, so that the accesses follow each other with no
/// wait. More would push the tables out of the first-level cache.
const CHUNK: usize = 16;

/// An entry of a table for [`gather_sums`].
pub trait Summand: Copy {
    /// The bits of the sum: a `u32` for integers, and an `f32` for floats.
    fn sum<const N: usize>(terms: [Self; N]) -> u32;
}

impl Summand for u8 {
    #[inline(always)]
    fn sum<const N: usize>(terms: [Self; N]) -> u32 {
        terms.into_iter().fold(0, |sum, term| sum.wrapping_add(term.into()))
    }
}

impl Summand for u16 {
    #[inline(always)]
    fn sum<const N: usize>(terms: [Self; N]) -> u32 {
        terms.into_iter().fold(0, |sum, term| sum.wrapping_add(term.into()))
    }
}

impl Summand for f32 {
    #[inline(always)]
    fn sum<const N: usize>(terms: [Self; N]) -> u32 {
        terms[1..].iter().fold(terms[0], |sum, term| sum + term).to_bits()
    }
}

/// Writes the bits of the sum of `N` look-ups into each row of `out`. `indices` gives those of a
/// row, and each is taken as [`gather`] takes it.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn gather_sums<S: Simd, T: Summand, const N: usize>(
    table: &[T],
    out: &mut [Lanes],
    indices: impl Fn(usize) -> [u32x16<S>; N],
) {
    let mut chunk = [[Words::default(); N]; CHUNK];
    for (part, out) in out.chunks_mut(CHUNK).enumerate() {
        for (row, clamped) in chunk[..out.len()].iter_mut().enumerate() {
            let indices = indices(part * CHUNK + row);
            for term in 0..N {
                clamped[term] = clamp(indices[term], table.len()).into();
            }
        }
        // SAFETY: as many rows of indices as `out` has were just clamped.
        unsafe { scalar_sums(table, &chunk[..out.len()], out) }
    }
}

/// Without a fast gather, moving numbers in and out of registers costs more than the look-ups
/// do. So this stays in memory, and out of line, where it is not turned back into vectors.
///
/// # Safety
/// Every index must be within the table.
#[inline(never)]
unsafe fn scalar_sums<T: Summand, const N: usize>(
    table: &[T],
    indices: &[[Words; N]],
    out: &mut [Lanes],
) {
    for (out, indices) in out.iter_mut().zip(indices) {
        for (lane, out) in out.0.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the indices.
            let entry = |i: usize| unsafe { *table.get_unchecked(indices[i].0[lane] as usize) };
            let sum = T::sum::<N>(std::array::from_fn(entry));
            // SAFETY: a reference is valid to write to, and any bits are a valid `f32`.
            unsafe { std::ptr::write_volatile(std::ptr::from_mut(out).cast(), sum) };
        }
    }
}

/// Merges a value into one half of a word of `table` for each lane of `rows` rows, in order.
///
/// `entries` gives the indices and the values of a row. Index 2i is the low half of word i, and
/// index 2i + 1 the high half; one beyond the table stands for its last. The half becomes
/// `merge(old, value, point, index)`, where `point` counts lanes and then rows.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn scatter<S: Simd>(
    table: &mut [u32],
    rows: usize,
    mut entries: impl FnMut(usize) -> [u32x16<S>; 2],
    mut merge: impl FnMut(u32, u32, usize, usize) -> u32,
) {
    let mut chunk = [[Words::default(); 2]; CHUNK];
    for first in (0..rows).step_by(CHUNK) {
        let chunk = &mut chunk[..CHUNK.min(rows - first)];
        for (row, stored) in chunk.iter_mut().enumerate() {
            let [index, value] = entries(first + row);
            *stored = [clamp(index, 2 * table.len()).into(), value.into()];
        }
        // SAFETY: the indices were just clamped.
        unsafe { scalar_merge(table, chunk, first * LANES, &mut merge) }
    }
}

/// Out of line for the same reason as [`scalar_sums`].
///
/// # Safety
/// Every index must be below twice the length of the table.
#[inline(never)]
unsafe fn scalar_merge(
    table: &mut [u32],
    entries: &[[Words; 2]],
    first: usize,
    merge: &mut impl FnMut(u32, u32, usize, usize) -> u32,
) {
    let halves = table.as_mut_ptr().cast::<u16>();
    for (row, [indices, values]) in entries.iter().enumerate() {
        for lane in 0..LANES {
            let index = indices.0[lane] as usize;
            let point = first + row * LANES + lane;
            // SAFETY: the caller vouches for the index, and a word is two aligned halves. The
            // write is volatile so that it does not become a branch, which would be mispredicted.
            unsafe {
                let half = halves.add(index ^ usize::from(cfg!(target_endian = "big")));
                half.write_volatile(merge(half.read().into(), values.0[lane], point, index) as u16);
            }
        }
    }
}

/// Merges `N` values into whole words of `table` for each lane of `rows` rows, in order.
///
/// `entries` gives the `[indices, values]` of a row. An index beyond the table stands for its last
/// word. The word becomes `merge(old, value)`.
///
/// # Panics
/// If the table is empty.
#[inline(always)]
pub fn scatter_words<S: Simd, const N: usize>(
    table: &mut [u32],
    rows: usize,
    mut entries: impl FnMut(usize) -> [[u32x16<S>; 2]; N],
    merge: impl Fn(u32, u32) -> u32,
) {
    let mut chunk = [[[Words::default(); 2]; N]; CHUNK];
    for first in (0..rows).step_by(CHUNK) {
        let chunk = &mut chunk[..CHUNK.min(rows - first)];
        for (row, stored) in chunk.iter_mut().enumerate() {
            let entries = entries(first + row);
            for term in 0..N {
                let [index, value] = entries[term];
                stored[term] = [clamp(index, table.len()).into(), value.into()];
            }
        }
        // SAFETY: the indices were just clamped.
        unsafe { scalar_merge_words(table, chunk.as_flattened(), &merge) }
    }
}

/// Out of line for the same reason as [`scalar_sums`].
///
/// # Safety
/// Every index must be within the table.
#[inline(never)]
unsafe fn scalar_merge_words(
    table: &mut [u32],
    entries: &[[Words; 2]],
    merge: &impl Fn(u32, u32) -> u32,
) {
    for [indices, values] in entries {
        for lane in 0..LANES {
            // SAFETY: the caller vouches for the index. The write is volatile so that it does not
            // become a branch.
            unsafe {
                let word = table.as_mut_ptr().add(indices.0[lane] as usize);
                word.write_volatile(merge(word.read(), values.0[lane]));
            }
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
        for level in SimdLevel::available() {
            let mut out = [Lanes::default()];
            dispatch!(level, simd => gather_sums(&[1.0_f32, 2.0, 4.0], &mut out, |_| {
                [u32x16::splat(simd, 1), u32x16::splat(simd, u32::MAX)]
            }));
            assert_eq!(out[0].0, [6.0; LANES], "{level}");
        }
    }

    #[test]
    fn a_scatter_merges_every_lane_in_order_and_stays_within_the_table() {
        for level in SimdLevel::available() {
            let mut table = [0; 2];
            dispatch!(level, simd => scatter(
                &mut table,
                40,
                |_| [u32x16::from_fn(simd, |lane| lane as u32), u32x16::splat(simd, 1)],
                |old, value, point, index| if index == 0 { point as u32 } else { old + value },
            ));
            assert_eq!(table, [40 << 16 | (39 * 16), (13 * 40) << 16 | 40], "{level}");
        }
    }
}
