//! Polynomials that stand in for the inverse projection.
//!
//! The map is divided into square blocks, and each block into a quadtree. In a leaf, the data
//! coordinates are a bicubic polynomial through 4 × 4 exact points, and the Jacobian is that
//! polynomial's derivative. Next to the limb, a cut or a pole none fits, and each point is projected.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use flowtex_field::Window;

use crate::Map;
use crate::shortcut::Shortcut;
use crate::sphere::wrapped;

/// The depth of the smallest leaves, which have sides of 2 to 4 pixels.
const MAX_DEPTH: u32 = 5;
/// From this depth on, a leaf with no node on the globe is taken to be wholly off it.
const EMPTY_DEPTH: u32 = 3;
/// The largest error of a position, as a fraction of a leaf's side and in pixels. The error of the
/// derivative is about 19 times the first, or 0.3°. It is a few times more where a projection is
/// pieced together, as Robinson's is.
const TOLERANCE: [f64; 2] = [2.5e-4, 0.02];
/// Where a leaf is checked: near the largest error of a cubic, along each axis in turn. Those points
/// do not depend on the corners, so the centre is checked too. It shows a cut that clips just a corner.
const CHECKS: [[f64; 2]; 5] = [
    [1.0 / 2.0, 1.0 / 2.0],
    [1.0 / 6.0, 1.0 / 3.0],
    [2.0 / 3.0, 1.0 / 6.0],
    [5.0 / 6.0, 2.0 / 3.0],
    [1.0 / 3.0, 5.0 / 6.0],
];
/// The blocks that are kept, for other tiles, for the colours and for later frames. A block at the
/// limb takes about 50 KB, and any other 400 bytes.
const KEPT_BLOCKS: usize = 4096;

/// The blocks made so far, by the bits of their corner and of the size of their pixels.
#[derive(Default)]
pub(crate) struct Cache(Mutex<HashMap<[u64; 4], Arc<OnceLock<Node>>>>);

pub(crate) enum Node {
    /// There is no data here.
    Empty,
    /// No polynomial fits, or none would be quicker, so every point is projected.
    Exact,
    Fitted(Box<Patch>),
    /// The quarters, as `[lower, upper][left, right]`.
    Split(Box<[[Node; 2]; 2]>),
}

/// The data's x, its y, and the length of a unit of x against one of y. Each is a polynomial on the
/// unit square, with coefficients `[power of x][power of y]`.
pub(crate) struct Patch(pub [[[f64; 4]; 4]; 3]);

#[derive(Clone, Copy)]
pub(crate) struct Square {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

impl Square {
    pub(crate) fn point(&self, fraction: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| self.corner[i] + fraction[i] * self.size[i])
    }

    pub(crate) fn quarter(&self, column: usize, row: usize) -> Self {
        let corner = self.point([column, row].map(|half| half as f64 / 2.0));
        Self { corner, size: self.size.map(|side| side / 2.0) }
    }
}

