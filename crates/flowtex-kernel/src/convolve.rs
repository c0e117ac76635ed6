//! Convolution by repeated sums, on a batch of rows at once.

use crate::Filter;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch, f32x16, f64x8, gather, i32x16};
use std::ops::Range;

/// How to make up for the part of a kernel that hangs over the end of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// Scale the rest to unit area, so that a constant stays constant.
    #[default]
    KeepMean,
    /// Scale the rest to the full kernel's variance, so that noise about zero keeps its contrast.
    KeepVariance,
}

/// A row of samples in each SIMD lane.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    samples: &'a [Lanes],
    first: [i32; LANES],
    last: [i32; LANES],
}

impl<'a> Rows<'a> {
    /// Rows that run from `samples[first[lane]]` to `samples[last[lane]]`, and are zero elsewhere.
    pub fn new(samples: &'a [Lanes], first: [i32; LANES], last: [i32; LANES]) -> Self {
        Self { samples, first, last }
    }
}

/// Memory for the repeated sums, reused from one batch to the next.
#[derive(Clone, Debug, Default)]
pub struct Sums {
    level: SimdLevel,
    table: Vec<Wide>,
    /// Each term's place in the table, and its weight.
    look_ups: Vec<(usize, f64)>,
}

/// Sums of high order lose too many digits for `f32`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Wide([[f64; 8]; 2]);

impl Sums {
    /// Sums that are taken with the instructions of `level`.
    pub fn new(level: SimdLevel) -> Self {
        Self { level, table: Vec::new(), look_ups: Vec::new() }
    }
}

impl Filter {
    /// Convolves one row. Near its ends, the cut kernel is scaled back to unit area.
    pub fn convolve(&self, row: &[f32]) -> Vec<f32> {
        // A long row goes through in parts, which bounds the memory and the indices.
        const PART: usize = 1 << 15;
        let (mut results, mut sums) = (Vec::with_capacity(row.len()), Sums::default());
        for start in (0..row.len()).step_by(PART) {
            let from = start.saturating_sub(self.reach());
            let part = &row[from..row.len().min(start + PART + self.reach())];
            let samples: Vec<Lanes> = part.iter().map(|&value| Lanes([value; LANES])).collect();
            let rows = Rows::new(&samples, [0; LANES], [part.len() as i32 - 1; LANES]);
            let mut out = vec![Lanes::default(); PART.min(row.len() - start)];
            self.convolve_lanes(rows, start - from, Cut::KeepMean, &mut sums, &mut out);
            results.extend(out.iter().map(|lanes| lanes.0[0]));
        }
        results
    }

    /// Convolves a row in each lane, and writes the results from index `start` on into `out`.
    /// Results outside a lane's own row mean nothing.
    pub fn convolve_lanes(
        &self,
        rows: Rows<'_>,
        start: usize,
        cut: Cut,
        sums: &mut Sums,
        out: &mut [Lanes],
    ) {
        dispatch!(sums.level, simd => {
            for (index, out) in out.chunks_mut(self.run).enumerate() {
                self.accumulate(simd, rows.samples, start + index * self.run, out.len(), sums);
                look_up(simd, sums, out);
            }
            self.renormalize(simd, &rows, start, cut, out);
        });
    }

    /// Fills the table with the sums, of each order in use, that `count` results need.
    #[inline(always)]
    fn accumulate<S: Simd>(
        &self,
        simd: S,
        samples: &[Lanes],
        start: usize,
        count: usize,
        sums: &mut Sums,
    ) {
        let offsets = || self.terms.iter().map(|term| term.offset);
        let (nearest, furthest) = (offsets().min().unwrap_or(0), offsets().max().unwrap_or(0));
        let len = count + (furthest - nearest) as usize;
        let from = start as isize - furthest;
        sums.look_ups.clear();
        let (mut order, mut base) = (None, 0);
        for term in &self.terms {
            if order != Some(term.order) {
                base += order.map_or(0, |_| len);
                if sums.table.len() < base + len {
                    sums.table.resize(base + len, Wide::default());
                }
                let table = &mut sums.table[base..base + len];
                macro_rules! orders {
                    ($($order:literal)+) => {
                        match term.order {
                            $($order => repeated_sums::<S, $order>(simd, samples, from, table),)+
                            order => unreachable!("kernels of order {order} are refused"),
                        }
                    };
                }
                orders!(0 1 2 3 4 5 6 7 8);
                order = Some(term.order);
            }
            sums.look_ups.push((base + (furthest - term.offset) as usize, term.weight));
        }
    }

    /// Rescales the results whose kernel hangs over an end of their row.
    #[inline(always)]
    fn renormalize<S: Simd>(
        &self,
        simd: S,
        rows: &Rows<'_>,
        start: usize,
        cut: Cut,
        out: &mut [Lanes],
    ) {
        let (first, last) =
            (i32x16::load_array(simd, rows.first), i32x16::load_array(simd, rows.last));
        let (taps, nearest) = (self.taps.len() as i32, self.first as i32);
        let whole: Range<i32> =
            first.reduce_max() + nearest + taps - 1..last.reduce_min() + nearest + 1;
        let table = if cut == Cut::KeepMean { &self.areas } else { &self.powers };
        let total = table[table.len() - 1];
        for (t, out) in (start as i32..).zip(out).filter(|(t, _)| !whole.contains(t)) {
            let from = (-last + (t - nearest)).max(0).min(taps);
            let to = (-first + (t - nearest + 1)).max(0).min(taps);
            let is_cut = (to - from).simd_lt(taps) & first.simd_le(t) & last.simd_ge(t);
            if is_cut.any_true() {
                let left = (gather(table, to.bitcast()) - gather(table, from.bitcast())) / total;
                let scaled = out.load(simd) / if cut == Cut::KeepMean { left } else { left.sqrt() };
                // A one-sided kernel may have next to nothing left; the sample itself stands in.
                let own = rows.samples.get(t as usize).copied().unwrap_or_default().load(simd);
                let own = if cut == Cut::KeepMean { own } else { own * total.sqrt() };
                let mended = left.simd_gt(0.1 / taps as f32).select(scaled, own);
                *out = is_cut.select(mended, out.load(simd)).into();
            }
        }
    }
}

/// Writes the `ORDER`-fold running sums of `samples[from..]`, which are zero beyond their ends.
#[inline(always)]
fn repeated_sums<S: Simd, const ORDER: usize>(
    simd: S,
    samples: &[Lanes],
    from: isize,
    table: &mut [Wide],
) {
    let mut sums = [[f64x8::splat(simd, 0.0); 2]; ORDER];
    for (index, entry) in (from..).zip(table) {
        let sample = match samples.get(index as usize) {
            Some(sample) => sample.load(simd),
            None => f32x16::splat(simd, 0.0),
        };
        let (mut low, mut high) = sample.widen();
        for sum in &mut sums {
            (low, high) = (low + sum[0], high + sum[1]);
            *sum = [low, high];
        }
        *entry = Wide([low.to_array(), high.to_array()]);
    }
}

/// Adds up the terms of each result.
#[inline(always)]
fn look_up<S: Simd>(simd: S, sums: &Sums, out: &mut [Lanes]) {
    for (index, out) in out.iter_mut().enumerate() {
        let table = &sums.table[index..];
        let [mut low, mut high] = [f64x8::splat(simd, 0.0); 2];
        for &(place, weight) in &sums.look_ups {
            let Wide([a, b]) = &table[place];
            low += f64x8::load_array_ref(simd, a) * weight;
            high += f64x8::load_array_ref(simd, b) * weight;
        }
        *out = low.narrow(high).into();
    }
}
