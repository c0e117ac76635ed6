//! The data coordinates and the Jacobian at every point of a lattice, row by row.
//!
//! The blocks of the quadtree are fixed to the map's own coordinates, so overlapping lattices agree
//! to the last bit.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use flowtex_field::Lattice;
use flowtex_simd::{SimdLevel, dispatch};

use crate::Map;
use crate::map::Local;
use crate::quadtree::{Node, Patch, Square, slope, value};
use crate::shortcut::{Parallel, Shortcut};

/// The side of a block is the next power of two above this many pixels.
const BLOCK_PIXELS: f64 = 64.0;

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
    /// The present row, once a shortcut has measured it.
    parallel: Option<Parallel>,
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
            parallel: None,
            level: SimdLevel::best(),
            position: std::array::from_fn(|_| columns.clone()),
            steps: std::array::from_fn(|_| vec![0.0; columns.len()]),
            columns,
        }
    }

    /// Fills in a row, and returns the columns outside of which it has no data.
    pub(crate) fn load(&mut self, row: usize) -> Range<usize> {
        let y = self.lattice.y(row);
        self.parallel = None;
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
        match self.map.shortcut_to_data() {
            Some(Shortcut::Globe(globe)) => dispatch!(self.level, _ => {
                self.fill_run(columns, #[inline(always)] |x| globe.local([x, y]));
            }),
            Some(Shortcut::Parallels(parallels)) => {
                let parallel = *self.parallel.get_or_insert_with(|| parallels.at(y));
                dispatch!(self.level, _ => self.fill_run(columns, |x| parallel.local(x)));
            }
            _ => self.fill_one_by_one(y, columns),
        }
    }

    /// `local_at` is a shortcut along the row, which knows nothing of mirrors or of the data.
    #[inline(always)]
    fn fill_run(&mut self, columns: Range<usize>, local_at: impl Fn(f64) -> Local) {
        let sign = self.map.x_sign();
        let middle = self.map.data.bounds().map_or(0.0, |bounds| bounds.center()[0]);
        let xs = &self.columns[columns.clone()];
        let [longitudes, latitudes] = &mut self.position;
        let [x_u, x_v, y_u, y_v] = &mut self.steps;
        let [longitudes, latitudes, x_u, x_v, y_u, y_v] =
            [longitudes, latitudes, x_u, x_v, y_u, y_v].map(|row| &mut row[columns.start..]);
        let positions = longitudes.iter_mut().zip(latitudes);
        let steps = x_u.iter_mut().zip(x_v).zip(y_u.iter_mut().zip(y_v));
        for ((x, (longitude, latitude)), ((x_u, x_v), (y_u, y_v))) in
            xs.iter().zip(positions).zip(steps)
        {
            let Local { position, steps: [along_x, along_y] } = local_at(sign * x);
            let turns = ((position[0] - middle) * (1.0 / 360.0)).round_ties_even();
            [*longitude, *latitude] = [position[0] - 360.0 * turns, position[1]];
            [*x_u, *x_v] = [sign * along_x[0], sign * along_x[1]];
            [*y_u, *y_v] = along_y;
        }
    }

    fn fill_one_by_one(&mut self, y: f64, columns: Range<usize>) {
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
