//! GeoTIFF, with a variable for each band. A TIFF with no place is read as bare arrays.

use std::collections::HashMap;
use std::sync::Arc;

use geotiff_core::GeoKeyDirectory;
use ndarray::{Array2, s};
use tiff_reader::{Ifd, OpenOptions, TiffError, TiffFile};

use super::MAX_BYTES;
use crate::dataset::{Blob, Dimension, Number, Source, Values, check_memory, checked_count};
use crate::error::{Result, bail, fault};
use crate::geokeys::{self, System};
use crate::{ErrorKind, File, Variable};

const SUBFILE_TYPE: u16 = 254;
/// The subfile type of a mask at full resolution.
const MASK: u32 = 4;
const GDAL_METADATA: u16 = 42_112;

/// The x and the y of a pixel's centre, each as `[per column, per row, at the first pixel]`.
type Transform = [[f64; 3]; 2];

pub(super) fn read(blob: &Blob, stem: &str) -> Result<File> {
    let options = OpenOptions {
        decode_output_bytes: MAX_BYTES.try_into().unwrap_or(usize::MAX),
        ..OpenOptions::default()
    };
    let tiff = match blob {
        Blob::File(path, _) => TiffFile::open_with_options(path, options),
        _ => TiffFile::from_bytes_with_options(blob.read(0..blob.len())?.into_owned(), options),
    };
    let tiff = Arc::new(tiff.map_err(translate)?);
    let image = tiff.ifd(0).map_err(translate)?;
    let shape = [image.height() as usize, image.width() as usize];
    let keys = keys(image);
    let transform = transform(image, &keys)?;
    if transform.is_none() && image.photometric_interpretation() > Some(1) {
        bail!(Unsupported, "this is a picture, not a field; save it as PNG to use it as a texture");
    }
    let mut file = File::new(if transform.is_some() { "GeoTIFF" } else { "TIFF" }, Vec::new());
    let dimensions = vec![Dimension::new("y", shape[0]), Dimension::new("x", shape[1])];
    let metadata = Metadata::parse(text(image, GDAL_METADATA));
    for band in 0..image.samples_per_pixel().into() {
        let variable = self::band(&tiff, &metadata, band, dimensions.clone(), stem)?;
        file.variables.push(variable);
    }
    if let [u, v] = &mut file.variables[..]
        && [&*u.name, &*v.name] == ["band1", "band2"]
    {
        (u.name, v.name) = ("u".to_owned(), "v".to_owned());
        file.notes.push("the two bands have no names, so they are taken as u and v".to_owned());
    }
    match transform {
        Some(transform) => place(&mut file, transform, dimensions, geokeys::read(&keys)),
        None => file.y_down = true,
    }
    Ok(file)
}

fn translate(error: TiffError) -> ErrorKind {
    match error {
        TiffError::UnsupportedCompression(_)
        | TiffError::UnsupportedPredictor(_)
        | TiffError::UnsupportedBitsPerSample(_)
        | TiffError::UnsupportedSampleFormat(_)
        | TiffError::DecodeOutputTooLarge { .. } => {
            fault!(
                Unsupported,
                "{error}; convert it with gdal_translate -ot Float32 -co COMPRESS=DEFLATE"
            )
        }
        _ => fault!(Damaged, "{error}"),
    }
}

fn numbers(image: &Ifd, tag: u16) -> Vec<f64> {
    image.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
}

fn text(image: &Ifd, tag: u16) -> &str {
    image.tag(tag).and_then(|tag| tag.value.as_str()).unwrap_or_default()
}

fn keys(image: &Ifd) -> GeoKeyDirectory {
    let [directory, doubles, texts] = geokeys::KEY_TAGS;
    let directory =
        image.tag(directory).and_then(|tag| tag.value.as_u16_slice()).unwrap_or_default();
    GeoKeyDirectory::parse(directory, &numbers(image, doubles), text(image, texts))
        .unwrap_or_default()
}

