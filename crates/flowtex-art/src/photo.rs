//! What the recipes for photographs share.

use flowtex_field::{Grid, StructureTensor};
use flowtex_raster::{Bitmap, Framing, Size, View};

use crate::Error;

/// The default blur of the edges is the photograph's side divided by this. More blur gives
/// calmer strokes, which follow small details less.
const BLURS_PER_SIDE: f64 = 200.0;

/// The view of a whole photograph at `size`, or at the photograph's own size if that is `None`.
///
/// # Errors
///
/// [`Error::Field`] if the photograph is smaller than 2 × 2, and [`Error::Raster`] if the size is
/// out of range.
pub fn view_of(photo: &Bitmap<'_>, size: Option<Size>) -> Result<View, Error> {
    let (_, rows, columns) = photo.texels().dim();
    let domain = Grid::pixels([rows, columns])?.domain();
    let size = size.unwrap_or(Size::Width(columns));
    Ok(Framing::new().size(size).window(domain.bounds()).view(&domain)?)
}

pub(crate) fn edges(photo: &Bitmap<'_>, blur: Option<f64>) -> Result<StructureTensor, Error> {
    let brightness = photo.brightness();
    let blur = blur.unwrap_or((brightness.len() as f64).sqrt() / BLURS_PER_SIDE);
    Ok(StructureTensor::new(brightness.view(), blur)?)
}

/// The side in pixels of the square with the view's area. Default sizes are fractions of it.
pub(crate) fn side(view: &View) -> f64 {
    (view.width() as f64 * view.height() as f64).sqrt()
}
