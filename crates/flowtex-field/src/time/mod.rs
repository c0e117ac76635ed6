//! Fields that change with time.

mod between;
mod series;

use std::sync::Arc;

pub use between::Between;
pub use series::Series;

use crate::{Error, VectorField, from_fn};

/// A vector field that changes with time.
///
/// Every closure that maps x, y and time to `[u, v]` implements this, and so does [`Series`].
///
/// ```
/// use flowtex_field::Unsteady;
///
/// let turning = |_x: f64, _y: f64, t: f64| [t.cos(), t.sin()];
/// assert_eq!(turning.instant(0.0)?.at([5.0, 5.0]), [1.0, 0.0]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
pub trait Unsteady: Send + Sync {
    /// The field at one time.
    ///
    /// # Errors
    ///
    /// Whatever keeps the field from being made, such as [`Error::Step`] for a time step that
    /// cannot be loaded.
    fn instant(&self, time: f64) -> Result<Arc<dyn VectorField + '_>, Error>;
}

impl<F: Fn(f64, f64, f64) -> [f64; 2] + Send + Sync> Unsteady for F {
    fn instant(&self, time: f64) -> Result<Arc<dyn VectorField + '_>, Error> {
        Ok(Arc::new(from_fn(move |x, y| self(x, y, time))))
    }
}
