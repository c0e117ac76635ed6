use std::io::{self, Seek, Write};
use std::path::Path;

use tiff::encoder::colortype::{ColorType, Gray32Float, RGB32Float};
use tiff::encoder::{TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};

/// Some readers take the 32-bit offsets of a classic TIFF to be signed.
const LARGEST_CLASSIC: u64 = (1 << 31) - (1 << 24);

/// Writes rows of little-endian floats, top row first. `shape` is the width, height and channels.
pub(super) fn write(
    out: &mut (impl Write + Seek),
    path: &Path,
    shape: [usize; 3],
    strips: impl Iterator<Item = io::Result<Vec<u8>>>,
) -> io::Result<()> {
    let bytes = 4 * shape.iter().map(|&len| len as u64).product::<u64>();
    let is_big = bytes > LARGEST_CLASSIC || super::extension(path) == "btf";
    let written = match (is_big, shape[2]) {
        (false, 1) => encode::<TiffKindStandard, Gray32Float>(out, shape, strips),
        (false, _) => encode::<TiffKindStandard, RGB32Float>(out, shape, strips),
        (true, 1) => encode::<TiffKindBig, Gray32Float>(out, shape, strips),
        (true, _) => encode::<TiffKindBig, RGB32Float>(out, shape, strips),
    };
    written.map_err(|cause| match cause {
        tiff::TiffError::IoError(cause) => cause,
        other => io::Error::other(other),
    })
}

fn encode<K: TiffKind, C: ColorType<Inner = f32>>(
    out: &mut (impl Write + Seek),
    [width, height, channels]: [usize; 3],
    strips: impl Iterator<Item = io::Result<Vec<u8>>>,
) -> tiff::TiffResult<()> {
    let mut encoder = TiffEncoder::<_, K>::new_generic(out)?;
    let mut image = encoder.new_image::<C>(width as u32, height as u32)?;
    image.rows_per_strip(1)?;
    for rows in strips {
        for row in rows?.chunks(4 * width * channels) {
            let values: Vec<f32> =
                row.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)).collect();
            image.write_strip(&values)?;
        }
    }
    image.finish()
}
