//! Fits functions and taps with quadratic splines, whose inner knots cost one truncated power each.

use crate::polynomial::evaluate;
use crate::{Error, Kernel};

const MAX_FITTED_PIECES: usize = 512;
/// Where a fitted function is compared with its fit.
const PROBES: usize = 4096;

impl Kernel {
    /// The spline with the fewest equal pieces that follows `function` over `support`.
    ///
    /// `tolerance` bounds the root mean square of the error, relative to that of the function.
    /// That is also the relative error of the noise that the kernel filters.
    ///
    /// ```
    /// use flowtex_kernel::Kernel;
    ///
    /// let kernel = Kernel::fit(|x| (-x).exp(), [0.0, 5.0], 0.001)?;
    /// assert!((kernel.at(1.0) / kernel.at(2.0) - 1_f64.exp()).abs() < 0.01);
    /// # Ok::<(), flowtex_kernel::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Knot`] unless `support` is a finite interval, [`Error::Value`] if the function is
    /// not finite in it, [`Error::Tolerance`] if 512 pieces are not enough, and
    /// [`Error::ZeroArea`] if the function integrates to zero.
    pub fn fit(
        function: impl Fn(f64) -> f64,
        support: [f64; 2],
        tolerance: f64,
    ) -> Result<Self, Error> {
        Self::from_pieces(&support, &[[1.0]])?;
        let position = |t: f64| support[0] + t * (support[1] - support[0]);
        for position in (0..=PROBES).map(|i| position(i as f64 / PROBES as f64)) {
            finite(position, function(position))?;
        }
        let pieces = smooth(&|t| function(position(t)), tolerance);
        spread(pieces.ok_or(Error::Tolerance { tolerance })?, support)
    }

    /// The kernel with these weights, upstream first. They are one unit apart and centred on zero.
    ///
    /// Smooth taps are fitted with a spline to `tolerance`, as in [`fit`](Self::fit). Others are
    /// kept exactly, as a step function, and then the convolution takes time for each tap.
    ///
    /// # Errors
    ///
    /// [`Error::PieceCount`] or [`Error::TooManyPieces`] for no taps or too many, [`Error::Value`]
    /// for one that is not finite, [`Error::ZeroArea`] if they add up to zero, and
    /// [`Error::Tolerance`] for a tolerance that is negative or NaN.
    pub fn from_taps(taps: &[f64], tolerance: f64) -> Result<Self, Error> {
        let (count, half) = (taps.len() as f64, taps.len() as f64 / 2.0);
        if taps.len() > Self::MAX_PIECES {
            return Err(Error::TooManyPieces { pieces: taps.len() });
        } else if tolerance.is_nan() || tolerance < 0.0 {
            return Err(Error::Tolerance { tolerance });
        }
        for (i, &tap) in taps.iter().enumerate() {
            finite(i as f64 + 0.5 - half, tap)?;
        }
        let between = |t: f64| {
            let index = t * count - 0.5;
            let low = (index as usize).min(taps.len() - 2);
            taps[low] + (taps[low + 1] - taps[low]) * (index - low as f64)
        };
        // A knot of the spline costs as much as four taps.
        let pieces = fewest_pieces(&between, taps, tolerance, taps.len() / 4);
        spread(pieces.unwrap_or_else(|| taps.iter().map(|&tap| vec![tap]).collect()), [-half, half])
    }
}

fn finite(position: f64, value: f64) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::Value { position, value }) }
}

/// Lays pieces, each a polynomial on 0..1, evenly over `support`.
fn spread(mut pieces: Vec<Vec<f64>>, [from, to]: [f64; 2]) -> Result<Kernel, Error> {
    let width = (to - from) / pieces.len().max(1) as f64;
    for piece in &mut pieces {
        piece.iter_mut().zip(0..).for_each(|(c, power)| *c /= width.powi(power));
    }
    let knots: Vec<f64> = (0..=pieces.len()).map(|i| from + i as f64 * width).collect();
    Kernel::from_pieces(&knots, &pieces)
}

/// Fits a function on 0..1.
pub(crate) fn smooth(function: &dyn Fn(f64) -> f64, tolerance: f64) -> Option<Vec<Vec<f64>>> {
    let values: Vec<f64> =
        (0..PROBES).map(|i| function((i as f64 + 0.5) / PROBES as f64)).collect();
    fewest_pieces(function, &values, tolerance, MAX_FITTED_PIECES)
}

/// `values` are those to be met, at the centres of equal parts of 0..1.
fn fewest_pieces(
    function: &dyn Fn(f64) -> f64,
    values: &[f64],
    tolerance: f64,
    most: usize,
) -> Option<Vec<Vec<f64>>> {
    let power: f64 = values.iter().map(|value| value * value).sum();
    (1..=most).map(|count| spline(function, count)).find(|pieces| {
        let error = values.iter().enumerate().map(|(i, value)| {
            let x = (i as f64 + 0.5) / values.len() as f64 * pieces.len() as f64;
            (evaluate(&pieces[x as usize], x.fract()) - value).powi(2)
        });
        error.sum::<f64>().sqrt() <= tolerance * power.sqrt()
    })
}

/// The quasi-interpolant: each control point comes from three values, with no system to solve.
fn spline(function: &dyn Fn(f64) -> f64, count: usize) -> Vec<Vec<f64>> {
    let at = |x: f64| function(x / count as f64);
    let control = |i: usize| 2.0 * at(i as f64 + 0.5) - at(i as f64).midpoint(at(i as f64 + 1.0));
    let knot_value = |i: usize| match i {
        0 => at(0.0),
        _ if i == count => at(i as f64),
        _ => control(i - 1).midpoint(control(i)),
    };
    let piece = |i| {
        let (a, b, c) = (knot_value(i), control(i), knot_value(i + 1));
        vec![a, 2.0 * (b - a), a - 2.0 * b + c]
    };
    (0..count).map(piece).collect()
}
