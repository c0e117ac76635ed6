use std::collections::HashMap;

use flowtex_field::Error as Fault;

use crate::Error;
use crate::vector::{Point, bounds, cross, dot, norm, plus, unit};

/// Triangles in space, open or closed and wound either way.
///
/// Two that share an edge are joined, even if each has its own copies of the points. An edge of
/// three or more is a border. Triangles with no area are left out.
#[derive(Clone, Debug)]
pub struct Surface {
    pub(super) points: Vec<Point>,
    /// Each starts with its longest edge. Neighbours in space are mostly near in the list.
    pub(super) triangles: Vec<[usize; 3]>,
    /// For the edge after each corner, what lies across it.
    pub(super) links: Vec<[Option<Link>; 3]>,
    /// For each point, the first that has its position.
    welded: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub triangle: u32,
    pub edge: u8,
    /// Whether the two run along the edge in opposite directions.
    pub is_reversed: bool,
}

/// Faces that meet at less than this cosine form a crease, and are lit apart.
const CREASE: f64 = 0.75;

impl Surface {
    /// The surface of `polygons`, each a list of indices into `points`. They are cut into fans.
    pub fn new(
        points: Vec<[f64; 3]>,
        polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        let (mut triangles, mut cells) = (Vec::new(), 0);
        for polygon in polygons {
            let polygon = polygon.as_ref();
            if let Some(&index) = polygon.iter().find(|&&index| index >= points.len()) {
                return Err(Fault::CellIndex { cell: cells, index, points: points.len() }.into());
            }
            triangles.extend(fan(&points, polygon));
            cells += 1;
        }
        if triangles.is_empty() {
            return Err(Fault::EmptyMesh { cells }.into());
        }
        let [min, max] = bounds(triangles.iter().flatten().map(|&point| points[point]));
        let side = norm(plus(max, -1.0, min));
        triangles.sort_by_cached_key(|triangle| {
            let cell =
                [0, 1, 2].map(|i| ((points[triangle[2]][i] - min[i]) / side * 1023.0) as u32);
            (0..30).fold(0, |key, bit| key | (cell[bit % 3] >> (bit / 3) & 1) << bit)
        });

        let mut firsts = HashMap::new();
        let welded: Vec<usize> = (0..points.len())
            .map(|i| *firsts.entry(points[i].map(|c| (c + 0.0).to_bits())).or_insert(i))
            .collect();
        let side_of = |index: usize| {
            let [a, b] =
                [index % 3, (index + 1) % 3].map(|corner| welded[triangles[index / 3][corner]]);
            ([a.min(b), a.max(b)], index, a < b)
        };
        let mut edges: Vec<_> = (0..3 * triangles.len()).map(side_of).collect();
        edges.sort_unstable();
        let mut links = vec![[None; 3]; triangles.len()];
        for pair in edges.chunk_by(|a, b| a.0 == b.0).filter(|shared| shared.len() == 2) {
            for (from, to) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                links[from.1 / 3][from.1 % 3] = Some(Link {
                    triangle: (to.1 / 3) as u32,
                    edge: (to.1 % 3) as u8,
                    is_reversed: from.2 != to.2,
                });
            }
        }
        Ok(Self { points, triangles, links, welded })
    }

    /// The unit normal at each corner: smooth, except across creases.
    pub(super) fn normals(&self) -> Vec<[Point; 3]> {
        let own: Vec<Point> =
            self.triangles.iter().map(|&triangle| unit(area(&self.points, triangle))).collect();
        let mut around = vec![Vec::new(); self.points.len()];
        for (triangle, &normal) in self.triangles.iter().zip(&own) {
            triangle.iter().for_each(|&point| around[self.welded[point]].push(normal));
        }
        let smooth = |normal: Point, point: usize| {
            let others = around[self.welded[point]]
                .iter()
                .take(64)
                .map(|&other| (dot(normal, other), other));
            unit(
                others
                    .filter(|(cosine, _)| cosine.abs() > CREASE)
                    .fold(plus([0.0; 3], 1e-6, normal), |sum, (cosine, other)| {
                        plus(sum, cosine.signum(), other)
                    }),
            )
        };
        self.triangles
            .iter()
            .zip(own)
            .map(|(triangle, normal)| triangle.map(|point| smooth(normal, point)))
            .collect()
    }
}

/// Twice the area, along the normal.
fn area(points: &[Point], [a, b, c]: [usize; 3]) -> Point {
    cross(plus(points[b], -1.0, points[a]), plus(points[c], -1.0, points[a]))
}

/// A fan from the corner that makes it smallest, which is right for a polygon with one notch.
fn fan(points: &[Point], polygon: &[usize]) -> Vec<[usize; 3]> {
    let from = |first: usize| {
        (2..polygon.len())
            .map(move |i| [0, i - 1, i].map(|offset| polygon[(first + offset) % polygon.len()]))
    };
    let total =
        |first: usize| from(first).map(|triangle| norm(area(points, triangle))).sum::<f64>();
    let best = (1..polygon.len().min(32))
        .fold(0, |best, first| if total(first) < 0.999 * total(best) { first } else { best });
    let longest_first = |mut triangle: [usize; 3]| {
        let length =
            |i: usize| norm(plus(points[triangle[i]], -1.0, points[triangle[(i + 1) % 3]]));
        let first = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let (size, longest) = (norm(area(points, triangle)), length(first));
        triangle.rotate_left(first);
        (size.is_normal() && size > 1e-7 * longest * longest).then_some(triangle)
    };
    from(best).filter_map(longest_first).collect()
}
