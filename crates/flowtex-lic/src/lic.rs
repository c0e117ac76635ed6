use crate::convolver::Convolver;
use crate::exact::Exact;
use crate::lengths::Lengths;
use crate::magnified::Magnified;
use crate::passes::HighPass;
use crate::{Error, Quality, Tracing};
use flowtex_field::check_range;
use flowtex_field::{ScalarField, VectorField};
use flowtex_kernel::{Cut, Filter, Kernel};
use flowtex_lines::engine::{Engine, Settings};
use flowtex_raster::{Image, Noise, NoiseKind, Schedule, TILE_SIZE, Texture, TileRenderer, View};
use std::sync::Arc;

/// Settings for line integral convolution. They are checked when a picture is drawn.
///
/// ```
/// use flowtex_field::Example;
/// use flowtex_kernel::Kernel;
/// use flowtex_lic::{Lic, Quality};
/// use flowtex_raster::View;
///
/// let lic = Lic::new().length(60.0).kernel(Kernel::triangle()).quality(Quality::High);
/// let image = lic.render(&Example::Dipole, &View::fit(Example::Dipole.window(), 200)?)?;
/// assert!((image.values().mean().unwrap() - 0.5).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Lic<'a> {
    length: f64,
    length_by: Option<Arc<dyn ScalarField + 'a>>,
    kernel: Kernel,
    texture: Arc<dyn Texture + 'a>,
    passes: usize,
    exact: bool,
    mesh_error: Option<f64>,
    tracing: Tracing,
}

impl std::fmt::Debug for Lic<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Lic")
            .field("length", &self.length)
            .field("kernel", &self.kernel)
            .field("passes", &self.passes)
            .field("exact", &self.exact)
            .field("mesh_error", &self.mesh_error)
            .field("tracing", &self.tracing)
            .finish_non_exhaustive()
    }
}

impl Default for Lic<'_> {
    fn default() -> Self {
        Self {
            length: Self::DEFAULT_LENGTH,
            length_by: None,
            kernel: Kernel::boxcar(),
            texture: Arc::new(Noise::white()),
            passes: 1,
            exact: false,
            mesh_error: None,
            tracing: Tracing::new(),
        }
    }
}

impl<'a> Lic<'a> {
    /// The length of a streak in pixels, unless another is set.
    pub const DEFAULT_LENGTH: f64 = 40.0;
    /// The most passes.
    pub const MAX_PASSES: usize = 4;

    /// Fast LIC of white noise with a box kernel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Oriented LIC: sparse droplets drawn out by a ramp, so that each is brightest at its
    /// downstream end.
    pub fn oriented() -> Self {
        Self::new().kernel(Kernel::ramp()).texture(Noise::new(NoiseKind::Sparse))
    }

    /// Sets the whole length of a streak in pixels, as a box would draw it. Other kernels are
    /// widened until they give the same contrast.
    #[must_use]
    pub fn length(self, pixels: f64) -> Self {
        Self { length: pixels, ..self }
    }

    /// Makes streaks follow a scalar, such as the speed, from the full length at its highest
    /// values in the view down to an eighth of that.
    #[must_use]
    pub fn length_by(self, scalar: impl ScalarField + 'a) -> Self {
        Self { length_by: Some(Arc::new(scalar)), ..self }
    }

    /// Sets the shape of a streak.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets what is smeared.
    #[must_use]
    pub fn texture(self, texture: impl Texture + 'a) -> Self {
        Self { texture: Arc::new(texture), ..self }
    }

    /// Convolves this many times, with a high-pass between, for thin and even streaks.
    #[must_use]
    pub fn passes(self, passes: usize) -> Self {
        Self { passes, ..self }
    }

    /// Traces a line from every pixel, in double precision. This is slow, and is the reference.
    #[must_use]
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Sums warps of the texture on a mesh, unless [`exact`](Self::exact) is set. The mesh is refined
    /// until no pixel strays further than `mesh_error` pixels from its streamline.
    #[must_use]
    pub fn warp(self, mesh_error: impl Into<Option<f64>>) -> Self {
        Self { mesh_error: mesh_error.into(), ..self }
    }

    /// Trades speed for fidelity. Short for the same setting of [`tracing`](Self::tracing).
    #[must_use]
    pub fn quality(self, quality: Quality) -> Self {
        Self { tracing: self.tracing.quality(quality), ..self }
    }

    /// Sets how lines are seeded and traced.
    #[must_use]
    pub fn tracing(self, tracing: Tracing) -> Self {
        Self { tracing, ..self }
    }

