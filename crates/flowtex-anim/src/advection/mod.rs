//! Films of unsteady flow.
//!
//! Noise is carried along path lines, which makes frames coherent in time. It is then convolved
//! along each instant's streamlines, which keeps each frame sharp.

mod layers;

use std::sync::Arc;

use flowtex_field::{Unsteady, check_range};
use flowtex_raster::{Drift, Schedule, Textured, View, check_frames};

use crate::{Error, Frames};

/// Settings for a film of a field that changes. They are checked when it is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Advection {
    frames: usize,
    span: [f64; 2],
    pace: Option<f64>,
    time_scale: Option<f64>,
    pub(crate) seed: u64,
}

impl Advection {
    /// A film of evenly spaced frames, from the first time to the second.
    pub fn new(frames: usize, span: [f64; 2]) -> Self {
        Self { frames, span, pace: None, time_scale: None, seed: 0 }
    }

    /// Sets the pixels that the fastest flow moves in a frame. The default is 2.
    #[must_use]
    pub fn pace(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { pace: pixels.into(), ..self }
    }

    /// Moves the texture by the field's own vectors times this factor, in place of a pace. At 1 it
    /// follows true path lines, if the vectors are in the field's coordinates for each unit of time.
    #[must_use]
    pub fn time_scale(self, factor: impl Into<Option<f64>>) -> Self {
        Self { time_scale: factor.into(), ..self }
    }

    /// Chooses among patterns of noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The time of each frame.
    ///
    /// # Errors
    ///
    /// [`Error::Raster`] for a number of frames that is out of range, and [`Error::Span`] unless
    /// the span is finite and runs forwards.
    pub fn times(&self) -> Result<Vec<f64>, Error> {
        let ([from, to], steps) = (self.span, (check_frames(self.frames)? - 1).max(1) as f64);
        if !(from < to && (to - from).is_finite()) {
            return Err(Error::Span { from, to });
        }
        Ok((0..self.frames)
            .map(|frame| (from + (to - from) * (frame as f64 / steps)).min(to))
            .collect())
    }

    /// Each frame's time, and how far each pixel's contents have moved since the frame before.
    ///
    /// # Errors
    ///
    /// Those of [`times`](Self::times), [`Error::NoSign`] for a field without a sign, and
    /// [`Error::Field`] for a setting that is out of range or a time step that cannot be read.
    pub fn drifts<'a>(
        &self,
        flow: Arc<dyn Unsteady + 'a>,
        view: &View,
    ) -> Result<impl Iterator<Item = Result<(f64, Drift), Error>> + use<'a>, Error> {
        let (times, view, [from, to]) = (self.times()?, *view, self.span);
        let interval = (to - from) / (self.frames - 1).max(1) as f64;
        let mut top = 0.0_f64;
        for time in [to, from.midpoint(to), from] {
            let field = flow.instant(time)?;
            if !field.is_signed() {
                return Err(Error::NoSign);
            }
            top = top.max(view.top_speed(&field));
        }
        let duration = match self.time_scale {
            Some(factor) => check_range("time scale", factor, 0.0, 1e30)? * interval,
            None => {
                check_range("pace", self.pace.unwrap_or(2.0), 0.0, 32.0)? * view.step()[0] / top
            }
        };
        Ok(times.into_iter().map(move |time| {
            let halfway = flow.instant(from.max(time - interval / 2.0))?;
            Ok((time, Drift::new(&halfway, &view, duration)?))
        }))
    }

    /// Draws the frames of `flow` by any [`Textured`] technique, such as `Lic` or `SpotNoise`. Its
    /// texture is replaced by noise that the flow advects.
    ///
    /// # Errors
    ///
    /// The same as for [`drifts`](Self::drifts). The technique's errors come with the frames.
    pub fn render<'a>(
        &self,
        technique: impl Textured + 'a,
        flow: Arc<dyn Unsteady + 'a>,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let drifts = self.drifts(flow.clone(), view)?;
        let (mut layers, view, schedule) =
            (layers::Layers::new(self.seed)?, *view, schedule.clone());
        Ok(Box::new(drifts.map(move |drift| {
            let (time, drift) = drift?;
            layers = schedule.install(|| layers.advanced(&drift));
            let renderer =
                technique.prepare_with(flow.instant(time)?, Arc::new(layers.clone()), &view);
            Ok(schedule.render(&*renderer.map_err(Error::of_technique)?)?)
        })))
    }
}