fn transform(image: &Ifd, keys: &GeoKeyDirectory) -> Result<Option<Transform>> {
    let [matrix, scale, ties] =
        [geokeys::TRANSFORMATION, geokeys::PIXEL_SCALE, geokeys::TIE_POINTS]
            .map(|tag| numbers(image, tag));
    let at_corner = match (&matrix[..], &scale[..], &ties[..]) {
        (&[a, b, _, x, c, d, _, y, ..], ..) => [[a, b, x], [c, d, y]],
        (_, &[width, height, ..], &[column, row, _, x, y, ..]) => {
            [[width, 0.0, x - column * width], [0.0, -height, y + row * height]]
        }
        (_, _, []) => return Ok(None),
        _ => bail!(
            Unsupported,
            "a GeoTIFF that is placed by control points is not read; rectify it with gdalwarp"
        ),
    };
    // Unless pixels are points, the file counts from the corner of the first one.
    let shift = if keys.get_short(geokeys::RASTER_TYPE) == Some(2) { 0.0 } else { 0.5 };
    Ok(Some(at_corner.map(|[across, down, start]| [across, down, start + shift * (across + down)])))
}

/// Adds the coordinates and the grid mapping.
fn place(file: &mut File, transform: Transform, dimensions: Vec<Dimension>, system: System) {
    let is_upright = transform[0][1] == 0.0 && transform[1][0] == 0.0;
    let names = if is_upright { ["x", "y"] } else { ["xc", "yc"] };
    for band in &mut file.variables {
        band.attributes.extend(
            matches!(system, System::Projected(_))
                .then(|| ("grid_mapping".to_owned(), "crs".into())),
        );
        band.attributes.extend((!is_upright).then(|| ("coordinates".to_owned(), "xc yc".into())));
    }
    for (axis, [across, down, start]) in transform.into_iter().enumerate() {
        let own = if is_upright { vec![dimensions[1 - axis].clone()] } else { dimensions.clone() };
        let shape: Vec<usize> = own.iter().map(Dimension::size).collect();
        let read = move |indices: &[Option<usize>]| {
            check_memory(checked_count(shape.iter().copied())?, size_of::<f64>())?;
            let position = |index: ndarray::IxDyn| match is_upright {
                true => start + (across + down) * index[0] as f64,
                false => start + across * index[1] as f64 + down * index[0] as f64,
            };
            Values::Double(ndarray::ArrayD::from_shape_fn(shape.clone(), position)).read(indices)
        };
        let projected = ["projection_x_coordinate", "projection_y_coordinate"][axis];
        let (standard_name, units) = match &system {
            System::Geographic => {
                [("longitude", "degrees_east"), ("latitude", "degrees_north")][axis]
            }
            // Any other unit is stated by the PROJ string alone.
            System::Projected(definition) if is_in_metres(definition) => (projected, "m"),
            _ => (projected, ""),
        };
        let coordinate = Variable::new(names[axis], own, read);
        file.variables
            .push(coordinate.with_text("standard_name", standard_name).with_text("units", units));
    }
    match system {
        System::Projected(definition) => {
            let scalar = Variable::new("crs", Vec::new(), Values::from(vec![0.0]).reshaped(&[]));
            file.variables.push(scalar.with_text("proj4_params", &definition));
        }
        System::Unknown(reason) => {
            file.notes.push(format!("the GeoTIFF has no place on a globe, because {reason}"))
        }
        _ => {}
    }
}

fn is_in_metres(definition: &str) -> bool {
    flowtex_geo::Projection::from_proj_string(definition)
        .is_ok_and(|projection| projection.unit_metres() == Some(1.0))
}

/// The items of GDAL's XML, by their band if they have one, and by their name in lower case.
struct Metadata<'x>(HashMap<(Option<usize>, String), &'x str>);

impl<'x> Metadata<'x> {
    fn parse(xml: &'x str) -> Self {
        let entry = |item: &'x str| {
            let (attributes, value) = item.split('<').next()?.split_once('>')?;
            let attribute = |start: &str| attributes.split_once(start)?.1.split('"').next();
            let band = attribute("sample=\"").map(str::parse).transpose().ok()?;
            Some(((band, attribute("name=\"")?.to_lowercase()), value.trim()))
        };
        Self(xml.split("<Item ").skip(1).filter_map(entry).collect())
    }

    fn own(&self, band: Option<usize>, name: &str) -> Option<&'x str> {
        self.0.get(&(band, name.to_owned())).copied()
    }

    /// The first of these items that the band has, or else the file.
    fn get(&self, band: usize, names: &[&str]) -> Option<&'x str> {
        let first = |band| names.iter().find_map(|name| self.own(band, name));
        first(Some(band)).or_else(|| first(None))
    }
}

