//! Quadratic cells whose nodes make no regular lattice, divided so that each node counts.
//!
//! Each corner is cut off through the nodes on its edges, which leaves a core. Nodes within the
//! faces and the body then divide that core.

use super::lagrange::ring;
use super::shapes::{Layout, Part, polyhedron, quadratic_polygon};
use crate::dataset::CellKind;
use flowtex_field::Solid;

// The corners on either side of the nodes that follow the corners.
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
const TETRAHEDRON_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

/// The parts of a quadrilateral of 8 nodes, and those of a triangle of 7.
const QUADRILATERAL_PARTS: [&[usize]; 5] =
    [&[0, 4, 7], &[1, 5, 4], &[2, 6, 5], &[3, 7, 6], &[4, 5, 6, 7]];
const TRIANGLE_PARTS: [&[usize]; 6] =
    [&[0, 3, 5], &[1, 4, 3], &[2, 5, 4], &[3, 4, 6], &[4, 5, 6], &[5, 3, 6]];

pub(super) fn quadrilateral() -> Layout {
    let parts = QUADRILATERAL_PARTS.map(|corners| (CellKind::Polygon, corners.to_vec()));
    Layout { whole: quadratic_polygon(4), parts: parts.into(), is_simplified: false }
}

pub(super) fn hexahedron() -> Layout {
    Edged { solid: Solid::Hexahedron, edges: &HEXAHEDRON_EDGES }.truncated()
}

pub(super) fn wedge() -> Layout {
    Edged { solid: Solid::Wedge, edges: &WEDGE_EDGES }.truncated()
}

pub(super) fn pyramid() -> Layout {
    Edged { solid: Solid::Pyramid, edges: &PYRAMID_EDGES }.truncated()
}

pub(super) fn hexahedron_with_wall_nodes() -> Layout {
    let layers = [
        [0, 1, 2, 3, 8, 9, 10, 11],
        [16, 17, 18, 19, 22, 21, 23, 20],
        [4, 5, 6, 7, 12, 13, 14, 15],
    ];
    stacked(Solid::Hexahedron, layers, &QUADRILATERAL_PARTS)
}

pub(super) fn wedge_with_centers() -> Layout {
    let layers = [[0, 1, 2, 6, 7, 8, 15], [12, 13, 14, 17, 18, 19, 20], [3, 4, 5, 9, 10, 11, 16]];
    stacked(Solid::Wedge, layers, &TRIANGLE_PARTS)
}

pub(super) fn pyramid_with_centers() -> Layout {
    let faces: [&[usize]; 5] = [&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];
    Edged { solid: Solid::Pyramid, edges: &PYRAMID_EDGES }.with_centers(&faces)
}

pub(super) fn tetrahedron_with_centers() -> Layout {
    let faces: [&[usize]; 4] = [&[0, 1, 2], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]];
    Edged { solid: Solid::Tetrahedron, edges: &TETRAHEDRON_EDGES }.with_centers(&faces)
}

/// A solid with a node on each edge.
struct Edged {
    solid: Solid,
    edges: &'static [[usize; 2]],
}

impl Edged {
    /// The nodes on the edges that have all of these corners.
    fn nodes_on(&self, corners: &[usize]) -> Vec<usize> {
        let numbered = self.edges.iter().zip(self.solid.corners()..);
        let has_corners = |edge: &[usize; 2]| corners.iter().all(|corner| edge.contains(corner));
        numbered.filter(|(edge, _)| has_corners(edge)).map(|(_, node)| node).collect()
    }

    fn nodes_round(&self, face: &[usize]) -> Vec<usize> {
        ring(face).flat_map(|edge| self.nodes_on(&edge)).collect()
    }

    /// For each corner, the polygon along which it is cut off.
    fn cuts(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..self.solid.corners()).map(|corner| self.nodes_on(&[corner]))
    }

    fn tips(&self) -> impl Iterator<Item = Part> {
        self.cuts().enumerate().map(|(corner, cut)| cone(&cut, corner))
    }

    fn truncated(&self) -> Layout {
        let faces = self.solid.faces().iter().map(|face| self.nodes_round(face));
        let core = polyhedron(faces.chain(self.cuts()));
        divided(self.solid, self.tips().chain([core]))
    }

    /// The nodes of the edges are followed by one in each of `faces`, and then by one in the body.
    fn with_centers(&self, faces: &[&[usize]]) -> Layout {
        let first_center = self.solid.corners() + self.edges.len();
        let body = first_center + faces.len();
        let mut core: Vec<Vec<usize>> = self.cuts().collect();
        for (face, center) in faces.iter().zip(first_center..) {
            core.extend(ring(&self.nodes_round(face)).map(|[a, b]| vec![a, b, center]));
        }
        divided(self.solid, self.tips().chain(core.iter().map(|base| cone(base, body))))
    }
}

/// A solid whose nodes lie in three layers, each of which is divided into the same `parts`.
fn stacked<const N: usize>(solid: Solid, layers: [[usize; N]; 3], parts: &[&[usize]]) -> Layout {
    let prism = |ends: &[[usize; N]], base: &[usize]| {
        let shape = if base.len() == 3 { Solid::Wedge } else { Solid::Hexahedron };
        let corners = ends.iter().flat_map(|layer| base.iter().map(|&node| layer[node]));
        (CellKind::Solid(shape), corners.collect())
    };
    let prisms = layers.windows(2).flat_map(|ends| parts.iter().map(move |base| prism(ends, base)));
    divided(solid, prisms)
}

fn cone(base: &[usize], apex: usize) -> Part {
    let shape = if base.len() == 3 { Solid::Tetrahedron } else { Solid::Pyramid };
    (CellKind::Solid(shape), [base, &[apex]].concat())
}

fn divided(solid: Solid, parts: impl Iterator<Item = Part>) -> Layout {
    let whole = (CellKind::Solid(solid), (0..solid.corners()).collect());
    Layout { whole, parts: parts.collect(), is_simplified: false }
}
