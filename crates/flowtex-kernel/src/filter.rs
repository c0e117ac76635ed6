use crate::polynomial::{bspline, evaluate, factorial};
use crate::{Error, Kernel};
use std::collections::BTreeMap;

/// A [`Kernel`] stretched to a length in samples, with all that its convolution needs.
///
/// A sample is taken to be constant over its unit of length, so each tap is the kernel's area
/// over that unit, and knots need not fall on samples.
#[derive(Clone, Debug)]
pub struct Filter {
    scale: f64,
    pub(crate) taps: Vec<f64>,
    /// The offset of the first tap.
    pub(crate) first: isize,
    pub(crate) terms: Vec<Term>,
    /// How many results may be taken from one run of sums before rounding would show.
    pub(crate) run: usize,
    /// The sums of the first 0, 1, 2, ... taps, and of their squares.
    pub(crate) areas: Vec<f32>,
    pub(crate) powers: Vec<f32>,
}

/// One look-up: `weight` times the `order`-fold sum of the samples, `offset` samples back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub order: usize,
    pub offset: isize,
    pub weight: f64,
}

/// The largest rounding error allowed, relative to the largest sample.
const ACCURACY: f64 = 1e-6;

impl Filter {
    /// The longest streak, in samples.
    pub const MAX_LENGTH: f64 = 2000.0;
    /// The furthest that a tap may lie from the centre, in samples.
    pub const MAX_REACH: usize = 4096;

    /// Stretches `kernel` until it gives the contrast of a box that is `length` samples long.
    pub fn new(kernel: &Kernel, length: f64) -> Result<Self, Error> {
        if !(length > 0.0 && length <= Self::MAX_LENGTH) {
            return Err(Error::Length { length });
        }
        // Anything shorter is a single tap, but would overflow on the way there.
        let scale = length.max(1e-3) * kernel.variance();
        let [from, to] = kernel.support().map(|knot| knot * scale);
        let reach = from.abs().max(to.abs());
        if reach.is_nan() || reach > Self::MAX_REACH as f64 {
            return Err(Error::Reach { reach });
        }
        let (first, last) = ((from + 0.5).floor() as isize, (to - 0.5).ceil() as isize);
        let tap = |k: isize| kernel.integral((k as f64 - 0.5) / scale, (k as f64 + 0.5) / scale);
        let taps: Vec<f64> = (first..=last.max(first)).map(tap).collect();

        let terms = terms(kernel, scale);
        let (terms, run) = match longest_run(&terms, taps.len()) {
            Some(run) if terms.len() < taps.len() => (terms, run),
            // Pieces hardly wider than a sample are cheaper, and safer, tap by tap.
            _ => {
                let direct = |(&weight, offset)| Term { order: 0, offset, weight };
                (taps.iter().zip(first..).map(direct).collect(), 4 * taps.len().max(256))
            }
        };
        let (areas, powers) = (cumulative(&taps, |tap| tap), cumulative(&taps, |tap| tap * tap));
        Ok(Self { scale, taps, first, terms, run, areas, powers })
    }

    /// The number of samples to one unit of the kernel's x.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Each tap's offset and weight: result `t` is the sum of weight × sample `t - offset`.
    pub fn taps(&self) -> impl Iterator<Item = (isize, f64)> {
        (self.first..).zip(self.taps.iter().copied())
    }

    /// How many samples either side of its own a result depends on.
    pub fn reach(&self) -> usize {
        let last = self.first + self.taps.len() as isize - 1;
        self.first.unsigned_abs().max(last.unsigned_abs())
    }

    /// The variance that is left of independent samples with unit variance.
    pub fn variance(&self) -> f64 {
        self.taps.iter().map(|tap| tap * tap).sum()
    }

    /// The correlation between results `lag` samples apart, for independent samples.
    pub fn autocorrelation(&self, lag: usize) -> f64 {
        let products = self.taps.iter().zip(self.taps.iter().skip(lag)).map(|(a, b)| a * b);
        products.sum::<f64>() / self.variance()
    }

    /// The number of look-ups for each result, which is what a convolution's time depends on.
    pub fn cost(&self) -> usize {
        self.terms.len()
    }
}

fn cumulative(taps: &[f64], value: fn(f64) -> f64) -> Vec<f32> {
    let sums = taps.iter().scan(0.0, |sum, &tap| {
        *sum += value(tap);
        Some(*sum as f32)
    });
    std::iter::once(0.0).chain(sums).collect()
}

/// A truncated power of degree j reads the (j + 1)-fold integral at its knot. Between samples,
/// that integral is exactly the repeated sum weighted by a B-spline of order j + 2.
fn terms(kernel: &Kernel, scale: f64) -> Vec<Term> {
    let mut weights = BTreeMap::<(usize, isize), f64>::new();
    let splines: Vec<_> = (1..=kernel.order()).map(|order| bspline(order + 1)).collect();
    for power in kernel.truncated_powers() {
        let order = power.degree + 1;
        let coefficient = power.coefficient / scale.powi(order as i32);
        let start = power.knot * scale - 0.5;
        let (first, fraction) = (start.ceil(), start.ceil() - start);
        for (piece, offset) in splines[power.degree].iter().zip(first as isize..) {
            *weights.entry((order, offset)).or_default() += coefficient * evaluate(piece, fraction);
        }
    }
    let term = |((order, offset), weight)| Term { order, offset, weight };
    weights.into_iter().map(term).filter(|term| term.weight != 0.0).collect()
}

/// Repeated sums grow like a power of the distance while the result does not, so their rounding
/// limits how far they may run.
fn longest_run(terms: &[Term], taps: usize) -> Option<usize> {
    let error = |run: usize| -> f64 {
        let distance = (run + taps + Kernel::MAX_ORDER) as f64;
        let size = |t: &Term| t.weight.abs() * distance.powi(t.order as i32) / factorial(t.order);
        64.0 * f64::EPSILON * terms.iter().map(size).sum::<f64>()
    };
    [32 * taps, 16 * taps, 8 * taps, 4 * taps, 2 * taps, taps, taps.div_ceil(2)]
        .into_iter()
        .find(|&run| error(run) <= ACCURACY)
}
