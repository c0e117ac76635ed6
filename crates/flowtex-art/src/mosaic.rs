use flowtex_aniso::{Sampler, Samples, Sizes};
use flowtex_field::check_range;
use flowtex_paint::{Color, Depth, Glyphs, Picture, Shape};
use flowtex_raster::{Bitmap, Schedule, Size, View};

use crate::Error;
use crate::photo::{edges, side, view_of};

/// The picture's side divided by this gives the default length of the largest stone.
const STONES_PER_SIDE: f64 = 45.0;
/// The ratio of the largest stones to the smallest, and of a stone's length to its width.
const SIZE_RATIO: f64 = 4.5;
const ASPECT: f64 = 2.2;
const DEFAULT_RELAXATION_STEPS: usize = 10;
/// What shows where even the grout does not reach.
const BACKGROUND: Color = Color([40, 38, 36, 255]);

/// One copy of all the stones, with factors for their size and their brightness.
struct Layer {
    scale: f64,
    brightness: f32,
}

/// The grout is larger, darker copies of the stones beneath them.
const GROUT: Layer = Layer { scale: 2.3, brightness: 0.55 };
/// Relaxation spaces the stones evenly, which leaves them room to grow.
const STONES: Layer = Layer { scale: 1.22, brightness: 1.0 };

/// Turns a photograph into a mosaic, whose stones are small along the edges and large between
/// them. Needs the `mosaic` feature, which is part of `glyphs` in the `flowtex` crate.
///
/// The method is from Feng, Hotz, Hamann and Joy, *Anisotropic Noise Samples*.
///
/// ```
/// use flowtex_art::Mosaic;
/// use flowtex_raster::{Bitmap, Size};
///
/// let ramp = ndarray::Array2::from_shape_fn((40, 60), |(row, _)| row as f32 / 40.0);
/// let picture = Mosaic::new().size(Size::Width(120)).render(&Bitmap::new(ramp)?)?;
/// assert_eq!((picture.width(), picture.height()), (120, 80));
/// # Ok::<(), flowtex_art::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mosaic {
    size: Option<Size>,
    length: Option<f64>,
    blur: Option<f64>,
    relax: Option<usize>,
    seed: u64,
}

impl Mosaic {
    /// Stones whose sizes suit the picture.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the size of the picture. The default is that of the photograph.
    #[must_use]
    pub fn size(self, size: impl Into<Option<Size>>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// Sets the length of the largest stone in pixels. The default is 1/45 of the picture's side.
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

    /// Sets the number of relaxation steps, which even out the stones. The default is 10.
    #[must_use]
    pub fn relax(self, steps: impl Into<Option<usize>>) -> Self {
        Self { relax: steps.into(), ..self }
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
        let view = view_of(photo, self.size)?;
        let mut picture = Picture::blank(&view, Depth::Eight, BACKGROUND)?;
        let stones = schedule.install(|| self.pack(photo, &view))?;
        let mut glyphs = Glyphs::new(&view);
        for layer in [GROUT, STONES] {
            for stone in stones.ellipses() {
                let color = color_at(photo, stone.center(), layer.brightness);
                let semi_axes = stone.semi_axes().map(|axis| layer.scale * axis);
                glyphs.push(Shape::Ellipse, stone.center(), semi_axes, stone.angle(), color);
            }
        }
        glyphs.draw(&mut picture)?;
        Ok(picture)
    }

    fn pack(&self, photo: &Bitmap<'_>, view: &View) -> Result<Samples, Error> {
        let length = self.length.unwrap_or((side(view) / STONES_PER_SIDE).max(8.0));
        check_range("length", length, 2.0, 1e5)?;
        let edges = edges(photo, self.blur)?;
        let sizes = Sizes::in_pixels(length / SIZE_RATIO, length, ASPECT, view)?;
        let metric = sizes.edges(edges.field()?, view.window());
        let steps = self.relax.unwrap_or(DEFAULT_RELAXATION_STEPS);
        let sampler = Sampler::new().seed(self.seed).relax(steps).allow_overlap(true);
        Ok(sampler.sample(&metric, view.window())?)
    }
}

/// The colour of the photograph's pixel nearest to a point, times `brightness`.
fn color_at(photo: &Bitmap<'_>, [x, y]: [f64; 2], brightness: f32) -> Color {
    let texels = photo.texels();
    let (channels, rows, columns) = texels.dim();
    let row = (y.round() as usize).min(rows - 1);
    let column = (x.round() as usize).min(columns - 1);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        (255.0 * brightness * texels[[channel % channels, row, column]]).round() as u8
    });
    Color([red, green, blue, 255])
}
