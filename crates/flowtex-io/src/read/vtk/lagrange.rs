//! Lagrange cells, whose nodes make a regular lattice, divided along that lattice.
//!
//! VTK numbers the corners first, then the nodes within each edge, each face and the body. Most of
//! its quadratic cells are Lagrange cells of degree 2.

use super::shapes::{Layout, Part, polyhedron};
use crate::dataset::CellKind;
use flowtex_field::Solid;
use std::collections::HashMap;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Hexahedron,
    Wedge,
}

/// A node's place in the lattice, or a step between places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Place([isize; 3]);

const ORIGIN: Place = Place([0, 0, 0]);
const I: Place = Place([1, 0, 0]);
const J: Place = Place([0, 1, 0]);
const K: Place = Place([0, 0, 1]);

impl Family {
    /// The number of nodes of a cell with these degrees along its three directions.
    fn count(self, degrees: [usize; 3]) -> usize {
        let [i, j, k] = degrees.map(|degree| degree + 1);
        match self {
            Self::Triangle => i * (i + 1) / 2,
            Self::Quadrilateral => i * j,
            Self::Tetrahedron => i * (i + 1) * (i + 2) / 6,
            Self::Hexahedron => i * j * k,
            Self::Wedge => i * (i + 1) / 2 * k,
        }
    }

    /// The degrees of a cell of `count` nodes: those `stated` if they fit, or else one for all.
    pub(super) fn degrees(self, count: usize, stated: Option<[usize; 3]>) -> Option<[usize; 3]> {
        const MAX_DEGREE: usize = 64;
        let stated = stated.map(|degrees| degrees.map(|degree| degree.clamp(1, MAX_DEGREE)));
        let uniform = (1..=MAX_DEGREE).map(|degree| [degree; 3]);
        stated.into_iter().chain(uniform).find(|&degrees| self.count(degrees) == count)
    }

    pub(super) fn layout(self, degrees: [usize; 3]) -> Layout {
        let degrees = degrees.map(|degree| degree as isize);
        let nodes = self.nodes(degrees);
        let index: HashMap<Place, usize> = nodes.iter().copied().zip(0..).collect();
        let part = |node: Place, (kind, steps): &(CellKind, Vec<Place>)| -> Option<Part> {
            let corners = steps.iter().map(|&step| index.get(&(node + step)).copied());
            Some((*kind, corners.collect::<Option<_>>()?))
        };
        let tiles = self.tiles();
        let parts =
            nodes.iter().flat_map(|&node| tiles.iter().filter_map(move |tile| part(node, tile)));
        let solid = |solid: Solid| (CellKind::Solid(solid), (0..solid.corners()).collect());
        let outline = |corners: &[Place]| {
            let sides =
                ring(corners).flat_map(|[from, to]| [vec![from], between(from, to)].concat());
            (CellKind::Polygon, sides.map(|node| index[&node]).collect())
        };
        let whole = match self {
            Self::Triangle => outline(&nodes[..3]),
            Self::Quadrilateral => outline(&nodes[..4]),
            Self::Tetrahedron => solid(Solid::Tetrahedron),
            Self::Hexahedron => solid(Solid::Hexahedron),
            Self::Wedge => solid(Solid::Wedge),
        };
        Layout { whole, parts: parts.collect(), is_simplified: false }
    }

    /// The linear cells that fill the lattice, by their corners' steps from a node. Each is used
    /// wherever all its corners exist.
    fn tiles(self) -> Vec<(CellKind, Vec<Place>)> {
        let triangles = [vec![ORIGIN, I, J], vec![I, I + J, J]];
        let square = vec![ORIGIN, I, I + J, J];
        let prism = |solid: Solid, base: Vec<Place>| {
            let top = base.iter().map(|&corner| corner + K);
            (CellKind::Solid(solid), base.iter().copied().chain(top).collect())
        };
        match self {
            Self::Triangle => triangles.map(|corners| (CellKind::Polygon, corners)).into(),
            Self::Quadrilateral => vec![(CellKind::Polygon, square)],
            Self::Hexahedron => vec![prism(Solid::Hexahedron, square)],
            Self::Wedge => triangles.map(|base| prism(Solid::Wedge, base)).into(),
            Self::Tetrahedron => {
                // Upright tetrahedra leave octahedra between them, and those leave inverted ones.
                let equator = [J, K, I + K, I + J];
                let faces = ring(&equator).flat_map(|[a, b]| [[I, a, b], [J + K, b, a]]);
                vec![
                    (CellKind::Solid(Solid::Tetrahedron), vec![ORIGIN, I, J, K]),
                    polyhedron(faces),
                    (CellKind::Solid(Solid::Tetrahedron), vec![I + J, J + K, I + K, I + J + K]),
                ]
            }
        }
    }

