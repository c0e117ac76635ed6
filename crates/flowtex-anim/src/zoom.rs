use std::sync::Arc;

use flowtex_field::{Domain, VectorField, Window};
use flowtex_lic::Lic;
use flowtex_lic::convolver::magnified;
use flowtex_raster::{Area, Schedule, Statistics, Texture, Textured, View, check_frames};
use ndarray::ArrayViewMut2;

use crate::{AnchoredNoise, Error, Frames};

/// A flight into a detail, or out of one. Each frame magnifies the last by the same factor, about
/// one fixed point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    frames: usize,
    target: Window,
    seed: u64,
    reuses_lines: bool,
}

impl Zoom {
    /// A flight that ends on `target`, widened to the shape of the picture.
    pub fn new(frames: usize, target: Window) -> Self {
        Self { frames, target, seed: 0, reuses_lines: true }
    }

    /// Chooses among patterns of noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses whether fast LIC starts each frame with the lines of the one before, as in Hege and
    /// Stalling, *LIC: Acceleration, Animation, and Zoom*, §4. That is the default, since it
    /// flickers a little less at standard quality. At high quality it gains nothing.
    #[must_use]
    pub fn reuse_lines(self, reuses_lines: bool) -> Self {
        Self { reuses_lines, ..self }
    }

    /// The view of each frame, from `start` on, for a field on `domain`.
    ///
    /// # Errors
    ///
    /// [`Error::Target`] if the target misses the data, and [`Error::Raster`] if the number of
    /// frames is out of range or the target is too small for `f64`.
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
        let noise = Arc::new(FilmNoise(AnchoredNoise::new(self.seed), self.reuses_lines));
        let field = Arc::new(field);
        let schedule = schedule.clone();
        Ok(Box::new(views.into_iter().map(move |view| {
            let renderer = technique.prepare_with(field.clone(), noise.clone(), &view);
            Ok(schedule.render(&*renderer.map_err(Error::of_technique)?)?)
        })))
    }

    /// Draws the paper's zoom on one fixed texture: the picture that `lic` draws of the widest
    /// view, magnified. Texels and streaks grow with the view, the streaks up to 2000 pixels.
    ///
    /// No new detail appears, so this suits a factor of up to about 10, or a photograph.
    ///
    /// # Errors
    ///
    /// The same as for [`views`](Self::views). Those of `lic` come with the frames.
    pub fn magnify<'a>(
        &self,
        lic: Lic<'a>,
        field: impl VectorField + 'a,
        start: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let views = self.views(start, &field.domain())?;
        let last = views[views.len() - 1];
        let widest =
            if last.step()[0] > start.step()[0] { last } else { start.oriented(&field.domain()) };
        let field = Arc::new(field);
        let schedule = schedule.clone();
        Ok(Box::new(views.into_iter().map(move |view| {
            let renderer = magnified(&lic, &widest, &view).renderer(field.clone(), &view)?;
            Ok(schedule.render(&*renderer)?)
        })))
    }
}

/// Anchored noise, and whether it asks for anchored lines.
struct FilmNoise(AnchoredNoise, bool);

impl Texture for FilmNoise {
    fn fill(&self, view: &View, area: Area, channel: usize, out: ArrayViewMut2<'_, f32>) {
        self.0.fill(view, area, channel, out);
    }

    fn statistics(&self, view: &View) -> Result<Statistics, flowtex_raster::Error> {
        Ok(self.0.statistics(view)?.anchored(self.1))
    }
}
