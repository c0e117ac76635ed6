//! Checks cells, and cuts them into parts that a fan can cover.

use super::tree::{BoxTree, bounds};
use super::{Cell, Mesh, cross, edges, globe};
use crate::{Domain, Error, Window};
use std::sync::OnceLock;

/// Cutting up a concave cell takes time with the cube of its corners.
const MAX_CORNERS: usize = 512;
/// Leaves room in a `u32` for copies and parts.
const MAX_COUNT: usize = 1 << 29;

pub(super) struct Builder {
    points: globe::Points,
    cells: Vec<Cell>,
    corners: Vec<u32>,
    given_cells: usize,
    dropped: usize,
    geographic: bool,
}

impl Builder {
    pub(super) fn new(mut points: Vec<[f64; 2]>, geographic: bool) -> Result<Self, Error> {
        if points.len() > MAX_COUNT {
            return Err(Error::MeshSize { limit: MAX_COUNT });
        } else if geographic {
            globe::normalize(&mut points)?;
        }
        Ok(Self {
            points: globe::Points { positions: points, originals: Vec::new() },
            cells: Vec::new(),
            corners: Vec::new(),
            given_cells: 0,
            dropped: 0,
            geographic,
        })
    }

    pub(super) fn add_all(
        mut self,
        cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        let cells = cells.into_iter();
        let expected = cells.size_hint().0.min(self.points.given());
        self.cells.reserve(expected);
        self.corners.reserve(4 * expected);
        let mut ring = Vec::new();
        for cell in cells {
            let (cell, before) = (cell.as_ref(), self.cells.len());
            if let Some(&index) = cell.iter().find(|&&index| index >= self.points.given()) {
                return Err(Error::CellIndex {
                    cell: self.given_cells,
                    index,
                    points: self.points.given(),
                });
            } else if cell.len() > MAX_CORNERS {
                return Err(Error::CellCorners {
                    cell: self.given_cells,
                    corners: cell.len(),
                    limit: MAX_CORNERS,
                });
            } else if self.corners.len().max(self.given_cells) > MAX_COUNT {
                return Err(Error::MeshSize { limit: MAX_COUNT });
            }
            let is_added = !self.geographic
                && match *cell {
                    [a, b, c] => self.add_plain([a, b, c]),
                    [a, b, c, d] => self.add_plain([a, b, c, d]),
                    _ => false,
                };
            if !is_added && cell.iter().all(|&index| is_usable(self.point(index as u32))) {
                ring.clear();
                ring.extend(cell.iter().map(|&index| index as u32));
                if self.geographic && self.points.unwrap_ring(&mut ring) {
                    for quadrilateral in self.points.polar_cap(&ring) {
                        self.add(&mut quadrilateral.to_vec());
                    }
                } else {
                    self.add(&mut ring);
                }
            }
            self.dropped += usize::from(self.cells.len() == before);
            self.given_cells += 1;
        }
        Ok(self)
    }

    /// Adds a triangle or a quadrilateral that needs no mending, as nearly all cells are.
    #[inline]
    fn add_plain<const N: usize>(&mut self, cell: [usize; N]) -> bool {
        let points = cell.map(|index| self.points.positions[index]);
        let center = center(points.into_iter());
        let fan: [f64; N] = std::array::from_fn(|i| cross(center, points[i], points[(i + 1) % N]));
        let is_clockwise = fan.iter().all(|&area| area < 0.0);
        let is_plain = (is_clockwise || fan.iter().all(|&area| area > 0.0))
            && points.into_iter().all(is_usable);
        if is_plain {
            let mut ring = cell.map(|index| index as u32);
            if is_clockwise {
                ring.reverse();
            }
            self.push(&ring, center);
        }
        is_plain
    }

    #[inline]
    fn push(&mut self, ring: &[u32], center: [f64; 2]) {
        let start = self.corners.len() as u32;
        self.corners.extend_from_slice(ring);
        let corners = start..self.corners.len() as u32;
        self.cells.push(Cell { corners, center, parent: self.given_cells as u32 });
    }

