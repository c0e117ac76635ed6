//! MATLAB 7.3, which is HDF5 with each value's class in an attribute.

use super::{MAX_DEPTH, Node};
use crate::File;
use crate::dataset::Attribute;
use crate::error::Result;
use crate::read::hdf5::{Array, Group, Tree};
use std::collections::HashMap;

/// What the entries of cell arrays refer to.
enum Target<'t> {
    Array(&'t Array),
    Group(&'t Group),
}

/// The targets by their address. Each is taken out as it is used, so references cannot loop.
type Targets<'t> = HashMap<u64, Target<'t>>;

pub(in crate::read) fn read(tree: &Tree) -> Result<File> {
    let mut targets = Targets::new();
    if let Some(store) = tree.root.group("#refs#") {
        targets.extend(store.arrays.iter().map(|array| (array.address(), Target::Array(array))));
        targets.extend(store.groups.iter().map(|group| (group.address, Target::Group(group))));
    }
    let mut file = super::into_file("MATLAB 7.3", fields(&tree.root, &mut targets, 0)?);
    file.notes.extend_from_slice(&tree.notes);
    Ok(file)
}

fn fields(group: &Group, targets: &mut Targets<'_>, depth: usize) -> Result<Vec<(String, Node)>> {
    let mut fields = Vec::new();
    for array in &group.arrays {
        fields.push((array.name().to_owned(), node(&Target::Array(array), targets, depth)?));
    }
    for inner in group.groups.iter().filter(|inner| !inner.name.starts_with('#')) {
        fields.push((inner.name.clone(), node(&Target::Group(inner), targets, depth)?));
    }
    Ok(fields)
}

fn node(target: &Target<'_>, targets: &mut Targets<'_>, depth: usize) -> Result<Node> {
    let array = match target {
        _ if depth > MAX_DEPTH => return Ok(Node::Unread("nested too deeply")),
        Target::Group(group) if group.attributes.contains_key("MATLAB_sparse") => {
            return Ok(Node::Unread("sparse"));
        }
        Target::Group(group) => return Ok(Node::Struct(fields(group, targets, depth + 1)?)),
        Target::Array(array) => array,
    };
    let attributes = array.attributes();
    let class = attributes.get("MATLAB_class").map_or("", Attribute::text);
    let rows = array.shape().last().copied().unwrap_or(1);
    let is_void =
        ["MATLAB_empty", "MATLAB_object_decode"].iter().any(|key| attributes.contains_key(*key));
    Ok(match array.number() {
        _ if is_void => Node::Nothing,
        Some(_) if class == "char" => {
            let units: Vec<u16> =
                array.read(&[])?.into_vec().iter().map(|&unit| unit as u16).collect();
            if rows == 1 { Node::Text(String::from_utf16_lossy(&units)) } else { Node::Nothing }
        }
        Some(_) => Node::Numbers(array.variable(None)?),
        // The fields of an array of structs hold references too, but have no class.
        None if class == "cell" || class.is_empty() => {
            let entry = |address: u64| match targets.remove(&address) {
                Some(target) => node(&target, targets, depth + 1),
                None => Ok(Node::Nothing),
            };
            let entries = array.references().unwrap_or_default().into_iter().map(entry);
            Node::Cell(rows, entries.collect::<Result<_>>()?)
        }
        None => Node::Unread("complex"),
    })
}
