//! Meshes in NetCDF: the UGRID conventions, and the tables of FVCOM, ADCIRC and SCHISM.

use super::along;
use crate::Variable;
use crate::choose::context::{Array, Context};
use crate::dataset::{CellKind, Cells};
use crate::error::{Result, bail};
use flowtex_field::Location;

pub(super) struct Found<'d> {
    pub cells: Cells,
    pub coordinates: Vec<&'d Variable>,
    pub location: Location,
    /// The array's dimension that counts the nodes or the faces.
    pub axis: usize,
}

pub(super) fn find<'d>(context: &Context<'d>, array: &Array) -> Result<Option<Found<'d>>> {
    let (owner, near) = (&array.variable, context.near(&array.variable));
    let named = |name: &str| {
        near.iter()
            .copied()
            .find(|variable| !name.is_empty() && variable.key() == name.to_lowercase())
    };
    let topology = named(owner.text("mesh"))
        .or_else(|| near.iter().copied().find(|v| v.text("cf_role") == "mesh_topology"));
    let stated = |key: &str| topology.map_or("", |topology| topology.text(key));
    let by_role = || {
        near.iter().copied().find(|variable| variable.text("cf_role") == "face_node_connectivity")
    };
    let table = named(stated("face_node_connectivity"))
        .or_else(by_role)
        .or_else(|| ["nv", "element", "triangles", "ele"].into_iter().find_map(named));
    let Some((table, [rows, columns])) =
        table.and_then(|table| Some((table, <&[_; 2]>::try_from(&*table.dimensions).ok()?)))
    else {
        return Ok(None);
    };
    let is_transposed = match stated("face_dimension") {
        "" => rows.len < columns.len && (3..=4).contains(&rows.len) && columns.len > 8,
        name => name == columns.name,
    };
    let faces = if is_transposed { columns } else { rows };

    let mut coordinates: Vec<&Variable> =
        stated("node_coordinates").split_whitespace().filter_map(named).take(2).collect();
    if coordinates.len() == 2
        && crate::choose::axes::role(coordinates[0]) == Some(crate::choose::axes::Role::Y)
    {
        coordinates.reverse();
    } else if coordinates.len() < 2 {
        coordinates = along(context, owner, |dimension| {
            if faces.is_named { dimension != faces } else { dimension.len != faces.len }
        });
        coordinates.truncate(2);
    }
    let Some(nodes) = coordinates.first().and_then(|variable| variable.dimensions.first()) else {
        return Ok(None);
    };
    let position = |wanted: &crate::Dimension| {
        array
            .dimensions()
            .iter()
            .rposition(|d| d.len == wanted.len && (d.name == wanted.name || !d.is_named))
    };
    let (location, axis) = match (position(nodes), position(faces)) {
        (Some(axis), _) => (Location::Points, axis),
        (_, Some(axis)) => (Location::Cells, axis),
        _ if owner.text("location") == "edge" => bail!(
            Unsupported,
            "{} is given on the mesh's edges; use components at its nodes or faces",
            owner.name
        ),
        _ => return Ok(None),
    };

    let indices = context.read(&Array::whole(table), &[])?;
    let indices = if is_transposed { indices.transposed() } else { indices }.into_vec();
    let is_used = |index: &&f64| **index >= 0.0;
    let first = table.number("start_index").unwrap_or_else(|| {
        f64::from(
            !indices.contains(&0.0)
                && (table.key() == "nv" || indices.contains(&(nodes.len as f64))),
        )
    });
    let mut cells = Cells::default();
    for (face, corners) in indices.chunks(indices.len() / faces.len).enumerate() {
        if let Some(index) = corners
            .iter()
            .filter(is_used)
            .find(|&&index| index < first || index - first >= nodes.len as f64)
        {
            bail!(
                Damaged,
                "face {face} of {} uses node {index}, but the {} nodes are counted from {first}",
                table.name,
                nodes.len
            );
        }
        cells.push(
            CellKind::Polygon,
            corners.iter().filter(is_used).map(|index| (index - first) as usize),
        );
    }
    Ok(Some(Found { cells, coordinates, location, axis }))
}
