//! Films of spots, which either move with the flow or stand still and ripple.

use std::sync::Arc;

use flowtex_field::{VectorField, check_range};
use flowtex_raster::{Drift, Image, Noise, Schedule, View, check_frames};

use crate::renderer::Renderer;
use crate::swarm::Swarm;
use crate::{Error, SpotNoise};

/// The frames that a spot lasts, unless a loop needs it to last longer.
const LIFE: usize = 24;
/// The most pixels that the fastest flow may move in a frame.
const MAX_PACE: f64 = 32.0;
/// The widest border round the view in which spots are born, in pixels.
const MAX_INFLOW: f32 = 128.0;

impl<'a> SpotNoise<'a> {
    /// A seamless loop of spots that a steady field advects, the fastest by `pace` pixels a frame.
    /// Each spot fades in and out, and starts again from its place.
    ///
    /// # Errors
    ///
    /// - [`Error::NoSign`] if the field has no sign.
    /// - [`Error::NoSpots`] for directional convolution.
    /// - [`Error::Field`] if `pace` is not from 0 to 32, or there are over 256 frames and no number
    ///   from 12 to 32 divides them.
    ///
    /// The errors of [`render`](Self::render) come with the frames.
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
        let pace = check_range("pace", pace, 0.0, MAX_PACE)?;
        let drift = Drift::new(&field, view, pace * view.step()[0] / view.top_speed(&field))?;
        let step: (Arc<dyn VectorField + 'a>, _) = (Arc::new(field), Arc::new(drift));
        self.carry((0..frames).map(move |_| Ok(step.clone())), life, view, schedule)
    }

    /// A seamless loop of spots that stand still while a ripple runs down each, by shifting their
    /// [`phase`](Self::phase). Unlike [`animate`](Self::animate), it keeps the texture, and works for
    /// directional convolution too.
    ///
    /// The ripples of the longest spots move about `pace` pixels a frame, rounded so that the loop
    /// holds a whole number of waves.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless `pace` is from 0 to 32, and the errors of [`render`](Self::render).
    pub fn ripple<F: VectorField + 'a>(
        &self,
        field: F,
        view: &View,
        frames: usize,
        pace: f64,
        schedule: &Schedule<'a>,
    ) -> Result<impl Iterator<Item = Result<Image, Error>> + use<'a, F>, Error> {
        let frames = check_frames(frames)?;
        let pace = check_range("pace", pace, 0.0, MAX_PACE)?;
        let top_speed = view.top_speed(&field);
        let field: Arc<dyn VectorField + 'a> = Arc::new(field);
        let shaping = self.clone().phase(0.0).set_up(field.clone(), view, top_speed)?.shaping;
        let wavelength = f64::from(shaping.longest().semi_axes[0] / shaping.spot.waves());
        // With fewer than three frames to a wave, it would seem to stand still or run backwards.
        let waves = (pace * frames as f64 / wavelength).round().min((frames / 3) as f64).max(1.0);

        let settings = self.clone();
        let view = *view;
        let schedule = schedule.clone();
        Ok((0..frames).map(move |frame| {
            let shifted = settings.clone().phase(waves * frame as f64 / frames as f64);
            Ok(schedule.render(&shifted.set_up(field.clone(), &view, top_speed)?)?)
        }))
    }

    /// A film of spots that an unsteady flow advects. Each step is a frame's field, and the drift
    /// into that frame.
    ///
    /// # Errors
    ///
    /// [`Error::NoSpots`] for directional convolution. The errors of the steps and of
    /// [`render`](Self::render) come with the frames.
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
        let mut film = Carried {
            settings: self.clone().texture(Noise::white()),
            life,
            view: *view,
            schedule: schedule.clone(),
            top_speed: None,
            swarm: None,
        };
        Ok(steps.map(move |step| {
            let (field, drift) = step?;
            Ok(film.next_frame(field, &drift)?)
        }))
    }
}

/// A film of advected spots, between two frames.
struct Carried<'a> {
    settings: SpotNoise<'a>,
    life: usize,
    view: View,
    schedule: Schedule<'a>,
    /// That of the first frame, so that a size stands for one speed throughout.
    top_speed: Option<f64>,
    swarm: Option<Swarm>,
}

impl<'a> Carried<'a> {
    fn next_frame(
        &mut self,
        field: Arc<dyn VectorField + 'a>,
        drift: &Drift,
    ) -> Result<Image, Error> {
        let top_speed = *self.top_speed.get_or_insert_with(|| self.view.top_speed(&field));
        let renderer = self.settings.clone().set_up(field, &self.view, top_speed)?;
        let swarm = self.swarm.get_or_insert_with(|| {
            // Spots are born far enough out to fill the border that they flow in at.
            let inflow = (drift.furthest() * self.life as f32).min(MAX_INFLOW) as usize;
            let area = self.view.area().grown(renderer.shaping.reach() + inflow);
            let mut swarm = Swarm::new(area, self.settings.fraction, self.life, self.settings.seed);
            (0..self.life).for_each(|_| swarm.advance(drift));
            swarm
        });
        swarm.advance(drift);
        Ok(self.schedule.render(&Renderer { swarm: Some(Arc::new(swarm.sorted())), ..renderer })?)
    }
}
