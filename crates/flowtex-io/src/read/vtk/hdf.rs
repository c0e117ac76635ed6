//! VTKHDF: images, unstructured grids and polygonal data, alone or as blocks, at one time or many.
//!
//! The partitions and time steps of a dataset lie one after another in the same arrays.

use super::cells::{Faces, POLY_TYPES, Runs, Topology};
use super::piece::{Array, Piece, Shape, UNTURNED, check_block};
use super::{Content, Document};
use crate::dataset::{Attribute, Values};
use crate::error::{Result, bail, fault};
use crate::read::hdf5::{self, Group, Tree};
use std::ops::Range;

const SECTIONS: [&str; 2] = ["PointData", "CellData"];
const POLY_GROUPS: [&str; 4] = ["Vertices", "Lines", "Polygons", "Strips"];

/// The VTK data in a tree, if it has any.
pub(super) fn read(tree: Tree) -> Result<Option<Document>> {
    let Some(root) = tree.root.groups.into_iter().find(|group| group.name == "VTKHDF") else {
        return Ok(None);
    };
    let format = format!("VTKHDF {}", kind(&root));
    if datasets(&root).is_empty() {
        bail!(
            Unsupported,
            "{format} is not read; resample it to an image in ParaView, or save it as .vtu"
        );
    }
    let steps =
        datasets(&root).into_iter().find_map(|dataset| dataset.group("Steps")?.array("Values"));
    let times = steps.map(|times| times.read(&[]).map(Values::into_vec)).transpose()?;
    let read = move |step: usize| {
        let mut pieces = Vec::new();
        for group in datasets(&root) {
            let dataset = Dataset { group, steps: group.group("Steps"), step };
            pieces.extend(if kind(group) == "ImageData" {
                vec![dataset.image()?]
            } else {
                dataset.meshes()?
            });
        }
        Ok(pieces)
    };
    let content = match times.filter(|times| !times.is_empty()) {
        Some(times) => Content::Steps(times, Box::new(read)),
        None => Content::Pieces(read(0)?),
    };
    Ok(Some(Document { format, content }))
}

fn kind(group: &Group) -> &str {
    match group.attributes.get("Type") {
        Some(kind) => kind.text(),
        // The first version had two types, and did not name them.
        None if group.attributes.contains_key("WholeExtent") => "ImageData",
        None if group.name == "VTKHDF" => "UnstructuredGrid",
        None => "",
    }
}

/// The group itself, or the blocks within it.
fn datasets(root: &Group) -> Vec<&Group> {
    let mut groups = root.descendants();
    groups.retain(|group| ["ImageData", "UnstructuredGrid", "PolyData"].contains(&kind(group)));
    groups
}

fn array<'g>(group: &'g Group, name: &str) -> Result<&'g hdf5::Array> {
    group.array(name).ok_or_else(|| fault!(Damaged, "its group {} has no {name}", group.name))
}

/// The numbers in some rows of an array.
fn rows(array: &hdf5::Array, rows: Range<usize>) -> Result<Vec<f64>> {
    array.read(&[rows]).map(Values::into_vec)
}

/// A place in an array that holds one partition after another.
#[derive(Clone, Copy)]
struct Cursor(usize);

impl Cursor {
    fn take(&mut self, count: usize) -> Range<usize> {
        let start = self.0;
        self.0 = start.saturating_add(count);
        start..self.0
    }
}

/// The names of the arrays that hold one kind of [`Runs`], and of their lengths in each partition.
struct RunNames {
    items: &'static str,
    offsets: &'static str,
    item_counts: &'static str,
    run_counts: &'static str,
}

const CELLS: RunNames = RunNames {
    items: "Connectivity",
    offsets: "Offsets",
    item_counts: "NumberOfConnectivityIds",
    run_counts: "NumberOfCells",
};
const FACES: RunNames = RunNames {
    items: "FaceConnectivity",
    offsets: "FaceOffsets",
    item_counts: "NumberOfFaceConnectivityIds",
    run_counts: "NumberOfFaces",
};
const POLYHEDRA: RunNames = RunNames {
    items: "PolyhedronToFaces",
    offsets: "PolyhedronOffsets",
    item_counts: "NumberOfPolyhedronToFaceIds",
    run_counts: "NumberOfCells",
};

