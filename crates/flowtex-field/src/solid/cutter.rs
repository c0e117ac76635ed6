//! Cuts solid cells with a plane, one cell at a time.

use super::{Slice, Solid};
use crate::{Error, Mesh};
use std::collections::HashMap;

pub(super) struct Cutter<'p> {
    points: &'p [[f64; 3]],
    axis: usize,
    position: f64,
    slice: Slice,
    /// The point of the slice on each edge that has been cut.
    known: HashMap<[usize; 2], usize>,
    flat: Vec<[f64; 2]>,
    /// The polygons' points, and where each polygon's start and end.
    corners: Vec<usize>,
    offsets: Vec<usize>,
}

impl<'p> Cutter<'p> {
    pub(super) fn new(points: &'p [[f64; 3]], axis: usize, position: f64) -> Self {
        Self {
            points,
            axis,
            position,
            slice: Slice::default(),
            known: HashMap::new(),
            flat: Vec::new(),
            corners: Vec::new(),
            offsets: vec![0],
        }
    }

    pub(super) fn finish(self) -> Result<(Mesh, Slice), Error> {
        let polygons = self.offsets.windows(2).map(|span| &self.corners[span[0]..span[1]]);
        Ok((Mesh::new(self.flat, polygons)?, self.slice))
    }

    #[inline]
    pub(super) fn cut(
        &mut self,
        cell: usize,
        solid: Solid,
        corners: &[usize],
    ) -> Result<(), Error> {
        if solid != Solid::Polyhedron && corners.len() != solid.corners() {
            return Err(Error::CellCorners {
                cell,
                corners: corners.len(),
                limit: solid.corners(),
            });
        }
        let mut above = 0;
        for &index in corners {
            let Some(point) = self.points.get(index) else {
                return Err(Error::CellIndex { cell, index, points: self.points.len() });
            };
            above += usize::from(point[self.axis] > self.position);
        }
        if above > 0 && above < corners.len() {
            match solid {
                Solid::Polyhedron => self.cut_polyhedron(cell, corners),
                _ => self.cut_convex(cell, solid, corners),
            }
        }
        Ok(())
    }

    fn height(&self, point: usize) -> f64 {
        self.points[point][self.axis] - self.position
    }

    /// The point of the slice on an edge that runs up through the plane, if it does.
    fn crossing(&mut self, [low, high]: [usize; 2]) -> Option<usize> {
        let depth = self.height(low);
        let rise = self.height(high);
        (depth <= 0.0 && rise > 0.0).then(|| {
            let edge = if depth == 0.0 { [low, low] } else { [low, high] };
            *self.known.entry(edge).or_insert_with(|| {
                let t = depth / (depth - rise);
                let [from, to] = [low, high].map(|point| self.points[point]);
                let others = [usize::from(self.axis == 0), 2 - usize::from(self.axis == 2)];
                self.flat.push(others.map(|i| from[i] + t * (to[i] - from[i])));
                self.slice.cuts.push((edge, t));
                self.flat.len() - 1
            })
        })
    }

    fn add(&mut self, cell: usize, polygon: &[usize]) {
        if polygon.len() >= 3 {
            self.corners.extend(polygon);
            self.offsets.push(self.corners.len());
            self.slice.cells.push(cell);
        }
    }

    /// The cut through a convex cell is its crossings, in order of their angle round their mean.
    fn cut_convex(&mut self, cell: usize, solid: Solid, corners: &[usize]) {
        let mut polygon = Vec::with_capacity(6);
        // Each edge is in two faces, once each way, so taking it upwards takes it once.
        solid.for_each_face(corners, |face| {
            polygon.extend(edges(face).filter_map(|edge| self.crossing(edge)));
        });
        let sum = |i: usize| polygon.iter().map(|&point| self.flat[point][i]).sum::<f64>();
        let center = [0, 1].map(|i| sum(i) / polygon.len() as f64);
        let angle = |&point: &usize| pseudo_angle([0, 1].map(|i| self.flat[point][i] - center[i]));
        polygon.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        polygon.dedup();
        self.add(cell, &polygon);
    }

