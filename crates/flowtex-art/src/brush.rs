use flowtex_field::VectorField;
use flowtex_kernel::Kernel;
use flowtex_lic::{Lic, Quality};
use flowtex_paint::{Paint, Picture};
use flowtex_raster::{Bitmap, Noise, NoiseKind, Schedule, Size};

use crate::Error;
use crate::photo::{edges, side, view_of};

/// The picture's side divided by these gives the default length of a stroke, and the width of a
/// bristle.
const STROKES_PER_SIDE: f64 = 30.0;
const BRISTLES_PER_SIDE: f64 = 300.0;
const DEFAULT_RELIEF: f64 = 0.25;

/// Repaints a photograph in brush strokes that follow its edges.
///
/// The colours are convolved along the contours of the picture's structure tensor. Noise is
/// convolved along them too, and lit as the marks of the bristles. The idea is from Hege and
/// Stalling, *LIC: Acceleration, Animation, and Zoom*.
///
/// ```
/// use flowtex_art::Brush;
/// use flowtex_raster::Bitmap;
///
/// let ramp = ndarray::Array2::from_shape_fn((40, 60), |(row, _)| row as f32 / 40.0);
/// let picture = Brush::new().length(12.0).render(&Bitmap::new(ramp)?)?;
/// assert_eq!((picture.width(), picture.height()), (60, 40));
/// # Ok::<(), flowtex_art::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Brush {
    size: Option<Size>,
    length: Option<f64>,
    blur: Option<f64>,
    relief: Option<f64>,
    seed: u64,
}

impl Brush {
    /// Strokes whose sizes suit the picture.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how boldly the marks of the bristles are lit, from 0 to 10. The default is 0.25.
    #[must_use]
    pub fn relief(self, strength: impl Into<Option<f64>>) -> Self {
        Self { relief: strength.into(), ..self }
    }

    /// Sets the size of the picture. The default is that of the photograph.
    #[must_use]
    pub fn size(self, size: impl Into<Option<Size>>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// Sets the length of a stroke in pixels. The default is 1/30 of the picture's side.
    #[must_use]
    pub fn length(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { length: pixels.into(), ..self }
    }

    /// Sets how far the edges are blurred before they are followed, in the photograph's pixels.
    /// The default is 1/200 of its side.
    #[must_use]
    pub fn blur(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { blur: pixels.into(), ..self }
    }

    /// Sets the seed of the random numbers. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the picture of `photo` on all cores.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] or [`Error::Raster`] if a setting is out of range, or the photograph is
    /// smaller than 2 × 2 pixels.
    pub fn render(&self, photo: &Bitmap<'_>) -> Result<Picture, Error> {
        self.render_on(photo, &Schedule::new())
    }

    /// Makes the picture of `photo` on the threads of `schedule`.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn render_on(&self, photo: &Bitmap<'_>, schedule: &Schedule<'_>) -> Result<Picture, Error> {
        self.render_along(photo, edges(photo, self.blur)?.contours()?, schedule)
    }

    /// Makes the picture with strokes that follow `field`, and not the photograph's edges. Its x
    /// and y count the photograph's columns and rows. [`Strokes`](flowtex_field::Strokes) makes such
    /// a field from a few drawn lines.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn render_along(
        &self,
        photo: &Bitmap<'_>,
        field: impl VectorField,
        schedule: &Schedule<'_>,
    ) -> Result<Picture, Error> {
        let view = view_of(photo, self.size)?;
        let length = self.length.unwrap_or((side(&view) / STROKES_PER_SIDE).clamp(4.0, 400.0));
        let stroke = Lic::new().length(length).kernel(Kernel::triangle()).quality(Quality::High);
        let bristle_width = (side(&view) / BRISTLES_PER_SIDE).clamp(2.0, 16.0);
        let bristles = Noise::new(NoiseKind::BandLimited).seed(self.seed).grain(bristle_width);
        let paint = Paint::new().stretch(false).relief(self.relief.unwrap_or(DEFAULT_RELIEF));
        let painter = paint.painter(&view)?;

        let colors = schedule.draw(&stroke.clone().texture(photo), &field, &view)?;
        let marks = schedule.draw(&stroke.texture(bristles), &field, &view)?;
        Ok(schedule.install(|| painter.apply_with_heights(&colors, &marks))?)
    }
}
