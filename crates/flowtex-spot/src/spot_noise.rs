use std::sync::Arc;

use flowtex_field::{VectorField, check_range};
use flowtex_raster::{
    Drift, Image, Noise, Pool, Schedule, Texture, TileRenderer, View, check_frames,
};

use crate::flow::Shaping;
use crate::renderer::Renderer;
use crate::swarm::Swarm;
use crate::{Error, Spot};

/// Settings for spot noise and directional convolution. They are checked when a picture is drawn.
///
/// A spot has a width, so unlike a streak of LIC it reaches over a gap that is thinner than it is.
#[derive(Clone)]
pub struct SpotNoise<'a> {
    spot: Spot,
    length: f64,
    stretch: f64,
    is_bent: bool,
    high_pass: bool,
    pub(crate) fraction: f64,
    pub(crate) jitter: bool,
    pub(crate) gathers: bool,
    pub(crate) seed: u64,
    pub(crate) texture: Arc<dyn Texture + 'a>,
}

/// The frames that a spot lasts, unless a loop needs it to last longer.
const LIFE: usize = 24;

impl Default for SpotNoise<'_> {
    fn default() -> Self {
        let texture = Arc::new(Noise::white());
        Self {
            spot: Spot::default(),
            length: 40.0,
            stretch: 3.0,
            is_bent: false,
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

    /// Makes the spots at the top speed in view 1 + `stretch` times as long as in still water, and
    /// as many times narrower. The default is 3.
    #[must_use]
    pub fn stretch(self, stretch: f64) -> Self {
        Self { stretch, ..self }
    }

    /// Bends each spot along its streamline.
    #[must_use]
    pub fn bent(self, is_bent: bool) -> Self {
        Self { is_bent, ..self }
    }

    /// Takes away what varies more slowly than a spot does, which evens out blotches.
    #[must_use]
    pub fn high_pass(self, high_pass: bool) -> Self {
        Self { high_pass, ..self }
    }

    /// Draws just this share of the spots, from 0.001 to 1, in about that share of the time.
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
    pub fn render(&self, field: &(impl VectorField + ?Sized), view: &View) -> Result<Image, Error> {
        Ok(Schedule::new().render(&*self.clone().renderer(field, view)?)?)
    }

    /// Sets up the drawing of `field`, for a [`Schedule`] to run.
    pub fn renderer<'r>(
        self,
        field: impl VectorField + 'r,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'r>, Error>
    where
        'a: 'r,
    {
        let (settings, top_speed): (SpotNoise<'r>, _) = (self, view.top_speed(&field));
        Ok(Box::new(settings.set_up(Arc::new(field), view, top_speed)?))
    }

    /// A seamless loop of spots that a steady field carries, the fastest by `pace` pixels a frame.
    pub fn animate<F: VectorField + 'a>(
        &self,
        field: F,
        view: &View,
        frames: usize,
        pace: f64,
        schedule: &Schedule<'a>,
    ) -> Result<impl Iterator<Item = Result<Image, Error>> + use<'a, F>, Error> {
        let frames = check_frames(frames)?;
        let life =
            (LIFE / 2..=LIFE * 4 / 3).rfind(|life| frames.is_multiple_of(*life)).unwrap_or(frames);
        check_range(
            "number of frames, unless a number from 12 to 32 divides it,",
            life as f64,
            1.0,
            256.0,
        )?;
        if !field.is_signed() {
            return Err(Error::NoSign);
        }
        let duration =
            check_range("pace", pace, 0.0, 32.0)? * view.step()[0] / view.top_speed(&field);
        let (drift, field): (_, Arc<dyn VectorField + 'a>) =
            (Arc::new(Drift::new(&field, view, duration)?), Arc::new(field));
        self.carry(
            (0..frames).map(move |_| Ok((field.clone(), drift.clone()))),
            life,
            view,
            schedule,
        )
    }

    /// A film of an unsteady flow. Each step is a frame's field, and the drift into that frame.
    pub fn advect<
        E: From<Error>,
        I: Iterator<Item = Result<(Arc<dyn VectorField + 'a>, Arc<Drift>), E>>,
    >(
        &self,
        steps: I,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<impl Iterator<Item = Result<Image, E>> + use<'a, E, I>, Error> {
        self.carry(steps, LIFE, view, schedule)
    }

    fn carry<
        E: From<Error>,
        I: Iterator<Item = Result<(Arc<dyn VectorField + 'a>, Arc<Drift>), E>>,
    >(
        &self,
        steps: I,
        life: usize,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<impl Iterator<Item = Result<Image, E>> + use<'a, E, I>, Error> {
        if self.gathers {
            return Err(Error::NoSpots);
        }
        let (settings, view, schedule) =
            (self.clone().texture(Noise::white()), *view, schedule.clone());
        let mut state = None::<(Swarm, f64)>;
        let mut draw =
            move |(field, drift): (Arc<dyn VectorField + 'a>, Arc<Drift>)| -> Result<Image, Error> {
                let top_speed = state
                    .as_ref()
                    .map_or_else(|| view.top_speed(&field), |&(_, top_speed)| top_speed);
                let renderer = settings.clone().set_up(field, &view, top_speed)?;
                let (swarm, _) = state.get_or_insert_with(|| {
                    // Spots are born far enough out to fill the border that they flow in at.
                    let margin = renderer.shaping.reach()
                        + (drift.furthest() * life as f32).min(128.0) as usize;
                    let mut swarm = Swarm::new(
                        view.area().grown(margin),
                        settings.fraction,
                        life,
                        settings.seed,
                    );
                    (0..life).for_each(|_| swarm.advance(&drift));
                    (swarm, top_speed)
                });
                swarm.advance(&drift);
                Ok(schedule
                    .render(&Renderer { swarm: Some(Arc::new(swarm.sorted())), ..renderer })?)
            };
        Ok(steps.map(move |step| Ok(draw(step?)?)))
    }

    pub(crate) fn blur_radius(&self) -> usize {
        if self.high_pass { self.length.sqrt() as usize } else { 0 }
    }

    fn set_up(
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
        let (input, (radius, sum)) = (self.texture.statistics(view)?, self.spot.size(length));
        // A share of the spots has that share of the variance of noise, and of a picture's colours.
        let thinning = if input.correlation_length() < 8.0 { fraction.sqrt() } else { fraction };
        let square = ((2 * self.blur_radius() + 1) as f64).powi(2);
        let passed = if self.high_pass { 1.0 - 0.8 * length / square } else { 1.0 };
        let levels =
            input.averaged(length / input.correlation_length()).scaled(passed.sqrt() as f32);
        let shaping =
            Shaping { spot: self.spot, radius, stretch, top_speed, is_bent: self.is_bent };
        let (view, gain) = (view.oriented(&field.domain()), (sum * thinning as f32).recip());
        Ok(Renderer {
            settings: self,
            field,
            view,
            shaping,
            levels,
            gain,
            swarm: None,
            workspaces: Pool::default(),
        })
    }
}
