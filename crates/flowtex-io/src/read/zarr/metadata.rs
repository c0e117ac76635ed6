//! The JSON that describes an array, in either version.

use std::collections::BTreeMap;
use std::sync::Arc;

use base64::Engine;
use serde_json::Value;

use super::array::{Array, Chunking, Shards};
use super::codec::{Element, Pipeline};
use super::store::Store;
use crate::Variable;
use crate::dataset::{Attribute, Dimension, Number, Values};
use crate::error::{Result, bail, fault};

/// NumPy allows no more.
const MAX_RANK: usize = 64;

/// The variable of an array, or `None` for one of text or records.
pub(super) fn variable(
    store: &Arc<Store>,
    prefix: &str,
    name: &str,
    node: &Value,
) -> Result<Option<Variable>> {
    let is_second = match node["zarr_format"].as_u64() {
        Some(version @ (2 | 3)) => version == 2,
        _ => bail!(Unsupported, "Zarr version {} is not read, only 2 and 3", node["zarr_format"]),
    };
    let shape = lengths(&node["shape"])?;
    let mut attributes = attributes(&node["attributes"]);
    let names =
        if is_second { &node["attributes"]["_ARRAY_DIMENSIONS"] } else { &node["dimension_names"] };
    let names: Option<Vec<&str>> =
        names.as_array().and_then(|names| names.iter().map(Value::as_str).collect());
    let dimensions = match names.filter(|names| names.len() == shape.len()) {
        Some(names) => {
            names.iter().zip(&shape).map(|(name, &len)| Dimension::new(name, len)).collect()
        }
        None => Dimension::anonymous(&shape),
    };
    let kind = &node[if is_second { "dtype" } else { "data_type" }];
    let Some(element) = kind.as_str().and_then(Element::named) else {
        // A scalar of any type may exist for its attributes, as a grid mapping does.
        let nothing = Values::from(vec![f64::NAN]).reshaped(&[]);
        return Ok(shape
            .is_empty()
            .then(|| Variable { attributes, ..Variable::new(name, dimensions, nothing) }));
    };
    let fill = number(&node["fill_value"], element.number);
    // xarray keeps its `_FillValue` as the array's own in version 2. In version 3 it is an
    // attribute, with the bytes of a float in base 64.
    let missing =
        if is_second { fill } else { number(&node["attributes"]["_FillValue"], element.number) };
    attributes.extend(missing.map(|missing| ("_FillValue".to_owned(), missing.into())));
    let is_integer = !matches!(element.number, Number::F16 | Number::F32 | Number::F64);
    if is_integer
        && attributes.get("_Unsigned").is_some_and(|flag| flag.text().eq_ignore_ascii_case("true"))
    {
        attributes
            .insert("_UnsignedSpan".to_owned(), 256_f64.powi(element.number.size() as i32).into());
    }
    let layout = if is_second {
        second(node, element, shape.len())
    } else {
        third(node, element, shape.len())
    };
    let source = layout.map(|chunking| Array {
        store: store.clone(),
        prefix: prefix.to_owned(),
        shape,
        // With no fill value, a chunk that was never written is zeros.
        fill: fill.unwrap_or(0.0),
        is_single: element.number.size() <= 2 || element.number == Number::F32,
        chunking,
    });
    let variable = match source {
        Ok(source) => Variable::new(name, dimensions, source),
        // A codec that is not read matters only if this array is wanted.
        Err(crate::ErrorKind::Unsupported(reason)) => {
            let reason = format!("in {name}, {reason}");
            let refuse =
                move |_: &[Option<usize>]| -> Result<Values> { bail!(Unsupported, "{reason}") };
            Variable::new(name, dimensions, refuse)
        }
        Err(other) => return Err(other),
    };
    Ok(Some(Variable { attributes, is_integer, ..variable }))
}

fn second(node: &Value, element: Element, rank: usize) -> Result<Chunking> {
    let filters = node["filters"].as_array().map_or(&[][..], Vec::as_slice);
    let codecs = filters.iter().chain([&node["compressor"]]).filter(|codec| !codec.is_null());
    let mut pipeline = Pipeline::new(element, chunk_shape(&node["chunks"], rank)?)?;
    if node["order"] == "F" {
        pipeline.transpose((0..rank).rev().collect())?;
    }
    for codec in codecs {
        pipeline.add(codec["id"].as_str().unwrap_or_default(), codec)?;
    }
    Ok(Chunking {
        key_start: None,
        separator: separator(&node["dimension_separator"], '.')?,
        shards: None,
        pipeline,
    })
}

