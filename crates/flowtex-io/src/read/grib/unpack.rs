//! The values of a layer.

use grib_reader::{BinaryDataSection, DataRepresentation, Error, ScaledPackingParams};
use hayro_jpeg2000::{DecodeSettings, DecoderContext, Image};
use rust_aec::{AecFlags, AecParams};

use super::layer::{Layer, Packing};
use super::octets::Octets;
use crate::ErrorKind;
use crate::error::{Result, bail, fault};

const REPACK: &str = "repack the file, for example with grib_set -r -s packingType=grid_simple";

impl Layer {
    /// A value for each point in the order of storage, with NaN where there is none.
    pub(super) fn values(&self) -> Result<Vec<f32>> {
        let points = self.grid.points();
        let Some(bitmap) = &self.bitmap else { return self.stored_values(points) };
        let bitmap = self.blob.read(bitmap.clone())?;
        if bitmap.len() < points.div_ceil(8) {
            bail!(Damaged, "a bitmap is too short for its {points} points");
        }
        let is_present = |point: &usize| bitmap[point / 8] & (0x80 >> (point % 8)) != 0;
        let mut stored = self.stored_values((0..points).filter(is_present).count())?.into_iter();
        let value = |point| is_present(&point).then(|| stored.next()).flatten().unwrap_or(f32::NAN);
        Ok((0..points).map(value).collect())
    }

    fn stored_values(&self, count: usize) -> Result<Vec<f32>> {
        let data = self.blob.read(self.data.clone())?;
        let section = match &self.packing {
            Packing::Second(section) => self.blob.read(section.clone())?,
            Packing::First { decimal_scale } => {
                if data[3] & 0x40 != 0 {
                    bail!(Unsupported, "GRIB 1's second-order packing is not read; {REPACK}");
                }
                let (_, packing) =
                    BinaryDataSection::parse(&data, *decimal_scale, count).map_err(translate)?;
                let values =
                    grib_reader::grib1::decode_simple_field(&data[11..], &packing, None, count);
                return Ok(values
                    .map_err(translate)?
                    .into_iter()
                    .map(|value| value as f32)
                    .collect());
            }
        };
        let stated = Octets(&section).unsigned(6, 9)?;
        if stated != count as u64 {
            bail!(Damaged, "a field has {stated} values for {count} points");
        }
        let payload = &data[5..];
        match DataRepresentation::parse(&section).map_err(translate)? {
            _ if count == 0 => Ok(Vec::new()),
            DataRepresentation::Jpeg2000Packing(parameters) => {
                scaled(&parameters.packing, || jpeg2000(payload, count))
            }
            DataRepresentation::PngPacking(parameters) => {
                scaled(&parameters.packing, || png(payload, count))
            }
            DataRepresentation::CcsdsPacking(parameters) => {
                let flags = rust_aec::flags_from_grib2_ccsds_flags(parameters.flags().bits());
                let settings = AecParams::new(
                    parameters.packing().bits_per_value,
                    parameters.block_size().samples().into(),
                    parameters.reference_sample_interval().into(),
                    // The flags about bytes describe only what the decoder gives out.
                    (flags | AecFlags::MSB) - AecFlags::DATA_3BYTE,
                );
                scaled(parameters.packing(), || ccsds(payload, settings, count))
            }
            packing => {
                let mut values = vec![0.0; count];
                grib_reader::data::decode_field_into(&data, &packing, None, count, &mut values)
                    .map_err(translate)?;
                Ok(values)
            }
        }
    }
}

/// Turns packed integers into values. A constant field has no bits, and nothing to unpack.
fn scaled(
    packing: &ScaledPackingParams,
    unpack: impl FnOnce() -> Result<Vec<u32>>,
) -> Result<Vec<f32>> {
    let integers =
        if packing.bits_per_value == 0 { vec![0; packing.encoded_values] } else { unpack()? };
    let step = 2_f64.powi(packing.binary_scale.into());
    let factor = 10_f64.powi(-i32::from(packing.decimal_scale));
    let value =
        |integer: u32| (f64::from(packing.reference_value) + f64::from(integer) * step) * factor;
    Ok(integers.into_iter().map(|integer| value(integer) as f32).collect())
}

