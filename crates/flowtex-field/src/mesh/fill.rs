//! Mesh unit filling: each cell writes the lattice points that it covers.
//!
//! The time grows with cells plus points. Whole branches of the tree are passed over if they fall
//! between the points, as a boundary layer does in a view of the far field.

use super::cross;
use super::locate::SLACK;
use super::nodes::{LEAST_PRESENCE, Node, Nodes, plus, value};
use super::tree::{Bounds, bounds};
use crate::{Lattice, RowSink};
use std::ops::Range;

/// Values at the points of a lattice, in coordinates where those are whole numbers.
struct Canvas {
    size: [usize; 2],
    u: Vec<f64>,
    v: Vec<f64>,
}

pub(super) fn sample(nodes: &Nodes, lattice: &Lattice, sink: &mut RowSink<'_>) {
    let (mesh, size) = (&nodes.mesh, [lattice.columns(), lattice.rows()]);
    let blank = || vec![f64::NAN; size[0] * size[1]];
    let mut canvas = Canvas { size, u: blank(), v: blank() };
    let scale = lattice.step().map(f64::recip);
    for turn in mesh.turns(lattice.x(0), lattice.x(size[0])) {
        let origin = [lattice.x(0) - turn, lattice.y(0)];
        let place = |point: [f64; 2]| [0, 1].map(|i| (point[i] - origin[i]) * scale[i]);
        let wanted = |bounds: &Bounds| {
            covered(bounds.map(place), size).iter().all(|range| !range.is_empty())
        };
        mesh.tree.find(&wanted, &mut |index| {
            let cell = &mesh.cells[index];
            let is_done = match *mesh.corners(cell) {
                [a, b, c] => canvas.small_cell(nodes, index, [a, b, c], place),
                [a, b, c, d] => canvas.small_cell(nodes, index, [a, b, c, d], place),
                _ => false,
            };
            if !is_done {
                let center = nodes.center(index);
                for [a, b] in mesh.edges(cell).filter(|_| center[2] > 0.0) {
                    let corners = [cell.center, mesh.points[a], mesh.points[b]].map(place);
                    canvas.triangle(corners, [center, nodes.points[a], nodes.points[b]]);
                }
            }
            None::<()>
        });
    }
    for row in 0..size[1] {
        let span = row * size[0]..(row + 1) * size[0];
        sink(row, &canvas.u[span.clone()], &canvas.v[span]);
    }
}

/// The whole numbers from `from` to `to` that are below `len`. Casts stand in for `ceil` and
/// `floor`, which are function calls on the oldest processors.
#[inline]
fn whole(from: f64, to: f64, len: usize) -> Range<usize> {
    let end = len as f64;
    (len - ((end - from).max(0.0).min(end) as u32) as usize)
        ..((to + 1.0).max(0.0).min(end) as u32) as usize
}

#[inline]
fn covered([min, max]: Bounds, size: [usize; 2]) -> [Range<usize>; 2] {
    [0, 1].map(|i| whole(min[i] - 1e-7, max[i] + 1e-7, size[i]))
}

impl Canvas {
    /// Fills a cell by testing each point of its box, unless there are too many of them. For a few
    /// points, that is quicker than setting up the slopes of each triangle.
    #[inline]
    fn small_cell<const N: usize>(
        &mut self,
        nodes: &Nodes,
        cell: usize,
        points: [u32; N],
        place: impl Fn([f64; 2]) -> [f64; 2],
    ) -> bool {
        const MAX_POINTS: usize = 24;
        let positions = points.map(|point| place(nodes.mesh.points[point as usize]));
        let [columns, rows] = covered(bounds(positions), self.size);
        let count = columns.len() * rows.len();
        if count == 0 || count > MAX_POINTS {
            return count == 0;
        }
        let corners = points.map(|point| nodes.points[point as usize]);
        let middle = nodes.center_among(cell, corners.into_iter());
        if middle[2] == 0.0 {
            return true;
        }
        let origin = place(nodes.mesh.cells[cell].center);
        let spokes = positions.map(|[x, y]| [x - origin[0], y - origin[1]]);
        let areas: [f64; N] =
            std::array::from_fn(|i| cross([0.0; 2], spokes[i], spokes[(i + 1) % N]));
        // A lattice that runs backwards along one axis winds the cell the other way.
        let winding = areas[0].signum();
        for row in rows {
            for column in columns.clone() {
                let point = [column as f64 - origin[0], row as f64 - origin[1]];
                let sides = spokes.map(|spoke| winding * cross([0.0; 2], spoke, point));
                // The point is in the wedge that starts on its right and ends on its left.
                let is_wedge = |i: usize| (sides[i] >= 0.0) & (sides[(i + 1) % N] <= 0.0);
                let from = (0..N).fold(0, |found, i| if is_wedge(i) { i } else { found });
                let to = (from + 1) % N;
                let area = winding * areas[from];
                let weights = [-sides[to], sides[from]];
                let rest = area - weights[0] - weights[1];
                if rest >= -SLACK * area {
                    let sum = plus(middle.map(|c| c * rest), weights[0], corners[from]);
                    let sum = plus(sum, weights[1], corners[to]);
                    if sum[2] > LEAST_PRESENCE * area {
                        let index = row * self.size[0] + column;
                        self.u[index] = sum[0] / sum[2];
                        self.v[index] = sum[1] / sum[2];
                    }
                }
            }
        }
        true
    }

    #[inline]
    fn triangle(&mut self, [origin, a, b]: [[f64; 2]; 3], nodes: [Node; 3]) {
        let [columns, rows] = covered(bounds([origin, a, b]), self.size);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        // The weights of the three corners are linear in x and y.
        let scale = cross(origin, a, b).recip();
        let (a, b) = (
            [0, 1].map(|i| (a[i] - origin[i]) * scale),
            [0, 1].map(|i| (b[i] - origin[i]) * scale),
        );
        let (per_x, per_y) = ([a[1] - b[1], b[1], -a[1]], [b[0] - a[0], -b[0], a[0]]);
        let blend =
            |weights: [f64; 3]| (0..3).fold([0.0; 3], |sum, i| plus(sum, weights[i], nodes[i]));
        let (slope, reach) = (blend(per_x), per_x.map(f64::recip));
        let left = columns.start as f64;
        for row in rows {
            let offset = [left - origin[0], row as f64 - origin[1]];
            let weights =
                [0, 1, 2].map(|i| f64::from(i == 0) + per_x[i] * offset[0] + per_y[i] * offset[1]);
            let (mut from, mut to) = (0.0_f64, f64::MAX);
            for i in 0..3 {
                let edge = -(weights[i] + SLACK) * reach[i];
                if reach[i] > 0.0 { from = from.max(edge) } else { to = to.min(edge) }
            }
            let (start, first) = (blend(weights), row * self.size[0] + columns.start);
            for step in whole(from, to, columns.len()) {
                if let Some([u, v]) = value(plus(start, step as f64, slope)) {
                    (self.u[first + step], self.v[first + step]) = (u, v);
                }
            }
        }
    }
}
