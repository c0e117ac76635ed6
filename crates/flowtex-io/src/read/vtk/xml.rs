//! The serial XML formats: `.vti`, `.vtr`, `.vts`, `.vtu` and `.vtp`.

use super::encoding::{Encoding, number};
use super::tree::{self, Element};
use super::{Array, Piece, Shape, cells, check_block};
use crate::File;
use crate::dataset::{Cells, Values};
use crate::error::{Result, bail, fault};
use ndarray::{Array4, s};

pub(in crate::read) fn read(bytes: &[u8]) -> Result<File> {
    let (root, appended) = tree::parse(bytes)?;
    let (kind, encoding) = (root.get("type"), Encoding::new(&root, appended)?);
    if !["ImageData", "RectilinearGrid", "StructuredGrid", "UnstructuredGrid", "PolyData"]
        .contains(&kind)
    {
        bail!(
            Unsupported,
            "a VTK file of the type {kind:?} is not read; if it lists other files, give those, or merge them in ParaView"
        );
    }
    let dataset = root.all(kind).next().ok_or_else(|| fault!(Damaged, "it has no <{kind}>"))?;
    let mut pieces = Vec::new();
    for element in dataset.all("Piece") {
        pieces.extend(piece(&encoding, dataset, element)?);
    }
    // These are seldom needed, so one that cannot be read does not cost the user the field.
    let fields = dataset.arrays("FieldData").flat_map(|field| array(&encoding, field, None, ""));
    join(pieces)?.into_file(&format!("VTK XML {kind}"), fields.collect())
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

/// A piece that is not empty, and the index of its first point along each axis.
fn piece(
    encoding: &Encoding<'_>,
    dataset: &Element,
    piece: &Element,
) -> Result<Option<([f64; 3], Piece)>> {
    let is_block = !["UnstructuredGrid", "PolyData"].contains(&dataset.name.as_str());
    let extent = piece.numbers("Extent", (!is_block).then_some([0.0; 6]))?;
    let (first, size) = (
        [0, 2, 4].map(|i| extent[i]),
        [0, 2, 4].map(|i| (extent[i + 1] - extent[i] + 1.0) as usize),
    );
    let mut cells = Cells::default();
    let counts = if is_block {
        [size, size.map(|len| len.max(2) - 1)]
            .map(|size| size.into_iter().fold(1, usize::saturating_mul))
    } else {
        read_cells(encoding, piece, &mut cells)?;
        [piece.count("NumberOfPoints", 0)?, cells.len()]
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
    let shape = match dataset.name.as_str() {
        "ImageData" => {
            check_block(size, &data)?;
            let (origin, spacing) = (
                dataset.numbers("Origin", Some([0.0; 3]))?,
                dataset.numbers("Spacing", Some([1.0; 3]))?,
            );
            Shape::image(
                first,
                size,
                &origin,
                &spacing,
                &dataset
                    .numbers("Direction", Some([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]))?,
            )
        }
        "RectilinearGrid" => Shape::Lattice([
            nth("Coordinates", 0, size[0])?,
            nth("Coordinates", 1, size[1])?,
            nth("Coordinates", 2, size[2])?,
        ]),
        "StructuredGrid" => Shape::block(nth("Points", 0, counts[0].saturating_mul(3))?, size),
        _ => Shape::Mesh(nth("Points", 0, counts[0].saturating_mul(3))?, cells),
    };
    let piece = Piece { shape, data };
    piece.check()?;
    Ok(Some((first, piece)))
}

fn read_cells(encoding: &Encoding<'_>, piece: &Element, all: &mut Cells) -> Result<()> {
    let lists = ["Verts", "Lines", "Polys", "Strips"].into_iter().zip(cells::POLY_TYPES.map(Some));
    for (list, code) in lists.chain([("Cells", None)]) {
        let count = piece.count(&format!("NumberOf{list}"), 0)?;
        let find = |name: &str| {
            let element = piece.arrays(list).find(|element| element.get("Name") == name);
            element.ok_or_else(|| fault!(Damaged, "<{list}> has no {name}"))
        };
        let read = |name, count| encoding.read(find(name)?, count).map(Values::into_vec);
        if count > 0 {
            let ends = read("offsets", Some(count))?;
            let types =
                code.map_or_else(|| read("types", Some(count)), |code| Ok(vec![code; count]))?;
            let connectivity =
                encoding.read_up_to(find("connectivity")?, ends[count - 1] as usize)?;
            cells::push(all, &connectivity.into_vec(), &ends, types.into_iter())?;
        }
    }
    Ok(())
}

fn join(mut pieces: Vec<([f64; 3], Piece)>) -> Result<Piece> {
    let names = |piece: &Piece| {
        piece
            .data
            .each_ref()
            .map(|arrays| arrays.iter().map(|a| (a.name.clone(), a.components)).collect::<Vec<_>>())
    };
    if let Some(odd) = pieces.iter().position(|(_, piece)| names(piece) != names(&pieces[0].1)) {
        bail!(Damaged, "piece {odd} has other arrays than the first");
    }
    let mut whole = match &*pieces {
        [] => bail!(Unsupported, "it holds no points"),
        [(_, Piece { shape: Shape::Lattice(_), .. }), _, ..] => return join_lattices(pieces),
        _ => pieces.remove(0).1,
    };
    for (_, piece) in pieces {
        if let (Shape::Mesh(points, cells), Shape::Mesh(more_points, more_cells)) =
            (&mut whole.shape, piece.shape)
        {
            cells.append(&more_cells, |_| true, |point| point + points.len() / 3);
            points.extend(more_points);
        }
        for (array, more) in whole.data.iter_mut().flatten().zip(piece.data.into_iter().flatten()) {
            array.values.append(more.values);
        }
    }
    Ok(whole)
}

/// Puts each piece in its place in the box round them all.
fn join_lattices(pieces: Vec<([f64; 3], Piece)>) -> Result<Piece> {
    let least =
        [0, 1, 2].map(|axis| pieces.iter().map(|(first, _)| first[axis]).fold(f64::MAX, f64::min));
    let start =
        |first: &[f64; 3], axis: usize| ((first[axis] - least[axis]) as usize).min(usize::MAX / 2);
    let points: usize =
        pieces.iter().map(|(_, piece)| piece.shape.count(0)).fold(0, usize::saturating_add);
    let apart =
        || fault!(Unsupported, "its pieces leave most of their box empty; save it as one piece");
    let mut axes: [Vec<f64>; 3] = Default::default();
    for (first, piece) in &pieces {
        let Shape::Lattice(own) = &piece.shape else { continue };
        for (axis, (all, own)) in axes.iter_mut().zip(own).enumerate() {
            let end = Some(start(first, axis) + own.len())
                .filter(|&end| end <= points.min(1 << 24))
                .ok_or_else(apart)?;
            all.resize(all.len().max(end), f64::NAN);
            all[end - own.len()..end].copy_from_slice(own);
        }
    }
    let mut whole = Piece { shape: Shape::Lattice(axes), data: Default::default() };
    if whole.shape.count(0) / 8 > points {
        return Err(apart());
    }
    for location in 0..2 {
        let size =
            |shape: &Shape| shape.dimensions(location).iter().map(|d| d.len).collect::<Vec<_>>();
        for (index, Array { name, components, is_active, component_names, .. }) in
            pieces[0].1.data[location].iter().enumerate()
        {
            let all = size(&whole.shape);
            let mut values = Array4::from_elem((all[0], all[1], all[2], *components), f64::NAN);
            for (first, piece) in &pieces {
                let (own, [x, y, z]) =
                    (size(&piece.shape), [0, 1, 2].map(|axis| start(first, axis)));
                if z + own[0] > all[0] || y + own[1] > all[1] || x + own[2] > all[2] {
                    bail!(Damaged, "a flat piece has cells outside the others");
                }
                let mut part =
                    values.slice_mut(s![z..z + own[0], y..y + own[1], x..x + own[2], ..]);
                part.iter_mut()
                    .zip(piece.data[location][index].values.clone().into_vec())
                    .for_each(|(out, value)| *out = value);
            }
            let values = values.into_raw_vec_and_offset().0.into();
            whole.data[location].push(Array {
                name: name.clone(),
                components: *components,
                values,
                is_active: *is_active,
                component_names: component_names.clone(),
            });
        }
    }
    Ok(whole)
}