fn jpeg2000(payload: &[u8], count: usize) -> Result<Vec<u32>> {
    let damaged = |cause| fault!(Damaged, "its JPEG 2000 data cannot be unpacked ({cause})");
    let settings = DecodeSettings { strict: true, ..DecodeSettings::default() };
    let image = Image::new(payload, &settings).map_err(damaged)?;
    // This is checked first, so that a header cannot ask for more memory than the grid does.
    if u64::from(image.width()) * u64::from(image.height()) != count as u64
        || image.color_space().num_channels() != 1
    {
        bail!(
            Damaged,
            "its JPEG 2000 image is {} × {} for {count} values",
            image.width(),
            image.height()
        );
    }
    let mut context = DecoderContext::default();
    match image.decode(&mut context).map_err(damaged)?.components() {
        [grey] if grey.samples().len() == count => {
            Ok(grey.samples().iter().map(|sample| sample.round() as u32).collect())
        }
        _ => bail!(Damaged, "its JPEG 2000 image is not one of {count} grey values"),
    }
}

/// The depth of the image may exceed the bits of the values, as it does from ecCodes. The channels
/// of a pixel are the bytes of one number.
fn png(payload: &[u8], count: usize) -> Result<Vec<u32>> {
    let damaged = |cause| fault!(Damaged, "its PNG data cannot be unpacked ({cause})");
    // The size is checked against the grid's, and one row may hold the whole field.
    let limits = png::Limits { bytes: count.saturating_mul(16).saturating_add(1 << 20) };
    let mut reader = png::Decoder::new_with_limits(std::io::Cursor::new(payload), limits)
        .read_info()
        .map_err(damaged)?;
    let (width, height) = reader.info().size();
    let bits = reader.info().bits_per_pixel();
    if u64::from(width) * u64::from(height) != count as u64 || bits > 32 {
        bail!(Damaged, "its PNG image is {width} × {height} of {bits} bits for {count} values");
    }
    let mut integers = Vec::with_capacity(count);
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
    for row in bytes.chunks_exact(frame.line_size) {
        let pixel = |start: usize| {
            let end = (start + bits).div_ceil(8);
            (big_endian(&row[start / 8..end]) >> (8 * end - start - bits))
                & (u32::MAX >> (32 - bits))
        };
        integers.extend((0..frame.width as usize).map(|column| pixel(column * bits)));
    }
    if integers.len() != count {
        bail!(Damaged, "its PNG image has {} values for {count} points", integers.len());
    }
    Ok(integers)
}

fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

fn ccsds(payload: &[u8], settings: AecParams, count: usize) -> Result<Vec<u32>> {
    let bytes = rust_aec::decode(payload, settings, count)
        .map_err(|cause| fault!(Damaged, "its CCSDS data cannot be unpacked ({cause})"))?;
    let size = usize::from(settings.bits_per_sample).div_ceil(8).next_power_of_two();
    if bytes.len() != size * count {
        bail!(Damaged, "its CCSDS data has {} bytes for {count} values", bytes.len());
    }
    Ok(bytes.chunks_exact(size).map(big_endian).collect())
}

fn translate(error: Error) -> ErrorKind {
    match error {
        Error::UnsupportedDataTemplate(template) => {
            let name = match template {
                1 => "5.1 (matrices)".to_owned(),
                50 | 51 | 53 | 1004 => "for spherical harmonics".to_owned(),
                61 => "5.61 (logarithmic)".to_owned(),
                1007 => "with further flags".to_owned(),
                50_001 | 50_002 => format!("5.{template} (second-order)"),
                _ => format!("5.{template}"),
            };
            fault!(Unsupported, "GRIB's packing template {name} is not read; {REPACK}")
        }
        Error::UnsupportedGroupSplittingMethod(_)
        | Error::UnsupportedMissingValueManagement(_)
        | Error::UnsupportedPackingWidth(_)
        | Error::UnsupportedSpatialDifferencingOrder(_) => fault!(Unsupported, "{error}; {REPACK}"),
        _ => fault!(Damaged, "a field cannot be unpacked ({error})"),
    }
}
