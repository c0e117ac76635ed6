//! How an XML file stores an array: as text or bytes, inline or appended, packed or not.

use super::tree::Element;
use crate::ErrorKind;
use crate::dataset::MAX_BYTES;
use crate::dataset::{Number, Values, check_memory, checked_count};
use crate::error::{Result, bail, fault};
use base64::Engine;
use std::borrow::Cow;
use std::cell::Cell;

/// The most values that are unpacked for an array whose length nothing else in the file gives.
const MOST_UNCOUNTED: usize = 1 << 20;
const LZMA: &str = "vtkLZMADataCompressor";

pub(super) struct Encoding<'b> {
    big_endian: bool,
    /// The type of the lengths before each array.
    header: Number,
    compressor: &'b str,
    appended: &'b [u8],
    is_raw: bool,
    /// The bytes that arrays may still take.
    room: Cell<u64>,
}

/// Hands out an array's bytes in order.
enum Stream<'b> {
    Raw(&'b [u8]),
    /// What is left, and what is decoded but not yet taken.
    Base64(&'b [u8], Vec<u8>),
}

impl<'b> Encoding<'b> {
    pub(super) fn new(root: &'b Element, appended: &'b [u8]) -> Result<Self> {
        let compressor = root.get("compressor");
        if !["", "vtkZLibDataCompressor", "vtkLZ4DataCompressor", LZMA].contains(&compressor) {
            bail!(
                Unsupported,
                "it is packed by {compressor}, which is not read; save it with zlib, LZ4 or LZMA"
            );
        }
        Ok(Self {
            big_endian: root.get("byte_order") == "BigEndian",
            header: if root.get("header_type").ends_with("64") { Number::U64 } else { Number::U32 },
            compressor,
            appended,
            is_raw: root.all("AppendedData").any(|data| data.get("encoding") == "raw"),
            room: Cell::new(MAX_BYTES),
        })
    }

    /// Reads an array that should have `count` values, or as many as it has.
    pub(super) fn read(&self, array: &Element, count: Option<usize>) -> Result<Values> {
        let values = self.read_up_to(array, count.unwrap_or(MOST_UNCOUNTED))?;
        match count {
            Some(count) if values.len() != count => {
                bail!(Damaged, "{} has {} values, not {count}", name(array), values.len())
            }
            _ => Ok(values),
        }
    }

    /// Reads an array, but unpacks no more than `most` values for it.
    pub(super) fn read_up_to(&self, array: &Element, most: usize) -> Result<Values> {
        self.decode(array, most).map_err(|kind| match kind {
            ErrorKind::Damaged(cause) => fault!(Damaged, "in {}, {cause}", name(array)),
            other => other,
        })
    }

    /// Counts bytes against the limit for a file. Many arrays may point to the same stored bytes.
    fn spend(&self, bytes: usize) -> Result<()> {
        let Some(room) = self.room.get().checked_sub(bytes as u64) else {
            bail!(
                Unsupported,
                "its arrays unpack to more than the limit of {MAX_BYTES} bytes; save fewer"
            );
        };
        self.room.set(room);
        Ok(())
    }

    fn decode(&self, array: &Element, most: usize) -> Result<Values> {
        let Some(number) = number(array.get("type")) else {
            bail!(
                Unsupported,
                "{} has the type {:?}, which is not read",
                array.get("Name"),
                array.get("type")
            );
        };
        let inline: Vec<u8>;
        let mut stream = match array.get("format") {
            "binary" => {
                inline =
                    array.text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
                Stream::Base64(&inline, Vec::new())
            }
            "appended" => {
                let offset = array.count("offset", 0)?;
                let rest = self
                    .appended
                    .get(offset..)
                    .ok_or_else(|| fault!(Damaged, "the offset {offset} is past the end"))?;
                if self.is_raw { Stream::Raw(rest) } else { Stream::Base64(rest, Vec::new()) }
            }
            _ => {
                check_memory(array.text.len(), 4)?;
                let parse = |word: &str| {
                    word.parse().map_err(|_| fault!(Damaged, "{word:.40} is not a number"))
                };
                let values: Values = String::from_utf8_lossy(&array.text)
                    .split_ascii_whitespace()
                    .map(parse)
                    .collect::<Result<Vec<f64>>>()?
                    .into();
                return Ok(if number == Number::F32 { values.into_single() } else { values });
            }
        };
        let bytes = if self.compressor.is_empty() {
            let len = self.lengths(&mut stream, 1)?[0];
            stream.take(len)?
        } else {
            self.unpack(&mut stream, most.saturating_mul(number.size()))?.into()
        };
        self.spend(bytes.len())?;
        // Most arrays are widened to double precision next.
        check_memory(checked_count([bytes.len() / number.size()])?, 12)?;
        Ok(number.decode(&bytes, self.big_endian))
    }

    fn lengths(&self, stream: &mut Stream<'_>, count: usize) -> Result<Vec<usize>> {
        let bytes = stream.take(count.saturating_mul(self.header.size()))?;
        Ok(self
            .header
            .decode(&bytes, self.big_endian)
            .into_vec()
            .into_iter()
            .map(|len| len as usize)
            .collect())
    }

    /// The header gives the number of blocks, their size, the last one's, and each packed size.
    fn unpack(&self, stream: &mut Stream<'_>, most: usize) -> Result<Vec<u8>> {
        let (header, mut bytes) = (self.lengths(stream, 3)?, Vec::new());
        for (index, packed) in self.lengths(stream, header[0])?.into_iter().enumerate() {
            let size = if index + 1 == header[0] && header[2] > 0 { header[2] } else { header[1] };
            let total = bytes.len().saturating_add(size);
            let best_ratio = if self.compressor == LZMA { 8000 } else { 1100 };
            if size / best_ratio > packed || total > most || total as u64 > MAX_BYTES {
                bail!(Damaged, "block {index} claims {size} bytes, more than it can hold");
            }
            check_memory(size, 2)?;
            bytes.try_reserve(size).map_err(std::io::Error::from)?;
            let block = stream.take(packed)?;
            bytes.extend(match self.compressor {
                "vtkLZ4DataCompressor" => lz4_flex::decompress(&block, size).map_err(|cause| {
                    fault!(Damaged, "block {index} cannot be unpacked ({cause})")
                })?,
                LZMA => {
                    crate::read::unpack(lzma_rust2::XzReader::new(&*block, false), size as u64)?
                }
                _ => crate::read::unpack(flate2::read::ZlibDecoder::new(&*block), size as u64)?,
            });
            if bytes.len() != total {
                bail!(Damaged, "block {index} is shorter than its {size} bytes");
            }
        }
        Ok(bytes)
    }
}

impl<'b> Stream<'b> {
    fn take(&mut self, len: usize) -> Result<Cow<'b, [u8]>> {
        let short = || fault!(Damaged, "the data ends before its {len} bytes do");
        match self {
            Self::Raw(rest) => rest.split_off(..len).map(Cow::Borrowed).ok_or_else(short),
            Self::Base64(rest, ready) => {
                // A header may be encoded on its own, so padding can turn up in the middle.
                while ready.len() < len {
                    let most = rest
                        .get(..(len - ready.len()).div_ceil(3).saturating_mul(4))
                        .ok_or_else(short)?;
                    let end = most
                        .iter()
                        .position(|&byte| byte == b'=')
                        .map_or(most.len(), |pad| (pad + 1).next_multiple_of(4));
                    let decoded = base64::prelude::BASE64_STANDARD.decode_vec(&most[..end], ready);
                    decoded.map_err(|cause| fault!(Damaged, "the base64 is broken ({cause})"))?;
                    *rest = &rest[end..];
                }
                let spare = ready.split_off(len);
                Ok(Cow::Owned(std::mem::replace(ready, spare)))
            }
        }
    }
}

fn name(array: &Element) -> &str {
    Some(array.get("Name")).filter(|name| !name.is_empty()).unwrap_or("an unnamed array")
}

pub(super) fn number(name: &str) -> Option<Number> {
    Some(match name {
        "Int8" | "Char" => Number::I8,
        "UInt8" => Number::U8,
        "Int16" => Number::I16,
        "UInt16" => Number::U16,
        "Int32" => Number::I32,
        "UInt32" => Number::U32,
        "Int64" => Number::I64,
        "UInt64" => Number::U64,
        "Float32" => Number::F32,
        "Float64" => Number::F64,
        _ => return None,
    })
}
