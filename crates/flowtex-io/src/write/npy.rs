use ndarray::ArrayViewD;
use std::io::{self, Write};

/// Writes an array in NumPy's `.npy` format.
///
/// # Errors
///
/// Those of writing to `out`.
pub fn write_npy(out: &mut impl Write, values: ArrayViewD<'_, f32>) -> io::Result<()> {
    header(out, values.shape())?;
    body(out, values)
}

/// `[row, column]`, or `[row, column, channel]` in colour.
pub(super) fn layout(image: &flowtex_raster::Image) -> ArrayViewD<'_, f32> {
    match image.channels().dim().0 {
        1 => image.values().into_dyn(),
        _ => image.channels().permuted_axes([1, 2, 0]).into_dyn(),
    }
}

pub(super) fn header(out: &mut dyn Write, shape: &[usize]) -> io::Result<()> {
    let shape: String = shape.iter().map(|len| format!("{len}, ")).collect();
    let text = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}");
    // With the ten bytes before it and a line end, the header fills whole blocks of 64.
    let width = (text.len() + 11).next_multiple_of(64) - 11;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(width as u16 + 1).to_le_bytes())?;
    writeln!(out, "{text:width$}")
}

pub(super) fn body(out: &mut dyn Write, values: ArrayViewD<'_, f32>) -> io::Result<()> {
    let mut bytes = Vec::new();
    for row in values.rows() {
        bytes.clear();
        row.for_each(|value| bytes.extend(value.to_le_bytes()));
        out.write_all(&bytes)?;
    }
    Ok(())
}

/// An image's little-endian floats, with its last row first if it is `reversed`.
pub(super) fn bytes(image: &flowtex_raster::Image, reversed: bool) -> Vec<u8> {
    let mut values = layout(image);
    if reversed {
        values.invert_axis(ndarray::Axis(0));
    }
    let mut bytes = Vec::with_capacity(values.len());
    for row in values.outer_iter() {
        match row.as_slice() {
            Some(row) => bytes.extend(row.iter().map(|value| value.to_le_bytes())),
            None => bytes.extend(row.iter().map(|value| value.to_le_bytes())),
        }
    }
    bytes.into_flattened()
}
