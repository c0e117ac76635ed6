//! Undoes the codecs of a chunk, which version 2 calls filters and a compressor.

use std::io::Read;
use std::ops::Range;

use ndarray::{ArrayD, ArrayViewD, Slice};
use serde_json::Value;

use super::blosc;
use crate::dataset::{Number, Values, check_memory, checked_count};
use crate::error::{Result, bail, fault};
use crate::read::unpack;

/// The type of the numbers in an array.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub number: Number,
    pub is_big_endian: bool,
}

impl Element {
    /// The type of a name such as `float32` or `>i2`, if it is a real number.
    pub(super) fn named(name: &str) -> Option<Self> {
        let number = match name.trim_start_matches(['<', '>', '|', '=']) {
            "i1" | "int8" => Number::I8,
            "u1" | "uint8" | "b1" | "bool" => Number::U8,
            "i2" | "int16" => Number::I16,
            "u2" | "uint16" => Number::U16,
            "i4" | "int32" => Number::I32,
            "u4" | "uint32" => Number::U32,
            "i8" | "int64" => Number::I64,
            "u8" | "uint64" => Number::U64,
            "f2" | "float16" => Number::F16,
            "f4" | "float32" => Number::F32,
            "f8" | "float64" => Number::F64,
            _ => return None,
        };
        Some(Self { number, is_big_endian: name.starts_with('>') })
    }

    /// What a result becomes when it is stored in this type, as NumPy would store it.
    fn cast(self, value: f64) -> f64 {
        let bits = 8 * self.number.size() as i32;
        match self.number {
            Number::F16 | Number::F32 => f64::from(value as f32),
            Number::F64 | Number::I64 | Number::U64 => value,
            Number::U8 | Number::U16 | Number::U32 => value.trunc().rem_euclid(2_f64.powi(bits)),
            _ => {
                (value.trunc() + 2_f64.powi(bits - 1)).rem_euclid(2_f64.powi(bits))
                    - 2_f64.powi(bits - 1)
            }
        }
    }
}

/// A codec from numbers to numbers, with the type that undoing it gives.
enum Filter {
    Delta(Element),
    ScaleOffset { scale: f64, offset: f64, element: Element },
}

/// A codec from bytes to bytes.
#[derive(Clone, Copy, PartialEq)]
enum Compressor {
    Blosc,
    Zstd,
    Gzip,
    Zlib,
    Lz4,
    Shuffle(usize),
    Crc32c,
}

/// The codecs of an array, in the order in which they were applied.
pub(super) struct Pipeline {
    shape: Vec<usize>,
    /// For each stored dimension, the chunk's own.
    order: Vec<usize>,
    filters: Vec<Filter>,
    stored: Element,
    compressors: Vec<Compressor>,
}

impl Pipeline {
    pub(super) fn new(element: Element, shape: Vec<usize>) -> Result<Self> {
        checked_count(shape.iter().copied())?;
        let order = (0..shape.len()).collect();
        Ok(Self { shape, order, filters: Vec::new(), stored: element, compressors: Vec::new() })
    }

    pub(super) fn transpose(&mut self, order: Vec<usize>) -> Result<()> {
        if order.len() != self.shape.len() || !(0..order.len()).all(|axis| order.contains(&axis)) {
            bail!(Damaged, "{order:?} is no order of its dimensions");
        } else if !self.filters.is_empty() {
            bail!(Unsupported, "Zarr's codec transpose is not read after a filter; {REWRITE}");
        }
        self.order = order.into_iter().map(|axis| self.order[axis]).collect();
        Ok(())
    }

    pub(super) fn add(&mut self, name: &str, settings: &Value) -> Result<()> {
        let element = self.stored;
        let typed = |key: &str| settings[key].as_str().and_then(Element::named).unwrap_or(element);
        let real = |key: &str| {
            settings[key].as_f64().ok_or_else(|| fault!(Damaged, "{name} has no {key}"))
        };
        let is_filter = ["delta", "fixedscaleoffset", "quantize", "astype"].contains(&name);
        match name {
            _ if is_filter && !self.compressors.is_empty() => {
                bail!(
                    Unsupported,
                    "Zarr's filter {name} is not read after a codec of bytes; {REWRITE}"
                )
            }
            "bytes" => self.stored.is_big_endian = settings["endian"] == "big",
            // Rounding was done when the array was written, and has nothing to undo.
            "bitround" | "quantize" => {}
            "astype" => self.stored = typed("encode_dtype"),
            "delta" => self.filters.push(Filter::Delta(element)),
            "fixedscaleoffset" => {
                self.filters.push(Filter::ScaleOffset {
                    scale: real("scale")?,
                    offset: real("offset")?,
                    element,
                });
            }
            "blosc" => self.compressors.push(Compressor::Blosc),
            "zstd" => self.compressors.push(Compressor::Zstd),
            "gzip" => self.compressors.push(Compressor::Gzip),
            "zlib" => self.compressors.push(Compressor::Zlib),
            "lz4" => self.compressors.push(Compressor::Lz4),
            "shuffle" => self.compressors.push(Compressor::Shuffle(real("elementsize")? as usize)),
            "crc32c" if settings["location"] != "start" => {
                self.compressors.push(Compressor::Crc32c)
            }
            _ => bail!(Unsupported, "Zarr's codec {name:?} is not read; {REWRITE}"),
        }
        if is_filter && name != "astype" {
            self.stored = typed("astype");
        }
        Ok(())
    }

