//! One HDF5 dataset, and the reading of its values.

use super::chunks::FixedChunks;
use crate::Variable;
use crate::dataset::{Attribute, Dimension, Number, Values, check_memory, checked_count};
use crate::error::{Result, bail};
use crate::read::netcdf::{self, MAX_TEXT, guarded};
use hdf5_reader::{ByteOrder, Dataset, Datatype, H5Type, Hdf5File, SliceInfo, SliceInfoElem};
use netcdf_reader::nc4::attributes::extract_variable_attributes;
use netcdf_reader::{NcAttribute, NcMetadataMode};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(in crate::read) struct Array {
    file: Arc<Hdf5File>,
    dataset: Dataset,
    path: String,
}

impl Array {
    pub(super) fn new(file: &Arc<Hdf5File>, dataset: Dataset, path: String) -> Self {
        Self { file: file.clone(), dataset, path }
    }

    /// The name, after those of its groups.
    pub(in crate::read) fn path(&self) -> &str {
        &self.path
    }

    pub(in crate::read) fn name(&self) -> &str {
        super::tree::leaf(&self.path)
    }

    pub(in crate::read) fn address(&self) -> u64 {
        self.dataset.address()
    }

    pub(in crate::read) fn shape(&self) -> Vec<usize> {
        self.dataset.shape().iter().map(|&len| len as usize).collect()
    }

    /// The type, if the values are real numbers.
    pub(in crate::read) fn number(&self) -> Option<Number> {
        /// Where a datatype message gives the number of bits in the exponent.
        const EXPONENT_BITS: usize = 13;
        let (number, _) = number(self.dataset.dtype())?;
        // The brain float has two bytes as well, but more of them are exponent.
        let is_ieee = || {
            guarded(|| self.dataset.raw_datatype())
                .is_ok_and(|raw| raw.get(EXPONENT_BITS) == Some(&5))
        };
        (number != Number::F16 || is_ieee()).then_some(number)
    }

    pub(super) fn stored_attributes(&self) -> Vec<NcAttribute> {
        guarded(|| extract_variable_attributes(&self.dataset, NcMetadataMode::Lossy))
            .unwrap_or_default()
    }

    pub(in crate::read) fn attributes(&self) -> BTreeMap<String, Attribute> {
        netcdf::attributes(&self.stored_attributes())
    }

    fn has(&self, attribute: &str) -> bool {
        self.dataset.attribute(attribute).is_ok()
    }

    fn label(&self, attribute: &str) -> String {
        guarded(|| self.dataset.attribute(attribute)?.read_string()).unwrap_or_default()
    }

    pub(super) fn is_marked_as_netcdf(&self) -> bool {
        self.has("_Netcdf4Dimid") || self.has("_Netcdf4Coordinates") || self.is_bare_dimension()
    }

    /// Whether the file names this array's dimensions.
    pub(super) fn has_scales(&self) -> bool {
        self.has("DIMENSION_LIST") || self.label("CLASS") == "DIMENSION_SCALE"
    }

    /// Whether this stands for a NetCDF dimension that has no coordinate variable.
    pub(super) fn is_bare_dimension(&self) -> bool {
        self.label("NAME").starts_with("This is a netCDF dimension but not a netCDF variable")
    }

    /// The rows of a small array of strings or characters.
    pub(super) fn text(&self) -> Option<Vec<String>> {
        let is_text =
            matches!(self.dataset.dtype(), Datatype::String { .. } | Datatype::VarLen { .. });
        if !is_text || guarded(|| self.dataset.raw_byte_len()).ok()? as u64 > MAX_TEXT {
            return None;
        }
        if !matches!(self.dataset.raw_element_size(), Ok(1)) {
            return guarded(|| self.dataset.read_strings()).ok();
        }
        let characters = guarded(|| self.dataset.read_raw_bytes()).unwrap_or_default();
        let rows = characters.chunks(self.shape().last().map_or(1, |&len| len.max(1)));
        Some(rows.map(|row| String::from_utf8_lossy(row).into_owned()).collect())
    }

    /// The addresses that an array of object references holds.
    pub(in crate::read) fn references(&self) -> Result<Vec<u64>> {
        checked_count(self.shape())?;
        let width = self.file.superblock().offset_size;
        guarded(|| {
            hdf5_reader::reference::read_object_references(&self.dataset.read_raw_bytes()?, width)
        })
    }

