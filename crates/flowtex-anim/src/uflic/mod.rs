//! Unsteady flow line integral convolution.

mod feed;
mod particles;

use std::sync::Arc;

use flowtex_field::{Unsteady, VectorField, check_range};
use flowtex_raster::{Drift, Image, Levels, Schedule, View};
use ndarray::Array2;

use crate::{Advection, Error, Frames};
use feed::Feed;
use particles::Particles;

/// The mean and the standard deviation of every frame.
const MEAN: f32 = 0.5;
const DEVIATION: f32 = 0.1;
/// The frames that are drawn before the first, in lives of a particle, so that it has streaks.
const WARM_UP: usize = 2;

/// Settings for a film by UFLIC, which smears its texture along path lines.
///
/// In each frame every pixel releases a particle, which deposits that pixel's value along its path
/// for some frames. Each frame is then sharpened, and gives the particles of the next their values.
/// The method is Shen and Kao's, as de Leeuw and van Liere discuss it in *Comparing LIC and Spot
/// Noise*, §3.4.
///
/// Frames follow each other more smoothly than those of [`Advection::render`]. In return the streaks
/// show where the flow has been, and lag behind its present direction. The time for a frame, and the
/// memory, are proportional to the pixels times the [`life`](Self::life).
///
/// ```
/// use std::sync::Arc;
///
/// use flowtex_anim::{Advection, Uflic};
/// use flowtex_field::Window;
/// use flowtex_raster::{Schedule, View};
///
/// let turning = Arc::new(|_x: f64, _y: f64, time: f64| [time.cos(), time.sin()]);
/// let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, 64)?;
/// let film = Uflic::new(Advection::new(10, [0.0, 1.0]));
/// assert_eq!(film.render(turning, &view, &Schedule::new())?.count(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uflic {
    advection: Advection,
    life: Option<usize>,
}

impl Uflic {
    /// A film with the frames, the pace and the seed of `advection`.
    pub fn new(advection: Advection) -> Self {
        Self { advection, life: None }
    }

    /// Sets the frames for which a particle deposits its value, from 1 to 64. The default is 8. A
    /// longer life gives longer streaks, which lag further behind.
    #[must_use]
    pub fn life(self, frames: impl Into<Option<usize>>) -> Self {
        Self { life: frames.into(), ..self }
    }

    /// Draws the frames of `flow`. The threads do not change the result.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if the life is out of range, [`Error::Raster`] if the particles would not
    /// fit in memory, and the errors of [`Advection::drifts`].
    pub fn render<'a>(
        &self,
        flow: Arc<dyn Unsteady + 'a>,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>, Error> {
        let life = self.life.unwrap_or(8);
        check_range("life", life as f64, 1.0, 64.0)?;
        let [width, height] = view.area().size();
        // A particle holds two coordinates and a value.
        let channels = 3 * life;
        if width.saturating_mul(height).saturating_mul(channels) > Image::MAX_VALUES {
            return Err(flowtex_raster::Error::TooLarge { width, height, channels }.into());
        }
        let drifts = self.advection.drifts(flow.clone(), view)?;
        let mut film = Film {
            view: *view,
            particles: Particles::new(life),
            feed: Feed::new([height, width], self.advection.seed),
            steps_due: WARM_UP * life,
        };
        let schedule = schedule.clone();
        Ok(Box::new(drifts.map(move |drift| {
            let (time, drift) = drift?;
            let field = flow.instant(time)?;
            let image = schedule.install(|| film.next_frame(&*field, &drift));
            schedule.proceed(image.area())?;
            Ok(image)
        })))
    }
}

/// A film between two frames.
struct Film {
    view: View,
    particles: Particles,
    feed: Feed,
    /// The steps of warming up that are yet to be taken.
    steps_due: usize,
}

impl Film {
    fn next_frame(&mut self, field: &dyn VectorField, drift: &Drift) -> Image {
        let view = self.view.oriented(&field.domain());
        let wraps = view.wraps(&field.domain());
        let mut has_data = Array2::from_elem((view.height(), view.width()), false);
        field.sample(&view.lattice(view.area()), &mut |row, u, v| {
            for (has_data, (u, v)) in has_data.row_mut(row).iter_mut().zip(u.iter().zip(v)) {
                *has_data = u.is_finite() && v.is_finite();
            }
        });

        let mut smeared = Array2::default((0, 0));
        for _ in 0..=std::mem::take(&mut self.steps_due) {
            self.particles.release(self.feed.texture(), &has_data);
            smeared = self.particles.advance(drift, &has_data, wraps);
            self.feed.take(&smeared);
        }

        let mut values = feed::with_even_contrast(&smeared, drift);
        values.mapv_inplace(|value| MEAN + DEVIATION * value);
        Image::from_values(view, values, Levels::new(MEAN, DEVIATION))
    }
}
