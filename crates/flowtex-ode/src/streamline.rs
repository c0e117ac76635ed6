/// Why a line ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// It reached the length that was asked for.
    #[default]
    Length,
    /// It reached the field's border.
    Border,
    /// It reached missing data.
    Gap,
    /// The field vanished, or turned back on itself as at a sink.
    CriticalPoint,
}

/// The end of a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knot<const N: usize> {
    /// The value of the curve's parameter.
    pub at: f64,
    pub point: [f64; N],
    pub slope: [f64; N],
}

impl<const N: usize> Knot<N> {
    /// The cubic Hermite polynomial from this knot to the next, at parameter `at`.
    pub(crate) fn towards(&self, next: &Self, at: f64) -> [f64; N] {
        let h = next.at - self.at;
        let t = (at - self.at) / h;
        std::array::from_fn(|i| {
            let (chord, a, b) =
                (next.point[i] - self.point[i], h * self.slope[i], h * next.slope[i]);
            self.point[i] + t * (a + t * (3.0 * chord - 2.0 * a - b + t * (a + b - 2.0 * chord)))
        })
    }
}

/// A curve from a seed, as cubic Hermite pieces by arc length. It always holds the seed.
#[derive(Clone, Debug, PartialEq)]
pub struct Streamline<const N: usize = 2> {
    pub(crate) knots: Vec<Knot<N>>,
    pub(crate) end: End,
}

impl<const N: usize> Streamline<N> {
    /// The arc length from the seed to the end.
    pub fn arc_length(&self) -> f64 {
        self.knots[self.knots.len() - 1].at
    }

    /// Why the line ended, or began to run straight.
    pub fn end(&self) -> End {
        self.end
    }

    /// The seed and the end of each step.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        self.knots.iter().map(|knot| knot.point)
    }

    /// The point at an arc length from the seed, which is clamped to the line.
    pub fn at(&self, arc_length: f64) -> [f64; N] {
        self.in_piece(self.knots.partition_point(|knot| knot.at <= arc_length), arc_length)
    }

    /// The points at arc lengths 0, `spacing`, 2 × `spacing` and so on; only the seed if
    /// `spacing` is not positive.
    pub fn samples(&self, spacing: f64) -> impl Iterator<Item = [f64; N]> {
        let steps = if spacing > 0.0 { (self.arc_length() / spacing + 1e-9) as usize } else { 0 };
        let mut next = 0;
        (0..=steps).map(move |i| {
            let arc_length = if i == 0 { 0.0 } else { i as f64 * spacing };
            while self.knots.get(next).is_some_and(|knot| knot.at <= arc_length) {
                next += 1;
            }
            self.in_piece(next, arc_length)
        })
    }

    /// Evaluates the piece that ends at knot `next`.
    fn in_piece(&self, next: usize, arc_length: f64) -> [f64; N] {
        let before = &self.knots[next.saturating_sub(1)];
        match self.knots.get(next) {
            Some(after) if next > 0 => before.towards(after, arc_length),
            _ => before.point,
        }
    }
}
