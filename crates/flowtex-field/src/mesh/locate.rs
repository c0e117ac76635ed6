//! Finds the cell that holds a point, and the edges where the mesh ends.

use super::tree::overlap;
use super::{Location, Mesh, cross};

/// A point this far outside a triangle, as a share of it, counts as inside, so no crack opens
/// between neighbours.
pub(super) const SLACK: f64 = 1e-9;
/// A point further from the last than this many cells is found sooner in the tree.
const LONGEST_WALK: usize = 6;
const NO_CELL: u32 = u32::MAX;

thread_local! {
    /// The cell that was found last. It is only a guess, so it may be of another mesh.
    static LAST: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// A point within the triangle from a cell's centre to one of its edges.
pub(super) struct Place {
    pub cell: usize,
    pub edge: [usize; 2],
    /// The weights of the centre and of the edge's two points.
    pub weights: [f64; 3],
}

impl Mesh {
    pub(super) fn locate(&self, [x, y]: [f64; 2]) -> Option<Place> {
        let search = |point| self.walk(LAST.get(), point).or_else(|| self.search(point));
        let place = self.turns(x, x).find_map(|turn| search([x - turn, y]))?;
        LAST.set(place.cell);
        Some(place)
    }

    fn search(&self, point: [f64; 2]) -> Option<Place> {
        let near = |[min, max]: &[[f64; 2]; 2]| {
            (0..2).all(|i| (point[i] - min[i]).min(max[i] - point[i]) >= -SLACK * (max[i] - min[i]))
        };
        self.tree.find(&near, &mut |cell| {
            self.place_in(cell, point).filter(|place| place.weights[0] >= -SLACK)
        })
    }

    /// Steps across whichever edge lies between the centre and the point.
    fn walk(&self, mut cell: usize, point: [f64; 2]) -> Option<Place> {
        for _ in 0..LONGEST_WALK {
            let place = self.place_in(cell, point)?;
            // A point on an edge is left to the tree, so that the answer does not depend on the
            // way there.
            if place.weights[0] > SLACK {
                return Some(place);
            }
            let side = self.edges(&self.cells[cell]).position(|edge| edge == place.edge)?;
            cell = self.neighbors()[self.cells[cell].corners.start as usize + side] as usize;
        }
        None
    }

    /// The wedge of a cell that holds the point. The centre's weight is negative beyond the edge.
    pub(super) fn place_in(&self, cell: usize, point: [f64; 2]) -> Option<Place> {
        let center = self.cells.get(cell)?.center;
        self.edges(&self.cells[cell]).find_map(|edge| {
            let [a, b] = edge.map(|index| self.points[index]);
            let (s, t) = (cross(center, point, b), cross(center, a, point));
            (s >= 0.0 && t >= 0.0).then(|| {
                let area = cross(center, a, b);
                Place { cell, edge, weights: [1.0 - (s + t) / area, s / area, t / area] }
            })
        })
    }

    fn neighbors(&self) -> &[u32] {
        self.neighbors.get_or_init(|| {
            // Each edge waits in a list at its lower point until its twin turns up.
            let mut heads = vec![NO_CELL; self.count(Location::Points)];
            let mut waiting = vec![(NO_CELL, 0, 0); self.corners.len()];
            let mut neighbors = vec![NO_CELL; self.corners.len()];
            for (cell, index) in self.cells.iter().zip(0..) {
                for (edge, slot) in self.edges(cell).zip(cell.corners.clone()) {
                    let [a, b] = edge.map(|point| self.original(point));
                    let (low, high) = (a.min(b), a.max(b) as u32);
                    let next = |&slot: &u32| {
                        Some(waiting[slot as usize].0).filter(|&next| next != NO_CELL)
                    };
                    let list = std::iter::successors(
                        Some(heads[low]).filter(|&head| head != NO_CELL),
                        next,
                    );
                    // The bound keeps a fan of a million cells linear; a missed twin is only slower.
                    match list.take(32).find(|&twin| waiting[twin as usize].1 == high) {
                        Some(twin) => {
                            (neighbors[slot as usize], neighbors[twin as usize]) =
                                (waiting[twin as usize].2, index)
                        }
                        None => {
                            waiting[slot as usize] =
                                (std::mem::replace(&mut heads[low], slot), high, index)
                        }
                    }
                }
            }
            neighbors
        })
    }

    /// The edges that have a gap on their far side. Cells that touch without sharing points, as
    /// separate pieces of one mesh do, have none between them.
    pub(super) fn shores(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        // Round an inner point, each edge that leaves it has a twin that arrives, so the labels of
        // their far ends cancel. That finds the rim without matching up any edges.
        let mut balance = vec![0_u64; self.count(Location::Points)];
        for cell in &self.cells {
            let corners = self.corners(cell);
            let mut from = self.original(corners[corners.len() - 1] as usize);
            for to in corners.iter().map(|&point| self.original(point as usize)) {
                balance[from] = balance[from].wrapping_add(label(to));
                balance[to] = balance[to].wrapping_sub(label(from));
                from = to;
            }
        }
        let is_on_rim: Vec<bool> =
            (0..self.points.len()).map(|point| balance[self.original(point)] != 0).collect();
        let has_gap_beyond = |[a, b]: &[[f64; 2]; 2]| {
            let x = a[0].midpoint(b[0]) + 1e-4 * (b[1] - a[1]);
            let y = a[1].midpoint(b[1]) - 1e-4 * (b[0] - a[0]);
            self.domain.contains([x, y])
                && self.turns(x, x).all(|turn| self.search([x - turn, y]).is_none())
        };
        let touches_rim =
            |cell: &&super::Cell| self.corners(cell).iter().any(|&point| is_on_rim[point as usize]);
        let edges = self.cells.iter().filter(touches_rim).flat_map(|cell| self.edges(cell));
        let mut rim: Vec<_> = edges.filter(|&[a, b]| is_on_rim[a] && is_on_rim[b]).collect();
        // An inner edge may join two points of the rim, but it is then listed both ways.
        let ends = |edge: [usize; 2]| edge.map(|point| self.original(point));
        let mut listed: Vec<_> = rim.iter().copied().map(ends).collect();
        listed.sort_unstable();
        rim.retain(|&[a, b]| listed.binary_search(&ends([b, a])).is_err());
        rim.into_iter().map(|edge| edge.map(|point| self.points[point])).filter(has_gap_beyond)
    }
}

/// A number for a point, such that sums over different points are all but sure to differ.
#[inline]
fn label(point: usize) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (point as u64 + 1).wrapping_mul(ODD);
    (mixed ^ mixed >> 32).wrapping_mul(ODD)
}

/// Whether a segment reaches into a box.
pub(super) fn crosses([a, b]: [[f64; 2]; 2], area: &[[f64; 2]; 2]) -> bool {
    let [min, max] = *area;
    let sides = [min, [min[0], max[1]], max, [max[0], min[1]]].map(|corner| cross(a, b, corner));
    overlap(&super::tree::bounds([a, b]), area)
        && sides.iter().any(|&s| s >= 0.0)
        && sides.iter().any(|&s| s <= 0.0)
}
