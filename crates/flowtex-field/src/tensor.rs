use std::sync::Arc;

use crate::{
    Cells, Domain, Lattice, Orientation, RowSink, ScalarField, VectorField, Window, quantiles,
};

/// The eigendecomposition of a symmetric 2 × 2 matrix.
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

    /// The anisotropy (λ₁ − λ₂) / (|λ₁| + |λ₂|). It is 0 for equal eigenvalues, and 1 where one is
    /// zero or their signs differ.
    pub fn anisotropy(&self) -> f64 {
        let [a, b] = self.values;
        (a - b) / (a.abs() + b.abs()).max(f64::MIN_POSITIVE)
    }

    /// The normalised trace (λ₁ + λ₂) / (|λ₁| + |λ₂|). It is −1 where both eigenvalues are
    /// negative, and 1 where both are positive.
    pub fn sign(&self) -> f64 {
        let [a, b] = self.values;
        (a + b) / (a.abs() + b.abs()).max(f64::MIN_POSITIVE)
    }
}

/// Says why a matrix is not symmetric and positive definite, or returns `None` if it is.
///
/// ```
/// use flowtex_field::metric_fault;
///
/// assert_eq!(metric_fault([[2.0, 1.0], [1.0, 2.0]]), None);
/// assert_eq!(metric_fault([[1.0, 2.0], [2.0, 1.0]]), Some("not positive definite"));
/// ```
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

/// What a tensor measures, which decides how its eigenvalues are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TensorKind {
    /// A rate in each direction, such as diffusivity. A negative eigenvalue is only noise.
    Diffusion,
    /// A stress or a strain. A negative eigenvalue is compression.
    Stress,
}

crate::named!(TensorKind, "kind of tensor", { Diffusion => "diffusion", Stress => "stress" });

/// A negative eigenvalue of up to this fraction of the largest one may be the noise of a scan.
const NOISE: f64 = 0.15;
/// The number of points along each side of a survey of the eigenvalues.
const SURVEY: usize = 128;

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
    kind: Option<TensorKind>,
}

impl<'a> TensorField<'a> {
    /// Makes a tensor field on `domain` from a scalar field for each entry.
    pub fn new(
        xx: impl ScalarField + 'a,
        xy: impl ScalarField + 'a,
        yy: impl ScalarField + 'a,
        domain: Domain,
    ) -> Self {
        Self { entries: [Arc::new(xx), Arc::new(xy), Arc::new(yy)], domain, kind: None }
    }

    /// States what the tensors measure, or with `None` leaves that to be inferred.
    #[must_use]
    pub fn with_kind(self, kind: impl Into<Option<TensorKind>>) -> Self {
        Self { kind: kind.into(), ..self }
    }

    /// What the tensors measure, if that was stated.
    pub fn kind(&self) -> Option<TensorKind> {
        self.kind
    }

    /// The kind that was stated, or else the one that the eigenvalues suggest. That is stress if
    /// any is negative by more than 15% of the largest, and otherwise diffusion.
    ///
    /// The whole field is surveyed, so the answer does not depend on the part in view. `window`
    /// stands for the whole of a field that has no bounds.
    pub fn likely_kind(&self, window: Window) -> TensorKind {
        self.kind.unwrap_or_else(|| {
            let window = self.domain.bounds().unwrap_or(window);
            let step = window.size().map(|side| side / SURVEY as f64);
            let survey = Lattice::new(window.min(), step, [SURVEY; 2]);
            let [least] =
                quantiles(&self.scalar(|e| e.values[1]), &survey, [0.0]).unwrap_or_default();
            let [most] =
                quantiles(&self.scalar(|e| e.values[0]), &survey, [1.0]).unwrap_or_default();
            if most > 0.0 && -least <= NOISE * most {
                TensorKind::Diffusion
            } else {
                TensorKind::Stress
            }
        })
    }

    /// The entries xx, xy and yy at a point, or `None` in a gap.
    pub fn at(&self, point: [f64; 2]) -> Option<[f64; 3]> {
        Some(self.entries.each_ref().map(|entry| entry.at(point)))
            .filter(|entries| entries.iter().all(|e| e.is_finite()))
    }

    /// The eigenvalues and eigenvectors at a point, or `None` in a gap.
    pub fn eigen(&self, point: [f64; 2]) -> Option<Eigen> {
        self.at(point).map(Eigen::of)
    }

    /// The bounds and the coordinate system of the field.
    pub fn domain(&self) -> Domain {
        self.domain
    }

    /// A scalar field computed from the eigendecomposition at each point, such as
    /// [`Eigen::anisotropy`].
    pub fn scalar(
        &self,
        function: impl Fn(Eigen) -> f64 + Send + Sync + 'a,
    ) -> impl ScalarField + 'a {
        let tensors = self.clone();
        crate::scalar_from_fn(move |x, y| tensors.eigen([x, y]).map_or(f64::NAN, &function))
    }

    /// The eigenvectors of the larger eigenvalue, as a field without a sign. Their length is the
    /// difference of the eigenvalues. Wrap it in [`Rotated`](crate::Rotated) by 90° for the minor
    /// eigenvectors.
    pub fn major(&self) -> impl VectorField + 'a {
        Orientation::from_doubled(Doubled(self.clone()))
    }
}

impl std::fmt::Debug for TensorField<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TensorField").field("domain", &self.domain).finish_non_exhaustive()
    }
}

/// The major eigenvectors, with their angles doubled.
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

    fn cells(&self) -> Option<Cells<'_>> {
        self.0.entries[0].cells()
    }
}