    /// The cut through any cell is the segments in which its faces are cut, joined end to end.
    fn cut_polyhedron(&mut self, cell: usize, corners: &[usize]) {
        let mut segments = Vec::new();
        let mut crossings = Vec::new();
        Solid::Polyhedron.for_each_face(corners, |face| {
            crossings.clear();
            for [a, b] in edges(face) {
                crossings.extend(self.crossing([a, b]).or_else(|| self.crossing([b, a])));
            }
            if crossings.len() > 2 {
                // Along the line of the cut, a concave face is entered and left by turns.
                let [min, max] = crate::mesh::bounds(crossings.iter().map(|&i| self.flat[i]));
                let along = usize::from(max[1] - min[1] > max[0] - min[0]);
                crossings.sort_by(|&a, &b| self.flat[a][along].total_cmp(&self.flat[b][along]));
            }
            for &[a, b] in crossings.as_chunks().0.iter().filter(|[a, b]| a != b) {
                segments.extend([[a, b], [b, a]]);
            }
        });
        for polygon in rings(segments) {
            self.add(cell, &polygon);
        }
    }
}

fn edges(face: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]])
}

/// A number that sorts directions as their angles do, without the cost of an arctangent.
fn pseudo_angle([x, y]: [f64; 2]) -> f64 {
    (1.0 - x / (x.abs() + y.abs())).copysign(y)
}

/// Joins segments, each of which is listed both ways, into closed rings.
fn rings(mut segments: Vec<[usize; 2]>) -> Vec<Vec<usize>> {
    segments.sort_unstable();
    let mut is_used = vec![false; segments.len()];
    // Takes the first free segment from `from` that leads to `least` or to a later point.
    let mut take = |from: usize, least: usize| {
        let first = segments.partition_point(|segment| *segment < [from, least]);
        let mut own = (first..segments.len()).take_while(|&i| segments[i][0] == from);
        let free = own.find(|&i| !is_used[i])?;
        is_used[free] = true;
        Some(segments[free][1])
    };
    let mut rings = Vec::new();
    for &[start, _] in &segments {
        let mut ring = Vec::new();
        let mut here = start;
        while let Some(next) = take(here, 0) {
            take(next, here);
            ring.push(next);
            here = next;
            if here == start {
                break;
            }
        }
        if !ring.is_empty() {
            rings.push(ring);
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use crate::{Location, MeshScalar, ScalarField, Slice, Solid};

    /// A prism one unit high on a polygon shaped like a U.
    fn trough() -> (Vec<[f64; 3]>, Vec<usize>) {
        let outline = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
        let layer = |z: i32| outline.map(|[x, y]| [x, y, z].map(f64::from));
        let mut faces: Vec<usize> = (0..8).chain([0]).chain(8..16).chain([8]).collect();
        faces.extend((0..8).flat_map(|i| [i, (i + 1) % 8, 8 + (i + 1) % 8, 8 + i, i]));
        ([layer(0), layer(1)].concat(), faces)
    }

    #[test]
    fn a_concave_polyhedron_is_cut_exactly_and_its_hollow_stays_empty() {
        let (points, faces) = trough();
        let values: Vec<f64> = points.iter().map(|[x, y, z]| x + 2.0 * y + 4.0 * z).collect();
        let cuts = [(2, 0.5, 2.0), (1, 2.0, 0.5)];
        for (axis, position, up) in cuts {
            let (mesh, slice) =
                Slice::new(&points, [(Solid::Polyhedron, &faces)], axis, position).unwrap();
            let scalar =
                MeshScalar::new(mesh, Location::Points, &slice.point_values(&values)).unwrap();
            for x in [0.3, 2.6] {
                assert!((scalar.at([x, up]) - (x + 6.0)).abs() < 1e-12, "axis {axis}, x {x}");
            }
            assert!(scalar.at([1.5, up]).is_nan());
        }
    }
}
