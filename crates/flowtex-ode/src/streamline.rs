use std::marker::PhantomData;

use num_traits::Float;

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
///
/// `T` is the type of the coordinates that it takes and gives. Integration is always in `f64`, so
/// [`cast`](Self::cast) loses nothing but the rounding of each result.
///
/// ```
/// use flowtex_ode::Tracer;
///
/// let line = Tracer::new().trace(&flowtex_field::from_fn(|_, _| [3.0, 4.0]), [0.0, 0.0], 10.0)?;
/// let vertices: Vec<[f32; 2]> = line.cast::<f32>().samples(5.0).collect();
/// assert_eq!(vertices, [[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]]);
/// # Ok::<(), flowtex_ode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Streamline<const N: usize = 2, T = f64> {
    knots: Vec<Knot<N>>,
    end: End,
    number: PhantomData<T>,
}

impl<const N: usize, T: Float> Streamline<N, T> {
    pub(crate) fn new(knots: Vec<Knot<N>>, end: End) -> Self {
        Self { knots, end, number: PhantomData }
    }

    /// The same line, with coordinates of another type.
    #[must_use]
    pub fn cast<U: Float>(self) -> Streamline<N, U> {
        Streamline::new(self.knots, self.end)
    }

    /// The arc length from the seed to the end.
    pub fn arc_length(&self) -> T {
        convert(self.knots[self.knots.len() - 1].at)
    }

    /// Why the line ended, or began to run straight.
    pub fn end(&self) -> End {
        self.end
    }

    /// The seed and the end of each step.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [T; N]> {
        self.knots.iter().map(|knot| knot.point.map(convert))
    }

    /// The point at an arc length from the seed, which is clamped to the line.
    pub fn at(&self, arc_length: T) -> [T; N] {
        let arc_length = convert(arc_length);
        self.in_piece(self.knots.partition_point(|knot| knot.at <= arc_length), arc_length)
    }

    /// The points at arc lengths 0, `spacing`, 2 × `spacing` and so on; only the seed if
    /// `spacing` is not positive.
    pub fn samples(&self, spacing: T) -> impl Iterator<Item = [T; N]> {
        let spacing: f64 = convert(spacing);
        // The end counts as a sample if only rounding keeps it from being one.
        let count = self.knots[self.knots.len() - 1].at / spacing;
        let slack = (count * convert::<T, f64>(T::epsilon())).max(1e-9);
        let steps = if spacing > 0.0 { (count + slack) as usize } else { 0 };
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
    fn in_piece(&self, next: usize, arc_length: f64) -> [T; N] {
        let before = &self.knots[next.saturating_sub(1)];
        let point = match self.knots.get(next) {
            Some(after) if next > 0 => before.towards(after, arc_length),
            _ => before.point,
        };
        point.map(convert)
    }
}

fn convert<T: Float, U: Float>(number: T) -> U {
    U::from(number).unwrap_or_else(U::nan)
}