/// One dataset at one time.
struct Dataset<'g> {
    group: &'g Group,
    steps: Option<&'g Group>,
    step: usize,
}

impl Dataset<'_> {
    /// This step's entry in a table of `Steps`, or of one of its groups.
    fn offset(&self, table: Option<&Group>, name: &str, column: usize) -> Result<Option<usize>> {
        let Some(array) = table.and_then(|table| table.array(name)) else { return Ok(None) };
        Ok(rows(array, self.step..self.step + 1)?.get(column).map(|&offset| offset as usize))
    }

    fn cursor(&self, name: &str, column: usize) -> Result<Cursor> {
        Ok(Cursor(self.offset(self.steps, name, column)?.unwrap_or(0)))
    }

    fn section(&self, location: usize) -> impl Iterator<Item = &hdf5::Array> {
        let arrays =
            self.group.group(SECTIONS[location]).into_iter().flat_map(|group| &group.arrays);
        arrays.filter(|array| array.number().is_some())
    }

    /// Where this step starts in an array at the points or the cells, if the file says.
    fn data_offset(&self, location: usize, array: &hdf5::Array) -> Result<Option<usize>> {
        let table =
            self.steps.and_then(|steps| steps.group(&format!("{}Offsets", SECTIONS[location])));
        self.offset(table, array.name(), 0)
    }

    fn describe(
        &self,
        location: usize,
        stored: &hdf5::Array,
        components: usize,
        values: Values,
    ) -> Array {
        let marked =
            self.group.group(SECTIONS[location]).and_then(|group| group.attributes.get("Vectors"));
        let is_active = marked.is_some_and(|name| name.text() == stored.name())
            || stored.attributes().get("Attribute").is_some_and(|role| role.text() == "Vectors");
        let count = values.len();
        Array {
            is_active,
            ..Array::new(stored.name().to_owned(), components.max(1), values.reshaped(&[count]))
        }
    }

    fn numbers<const N: usize>(&self, name: &str, default: Option<[f64; N]>) -> Result<[f64; N]> {
        let numbers = self.group.attributes.get(name).map(Attribute::numbers);
        numbers
            .map_or(default, |numbers| numbers.try_into().ok())
            .ok_or_else(|| fault!(Damaged, "its {name} is not {N} numbers"))
    }

    fn image(&self) -> Result<Piece> {
        let (first, size) = super::piece::extent(self.numbers("WholeExtent", None)?);
        let mut data = [Vec::new(), Vec::new()];
        for (location, arrays) in data.iter_mut().enumerate() {
            let count = size
                .map(|len| len.saturating_sub(location).max(1))
                .into_iter()
                .fold(1, usize::saturating_mul);
            for stored in self.section(location) {
                let row = self.data_offset(location, stored)?.unwrap_or(self.step);
                let part = self.steps.map(|_| Cursor(row).take(1));
                let values = stored.read(part.as_slice())?;
                arrays.push(self.describe(location, stored, values.len() / count, values));
            }
        }
        check_block(size, &data)?;
        let origin = self.numbers("Origin", Some([0.0; 3]))?;
        let spacing = self.numbers("Spacing", Some([1.0; 3]))?;
        let direction = self.numbers("Direction", Some(UNTURNED))?;
        Piece {
            first,
            ..Piece::new(Shape::image(first, size, &origin, &spacing, &direction), data)
        }
        .checked()
    }

    fn meshes(&self) -> Result<Vec<Piece>> {
        let counts = array(self.group, "NumberOfPoints")?;
        let stored = counts.shape().first().copied().unwrap_or(0);
        let steps = self
            .steps
            .and_then(|steps| steps.array("Values"))
            .and_then(|times| times.shape().first().copied());
        let usual = (stored / steps.unwrap_or(1).max(1)).max(1);
        let parts = self
            .cursor("PartOffsets", 0)?
            .take(self.offset(self.steps, "NumberOfParts", 0)?.unwrap_or(usual));
        let topologies = self.topologies(&parts)?;
        let mut point_rows = self.cursor("PointOffsets", 0)?;
        let mut cell_start = 0_usize;
        for column in 0..POLY_GROUPS.len() {
            cell_start = cell_start.saturating_add(self.cursor("CellOffsets", column)?.0);
        }
        let starts = [point_rows.0, cell_start];
        let mut within_step = [Cursor(0); 2];
        let mut pieces = Vec::new();
        for (count, topology) in rows(counts, parts)?.into_iter().zip(topologies) {
            let points = rows(array(self.group, "Points")?, point_rows.take(count as usize))?;
            let mut data = [Vec::new(), Vec::new()];
            for (location, count) in [count as usize, topology.types.len()].into_iter().enumerate()
            {
                let before = within_step[location].take(count).start;
                for stored in self.section(location).filter(|_| count > 0) {
                    let start = self.data_offset(location, stored)?.unwrap_or(starts[location]);
                    let values =
                        stored.read(&[Cursor(start.saturating_add(before)).take(count)])?;
                    data[location].push(self.describe(
                        location,
                        stored,
                        values.len() / count,
                        values,
                    ));
                }
            }
            if !points.is_empty() {
                let cells = topology.into_cells(&points, &data[1])?;
                pieces.push(Piece::new(Shape::Mesh(points, cells), data).checked()?);
            }
        }
        Ok(pieces)
    }

    /// The cells of each of these partitions.
    fn topologies(&self, parts: &Range<usize>) -> Result<Vec<Topology>> {
        let cells = |group: &Group, column: usize| {
            let starts = [
                self.cursor("CellOffsets", column)?,
                self.cursor("ConnectivityIdOffsets", column)?,
            ];
            runs(group, &CELLS, parts, starts)
        };
        let mut all: Vec<Topology> = Vec::new();
        if kind(self.group) == "PolyData" {
            for (column, name) in POLY_GROUPS.iter().enumerate() {
                let lists = self
                    .group
                    .group(name)
                    .map(|group| cells(group, column))
                    .transpose()?
                    .unwrap_or_default();
                all.resize_with(all.len().max(lists.len()), Topology::default);
                all.iter_mut()
                    .zip(lists)
                    .for_each(|(topology, runs)| topology.extend(runs, POLY_TYPES[column]));
            }
            return Ok(all);
        }
        let mut type_rows = self.cursor("CellOffsets", 0)?;
        for points in cells(self.group, 0)? {
            let types = rows(array(self.group, "Types")?, type_rows.take(points.ends.len()))?;
            all.push(Topology { points, types, ..Topology::default() });
        }
        if self.group.array(FACES.items).is_some_and(|items| !items.shape().contains(&0)) {
            let starts =
                [self.cursor("FaceOffsetsOffsets", 0)?, self.cursor("FaceConnectivityOffsets", 0)?];
            let faces = runs(self.group, &FACES, parts, starts)?;
            let starts =
                [self.cursor("CellOffsets", 0)?, self.cursor("PolyhedronToFaceIdOffsets", 0)?];
            let polyhedra = runs(self.group, &POLYHEDRA, parts, starts)?;
            for ((topology, points), of_cells) in all.iter_mut().zip(faces).zip(polyhedra) {
                topology.faces = Faces::Shared { points, of_cells };
            }
        }
        Ok(all)
    }
}

/// The runs of each partition, given the numbers of runs and of items that come before them.
fn runs(
    group: &Group,
    names: &RunNames,
    parts: &Range<usize>,
    [runs, mut items]: [Cursor; 2],
) -> Result<Vec<Runs>> {
    let run_counts = rows(array(group, names.run_counts)?, parts.clone())?;
    let item_counts = rows(array(group, names.item_counts)?, parts.clone())?;
    // The offsets of each partition start with an extra 0.
    let mut offsets = Cursor(runs.0.saturating_add(parts.start));
    let read = |(run_count, item_count): (f64, f64)| {
        offsets.take(1);
        let [ends, own] = [offsets.take(run_count as usize), items.take(item_count as usize)];
        if own.is_empty() {
            // Writers differ in whether they store the offsets of an empty list.
            return Ok(Runs::default());
        }
        Ok(Runs {
            ends: rows(array(group, names.offsets)?, ends)?,
            items: rows(array(group, names.items)?, own)?,
        })
    };
    run_counts.into_iter().zip(item_counts).map(read).collect()
}
