//! The XML formats: `.vti`, `.vtr`, `.vts`, `.vtu` and `.vtp`, and those that list such files.

use super::cells::{Faces, POLY_TYPES, Runs, Topology};
use super::encoding::{Encoding, number};
use super::piece::{Array, Piece, Shape, UNTURNED, check_block, extent};
use super::tree::{self, Element};
use super::{Content, Document, list};
use crate::dataset::Values;
use crate::error::{Result, bail, fault};

const DATASETS: [&str; 5] =
    ["ImageData", "RectilinearGrid", "StructuredGrid", "UnstructuredGrid", "PolyData"];
/// The lists other than the parallel datasets, whose names start with a P.
const LISTS: [&str; 6] = [
    "Collection",
    "vtkMultiBlockDataSet",
    "vtkMultiPieceDataSet",
    "vtkNonOverlappingAMR",
    "vtkPartitionedDataSet",
    "vtkPartitionedDataSetCollection",
];

pub(super) fn read(bytes: &[u8]) -> Result<Document> {
    let (root, appended) = tree::parse(bytes)?;
    let kind = root.get("type");
    let format = format!("VTK XML {}", kind.trim_start_matches("vtk"));
    if LISTS.contains(&kind) || kind.strip_prefix('P').is_some_and(|kind| DATASETS.contains(&kind))
    {
        let mut entries = Vec::new();
        list::of_xml(&root, &mut entries)?;
        return Ok(Document { format, content: Content::List(entries) });
    } else if !DATASETS.contains(&kind) {
        bail!(
            Unsupported,
            "a VTK file of the type {kind:?} is not read; in ParaView, apply Resample To Image and save it as .vti"
        );
    }
    let encoding = Encoding::new(&root, appended)?;
    let dataset = root.all(kind).next().ok_or_else(|| fault!(Damaged, "it has no <{kind}>"))?;
    let mut pieces = Vec::new();
    for element in dataset.all("Piece") {
        pieces.extend(piece(&encoding, dataset, element)?);
    }
    if let Some(first) = pieces.first_mut() {
        // These are seldom needed, so one that cannot be read does not cost the user the field.
        first.add_fields(
            dataset.arrays("FieldData").flat_map(|field| array(&encoding, field, None, "")),
        );
    }
    Ok(Document { format, content: Content::Pieces(pieces) })
}

fn array(
    encoding: &Encoding<'_>,
    element: &Element,
    tuples: Option<usize>,
    active: &str,
) -> Result<Array> {
    let (name, components) =
        (element.get("Name").to_owned(), element.count("NumberOfComponents", 1)?.max(1));
    let values = encoding.read(element, tuples.map(|tuples| tuples.saturating_mul(components)))?;
    let component_name = |index: usize| element.get(&format!("ComponentName{index}")).to_owned();
    let is_named = components <= 9 && !component_name(0).is_empty();
    let component_names = (0..components).take_while(|_| is_named).map(component_name).collect();
    Ok(Array { is_active: name == active, name, components, values, component_names })
}