    /// A variable that reads its values when they are needed. NetCDF's `dimensions` may have more
    /// records than this array has written.
    pub(in crate::read) fn variable(&self, dimensions: Option<Vec<Dimension>>) -> Result<Variable> {
        let dimensions = dimensions.unwrap_or_else(|| Dimension::anonymous(&self.shape()));
        let sides: Vec<u64> = dimensions.iter().map(|dimension| dimension.len as u64).collect();
        let padded = guarded(|| self.dataset.clone().with_padded_shape(&sides));
        let (dataset, dimensions) = match padded {
            Ok(dataset) => (dataset, dimensions),
            // Nothing in HDF5 makes a dimension scale as long as the axis that it is attached to.
            Err(_) => (self.dataset.clone(), Dimension::anonymous(&self.shape())),
        };
        let array = Self { dataset, ..self.clone() };
        let read = move |indices: &[Option<usize>]| {
            let axes = || indices.iter().zip(array.shape());
            let ranges: Vec<_> =
                axes().map(|(index, len)| index.map_or(0..len, |i| i..i + 1)).collect();
            let kept: Vec<_> =
                axes().filter(|(index, _)| index.is_none()).map(|(_, len)| len).collect();
            Ok(array.read(&ranges)?.reshaped(&kept))
        };
        Ok(Variable {
            attributes: self.attributes(),
            ..Variable::new(&self.path, dimensions, read)
        })
    }

    /// Reads a range of indices along each of the first dimensions, and all of the others.
    pub(in crate::read) fn read(&self, leading: &[Range<usize>]) -> Result<Values> {
        let shape = self.shape();
        let Some((number, big_endian)) = number(self.dataset.dtype()) else {
            bail!(Unsupported, "{} does not hold real numbers", self.path);
        };
        if leading.len() > shape.len() || leading.iter().zip(&shape).any(|(r, &len)| r.end > len) {
            bail!(Damaged, "{} has shape {shape:?}, so it lacks the part {leading:?}", self.path);
        }
        let whole = shape[leading.len()..].iter().map(|&len| 0..len);
        let ranges: Vec<_> = leading.iter().cloned().chain(whole).collect();
        let sides: Vec<usize> = ranges.iter().map(Range::len).collect();
        let count = checked_count(sides.iter().copied())?;
        if count == 0 {
            return Ok(Vec::new().into());
        }
        check_memory(count, number.size() + size_of::<f64>())?;
        if let Some(chunks) = FixedChunks::if_misread(&self.file, &self.dataset)? {
            return Ok(number.decode(&chunks.read(&ranges)?, big_endian).reshaped(&sides));
        }
        let span = |range: &Range<usize>| SliceInfoElem::Slice {
            start: range.start as u64,
            end: range.end as u64,
            step: 1,
        };
        let slice = SliceInfo { selections: ranges.iter().map(span).collect() };
        guarded(|| match number {
            Number::F32 => self.dataset.read_slice(&slice).map(Values::Single),
            Number::F64 => self.dataset.read_slice(&slice).map(Values::Double),
            _ => (self.dataset.read_slice::<Widened>(&slice))
                .map(|array| Values::Double(array.mapv(|widened| widened.0))),
        })
    }
}

/// The type of number, and whether it is big-endian. An enumeration, which is how h5py stores
/// booleans, counts as its integers.
fn number(datatype: &Datatype) -> Option<(Number, bool)> {
    let (number, order) = match datatype {
        Datatype::Enum { base, .. } => return number(base),
        Datatype::FixedPoint { size, signed, byte_order } => {
            let unsigned = [Number::U8, Number::U16, Number::U32, Number::U64];
            let all = if *signed {
                [Number::I8, Number::I16, Number::I32, Number::I64]
            } else {
                unsigned
            };
            (all.into_iter().find(|number| number.size() == usize::from(*size))?, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => {
            let all = [Number::F16, Number::F32, Number::F64];
            (all.into_iter().find(|number| number.size() == usize::from(*size))?, byte_order)
        }
        _ => return None,
    };
    Some((number, *order == ByteOrder::BigEndian))
}

/// A number of any stored type, decoded by [`Number`].
#[derive(Clone, Copy)]
struct Widened(f64);

impl Widened {
    fn decode(
        bytes: &[u8],
        datatype: &Datatype,
        count: usize,
    ) -> hdf5_reader::error::Result<Vec<Self>> {
        let decoded = number(datatype).and_then(|(number, big_endian)| {
            Some(number.decode(bytes.get(..count * number.size())?, big_endian))
        });
        let short = || hdf5_reader::error::Error::InvalidData("the data ends early".to_owned());
        Ok(decoded.ok_or_else(short)?.into_vec().into_iter().map(Self).collect())
    }
}

impl H5Type for Widened {
    fn hdf5_type() -> Datatype {
        f64::hdf5_type()
    }

    fn from_bytes(bytes: &[u8], datatype: &Datatype) -> hdf5_reader::error::Result<Self> {
        Ok(Self::decode(bytes, datatype, 1)?[0])
    }

    fn element_size(datatype: &Datatype) -> usize {
        number(datatype).map_or(1, |(number, _)| number.size())
    }

    fn decode_vec(
        bytes: &[u8],
        datatype: &Datatype,
        count: usize,
    ) -> Option<hdf5_reader::error::Result<Vec<Self>>> {
        Some(Self::decode(bytes, datatype, count))
    }
}