    /// The place of each node, in VTK's order.
    fn nodes(self, [i, j, k]: [isize; 3]) -> Vec<Place> {
        let top = K * k;
        let square = [ORIGIN, I * i, I * i + J * j, J * j];
        // Unlike those of a triangle, opposite edges of a square run the same way.
        let square_edges =
            [[0, 1], [1, 2], [3, 2], [0, 3]].map(|[a, b]| between(square[a], square[b])).concat();
        let floor = sweep(&between(ORIGIN, I * i), J, j);
        let triangle = [ORIGIN, I * i, J * i];
        let triangle_edges: Vec<Place> = ring(&triangle).flat_map(|[a, b]| between(a, b)).collect();
        let both_ends = |base: &[Place]| [base.to_vec(), shifted(base, top)].concat();
        let posts =
            |base: &[Place]| base.iter().flat_map(|&foot| between(foot, foot + top)).collect();
        let wall = |from: Place, to: Place| sweep(&between(from, to), K, k);
        match self {
            Self::Triangle => nested_triangles(ORIGIN, [I, J], i),
            Self::Tetrahedron => nested_tetrahedra(ORIGIN, i),
            Self::Quadrilateral => [square.to_vec(), square_edges, floor].concat(),
            Self::Hexahedron => {
                let walls =
                    [[0, 3], [1, 2], [0, 1], [3, 2]].map(|[a, b]| wall(square[a], square[b]));
                let rim = [both_ends(&square), both_ends(&square_edges), posts(&square)];
                [rim.concat(), walls.concat(), both_ends(&floor), sweep(&floor, K, k)].concat()
            }
            Self::Wedge => {
                let row = |row: isize| between(J * row, J * row + I * (i - row));
                let floor: Vec<Place> = (1..i).flat_map(row).collect();
                let walls = ring(&triangle).flat_map(|[a, b]| wall(a, b)).collect();
                let rim = [both_ends(&triangle), both_ends(&triangle_edges), posts(&triangle)];
                [rim.concat(), both_ends(&floor), walls, sweep(&floor, K, k)].concat()
            }
        }
    }
}

/// The corners and edges of a triangle of side `degree`, then those of the triangle within it.
fn nested_triangles(first: Place, [a, b]: [Place; 2], degree: isize) -> Vec<Place> {
    if degree <= 0 {
        return if degree == 0 { vec![first] } else { Vec::new() };
    }
    let corners = [first, first + a * degree, first + b * degree];
    let edges = ring(&corners).flat_map(|[from, to]| between(from, to)).collect();
    [corners.to_vec(), edges, nested_triangles(first + a + b, [a, b], degree - 3)].concat()
}

fn nested_tetrahedra(first: Place, degree: isize) -> Vec<Place> {
    const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    const FACES: [[usize; 3]; 4] = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];
    if degree <= 0 {
        return if degree == 0 { vec![first] } else { Vec::new() };
    }
    let unit = [ORIGIN, I, J, K];
    let corners = unit.map(|step| first + step * degree);
    let edges = EDGES.map(|[a, b]| between(corners[a], corners[b]));
    let faces = FACES.map(|[a, b, c]| {
        let steps = [unit[b] - unit[a], unit[c] - unit[a]];
        nested_triangles(corners[a] + steps[0] + steps[1], steps, degree - 3)
    });
    let body = nested_tetrahedra(first + I + J + K, degree - 4);
    [corners.to_vec(), edges.concat(), faces.concat(), body].concat()
}

/// The places strictly between two that lie on a line of the lattice.
fn between(from: Place, to: Place) -> Vec<Place> {
    let span = (to - from).0;
    let steps = span.into_iter().map(isize::abs).max().unwrap_or(0);
    (1..steps).map(|step| from + Place(span.map(isize::signum)) * step).collect()
}

/// Copies of `places` at each step strictly between 0 and `steps` along `direction`.
fn sweep(places: &[Place], direction: Place, steps: isize) -> Vec<Place> {
    (1..steps).flat_map(|step| shifted(places, direction * step)).collect()
}

fn shifted(places: &[Place], offset: Place) -> Vec<Place> {
    places.iter().map(|&place| place + offset).collect()
}

/// Each item with the next, and the last with the first.
pub(super) fn ring<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 2]> {
    (0..items.len()).map(|i| [items[i], items[(i + 1) % items.len()]])
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|axis| self.0[axis] + other.0[axis]))
    }
}

impl Sub for Place {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1, 2].map(|axis| self.0[axis] - other.0[axis]))
    }
}

impl Mul<isize> for Place {
    type Output = Self;

    fn mul(self, factor: isize) -> Self {
        Self(self.0.map(|step| step * factor))
    }
}
