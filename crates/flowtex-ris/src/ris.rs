use std::sync::Arc;

use flowtex_field::{VectorField, check_range};
use flowtex_lines::engine::{Blend, Engine, Settings};
use flowtex_raster::{Image, Levels, Schedule, TileRenderer, View, check_frames};

use crate::particles::Particles;
use crate::walk::Walk;
use crate::{Error, Increments};

/// Fast LIC has this share of the deviation of a mean of one independent texel to a pixel.
const LIC_CONTRAST: f64 = 0.94;

/// What a pixel shows where several lines cross it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// All of them, weighted by nearness and scaled back to the contrast of one. Streaks are smooth.
    #[default]
    Average,
    /// The first that was drawn.
    First,
    /// The last that was drawn.
    Last,
}

flowtex_field::named!(Overlap, "overlap", { Average => "average", First => "first", Last => "last" });

/// Settings for random increment streamlines. They are checked when a picture is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ris {
    pub(crate) length: f64,
    /// For SRIS, how far either side of ½ a seed's value may lie.
    pub(crate) range: Option<f64>,
    pub(crate) increments: Increments,
    pub(crate) overlap: Overlap,
    pub(crate) seed: u64,
}

impl Default for Ris {
    fn default() -> Self {
        Self {
            length: 40.0,
            range: None,
            increments: Increments::default(),
            overlap: Overlap::default(),
            seed: 0,
        }
    }
}

impl Ris {
    /// RIS, with the mean and variance of LIC of white noise.
    pub fn new() -> Self {
        Self::default()
    }

    /// Simplified RIS: each line has one value, uniform within `range` of ½. The range is up to ½,
    /// and sets the contrast.
    pub fn simplified(range: f64) -> Self {
        Self { range: Some(range), increments: Increments::None, ..Self::default() }
    }

    /// Sets the length of the LIC streak to be imitated, from 2 to 400 pixels.
    #[must_use]
    pub fn length(self, pixels: f64) -> Self {
        Self { length: pixels, ..self }
    }

    /// Chooses how the value changes along a line.
    #[must_use]
    pub fn increments(self, increments: Increments) -> Self {
        Self { increments, ..self }
    }

    /// Chooses what a pixel shows where lines overlap.
    #[must_use]
    pub fn overlap(self, overlap: Overlap) -> Self {
        Self { overlap, ..self }
    }

    /// Chooses among patterns.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws `field` on all cores.
    ///
    /// # Errors
    ///
    /// Those of [`renderer`](Self::renderer), and [`Error::Raster`] if the view is too large for memory.
    pub fn render(&self, field: &(impl VectorField + ?Sized), view: &View) -> Result<Image, Error> {
        Ok(Schedule::new().render(&*self.renderer(field, view)?)?)
    }

    /// Sets up the drawing of `field`, for a [`Schedule`] to run.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if the length or the range is out of bounds.
    pub fn renderer<'a>(
        &self,
        field: impl VectorField + 'a,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error> {
        self.check()?;
        Ok(Box::new(self.engine(field, view)))
    }

    /// A seamless loop of particles that run downstream, `pace` pixels in a frame. They are white
    /// with a black outline, so they show on any colour.
    ///
    /// # Errors
    ///
    /// [`Error::NoSign`] for a field without a sign, and another variant unless `pace` times
    /// `frames` is from 1 to 1000 and the other settings are in range.
    pub fn particles<'a, F: VectorField + 'a>(
        &self,
        field: F,
        view: &View,
        frames: usize,
        pace: f64,
        schedule: &Schedule<'a>,
    ) -> Result<impl Iterator<Item = Result<Image, Error>> + use<'a, F>, Error> {
        self.check()?;
        let spacing = check_range(
            "pace times the number of frames",
            pace * check_frames(frames)? as f64,
            1.0,
            1000.0,
        )? as f32;
        if !field.is_signed() {
            return Err(Error::NoSign);
        }
        let (ris, field, view) = (*self, Arc::new(field), *view);
        Ok(schedule.frames(
            frames,
            &view,
            move |range| -> Result<Box<dyn TileRenderer + 'a>, Error> {
                let phases = range.map(|frame| frame as f32 / frames as f32).collect();
                Ok(Box::new(Particles::new(ris, field.clone(), &view, spacing, phases)))
            },
        ))
    }

    pub(crate) fn engine<F: VectorField>(&self, field: F, view: &View) -> Engine<F, Walk> {
        let is_constant = self.increments == Increments::None;
        let range = self.range.filter(|_| is_constant).unwrap_or(0.5) as f32;
        let mut settings = Settings { blanks_zeros: true, ..Settings::independent(range) };
        match self.overlap {
            Overlap::Average => {}
            Overlap::First => settings.blend = Blend::First,
            Overlap::Last => settings.blend = Blend::Last,
        }
        Engine::new(field, view, settings, Walk(*self))
    }

    fn check(&self) -> Result<(), Error> {
        check_range("length", self.length, 2.0, 400.0)?;
        check_range("range", self.range.unwrap_or(0.5), 0.0, 0.5)?;
        Ok(())
    }

    /// The standard deviation of a seed's value.
    pub(crate) fn deviation(&self) -> f32 {
        self.range.map_or(LIC_CONTRAST / (12.0 * self.length).sqrt(), |range| range / 3_f64.sqrt())
            as f32
    }

    /// Simplified RIS is displayed over the fixed range 0 to 1, so a change of `range` changes the
    /// contrast.
    pub(crate) fn levels(&self) -> Levels {
        Levels::new(0.5, if self.range.is_some() { 0.2 } else { self.deviation() })
            .bounded(0.0, 1.0)
    }
}
