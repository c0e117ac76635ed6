use crate::{Domain, ScalarField, VectorField};

/// The vector field of a closure from x and y to `[u, v]`. Return NaN for a gap.
///
/// ```
/// use flowtex_field::{VectorField, from_fn};
///
/// assert_eq!(from_fn(|x, y| [-y, x]).at([2.0, 1.0]), [-1.0, 2.0]);
/// ```
pub fn from_fn<F: Fn(f64, f64) -> [f64; 2] + Send + Sync>(function: F) -> FnField<F> {
    FnField { function, domain: Domain::default() }
}

/// The scalar field of a closure of x and y.
pub fn scalar_from_fn<F: Fn(f64, f64) -> f64 + Send + Sync>(function: F) -> FnScalar<F> {
    FnScalar(function)
}

/// See [`from_fn`].
#[derive(Clone, Copy, Debug)]
pub struct FnField<F> {
    function: F,
    domain: Domain,
}

impl<F> FnField<F> {
    /// Confines the field to a domain, in place of the whole plane.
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

/// See [`scalar_from_fn`].
#[derive(Clone, Copy, Debug)]
pub struct FnScalar<F>(F);

impl<F: Fn(f64, f64) -> f64 + Send + Sync> ScalarField for FnScalar<F> {
    fn at(&self, [x, y]: [f64; 2]) -> f64 {
        (self.0)(x, y)
    }
}
