use flowtex_field::Unsteady;

use crate::streamline::Knot;
use crate::tracer::SHORTEST_STEP;
use crate::{End, Error, Streamline, Tracer};

/// Where a particle goes in an unsteady flow, as cubic Hermite pieces in time.
#[derive(Clone, Debug, PartialEq)]
pub struct PathLine {
    /// Its parameter is the time gone by.
    curve: Streamline,
    start: f64,
    /// −1 if time runs backwards.
    sign: f64,
}

impl PathLine {
    /// The times at the seed and at the end.
    pub fn span(&self) -> [f64; 2] {
        [self.start, self.start + self.sign * self.curve.arc_length()]
    }

    /// Why the line ended.
    pub fn end(&self) -> End {
        self.curve.end()
    }

    /// The position at a time, which is clamped to the span.
    pub fn at(&self, time: f64) -> [f64; 2] {
        self.curve.at(self.sign * (time - self.start))
    }

    /// The seed and the end of each step.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.curve.points()
    }
}

impl Tracer {
    /// Follows a particle that is at `seed` at the first time until the second, which may be
    /// earlier. It stops at the border and at gaps.
    ///
    /// The step is one of time. Vectors are in the field's coordinates for each unit of time; on a
    /// map, in degrees of latitude.
    ///
    /// ```
    /// use flowtex_ode::Tracer;
    ///
    /// let turning = |_x: f64, _y: f64, t: f64| [t.cos(), t.sin()];
    /// let [x, y] = Tracer::new().path_line(&turning, [0.0, 0.0], [0.0, 3.0])?.at(2.0);
    /// assert!((x.hypot(y - 1.0) - 1.0).abs() < 1e-6);
    /// # Ok::<(), flowtex_ode::Error>(())
    /// ```
    pub fn path_line(
        &self,
        flow: &(impl Unsteady + ?Sized),
        seed: [f64; 2],
        [start, stop]: [f64; 2],
    ) -> Result<PathLine, Error> {
        let (duration, sign) = ((stop - start).abs(), (stop - start).signum());
        let (longest, tolerance) = self.limits(duration)?;
        // The inner result ends the line, and the outer one the call.
        let slope = |from: [f64; 2],
                     elapsed: f64,
                     point: [f64; 2]|
         -> Result<[f64; 2], Result<End, Error>> {
            let field = flow.instant(start + sign * elapsed).map_err(|cause| Err(cause.into()))?;
            let ([u, v], domain) = (field.at(point), field.domain());
            let [min, max] =
                [f64::min, f64::max].map(|pick| [0, 1].map(|i| pick(from[i], point[i])));
            match (u + v).is_finite() && !field.has_gap_within(min, max) {
                true => Ok([sign * u / domain.v_scale(point[1]), sign * v]),
                false => Err(Ok(if domain.contains(point) { End::Gap } else { End::Border })),
            }
        };
        let first = slope(seed, 0.0, seed);
        let mut knots =
            vec![Knot { at: 0.0, point: seed, slope: *first.as_ref().unwrap_or(&[0.0; 2]) }];
        let (mut end, mut h) = (first.err().transpose()?, longest);
        while end.is_none() {
            let from = knots[knots.len() - 1];
            if duration - from.at <= 1e-9 * longest {
                break;
            }
            h = h.min(duration - from.at);
            let can_shorten = h > longest * SHORTEST_STEP;
            match self.integrator.step(from.point, from.slope, h, |offset, point| {
                slope(from.point, from.at + offset, point)
            }) {
                Ok(step) => {
                    let error =
                        step.error / step.slope[0].hypot(step.slope[1]).max(f64::MIN_POSITIVE);
                    if error <= tolerance || !can_shorten {
                        knots.push(Knot { at: from.at + h, point: step.point, slope: step.slope });
                    }
                    h = crate::tracer::next_step(h, error, tolerance, longest);
                }
                Err(Ok(_)) if can_shorten => h /= 2.0,
                Err(cause) => end = Some(cause?),
            }
        }
        Ok(PathLine { curve: Streamline::new(knots, end.unwrap_or_default()), start, sign })
    }
}
