use crate::vector::{add, norm};

/// How a line advances by one step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrator {
    /// First order, with fixed steps.
    Euler,
    /// Second order, with fixed steps.
    Midpoint,
    /// The classical fourth-order Runge-Kutta method, with fixed steps.
    Rk4,
    /// `Rk4`, with steps chosen by an embedded third-order estimate of the error.
    #[default]
    Rk43,
}

flowtex_field::named!(Integrator, "integrator", {
    Euler => "euler",
    Midpoint => "midpoint",
    Rk4 => "rk4",
    Rk43 => "rk43",
});

/// Where a step ended.
pub(crate) struct Step<const N: usize> {
    pub point: [f64; N],
    pub slope: [f64; N],
    /// The estimated local error; zero for the methods that have no estimate.
    pub error: f64,
}

impl Integrator {
    /// Steps by `h` from `point`, whose slope is `k1`. `slope(offset, point)` gives the slope at
    /// an offset into the step, or the reason why there is none.
    pub(crate) fn step<const N: usize, E>(
        self,
        point: [f64; N],
        k1: [f64; N],
        h: f64,
        slope: impl Fn(f64, [f64; N]) -> Result<[f64; N], E>,
    ) -> Result<Step<N>, E> {
        let finish = |mean| {
            let point = add(point, h, mean);
            slope(h, point).map(|slope| Step { point, slope, error: 0.0 })
        };
        if self == Self::Euler {
            return finish(k1);
        }
        let k2 = slope(h / 2.0, add(point, h / 2.0, k1))?;
        if self == Self::Midpoint {
            return finish(k2);
        }
        let k3 = slope(h / 2.0, add(point, h / 2.0, k2))?;
        let k4 = slope(h, add(point, h, k3))?;
        let mut step =
            finish(std::array::from_fn(|i| (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]) / 6.0))?;
        if self == Self::Rk43 {
            // The embedded estimate is blind where the slope changes only along the flow, so
            // Simpson's rule is also held against the trapezoid, scaled down to the same order.
            let bend = norm(std::array::from_fn::<_, N, _>(|i| k1[i] - k2[i] - k3[i] + k4[i]));
            let size = norm(k1).max(norm(k4)).max(f64::MIN_POSITIVE);
            step.error = h * norm(add(k4, -1.0, step.slope)).max(bend * bend / size) / 6.0;
        }
        Ok(step)
    }
}
