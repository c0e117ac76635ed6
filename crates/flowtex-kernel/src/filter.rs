use crate::convolve::Gains;
use crate::polynomial::{bspline, evaluate, factorial};
use crate::{Cut, Error, Kernel, TruncatedPower};
use std::collections::BTreeMap;

/// A [`Kernel`] stretched to a length in samples, and prepared for convolution.
///
/// Each sample is treated as constant over one unit of length. A tap is therefore the kernel's
/// integral over that unit, and knots need not fall on samples.
///
/// ```
/// use flowtex_kernel::{Filter, Kernel};
///
/// let short = Filter::new(&Kernel::boxcar(), 21.0)?;
/// let long = Filter::new(&Kernel::boxcar(), 1001.0)?;
/// assert_eq!((short.reach(), long.reach()), (10, 500));
/// assert_eq!(short.cost(), long.cost());
/// # Ok::<(), flowtex_kernel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Filter {
    scale: f64,
    pub(crate) taps: Vec<f64>,
    /// The offset of the first tap.
    pub(crate) first: isize,
    pub(crate) terms: Vec<Term>,
    /// How many results may be taken from one run of sums before rounding would show.
    pub(crate) run: usize,
    /// The same for sums in `f32`, where those are good enough for a picture.
    pub(crate) narrow_run: Option<usize>,
    /// The weights of the samples 0, 1, ... back, if the sums are to be taken of that mean.
    pub(crate) smoothing: Vec<f32>,
    pub(crate) mean_gains: Gains,
    pub(crate) variance_gains: Gains,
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
/// The same for pictures: under one step of a 16-bit channel.
const PICTURE_ACCURACY: f64 = 1.5e-5;
/// A spline's pieces are made a whole number of samples long if that stretches them by no more than
/// this. Every knot then reads the sums in one place rather than several.
const SNAP: f64 = 0.01;

impl Filter {
    /// The longest streak, in samples.
    pub const MAX_LENGTH: f64 = 2000.0;
    /// The furthest that a tap may lie from the centre, in samples.
    pub const MAX_REACH: usize = 4096;

    /// Stretches `kernel` until it gives the contrast of a box that is `length` samples long.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless `length` is above 0 and at most [`MAX_LENGTH`](Self::MAX_LENGTH),
    /// and [`Error::Reach`] if the stretched kernel extends past [`MAX_REACH`](Self::MAX_REACH).
    pub fn new(kernel: &Kernel, length: f64) -> Result<Self, Error> {
        if !(length > 0.0 && length <= Self::MAX_LENGTH) {
            return Err(Error::Length { length });
        }
        // Anything shorter is a single tap, but would overflow on the way there.
        let scale = snapped(kernel, length.max(1e-3) * kernel.variance());
        let [from, to] = kernel.support().map(|knot| knot * scale);
        let reach = from.abs().max(to.abs());
        if reach.is_nan() || reach > Self::MAX_REACH as f64 {
            return Err(Error::Reach { reach });
        }
        let (first, last) = ((from + 0.5).floor() as isize, (to - 0.5).ceil() as isize);
        let tap = |k: isize| kernel.integral((k as f64 - 0.5) / scale, (k as f64 + 0.5) / scale);
        let taps: Vec<f64> = (first..=last.max(first)).map(tap).collect();

        let (terms, smoothing) = terms(kernel, scale);
        let (terms, smoothing, run) =
            match longest_run(&terms, taps.len(), ACCURACY / (64.0 * f64::EPSILON)) {
                Some(run) if terms.len() < taps.len() => (terms, smoothing, run),
                // Pieces hardly wider than a sample are cheaper, and safer, tap by tap.
                _ => {
                    let direct = |(&weight, offset)| Term { order: 0, offset, weight };
                    (
                        taps.iter().zip(first..).map(direct).collect(),
                        Vec::new(),
                        4 * taps.len().max(256),
                    )
                }
            };
        let narrow_run =
            longest_run(&terms, taps.len(), PICTURE_ACCURACY / f64::from(f32::EPSILON)).filter(
                |&run| {
                    run >= 2 * taps.len() && terms.iter().all(|term| (1..=2).contains(&term.order))
                },
            );
        let [mean_gains, variance_gains] =
            [Cut::KeepMean, Cut::KeepVariance].map(|cut| Gains::new(&taps, cut));
        Ok(Self {
            scale,
            taps,
            first,
            terms,
            run,
            narrow_run,
            smoothing,
            mean_gains,
            variance_gains,
        })
    }

