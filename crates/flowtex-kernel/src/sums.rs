//! Repeated sums, and the look-ups in them that make a convolution.

use crate::Filter;
use flowtex_simd::prelude::*;
use flowtex_simd::{Lanes, SimdLevel, f32x16, f64x8};

/// Memory for the repeated sums, reused from one batch to the next.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Sums {
    pub(crate) level: SimdLevel,
    /// Whether to keep to `f64` even where `f32` would do for a picture.
    precise: bool,
    /// The samples that one run of results needs, with zeros beyond the rows' ends.
    padded: Vec<Lanes>,
    smoothed: Vec<Lanes>,
    narrow: Vec<Lanes>,
    wide: Vec<Wide>,
    /// Each term's place in its table, and its weight.
    look_ups: Vec<(usize, f64)>,
}

/// Sums of high order lose too many digits for `f32`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Wide([[f64; 8]; 2]);

impl Sums {
    /// Sums that are taken with the instructions of `level`, accurately enough for 16-bit pictures.
    pub fn new(level: SimdLevel) -> Self {
        Self { level, ..Self::default() }
    }

    pub(crate) fn precise() -> Self {
        Self { precise: true, ..Self::default() }
    }

    /// Writes the results from index `start` on, as if the samples were zero beyond their ends.
    #[inline(always)]
    pub(crate) fn convolve<S: Simd>(
        &mut self,
        simd: S,
        filter: &Filter,
        samples: &[Lanes],
        start: usize,
        out: &mut [Lanes],
    ) {
        let Self { padded, smoothed, narrow, wide, look_ups, .. } = self;
        let offsets = || filter.terms.iter().map(|term| term.offset);
        let (nearest, furthest) = (offsets().min().unwrap_or(0), offsets().max().unwrap_or(0));
        let narrow_run = filter.narrow_run.filter(|_| !self.precise);
        let run = narrow_run.unwrap_or(filter.run);
        for (index, out) in out.chunks_mut(run).enumerate() {
            let len = out.len() + (furthest - nearest) as usize;
            let back = filter.smoothing.len().saturating_sub(1);
            let from = (start + index * run) as isize - furthest - back as isize;
            let mut input = window(samples, from, len + back, padded);
            if back > 0 {
                look_ups.clear();
                look_ups
                    .extend((0..=back).rev().zip(filter.smoothing.iter().map(|&w| f64::from(w))));
                let smoothed = part(smoothed, 0, len);
                narrow_terms(simd, input, look_ups, smoothed);
                input = smoothed;
            }

            look_ups.clear();
            for (index, terms) in filter.terms.chunk_by(|a, b| a.order == b.order).enumerate() {
                let base = index * len;
                macro_rules! orders {
                    ($($order:literal)+) => {
                        match (terms[0].order, narrow_run) {
                            (1, Some(_)) => narrow_sums::<S, 1>(simd, input, part(narrow, base, len)),
                            (2, Some(_)) => narrow_sums::<S, 2>(simd, input, part(narrow, base, len)),
                            $(($order, _) => wide_sums::<S, $order>(simd, input, part(wide, base, len)),)+
                            (order, _) => unreachable!("kernels of order {order} are refused"),
                        }
                    };
                }
                orders!(0 1 2 3 4 5 6 7 8);
                look_ups.extend(
                    terms.iter().map(|t| (base + (furthest - t.offset) as usize, t.weight)),
                );
            }
            match narrow_run {
                Some(_) => narrow_terms(simd, narrow, look_ups, out),
                None => wide_terms(simd, wide, look_ups, out),
            }
        }
    }
}

/// `len` entries from `base`, made if they are not there yet.
fn part<T: Clone + Default>(table: &mut Vec<T>, base: usize, len: usize) -> &mut [T] {
    table.resize(table.len().max(base + len), T::default());
    &mut table[base..base + len]
}

/// `len` samples from `from`, copied only if some lie beyond the ends.
fn window<'s>(
    samples: &'s [Lanes],
    from: isize,
    len: usize,
    padded: &'s mut Vec<Lanes>,
) -> &'s [Lanes] {
    samples.get(from as usize..).and_then(|rest| rest.get(..len)).unwrap_or_else(|| {
        padded.clear();
        padded.resize(len.min(from.min(0).unsigned_abs()), Lanes::default());
        let rest = samples.get(from.max(0) as usize..).unwrap_or_default();
        padded.extend_from_slice(&rest[..rest.len().min(len - padded.len())]);
        padded.resize(len, Lanes::default());
        padded
    })
}

#[inline(always)]
fn narrow_sums<S: Simd, const ORDER: usize>(simd: S, samples: &[Lanes], table: &mut [Lanes]) {
    let mut sums = [f32x16::splat(simd, 0.0); ORDER];
    for (sample, entry) in samples.iter().zip(table) {
        let mut value = sample.load(simd);
        for sum in &mut sums {
            value += *sum;
            *sum = value;
        }
        *entry = value.into();
    }
}

#[inline(always)]
fn wide_sums<S: Simd, const ORDER: usize>(simd: S, samples: &[Lanes], table: &mut [Wide]) {
    // One half at a time, so that the sums stay in registers.
    for half in 0..2 {
        let mut sums = [f64x8::splat(simd, 0.0); ORDER];
        for (sample, entry) in samples.iter().zip(&mut *table) {
            let mut value =
                f64x8::load_array(simd, sample.0.as_chunks::<8>().0[half].map(f64::from));
            for sum in &mut sums {
                value += *sum;
                *sum = value;
            }
            entry.0[half] = value.to_array();
        }
    }
}

/// Adds up the terms of each result, a few in each sweep.
#[inline(always)]
fn narrow_terms<S: Simd>(simd: S, table: &[Lanes], terms: &[(usize, f64)], out: &mut [Lanes]) {
    for (index, terms) in terms.chunks(5).enumerate() {
        match *terms {
            [a] => sweep(simd, table, [a], index > 0, out),
            [a, b] => sweep(simd, table, [a, b], index > 0, out),
            [a, b, c] => sweep(simd, table, [a, b, c], index > 0, out),
            [a, b, c, d] => sweep(simd, table, [a, b, c, d], index > 0, out),
            [a, b, c, d, e, ..] => sweep(simd, table, [a, b, c, d, e], index > 0, out),
            [] => {}
        }
    }
}

#[inline(always)]
fn sweep<S: Simd, const N: usize>(
    simd: S,
    table: &[Lanes],
    terms: [(usize, f64); N],
    adds: bool,
    out: &mut [Lanes],
) {
    let (mut columns, mut weights) = ([table; N], [0.0; N]);
    for (i, (place, weight)) in terms.into_iter().enumerate() {
        (columns[i], weights[i]) = (&table[place..][..out.len()], weight as f32);
    }
    for (row, out) in out.iter_mut().enumerate() {
        let mut sum = columns[0][row].load(simd) * weights[0];
        for i in 1..N {
            sum += columns[i][row].load(simd) * weights[i];
        }
        *out = if adds { sum + out.load(simd) } else { sum }.into();
    }
}

#[inline(always)]
fn wide_terms<S: Simd>(simd: S, table: &[Wide], terms: &[(usize, f64)], out: &mut [Lanes]) {
    for (index, out) in out.iter_mut().enumerate() {
        let table = &table[index..];
        let [mut low, mut high] = [f64x8::splat(simd, 0.0); 2];
        for &(place, weight) in terms {
            let Wide([a, b]) = &table[place];
            low += f64x8::load_array_ref(simd, a) * weight;
            high += f64x8::load_array_ref(simd, b) * weight;
        }
        *out = low.narrow(high).into();
    }
}
