//! NetCDF classic, NetCDF-4 and plain HDF5. Nothing of `netcdf_reader` shows outside this file.

use crate::dataset::{Attribute, Blob, Dimension, Values};
use crate::error::{Result, fault};
use crate::{File, Variable};
use netcdf_reader::{
    NcAttrValue, NcAttribute, NcFile, NcFormat, NcGroup, NcMetadataMode, NcOpenOptions,
    NcSliceInfo, NcSliceInfoElem, NcType, NcVariable,
};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub(super) fn read(blob: &Blob) -> Result<File> {
    let options =
        || NcOpenOptions { metadata_mode: NcMetadataMode::Lossy, ..NcOpenOptions::default() };
    let source = Arc::new(match blob {
        Blob::File(path, _) => guarded(|| NcFile::open_with_options(path, options()))?,
        _ => {
            let bytes = blob.read(0..blob.len())?;
            guarded(|| NcFile::from_bytes_with_options(&bytes, options()))?
        }
    });
    let (root, mut variables) = (guarded(|| source.root_group())?, Vec::new());
    collect(&source, root, "", &mut variables);
    let format = match source.format() {
        NcFormat::Classic | NcFormat::Offset64 | NcFormat::Cdf5 => {
            // The header does not give the file's length, so each array's end is tried.
            for variable in variables.iter().filter(|variable| !variable.shape().contains(&0)) {
                variable
                    .read(&variable.shape().iter().map(|len| Some(len - 1)).collect::<Vec<_>>())?;
            }
            "NetCDF classic"
        }
        _ if variables
            .iter()
            .flat_map(|variable| &variable.dimensions)
            .any(|dimension| dimension.is_named) =>
        {
            "NetCDF-4"
        }
        _ => "HDF5",
    };
    Ok(File { attributes: attributes(&root.attributes), ..File::new(format, variables) })
}

/// The reader is young, so a panic in it counts as one more way to report a damaged file.
fn guarded<T>(call: impl FnOnce() -> netcdf_reader::Result<T>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(cause))
            if cause.to_string().contains("filter")
                && cause.to_string().contains("unsupported") =>
        {
            Err(fault!(
                Unsupported,
                "{cause}; repack it with deflate, for example with nccopy -d 1"
            ))
        }
        Ok(Err(cause)) => Err(fault!(Damaged, "{cause}")),
        Err(_) => Err(fault!(Damaged, "its structure makes no sense")),
    }
}

fn collect(source: &Arc<NcFile>, group: &NcGroup, prefix: &str, variables: &mut Vec<Variable>) {
    variables.extend(
        group
            .variables
            .iter()
            .filter_map(|stored| variable(source, stored, format!("{prefix}{}", stored.name))),
    );
    for inner in &group.groups {
        collect(
            source,
            inner,
            &format!("{prefix}{}/", inner.name.rsplit('/').next().unwrap_or_default()),
            variables,
        );
    }
}

fn variable(source: &Arc<NcFile>, stored: &NcVariable, path: String) -> Option<Variable> {
    // What the library fills unwritten values with, and the span of a signed integer.
    let (fill, span) = match stored.dtype {
        NcType::Float | NcType::Double => (Some(9.969_209_968_386_869e36), None),
        NcType::Byte => (None, Some(256.0)),
        NcType::Short => (Some(-32_767.0), Some(65_536.0)),
        NcType::Int => (Some(-2_147_483_647.0), Some(4_294_967_296.0)),
        NcType::UByte | NcType::UShort | NcType::UInt | NcType::Int64 | NcType::UInt64 => {
            (None, None)
        }
        // A mesh's description is a scalar of any type, with attributes.
        NcType::Char if stored.dimensions.is_empty() => (None, None),
        _ => return None,
    };
    let shape: Vec<usize> =
        stored.dimensions.iter().map(|dimension| dimension.size as usize).collect();
    let is_made_up = |name: &str| {
        name.starts_with("phony_dim")
            || name.strip_prefix("dim_").is_some_and(|rest| rest.parse::<u64>().is_ok())
    };
    let dimensions = match stored.dimensions.iter().all(|dimension| is_made_up(&dimension.name)) {
        true => Dimension::anonymous(&shape),
        false => stored
            .dimensions
            .iter()
            .zip(shape)
            .map(|(dimension, len)| Dimension::new(&dimension.name, len))
            .collect(),
    };
    let (source, name, is_single) = (source.clone(), path.clone(), stored.dtype == NcType::Float);
    let read = move |indices: &[Option<usize>]| {
        let mut slice = NcSliceInfo::all(indices.len());
        for (element, index) in slice.selections.iter_mut().zip(indices) {
            *element = index.map_or(element.clone(), |index| NcSliceInfoElem::Index(index as u64));
        }
        guarded(|| match is_single {
            true => source.read_variable_slice(&path, &slice).map(Values::Single),
            false => source.read_variable_slice_as_f64(&path, &slice).map(Values::Double),
        })
    };
    let is_integer = !matches!(stored.dtype, NcType::Float | NcType::Double);
    let variable = Variable {
        attributes: attributes(&stored.attributes),
        is_integer,
        ..Variable::new(&name, dimensions, read)
    };
    let (has_fill, is_unsigned) = (
        variable.attributes.contains_key("_FillValue"),
        variable.text("_Unsigned").eq_ignore_ascii_case("true"),
    );
    Some(
        variable
            .with_number("_FillValue", fill.filter(|_| !has_fill && !is_unsigned))
            .with_number("_UnsignedSpan", span.filter(|_| is_unsigned)),
    )
}

fn attributes(stored: &[NcAttribute]) -> BTreeMap<String, Attribute> {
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
