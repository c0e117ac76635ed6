use flowtex_aniso::{Dots, Weave};
use flowtex_field::TensorField;
use flowtex_lic::Lic;
use flowtex_raster::{Image, Schedule, View};

use crate::Error;

/// Draws a tensor field as a fabric, with threads along both of its eigenvectors.
///
/// Dots are packed in cells that the tensors shape, and drawn out by LIC in both directions. The
/// spacing of the threads then shows the eigenvalues. The method is from Feng, Hotz, Hamann and
/// Joy, *Anisotropic Noise Samples*. For other textures or techniques, use [`Weave::crossing`].
///
/// ```
/// use flowtex_art::Fabric;
/// use flowtex_field::{Domain, TensorField, Window, scalar_from_fn};
/// use flowtex_raster::View;
///
/// let stress = TensorField::new(
///     scalar_from_fn(|x, _| x),
///     scalar_from_fn(|_, y| y),
///     scalar_from_fn(|x, _| -x),
///     Domain::default(),
/// );
/// let view = View::fit(Window::new(-1.0, 1.0, -1.0, 1.0)?, 128)?;
/// let image = Fabric::new().render(&stress, &view)?;
/// assert!(image.values().iter().all(|value| value.is_finite()));
/// # Ok::<(), flowtex_art::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fabric {
    length: f64,
    spacing: f64,
    seed: u64,
}

impl Default for Fabric {
    fn default() -> Self {
        Self { length: Lic::DEFAULT_LENGTH, spacing: Self::DEFAULT_SPACING, seed: 0 }
    }
}

impl Fabric {
    /// The widest spacing of the threads in pixels, unless another is set.
    pub const DEFAULT_SPACING: f64 = 12.0;

    /// Threads of 40 pixels, up to 12 pixels apart.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the length of a thread in pixels.
    #[must_use]
    pub fn length(self, pixels: f64) -> Self {
        Self { length: pixels, ..self }
    }

    /// Sets the widest spacing of the threads in pixels.
    #[must_use]
    pub fn spacing(self, pixels: f64) -> Self {
        Self { spacing: pixels, ..self }
    }

    /// Sets the seed of the random numbers. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws `tensors` on all cores. The result is raw intensities, ready to be painted.
    ///
    /// # Errors
    ///
    /// [`Error::Aniso`] if the spacing is out of range, and [`Error::Raster`] if the length is, or
    /// the view is too large.
    pub fn render(&self, tensors: &TensorField<'_>, view: &View) -> Result<Image, Error> {
        self.render_on(tensors, view, &Schedule::new())
    }

    /// Draws `tensors` on the threads of `schedule`.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn render_on(
        &self,
        tensors: &TensorField<'_>,
        view: &View,
        schedule: &Schedule<'_>,
    ) -> Result<Image, Error> {
        let dots =
            schedule.install(|| Dots::for_tensors(tensors, view, self.spacing, self.seed))?;
        let threads = Lic::new().length(self.length).texture(dots);
        Ok(schedule.render(&Weave::crossing(&threads, tensors.major(), view)?)?)
    }
}