    /// The settings, for a renderer of your own.
    ///
    /// # Errors
    ///
    /// [`Error::NotPlain`] if a setting would be lost: a length that varies, several passes, the
    /// exact or the warped method, or a choice of how the fast method seeds its lines.
    pub fn to_plain(&self) -> Result<crate::PlainLic<'a>, Error> {
        // Every field is named, so that a new setting cannot be dropped unnoticed.
        let Self { length, length_by, kernel, texture, passes, exact, mesh_error, tracing } = self;
        let extras = [
            (length_by.is_some(), "a streak length that varies"),
            (*passes != 1, "several passes"),
            (*exact, "the exact method"),
            (mesh_error.is_some(), "the warp method"),
            (tracing.has_custom_seeding(), "a seed order, line length or coverage"),
        ];
        if let Some((_, setting)) = extras.into_iter().find(|(is_set, _)| *is_set) {
            return Err(Error::NotPlain { setting });
        }
        Ok(crate::PlainLic {
            length: *length,
            kernel: kernel.clone(),
            texture: texture.clone(),
            quality: tracing.quality,
            at_border: tracing.at_border,
            at_zero: tracing.at_zero,
        })
    }

    /// A bound on how many pixels beyond a tile the field is read.
    ///
    /// # Errors
    ///
    /// [`Error::Kernel`] if the length is out of range.
    pub fn margin(&self) -> Result<usize, Error> {
        // Exact LIC's last step may overshoot, and an earlier pass is drawn in whole tiles.
        let (reach, passes) = (
            Filter::new(&self.kernel, self.length)?.reach() + 16,
            self.passes.clamp(1, Self::MAX_PASSES),
        );
        Ok(passes * reach + (passes - 1) * TILE_SIZE)
    }

    /// Draws `field` on all cores.
    ///
    /// # Errors
    ///
    /// Those of [`renderer`](Self::renderer), and [`Error::Raster`] if the view is too large for memory.
    pub fn render(&self, field: &(impl VectorField + ?Sized), view: &View) -> Result<Image, Error> {
        Ok(Schedule::new().render(&*self.clone().renderer(field, view)?)?)
    }

    /// Sets up the drawing of `field`, for a [`Schedule`] to run.
    ///
    /// # Errors
    ///
    /// A variant that names the setting of the streaks, the texture or the tracing that is out of
    /// range, or [`Error::NoLengthValues`].
    pub fn renderer<'r>(
        self,
        field: impl VectorField + 'r,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'r>, Error>
    where
        'a: 'r,
    {
        let lic: Lic<'r> = self;
        let field: Arc<dyn VectorField + 'r> = Arc::new(field);
        lic.draw(field.clone(), view, lic.last_pass(field, view)?)
    }

    /// The last pass as a shader, unless it needs more than the line engine and one filter.
    pub(crate) fn plain_pass(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Option<Convolver<'a>>, Error> {
        let is_plain = !self.exact && self.mesh_error.is_none() && self.length_by.is_none();
        Ok(is_plain.then_some(self.last_pass(field, view)?))
    }

    /// The settings that draw the picture of the `original` view in a closer one.
    pub(crate) fn magnified(&self, original: &View, view: &View) -> Self {
        let magnification = original.step()[0] / view.step()[0];
        let length = self.length * magnification;
        let length =
            if length > Filter::MAX_LENGTH { self.length.max(Filter::MAX_LENGTH) } else { length };
        let statistics = self.texture.statistics(original).ok();
        let noise =
            statistics.filter(|noise| noise.is_dense_noise() && noise.correlation_length() < 1.5);
        let noise_mean = noise.map(|noise| noise.levels().mean());
        let texture = Magnified { texture: self.texture.clone(), original: *original, noise_mean };
        self.clone().length(length).texture(texture)
    }

    fn last_pass(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Convolver<'a>, Error> {
        check_range("number of passes", self.passes as f64, 1.0, Self::MAX_PASSES as f64)?;
        let input = self.texture.statistics(view)?;
        let mut convolver = self.pass(view, self.texture.clone())?;
        let Convolver { is_noise, settings, .. } = convolver;
        let reach = convolver.lengths.reach();
        for done in 1..self.passes {
            let margin = (self.passes - done) * HighPass::margin(reach);
            let earlier = self.draw(field.clone(), view, convolver)?;
            convolver = self
                .pass(view, Arc::new(HighPass::new(earlier, margin, &input, self.length, done)))?;
        }
        Ok(Convolver { is_noise, settings, ..convolver })
    }

    fn pass(&self, view: &View, texture: Arc<dyn Texture + 'a>) -> Result<Convolver<'a>, Error> {
        let (input, length) = (texture.statistics(view)?, self.length);
        let lengths = Lengths::new(&self.kernel, length, self.length_by.clone(), view)?;
        let cut = if input.is_dense_noise() { Cut::KeepVariance } else { Cut::KeepMean };
        let levels = if self.exact || self.mesh_error.is_some() {
            input.averaged(length)
        } else {
            Tracing::levels(&input, length)
        };
        Ok(Convolver {
            texture,
            lengths,
            length,
            input,
            is_noise: input.is_dense_noise() || input.correlation_length() < 8.0,
            cut,
            levels,
            settings: Settings {
                blanks_zeros: input.is_dense_noise(),
                anchors_lines: input.is_anchored(),
                ..self.tracing.settings()?
            },
        })
    }

    fn draw(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
        convolver: Convolver<'a>,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error> {
        Ok(if self.exact {
            Box::new(Exact::new(field, view, self.tracing, convolver, &self.kernel))
        } else if let Some(error) = self.mesh_error {
            Box::new(crate::warp::Warp::new(field, view, convolver, error)?)
        } else {
            Box::new(Engine::new(field, view, convolver.settings, convolver))
        })
    }
}
