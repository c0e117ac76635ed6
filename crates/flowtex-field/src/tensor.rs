use std::sync::Arc;

use crate::{Domain, Lattice, Orientation, RowSink, ScalarField, VectorField};

/// A symmetric 2 × 2 matrix, taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eigen {
    /// The larger eigenvalue, then the smaller.
    pub values: [f64; 2],
    /// The angle in radians from the x axis to the eigenvector of the larger.
    pub angle: f64,
}

impl Eigen {
    /// The eigenvalues and eigenvectors of the matrix with entries xx, xy and yy.
    pub fn of([xx, xy, yy]: [f64; 3]) -> Self {
        let (mean, spread) = (xx.midpoint(yy), ((xx - yy) / 2.0).hypot(xy));
        Self { values: [mean + spread, mean - spread], angle: (2.0 * xy).atan2(xx - yy) / 2.0 }
    }

    /// From 0 for equal eigenvalues to 1 where one is zero or their signs differ.
    pub fn anisotropy(&self) -> f64 {
        let [a, b] = self.values;
        (a - b) / (a.abs() + b.abs()).max(f64::MIN_POSITIVE)
    }

    /// From −1 where both eigenvalues are negative to 1 where both are positive.
    pub fn sign(&self) -> f64 {
        let [a, b] = self.values;
        (a + b) / (a.abs() + b.abs()).max(f64::MIN_POSITIVE)
    }
}

/// What keeps a matrix from being a metric, if anything does.
pub fn metric_fault([[xx, xy], [yx, yy]]: [[f64; 2]; 2]) -> Option<&'static str> {
    match () {
        () if !(xx * yy - xy * yx).is_finite() => Some("not finite"),
        () if (xy - yx).abs() > 1e-6 * (xx.abs() + yy.abs()) => Some("not symmetric"),
        () if xx <= 0.0 || !(xx * yy - xy * yx).is_normal() || xx * yy <= xy * yx => {
            Some("not positive definite")
        }
        () => None,
    }
}

/// A symmetric tensor at each point of the plane.
///
/// ```
/// use flowtex_field::{Domain, TensorField, scalar_from_fn};
///
/// let entry = |value: f64| scalar_from_fn(move |_, _| value);
/// let shear = TensorField::new(entry(0.0), entry(2.0), entry(0.0), Domain::default());
/// assert_eq!(shear.eigen([0.0, 0.0]).unwrap().values, [2.0, -2.0]);
/// ```
#[derive(Clone)]
pub struct TensorField<'a> {
    entries: [Arc<dyn ScalarField + 'a>; 3],
    domain: Domain,
}

impl<'a> TensorField<'a> {
    /// The tensor with these entries.
    pub fn new(
        xx: impl ScalarField + 'a,
        xy: impl ScalarField + 'a,
        yy: impl ScalarField + 'a,
        domain: Domain,
    ) -> Self {
        Self { entries: [Arc::new(xx), Arc::new(xy), Arc::new(yy)], domain }
    }

    /// The entries xx, xy and yy, except in a gap.
    pub fn at(&self, point: [f64; 2]) -> Option<[f64; 3]> {
        Some(self.entries.each_ref().map(|entry| entry.at(point)))
            .filter(|entries| entries.iter().all(|e| e.is_finite()))
    }

    /// The eigenvalues and eigenvectors, except in a gap.
    pub fn eigen(&self, point: [f64; 2]) -> Option<Eigen> {
        self.at(point).map(Eigen::of)
    }

    /// Where the field lives.
    pub fn domain(&self) -> Domain {
        self.domain
    }

    /// A number worked out from the eigenvalues at each point.
    pub fn scalar(
        &self,
        function: impl Fn(Eigen) -> f64 + Send + Sync + 'a,
    ) -> impl ScalarField + 'a {
        let tensors = self.clone();
        crate::scalar_from_fn(move |x, y| tensors.eigen([x, y]).map_or(f64::NAN, &function))
    }

    /// The eigenvectors of the larger eigenvalue. Those of the smaller are at right angles.
    pub fn major(&self) -> impl VectorField + 'a {
        Orientation::from_doubled(Doubled(self.clone()))
    }
}

struct Doubled<'a>(TensorField<'a>);

impl VectorField for Doubled<'_> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        self.0.at(point).map_or([f64::NAN; 2], |[xx, xy, yy]| Orientation::of_tensor(xx, xy, yy))
    }

    fn domain(&self) -> Domain {
        self.0.domain
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        let ([xx, xy, yy], mut differences) = (&self.0.entries, Vec::new());
        xx.sample(lattice, &mut |_, values| differences.push(values.to_vec()));
        yy.sample(lattice, &mut |row, values| {
            differences[row].iter_mut().zip(values).for_each(|(xx, yy)| *xx -= yy)
        });
        xy.sample(lattice, &mut |row, values| {
            sink(row, &differences[row], &values.iter().map(|xy| 2.0 * xy).collect::<Vec<_>>())
        });
    }
}