    /// Adds a polygon, or as much of it as has an area.
    fn add(&mut self, ring: &mut Vec<u32>) {
        ring.dedup_by_key(|&mut index| self.point(index));
        while ring.len() > 1 && self.point(ring[0]) == self.point(ring[ring.len() - 1]) {
            ring.pop();
        }
        if ring.len() < 3 {
            return;
        }
        let center = center(ring.iter().map(|&index| self.point(index)));
        let fan = || {
            edges(ring)
                .map(|[a, b]| cross(center, self.points.positions[a], self.points.positions[b]))
        };
        let (area, least, most) = fan().fold((0.0, f64::MAX, f64::MIN), |(s, l, m), part| {
            (s + part, l.min(part), m.max(part))
        });
        if area < 0.0 {
            ring.reverse();
        }
        // A fan covers the polygon if all its triangles are wound the same way.
        if least > 0.0 || most < 0.0 {
            self.push(ring, center);
        } else if ring.len() > 3 {
            self.clip_ears(ring);
        }
    }

    fn point(&self, index: u32) -> [f64; 2] {
        self.points.positions[index as usize]
    }

    fn clip_ears(&mut self, ring: &mut Vec<u32>) {
        while ring.len() >= 3 {
            let ear =
                |i: usize| [ring.len() - 1, 0, 1].map(|offset| ring[(i + offset) % ring.len()]);
            let is_ear = |&i: &usize| {
                let [a, b, c] = ear(i).map(|index| self.point(index));
                let within = |p| {
                    ![a, b, c].contains(&p)
                        && [(a, b), (b, c), (c, a)]
                            .iter()
                            .all(|&(from, to)| cross(from, to, p) >= 0.0)
                };
                cross(a, b, c) > 0.0 && !ring.iter().any(|&other| within(self.point(other)))
            };
            // What is left of a polygon that crosses itself has no ear.
            let Some(tip) = (0..ring.len()).find(is_ear) else { return };
            self.add(&mut ear(tip).to_vec());
            ring.remove(tip);
        }
    }

    pub(super) fn finish(self) -> Result<Mesh, Error> {
        let Self { points, cells, corners, given_cells, dropped, geographic } = self;
        let globe::Points { positions: points, originals: copies } = points;
        let of_cell = |cell: &Cell| {
            bounds(
                corners[cell.corners.start as usize..cell.corners.end as usize]
                    .iter()
                    .map(|&i| points[i as usize]),
            )
        };
        let tree = BoxTree::new(cells.iter().map(of_cell));
        let [min, max] = tree.bounds();
        let window = Window::new(min[0], max[0], min[1], max[1])
            .map_err(|_| Error::EmptyMesh { cells: given_cells })?;
        let domain = if geographic {
            globe::domain(window, cells.iter().map(of_cell), &points[..points.len() - copies.len()])
        } else {
            Domain::new(window)
        };
        // A hole may be thinner than any cell.
        let domain = domain.resolution([0.0; 2]);
        Ok(Mesh {
            points,
            copies,
            cells,
            corners,
            cell_count: given_cells,
            dropped,
            tree,
            domain,
            neighbors: OnceLock::new(),
        })
    }
}

/// Whether products of a point's coordinates are sure to be finite.
#[inline]
fn is_usable([x, y]: [f64; 2]) -> bool {
    x.abs() < 1e150 && y.abs() < 1e150
}

/// The mean of some points, summed from the first so that a small cell far out keeps its digits.
#[inline]
fn center(mut points: impl ExactSizeIterator<Item = [f64; 2]>) -> [f64; 2] {
    let count = points.len() as f64;
    let first = points.next().unwrap_or_default();
    let sum = points.fold([0.0; 2], |sum, point| [0, 1].map(|i| sum[i] + (point[i] - first[i])));
    [0, 1].map(|i| first[i] + sum[i] / count)
}
