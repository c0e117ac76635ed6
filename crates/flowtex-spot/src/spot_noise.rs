use std::sync::Arc;

use flowtex_field::{VectorField, check_range};
use flowtex_raster::{Image, Noise, Pool, Schedule, Texture, TileRenderer, View};

use crate::renderer::Renderer;
use crate::shaping::Shaping;
use crate::{Error, Spot};

/// Settings for spot noise and directional convolution, as in de Leeuw and van Liere, *Comparing
/// LIC and Spot Noise*. They are checked when a picture is drawn.
///
/// The time is proportional to the number of spots times their area. A spot has a width, so unlike
/// a streak of LIC it reaches over a gap that is thinner than it is.
///
/// ```
/// use flowtex_field::Example;
/// use flowtex_raster::View;
/// use flowtex_spot::{Spot, SpotNoise};
///
/// let spots = SpotNoise::new().spot(Spot::Triangle).stretch(5.0).bent(true);
/// let image = spots.render(&Example::Dipole, &View::fit(Example::Dipole.window(), 160)?)?;
/// assert_eq!(image.values().dim(), (100, 160));
/// # Ok::<(), flowtex_spot::Error>(())
/// ```
#[derive(Clone)]
pub struct SpotNoise<'a> {
    spot: Spot,
    length: f64,
    stretch: f64,
    is_proportional: bool,
    is_bent: bool,
    phase: Option<f64>,
    high_pass: bool,
    pub(crate) fraction: f64,
    pub(crate) jitter: bool,
    pub(crate) gathers: bool,
    pub(crate) seed: u64,
    pub(crate) texture: Arc<dyn Texture + 'a>,
}

/// A texture whose correlation length in pixels is below this counts as noise, and not as a picture.
const NOISE_LENGTH: f64 = 8.0;

impl std::fmt::Debug for SpotNoise<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SpotNoise")
            .field("spot", &self.spot)
            .field("length", &self.length)
            .field("stretch", &self.stretch)
            .field("fraction", &self.fraction)
            .finish_non_exhaustive()
    }
}

impl Default for SpotNoise<'_> {
    fn default() -> Self {
        let texture = Arc::new(Noise::white());
        Self {
            spot: Spot::default(),
            length: 40.0,
            stretch: Self::DEFAULT_STRETCH,
            is_proportional: false,
            is_bent: false,
            phase: None,
            high_pass: false,
            fraction: 1.0,
            jitter: true,
            gathers: false,
            seed: 0,
            texture,
        }
    }
}

impl<'a> SpotNoise<'a> {
    /// The [`stretch`](Self::stretch), unless another is set.
    pub const DEFAULT_STRETCH: f64 = 4.0;

    /// Straight spots with random weights, one for each pixel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Directional convolution: each pixel is the mean of the texture under a spot of its own.
    pub fn convolution() -> Self {
        Self { gathers: true, ..Self::default() }
    }

    /// Chooses the shape.
    #[must_use]
    pub fn spot(self, spot: Spot) -> Self {
        Self { spot, ..self }
    }

    /// Sets the size, as the length of the LIC box that has the same contrast: from 2 to 1000 pixels.
    #[must_use]
    pub fn length(self, pixels: f64) -> Self {
        Self { length: pixels, ..self }
    }

    /// Makes the spots at the top speed 1 + `stretch` times as long as a round spot, and as many
    /// times narrower. It is from 0 to 10, and the default is 4.
    ///
    /// The top speed is the 98th percentile in the view. The slowest flow gets 30% of the stretch,
    /// so that its direction shows, and the rest grows with the speed. Only still water has round
    /// spots.
    #[must_use]
    pub fn stretch(self, stretch: f64) -> Self {
        Self { stretch, ..self }
    }

    /// Makes the stretch proportional to the speed, as van Wijk does. Speed then shows more
    /// strongly, but slow flow has round spots that show no direction.
    #[must_use]
    pub fn proportional(self, is_proportional: bool) -> Self {
        Self { is_proportional, ..self }
    }

    /// Multiplies each spot by a ripple with this phase, in turns. As the phase grows, the texture
    /// seems to move downstream. [`ripple`](Self::ripple) makes a loop of that.
    #[must_use]
    pub fn phase(self, turns: impl Into<Option<f64>>) -> Self {
        Self { phase: turns.into(), ..self }
    }

