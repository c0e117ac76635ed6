//! The values at a mesh's points and cell centres.

use super::locate::{Place, crosses};
use super::tree::{BoxTree, bounds, overlap};
use super::{Location, Mesh};
use crate::Error;
use std::sync::{Arc, OnceLock};

/// Two components, each times the third: a presence of 1, or of 0 where data is missing.
/// Interpolating all three shares a missing point's weight among the others.
pub(super) type Node = [f64; 3];

/// A little over a half, so that a wall one point thick has no pinhole between its points.
pub(super) const LEAST_PRESENCE: f64 = 0.52;

#[inline]
pub(super) fn value([u, v, presence]: Node) -> Option<[f64; 2]> {
    (presence > LEAST_PRESENCE).then(|| [u / presence, v / presence])
}

#[inline]
pub(super) fn plus(sum: Node, weight: f64, node: Node) -> Node {
    [0, 1, 2].map(|i| sum[i] + weight * node[i])
}

/// Changes the presence at the centre of a quad with missing corners, but not its value. The edge of
/// the gap then cuts straight across a corner, as in marching squares, and leaves no staircase.
#[inline]
fn squared_off(center: Node, corners: usize) -> Node {
    if corners != 4 || center[2] < 0.1 || center[2] > 0.9 {
        return center;
    }
    // The limits keep the cell from counting as wholly missing or wholly present.
    let presence = (2.0 * center[2] - 0.5).clamp(0.02, 0.98);
    center.map(|entry| entry * presence / center[2])
}

#[derive(Debug)]
pub(super) struct Nodes {
    pub mesh: Arc<Mesh>,
    pub points: Vec<Node>,
    /// For values at the cells. Otherwise a centre has the mean of its corners, which is quicker to
    /// work out when it is needed than to store.
    centers: Option<Vec<Node>>,
    /// Whether no value is missing.
    is_complete: bool,
    walls: OnceLock<(Vec<[[f64; 2]; 2]>, BoxTree)>,
}

impl Nodes {
    pub(super) fn new(
        mesh: Arc<Mesh>,
        location: Location,
        u: &[f64],
        v: &[f64],
    ) -> Result<Self, Error> {
        let expected = mesh.count(location);
        if let Some(values) = [u.len(), v.len()].into_iter().find(|&len| len != expected) {
            let what = if location == Location::Points { "points" } else { "cells" };
            return Err(Error::ValueCount { values, expected, what });
        }
        let node = |i: usize| {
            if u[i].is_finite() && v[i].is_finite() { [u[i], v[i], 1.0] } else { [0.0; 3] }
        };
        let (points, centers) = if location == Location::Points {
            (with_copies(&mesh, node), None)
        } else {
            let centers: Vec<Node> =
                mesh.cells.iter().map(|cell| node(cell.parent as usize)).collect();
            let fits = fit_points(&mesh, &centers);
            (with_copies(&mesh, |i| fits[i].solve()), Some(centers))
        };
        let is_complete = u.iter().chain(v).all(|value| value.is_finite());
        let nodes = Self { mesh, points, centers, is_complete, walls: OnceLock::new() };
        if (0..nodes.mesh.cells.len()).all(|cell| nodes.center(cell)[2] == 0.0) {
            return Err(Error::AllMissing);
        }
        Ok(nodes)
    }

    /// The node at a cell's centre. A cell with no presence there is a gap all over.
    #[inline]
    pub(super) fn center(&self, cell: usize) -> Node {
        let corners = self.mesh.corners(&self.mesh.cells[cell]);
        self.center_among(cell, corners.iter().map(|&point| self.points[point as usize]))
    }

    /// The same, given the nodes at the cell's corners.
    #[inline]
    pub(super) fn center_among(
        &self,
        cell: usize,
        corners: impl ExactSizeIterator<Item = Node>,
    ) -> Node {
        let count = corners.len();
        let weight = 1.0 / count as f64;
        match &self.centers {
            Some(centers) => centers[cell],
            None => squared_off(corners.fold([0.0; 3], |sum, node| plus(sum, weight, node)), count),
        }
    }

