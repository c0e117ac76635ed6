use flowtex_field::{
    Eigen, Lattice, ScalarField, Speed, TensorField, TensorKind, VectorField, Window, check_range,
    quantiles,
};

use flowtex_raster::View;

use crate::{Error, Matrix, Metric};

/// Limits on the size and shape of ellipses, with which data is turned into a [`Metric`].
///
/// Each metric scales its data so that the 98th percentile in a window reaches the limits.
///
/// ```
/// use flowtex_aniso::{Ellipse, Sizes};
///
/// let sizes = Sizes::new(0.5, 2.0, 3.0)?;
/// let ellipse = Ellipse::new([0.0, 0.0], sizes.matrix([10.0, 1.0], 0.0))?;
/// assert_eq!(ellipse.semi_axes(), [2.0, 1.0]);
/// # Ok::<(), flowtex_aniso::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sizes {
    smallest: f64,
    largest: f64,
    aspect: f64,
}

/// The points at which a window's data is surveyed.
fn survey(window: Window) -> Lattice {
    Lattice::new(window.min(), window.size().map(|side| side / 128.0), [128; 2])
}

/// A quantile of a scalar to scale it by; or its maximum, if that quantile is not positive.
fn top(scalar: &dyn ScalarField, window: Window, share: f64) -> f64 {
    let [usual, most] = quantiles(scalar, &survey(window), [share, 1.0]).unwrap_or_default();
    if usual > 0.0 { usual } else { most.max(f64::MIN_POSITIVE) }
}

/// The eigenvalue below which a diffusion tensor cannot be told from noise.
fn noise_floor(tensors: &TensorField<'_>, window: Window) -> f64 {
    // Noise is as often positive as negative, so this much of its negative reach covers it.
    const MARGIN: f64 = 2.5;
    // A few wild fits must not raise the floor above the tissue.
    const HIGHEST: f64 = 0.2;
    let smaller = tensors.scalar(|eigen| eigen.values[1]);
    let [lowest] = quantiles(&smaller, &survey(window), [0.01]).unwrap_or_default();
    let tissue = top(&tensors.scalar(|eigen| eigen.values[0]), window, 0.98);
    (-MARGIN * lowest).clamp(0.0, HIGHEST * tissue)
}

impl Sizes {
    /// Allows semi-axes from `smallest` to `largest` in data units, with the longer at most
    /// `aspect` times the shorter.
    ///
    /// # Errors
    ///
    /// [`Error::Sizes`] unless the two are finite, positive and in order, and [`Error::Field`]
    /// unless `aspect` is from 1 to 100.
    pub fn new(smallest: f64, largest: f64, aspect: f64) -> Result<Self, Error> {
        if !(smallest > 1e-70 && smallest <= largest && largest < 1e70) {
            return Err(Error::Sizes { smallest, largest });
        }
        Ok(Self { smallest, largest, aspect: check_range("aspect", aspect, 1.0, 100.0)? })
    }

    /// Allows whole axes from `thinnest` to `longest` pixels of `view`, measured along x.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless `longest` is from 0.1 to 100,000, `thinnest` is from 0.01 to
    /// `longest`, and `aspect` is from 1 to 100.
    pub fn in_pixels(thinnest: f64, longest: f64, aspect: f64, view: &View) -> Result<Self, Error> {
        check_range("glyph size", longest, 0.1, 1e5)?;
        check_range("least size", thinnest, 0.01, longest)?;
        let half_pixel = view.step()[0] / 2.0;
        Self::new(thinnest * half_pixel, longest * half_pixel, aspect)
    }