    /// The shape of a chunk.
    pub(super) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(super) fn unpacked_bytes(&self) -> usize {
        self.shape.iter().product::<usize>().saturating_mul(self.stored.number.size())
    }

    /// The size of a chunk that is not compressed, but may have checksums.
    pub(super) fn fixed_bytes(&self) -> usize {
        self.unpacked_bytes()
            + 4 * self.compressors.iter().filter(|&&codec| codec == Compressor::Crc32c).count()
    }

    /// No codec makes data much larger, so this bounds every stage.
    pub(super) fn largest_packed(&self) -> usize {
        self.unpacked_bytes().saturating_add(self.unpacked_bytes() / 8 + 4096)
    }

    /// A part of the chunk that has these packed bytes.
    pub(super) fn decode(&self, mut bytes: Vec<u8>, part: &[Range<usize>]) -> Result<ArrayD<f64>> {
        for compressor in self.compressors.iter().rev() {
            bytes = compressor.undo(bytes, self.largest_packed())?;
        }
        if bytes.len() != self.unpacked_bytes() {
            bail!(Damaged, "a chunk has {} bytes, not {}", bytes.len(), self.unpacked_bytes());
        }
        check_memory(self.shape.iter().product(), size_of::<f64>())?;
        let mut values = self.stored.number.decode(&bytes, self.stored.is_big_endian);
        drop(bytes);
        if !self.filters.is_empty() {
            let mut numbers = values.into_vec();
            self.filters.iter().rev().for_each(|filter| filter.undo(&mut numbers));
            values = numbers.into();
        }
        let stored_shape: Vec<usize> = self.order.iter().map(|&axis| self.shape[axis]).collect();
        Ok(match &values.reshaped(&stored_shape) {
            Values::Single(array) => self.cut(array.view(), part).mapv(f64::from),
            Values::Double(array) => self.cut(array.view(), part).to_owned(),
        })
    }

    fn cut<'a, T>(&self, stored: ArrayViewD<'a, T>, part: &[Range<usize>]) -> ArrayViewD<'a, T> {
        let mut inverse: Vec<usize> = (0..self.order.len()).collect();
        inverse.sort_by_key(|&axis| self.order[axis]);
        let mut chunk = stored.permuted_axes(inverse);
        chunk.slice_each_axis_inplace(|axis| Slice::from(part[axis.axis.index()].clone()));
        chunk
    }
}

pub(super) const REWRITE: &str =
    "write the store again with Zstandard or Blosc, which are xarray's defaults";

impl Filter {
    fn undo(&self, values: &mut [f64]) {
        match *self {
            Self::Delta(element) => {
                for i in 1..values.len() {
                    values[i] = element.cast(values[i - 1] + values[i]);
                }
            }
            Self::ScaleOffset { scale, offset, element } => {
                values.iter_mut().for_each(|value| *value = element.cast(*value / scale + offset));
            }
        }
    }
}

impl Compressor {
    fn undo(self, mut bytes: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
        match self {
            Self::Blosc => blosc::decompress(&bytes, limit),
            Self::Zstd => zstd(&bytes, limit),
            Self::Gzip => unpack(flate2::read::MultiGzDecoder::new(&*bytes), limit as u64),
            Self::Zlib => zlib(&bytes, limit),
            Self::Lz4 => match bytes
                .split_first_chunk()
                .map(|(size, rest)| (u32::from_le_bytes(*size), rest))
            {
                Some((size, rest)) if size as usize <= limit => lz4(rest, size as usize),
                _ => bail!(Damaged, "an LZ4 chunk states a wrong size"),
            },
            Self::Shuffle(size) => Ok(blosc::unshuffle(&bytes, size)),
            Self::Crc32c => match bytes.split_last_chunk() {
                Some((data, sum)) if crc32c(data) == u32::from_le_bytes(*sum) => {
                    bytes.truncate(bytes.len() - 4);
                    Ok(bytes)
                }
                _ => bail!(Damaged, "a chunk does not match its checksum"),
            },
        }
    }
}

pub(super) fn zlib(bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    unpack(flate2::read::ZlibDecoder::new(bytes), limit as u64)
}

pub(super) fn lz4(bytes: &[u8], size: usize) -> Result<Vec<u8>> {
    check_memory(size, 1)?;
    lz4_flex::block::decompress(bytes, size)
        .map_err(|cause| fault!(Damaged, "a chunk cannot be unpacked ({cause})"))
}

pub(super) fn zstd(mut bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    while !bytes.is_empty() {
        let mut frame = ruzstd::decoding::StreamingDecoder::new(&mut bytes)
            .map_err(|cause| fault!(Damaged, "a chunk cannot be unpacked ({cause})"))?;
        let unpacked = unpack(frame.by_ref(), (limit - all.len()) as u64)?;
        let decoder = frame.into_frame_decoder();
        if decoder
            .get_checksum_from_data()
            .is_some_and(|sum| Some(sum) != decoder.get_calculated_checksum())
        {
            bail!(Damaged, "a chunk does not match its checksum");
        }
        all = if all.is_empty() { unpacked } else { [all, unpacked].concat() };
    }
    Ok(all)
}

/// Castagnoli's checksum.
fn crc32c(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ if sum & 1 == 1 { 0x82f6_3b78 } else { 0 };
    let table: [u32; 256] = std::array::from_fn(|byte| (0..8).fold(byte as u32, shift));
    !bytes.iter().fold(!0, |sum: u32, &byte| (sum >> 8) ^ table[usize::from(sum as u8 ^ byte)])
}
