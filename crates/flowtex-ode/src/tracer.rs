use crate::streamline::Knot;
use crate::vector::{add, dot, unit};
use crate::{End, Error, Flow, Integrator, Streamline};

/// What a line does where the field gives it no direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Continuation {
    /// It ends.
    #[default]
    Stop,
    /// It runs straight on, to its full length or to a gap.
    Straight,
}

flowtex_field::named!(Continuation, "continuation", { Stop => "stop", Straight => "straight" });

/// Settings for tracing streamlines. Distances are in the field's coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tracer {
    pub(crate) integrator: Integrator,
    step: Option<f64>,
    tolerance: Option<f64>,
    at_border: Continuation,
    at_zero: Continuation,
}

/// A line ends within this share of a step of what stops it.
pub(crate) const SHORTEST_STEP: f64 = 1.0 / 1024.0;
const MAX_STEPS: usize = 10_000_000;

impl Tracer {
    /// The adaptive integrator, stopping at the border and at zeros.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    #[must_use]
    pub fn integrator(self, integrator: Integrator) -> Self {
        Self { integrator, ..self }
    }

    /// Sets the step, or the adaptive method's longest. By default, 1/64 of the line's length.
    #[must_use]
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Sets the error allowed in one adaptive step. By default, 1/100,000 of the longest step.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Chooses what a line does at the field's border.
    #[must_use]
    pub fn at_border(self, at_border: Continuation) -> Self {
        Self { at_border, ..self }
    }

    /// Chooses what a line does at a critical point, or where the field is zero.
    #[must_use]
    pub fn at_zero(self, at_zero: Continuation) -> Self {
        Self { at_zero, ..self }
    }

    /// Follows `flow` from `seed` for an arc length of `length`; upstream if that is negative.
    ///
    /// # Errors
    ///
    /// [`Error::NotPositive`] or [`Error::Length`] for unusable settings, and
    /// [`Error::TooManySteps`] if the line would take over ten million steps.
    pub fn trace<const N: usize>(
        &self,
        flow: &(impl Flow<N> + ?Sized),
        seed: [f64; N],
        length: f64,
    ) -> Result<Streamline<N>, Error> {
        let (longest, tolerance) = self.limits(length)?;
        let walk = Walk { flow, sign: length.signum(), shortest: longest * SHORTEST_STEP };
        let first = walk.direction(seed, None);
        let mut knots = Vec::with_capacity(16);
        knots.push(Knot { at: 0.0, point: seed, slope: first.unwrap_or([0.0; N]) });
        if let Err(end) = first {
            return Ok(Streamline::new(knots, end));
        }
        let (mut end, mut straight, mut h) = (End::Length, false, longest);
        loop {
            let from = knots[knots.len() - 1];
            let remaining = length.abs() - from.at;
            if remaining <= 1e-9 * longest {
                return Ok(Streamline::new(knots, end));
            } else if knots.len() > MAX_STEPS {
                return Err(Error::TooManySteps { length, limit: MAX_STEPS });
            }
            h = h.min(remaining);
            let can_shorten = h > walk.shortest;
            match walk.advance(&from, h, (!straight).then_some(self.integrator)) {
                Ok((to, error)) => {
                    if error <= tolerance || !can_shorten {
                        knots.push(to);
                    }
                    h = next_step(h, error, tolerance, longest);
                }
                Err(_) if can_shorten => h /= 2.0,
                Err(cause) if self.continues(cause) => (end, straight, h) = (cause, true, longest),
                Err(end) => return Ok(Streamline::new(knots, end)),
            }
        }
    }

    /// The longest step and the tolerance.
    pub(crate) fn limits(&self, length: f64) -> Result<(f64, f64), Error> {
        if !length.is_finite() {
            return Err(Error::Length { length });
        }
        let longest = self.step.unwrap_or((length.abs() / 64.0).max(1e-300));
        let tolerance = self.tolerance.unwrap_or(longest * 1e-5);
        for (name, value) in [("step", longest), ("tolerance", tolerance)] {
            if !(value.is_finite() && value > 0.0) {
                return Err(Error::NotPositive { name, value });
            }
        }
        if length.abs() / longest > MAX_STEPS as f64 {
            return Err(Error::TooManySteps { length, limit: MAX_STEPS });
        }
        Ok((longest, tolerance))
    }

    fn continues(&self, cause: End) -> bool {
        match cause {
            End::Border => self.at_border == Continuation::Straight,
            End::CriticalPoint => self.at_zero == Continuation::Straight,
            End::Gap | End::Length => false,
        }
    }
}

pub(crate) fn next_step(h: f64, error: f64, tolerance: f64, longest: f64) -> f64 {
    let factor = 0.9 * (tolerance / error).sqrt().sqrt();
    (h * factor.clamp(0.2, 2.0)).clamp(longest * SHORTEST_STEP, longest)
}

/// One line's view of the flow.
struct Walk<'a, F: ?Sized> {
    flow: &'a F,
    sign: f64,
    shortest: f64,
}

impl<F: ?Sized> Walk<'_, F> {
    /// The unit direction at `point`, for a line that last headed along `previous`.
    fn direction<const N: usize>(
        &self,
        point: [f64; N],
        previous: Option<[f64; N]>,
    ) -> Result<[f64; N], End>
    where
        F: Flow<N>,
    {
        let heading = self.flow.heading(point);
        if !heading.iter().all(|value| value.is_finite()) {
            return Err(if self.flow.is_outside(point) { End::Border } else { End::Gap });
        }
        let direction = unit(heading).ok_or(End::CriticalPoint)?.map(|value| value * self.sign);
        match previous {
            Some(previous) if dot(previous, direction) < 0.0 => {
                let flipped = direction.map(|value| -value);
                if self.flow.has_sign() { Err(End::CriticalPoint) } else { Ok(flipped) }
            }
            _ => Ok(direction),
        }
    }

    /// Takes one step, straight on if there is no integrator. Returns its end and its error.
    fn advance<const N: usize>(
        &self,
        from: &Knot<N>,
        h: f64,
        integrator: Option<Integrator>,
    ) -> Result<(Knot<N>, f64), End>
    where
        F: Flow<N>,
    {
        let (point, slope, error) = match integrator {
            Some(integrator) => {
                let slope = |_, point| self.direction(point, Some(from.slope));
                let step = integrator.step(from.point, from.slope, h, slope)?;
                (step.point, step.slope, step.error)
            }
            None => (add(from.point, h, from.slope), from.slope, 0.0),
        };
        let to = Knot { at: from.at + h, point, slope };
        if self.meets_gap(from, &to) { Err(End::Gap) } else { Ok((to, error)) }
    }

    fn meets_gap<const N: usize>(&self, from: &Knot<N>, to: &Knot<N>) -> bool
    where
        F: Flow<N>,
    {
        // A cubic lies within the box round its Bézier control points.
        let third = (to.at - from.at) / 3.0;
        let hull = [add(from.point, third, from.slope), add(to.point, -third, to.slope), to.point];
        let bound = |pick: fn(f64, f64) -> f64| -> [f64; N] {
            std::array::from_fn(|i| hull.iter().fold(from.point[i], |b, point| pick(b, point[i])))
        };
        self.flow.is_blocked(bound(f64::min), bound(f64::max))
            || (1..8).any(|i| {
                let point = from.towards(to, from.at + (to.at - from.at) * f64::from(i) / 8.0);
                self.flow.heading(point).iter().any(|value| !value.is_finite())
                    && !self.flow.is_outside(point)
            })
    }
}
