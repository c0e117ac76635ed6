//! The technique.

use std::ops::Range;
use std::sync::Arc;

use flowtex::anim::{Frames, Loop, LoopPlan};
use flowtex::field::VectorField;
use flowtex::lic::{self, Lic, PlainLic};
use flowtex::raster::{self, Schedule, Technique, Texture, Textured, TileRenderer, View};

use crate::job::Job;
use crate::renderer::Renderer;
use crate::{Error, Gpu};

/// Line integral convolution on a graphics device, with the settings of a [`Lic`].
///
/// It is a [`Technique`], so its images are painted, saved in strips, zoomed and advected like any
/// other. One device gives the same bits however the picture is cut up. They are close to those of
/// exact LIC, but differ from them and between devices.
///
/// ```
/// use flowtex::prelude::*;
/// use flowtex_gpu::{Gpu, GpuLic};
///
/// let field = from_fn(|x, y| [y, (1.0 - x * x) * y - x]);
/// let view = View::fit(Window::new(-4.0, 4.0, -4.0, 4.0)?, 200)?;
/// let lic = GpuLic::new(&Gpu::new()?, &Lic::new().length(30.0))?;
/// let image = lic.render(&field, &view)?;
/// let picture = Paint::new().color_by(Speed::of(&field)).apply(&image)?;
/// assert_eq!(picture.width(), 200);
/// # Ok::<(), flowtex_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GpuLic<'a> {
    gpu: Gpu,
    settings: PlainLic<'a>,
}

impl<'a> GpuLic<'a> {
    /// Takes the length, kernel, texture, quality, and rules at borders and zeros of `lic`.
    ///
    /// The quality sets the step along a line: 2, 1 or ½ pixels. The time for a pixel grows with
    /// the width of the kernel.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if any other setting of `lic` differs from its default.
    pub fn new(gpu: &Gpu, lic: &Lic<'a>) -> Result<Self, Error> {
        let settings = lic.to_plain().map_err(|cause| match cause {
            lic::Error::NotPlain { setting } => Error::Unsupported { setting },
            other => other.into(),
        })?;
        Ok(Self { gpu: gpu.clone(), settings })
    }

    /// The frames of a loop, as [`Loop::render`] gives them. Each tile of the field is uploaded
    /// once for a batch of up to 32 frames.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for what `Loop::render` refuses, and [`Error::Reach`]. A failure of the
    /// device comes with the frames.
    pub fn animate(
        &self,
        movement: &Loop,
        field: impl VectorField + 'a,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let plan = movement.plan()?;
        let job = Arc::new(self.job(Some(plan), Arc::new(field), view)?);
        let batch = move |frames: Range<usize>| {
            let phases = frames.map(|frame| frame as f64 / plan.frames as f64);
            let renderer = Renderer::new(job.clone(), phases).map_err(Error::into_raster)?;
            Ok(Box::new(renderer) as Box<dyn TileRenderer + 'a>)
        };
        Ok(Box::new(schedule.frames(plan.frames, view, batch)))
    }

    pub(crate) fn job(
        &self,
        plan: Option<LoopPlan>,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Job<'a>, Error> {
        Job::new(&self.gpu, self.settings.clone(), plan, field, view)
    }
}

impl Technique for GpuLic<'_> {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, raster::Error>
    where
        Self: 'a,
    {
        self.prepare_with(field, self.settings.texture.clone(), view)
    }
}

impl Textured for GpuLic<'_> {
    fn prepare_with<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        texture: Arc<dyn Texture + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, raster::Error>
    where
        Self: 'a,
    {
        let mut settings: PlainLic<'a> = self.settings.clone();
        settings.texture = texture;
        let renderer = Job::new(&self.gpu, settings, None, field, view)
            .and_then(|job| Renderer::new(Arc::new(job), [0.0]));
        Ok(Box::new(renderer.map_err(Error::into_raster)?))
    }
}
