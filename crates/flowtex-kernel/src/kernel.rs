use crate::Error;
use crate::polynomial::{evaluate, factorial, integral, product, shifted};

/// A filter kernel: a piecewise polynomial with unit area that is zero outside its knots.
///
/// It is the impulse response, which is the streak that one bright texel leaves, with x pointing
/// downstream. The unit of x does not matter, since a [`Filter`](crate::Filter) stretches the
/// kernel about x = 0. The default is the box.
///
/// ```
/// use flowtex_kernel::Kernel;
///
/// let triangle: Kernel = "triangle".parse()?;
/// assert_eq!(triangle, Kernel::triangle());
/// assert_eq!((triangle.support(), triangle.at(0.0)), ([-0.5, 0.5], 2.0));
/// # Ok::<(), flowtex_kernel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Kernel {
    knots: Vec<f64>,
    pieces: Vec<Vec<f64>>,
}

/// One term of [`Kernel::truncated_powers`]: `coefficient` × (x − `knot`)₊^`degree` / `degree`!.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TruncatedPower {
    /// The position up to which the term is zero.
    pub knot: f64,
    /// The exponent.
    pub degree: usize,
    /// The jump in the kernel's derivative of that degree.
    pub coefficient: f64,
}

impl Kernel {
    /// The highest order, which is the number of coefficients in a piece.
    pub const MAX_ORDER: usize = 8;
    /// The largest number of pieces or taps.
    pub const MAX_PIECES: usize = 4096;

    /// The kernel with `pieces[i]` between `knots[i]` and `knots[i + 1]`, scaled to unit area.
    ///
    /// A piece is a polynomial in the distance from its left knot, lowest power first.
    ///
    /// ```
    /// use flowtex_kernel::Kernel;
    ///
    /// let tent = Kernel::from_pieces(&[-1.0, 0.0, 1.0], &[[0.0, 2.0], [2.0, -2.0]])?;
    /// assert_eq!(tent.at(0.5), 0.5);
    /// # Ok::<(), flowtex_kernel::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::PieceCount`], [`Error::TooManyPieces`] or [`Error::Order`] for a wrong number of
    /// knots, pieces or coefficients; [`Error::Knot`] or [`Error::Coefficient`] for a bad value;
    /// and [`Error::ZeroArea`] if the pieces cancel.
    pub fn from_pieces(knots: &[f64], pieces: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let pieces: Vec<Vec<f64>> = pieces.iter().map(|piece| piece.as_ref().to_vec()).collect();
        check(knots, &pieces)?;
        let kernel = Self { knots: knots.to_vec(), pieces };
        // An area that is tiny beside the kernel's size is cancellation, not a value.
        let size = (kernel.variance() * kernel.width()).sqrt();
        if kernel.area().abs() > 1e-6 * size {
            Ok(kernel.normalized())
        } else {
            Err(Error::ZeroArea)
        }
    }

    /// For the built-in shapes, which need no checks: equal pieces from −½ to ½, each a
    /// polynomial on 0..1.
    pub(crate) fn from_unit_pieces(mut pieces: Vec<Vec<f64>>) -> Self {
        let count = pieces.len() as f64;
        for piece in &mut pieces {
            piece.iter_mut().zip(0..).for_each(|(c, power)| *c *= count.powi(power));
        }
        let knots = (0..=pieces.len()).map(|i| i as f64 / count - 0.5).collect();
        Self { knots, pieces }.normalized()
    }

    fn normalized(mut self) -> Self {
        let area = self.area();
        self.pieces.iter_mut().flatten().for_each(|c| *c /= area);
        self
    }

    fn area(&self) -> f64 {
        self.spans().map(|(from, to, piece)| integral(piece, to - from)).sum()
    }

    fn width(&self) -> f64 {
        let [from, to] = self.support();
        to - from
    }

    fn spans(&self) -> impl Iterator<Item = (f64, f64, &[f64])> {
        self.knots.windows(2).zip(&self.pieces).map(|(k, piece)| (k[0], k[1], piece.as_slice()))
    }

