//! MATLAB files, with their structs and cell arrays laid out as plain variables.
//!
//! MATLAB stores its first index fastest. Both versions are given with their dimensions reversed,
//! as HDF5 sees version 7.3, so that the last dimension is the fastest as in every other format.

#[cfg(feature = "netcdf")]
pub(super) mod hdf5;
#[cfg(feature = "matlab")]
pub(super) mod level5;

use crate::dataset::{Attribute, Dimension};
use crate::error::Result;
use crate::{File, Variable};

/// The most structs and cell arrays that may lie within one another.
const MAX_DEPTH: usize = 32;

/// What the rows of the `resultslist` of a PIVlab session hold, under the names of its exports.
const PIVLAB_ROWS: [(usize, &str); 10] = [
    (0, "x"),
    (1, "y"),
    (2, "u_original"),
    (3, "v_original"),
    (4, "typevector_original"),
    (6, "u_filtered"),
    (7, "v_filtered"),
    (8, "typevector_filtered"),
    (9, "u_smoothed"),
    (10, "v_smoothed"),
];

/// A MATLAB value.
enum Node {
    /// Real numbers, not yet named.
    Numbers(Variable),
    Text(String),
    /// The number of rows, and the entries column by column.
    Cell(usize, Vec<Node>),
    /// The fields. Those of an array of structs are cells, with an entry for each struct.
    Struct(Vec<(String, Node)>),
    /// Something empty, or of a kind that cannot be part of a field.
    Nothing,
    /// Numbers that are not read, and the word for them.
    Unread(&'static str),
}

fn into_file(format: &str, values: Vec<(String, Node)>) -> File {
    let mut file = File::new(format, Vec::new());
    values.into_iter().for_each(|(name, node)| add(&mut file, name, node));
    file
}

fn add(file: &mut File, name: String, node: Node) {
    match node {
        Node::Numbers(variable) => file.variables.push(Variable { name, ..variable }),
        Node::Text(text) => drop(file.attributes.insert(name, Attribute::Text(text))),
        Node::Struct(fields) => {
            for (field, node) in fields {
                add(file, format!("{name}/{field}"), node);
            }
        }
        Node::Cell(rows, entries)
            if rows > 1 && (entries.len() > rows || name == "resultslist") =>
        {
            let mut lists: Vec<Vec<Node>> = (0..rows).map(|_| Vec::new()).collect();
            entries.into_iter().enumerate().for_each(|(i, entry)| lists[i % rows].push(entry));
            for (row, list) in lists.into_iter().enumerate() {
                let known =
                    PIVLAB_ROWS.iter().find(|known| name == "resultslist" && known.0 == row);
                let name = known.map_or(format!("{name}/{}", row + 1), |known| known.1.to_owned());
                add_list(file, name, list);
            }
        }
        Node::Cell(_, entries) => add_list(file, name, entries),
        Node::Unread(kind) => file.notes.push(format!("{name} is passed over, since it is {kind}")),
        Node::Nothing => {}
    }
}

/// Arrays of one shape are frames, and are stacked along a new first dimension. Other entries are
/// numbered from 1, as in MATLAB.
fn add_list(file: &mut File, name: String, mut entries: Vec<Node>) {
    while matches!(entries.last(), Some(Node::Nothing)) {
        entries.pop();
    }
    let frames: Option<Vec<Option<Variable>>> = entries
        .iter()
        .map(|entry| match entry {
            Node::Numbers(variable) => Some(Some(variable.clone())),
            Node::Nothing => Some(None),
            _ => None,
        })
        .collect();
    if entries.len() == 1 {
        add(file, name, entries.remove(0));
    } else if let Some(stacked) = frames.and_then(|frames| stack(&name, frames)) {
        file.variables.push(stacked);
    } else {
        for (entry, number) in entries.into_iter().zip(1..) {
            add(file, format!("{name}/{number}"), entry);
        }
    }
}

/// An empty frame, which PIVlab leaves for a pair of images that it has not analysed, is missing.
fn stack(name: &str, frames: Vec<Option<Variable>>) -> Option<Variable> {
    let first = frames.iter().flatten().next()?.clone();
    let shape = first.shape();
    if frames.iter().flatten().any(|frame| frame.shape() != shape) {
        return None;
    }
    // PIVlab repeats its coordinates for each frame.
    let is_repeat = |frame: &Variable| frame.values().ok() == first.values().ok();
    let is_coordinate = ["x", "y", "z"].iter().any(|axis| name.rsplit('/').next() == Some(axis));
    if is_coordinate && frames.iter().flatten().all(is_repeat) {
        return Some(Variable { name: name.to_owned(), ..first });
    }
    let dimensions = [vec![Dimension::new("frame", frames.len())], first.dimensions].concat();
    let frame = move |index: usize| -> Result<_> { Ok(frames[index].clone()) };
    Some(super::steps::stacked(name, dimensions, frame))
}
