use crate::{Cells, Domain, Lattice, RowSink, VectorField};

/// A field of directions that have no sign, such as polarisation, fibres or eigenvectors.
///
/// The wrapped field holds each direction with its angle doubled. A vector and its opposite then
/// have the same value, so interpolation is not disturbed by sign flips or branch cuts.
///
/// ```
/// use flowtex_field::{GridField, Orientation, VectorField};
/// use ndarray::array;
///
/// let (mut u, mut v) = (array![[1.0, -1.0], [1.0, -1.0]], array![[0.0, 0.0], [0.0, 0.0]]);
/// ndarray::azip!((u in &mut u, v in &mut v) [*u, *v] = Orientation::double([*u, *v]));
/// let field = Orientation::from_doubled(GridField::from_arrays(u, v)?);
/// assert_eq!(field.at([0.5, 0.5]), [1.0, 0.0]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Orientation<F>(F);

impl<F: VectorField> Orientation<F> {
    /// Wraps a field of doubled angles, such as [`Orientation::double`] produces. Stokes Q and U
    /// are already in this form.
    pub fn from_doubled(field: F) -> Self {
        Self(field)
    }
}

impl Orientation<()> {
    /// Returns the vector that has the same length and twice the angle.
    pub fn double([u, v]: [f64; 2]) -> [f64; 2] {
        let length = u.hypot(v);
        if length == 0.0 {
            [0.0; 2]
        } else {
            [(u - v) * ((u + v) / length), 2.0 * u * (v / length)]
        }
    }

    /// Returns the doubled unit vector for an angle in radians from the x axis.
    pub fn of_angle(radians: f64) -> [f64; 2] {
        let (sin, cos) = (2.0 * radians).sin_cos();
        [cos, sin]
    }

    /// Returns the doubled form of a symmetric tensor's major eigenvector. Its length is the
    /// difference of the eigenvalues. Negate it for the minor eigenvector.
    pub fn of_tensor(xx: f64, xy: f64, yy: f64) -> [f64; 2] {
        [xx - yy, 2.0 * xy]
    }
}

/// The bisector of the vector and the x axis, by whichever formula does not cancel.
#[inline]
fn halve(a: f64, b: f64) -> [f64; 2] {
    let largest = a.abs().max(b.abs());
    let (x, y) = (a / largest, b / largest);
    let length = (x * x + y * y).sqrt();
    let [u, v] = if x >= 0.0 { [length + x, y] } else { [y, length - x] };
    let scale = largest * length / (u * u + v * v).sqrt();
    if a == 0.0 && b == 0.0 { [0.0; 2] } else { [u * scale, v * scale] }
}

impl<F: VectorField> VectorField for Orientation<F> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [a, b] = self.0.at(point);
        halve(a, b)
    }

    fn domain(&self) -> Domain {
        self.0.domain()
    }

    fn is_signed(&self) -> bool {
        false
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        crate::field::sample_mapped(&self.0, lattice, sink, halve);
    }

    fn sample_points(&self, points: [&[f64]; 2], out: [&mut [f64]; 2]) {
        crate::field::sample_points_mapped(&self.0, points, out, halve);
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.0.has_gap_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.0.cells()
    }
}
