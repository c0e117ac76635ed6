//! Mesh unit filling: each cell writes the lattice points that it covers.
//!
//! The time grows with cells plus points. Whole branches of the tree are passed over if they fall
//! between the points, as a boundary layer does in a view of the far field.

use super::cross;
use super::locate::SLACK;
use super::nodes::{Node, Nodes, plus, value};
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
            let (cell, center) = (&mesh.cells[index], nodes.centers[index]);
            for [a, b] in mesh.edges(cell).filter(|_| center[2] > 0.0) {
                let corners = [cell.center, mesh.points[a], mesh.points[b]].map(place);
                canvas.triangle(corners, [center, nodes.points[a], nodes.points[b]]);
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
