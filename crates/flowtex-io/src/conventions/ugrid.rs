//! Meshes in NetCDF: the UGRID conventions, and the tables of FVCOM, ADCIRC, SCHISM and ANUGA.

use super::convention::Subject;
use crate::dataset::{CellKind, Cells, Dimension, Variable};
use crate::error::{Result, bail};

/// The table that lists the nodes of each face.
pub(crate) struct Topology<'d> {
    pub table: &'d Variable,
    pub faces: &'d Dimension,
    /// Whether the table is `[corner, face]`.
    pub is_transposed: bool,
    /// The coordinates of the nodes, if the file names them.
    pub coordinates: Vec<&'d Variable>,
}

/// The mesh of the subject, which may be in any of the files.
pub(crate) fn topology<'d>(subject: Subject<'_, 'd>) -> Option<Topology<'d>> {
    let with_role = |role: &str| {
        let all = subject.catalog.dataset.variables().filter(|v| v.text("cf_role") == role);
        all.min_by_key(|variable| variable.file != subject.first.file)
    };
    let mesh = subject.find(&[subject.first.text("mesh")]).or_else(|| with_role("mesh_topology"));
    let stated = |key: &str| mesh.map_or("", |mesh| mesh.text(key));
    let beside_mesh = |name: &str| subject.catalog.nearest(mesh?, name);
    let table = beside_mesh(stated("face_node_connectivity"))
        .or_else(|| with_role("face_node_connectivity"))
        .or_else(|| subject.find(&["nv", "element", "triangles", "ele", "volumes"]))?;
    let [rows, columns] = &*table.dimensions else { return None };
    let is_transposed = match stated("face_dimension") {
        "" => rows.len < columns.len && (3..=4).contains(&rows.len) && columns.len > 8,
        name => name == columns.name,
    };
    Some(Topology {
        table,
        faces: if is_transposed { columns } else { rows },
        is_transposed,
        coordinates: stated("node_coordinates")
            .split_whitespace()
            .filter_map(beside_mesh)
            .collect(),
    })
}

impl Topology<'_> {
    /// The faces, from the table's values listed face by face.
    pub(crate) fn cells(&self, indices: &[f64], nodes: usize) -> Result<Cells> {
        let counts_from_one = || {
            !indices.contains(&0.0)
                && (self.table.key() == "nv" || indices.contains(&(nodes as f64)))
        };
        let first = self.table.number("start_index").unwrap_or_else(|| counts_from_one().into());
        let mut cells = Cells::default();
        for (face, row) in indices.chunks(indices.len() / self.faces.len).enumerate() {
            // A face with fewer corners than the table has room for is padded with a fill value.
            let corners = || row.iter().filter(|&&index| index >= 0.0);
            if let Some(index) = corners().find(|&&i| i < first || i - first >= nodes as f64) {
                bail!(
                    Damaged,
                    "face {face} of {} uses node {index}, but the {nodes} nodes are counted from {first}",
                    self.table.name
                );
            }
            cells.push(CellKind::Polygon, corners().map(|index| (index - first) as usize));
        }
        Ok(cells)
    }
}
