//! Seamless loops of a steady field.

mod blended;
mod cycled;
mod motion;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use flowtex_field::{Speed, VectorField, check_range};
use flowtex_lic::Lic;
use flowtex_lic::convolver::Convolver;
use flowtex_lines::engine::Engine;
use flowtex_raster::{Schedule, TileRenderer, View, check_frames};

pub use motion::Motion;
pub use plan::LoopPlan;

use crate::{Error, Frames};

/// Settings for a loop. They are checked when it is drawn.
///
/// Each line is traced once for a batch of up to 32 frames, which holds at most 2²⁶ pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loop {
    frames: usize,
    motion: Motion,
    pace: Option<f64>,
    constant_speed: bool,
}

/// The furthest that streaks move in one loop, in pixels: by default, and at all.
const USUAL_TRAVEL: f64 = 160.0;
const MAX_TRAVEL: f64 = 1000.0;

impl Loop {
    /// A loop whose streaks move in proportion to the field's speed.
    pub fn new(frames: usize) -> Self {
        Self { frames, motion: Motion::default(), pace: None, constant_speed: false }
    }

    /// Chooses how the kernel moves.
    #[must_use]
    pub fn motion(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }

    /// Sets the pixels that the fastest streaks move in a frame, under [`Motion::Blend`]. The
    /// default is 2, or less in a loop of over 80 frames.
    #[must_use]
    pub fn pace(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { pace: pixels.into(), ..self }
    }

    /// Moves all streaks at one speed, except where the field is zero.
    #[must_use]
    pub fn constant_speed(self, constant_speed: bool) -> Self {
        Self { constant_speed, ..self }
    }

    /// Checks the settings and fills in their defaults, for a renderer of your own.
    ///
    /// # Errors
    ///
    /// [`Error::Raster`] or [`Error::Field`] if the number of frames or the pace is out of range.
    pub fn plan(&self) -> Result<LoopPlan, Error> {
        let Self { frames, motion, pace, constant_speed } = *self;
        let count = check_frames(frames)? as f64;
        let travel = pace.map_or(USUAL_TRAVEL.min(2.0 * count), |pace| pace * count);
        check_range("pace times the number of frames", travel, 0.0, MAX_TRAVEL)?;
        Ok(LoopPlan { frames, motion, travel, constant_speed })
    }

    /// The frames of `field`, each as `lic` would draw a still.
    ///
    /// # Errors
    ///
    /// [`Error::NoSign`], [`Error::LoopSettings`], or a variant that names a setting out of range.
    pub fn render<'a>(
        &self,
        lic: Lic<'a>,
        field: impl VectorField + 'a,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let LoopPlan { frames, motion, travel, .. } = self.plan()?;
        let view = *view;
        if !field.is_signed() {
            return Err(Error::NoSign);
        }
        let field: Arc<dyn VectorField + 'a> = Arc::new(field);
        let still = Convolver::of(&lic, field.clone(), &view)?.ok_or(Error::LoopSettings)?;
        let settings = still.settings();
        let still = Arc::new(still);
        let speeds =
            (!self.constant_speed).then(|| (Speed::of(field.clone()), view.top_speed(&field)));

        let batch = move |range: Range<usize>| -> Result<Box<dyn TileRenderer + 'a>, Error> {
            let phases: Vec<f64> = range.map(|frame| frame as f64 / frames as f64).collect();
            Ok(if motion == Motion::Blend {
                let shader = blended::Blended::new(still.clone(), &phases, travel, speeds.clone());
                Box::new(Engine::new(field.clone(), &view, settings, shader))
            } else {
                let shader = cycled::Cycled::new(still.clone(), &phases, motion)?;
                Box::new(Engine::new(field.clone(), &view, settings, shader))
            })
        };
        Ok(Box::new(schedule.frames(frames, &view, batch)))
    }
}
