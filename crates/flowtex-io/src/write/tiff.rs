use flowtex_raster::Image;
use std::io::{self, Seek, Write};
use tiff::encoder::{TiffEncoder, colortype};

/// Raw intensities as 32-bit floats, top row first.
pub(super) fn write(out: &mut (impl Write + Seek), image: &Image) -> io::Result<()> {
    let mut values = image.channels().permuted_axes([1, 2, 0]);
    if !image.view().is_y_down() {
        values.invert_axis(ndarray::Axis(0));
    }
    let (height, width, channels) = values.dim();
    let values: Vec<f32> = values.iter().copied().collect();
    let written = TiffEncoder::new(out).and_then(|mut encoder| match channels {
        1 => encoder.write_image::<colortype::Gray32Float>(width as u32, height as u32, &values),
        _ => encoder.write_image::<colortype::RGB32Float>(width as u32, height as u32, &values),
    });
    written.map_err(io::Error::other)
}
