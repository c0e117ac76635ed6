//! Makes one piece of several, so that lines run from one into the next.

use super::piece::{Array, Piece, Shape};
use super::weld;
use crate::dataset::{Values, check_memory, checked_count};
use crate::error::{Result, bail};
use std::collections::HashMap;

/// For a piece's points (0) and cells (1), the index of each in the whole, if it is kept.
pub(super) type Targets = [Vec<Option<usize>>; 2];

pub(super) fn join(mut pieces: Vec<Piece>) -> Result<Piece> {
    let has_arrays = |piece: &Piece| piece.data.iter().any(|arrays| !arrays.is_empty());
    if pieces.iter().any(has_arrays) {
        pieces.retain(has_arrays);
    }
    match pieces.len() {
        0 => bail!(Unsupported, "it holds no points, or no arrays at them"),
        1 => return Ok(pieces.remove(0)),
        _ => {}
    }
    let (shape, targets) = match one_lattice(&pieces) {
        Some(lattice) => lattice,
        None => weld::one_mesh(&mut pieces)?,
    };
    let mut whole = Piece::new(shape, Default::default());
    for location in 0..2 {
        whole.data[location] = gather(&pieces, &targets, location, whole.shape.count(location))?;
    }
    whole.attributes = std::mem::take(&mut pieces[0].attributes);
    Ok(whole)
}

/// The arrays of all pieces. One that a piece lacks is missing there.
fn gather(
    pieces: &[Piece],
    targets: &[Targets],
    location: usize,
    count: usize,
) -> Result<Vec<Array>> {
    let mut places = HashMap::new();
    let mut kinds: Vec<Vec<(usize, &Array)>> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        for array in &piece.data[location] {
            let place = *places.entry((&array.name, array.components)).or_insert(kinds.len());
            kinds.resize_with(places.len(), Vec::new);
            kinds[place].push((index, array));
        }
    }
    let width = kinds.iter().map(|kind| kind[0].1.components).sum();
    check_memory(checked_count([count, width])?, size_of::<f64>())?;
    let ghosts: Vec<Vec<bool>> = pieces.iter().map(|piece| piece.ghosts(location)).collect();
    let merge = |kind: &Vec<(usize, &Array)>| {
        let first = kind[0].1;
        let mut whole = vec![f64::NAN; count * first.components];
        for &(piece, array) in kind {
            let own = array.values.clone().into_vec();
            let tuples = own.chunks(first.components).zip(&targets[piece][location]);
            for ((tuple, target), is_ghost) in tuples.zip(&ghosts[piece]) {
                let Some(target) = target else { continue };
                let slot = &mut whole[target * tuple.len()..][..tuple.len()];
                // The piece that owns a point has the last word on its value.
                if slot[0].is_nan() || !(*is_ghost || tuple[0].is_nan()) {
                    slot.copy_from_slice(tuple);
                }
            }
        }
        if let Some(usual) = unmarked(&first.name) {
            whole.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = usual);
        }
        let is_single = kind.iter().all(|(_, array)| matches!(array.values, Values::Single(_)));
        let values = Values::from(whole);
        Array {
            is_active: kind.iter().any(|(_, array)| array.is_active),
            component_names: first.component_names.clone(),
            ..Array::new(
                first.name.clone(),
                first.components,
                if is_single { values.into_single() } else { values },
            )
        }
    };
    Ok(kinds.iter().map(merge).collect())
}

/// What one of VTK's arrays of marks would hold in a piece that leaves it out.
fn unmarked(name: &str) -> Option<f64> {
    match name.to_lowercase().as_str() {
        "vtkghosttype" | "vtkghostlevels" => Some(0.0),
        "iblank" | "vtkvalidpointmask" => Some(1.0),
        _ => None,
    }
}

/// The lattice that the pieces fill, if their extents and coordinates agree on one.
fn one_lattice(pieces: &[Piece]) -> Option<(Shape, Vec<Targets>)> {
    let lattices = pieces.iter().map(|piece| match &piece.shape {
        Shape::Lattice(axes) => Some(axes),
        Shape::Mesh(..) => None,
    });
    let lattices: Vec<_> = lattices.collect::<Option<_>>()?;
    let least =
        [0, 1, 2].map(|axis| pieces.iter().map(|piece| piece.first[axis]).fold(f64::MAX, f64::min));
    let start = |piece: &Piece| [0, 1, 2].map(|axis| (piece.first[axis] - least[axis]) as usize);
    let mut axes: [Vec<f64>; 3] = Default::default();
    for (axis, all) in axes.iter_mut().enumerate() {
        *all = one_axis(
            pieces.iter().zip(&lattices).map(|(piece, own)| (start(piece)[axis], &*own[axis])),
        )?;
    }
    let is_flat = |axes: &[Vec<f64>; 3]| axes.each_ref().map(|axis| axis.len() == 1);
    let is_alike = lattices.iter().all(|own| is_flat(own) == is_flat(&axes));
    let whole = Shape::Lattice(axes);
    let points = pieces.iter().map(|piece| piece.shape.count(0)).fold(0, usize::saturating_add);
    let has_cell_data = pieces.iter().any(|piece| !piece.data[1].is_empty());
    if points < whole.count(0) || (has_cell_data && !is_alike) {
        return None;
    }
    let targets = |piece: &Piece| {
        [0, 1].map(|location| {
            let size = |shape: &Shape| [0, 1, 2].map(|axis| shape.dimensions(location)[axis].len);
            let [_, rows, columns] = size(&whole);
            let [x, y, z] = start(piece);
            let target = |(k, j, i)| Some(((z + k) * rows + y + j) * columns + x + i);
            ndarray::indices(size(&piece.shape)).into_iter().map(target).collect()
        })
    };
    let targets = pieces.iter().map(targets).collect();
    Some((whole, targets))
}

/// The coordinates of which each run, given with its first index, is a part.
fn one_axis<'a>(runs: impl Iterator<Item = (usize, &'a [f64])>) -> Option<Vec<f64>> {
    let mut runs: Vec<_> = runs.collect();
    runs.sort_by_key(|&(start, _)| start);
    let mut all: Vec<f64> = Vec::new();
    for (start, own) in runs {
        let known = all.get(start..)?;
        let tolerance = own.get(1).map_or(0.0, |second| 1e-3 * (second - own[0]).abs());
        if !known.iter().zip(own).all(|(a, b)| (a - b).abs() <= tolerance) {
            return None;
        }
        all.extend(own.get(known.len()..).unwrap_or_default());
    }
    (all.is_sorted_by(|a, b| a < b) || all.is_sorted_by(|a, b| a > b)).then_some(all)
}
