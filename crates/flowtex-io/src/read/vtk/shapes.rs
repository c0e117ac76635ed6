//! VTK's cell types, as the linear cells that stand for them.

use super::lagrange::{Family, ring};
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

// The corners on either side of the nodes that follow the corners of a quadratic cell.
const HEXAHEDRON_EDGES: [[usize; 2]; 12] = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 0],
    [4, 5],
    [5, 6],
    [6, 7],
    [7, 4],
    [0, 4],
    [1, 5],
    [2, 6],
    [3, 7],
];
const WEDGE_EDGES: [[usize; 2]; 9] =
    [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]];
const PYRAMID_EDGES: [[usize; 2]; 8] =
    [[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]];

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
    let simplified = |layout: Layout| Layout { is_simplified: true, ..layout };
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
        (23, 8) => truncated_quadrilateral(),
        (25, 20) => truncated(Solid::Hexahedron, &HEXAHEDRON_EDGES),
        (26, 15) => truncated(Solid::Wedge, &WEDGE_EDGES),
        (27, 13) => truncated(Solid::Pyramid, &PYRAMID_EDGES),
        (33, 24) => simplified(truncated(Solid::Hexahedron, &HEXAHEDRON_EDGES)),
        (37, 19) => simplified(truncated(Solid::Pyramid, &PYRAMID_EDGES)),
        (71, 15) => simplified(Family::Tetrahedron.layout([2; 3])),
        (73, 21) => simplified(Family::Wedge.layout([2; 3]).with_walls_from(17)),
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
            simplified(linear(family.layout([1; 3]).whole))
        }
        (5..=16 | 22..=37, _) => return Err(Misfit::Count),
        _ => return Err(Misfit::Type),
    })
}

impl Layout {
    /// For a wedge of degree 2 whose three wall nodes do not directly follow its fifteen others.
    fn with_walls_from(mut self, first: usize) -> Self {
        let nodes = self.parts.iter_mut().flat_map(|(_, nodes)| nodes);
        nodes.filter(|node| **node >= 15).for_each(|node| *node += first - 15);
        self
    }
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
fn quadratic_polygon(sides: usize) -> Part {
    (CellKind::Polygon, (0..sides).flat_map(|corner| [corner, sides + corner]).collect())
}

fn truncated_quadrilateral() -> Layout {
    let parts = [&[0, 4, 7][..], &[1, 5, 4], &[2, 6, 5], &[3, 7, 6], &[4, 5, 6, 7]];
    let parts = parts.map(|corners| (CellKind::Polygon, corners.to_vec())).into();
    Layout { whole: quadratic_polygon(4), parts, is_simplified: false }
}

/// Divides a solid that has a node on each edge, but none within its faces, by cutting off each
/// corner through the nodes next to it.
fn truncated(solid: Solid, edges: &[[usize; 2]]) -> Layout {
    let corners = solid.corners();
    let nodes = |wanted: &dyn Fn(&[usize; 2]) -> bool| -> Vec<usize> {
        edges.iter().zip(corners..).filter(|(edge, _)| wanted(edge)).map(|(_, node)| node).collect()
    };
    let round_face = |face: &&[usize]| -> Vec<usize> {
        ring(face)
            .flat_map(|[a, b]| nodes(&|edge| edge.contains(&a) && edge.contains(&b)))
            .collect()
    };
    let cuts: Vec<_> = (0..corners).map(|corner| nodes(&|edge| edge.contains(&corner))).collect();
    let tip = |(corner, cut): (usize, &Vec<usize>)| {
        let solid = if cut.len() == 3 { Solid::Tetrahedron } else { Solid::Pyramid };
        (CellKind::Solid(solid), [cut, &[corner][..]].concat())
    };
    let core = polyhedron(solid.faces().iter().map(round_face).chain(cuts.iter().cloned()));
    Layout {
        whole: (CellKind::Solid(solid), (0..corners).collect()),
        parts: cuts.iter().enumerate().map(tip).chain([core]).collect(),
        is_simplified: false,
    }
}