    pub(super) fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let place = self.mesh.locate(point).filter(|place| self.center(place.cell)[2] > 0.0);
        place.and_then(|place| value(self.blend(&place))).unwrap_or([f64::NAN; 2])
    }

    pub(super) fn blend(&self, place: &Place) -> Node {
        let nodes =
            [self.center(place.cell), self.points[place.edge[0]], self.points[place.edge[1]]];
        nodes
            .into_iter()
            .zip(place.weights)
            .fold([0.0; 3], |sum, (node, weight)| plus(sum, weight, node))
    }

    pub(super) fn has_wall_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        let (walls, tree) = self.walls.get_or_init(|| {
            let walls: Vec<_> = self.mesh.shores().chain(self.missing_edges()).collect();
            let tree = BoxTree::new(walls.iter().map(|&wall| bounds(wall)));
            (walls, tree)
        });
        self.mesh.turns(min[0], max[0]).any(|turn| {
            let area = [[min[0] - turn, min[1]], [max[0] - turn, max[1]]];
            tree.find(&|bounds| overlap(bounds, &area), &mut |wall| {
                crosses(walls[wall], &area).then_some(())
            })
            .is_some()
        })
    }

    /// Segments that run through the missing data, wherever there is data beside it.
    fn missing_edges(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        let (mesh, missing) = (&self.mesh, |point: usize| self.points[point][2] == 0.0);
        let cells = if self.is_complete { &[][..] } else { &mesh.cells };
        let centers = (0..cells.len()).map(|cell| self.center(cell));
        let at_shore = cells.iter().zip(centers).filter(move |(cell, center)| {
            center[2] < 0.99 && mesh.corners(cell).iter().any(|&point| !missing(point as usize))
        });
        at_shore.flat_map(move |(cell, center)| {
            let spokes = mesh.corners(cell).iter().filter(move |&&point| {
                value(center).is_none() && (missing(point as usize) || center[2] == 0.0)
            });
            let spokes = spokes.map(|&point| [cell.center, mesh.points[point as usize]]);
            let rims = mesh.edges(cell).filter(move |edge| missing(edge[0]));
            spokes.chain(
                rims.map(move |[a, b]| {
                    [mesh.points[a], mesh.points[if missing(b) { b } else { a }]]
                }),
            )
        })
    }
}

/// The nodes of the given points, and then of their copies.
fn with_copies(mesh: &Mesh, given: impl Fn(usize) -> Node) -> Vec<Node> {
    let copies = mesh.copies.iter().map(|&point| point as usize);
    (0..mesh.count(Location::Points)).chain(copies).map(given).collect()
}

fn fit_points(mesh: &Mesh, centers: &[Node]) -> Vec<PlaneFit> {
    let mut fits = vec![PlaneFit::default(); mesh.count(Location::Points)];
    for (cell, center) in mesh.cells.iter().zip(centers).filter(|(_, center)| center[2] > 0.0) {
        for &point in mesh.corners(cell) {
            let offset = [0, 1].map(|axis| cell.center[axis] - mesh.points[point as usize][axis]);
            fits[mesh.original(point as usize)].add(offset, [center[0], center[1]]);
        }
    }
    fits
}

/// Weighted sums for the plane through the cell centres round a point. A plain mean would be
/// wrong even for a linear field, wherever the cells differ in size.
#[derive(Clone, Default)]
struct PlaneFit {
    /// The sums of products of 1, x and y with 1, x, y, u and v.
    sums: [[f64; 5]; 3],
}

impl PlaneFit {
    fn add(&mut self, [x, y]: [f64; 2], [u, v]: [f64; 2]) {
        let weight = (x * x + y * y).sqrt().recip();
        for (sums, factor) in self.sums.iter_mut().zip([1.0, x, y]) {
            sums.iter_mut()
                .zip([1.0, x, y, u, v])
                .for_each(|(sum, term)| *sum += weight * factor * term);
        }
    }

    fn solve(&self) -> Node {
        let total = self.sums[0][0];
        if total == 0.0 {
            return [0.0; 3];
        }
        let mean = self.sums[0].map(|sum| sum / total);
        let covariance = |i: usize, j: usize| self.sums[i][j] / total - mean[i] * mean[j];
        let (xx, xy, yy) = (covariance(1, 1), covariance(1, 2), covariance(2, 2));
        let determinant = xx * yy - xy * xy;
        let lean =
            [yy * mean[1] - xy * mean[2], xx * mean[2] - xy * mean[1]].map(|c| c / determinant);
        // Far outside the centres, or with all of them in a line, a plane would be a wild guess.
        let trusted = determinant > 1e-6 * xx * yy
            && xx.min(yy) > 1e-12 * (mean[1].powi(2) + mean[2].powi(2))
            && lean[0] * mean[1] + lean[1] * mean[2] < 25.0;
        let [u, v] = [3, 4].map(|j| {
            mean[j]
                - if trusted {
                    lean[0] * covariance(1, j) + lean[1] * covariance(2, j)
                } else {
                    0.0
                }
        });
        [u, v, 1.0]
    }
}
