//! VTK's legacy and XML formats, which hold the same kinds of data.

mod cells;
mod encoding;
pub(super) mod legacy;
mod scanner;
mod tree;
pub(super) mod xml;

use crate::dataset::{Attribute, CELL, COMPONENT, Cells, Dimension, POINT, Values};
use crate::error::{Result, bail};
use crate::{File, Variable};
use std::collections::HashSet;

const AXES: [&str; 3] = ["x", "y", "z"];

/// Tuples of numbers, one after another.
struct Array {
    name: String,
    components: usize,
    values: Values,
    /// Whether the file marks these as its vectors.
    is_active: bool,
    /// Empty unless the file names the components.
    component_names: Vec<String>,
}

impl Array {
    fn new(name: String, components: usize, values: Values) -> Self {
        Self { name, components, values, is_active: false, component_names: Vec::new() }
    }
}

enum Shape {
    /// The coordinates along each axis.
    Lattice([Vec<f64>; 3]),
    /// x, y and z of each point in turn, and the cells between them.
    Mesh(Vec<f64>, Cells),
}

/// Geometry, and the arrays at its points and at its cells.
struct Piece {
    shape: Shape,
    data: [Vec<Array>; 2],
}

impl Shape {
    /// Even steps along axes that `direction`, a matrix row by row, may turn.
    fn image(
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

    fn block(points: Vec<f64>, size: [usize; 3]) -> Self {
        let mut cells = Cells::default();
        cells.push_block(size, 0);
        Self::Mesh(points, cells)
    }

    /// The dimensions of the data at points (0) or at cells (1), slowest first.
    fn dimensions(&self, location: usize) -> Vec<Dimension> {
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

    fn count(&self, location: usize) -> usize {
        self.dimensions(location)
            .iter()
            .fold(1, |count, dimension| count.saturating_mul(dimension.len))
    }
}

/// Refuses a block with more points than its arrays could describe, before any is made.
fn check_block(size: [usize; 3], data: &[Vec<Array>; 2]) -> Result<()> {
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
    fn check(&self) -> Result<()> {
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
        }
        Ok(())
    }

    /// `fields` are the arrays that belong to the whole file.
    fn into_file(self, format: &str, fields: Vec<Array>) -> Result<File> {
        self.check()?;
        let mut file = File { is_volume: true, ..File::new(format, Vec::new()) };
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
                    file.notes.push("curved cells are drawn with straight edges, and linear between their points".to_owned());
                }
                file.cells = Some(cells);
            }
        }
        for Array { name, values, .. } in fields {
            let is_time = ["timevalue", "time"].contains(&name.to_lowercase().as_str());
            let name = if is_time { "time".to_owned() } else { name };
            file.attributes.entry(name).or_insert_with(|| Attribute::Reals(values.into_vec()));
        }
        Ok(file)
    }
}