fn band(
    tiff: &Arc<TiffFile>,
    metadata: &Metadata<'_>,
    band: usize,
    dimensions: Vec<Dimension>,
    stem: &str,
) -> Result<Variable> {
    let image = tiff.ifd(0).map_err(translate)?;
    let description = metadata.own(Some(band), "description").filter(|text| !text.is_empty());
    let name = match image.samples_per_pixel() {
        1 => stem.to_owned(),
        _ => description.map_or_else(|| format!("band{}", band + 1), str::to_owned),
    };
    let no_data: Option<f64> = text(image, geokeys::NO_DATA).trim().parse().ok();
    let tiff = tiff.clone();
    let read = move |indices: &[Option<usize>]| {
        let values = values(&tiff, band, no_data.is_some())?;
        if indices == [None, None] { Ok(values) } else { values.read(indices) }
    };
    let number = |name| metadata.get(band, &[name]).and_then(|text| text.parse().ok());
    Ok(Variable::new(&name, dimensions, read)
        .with_text("long_name", description.unwrap_or_default())
        .with_text("standard_name", metadata.get(band, &["standard_name"]).unwrap_or_default())
        .with_text("units", metadata.get(band, &["unittype", "units"]).unwrap_or_default())
        .with_number("scale_factor", number("scale"))
        .with_number("add_offset", number("offset"))
        .with_number("_FillValue", no_data))
}

fn values(tiff: &TiffFile, band: usize, has_no_data: bool) -> Result<Values> {
    let image = tiff.ifd(0).map_err(translate)?;
    let layout = image.raster_layout().map_err(translate)?;
    let number = match (layout.sample_format, layout.bytes_per_sample) {
        (1, 1) => Number::U8,
        (1, 2) => Number::U16,
        (1, 4) => Number::U32,
        (1, 8) => Number::U64,
        (2, 1) => Number::I8,
        (2, 2) => Number::I16,
        (2, 4) => Number::I32,
        (2, 8) => Number::I64,
        (3, 2) => Number::F16,
        (3, 4) => Number::F32,
        (3, 8) => Number::F64,
        (format, _) => return Err(translate(TiffError::UnsupportedSampleFormat(format))),
    };
    let shape = [layout.height, layout.width];
    let count = checked_count(shape)?;
    check_memory(count, 2 * size_of::<f64>())?;
    let values = number
        .decode(&tiff.read_band_bytes(0, band).map_err(translate)?, cfg!(target_endian = "big"));
    if values.len() != count {
        bail!(Damaged, "a band has {} values for {count} pixels", values.len());
    }
    let mut values = values.reshaped(&shape);
    let mut present = mask(tiff, shape)?;
    if has_no_data {
        blank_unwritten(image, band, &mut present);
    }
    match &mut values {
        Values::Single(array) => array.zip_mut_with(&present, |value, &byte| {
            *value = if byte == 0 { f32::NAN } else { *value }
        }),
        Values::Double(array) => array.zip_mut_with(&present, |value, &byte| {
            *value = if byte == 0 { f64::NAN } else { *value }
        }),
    }
    Ok(values)
}

/// 0 for each pixel that the file's mask hides.
fn mask(tiff: &TiffFile, shape: [usize; 2]) -> Result<Array2<u8>> {
    let is_mask =
        |image: &&Ifd| image.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()) == Some(MASK);
    let Some(image) = tiff.ifds().iter().find(is_mask) else { return Ok(Array2::ones(shape)) };
    if [image.height(), image.width()].map(|side| side as usize) != shape {
        bail!(Damaged, "its mask is not of its size");
    }
    let bytes = tiff.read_band_bytes_from_ifd(image, 0).map_err(translate)?;
    Array2::from_shape_vec(shape, bytes).map_err(|_| fault!(Damaged, "its mask is not of bytes"))
}

/// GDAL may leave out the tiles or strips that hold no data, which would otherwise read as zeros.
fn blank_unwritten(image: &Ifd, band: usize, present: &mut Array2<u8>) {
    let (rows, columns) = present.dim();
    let width = image.tile_width().map_or(columns, |width| width as usize).max(1);
    let height = (image.tile_height().unwrap_or(image.rows_per_strip()) as usize).max(1);
    let across = columns.div_ceil(width);
    let count = across * rows.div_ceil(height);
    let first = if image.planar_configuration() == 2 { band * count } else { 0 };
    let lengths = image.tile_byte_counts().or(image.strip_byte_counts()).unwrap_or_default();
    for (index, _) in
        lengths.iter().skip(first).take(count).enumerate().filter(|(_, length)| **length == 0)
    {
        let [top, left] = [index / across * height, index % across * width];
        present.slice_mut(s![top..rows.min(top + height), left..columns.min(left + width)]).fill(0);
    }
}
