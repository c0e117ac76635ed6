use std::io::{self, Seek, Write};
use std::path::Path;

use tiff::encoder::colortype::{ColorType, Gray32Float, RGB32Float};
use tiff::encoder::{TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};
use tiff::tags::Tag;

/// Some readers take the 32-bit offsets of a classic TIFF to be signed.
const LARGEST_CLASSIC: u64 = (1 << 31) - (1 << 24);

/// A tag that says where the picture lies.
#[cfg_attr(not(feature = "geotiff"), expect(dead_code, reason = "only GeoTIFF makes these"))]
pub(super) enum Placement {
    Doubles(u16, Vec<f64>),
    Shorts(u16, Vec<u16>),
    Text(u16, String),
}

/// The tags of a GeoTIFF of a view of a map. The sky has none, and a projection that GeoTIFF cannot
/// state has only the coordinates.
#[cfg(feature = "geotiff")]
pub(super) fn placement(map: &flowtex_geo::Map, view: &flowtex_raster::View) -> Vec<Placement> {
    use crate::geokeys::{self, KEY_TAGS};
    if map.is_sky() || view.is_y_down() {
        return Vec::new();
    }
    let [left, top] = [view.window().min()[0], view.window().max()[1]];
    let mut tags = vec![
        Placement::Doubles(geokeys::PIXEL_SCALE, vec![view.step()[0], view.step()[1], 0.0]),
        Placement::Doubles(geokeys::TIE_POINTS, vec![0.0, 0.0, 0.0, left, top, 0.0]),
        Placement::Text(geokeys::NO_DATA, "nan".to_owned()),
    ];
    if let Some(Ok((keys, doubles, text))) =
        geokeys::write(map.projection()).map(|keys| keys.serialize())
    {
        tags.push(Placement::Shorts(KEY_TAGS[0], keys));
        tags.extend((!doubles.is_empty()).then_some(Placement::Doubles(KEY_TAGS[1], doubles)));
        tags.extend((!text.is_empty()).then_some(Placement::Text(KEY_TAGS[2], text)));
    }
    tags
}

/// Writes rows of little-endian floats, top row first. `shape` is the width, height and channels.
pub(super) fn write(
    out: &mut (impl Write + Seek),
    path: &Path,
    shape: [usize; 3],
    placement: &[Placement],
    strips: impl Iterator<Item = io::Result<Vec<u8>>>,
) -> io::Result<()> {
    let bytes = 4 * shape.iter().map(|&len| len as u64).product::<u64>();
    let is_big = bytes > LARGEST_CLASSIC || super::extension(path) == "btf";
    let written = match (is_big, shape[2]) {
        (false, 1) => encode::<TiffKindStandard, Gray32Float>(out, shape, placement, strips),
        (false, _) => encode::<TiffKindStandard, RGB32Float>(out, shape, placement, strips),
        (true, 1) => encode::<TiffKindBig, Gray32Float>(out, shape, placement, strips),
        (true, _) => encode::<TiffKindBig, RGB32Float>(out, shape, placement, strips),
    };
    written.map_err(|cause| match cause {
        tiff::TiffError::IoError(cause) => cause,
        other => io::Error::other(other),
    })
}

fn encode<K: TiffKind, C: ColorType<Inner = f32>>(
    out: &mut (impl Write + Seek),
    [width, height, channels]: [usize; 3],
    placement: &[Placement],
    strips: impl Iterator<Item = io::Result<Vec<u8>>>,
) -> tiff::TiffResult<()> {
    let mut encoder = TiffEncoder::<_, K>::new_generic(out)?;
    let mut image = encoder.new_image::<C>(width as u32, height as u32)?;
    image.rows_per_strip(1)?;
    for tag in placement {
        match tag {
            Placement::Doubles(code, numbers) => {
                image.encoder().write_tag(Tag::Unknown(*code), &numbers[..])?
            }
            Placement::Shorts(code, numbers) => {
                image.encoder().write_tag(Tag::Unknown(*code), &numbers[..])?
            }
            Placement::Text(code, text) => {
                image.encoder().write_tag(Tag::Unknown(*code), text.as_str())?
            }
        }
    }
    for rows in strips {
        for row in rows?.chunks(4 * width * channels) {
            let values: Vec<f32> =
                row.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)).collect();
            image.write_strip(&values)?;
        }
    }
    image.finish()
}
