use crate::{Ellipse, Error, Matrix};

/// A symmetric, positive definite matrix g at each point. The sample at p is the ellipse of the
/// points q with (q − p)ᵀ g (q − p) ≤ 1.
///
/// Every closure from x and y to a [`Matrix`], or to an `Option` of one, is a metric. Each matrix
/// is checked as it is used.
pub trait Metric: Sync {
    /// The matrix at a point; `None` in a hole, where no sample has its centre.
    fn at(&self, point: [f64; 2]) -> Option<Matrix>;
}

impl<F: Fn(f64, f64) -> R + Sync, R: Into<Option<Matrix>>> Metric for F {
    fn at(&self, [x, y]: [f64; 2]) -> Option<Matrix> {
        self(x, y).into()
    }
}

/// A tensor field taken as the metric itself. Its gaps are holes.
impl Metric for flowtex_field::TensorField<'_> {
    fn at(&self, point: [f64; 2]) -> Option<Matrix> {
        Self::at(self, point).map(|[xx, xy, yy]| [[xx, xy], [xy, yy]])
    }
}

pub(crate) fn ellipse_at(
    metric: &(impl Metric + ?Sized),
    point: [f64; 2],
) -> Result<Option<Ellipse>, Error> {
    metric.at(point).map(|matrix| Ellipse::new(point, matrix)).transpose()
}