    /// Takes the tensors as [`diffusion`](Self::diffusion) or as [`stress`](Self::stress), by their
    /// [likely kind](TensorField::likely_kind).
    pub fn tensors<'a>(self, tensors: TensorField<'a>, window: Window) -> Box<dyn Metric + 'a> {
        match tensors.likely_kind(window) {
            TensorKind::Diffusion => Box::new(self.diffusion(tensors, window)),
            _ => Box::new(self.stress(tensors, window)),
        }
    }

    /// The matrix of the ellipse with these semi-axes, along and across an angle in radians,
    /// clamped to the limits.
    pub fn matrix(&self, semi_axes: [f64; 2], angle: f64) -> Matrix {
        let [along, across] = semi_axes.map(|axis| axis.max(self.smallest).min(self.largest));
        let [a, b] = [along.max(across / self.aspect), across.max(along / self.aspect)]
            .map(|axis| axis.powi(-2));
        let (sin, cos) = angle.sin_cos();
        let shear = (a - b) * sin * cos;
        [[a * cos * cos + b * sin * sin, shear], [shear, a * sin * sin + b * cos * cos]]
    }

    /// Semi-axes in proportion to the eigenvalues of a diffusion tensor.
    ///
    /// The background of a scan is a hole. That is wherever no eigenvalue rises above the noise,
    /// whose level is measured by the negative eigenvalues.
    pub fn diffusion<'a>(self, tensors: TensorField<'a>, window: Window) -> impl Metric + 'a {
        let scale = self.largest / top(&tensors.scalar(|eigen| eigen.values[0]), window, 0.98);
        let floor = noise_floor(&tensors, tensors.domain().bounds().unwrap_or(window));
        move |x, y| {
            let Eigen { values, angle, .. } =
                tensors.eigen([x, y]).filter(|eigen| eigen.values[0] > floor)?;
            // Both axes are scaled to fit the limits. Clamping one would change the tensor's shape.
            let thinner = values[1].max(values[0] / self.aspect);
            let scale = scale.max(self.smallest / thinner).min(self.largest / values[0]);
            Some(self.matrix(values.map(|value| scale * value), angle))
        }
    }

    /// A circle as a stress or strain would deform it: longer under tension, and shorter under
    /// compression. Where the tensor is zero, its radius is the geometric mean of the limits.
    pub fn stress<'a>(self, tensors: TensorField<'a>, window: Window) -> impl Metric + 'a {
        let scale =
            top(&tensors.scalar(|eigen| eigen.values[0].max(-eigen.values[1])), window, 0.98) / 2.0;
        let (middle, range) =
            ((self.smallest * self.largest).sqrt(), (self.largest / self.smallest).sqrt());
        move |x, y| {
            let Eigen { values, angle, .. } = tensors.eigen([x, y])?;
            Some(
                self.matrix(values.map(|value| middle * range.powf((value / scale).tanh())), angle),
            )
        }
    }

    /// Ellipses along the vectors, to hold arrows. All have the smallest width, and their length
    /// grows with speed.
    pub fn vectors<'a>(self, field: impl VectorField + 'a, window: Window) -> impl Metric + 'a {
        let (top, domain) = (top(&Speed::of(&field), window, 0.98), field.domain());
        let shortest = self.largest.min(1.4 * self.smallest);
        move |x, y| {
            let [u, v] = Some(field.at([x, y])).filter(|[u, v]| (u + v).is_finite())?;
            let along = shortest + (self.largest - shortest) * (u.hypot(v) / top);
            Some(self.matrix([along, self.smallest], (v * domain.v_scale(y)).atan2(u)))
        }
    }

    /// Ellipses that are small and lie along a picture's edges, and large and round between them.
    /// `structure` is the picture's [structure tensor](flowtex_field::StructureTensor::field).
    pub fn edges<'a>(self, structure: TensorField<'a>, window: Window) -> impl Metric + 'a {
        let strong = top(&structure.scalar(|eigen| eigen.values[0]), window, 0.8);
        move |x, y| {
            let eigen = structure.eigen([x, y])?;
            let across = self.largest
                / (1.0
                    + (self.largest / self.smallest - 1.0)
                        * (eigen.values[0] / strong).max(0.0).sqrt());
            let across = across.max(self.smallest);
            Some(self.matrix([across, across * self.aspect.powf(eigen.anisotropy())], eigen.angle))
        }
    }
}
