//! The data coordinates and the Jacobian at every point of a lattice, without projecting each.
//!
//! The map is divided into square blocks, and each block into a quadtree. In a leaf, the data
//! coordinates are a bicubic polynomial through 4 × 4 exact points, and the Jacobian is that
//! polynomial's derivative. Only next to the limb, a cut or a pole are points projected one by one.
//!
//! Blocks are fixed to the map's own coordinates, so overlapping lattices agree to the last bit.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use flowtex_field::{Lattice, Window};
use flowtex_simd::{SimdLevel, dispatch};

use crate::Map;
use crate::sphere::wrapped;

/// The side of a block is the next power of two above this many pixels.
const BLOCK_PIXELS: f64 = 64.0;
/// The depth of the smallest leaves, which have sides of 2 to 4 pixels.
const MAX_DEPTH: u32 = 5;
/// From this depth on, a leaf with no node on the globe is taken to be wholly off it.
const EMPTY_DEPTH: u32 = 3;
/// The largest error of a position, as a fraction of a leaf's side and in pixels. The error of the
/// derivative is about 19 times the first, or 0.3°. It is a few times more where a projection is
/// pieced together, as Robinson's is.
const TOLERANCE: [f64; 2] = [2.5e-4, 0.02];
/// Where a leaf is checked: near the largest error of a cubic, along each axis in turn.
const CHECKS: [[f64; 2]; 4] = [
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

enum Node {
    /// There is no data here.
    Empty,
    /// No polynomial fits, so every point is projected.
    Exact,
    Fitted(Box<Patch>),
    /// The quarters, as `[lower, upper][left, right]`.
    Split(Box<[[Node; 2]; 2]>),
}

/// The data's x, its y, and the length of a unit of x against one of y. Each is a polynomial on the
/// unit square, with coefficients `[power of x][power of y]`.
struct Patch([[[f64; 4]; 4]; 3]);

#[derive(Clone, Copy)]
struct Square {
    corner: [f64; 2],
    size: [f64; 2],
}

impl Square {
    fn point(&self, fraction: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| self.corner[i] + fraction[i] * self.size[i])
    }

    fn quarter(&self, column: usize, row: usize) -> Self {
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
fn value([a, b, c, d]: [f64; 4], t: f64) -> f64 {
    a + t * (b + t * (c + t * d))
}

#[inline(always)]
fn slope([_, b, c, d]: [f64; 4], t: f64) -> f64 {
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
    fn block(&self, square: Square, pixel: [f64; 2]) -> Arc<OnceLock<Node>> {
        let numbers = [square.corner, pixel];
        let key = std::array::from_fn(|i| numbers[i / 2][i % 2].to_bits());
        let mut blocks = self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        if blocks.len() >= KEPT_BLOCKS {
            blocks.clear();
        }
        blocks.entry(key).or_default().clone()
    }

    fn fit(&self, square: Square, pixel: [f64; 2], depth: u32) -> Node {
        let split = || match depth {
            MAX_DEPTH => Node::Exact,
            _ => Node::Split(Box::new([0, 1].map(|row| {
                [0, 1].map(|column| self.fit(square.quarter(column, row), pixel, depth + 1))
            }))),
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

/// The blocks that a row crosses, each with its columns.
type Band = Vec<(Square, Arc<OnceLock<Node>>, Range<usize>)>;

/// Walks the rows of a lattice.
pub(crate) struct Warp<'a> {
    map: &'a Map,
    lattice: &'a Lattice,
    /// The x of each column.
    columns: Vec<f64>,
    block_size: [f64; 2],
    band: Band,
    has_steps: bool,
    pub level: SimdLevel,
    /// The data's x and y at each column, or NaN.
    pub position: [Vec<f64>; 2],
    /// The [`Local::steps`](crate::map::Local::steps) at each column, flattened.
    pub steps: [Vec<f64>; 4],
}

impl<'a> Warp<'a> {
    /// Only vectors need the steps.
    pub(crate) fn new(map: &'a Map, lattice: &'a Lattice, has_steps: bool) -> Self {
        let columns: Vec<f64> = (0..lattice.columns()).map(|column| lattice.x(column)).collect();
        Self {
            map,
            lattice,
            block_size: lattice.step().map(|step| (BLOCK_PIXELS * step).log2().ceil().exp2()),
            band: Vec::new(),
            has_steps,
            level: SimdLevel::best(),
            position: std::array::from_fn(|_| columns.clone()),
            steps: std::array::from_fn(|_| vec![0.0; columns.len()]),
            columns,
        }
    }

    /// Fills in a row, and returns the columns outside of which it has no data.
    pub(crate) fn load(&mut self, row: usize) -> Range<usize> {
        let y = self.lattice.y(row);
        // A lattice may run backwards, or have no extent.
        if self.block_size.iter().all(|side| side.is_normal()) {
            let mut band = std::mem::take(&mut self.band);
            self.find_blocks(y, &mut band);
            for (square, block, columns) in &band {
                let node = block.get_or_init(|| self.map.fit(*square, self.lattice.step(), 0));
                self.fill(node, *square, y, columns.clone());
            }
            self.band = band;
        } else {
            self.fill_exactly(y, 0..self.columns.len());
        }
        let is_present = |x: &f64| !x.is_nan();
        let start = self.position[0].iter().position(is_present).unwrap_or(0);
        start..self.position[0].iter().rposition(is_present).map_or(0, |last| last + 1)
    }

    fn find_blocks(&self, y: f64, band: &mut Band) {
        let size = self.block_size;
        let corner = |x: f64| [(x / size[0]).floor() * size[0], (y / size[1]).floor() * size[1]];
        if band.first().is_some_and(|(square, ..)| square.corner[1] == corner(0.0)[1]) {
            return;
        }
        band.clear();
        let mut start = 0;
        for run in self.columns.chunk_by(|a, b| corner(*a)[0] == corner(*b)[0]) {
            let square = Square { corner: corner(run[0]), size };
            band.push((
                square,
                self.map.block(square, self.lattice.step()),
                start..start + run.len(),
            ));
            start += run.len();
        }
    }

    fn fill(&mut self, node: &Node, square: Square, y: f64, columns: Range<usize>) {
        match node {
            _ if columns.is_empty() => {}
            Node::Empty => {
                self.position[0][columns.clone()].fill(f64::NAN);
                self.steps[0][columns].fill(f64::NAN);
            }
            Node::Exact => self.fill_exactly(y, columns),
            Node::Fitted(patch) => {
                dispatch!(self.level, _ => self.evaluate(patch, square, y, columns));
            }
            Node::Split(quarters) => {
                let middle = square.point([0.5, 0.5]);
                let row = usize::from(y >= middle[1]);
                let split = columns.start
                    + self.columns[columns.clone()].partition_point(|&x| x < middle[0]);
                self.fill(&quarters[row][0], square.quarter(0, row), y, columns.start..split);
                self.fill(&quarters[row][1], square.quarter(1, row), y, split..columns.end);
            }
        }
    }

    fn fill_exactly(&mut self, y: f64, columns: Range<usize>) {
        for column in columns {
            let point = [self.columns[column], y];
            let mut position = [f64::NAN; 2];
            self.steps[0][column] = f64::NAN;
            if !self.has_steps {
                position = self.map.to_data(point);
            } else if let Some(local) = self.map.local(point) {
                position = local.position;
                for (out, &step) in self.steps.iter_mut().zip(local.steps.as_flattened()) {
                    out[column] = step;
                }
            }
            [self.position[0][column], self.position[1][column]] = position;
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, patch: &Patch, square: Square, y: f64, columns: Range<usize>) {
        let [per_x, per_y] = square.size.map(f64::recip);
        let t = (y - square.corner[1]) * per_y;
        let fractions =
            self.columns[columns.clone()].iter().map(|x| (x - square.corner[0]) * per_x);
        let along = |channel: usize| std::array::from_fn(|i| value(patch.0[channel][i], t));
        let across = |channel: usize| std::array::from_fn(|i| slope(patch.0[channel][i], t));
        let stretch = along(2);
        for channel in 0..2 {
            let (along, across) = (along(channel), across(channel));
            for (out, s) in
                self.position[channel][columns.clone()].iter_mut().zip(fractions.clone())
            {
                *out = value(along, s);
            }
            if !self.has_steps {
                continue;
            }
            let (by_x, by_y) = self.steps.split_at_mut(2);
            let steps =
                by_x[channel][columns.clone()].iter_mut().zip(&mut by_y[channel][columns.clone()]);
            for ((by_x, by_y), s) in steps.zip(fractions.clone()) {
                // A degree of longitude is shorter than one of latitude.
                let length = if channel == 0 { value(stretch, s) } else { 1.0 };
                *by_x = slope(along, s) * per_x * length;
                *by_y = value(across, s) * per_y * length;
            }
        }
    }
}
