//! HDF5, plain or as NetCDF-4. MATLAB 7.3 and VTKHDF are read from the same [`Tree`].

mod array;
mod chunks;
mod tree;

pub(super) use array::Array;
pub(super) use tree::{Group, Tree};

use super::netcdf::{self, guarded};
use crate::File;
use crate::dataset::{Blob, Dimension};
use crate::error::{Result, bail};
use netcdf_reader::{NcGroup, NcMetadataMode, NcVariable};
use std::collections::HashMap;

pub(super) fn read(blob: &Blob) -> Result<File> {
    let tree = Tree::open(blob)?;
    let has_group = |name: &str| tree.root.group(name).is_some();
    if has_group("CGNSLibraryVersion") {
        bail!(Unsupported, "this is {}", super::foreign::CGNS);
    } else if has_group("settings") && (has_group("meshes") || has_group("results")) {
        bail!(Unsupported, "this is {}", super::foreign::FLUENT);
    } else if blob.read(0..6)?.starts_with(b"MATLAB") {
        return super::matlab::hdf5::read(&tree);
    } else if has_group("VTKHDF") {
        super::reader!("VTKHDF", "vtk", super::vtk::read(blob, None));
    }
    read_tree(&tree)
}

fn read_tree(tree: &Tree) -> Result<File> {
    let groups = tree.root.descendants();
    let arrays = || groups.iter().flat_map(|group| &group.arrays);
    let is_netcdf = tree.is_marked_as_netcdf() || arrays().any(Array::is_marked_as_netcdf);
    let has_scales = arrays().any(Array::has_scales);
    let model = has_scales
        .then(|| {
            guarded(|| {
                netcdf_reader::nc4::groups::build_root_group(&tree.file, NcMetadataMode::Lossy)
            })
        })
        .transpose()?;
    let mut modelled = HashMap::new();
    model.iter().for_each(|root| index(root, &mut modelled));

    let mut file = File::new(if is_netcdf || has_scales { "NetCDF-4" } else { "HDF5" }, Vec::new());
    file.attributes = tree.root.attributes.clone();
    file.notes.clone_from(&tree.notes);
    for array in arrays().filter(|array| !array.is_bare_dimension()) {
        let stored = modelled.get(&array.address()).filter(|_| array.has_scales());
        let dimensions = stored.and_then(|stored| named_dimensions(stored));
        if let Some(number) = array.number() {
            let variable = array.variable(dimensions)?;
            file.variables.push(netcdf::with_conventions(variable, number, is_netcdf));
        } else if let Some(rows) = array.text() {
            netcdf::keep_text(&mut file, array.path(), &rows);
            if array.shape().is_empty() {
                file.variables.push(netcdf::holder(array.path(), &array.stored_attributes()));
            }
        }
    }
    netcdf::check_planes(&file)?;
    Ok(file)
}

/// Lists NetCDF's variables by the address of their HDF5 datasets.
fn index<'g>(group: &'g NcGroup, variables: &mut HashMap<u64, &'g NcVariable>) {
    variables.extend(group.variables.iter().map(|variable| (variable.data_offset, variable)));
    group.groups.iter().for_each(|inner| index(inner, variables));
}

/// The dimensions, unless the library has made up all their names, such as `dim_9` and `dim_9_2`.
fn named_dimensions(stored: &NcVariable) -> Option<Vec<Dimension>> {
    let is_made_up = |name: &str| {
        let numbers = name.strip_prefix("dim_").or(name.strip_prefix("phony_dim_"));
        numbers.is_some_and(|numbers| numbers.split('_').all(|part| part.parse::<u64>().is_ok()))
    };
    let dimensions = stored.dimensions.iter();
    (!dimensions.clone().all(|dimension| is_made_up(&dimension.name))).then(|| {
        dimensions
            .map(|dimension| Dimension::new(&dimension.name, dimension.size as usize))
            .collect()
    })
}
