//! A grid or a mesh with its arrays, which is what every VTK format comes down to.

use crate::dataset::{Attribute, CELL, COMPONENT, Cells, Dimension, POINT, Values, check_memory};
use crate::error::{Result, bail};
use crate::{File, Variable};
use std::collections::{BTreeMap, HashSet};

/// The direction matrix of an image whose axes are x, y and z.
pub(super) const UNTURNED: [f64; 9] = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
const AXES: [&str; 3] = ["x", "y", "z"];

/// Tuples of numbers, one after another.
pub(super) struct Array {
    pub name: String,
    pub components: usize,
    pub values: Values,
    /// Whether the file marks these as its vectors.
    pub is_active: bool,
    /// Empty unless the file names the components.
    pub component_names: Vec<String>,
}

impl Array {
    pub(super) fn new(name: String, components: usize, values: Values) -> Self {
        Self { name, components, values, is_active: false, component_names: Vec::new() }
    }
}

pub(super) enum Shape {
    /// The coordinates along each axis.
    Lattice([Vec<f64>; 3]),
    /// x, y and z of each point in turn, and the cells between them.
    Mesh(Vec<f64>, Cells),
}

/// Geometry, and the arrays at its points and at its cells.
pub(super) struct Piece {
    pub shape: Shape,
    pub data: [Vec<Array>; 2],
    /// For a lattice, the index of its first point along each axis of the whole.
    pub first: [f64; 3],
    pub attributes: BTreeMap<String, Attribute>,
}

impl Shape {
    /// Even steps along axes that `direction`, a matrix row by row, may turn.
    pub(super) fn image(
        first: [f64; 3],
        size: [usize; 3],
        origin: &[f64],
        spacing: &[f64],
        direction: &[f64],
    ) -> Self {
        let offset = |axis: usize, index: usize| (first[axis] + index as f64) * spacing[axis];
        if direction.iter().enumerate().all(|(i, &entry)| i % 4 == 0 || entry == 0.0) {
            let along = |axis: usize| {
                (0..size[axis])
                    .map(|i| origin[axis] + direction[4 * axis] * offset(axis, i))
                    .collect()
            };
            return Self::Lattice([0, 1, 2].map(along));
        }
        let point = |(k, j, i)| {
            let turned = |row: usize| {
                (0..3)
                    .map(|axis| direction[3 * row + axis] * offset(axis, [i, j, k][axis]))
                    .sum::<f64>()
            };
            [0, 1, 2].map(|row| origin[row] + turned(row))
        };
        Self::block(
            ndarray::indices((size[2], size[1], size[0])).into_iter().flat_map(point).collect(),
            size,
        )
    }

    pub(super) fn block(points: Vec<f64>, size: [usize; 3]) -> Self {
        let mut cells = Cells::default();
        cells.push_block(size, 0);
        Self::Mesh(points, cells)
    }

    /// Spells a lattice out as points and cells.
    pub(super) fn make_mesh(&mut self) {
        if let Self::Lattice([xs, ys, zs]) = &*self {
            let indices = ndarray::indices((zs.len(), ys.len(), xs.len())).into_iter();
            let points = indices.flat_map(|(k, j, i)| [xs[i], ys[j], zs[k]]).collect();
            *self = Self::block(points, [xs.len(), ys.len(), zs.len()]);
        }
    }

    /// The dimensions of the data at points (0) or at cells (1), slowest first.
    pub(super) fn dimensions(&self, location: usize) -> Vec<Dimension> {
        match self {
            Self::Lattice(axes) => {
                let dimension = |axis: usize| match location {
                    0 => Dimension::new(AXES[axis], axes[axis].len()),
                    _ => {
                        Dimension::new(&format!("{}_cell", AXES[axis]), axes[axis].len().max(2) - 1)
                    }
                };
                [2, 1, 0].map(dimension).into()
            }
            Self::Mesh(points, _) if location == 0 => vec![Dimension::new(POINT, points.len() / 3)],
            Self::Mesh(_, cells) => vec![Dimension::new(CELL, cells.len())],
        }
    }

    pub(super) fn count(&self, location: usize) -> usize {
        self.dimensions(location)
            .iter()
            .fold(1, |count, dimension| count.saturating_mul(dimension.len))
    }
}

/// The first index and the number of points along each axis, given the first and the last.
pub(super) fn extent(extent: [f64; 6]) -> ([f64; 3], [usize; 3]) {
    ([0, 2, 4].map(|i| extent[i]), [0, 2, 4].map(|i| (extent[i + 1] - extent[i] + 1.0) as usize))
}

/// The least and the greatest finite coordinates of some shapes.
pub(super) fn bounds<'s>(shapes: impl Iterator<Item = &'s Shape>) -> [[f64; 3]; 2] {
    let [mut min, mut max] = [[f64::MAX; 3], [f64::MIN; 3]];
    for shape in shapes {
        for axis in 0..3 {
            let coordinates = match shape {
                Shape::Lattice(axes) => axes[axis].iter().step_by(1),
                Shape::Mesh(points, _) => points.get(axis..).unwrap_or_default().iter().step_by(3),
            };
            for &coordinate in coordinates.filter(|coordinate| coordinate.is_finite()) {
                min[axis] = min[axis].min(coordinate);
                max[axis] = max[axis].max(coordinate);
            }
        }
    }
    [min, max]
}