fn third(node: &Value, element: Element, rank: usize) -> Result<Chunking> {
    let grid = &node["chunk_grid"];
    if grid["name"] != "regular" {
        bail!(
            Unsupported,
            "Zarr's chunk grid {} is not read; write it with regular chunks",
            grid["name"]
        );
    } else if let Some(transformer) = node["storage_transformers"].get(0) {
        bail!(Unsupported, "Zarr's storage transformer {} is not read", transformer["name"]);
    }
    let outer = chunk_shape(&grid["configuration"]["chunk_shape"], rank)?;
    let (shards, pipeline) = match node["codecs"].as_array().map(Vec::as_slice) {
        Some([only]) if only["name"] == "sharding_indexed" => {
            let settings = &only["configuration"];
            let inner = chunk_shape(&settings["chunk_shape"], rank)?;
            if outer.iter().zip(&inner).any(|(outer, inner)| outer % inner != 0) {
                bail!(Damaged, "shards of {outer:?} are not made of chunks of {inner:?}");
            }
            let counts: Vec<usize> =
                outer.iter().zip(&inner).map(|(outer, inner)| outer / inner).collect();
            let entry = Element { number: Number::U64, is_big_endian: false };
            let index = pipeline(&settings["index_codecs"], entry, [&counts[..], &[2]].concat())?;
            let shards =
                Shards { counts, index, is_index_first: settings["index_location"] == "start" };
            (Some(shards), pipeline(&settings["codecs"], element, inner)?)
        }
        _ => (None, pipeline(&node["codecs"], element, outer)?),
    };
    let encoding = &node["chunk_key_encoding"];
    let (key_start, usual) = match encoding["name"].as_str().or(encoding.as_str()) {
        Some("default") => (Some("c"), '/'),
        Some("v2") => (None, '.'),
        _ => bail!(Unsupported, "Zarr's encoding of keys {} is not read", encoding["name"]),
    };
    Ok(Chunking {
        key_start,
        separator: separator(&encoding["configuration"]["separator"], usual)?,
        shards,
        pipeline,
    })
}

fn pipeline(codecs: &Value, element: Element, shape: Vec<usize>) -> Result<Pipeline> {
    let mut pipeline = Pipeline::new(element, shape)?;
    for codec in codecs.as_array().ok_or_else(|| fault!(Damaged, "it has no list of codecs"))? {
        let name = codec["name"].as_str().or(codec.as_str()).unwrap_or_default();
        match name.trim_start_matches("numcodecs.") {
            "transpose" => pipeline.transpose(lengths(&codec["configuration"]["order"])?)?,
            name => pipeline.add(name, &codec["configuration"])?,
        }
    }
    Ok(pipeline)
}

/// Nothing else is allowed, so that a key cannot lead out of the store.
fn separator(value: &Value, usual: char) -> Result<char> {
    match value.as_str() {
        None => Ok(usual),
        Some(".") => Ok('.'),
        Some("/") => Ok('/'),
        Some(other) => bail!(Damaged, "its keys are separated by {other:?}"),
    }
}

fn lengths(value: &Value) -> Result<Vec<usize>> {
    let length = |item: &Value| item.as_u64().and_then(|length| usize::try_from(length).ok());
    let list = value.as_array().filter(|items| items.len() <= MAX_RANK);
    list.and_then(|items| items.iter().map(length).collect())
        .ok_or_else(|| fault!(Damaged, "a shape is not a list of lengths"))
}

fn chunk_shape(value: &Value, rank: usize) -> Result<Vec<usize>> {
    let shape = lengths(value)?;
    if shape.len() != rank || shape.contains(&0) {
        bail!(Damaged, "an array of {rank} dimensions has chunks of {shape:?}");
    }
    Ok(shape)
}

/// A fill value: a number, a word such as `NaN`, its bits in hexadecimal, or a double in base 64.
fn number(value: &Value, kind: Number) -> Option<f64> {
    let Some(text) = value.as_str() else {
        return value.as_f64().or(value.as_bool().map(f64::from));
    };
    if let Some(digits) = text.strip_prefix("0x") {
        let bytes = u64::from_str_radix(digits, 16).ok()?.to_le_bytes();
        return kind.decode(&bytes[..kind.size()], false).into_vec().pop();
    }
    let decoded = || base64::engine::general_purpose::STANDARD.decode(text).ok()?.try_into().ok();
    text.parse().ok().or_else(|| decoded().map(f64::from_le_bytes))
}

pub(super) fn attributes(object: &Value) -> BTreeMap<String, Attribute> {
    let convert = |value: &Value| {
        if let Some(text) = value.as_str() {
            return Some(Attribute::from(text));
        }
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let numbers = items.iter().map(Value::as_f64).collect::<Option<_>>()?;
        Some(if items.iter().any(Value::is_f64) {
            Attribute::Reals(numbers)
        } else {
            Attribute::Integers(numbers)
        })
    };
    let pairs = object.as_object().into_iter().flatten();
    pairs.filter_map(|(name, value)| Some((name.clone(), convert(value)?))).collect()
}
