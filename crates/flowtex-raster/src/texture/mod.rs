//! What is smeared along the flow.

mod bitmap;
mod closure;
#[cfg(feature = "image")]
mod convert;
mod hash;
mod noise;

pub use bitmap::{Bitmap, Wrap};
pub use closure::{FnTexture, texture_from_fn};
pub use hash::{NoiseBlock, hash};
pub use noise::{Noise, NoiseKind};

use crate::{Area, Error, Levels, View};
use ndarray::{Array3, ArrayView2, ArrayViewMut2};
use std::sync::Arc;

/// The input of a technique: a value for each pixel of a view, and for the pixels around it.
///
/// [`Noise`], [`Bitmap`] and [`texture_from_fn`] cover most needs. A value must depend only on the
/// view and the pixel, since tiles are filled in any order and their margins overlap.
///
/// ```
/// use flowtex_field::Window;
/// use flowtex_raster::{Area, Error, Levels, Statistics, Texture, View};
/// use ndarray::ArrayViewMut2;
///
/// /// Black and white columns, each one pixel wide.
/// struct Stripes;
///
/// impl Texture for Stripes {
///     fn fill(&self, _: &View, area: Area, _channel: usize, mut out: ArrayViewMut2<'_, f32>) {
///         for ((_row, column), value) in out.indexed_iter_mut() {
///             *value = (area.corner()[0] + column as i64).rem_euclid(2) as f32;
///         }
///     }
///
///     fn statistics(&self, _: &View) -> Result<Statistics, Error> {
///         Ok(Statistics::new(Levels::new(0.5, 0.5), 1.0))
///     }
/// }
///
/// let view = View::new(Window::new(0.0, 3.0, 0.0, 1.0)?, 3, 1)?;
/// assert_eq!(Stripes.to_array(&view)?, ndarray::array![[[0.0, 1.0, 0.0]]]);
/// # Ok::<(), Error>(())
/// ```
pub trait Texture: Send + Sync {
    /// Writes one channel of `area` into `out`, as `[row, column]`. Values must be finite.
    fn fill(&self, view: &View, area: Area, channel: usize, out: ArrayViewMut2<'_, f32>);

    /// The mean, the deviation and the grain, from which a technique predicts its contrast.
    ///
    /// # Errors
    ///
    /// Whatever makes the texture unfit for this view. This is called before any `fill`.
    fn statistics(&self, view: &View) -> Result<Statistics, Error>;

    /// 1 for grey, 3 for colour.
    fn channels(&self) -> usize {
        1
    }

    /// A faster way to the values that [`fill`](Self::fill) writes, if there is one.
    #[doc(hidden)]
    fn direct(&self, _view: &View, _channel: usize) -> Option<Direct<'_>> {
        None
    }

    /// The texture over the whole view, as `[channel, row, column]`.
    ///
    /// # Errors
    ///
    /// Those of [`statistics`](Self::statistics), and [`Error::TooLarge`] for a huge view.
    fn to_array(&self, view: &View) -> Result<Array3<f32>, Error> {
        self.statistics(view)?;
        let mut values = crate::image::allocate(view.area(), self.channels())?;
        for (channel, out) in values.outer_iter_mut().enumerate() {
            self.fill(view, view.area(), channel, out);
        }
        Ok(values)
    }
}

/// A texture that the line engine can read without a copy.
#[derive(Clone, Copy, Debug)]
pub enum Direct<'a> {
    /// The pixels from the view's corner onwards.
    Array(ArrayView2<'a, f32>),
    /// The high bits of each pixel's [`NoiseBlock`], as a fraction.
    WhiteNoise {
        /// That of the blocks.
        seed: u64,
    },
}

macro_rules! forward {
    ($($pointer:ty),+) => {$(
        impl<T: Texture + ?Sized> Texture for $pointer {
            fn fill(&self, view: &View, area: Area, channel: usize, out: ArrayViewMut2<'_, f32>) {
                (**self).fill(view, area, channel, out);
            }

            fn statistics(&self, view: &View) -> Result<Statistics, Error> {
                (**self).statistics(view)
            }

            fn channels(&self) -> usize {
                (**self).channels()
            }

            fn direct(&self, view: &View, channel: usize) -> Option<Direct<'_>> {
                (**self).direct(view, channel)
            }
        }
    )+};
}

forward!(&T, Box<T>, Arc<T>);

/// The distribution of a texture's values, and how far they stay alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    levels: Levels,
    correlation_length: f64,
    dense_noise: bool,
    anchored: bool,
}

impl Statistics {
    /// `correlation_length` is the integral of the autocorrelation along a line, in pixels: about
    /// 1 for independent pixels.
    pub fn new(levels: Levels, correlation_length: f64) -> Self {
        Self { levels, correlation_length, dense_noise: false, anchored: false }
    }

    /// Says that the texture is noise that varies evenly about one mean. Short streaks in such
    /// noise are scaled towards that mean, so that they have the contrast of long ones.
    #[must_use]
    pub fn dense_noise(self, dense_noise: bool) -> Self {
        Self { dense_noise, ..self }
    }

    /// Says that the texture is fixed to the data, for a film whose view moves. A technique should
    /// then fix its lines to the data too, so that they do not flicker.
    #[must_use]
    pub fn anchored(self, anchored: bool) -> Self {
        Self { anchored, ..self }
    }

    /// See [`anchored`](Self::anchored).
    pub fn is_anchored(&self) -> bool {
        self.anchored
    }

    /// The distribution of the values.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// See [`new`](Self::new).
    pub fn correlation_length(&self) -> f64 {
        self.correlation_length
    }

    /// See [`dense_noise`](Self::dense_noise).
    pub fn is_dense_noise(&self) -> bool {
        self.dense_noise
    }

    /// The distribution after averaging along lines with the contrast of a box of `length` pixels.
    pub fn averaged(&self, length: f64) -> Levels {
        // Exact for a triangular autocorrelation, and close for others.
        let ratio = length / self.correlation_length;
        let variance =
            if ratio >= 1.0 { (1.0 - 1.0 / (3.0 * ratio)) / ratio } else { 1.0 - ratio / 3.0 };
        self.levels.scaled(variance.sqrt() as f32)
    }
}

/// The correlation length of independent square texels of unit size, averaged over directions.
const TEXEL_LENGTH: f64 = 0.96;