/// Refuses a block with more points than its arrays could describe, before any is made.
pub(super) fn check_block(size: [usize; 3], data: &[Vec<Array>; 2]) -> Result<()> {
    let points = size.iter().fold(1, |count: usize, &len| count.saturating_mul(len));
    let most = data.iter().flatten().map(|array| array.values.len()).max().unwrap_or(0);
    if most == 0 {
        bail!(Unsupported, "it holds a grid but no arrays");
    } else if points == 0 || points / 8 > most {
        bail!(
            Damaged,
            "its grid of {size:?} points does not fit its arrays of up to {most} values"
        );
    }
    Ok(())
}

impl Piece {
    pub(super) fn new(shape: Shape, data: [Vec<Array>; 2]) -> Self {
        Self { shape, data, first: [0.0; 3], attributes: BTreeMap::new() }
    }

    /// Keeps arrays that belong to the whole file as its attributes.
    pub(super) fn add_fields(&mut self, fields: impl IntoIterator<Item = Array>) {
        for Array { name, values, .. } in fields {
            let is_time = ["timevalue", "time"].contains(&name.to_lowercase().as_str());
            let name = if is_time { "time".to_owned() } else { name };
            self.attributes.entry(name).or_insert_with(|| Attribute::Reals(values.into_vec()));
        }
    }

    /// The names of the arrays, other than the marks that only some pieces need.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.data.iter().flatten().map(|array| array.name.as_str());
        names.filter(|name| !name.starts_with("vtk"))
    }

    /// The vectors at the points that are marked as active, or else the first.
    pub(super) fn vector_name(&self) -> Option<&str> {
        let vectors = self.data[0].iter().filter(|array| array.components == 3);
        vectors.min_by_key(|array| !array.is_active).map(|array| array.name.as_str())
    }

    /// Whether each point (0) or cell (1) is marked as a copy of one that another piece owns.
    pub(super) fn ghosts(&self, location: usize) -> Vec<bool> {
        /// The bit of `vtkGhostType` for a duplicate. The others hide a point or a cell.
        const DUPLICATE: u8 = 1;
        let marks = |array: &Array| {
            let bits = match array.name.as_str() {
                "vtkGhostType" => DUPLICATE,
                "vtkGhostLevels" => u8::MAX,
                _ => return None,
            };
            let marks = array.values.clone().into_vec().into_iter().step_by(array.components);
            Some(marks.map(|mark| mark as u8 & bits != 0).collect())
        };
        let found = self.data[location].iter().find_map(marks);
        found.unwrap_or_else(|| vec![false; self.shape.count(location)])
    }

    /// The piece, if its arrays and its cells fit its points.
    pub(super) fn checked(self) -> Result<Self> {
        for (location, arrays) in self.data.iter().enumerate() {
            let count = self.shape.count(location);
            if let Some(array) =
                arrays.iter().find(|a| Some(a.values.len()) != count.checked_mul(a.components))
            {
                let (name, len, what) =
                    (&array.name, array.values.len(), ["points", "cells"][location]);
                bail!(
                    Damaged,
                    "{name} has {len} values, not {} for each of {count} {what}",
                    array.components
                );
            }
        }
        if let Shape::Mesh(points, cells) = &self.shape {
            cells.check(points.len() / 3)?;
            // The coordinates are copied next, an axis at a time.
            check_memory(points.len(), size_of::<f64>())?;
        }
        Ok(self)
    }

    pub(super) fn into_file(self, format: &str) -> File {
        let mut file =
            File { is_volume: true, attributes: self.attributes, ..File::new(format, Vec::new()) };
        let mut taken: HashSet<String> = AXES.map(str::to_owned).into();
        for (location, arrays) in self.data.into_iter().enumerate() {
            for (index, array) in arrays.into_iter().enumerate() {
                let mut dimensions = self.shape.dimensions(location);
                dimensions.extend(
                    (array.components > 1).then(|| Dimension::new(COMPONENT, array.components)),
                );
                let mut name = if array.name.is_empty() {
                    format!("array{index}")
                } else {
                    array.name.replace('/', "_")
                };
                if !taken.insert(name.clone()) {
                    name += ["_point", "_cells"][location];
                }
                let values =
                    array.values.reshaped(&dimensions.iter().map(|d| d.len).collect::<Vec<_>>());
                let variable = Variable::new(&name, dimensions, values)
                    .with_text("tensor_order", "vtk")
                    .with_text("component_names", &array.component_names.join("\n"))
                    .with_text("axis", "none");
                file.variables.push(
                    variable.with_text("is_active", if array.is_active { "yes" } else { "" }),
                );
            }
        }
        let axis = |axis: usize, dimension: &str, name: &str, values| {
            Variable::list(name, dimension, values).with_text("axis", AXES[axis])
        };
        match self.shape {
            Shape::Lattice(axes) => {
                for (i, edges) in axes.into_iter().enumerate() {
                    let name = format!("{}_cell", AXES[i]);
                    if file
                        .variables
                        .iter()
                        .any(|variable| variable.dimensions.iter().any(|d| d.name == name))
                    {
                        let centers = edges
                            .windows(edges.len().min(2))
                            .map(|e| e[0].midpoint(e[e.len() - 1]))
                            .collect();
                        file.variables
                            .push(axis(i, &name, &name, centers).with_text("location", "cell"));
                    }
                    file.variables.push(axis(i, AXES[i], AXES[i], edges));
                }
            }
            Shape::Mesh(points, cells) => {
                let along = |i: usize| {
                    axis(i, POINT, AXES[i], points.iter().skip(i).step_by(3).copied().collect())
                };
                file.variables.extend([0, 1, 2].map(along));
                if cells.is_simplified {
                    file.notes.push("Bézier cells are drawn by their corners alone".to_owned());
                }
                file.cells = Some(cells);
            }
        }
        file
    }
}