    /// Bends each spot along its streamline.
    #[must_use]
    pub fn bent(self, is_bent: bool) -> Self {
        Self { is_bent, ..self }
    }

    /// Subtracts the local mean over about a spot's area, which evens out blotches.
    #[must_use]
    pub fn high_pass(self, high_pass: bool) -> Self {
        Self { high_pass, ..self }
    }

    /// Draws only this fraction of the spots, from 0.001 to 1, which trades quality for time.
    #[must_use]
    pub fn fraction(self, fraction: f64) -> Self {
        Self { fraction, ..self }
    }

    /// With `false`, each spot stands on the centre of its pixel.
    #[must_use]
    pub fn jitter(self, jitter: bool) -> Self {
        Self { jitter, ..self }
    }

    /// Chooses where the spots stand, and in a film their weights.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the weights of a still picture's spots.
    #[must_use]
    pub fn texture(self, texture: impl Texture + 'a) -> Self {
        Self { texture: Arc::new(texture), ..self }
    }

    /// Draws `field` on all cores.
    ///
    /// # Errors
    ///
    /// - [`Error::Field`] if a setting is out of range.
    /// - [`Error::NoSpots`] if directional convolution has a fraction below 1.
    /// - [`Error::NoSign`] if a phase is set and the field has no sign.
    /// - [`Error::Raster`] if the texture is unfit or the view is too large.
    pub fn render(&self, field: &(impl VectorField + ?Sized), view: &View) -> Result<Image, Error> {
        Ok(Schedule::new().render(&*self.clone().renderer(field, view)?)?)
    }

    /// Sets up the drawing of `field`, for a [`Schedule`] to run.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn renderer<'r>(
        self,
        field: impl VectorField + 'r,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'r>, Error>
    where
        'a: 'r,
    {
        let settings: SpotNoise<'r> = self;
        let top_speed = view.top_speed(&field);
        Ok(Box::new(settings.set_up(Arc::new(field), view, top_speed)?))
    }

    pub(crate) fn blur_radius(&self) -> usize {
        if self.high_pass { self.length.sqrt() as usize } else { 0 }
    }

    pub(crate) fn set_up(
        self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
        top_speed: f64,
    ) -> Result<Renderer<'a>, Error> {
        let length = check_range("length", self.length, 2.0, 1000.0)?;
        let stretch = check_range("stretch", self.stretch, 0.0, 10.0)? as f32;
        let fraction = check_range("fraction", self.fraction, 0.001, 1.0)?;
        if self.gathers && fraction < 1.0 {
            return Err(Error::NoSpots);
        }
        let phase = self.phase.map(|turns| check_range("phase", turns, -1e9, 1e9)).transpose()?;
        if phase.is_some() && !field.is_signed() {
            return Err(Error::NoSign);
        }
        // A pixel gathers from where the kernel is, so the picture moves against the kernel.
        let phase = phase.map(|turns| if self.gathers { -turns } else { turns });

        let input = self.texture.statistics(view)?;
        let is_noise = input.correlation_length() < NOISE_LENGTH;
        let shaping = Shaping {
            spot: self.spot,
            length,
            stretch,
            is_proportional: self.is_proportional,
            is_bent: self.is_bent,
            phase: phase.map(|turns| turns.rem_euclid(1.0) as f32),
            is_noise,
        };
        // A fraction of the spots has that fraction of the variance of noise, and of a picture's
        // colours.
        let gain = if is_noise { fraction.sqrt() } else { fraction }.recip() as f32;
        // The local mean holds about this much of the variance, which the high-pass removes.
        let in_mean = 0.8 * length / ((2 * self.blur_radius() + 1) as f64).powi(2);
        let passed = if self.high_pass { 1.0 - in_mean } else { 1.0 };
        let levels = input.averaged(length / input.correlation_length());
        Ok(Renderer {
            view: view.oriented(&field.domain()),
            settings: self,
            field,
            top_speed,
            profiles: shaping.profiles(),
            shaping,
            levels: levels.scaled(passed.sqrt() as f32),
            gain,
            swarm: None,
            workspaces: Pool::default(),
        })
    }
}
