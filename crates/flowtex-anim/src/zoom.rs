use std::sync::Arc;

use flowtex_field::{Domain, VectorField, Window};
use flowtex_raster::{Schedule, Textured, View, check_frames};

use crate::{AnchoredNoise, Error, Frames};

/// A flight into a detail, or out of one. Each frame magnifies the last by the same factor, about
/// one fixed point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    frames: usize,
    target: Window,
    seed: u64,
}

impl Zoom {
    /// A flight that ends on `target`, widened to the shape of the picture.
    pub fn new(frames: usize, target: Window) -> Self {
        Self { frames, target, seed: 0 }
    }

    /// Chooses among patterns of noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The view of each frame, from `start` on, for a field on `domain`.
    pub fn views(&self, start: &View, domain: &Domain) -> Result<Vec<View>, Error> {
        let (frames, target, whole) = (check_frames(self.frames)?, self.target, start.window());
        if let Some(bounds) = domain.bounds().filter(|_| !domain.meets(target)) {
            return Err(Error::Target { target, bounds });
        }
        let last = (target.size()[0] / whole.size()[0]).max(target.size()[1] / whole.size()[1]);
        let view = |frame: usize| {
            let progress = if frames == 1 { 1.0 } else { frame as f64 / (frames - 1) as f64 };
            let scale = last.powf(progress);
            let left = if (last - 1.0).abs() < 1e-9 {
                1.0 - progress
            } else {
                (scale - last) / (1.0 - last)
            };
            let [x, y] = [0, 1]
                .map(|i| target.center()[i] + left * (whole.center()[i] - target.center()[i]));
            let [across, up] = whole.size().map(|side| side * scale / 2.0);
            let window = Window::new(x - across, x + across, y - up, y + up)
                .map_err(|_| flowtex_raster::Error::Precision)?;
            Ok(View::new(window, start.width(), start.height())?.oriented(domain))
        };
        (0..frames).map(view).collect()
    }

    /// Draws the frames of `field` by any [`Textured`] technique, such as `Lic` or `SpotNoise`. Its
    /// texture is replaced by [`AnchoredNoise`].
    ///
    /// With fast LIC, the lines fall differently in each frame, so high quality flickers least.
    ///
    /// # Errors
    ///
    /// The same as for [`views`](Self::views). The technique's errors come with the frames.
    pub fn render<'a>(
        &self,
        technique: impl Textured + 'a,
        field: impl VectorField + 'a,
        start: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let views = self.views(start, &field.domain())?;
        let noise = Arc::new(AnchoredNoise::new(self.seed));
        let field = Arc::new(field);
        let schedule = schedule.clone();
        Ok(Box::new(views.into_iter().map(move |view| {
            let renderer = technique.prepare_with(field.clone(), noise.clone(), &view);
            Ok(schedule.render(&*renderer.map_err(Error::of_technique)?)?)
        })))
    }
}