    /// The pieces that reach into `from..to`, as the two ends of the overlap and the polynomial
    /// about the first.
    fn within(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64, Vec<f64>)> {
        let first = self.knots[1..].partition_point(|&knot| knot <= from);
        (first..self.pieces.len()).take_while(move |&i| self.knots[i] < to).map(move |i| {
            let start = self.knots[i].max(from);
            (start, self.knots[i + 1].min(to), shifted(&self.pieces[i], start - self.knots[i]))
        })
    }

    /// The interval outside which the kernel is zero: its first and its last knot.
    pub fn support(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    /// The highest degree of a piece, plus one.
    pub fn order(&self) -> usize {
        self.pieces.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let piece = self.knots.partition_point(|&knot| knot <= x).checked_sub(1);
        piece.and_then(|i| Some(evaluate(self.pieces.get(i)?, x - self.knots[i]))).unwrap_or(0.0)
    }

    /// The integral from `from` to `to`, where `from` is the smaller.
    pub fn integral(&self, from: f64, to: f64) -> f64 {
        self.within(from, to).map(|(start, end, piece)| integral(&piece, end - start)).sum()
    }

    /// The integral of the kernel's square, which is the variance of filtered unit white noise.
    pub fn variance(&self) -> f64 {
        self.autocovariance(0.0)
    }

    /// The width of the kernel divided by that of the box that gives the same contrast. It is 1
    /// for the box and 4/3 for the triangle.
    pub fn effective_length(&self) -> f64 {
        self.width() * self.variance()
    }

    /// The correlation between two points of filtered white noise that are `lag` apart, in the
    /// kernel's own x.
    pub fn autocorrelation(&self, lag: f64) -> f64 {
        self.autocovariance(lag.abs()) / self.variance()
    }

    fn autocovariance(&self, lag: f64) -> f64 {
        let overlap = |(from, to, piece): (f64, f64, &[f64])| -> f64 {
            let term = |(start, end, other): (f64, f64, Vec<f64>)| {
                integral(&product(&shifted(piece, start - lag - from), &other), end - start)
            };
            self.within(from + lag, to + lag).map(term).sum()
        };
        self.spans().map(overlap).sum()
    }

    /// The kernel as a sum of truncated powers.
    pub fn truncated_powers(&self) -> Vec<TruncatedPower> {
        let mut powers = Vec::new();
        for (i, &knot) in self.knots.iter().enumerate() {
            let (before, width) = match i.checked_sub(1) {
                Some(i) => (self.pieces[i].as_slice(), knot - self.knots[i]),
                None => (&[][..], 0.0),
            };
            let left = shifted(before, width);
            let magnitudes = shifted(&before.iter().map(|c| c.abs()).collect::<Vec<_>>(), width);
            let right = self.pieces.get(i).map_or(&[][..], Vec::as_slice);
            for degree in 0..self.order() {
                let term = |p: &[f64]| p.get(degree).copied().unwrap_or(0.0);
                let jump = term(right) - term(&left);
                // Smaller jumps are the rounding of a derivative that is continuous.
                if jump.abs() > 64.0 * f64::EPSILON * term(&magnitudes) {
                    powers.push(TruncatedPower {
                        knot,
                        degree,
                        coefficient: jump * factorial(degree),
                    });
                }
            }
        }
        powers
    }
}

fn check(knots: &[f64], pieces: &[Vec<f64>]) -> Result<(), Error> {
    if pieces.is_empty() || knots.len() != pieces.len() + 1 {
        return Err(Error::PieceCount { knots: knots.len(), pieces: pieces.len() });
    } else if pieces.len() > Kernel::MAX_PIECES {
        return Err(Error::TooManyPieces { pieces: pieces.len() });
    }
    for (index, &value) in knots.iter().enumerate() {
        if !value.is_finite() || (index > 0 && value <= knots[index - 1]) {
            return Err(Error::Knot { index, value });
        }
    }
    for (piece, coefficients) in pieces.iter().enumerate() {
        if !(1..=Kernel::MAX_ORDER).contains(&coefficients.len()) {
            return Err(Error::Order { order: coefficients.len() });
        } else if let Some(&value) = coefficients.iter().find(|c| !c.is_finite()) {
            return Err(Error::Coefficient { piece, value });
        }
    }
    Ok(())
}
