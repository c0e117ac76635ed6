use std::fmt;

use crate::{Domain, ScalarField, VectorField};

/// Makes a vector field from a closure that maps x and y to `[u, v]`.
///
/// The field fills the plane, unless [`FnField::within`] confines it. Return NaN where there is no
/// data.
///
/// ```
/// use flowtex_field::{VectorField, from_fn};
///
/// let rotation = from_fn(|x, y| [-y, x]);
/// assert_eq!(rotation.at([2.0, 1.0]), [-1.0, 2.0]);
/// ```
pub fn from_fn<F: Fn(f64, f64) -> [f64; 2] + Send + Sync>(function: F) -> FnField<F> {
    FnField { function, domain: Domain::default() }
}

/// Makes a scalar field from a closure of x and y. Return NaN where there is no data.
pub fn scalar_from_fn<F: Fn(f64, f64) -> f64 + Send + Sync>(function: F) -> FnScalar<F> {
    FnScalar(function)
}

/// A vector field that calls a closure. [`from_fn`] makes one.
#[derive(Clone, Copy)]
pub struct FnField<F> {
    function: F,
    domain: Domain,
}

impl<F> FnField<F> {
    /// Confines the field to a domain. It is NaN outside, and its bounds become the default window
    /// of a picture.
    #[must_use]
    pub fn within(self, domain: Domain) -> Self {
        Self { domain, ..self }
    }
}

impl<F: Fn(f64, f64) -> [f64; 2] + Send + Sync> VectorField for FnField<F> {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        if self.domain.contains([x, y]) { (self.function)(x, y) } else { [f64::NAN; 2] }
    }

    fn domain(&self) -> Domain {
        self.domain
    }
}

/// A scalar field that calls a closure. [`scalar_from_fn`] makes one.
#[derive(Clone, Copy)]
pub struct FnScalar<F>(F);

impl<F: Fn(f64, f64) -> f64 + Send + Sync> ScalarField for FnScalar<F> {
    fn at(&self, [x, y]: [f64; 2]) -> f64 {
        (self.0)(x, y)
    }
}

// Closures have no `Debug`, so a derived one would never apply.
impl<F> fmt::Debug for FnField<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnField").field("domain", &self.domain).finish_non_exhaustive()
    }
}

impl<F> fmt::Debug for FnScalar<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnScalar").finish_non_exhaustive()
    }
}
