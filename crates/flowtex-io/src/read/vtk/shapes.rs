//! VTK's cell types, as the linear cells that stand for them.

use super::lagrange::{Family, ring};
use super::serendipity;
use crate::dataset::CellKind;
use flowtex_field::Solid;

/// A linear cell, by the places of its corners among the nodes of a VTK cell.
pub(super) type Part = (CellKind, Vec<usize>);

/// How cells of one type and size are drawn.
pub(super) struct Layout {
    /// The cell as one shape, for values that belong to the cells.
    pub whole: Part,
    /// The cell divided so that each node counts; none if it is linear.
    pub parts: Vec<Part>,
    /// Whether some nodes are left out.
    pub is_simplified: bool,
}

/// Why a cell has no layout.
pub(super) enum Misfit {
    Type,
    Count,
}

pub(super) const LAGRANGE_HEXAHEDRON: i64 = 72;
pub(super) const POLYHEDRON: i64 = 42;

/// The layout of a cell of type `code` with `count` nodes, and the `degrees` that its file states.
pub(super) fn layout(
    code: i64,
    count: usize,
    degrees: Option<[usize; 3]>,
) -> Result<Layout, Misfit> {
    const FAMILIES: [Family; 5] = [
        Family::Triangle,
        Family::Quadrilateral,
        Family::Tetrahedron,
        Family::Hexahedron,
        Family::Wedge,
    ];
    let linear = |whole: Part| Layout { whole, parts: Vec::new(), is_simplified: false };
    let plain = |kind: CellKind| linear((kind, (0..count).collect()));
    let solid = |solid: Solid| plain(CellKind::Solid(solid));
    let lagrange = |family: Family| {
        family.degrees(count, degrees).map(|degrees| family.layout(degrees)).ok_or(Misfit::Count)
    };
    Ok(match (code, count) {
        (0..=4 | 21 | 35 | 68 | 75, _) => plain(CellKind::Thin),
        (5, 3) | (7, _) | (9, 4) => plain(CellKind::Polygon),
        (6, _) => plain(CellKind::Strip),
        (8, 4) => linear((CellKind::Polygon, vec![0, 1, 3, 2])),
        (10, 4) => solid(Solid::Tetrahedron),
        (11, 8) => solid(Solid::Voxel),
        (12, 8) => solid(Solid::Hexahedron),
        (13, 6) => solid(Solid::Wedge),
        (14, 5) => solid(Solid::Pyramid),
        (15, 10) | (16, 12) => linear(prism(count / 2)),
        (22, 6) => Family::Triangle.layout([2; 3]),
        (24, 10) => Family::Tetrahedron.layout([2; 3]),
        (28, 9) => Family::Quadrilateral.layout([2; 3]),
        (29, 27) => Family::Hexahedron.layout([2; 3]),
        (30, 6) => Family::Quadrilateral.layout([2, 1, 1]),
        (31, 12) => Family::Wedge.layout([2, 2, 1]),
        (32, 18) => Family::Wedge.layout([2; 3]),
        (23, 8) => serendipity::quadrilateral(),
        (25, 20) => serendipity::hexahedron(),
        (26, 15) => serendipity::wedge(),
        (27, 13) => serendipity::pyramid(),
        (33, 24) => serendipity::hexahedron_with_wall_nodes(),
        (37, 19) => serendipity::pyramid_with_centers(),
        (71, 15) => serendipity::tetrahedron_with_centers(),
        (73, 21) => serendipity::wedge_with_centers(),
        (34 | 69, 7) => {
            let whole = quadratic_polygon(3);
            let parts = ring(&whole.1).map(|[a, b]| (CellKind::Polygon, vec![a, b, 6])).collect();
            Layout { whole, parts, is_simplified: false }
        }
        (36, _) if count.is_multiple_of(2) => linear(quadratic_polygon(count / 2)),
        (69..=73, _) => lagrange(FAMILIES[code as usize - 69])?,
        // Of a Bézier cell's control points, only the corners lie on the cell.
        (76..=80, _) => {
            let family = FAMILIES[code as usize - 76];
            family.degrees(count, degrees).ok_or(Misfit::Count)?;
            Layout { is_simplified: true, ..linear(family.layout([1; 3]).whole) }
        }
        (5..=16 | 22..=37, _) => return Err(Misfit::Count),
        _ => return Err(Misfit::Type),
    })
}

/// A polyhedron with these faces, in the form that [`Solid::Polyhedron`] describes.
pub(super) fn polyhedron<T: Copy>(
    faces: impl IntoIterator<Item = impl AsRef<[T]>>,
) -> (CellKind, Vec<T>) {
    let mut corners = Vec::new();
    for face in faces {
        corners.extend(face.as_ref().iter().chain(face.as_ref().first()));
    }
    (CellKind::Solid(Solid::Polyhedron), corners)
}

fn prism(sides: usize) -> Part {
    let base: Vec<usize> = (0..sides).collect();
    let walls = ring(&base).map(|[a, b]| vec![a, b, sides + b, sides + a]);
    let ends = [(0..sides).rev().collect(), (sides..2 * sides).collect()];
    polyhedron(walls.chain(ends))
}

/// The outline of a polygon whose corners are followed by a node on each side.
pub(super) fn quadratic_polygon(sides: usize) -> Part {
    (CellKind::Polygon, (0..sides).flat_map(|corner| [corner, sides + corner]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_node_of_a_curved_cell_is_a_corner_of_some_part() {
        let mut checked = 0;
        for code in (22..=37).chain(69..=73) {
            for count in 6..=64 {
                let Ok(Layout { parts, .. }) = layout(code, count, None) else { continue };
                let is_used = |node| parts.iter().any(|(_, corners)| corners.contains(&node));
                assert!(parts.is_empty() || (0..count).all(is_used), "type {code} of {count}");
                checked += usize::from(!parts.is_empty());
            }
        }
        assert!(checked > 30, "{checked}");
    }
}
