//! VTK's cell types.

use crate::dataset::{CellKind, Cells};
use crate::error::{Result, bail};
use flowtex_field::Solid;

/// The types that stand for the four lists of polygonal data, in the order of their cells.
pub(super) const POLY_TYPES: [f64; 4] = [2.0, 4.0, 7.0, 6.0];

/// Adds cells whose points are `connectivity[ends[i - 1]..ends[i]]`.
pub(super) fn push(
    cells: &mut Cells,
    connectivity: &[f64],
    ends: &[f64],
    types: impl Iterator<Item = f64>,
) -> Result<()> {
    let mut start = 0;
    for (&end, code) in ends.iter().zip(types) {
        let cell = cells.len();
        let Some(points) = connectivity.get(start..end as usize).filter(|_| end >= 0.0) else {
            bail!(
                Damaged,
                "cell {cell} runs from entry {start} to {end} of a connectivity that has {}",
                connectivity.len()
            );
        };
        if let Some(index) = points.iter().find(|index| **index < 0.0 || index.fract() != 0.0) {
            bail!(Damaged, "cell {cell} uses point {index}");
        }
        let Some((kind, count, order)) = layout(code as i64) else {
            bail!(
                Unsupported,
                "cell {cell} has the VTK type {code}, which is not read; convert the mesh, for example with ParaView's Tetrahedralize"
            );
        };
        if count != 0 && points.len() != count {
            bail!(
                Damaged,
                "cell {cell} has {} points, but its type {code} needs {count}",
                points.len()
            );
        }
        match order {
            [] => cells.push(kind, points.iter().map(|&index| index as usize)),
            _ => cells.push(kind, order.iter().map(|&i| points[i] as usize)),
        }
        cells.is_simplified |= code > 21.0;
        start = end as usize;
    }
    Ok(())
}

/// The kind, the number of points if that is fixed, and those to use if not all in order.
fn layout(code: i64) -> Option<(CellKind, usize, &'static [usize])> {
    let solid = |solid: Solid, count| {
        (CellKind::Solid(solid), count, &[0, 1, 2, 3, 4, 5, 6, 7][..solid.corners()])
    };
    Some(match code {
        0..=4 | 21 => (CellKind::Thin, 0, &[]),
        5 => (CellKind::Polygon, 3, &[]),
        6 => (CellKind::Strip, 0, &[]),
        7 => (CellKind::Polygon, 0, &[]),
        8 => (CellKind::Polygon, 4, &[0, 1, 3, 2]),
        9 => (CellKind::Polygon, 4, &[]),
        10 => solid(Solid::Tetrahedron, 4),
        11 => solid(Solid::Voxel, 8),
        12 => solid(Solid::Hexahedron, 8),
        13 => solid(Solid::Wedge, 6),
        14 => solid(Solid::Pyramid, 5),
        22 => (CellKind::Polygon, 6, &[0, 3, 1, 4, 2, 5]),
        23 => (CellKind::Polygon, 8, &[0, 4, 1, 5, 2, 6, 3, 7]),
        28 => (CellKind::Polygon, 9, &[0, 4, 1, 5, 2, 6, 3, 7]),
        24 => solid(Solid::Tetrahedron, 10),
        25 => solid(Solid::Hexahedron, 20),
        26 => solid(Solid::Wedge, 15),
        27 => solid(Solid::Pyramid, 13),
        29 => solid(Solid::Hexahedron, 27),
        _ => return None,
    })
}
