//! Zarr, versions 2 and 3, in a folder or a zip archive.
//!
//! Opening a store reads only its metadata, and a part of an array reads only its chunks. Arrays are
//! named as xarray names them, so the conventions of NetCDF apply.
//!
//! The `zarrs` crate would double the time that the command takes to build, and needs a C compiler.
//! So the layout is read here, and only the compressors are other crates.

mod array;
mod blosc;
mod codec;
mod metadata;
mod store;

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::archive::Archive;
use super::format::ZARR_MARKS;
use crate::dataset::Blob;
use crate::error::{Result, bail, fault};
use crate::{ErrorKind, File};
use store::Store;

/// The most bytes of one document of metadata.
const MAX_METADATA: u64 = 1 << 26;
/// How deep groups are followed. The limit also ends a loop of symbolic links.
const MAX_DEPTH: usize = 8;

pub(super) fn read_folder(path: &Path) -> Result<File> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    read(Store::Folder(path.to_owned()), "", &stem)
}

/// `names` are those of the members. The store may lie in a folder of the archive.
pub(super) fn read_zip(whole: &Blob, archive: Archive, names: Vec<String>) -> Result<File> {
    let folders =
        names.iter().filter_map(|name| ZARR_MARKS.iter().find_map(|mark| name.strip_suffix(mark)));
    let root = folders.min_by_key(|folder| folder.len()).unwrap_or_default().to_owned();
    read(Store::zip(whole.clone(), archive, names), &root, "array")
}

/// `stem` names an array that is the whole store.
fn read(store: Store, root: &str, stem: &str) -> Result<File> {
    let store = Arc::new(store);
    let mut file = File::new("Zarr", Vec::new());
    let mut pending = vec![root.to_owned()];
    while let Some(prefix) = pending.pop() {
        let name = Some(prefix[root.len()..].trim_end_matches('/')).filter(|name| !name.is_empty());
        let Some(node) = node(&store, &prefix)? else { continue };
        if node.get("shape").is_some() {
            let name = name.unwrap_or(stem);
            match metadata::variable(&store, &prefix, name, &node) {
                Ok(variable) => file.variables.extend(variable),
                Err(ErrorKind::Damaged(cause)) => bail!(Damaged, "in {name}, {cause}"),
                Err(other) => return Err(other),
            }
            continue;
        }
        if name.is_none() {
            file.attributes = metadata::attributes(&node["attributes"]);
        }
        if prefix[root.len()..].matches('/').count() < MAX_DEPTH {
            pending.extend(store.folders(&prefix)?.into_iter().rev());
        }
    }
    if file.variables.is_empty() {
        bail!(Unsupported, "this Zarr store holds no array of numbers");
    }
    Ok(file)
}

/// The metadata of the group or array at `prefix`, with its attributes where version 3 has them.
fn node(store: &Store, prefix: &str) -> Result<Option<Value>> {
    for mark in ZARR_MARKS {
        if let Some(mut node) = document(store, &format!("{prefix}{mark}"))? {
            if mark != "zarr.json" {
                node["attributes"] =
                    document(store, &format!("{prefix}.zattrs"))?.unwrap_or_default();
            }
            return Ok(Some(node));
        }
    }
    Ok(None)
}

fn document(store: &Store, key: &str) -> Result<Option<Value>> {
    let Some(blob) = store.get(key, MAX_METADATA)? else { return Ok(None) };
    let text =
        quote_non_finite(&String::from_utf8_lossy(&blob.read(0..blob.len().min(MAX_METADATA))?));
    let value: Value = serde_json::from_str(&text)
        .map_err(|cause| fault!(Damaged, "{key} is not JSON ({cause})"))?;
    if !value.is_object() {
        bail!(Damaged, "{key} holds no JSON object");
    }
    Ok(Some(value))
}

/// Python writes NaN and the infinities as bare words, which JSON does not allow.
fn quote_non_finite(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let mut rest = text;
    let mut is_in_string = false;
    while let Some(first) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| !is_in_string && rest.starts_with(word));
        let escaped = rest.strip_prefix('\\').and_then(|after| after.chars().next());
        let length = word.map_or(first.len_utf8() + escaped.map_or(0, char::len_utf8), str::len);
        let quote = if word.is_some() { "\"" } else { "" };
        quoted.extend([quote, &rest[..length], quote]);
        is_in_string ^= first == '"';
        rest = &rest[length..];
    }
    quoted
}
