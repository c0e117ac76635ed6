//! NetCDF classic, and the parts of NetCDF's data model that NetCDF-4 shares with it.

use crate::dataset::{Attribute, Blob, Dimension, Number, Values, check_memory, checked_count};
use crate::error::{Result, fault};
use crate::{File, Variable};
use netcdf_reader::{
    NcAttrValue, NcAttribute, NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable,
};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// A variable of text with no more elements than this is kept, as an attribute of the file.
pub(super) const MAX_TEXT: u64 = 1 << 20;

pub(super) fn read(blob: &Blob) -> Result<File> {
    let source = Arc::new(match blob {
        Blob::File(path, _) => guarded(|| NcFile::open(path))?,
        _ => {
            let bytes = blob.read(0..blob.len())?;
            guarded(|| NcFile::from_bytes(&bytes))?
        }
    });
    let root = guarded(|| source.root_group())?;
    let mut file = File::new("NetCDF classic", Vec::new());
    file.attributes = attributes(&root.attributes);
    for stored in &root.variables {
        let count = stored.shape().into_iter().fold(1, u64::saturating_mul);
        if let Some(number) = number(&stored.dtype) {
            let variable = with_conventions(variable(&source, stored), number, true);
            // The header does not give the file's length, so each array's end is tried.
            if count > 0 {
                let last: Vec<_> = variable.shape().iter().map(|len| Some(len - 1)).collect();
                variable.read(&last)?;
            }
            file.variables.push(variable);
        } else if stored.dimensions.is_empty() {
            file.variables.push(holder(&stored.name, &stored.attributes));
        } else if (1..=MAX_TEXT).contains(&count) {
            let rows = guarded(|| source.read_variable_as_strings(&stored.name));
            keep_text(&mut file, &stored.name, &rows.unwrap_or_default());
        }
    }
    check_planes(&file)?;
    Ok(file)
}

/// Calls the NetCDF or HDF5 library. It is young, so a panic counts as one more way to report a
/// damaged file.
pub(super) fn guarded<T, E: Display>(call: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(cause)) => cause.to_string(),
        Err(_) => "its structure makes no sense".to_owned(),
    };
    // The library nests its errors and has dozens for what it lacks, so their words are the
    // surest guide.
    let is_sound = ["unsupported", "not supported", "resolver", "limit"];
    Err(match is_sound.iter().any(|words| cause.contains(words)) {
        true => fault!(
            Unsupported,
            "{cause}; repack it with deflate, for example with nccopy -d 1 or h5repack -f GZIP=1"
        ),
        false => fault!(Damaged, "{cause}"),
    })
}

/// Refuses a file in which no array has a plane that could be read. Chunks that were never written
/// take no room, so a tiny file can have any shape.
pub(super) fn check_planes(file: &File) -> Result<()> {
    let smallest_plane = |variable: &Variable| {
        let mut sides = variable.shape();
        sides.retain(|&len| len > 1);
        sides.sort_unstable();
        sides.first_chunk().map(|[a, b]: &[usize; 2]| a.saturating_mul(*b))
    };
    checked_count(file.variables.iter().filter_map(smallest_plane).min()).map(drop)
}

/// A scalar that exists for its attributes, as grid mappings and mesh topologies do.
pub(super) fn holder(name: &str, stored: &[NcAttribute]) -> Variable {
    let nothing = Values::from(vec![f64::NAN]).reshaped(&[]);
    Variable { attributes: attributes(stored), ..Variable::new(name, Vec::new(), nothing) }
}

/// Keeps a variable of text as an attribute of the file, with a line for each row.
pub(super) fn keep_text(file: &mut File, name: &str, rows: &[String]) {
    let rows: Vec<&str> = rows.iter().map(|row| row.trim_end_matches(['\0', ' '])).collect();
    if !rows.is_empty() {
        file.attributes.entry(name.to_owned()).or_insert(Attribute::Text(rows.join("\n")));
    }
}

fn number(kind: &NcType) -> Option<Number> {
    Some(match kind {
        NcType::Byte => Number::I8,
        NcType::UByte => Number::U8,
        NcType::Short => Number::I16,
        NcType::UShort => Number::U16,
        NcType::Int => Number::I32,
        NcType::UInt => Number::U32,
        NcType::Int64 => Number::I64,
        NcType::UInt64 => Number::U64,
        NcType::Float => Number::F32,
        NcType::Double => Number::F64,
        _ => return None,
    })
}

fn variable(source: &Arc<NcFile>, stored: &NcVariable) -> Variable {
    let dimensions = stored
        .dimensions
        .iter()
        .map(|dimension| Dimension::new(&dimension.name, dimension.size as usize))
        .collect();
    let source = source.clone();
    let name = stored.name.clone();
    let shape = stored.shape();
    let is_single = stored.dtype == NcType::Float;
    let read = move |indices: &[Option<usize>]| {
        let free = shape.iter().zip(indices).filter(|(_, index)| index.is_none());
        let count = free.map(|(&len, _)| len as usize).product();
        check_memory(count, if is_single { Number::F32 } else { Number::F64 }.working_size())?;
        let mut slice = NcSliceInfo::all(indices.len());
        for (element, index) in slice.selections.iter_mut().zip(indices) {
            *element = index.map_or(element.clone(), |index| NcSliceInfoElem::Index(index as u64));
        }
        guarded(|| match is_single {
            true => source.read_variable_slice(&name, &slice).map(Values::Single),
            false => source.read_variable_slice_as_f64(&name, &slice).map(Values::Double),
        })
    };
    let attributes = attributes(&stored.attributes);
    Variable { attributes, ..Variable::new(&stored.name, dimensions, read) }
}

/// Spells out what a variable's type implies: its default fill value, and the span of integers
/// that are marked as unsigned. Plain HDF5 reserves no integer as a fill.
pub(super) fn with_conventions(variable: Variable, number: Number, is_netcdf: bool) -> Variable {
    let fill = match number {
        Number::I8 => -127.0,
        Number::U8 => 255.0,
        Number::I16 => -32_767.0,
        Number::U16 => 65_535.0,
        Number::I32 => -2_147_483_647.0,
        Number::U32 => 4_294_967_295.0,
        Number::I64 => (i64::MIN + 2) as f64,
        Number::U64 => (u64::MAX - 1) as f64,
        Number::F16 | Number::F32 | Number::F64 => 9.969_209_968_386_869e36,
    };
    let is_integer = !matches!(number, Number::F16 | Number::F32 | Number::F64);
    let is_unsigned = matches!(number, Number::I8 | Number::I16 | Number::I32)
        && variable.text("_Unsigned").eq_ignore_ascii_case("true");
    let has_default = (is_netcdf || !is_integer)
        && !is_unsigned
        && !variable.attributes.contains_key("_FillValue");
    Variable { is_integer, ..variable }
        .with_number("_FillValue", has_default.then_some(fill))
        .with_number("_UnsignedSpan", is_unsigned.then(|| 256_f64.powi(number.size() as i32)))
}

pub(super) fn attributes(stored: &[NcAttribute]) -> BTreeMap<String, Attribute> {
    let convert = |value: &NcAttrValue| match value {
        NcAttrValue::Chars(_) | NcAttrValue::Strings(_) => value.as_string().map(Attribute::Text),
        NcAttrValue::Floats(_) | NcAttrValue::Doubles(_) => {
            value.as_f64_vec().map(Attribute::Reals)
        }
        _ => value.as_f64_vec().map(Attribute::Integers),
    };
    stored
        .iter()
        .filter_map(|attribute| Some((attribute.name.clone(), convert(&attribute.value)?)))
        .collect()
}
