//! Joins meshes at the points that they share.

use super::join::Targets;
use super::piece::{Piece, Shape};
use crate::dataset::{Cells, check_memory, checked_count};
use crate::error::Result;
use std::collections::{HashMap, HashSet};

/// Points are one if they round to the same multiple of this share of the whole mesh's size. It is
/// above the rounding of double precision, and far below the thinnest boundary layer.
const GRAIN: f64 = 1e-12;

/// Vectors at one place that differ by more than this share belong to the two sides of a wall.
const JUMP: f64 = 0.1;

/// The first point that was found at a place.
struct Known {
    piece: usize,
    index: usize,
    /// Its vector, unless it has none or is a copy of another piece's point.
    vector: Option<[f64; 3]>,
}

/// One mesh of the pieces, which give up their own shapes to it. Each cell is in it once.
pub(super) fn one_mesh(pieces: &mut [Piece]) -> Result<(Shape, Vec<Targets>)> {
    /// What a point takes with its entry in the table, and a cell with eight corners.
    const BYTES_EACH: usize = 256;
    let count = pieces.iter().map(|piece| piece.shape.count(0)).fold(0, usize::saturating_add);
    check_memory(checked_count([count])?, BYTES_EACH)?;
    pieces.iter_mut().for_each(|piece| piece.shape.make_mesh());
    let (points, is_shared, point_targets) = weld_points(pieces, count);
    let mut whole = Cells::default();
    let mut seen = HashSet::new();
    let mut targets = Vec::new();
    for (piece, renumbered) in pieces.iter().zip(point_targets) {
        let Shape::Mesh(_, cells) = &piece.shape else { continue };
        let mut next = whole.len()..;
        let target = |((_, corners), is_ghost): ((_, &[usize]), bool)| {
            let corners = corners.iter().map(|&corner| renumbered[corner]);
            // Pieces may overlap by cells that nothing marks as ghosts.
            let is_repeat = || {
                let mut key: Vec<usize> = corners.clone().collect();
                key.sort_unstable();
                !seen.insert(key)
            };
            let is_dropped =
                is_ghost || (corners.clone().all(|point| is_shared[point]) && { is_repeat }());
            if is_dropped { None } else { next.next() }
        };
        let cell_targets: Vec<_> = cells.iter().zip(piece.ghosts(1)).map(target).collect();
        whole.append(cells, |cell| cell_targets[cell].is_some(), |point| renumbered[point]);
        targets.push([renumbered.into_iter().map(Some).collect(), cell_targets]);
    }
    Ok((Shape::Mesh(points, whole), targets))
}

/// The positions of the distinct points, whether each is in several pieces, and the index among
/// them of each piece's points. Points of one piece stay apart, since its writer meant them to.
fn weld_points(pieces: &[Piece], count: usize) -> (Vec<f64>, Vec<bool>, Vec<Vec<usize>>) {
    let [min, max] = super::piece::bounds(pieces.iter().map(|piece| &piece.shape));
    let grain = GRAIN * (0..3).map(|axis| max[axis] - min[axis]).fold(0.0, f64::max);
    let name = pieces.iter().find_map(Piece::vector_name);
    let mut known: HashMap<[i64; 3], Known> = HashMap::with_capacity(count);
    let mut points = Vec::new();
    let mut is_shared = Vec::new();
    let mut targets = Vec::new();
    for (piece, own) in pieces.iter().enumerate() {
        let Shape::Mesh(positions, _) = &own.shape else { continue };
        let vectors =
            own.data[0].iter().find(|array| Some(&*array.name) == name && array.components == 3);
        let vectors = vectors.map(|array| array.values.clone().into_vec()).unwrap_or_default();
        let target = |(point, (position, is_ghost)): (usize, (&[f64; 3], bool))| {
            let vector = vectors.as_chunks().0.get(point).copied().filter(|_| !is_ghost);
            let key = [0, 1, 2].map(|axis| ((position[axis] - min[axis]) / grain).round() as i64);
            let first = known.entry(key).or_insert(Known { piece, index: is_shared.len(), vector });
            let is_finite = position.iter().all(|coordinate| coordinate.is_finite());
            if first.piece != piece && is_finite && !is_jump(first.vector, vector) {
                is_shared[first.index] = true;
                return first.index;
            }
            points.extend(position);
            is_shared.push(false);
            is_shared.len() - 1
        };
        targets.push(
            positions.as_chunks().0.iter().zip(own.ghosts(0)).enumerate().map(target).collect(),
        );
    }
    (points, is_shared, targets)
}

fn is_jump(a: Option<[f64; 3]>, b: Option<[f64; 3]>) -> bool {
    let length = |vector: [f64; 3]| vector.iter().map(|c| c * c).sum::<f64>().sqrt();
    a.zip(b).is_some_and(|(a, b)| {
        length([0, 1, 2].map(|i| a[i] - b[i])) > JUMP * length(a).max(length(b))
    })
}
