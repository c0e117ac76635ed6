//! GRIB, editions 1 and 2, after the WMO's Manual on Codes.
//!
//! A file is a run of messages, each with one or more layers: one parameter at one time and level.
//! Opening a file reads only their headers. The layers are then stacked into variables, with the
//! names and attributes that cfgrib would give them, and each is unpacked when it is needed.
//!
//! `grib-reader` unpacks the values. The headers are read here, since it knows no reduced grids and
//! only plain ones of edition 1, and since it would map the whole file.

mod edition1;
mod edition2;
mod grid;
mod layer;
mod names;
mod octets;
mod scan;
mod stack;
mod unpack;

use std::sync::Arc;

use layer::Layer;

use crate::File;
use crate::dataset::Blob;
use crate::error::{Result, bail};

const REPEATS: &str = "GRIB fields repeat the parameter, time, level and member of another; the latest forecast is used, and of equals the first";

pub(super) fn read(blob: &Blob) -> Result<File> {
    let scan::Index { layers, mut skipped } = scan::index(blob)?;
    // Other parameters that cannot be read are only worth a note.
    let has_vectors = layers.iter().any(|layer| layer.product.parameter.is_component());
    skipped.sort_by_key(|skip| !skip.is_component);
    match skipped.first() {
        Some(skip) if layers.is_empty() || (skip.is_component && !has_vectors) => {
            bail!(Unsupported, "{}", skip.reason)
        }
        None if layers.is_empty() => bail!(Damaged, "it holds no GRIB message"),
        _ => {}
    }
    let mut file = File::new("GRIB", Vec::new());
    if let Some(skip) = skipped.first() {
        file.notes.push(format!("{} fields are left out: {}", skipped.len(), skip.reason));
    }
    file.layers = layers.into_iter().map(|layer| Arc::new(layer) as _).collect();
    restack(&mut file, Vec::new());
    Ok(file)
}

/// Gives the layers of all GRIB files to the first of them, since forecasts often come as a file for
/// each step or level.
pub(crate) fn join(files: &mut [File]) {
    let mut gribs = files.iter_mut().filter(|file| !file.layers.is_empty());
    let Some(first) = gribs.next() else { return };
    let mut others = Vec::new();
    for file in gribs {
        file.variables.clear();
        file.notes.retain(|note| !note.ends_with(REPEATS));
        others.extend(take_layers(file));
    }
    if !others.is_empty() {
        restack(first, others);
    }
}

fn take_layers(file: &mut File) -> impl Iterator<Item = Arc<Layer>> {
    file.layers.drain(..).filter_map(|layer| layer.downcast().ok())
}

fn restack(file: &mut File, more: Vec<Arc<Layer>>) {
    let layers: Vec<_> = take_layers(file).chain(more).collect();
    let (variables, repeats) = stack::variables(&layers);
    file.layers = layers.into_iter().map(|layer| layer as _).collect();
    file.variables = variables;
    file.notes.retain(|note| !note.ends_with(REPEATS));
    file.notes.extend((repeats > 0).then(|| format!("{repeats} {REPEATS}")));
}