    /// The stretch factor, in samples per unit of the kernel's x.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Each tap's offset and weight: result `t` is the sum of weight × sample `t - offset`.
    pub fn taps(&self) -> impl Iterator<Item = (isize, f64)> {
        (self.first..).zip(self.taps.iter().copied())
    }

    /// The radius of the filter: a result depends on this many samples on each side.
    pub fn reach(&self) -> usize {
        let last = self.first + self.taps.len() as isize - 1;
        self.first.unsigned_abs().max(last.unsigned_abs())
    }

    /// The variance of a result, for independent samples with unit variance.
    pub fn variance(&self) -> f64 {
        self.taps.iter().map(|tap| tap * tap).sum()
    }

    /// The correlation between results `lag` samples apart, for independent samples.
    pub fn autocorrelation(&self, lag: usize) -> f64 {
        let products = self.taps.iter().zip(self.taps.iter().skip(lag)).map(|(a, b)| a * b);
        products.sum::<f64>() / self.variance()
    }

    /// The number of look-ups per result. The time of a convolution is proportional to it.
    pub fn cost(&self) -> usize {
        self.terms.len() + self.smoothing.len()
    }
}

fn snapped(kernel: &Kernel, scale: f64) -> f64 {
    let powers = kernel.truncated_powers();
    let [first, second, ..] = *powers else { return scale };
    let step = second.knot - first.knot;
    let is_spline = powers.windows(2).all(|pair| {
        pair[0].degree == pair[1].degree
            && (pair[1].knot - pair[0].knot - step).abs() < 1e-12 * step
    });
    let whole = (step * scale).round() / step;
    if is_spline && first.degree > 0 && (whole / scale - 1.0).abs() <= SNAP { whole } else { scale }
}

/// A truncated power of degree j reads the (j + 1)-fold integral at its knot. Between samples,
/// that integral is exactly the repeated sum weighted by a B-spline of order j + 2.
///
/// Where those weights are the same for every knot, they are returned apart, to be applied once.
fn terms(kernel: &Kernel, scale: f64) -> (Vec<Term>, Vec<f32>) {
    let powers = kernel.truncated_powers();
    let start = |power: &TruncatedPower| power.knot * scale - 0.5;
    if let [first, ..] = &*powers
        && first.degree > 0
    {
        let steps = |power| start(power) - start(first);
        if powers
            .iter()
            .all(|p| p.degree == first.degree && (steps(p) - steps(p).round()).abs() < 1e-9)
        {
            let (order, offset) = (first.degree + 1, start(first).ceil());
            let term = |power| Term {
                order,
                offset: (offset + steps(power).round()) as isize,
                weight: power.coefficient / scale.powi(order as i32),
            };
            let weight = |piece: Vec<f64>| evaluate(&piece, offset - start(first)) as f32;
            return (
                powers.iter().map(term).collect(),
                bspline(order + 1).into_iter().map(weight).collect(),
            );
        }
    }
    let mut weights = BTreeMap::<(usize, isize), f64>::new();
    let splines: Vec<_> = (1..=kernel.order()).map(|order| bspline(order + 1)).collect();
    for power in &powers {
        let order = power.degree + 1;
        let coefficient = power.coefficient / scale.powi(order as i32);
        let start = start(power);
        let (first, fraction) = (start.ceil(), start.ceil() - start);
        for (piece, offset) in splines[power.degree].iter().zip(first as isize..) {
            *weights.entry((order, offset)).or_default() += coefficient * evaluate(piece, fraction);
        }
    }
    let term = |((order, offset), weight)| Term { order, offset, weight };
    (weights.into_iter().map(term).filter(|term| term.weight != 0.0).collect(), Vec::new())
}

/// Repeated sums grow like a power of the distance while the result does not, so their rounding
/// limits how far they may run: until their weighted size reaches `largest`.
fn longest_run(terms: &[Term], taps: usize, largest: f64) -> Option<usize> {
    let total = |run: usize| -> f64 {
        let distance = (run + taps + Kernel::MAX_ORDER) as f64;
        let size = |t: &Term| t.weight.abs() * distance.powi(t.order as i32) / factorial(t.order);
        terms.iter().map(size).sum()
    };
    [32 * taps, 16 * taps, 8 * taps, 4 * taps, 2 * taps, taps, taps.div_ceil(2)]
        .into_iter()
        .find(|&run| total(run) <= largest)
}
