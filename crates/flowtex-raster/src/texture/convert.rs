//! Textures from the buffers of the `image` crate.

use std::ops::Deref;

use image::{DynamicImage, GenericImageView, ImageBuffer, Pixel, Primitive};
use ndarray::{Array3, Axis};
use num_traits::ToPrimitive;

use super::Bitmap;
use crate::Error;

impl Bitmap<'static> {
    /// Makes a texture from a picture of the `image` crate. Needs the `image` feature.
    ///
    /// Values are scaled to run from 0 to 1, and transparent pixels are composited over white. A
    /// picture with no colour gives one channel. The top row is placed at the largest y, or with
    /// `y_down` at the smallest, so that the picture is drawn the right way up.
    ///
    /// `TryFrom` does the same with y up, for any `ImageBuffer` and for `DynamicImage`.
    ///
    /// ```
    /// use flowtex_raster::Bitmap;
    ///
    /// let white_above_black = image::GrayImage::from_raw(1, 2, vec![255, 0]).unwrap();
    /// let texture = Bitmap::try_from(&white_above_black)?;
    /// assert_eq!(texture.texels(), ndarray::array![[[0.0], [1.0]]]);
    /// # Ok::<(), flowtex_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TextureShape`] if the picture is empty, and [`Error::TextureValue`] if it holds a
    /// value that is not finite.
    pub fn from_image<P: Pixel, C: Deref<Target = [P::Subpixel]>>(
        picture: &ImageBuffer<P, C>,
        y_down: bool,
    ) -> Result<Self, Error> {
        let to_float = |value: P::Subpixel| value.to_f32().unwrap_or(f32::NAN);
        let full_scale = to_float(P::Subpixel::DEFAULT_MAX_VALUE);
        let is_grey = picture.pixels().map(Pixel::to_rgb).all(|p| p[0] == p[1] && p[1] == p[2]);
        let (width, height) = GenericImageView::dimensions(picture);
        let shape = (if is_grey { 1 } else { 3 }, height as usize, width as usize);
        let mut texels = Array3::from_shape_fn(shape, |(channel, row, column)| {
            let pixel = picture.get_pixel(column as u32, row as u32).to_rgba();
            let opacity = to_float(pixel[3]) / full_scale;
            to_float(pixel[channel]) / full_scale * opacity + (1.0 - opacity)
        });
        if !y_down {
            texels.invert_axis(Axis(1));
        }
        Self::from_channels(texels)
    }
}

/// See [`Bitmap::from_image`]. Needs the `image` feature.
impl<P: Pixel, C: Deref<Target = [P::Subpixel]>> TryFrom<&ImageBuffer<P, C>> for Bitmap<'static> {
    type Error = Error;

    fn try_from(picture: &ImageBuffer<P, C>) -> Result<Self, Error> {
        Self::from_image(picture, false)
    }
}

/// See [`Bitmap::from_image`]. Needs the `image` feature.
impl<P: Pixel, C: Deref<Target = [P::Subpixel]>> TryFrom<ImageBuffer<P, C>> for Bitmap<'static> {
    type Error = Error;

    fn try_from(picture: ImageBuffer<P, C>) -> Result<Self, Error> {
        Self::from_image(&picture, false)
    }
}

/// See [`Bitmap::from_image`]. Needs the `image` feature.
impl TryFrom<&DynamicImage> for Bitmap<'static> {
    type Error = Error;

    fn try_from(picture: &DynamicImage) -> Result<Self, Error> {
        Self::from_image(&picture.to_rgba32f(), false)
    }
}

/// See [`Bitmap::from_image`]. Needs the `image` feature.
impl TryFrom<DynamicImage> for Bitmap<'static> {
    type Error = Error;

    fn try_from(picture: DynamicImage) -> Result<Self, Error> {
        Self::from_image(&picture.into_rgba32f(), false)
    }
}
