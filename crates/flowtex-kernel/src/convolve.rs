//! Convolution of a batch of rows at once, and what happens at their ends.

use crate::{Filter, Sums};
use flowtex_simd::{LANES, Lanes, dispatch};

/// How a kernel is renormalised where the end of a row truncates it.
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
#[doc(hidden)]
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

impl Filter {
    /// Convolves one row, and returns a result for each sample.
    ///
    /// Near the ends of the row, the truncated kernel is renormalised to unit area. The rounding
    /// error is about 10⁻⁶ of the largest sample, whatever the length of the row.
    pub fn convolve(&self, row: &[f32]) -> Vec<f32> {
        // A long row goes through in parts, which bounds the memory and the indices.
        const PART: usize = 1 << 15;
        let (mut results, mut sums) = (Vec::with_capacity(row.len()), Sums::precise());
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
    #[doc(hidden)]
    pub fn convolve_lanes(
        &self,
        rows: Rows<'_>,
        start: usize,
        cut: Cut,
        sums: &mut Sums,
        out: &mut [Lanes],
    ) {
        dispatch!(sums.level, simd => sums.convolve(simd, self, rows.samples, start, out));
        self.renormalize(&rows, start, cut, out);
    }

    /// Rescales the results whose kernel hangs over an end of their row.
    fn renormalize(&self, rows: &Rows<'_>, start: usize, cut: Cut, out: &mut [Lanes]) {
        let gains = if cut == Cut::KeepMean { &self.mean_gains } else { &self.variance_gains };
        let (taps, nearest, start) = (self.taps.len() as i32, self.first as i32, start as i32);
        for (lane, (&first, &last)) in rows.first.iter().zip(&rows.last).enumerate() {
            let (from, to) = (first.max(start), (last + 1).min(start + out.len() as i32));
            // Results before the first of these lack taps at the start of the row, and results from
            // the second on lack taps at its end.
            let whole = first + nearest + taps - 1..last + nearest + 1;
            let mut scale = |t: i32, gain: f32| {
                let value = &mut out[(t - start) as usize].0[lane];
                *value = match gain {
                    // A one-sided kernel may have next to nothing left; the sample itself stands in.
                    0.0 => rows.samples.get(t as usize).map_or(0.0, |own| own.0[lane] * gains.lone),
                    gain => *value * gain,
                };
            };
            let kept_to = |t: i32| (t - nearest + 1 - first).clamp(0, taps) as usize;
            let kept_from = |t: i32| (t - nearest - last).clamp(0, taps) as usize;
            for t in from..to.min(whole.start).min(whole.end) {
                scale(t, gains.only[kept_to(t)]);
            }
            for t in from.max(whole.end)..to.min(whole.start) {
                scale(t, gains.of([kept_from(t), kept_to(t)]));
            }
            for t in from.max(whole.start).max(whole.end)..to {
                scale(t, gains.without[kept_from(t)]);
            }
        }
    }
}

/// What makes up for the taps that are cut off.
#[derive(Clone, Debug)]
pub(crate) struct Gains {
    cut: Cut,
    /// The share of the whole in the first 0, 1, 2, ... taps.
    shares: Vec<f32>,
    /// The gain without that many taps, and with only that many.
    without: Vec<f32>,
    only: Vec<f32>,
    /// The gain of a single sample.
    lone: f32,
}

impl Gains {
    pub(crate) fn new(taps: &[f64], cut: Cut) -> Self {
        let size = |tap: &f64| if cut == Cut::KeepMean { *tap } else { tap * tap };
        let total: f64 = taps.iter().map(size).sum();
        let sums = taps.iter().scan(0.0, |sum, tap| {
            *sum += size(tap);
            Some((*sum / total) as f32)
        });
        let shares: Vec<f32> = std::iter::once(0.0).chain(sums).collect();
        let gain = |share| gain(cut, share, taps.len());
        Self {
            cut,
            without: shares.iter().map(|share| gain(1.0 - share)).collect(),
            only: shares.iter().map(|&share| gain(share)).collect(),
            lone: if cut == Cut::KeepMean { 1.0 } else { total.sqrt() as f32 },
            shares,
        }
    }

    /// The gain of the taps from one index up to another; zero if too little is left to scale.
    fn of(&self, [from, to]: [usize; 2]) -> f32 {
        let taps = self.shares.len() - 1;
        match (from, to) {
            (0, _) => self.only[to],
            _ if to == taps => self.without[from],
            _ => gain(self.cut, self.shares[to] - self.shares[from], taps),
        }
    }
}

fn gain(cut: Cut, share: f32, taps: usize) -> f32 {
    match cut {
        _ if share * taps as f32 <= 0.1 => 0.0,
        Cut::KeepMean => share.recip(),
        Cut::KeepVariance => share.sqrt().recip(),
    }
}
