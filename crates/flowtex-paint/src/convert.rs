//! Conversions between pictures and the buffers of the `image` crate.

use image::{DynamicImage, ImageBuffer, RgbaImage};

use crate::{Depth, Error, Picture};

/// Keeps the picture's depth: the result is `ImageRgba8` or `ImageRgba16`. Fails with
/// [`Error::PictureSize`] if a side does not fit in a `u32`. Needs the `image` feature.
impl TryFrom<Picture> for DynamicImage {
    type Error = Error;

    fn try_from(picture: Picture) -> Result<Self, Error> {
        let (width, height) = (picture.width(), picture.height());
        let too_large = Error::PictureSize { len: picture.bytes().len(), width, height };
        let (Ok(width), Ok(height)) = (width.try_into(), height.try_into()) else {
            return Err(too_large);
        };
        let converted = match picture.depth() {
            Depth::Eight => {
                ImageBuffer::from_raw(width, height, picture.into_bytes()).map(Self::ImageRgba8)
            }
            Depth::Sixteen => {
                let (words, _) = picture.bytes().as_chunks();
                let words = words.iter().map(|&word| u16::from_be_bytes(word)).collect();
                ImageBuffer::from_raw(width, height, words).map(Self::ImageRgba16)
            }
        };
        converted.ok_or(too_large)
    }
}

/// A picture of 8 bits is moved without a copy, and one of 16 bits is rounded. Needs the `image`
/// feature.
///
/// ```
/// use flowtex_paint::{Color, Depth, Picture};
///
/// let picture = Picture::filled(3, 2, Depth::Sixteen, Color([255, 128, 0, 255]));
/// let buffer = image::RgbaImage::try_from(picture)?;
/// assert_eq!(buffer.get_pixel(2, 1).0, [255, 128, 0, 255]);
/// # Ok::<(), flowtex_paint::Error>(())
/// ```
impl TryFrom<Picture> for RgbaImage {
    type Error = Error;

    fn try_from(picture: Picture) -> Result<Self, Error> {
        DynamicImage::try_from(picture).map(DynamicImage::into_rgba8)
    }
}

/// Needs the `image` feature.
impl From<RgbaImage> for Picture {
    fn from(buffer: RgbaImage) -> Self {
        let (width, height) = (buffer.width() as usize, buffer.height() as usize);
        // A buffer's container may be longer than its pixels.
        let mut bytes = buffer.into_raw();
        bytes.truncate(width * height * Depth::Eight.pixel_bytes());
        Self::from_bytes(width, height, Depth::Eight, bytes).expect("a buffer holds all its pixels")
    }
}
