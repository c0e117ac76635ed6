use crate::Error;
use crate::error::{Result, bail};
use flowtex_raster::Bitmap;
use ndarray::{Array3, Axis};
use std::path::Path;

/// Reads a texture from a PNG or JPEG picture, or from a `.npy` array of `[row, column]` or
/// `[row, column, 3]`.
///
/// A picture's top row is placed at the largest y, or with `y_down` at the smallest, so that it
/// is drawn the right way up. An array's row 0 is always at the smallest y.
///
/// # Errors
///
/// If the file cannot be read, is in another format, has another shape or holds a value that is not
/// finite. Pictures need the `image` feature, and arrays the `numpy` feature.
pub fn read_texture(path: impl AsRef<Path>, y_down: bool) -> Result<Bitmap<'static>, Error> {
    let path = path.as_ref();
    let read = || {
        let blob = crate::dataset::Blob::File(path.to_owned(), std::fs::metadata(path)?.len());
        let channels = if super::format::head(&blob)?.starts_with(b"\x93NUMPY") {
            array(path)?
        } else {
            picture(path, y_down)?
        };
        Ok::<_, crate::ErrorKind>(Bitmap::from_channels(
            channels.as_standard_layout().into_owned(),
        )?)
    };
    read().map_err(|kind| Error::at(path, kind))
}

fn array(path: &Path) -> Result<Array3<f32>> {
    let values = super::open(path)?.variables[0].values()?.mapv(|value| value as f32);
    let values = if values.ndim() == 2 { values.insert_axis(Axis(2)) } else { values };
    match values.clone().into_dimensionality::<ndarray::Ix3>() {
        Ok(values) if matches!(values.dim().2, 1 | 3) => Ok(values.permuted_axes([2, 0, 1])),
        _ => bail!(
            Unsupported,
            "a texture is [row, column] or [row, column, 3], not {:?}",
            values.shape()
        ),
    }
}

#[cfg(feature = "image")]
fn picture(path: &Path, y_down: bool) -> Result<Array3<f32>> {
    use image::{DynamicImage, ImageDecoder, ImageReader};
    let decode = || {
        let mut decoder = ImageReader::open(path)?.with_guessed_format()?.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let mut picture = DynamicImage::from_decoder(decoder)?;
        picture.apply_orientation(orientation);
        Ok::<_, image::ImageError>(picture.into_rgba32f())
    };
    let pixels = decode().map_err(|cause| {
        crate::error::fault!(Unsupported, "it is not a sound PNG, JPEG or .npy ({cause})")
    })?;
    let (width, height) = (pixels.width() as usize, pixels.height() as usize);
    let channels = if pixels.pixels().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]) {
        1
    } else {
        3
    };
    Ok(Array3::from_shape_fn((channels, height, width), |(channel, row, column)| {
        let pixel =
            pixels.get_pixel(column as u32, if y_down { row } else { height - 1 - row } as u32);
        // What is transparent may hold any colour, so it is laid over white.
        pixel[channel] * pixel[3] + (1.0 - pixel[3])
    }))
}

#[cfg(not(feature = "image"))]
fn picture(_: &Path, _: bool) -> Result<Array3<f32>> {
    bail!(Unsupported, "reading pictures needs the image feature of flowtex-io")
}