/// A piece, unless it is empty.
fn piece(encoding: &Encoding<'_>, dataset: &Element, piece: &Element) -> Result<Option<Piece>> {
    let is_block = !["UnstructuredGrid", "PolyData"].contains(&dataset.name.as_str());
    let (first, size) = extent(piece.numbers("Extent", (!is_block).then_some([0.0; 6]))?);
    let topology = topology(encoding, piece)?;
    let counts = if is_block {
        [size, size.map(|len| len.max(2) - 1)]
            .map(|size| size.into_iter().fold(1, usize::saturating_mul))
    } else {
        [piece.count("NumberOfPoints", 0)?, topology.types.len()]
    };
    if counts[0] == 0 {
        return Ok(None);
    }
    let mut data = [Vec::new(), Vec::new()];
    for (location, name) in ["PointData", "CellData"].into_iter().enumerate() {
        let active = piece.all(name).next().map_or("", |section| section.get("Vectors"));
        for element in piece.arrays(name).filter(|element| number(element.get("type")).is_some()) {
            data[location].push(array(encoding, element, Some(counts[location]), active)?);
        }
    }
    let nth = |name: &str, index: usize, count: usize| {
        let element = piece
            .arrays(name)
            .nth(index)
            .ok_or_else(|| fault!(Damaged, "<{name}> lacks an array"))?;
        encoding.read(element, Some(count)).map(Values::into_vec)
    };
    let points = || nth("Points", 0, counts[0].saturating_mul(3));
    let shape = match dataset.name.as_str() {
        "ImageData" if data.iter().all(Vec::is_empty) => return Ok(None),
        "ImageData" => {
            check_block(size, &data)?;
            let origin = dataset.numbers("Origin", Some([0.0; 3]))?;
            let spacing = dataset.numbers("Spacing", Some([1.0; 3]))?;
            Shape::image(
                first,
                size,
                &origin,
                &spacing,
                &dataset.numbers("Direction", Some(UNTURNED))?,
            )
        }
        "RectilinearGrid" => {
            let [x, y, z] = [0, 1, 2].map(|axis| nth("Coordinates", axis, size[axis]));
            Shape::Lattice([x?, y?, z?])
        }
        "StructuredGrid" => Shape::block(points()?, size),
        _ => {
            let points = points()?;
            let cells = topology.into_cells(&points, &data[1])?;
            Shape::Mesh(points, cells)
        }
    };
    Piece { first, ..Piece::new(shape, data) }.checked().map(Some)
}

fn topology(encoding: &Encoding<'_>, piece: &Element) -> Result<Topology> {
    let list = |name: &'static str| CellList { encoding, piece, name };
    let mut topology = Topology::default();
    for (name, code) in ["Verts", "Lines", "Polys", "Strips"].into_iter().zip(POLY_TYPES) {
        if let count @ 1.. = piece.count(&format!("NumberOf{name}"), 0)? {
            topology.extend(list(name).runs("connectivity", "offsets", count)?, code);
        }
    }
    let count @ 1.. = piece.count("NumberOfCells", 0)? else { return Ok(topology) };
    let cells = list("Cells");
    let faces = if cells.find("polyhedron_offsets").is_ok() {
        let of_cells = cells.runs("polyhedron_to_faces", "polyhedron_offsets", count)?;
        let ends = cells
            .up_to("face_offsets", of_cells.items.iter().copied().fold(-1.0, f64::max) + 1.0)?;
        let items = cells.up_to("face_connectivity", ends.last().copied().unwrap_or(0.0))?;
        Faces::Shared { points: Runs { items, ends }, of_cells }
    } else if cells.find("faceoffsets").is_ok() {
        Faces::Streams(cells.runs("faces", "faceoffsets", count)?)
    } else {
        Faces::Streams(Runs::default())
    };
    let types = encoding.read(cells.find("types")?, Some(count))?.into_vec();
    Ok(Topology { points: cells.runs("connectivity", "offsets", count)?, types, faces })
}

/// The arrays within one of a piece's lists of cells.
struct CellList<'a> {
    encoding: &'a Encoding<'a>,
    piece: &'a Element,
    name: &'static str,
}

impl CellList<'_> {
    fn find(&self, name: &str) -> Result<&Element> {
        let element = self.piece.arrays(self.name).find(|element| element.get("Name") == name);
        element.ok_or_else(|| fault!(Damaged, "<{}> has no {name}", self.name))
    }

    fn up_to(&self, name: &str, most: f64) -> Result<Vec<f64>> {
        self.encoding.read_up_to(self.find(name)?, most as usize).map(Values::into_vec)
    }

    fn runs(&self, items: &str, ends: &str, count: usize) -> Result<Runs> {
        let ends = self.encoding.read(self.find(ends)?, Some(count))?.into_vec();
        Ok(Runs { items: self.up_to(items, ends.iter().copied().fold(0.0, f64::max))?, ends })
    }
}
