use flowtex_field::{Eigen, metric_fault};

use crate::Error;

/// A 2 × 2 matrix, row by row.
pub type Matrix = [[f64; 2]; 2];

/// The corners with the smallest and the largest coordinates.
pub(crate) type Bounds = [[f64; 2]; 2];

/// An ellipse in data coordinates: the unit circle of a metric round a point.
///
/// ```
/// use flowtex_aniso::Ellipse;
///
/// let ellipse = Ellipse::new([0.0, 0.0], [[0.25, 0.0], [0.0, 1.0]])?;
/// assert_eq!(ellipse.semi_axes(), [2.0, 1.0]);
/// assert_eq!(ellipse.distance([4.0, 0.0]), 2.0);
/// # Ok::<(), flowtex_aniso::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    center: [f64; 2],
    /// The metric's xx, xy and yy.
    pub(crate) form: [f64; 3],
    /// One over its determinant, which is the square of the product of the semi-axes.
    size: f64,
}

/// The product aᵀ M b for a symmetric M.
pub(crate) fn product([xx, xy, yy]: [f64; 3], a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * (xx * b[0] + xy * b[1]) + a[1] * (xy * b[0] + yy * b[1])
}

impl Ellipse {
    /// The unit circle of `matrix` round `center`.
    ///
    /// # Errors
    ///
    /// [`Error::Metric`] unless the matrix is finite, symmetric and positive definite.
    pub fn new(center: [f64; 2], matrix: Matrix) -> Result<Self, Error> {
        if let Some(fault) = metric_fault(matrix) {
            return Err(Error::Metric { point: center, matrix, fault });
        }
        let [[xx, xy], [yx, yy]] = matrix;
        Ok(Self { center, form: [xx, 0.5 * (xy + yx), yy], size: (xx * yy - xy * yx).recip() })
    }

    /// The centre.
    pub fn center(&self) -> [f64; 2] {
        self.center
    }

    /// The longer semi-axis, then the shorter.
    pub fn semi_axes(&self) -> [f64; 2] {
        let shorter = Eigen::of(self.form).values[0].sqrt().recip();
        [(self.size.sqrt() / shorter).max(shorter), shorter]
    }

    /// The angle in radians from the x axis to the longer semi-axis, from −π/2 to π/2.
    pub fn angle(&self) -> f64 {
        let [xx, xy, yy] = self.form;
        Eigen::of([yy, 0.0 - xy, xx]).angle
    }

    /// The area.
    pub fn area(&self) -> f64 {
        std::f64::consts::PI * self.size.sqrt()
    }

    /// The distance to a point in this ellipse's metric: 0 at its centre and 1 on its rim.
    pub fn distance(&self, point: [f64; 2]) -> f64 {
        self.square_distance(point).sqrt()
    }

    pub(crate) fn offset(&self, point: [f64; 2]) -> [f64; 2] {
        [point[0] - self.center[0], point[1] - self.center[1]]
    }

    pub(crate) fn square_distance(&self, point: [f64; 2]) -> f64 {
        product(self.form, self.offset(point), self.offset(point))
    }

    pub(crate) fn shifted(self, by: [f64; 2]) -> Self {
        Self { center: [self.center[0] + by[0], self.center[1] + by[1]], ..self }
    }

    /// The box round the ellipse made `scale` times as large.
    pub(crate) fn bounds(&self, scale: f64) -> Bounds {
        let half = [self.form[2], self.form[0]].map(|entry| scale * (entry * self.size).sqrt());
        [-1.0, 1.0].map(|side| [0, 1].map(|i| self.center[i] + side * half[i]))
    }

    /// Whether the two share any area, decided exactly.
    ///
    /// They are apart if Perram and Wertheim's contact function reaches 1 for some λ from 0 to 1.
    /// In the plane, that is a cubic in λ reaching 0.
    pub fn overlaps(&self, other: &Self) -> bool {
        let (own, theirs) =
            (self.square_distance(other.center), other.square_distance(self.center));
        // All is in units of this ellipse's size.
        let ratio = other.size / self.size;
        let [xx, xy, yy] = other.form;
        let mixed = other.size * (self.form[0] * yy + self.form[2] * xx - 2.0 * self.form[1] * xy);
        let (first, last) = (own, theirs * ratio);
        let cubic =
            [-1.0, first + 2.0 - mixed, last - 2.0 * first - 1.0 + mixed - ratio, first - last];
        let reaches = |t: f64| {
            t > 0.0 && t < 1.0 && cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3])) >= 0.0
        };
        if reaches(0.5) {
            return false;
        }
        let root = (cubic[2] * cubic[2] - 3.0 * cubic[3] * cubic[1]).sqrt();
        let peak = if cubic[2] <= 0.0 {
            cubic[1] / (root - cubic[2])
        } else {
            (cubic[2] + root) / (-3.0 * cubic[3])
        };
        !reaches(peak)
    }
}
