//! The built-in kernels, which all span −½ to ½, and their names.

use crate::{Error, Kernel, fit, polynomial};
use std::f64::consts::PI;
use std::str::FromStr;

/// The relative error of the fitted shapes. It changes a picture by under one grey level in 256.
const TOLERANCE: f64 = 0.01;

impl Kernel {
    /// The texts that parse as a kernel.
    pub const SYNTAX: &str = "box, triangle, bspline:N, catmull-rom, ramp, hann, sine, gaussian, \
                              taps:A,B,... or pieces:KNOT,KNOT,...;C0,C1,...;...";

    /// The box, which weights all samples equally. Like every built-in kernel, it spans −½ to ½.
    pub fn boxcar() -> Self {
        Self::from_unit_pieces(polynomial::bspline(1))
    }

    /// The triangle, which is two boxes convolved.
    pub fn triangle() -> Self {
        Self::from_unit_pieces(polynomial::bspline(2))
    }

    /// The B-spline of this order, which is `order` boxes convolved.
    ///
    /// # Errors
    ///
    /// [`Error::Order`] unless the order is from 1 to [`MAX_ORDER`](Self::MAX_ORDER).
    pub fn bspline(order: usize) -> Result<Self, Error> {
        if (1..=Self::MAX_ORDER).contains(&order) {
            Ok(Self::from_unit_pieces(polynomial::bspline(order)))
        } else {
            Err(Error::Order { order })
        }
    }

    /// The Catmull-Rom cubic, whose negative lobes sharpen the ends of streaks.
    pub fn catmull_rom() -> Self {
        Self::from_unit_pieces(vec![
            vec![0.0, 0.0, -0.5, 0.5],
            vec![0.0, 0.5, 2.0, -1.5],
            vec![1.0, 0.0, -2.5, 1.5],
            vec![0.0, -0.5, 1.0, -0.5],
        ])
    }

    /// The one-sided ramp: a streak that brightens downstream and ends abruptly.
    pub fn ramp() -> Self {
        Self::from_unit_pieces(vec![vec![0.0, 1.0]])
    }

    /// The Hann window, cos²(πx), to within 1%.
    pub fn hann() -> Self {
        Self::smooth(|x| (PI * x).cos().powi(2))
    }

    /// Half a sine wave, cos(πx), to within 1%.
    pub fn sine() -> Self {
        Self::smooth(|x| (PI * x).cos())
    }

    /// A Gaussian, cut off at three standard deviations, to within 1%.
    pub fn gaussian() -> Self {
        Self::smooth(|x| (-18.0 * x * x).exp())
    }

    fn smooth(shape: fn(f64) -> f64) -> Self {
        let pieces = fit::smooth(&|t| shape(t - 0.5), TOLERANCE);
        Self::from_unit_pieces(pieces.expect("a smooth bell can be fitted"))
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::boxcar()
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let syntax = || Error::Syntax { text: text.to_owned() };
        let numbers = |list: &str| -> Result<Vec<f64>, Error> {
            list.split(',').map(|number| number.trim().parse().map_err(|_| syntax())).collect()
        };
        let lower = text.trim().to_ascii_lowercase();
        match lower.split_once(':').unwrap_or((&lower, "")) {
            ("box", "") => Ok(Self::boxcar()),
            ("triangle", "") => Ok(Self::triangle()),
            ("catmull-rom", "") => Ok(Self::catmull_rom()),
            ("ramp", "") => Ok(Self::ramp()),
            ("hann", "") => Ok(Self::hann()),
            ("sine", "") => Ok(Self::sine()),
            ("gaussian", "") => Ok(Self::gaussian()),
            ("bspline", order) => Self::bspline(order.parse().map_err(|_| syntax())?),
            ("taps", taps) => Self::from_taps(&numbers(taps)?, TOLERANCE),
            ("pieces", lists) => {
                let lists = lists.split(';').map(numbers).collect::<Result<Vec<_>, _>>()?;
                Self::from_pieces(&lists[0], &lists[1..])
            }
            _ => Err(syntax()),
        }
    }
}