/// The coefficients of the cubic through values at 0, ⅓, ⅔ and 1.
fn cubic([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    let [b, c, d] = [b - a, c - a, d - a];
    [a, 9.0 * b - 4.5 * c + d, -22.5 * b + 18.0 * c - 4.5 * d, 13.5 * (b - c) + 4.5 * d]
}

#[inline(always)]
pub(crate) fn value([a, b, c, d]: [f64; 4], t: f64) -> f64 {
    a + t * (b + t * (c + t * d))
}

#[inline(always)]
pub(crate) fn slope([_, b, c, d]: [f64; 4], t: f64) -> f64 {
    b + t * (2.0 * c + t * (3.0 * d))
}

impl Patch {
    /// `nodes` are indexed `[row][column]`.
    fn through(nodes: &[[[f64; 3]; 4]; 4]) -> Self {
        Self([0, 1, 2].map(|channel| {
            let rows = nodes.map(|row| cubic(row.map(|node| node[channel])));
            [0, 1, 2, 3].map(|power| cubic(rows.map(|row| row[power])))
        }))
    }

    /// How far the fit is from `position` at `[s, t]`, as fractions of the square's sides.
    fn error(&self, [s, t]: [f64; 2], position: [f64; 2]) -> [f64; 2] {
        let along = [0, 1].map(|i| self.0[i].map(|column| value(column, t)));
        let [dx, dy] = [0, 1].map(|i| value(along[i], s) - position[i]);
        let [x_s, y_s] = along.map(|row| slope(row, s));
        let [x_t, y_t] = [0, 1].map(|i| value(self.0[i].map(|column| slope(column, t)), s));
        let determinant = x_s * y_t - x_t * y_s;
        [(y_t * dx - x_t * dy) / determinant, (x_s * dy - y_s * dx) / determinant]
    }
}

impl Map {
    pub(crate) fn block(&self, square: Square, pixel: [f64; 2]) -> Arc<OnceLock<Node>> {
        let numbers = [square.corner, pixel];
        let key = std::array::from_fn(|i| numbers[i / 2][i % 2].to_bits());
        let mut blocks = self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        if blocks.len() >= KEPT_BLOCKS {
            blocks.clear();
        }
        blocks.entry(key).or_default().clone()
    }

    pub(crate) fn fit(&self, square: Square, pixel: [f64; 2], depth: u32) -> Node {
        let shortcut = self.shortcut_to_data();
        // These shortcuts project a run of points faster than small leaves would give them.
        let max_depth = match shortcut {
            Some(Shortcut::Parallels(_)) => 0,
            Some(Shortcut::Globe(_)) => 1,
            _ => MAX_DEPTH,
        };
        let split = || {
            if depth == max_depth {
                return Node::Exact;
            }
            Node::Split(Box::new([0, 1].map(|row| {
                [0, 1].map(|column| self.fit(square.quarter(column, row), pixel, depth + 1))
            })))
        };
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
            .map(|at| self.to_data(square.point(at)));
        let is_off = |position: &[f64; 2]| !position[1].is_finite();
        if corners.iter().any(is_off) {
            let middles = [[0.5, 0.0], [0.0, 0.5], [1.0, 0.5], [0.5, 1.0], [0.5, 0.5]];
            let is_empty = depth >= EMPTY_DEPTH
                && corners.iter().all(is_off)
                && middles.iter().all(|&at| is_off(&self.to_data(square.point(at))));
            return if is_empty { Node::Empty } else { split() };
        }
        // Longitudes are continued across the date line, since fields take any number of turns.
        let position = |at: [f64; 2]| {
            let [x, y] = match at {
                [0.0 | 1.0, 0.0 | 1.0] => corners[(at[0] + 2.0 * at[1]) as usize],
                _ => self.to_data_unchecked(square.point(at)),
            };
            [if self.data.is_geographic() { wrapped(x, corners[0][0], 360.0) } else { x }, y]
        };
        let thirds = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];
        let nodes = thirds
            .map(|t| thirds.map(|s| position([s, t])).map(|[x, y]| [x, y, self.data.v_scale(y)]));
        let patch = Patch::through(&nodes);
        let is_close = |at: [f64; 2]| {
            let error = patch.error(at, position(at)).map(f64::abs);
            (0..2).all(|i| error[i] <= TOLERANCE[0].min(TOLERANCE[1] * pixel[i] / square.size[i]))
        };
        if !CHECKS.into_iter().all(is_close) {
            split()
        } else if self.is_beside_data(nodes.as_flattened()) {
            Node::Empty
        } else if matches!(shortcut, Some(Shortcut::Parallels(_))) {
            Node::Exact
        } else {
            Node::Fitted(Box::new(patch))
        }
    }

    fn is_beside_data(&self, nodes: &[[f64; 3]]) -> bool {
        let [[x0, x1], [y0, y1]] = [0, 1].map(|i| {
            let min = nodes.iter().map(|node| node[i]).fold(f64::INFINITY, f64::min);
            let max = nodes.iter().map(|node| node[i]).fold(f64::NEG_INFINITY, f64::max);
            // The polynomial may swing a little beyond its nodes.
            [min - (max - min) / 4.0, max + (max - min) / 4.0]
        });
        Window::new(x0, x1, y0, y1).is_ok_and(|window| !self.data.meets(window))
    }
}
