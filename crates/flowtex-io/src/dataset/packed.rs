//! Arrays of binary numbers at a known place in a file, which is what most formats come down to.

use super::{Source, Values, check_memory};
use crate::error::{Result, bail, fault};
use ndarray::{ArrayViewD, IxDyn, ShapeBuilder};
use std::borrow::Cow;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The most bytes that are held of one file, or of one array in it, packed or unpacked.
pub(crate) const MAX_BYTES: u64 = 1 << 33;

/// A run of bytes that can be read in parts.
#[derive(Clone)]
pub(crate) enum Blob {
    Memory(Arc<Vec<u8>>),
    File(PathBuf, u64),
    /// The length, and a way to get any part.
    Other(u64, Arc<dyn Fn(Range<u64>) -> Result<Vec<u8>> + Send + Sync>),
}

impl Blob {
    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::File(_, len) | Self::Other(len, _) => *len,
        }
    }

    /// The range is checked before anything is allocated for it.
    pub(crate) fn read(&self, range: Range<u64>) -> Result<Cow<'_, [u8]>> {
        self.check(range.end)?;
        if range.end - range.start > MAX_BYTES {
            bail!(
                Unsupported,
                "more than the limit of {MAX_BYTES} bytes would be read at once; cut out a part, or convert it to NetCDF"
            );
        }
        Ok(match self {
            Self::Memory(bytes) => Cow::Borrowed(&bytes[range.start as usize..range.end as usize]),
            Self::File(path, _) => {
                check_memory((range.end - range.start) as usize, 1)?;
                let (mut file, mut bytes) =
                    (std::fs::File::open(path)?, vec![0; (range.end - range.start) as usize]);
                file.seek(SeekFrom::Start(range.start))?;
                file.read_exact(&mut bytes)?;
                Cow::Owned(bytes)
            }
            Self::Other(_, read) => Cow::Owned(read(range)?),
        })
    }

    /// The `len` bytes from `start`, none of which is read yet.
    #[cfg(feature = "zarr")]
    pub(crate) fn part(&self, start: u64, len: u64) -> Result<Self> {
        self.check(start.saturating_add(len))?;
        let whole = self.clone();
        let read = move |range: Range<u64>| {
            Ok(whole.read(start + range.start..start + range.end)?.into_owned())
        };
        Ok(Self::Other(len, Arc::new(read)))
    }

    fn check(&self, end: u64) -> Result<()> {
        if end > self.len() {
            bail!(Damaged, "the data should reach byte {end}, but ends at {}", self.len());
        }
        Ok(())
    }
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Memory(Arc::new(bytes))
    }
}

/// A type of binary number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

impl Number {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The bytes that a value takes while it is both stored and decoded.
    pub(crate) fn working_size(self) -> usize {
        self.size() + if self.size() < 4 || self == Self::F32 { 4 } else { 8 }
    }

    /// Decodes the whole numbers in `bytes`.
    pub(crate) fn decode(self, bytes: &[u8], big_endian: bool) -> Values {
        macro_rules! decode {
            ($type:ty => $variant:ident, $convert:expr) => {{
                let parse = |&word: &_| {
                    if big_endian {
                        <$type>::from_be_bytes(word)
                    } else {
                        <$type>::from_le_bytes(word)
                    }
                };
                let values: ndarray::Array1<_> =
                    bytes.as_chunks().0.iter().map(parse).map($convert).collect();
                Values::$variant(values.into_dyn())
            }};
        }
        match self {
            Self::I8 => decode!(i8 => Single, f32::from),
            Self::U8 => decode!(u8 => Single, f32::from),
            Self::I16 => decode!(i16 => Single, f32::from),
            Self::U16 => decode!(u16 => Single, f32::from),
            Self::I32 => decode!(i32 => Double, f64::from),
            Self::U32 => decode!(u32 => Double, f64::from),
            Self::I64 => decode!(i64 => Double, |n| n as f64),
            Self::U64 => decode!(u64 => Double, |n| n as f64),
            Self::F16 => decode!(u16 => Single, half),
            Self::F32 => decode!(f32 => Single, f32::from),
            Self::F64 => decode!(f64 => Double, f64::from),
        }
    }
}

fn half(bits: u16) -> f32 {
    // Moved into place, the bits are the same number with an exponent that is 112 too small.
    let size = if bits & 0x7c00 == 0x7c00 {
        f32::NAN
    } else {
        f32::from_bits(u32::from(bits & 0x7fff) << 13) * 2_f32.powi(112)
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// An array within a [`Blob`].
pub(crate) struct Packed {
    blob: Blob,
    offset: u64,
    number: Number,
    big_endian: bool,
    shape: Vec<usize>,
    /// In values.
    strides: Vec<usize>,
}

impl Packed {
    /// An array with its last dimension fastest. The blob must be long enough to hold it.
    pub(crate) fn new(
        blob: &Blob,
        offset: u64,
        number: Number,
        big_endian: bool,
        shape: &[usize],
    ) -> Result<Self> {
        let bytes =
            shape.iter().fold(number.size() as u64, |bytes, &len| bytes.saturating_mul(len as u64));
        blob.check(offset.saturating_add(bytes))?;
        let strides = (1..=shape.len())
            .map(|next| shape[next..].iter().copied().fold(1, usize::saturating_mul))
            .collect();
        Ok(Self { blob: blob.clone(), offset, number, big_endian, shape: shape.to_vec(), strides })
    }

    /// The same array with its dimensions in the opposite order.
    pub(crate) fn reversed(mut self) -> Self {
        self.shape.reverse();
        self.strides.reverse();
        self
    }
}

impl Source for Packed {
    /// Reads only the bytes from the first value wanted to the last.
    fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        let first: usize = indices
            .iter()
            .zip(&self.strides)
            .map(|(index, stride)| index.unwrap_or(0) * stride)
            .sum();
        let free = || (0..indices.len()).filter(|&axis| indices[axis].is_none());
        let (shape, strides): (Vec<usize>, Vec<usize>) =
            free().map(|axis| (self.shape[axis], self.strides[axis])).unzip();
        let span =
            1 + shape.iter().zip(&strides).map(|(len, stride)| (len - 1) * stride).sum::<usize>();
        let [start, end] =
            [first, first + span].map(|value| self.offset + (value * self.number.size()) as u64);
        check_memory(span, self.number.working_size())?;
        let layout = || IxDyn(&shape).strides(IxDyn(&strides));
        let short = |_| fault!(Damaged, "the data ends early");
        macro_rules! arrange {
            ($flat:expr) => {
                if span == shape.iter().product::<usize>() {
                    ndarray::ArrayD::from_shape_vec(layout(), $flat.into_raw_vec_and_offset().0)
                        .map_err(short)?
                } else {
                    ArrayViewD::from_shape(layout(), $flat.as_slice().unwrap_or_default())
                        .map_err(short)?
                        .to_owned()
                }
            };
        }
        Ok(match self.number.decode(&self.blob.read(start..end)?, self.big_endian) {
            Values::Single(flat) => Values::Single(arrange!(flat)),
            Values::Double(flat) => Values::Double(arrange!(flat)),
        })
    }
}
