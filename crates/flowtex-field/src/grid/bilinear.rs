//! Bilinear interpolation of `N` arrays that share a grid and its gaps.

use super::axis::Cell;
use super::values::with_array;
use super::{Grid, GridValues};
use crate::{Error, Lattice};
use flowtex_simd::{SimdLevel, dispatch};
use ndarray::{ArrayView1, ArrayView2, s};
use std::ops::Range;

/// What fills the half cell past the outer samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Margin {
    /// Keeps a linear flow, such as a rotation, true up to the border.
    Extrapolate,
    /// Invents no value outside the data's range.
    Hold,
}

#[derive(Clone, Debug)]
pub(super) struct Bilinear<'a, const N: usize> {
    pub(super) grid: Grid,
    /// Flipped where needed, so that both axes ascend.
    pub(super) arrays: [GridValues<'a>; N],
    margin: Margin,
    /// The grid's row and column at which the arrays start, if they hold only a part of it.
    pub(super) corner: Option<[usize; 2]>,
}

/// Stands for a position off the axis: its weight makes every interpolated value NaN.
const OUTSIDE: Cell = Cell { low: 0, high: 0, t: f64::NAN };

/// The sum of a point's distances from a corner, in cells, on the line that cuts that corner off.
/// The excess settles the pixel centres that lie on the line, whatever their rounding.
const DIAGONAL: f64 = 0.5 + 1e-9;

impl<'a, const N: usize> Bilinear<'a, N> {
    pub(super) fn new(
        grid: Grid,
        mut arrays: [GridValues<'a>; N],
        margin: Margin,
    ) -> Result<Self, Error> {
        let shape = grid.shape();
        for samples in &mut arrays {
            if samples.shape() != shape {
                return Err(Error::GridShape { array: samples.shape(), grid: shape });
            }
            for (index, axis) in [&grid.y, &grid.x].into_iter().enumerate() {
                if axis.is_descending() {
                    with_array!(&mut samples.0, array => array.invert_axis(ndarray::Axis(index)));
                }
            }
        }
        let data = Self { grid, arrays, margin, corner: None };
        let present = (0..shape[0]).any(|row| (0..shape[1]).any(|c| data.node(row, c).is_some()));
        if present { Ok(data) } else { Err(Error::AllMissing) }
    }

    /// The arrays run along both axes in ascending order, and may go round their ends.
    pub(super) fn part(grid: Grid, arrays: [GridValues<'a>; N], corner: [usize; 2]) -> Self {
        Self { grid, arrays, margin: Margin::Extrapolate, corner: Some(corner) }
    }

    /// Where the arrays hold one of the grid's rows (axis 0) or columns (axis 1).
    fn held(&self, axis: usize, index: usize) -> Option<usize> {
        let Some(corner) = self.corner else { return Some(index) };
        let len = self.grid.shape()[axis];
        Some((index + len - corner[axis] % len) % len).filter(|&i| i < self.arrays[0].shape()[axis])
    }

    #[inline]
    fn node(&self, row: usize, column: usize) -> Option<[f64; N]> {
        let values: [f64; N] = std::array::from_fn(|i| self.arrays[i].get(row, column));
        values.iter().all(|value| value.is_finite()).then_some(values)
    }

    /// Finds a y among the rows (axis 0), or an x among the columns (axis 1).
    fn locate(&self, axis: usize, position: f64) -> Cell {
        let held = |cell: Cell| {
            Some(Cell {
                low: self.held(axis, cell.low)?,
                high: self.held(axis, cell.high)?,
                ..cell
            })
        };
        match [&self.grid.y, &self.grid.x][axis].locate(position).and_then(held) {
            Some(cell) if self.margin == Margin::Hold => Cell { t: cell.t.clamp(0.0, 1.0), ..cell },
            Some(cell) => cell,
            None => OUTSIDE,
        }
    }

    pub(super) fn at(&self, [x, y]: [f64; 2]) -> [f64; N] {
        let (x, y) = (self.locate(1, x), self.locate(0, y));
        let values: [f64; N] = std::array::from_fn(|i| {
            let array = &self.arrays[i];
            let along = |row| lerp(array.get(row, x.low), array.get(row, x.high), x.t);
            lerp(along(y.low), along(y.high), y.t)
        });
        if values.iter().all(|value| value.is_finite()) { values } else { self.beside_gap(x, y) }
    }

    /// Interpolates in a cell with missing corners.
    ///
    /// The edge of the gap joins the midpoints of the cell's sides, as in marching squares, so a
    /// slanting coast is a straight line and not a staircase.
    fn beside_gap(&self, x: Cell, y: Cell) -> [f64; N] {
        if x.t.is_nan() || y.t.is_nan() {
            return [f64::NAN; N];
        }
        let far = |cell: Cell| {
            let weight = cell.t.min(1.0 - cell.t).max(0.0);
            (cell.low + cell.high - cell.nearest(), weight)
        };
        let (column, s) = far(x);
        let (row, t) = far(y);
        let nearest = self.node(y.nearest(), x.nearest());
        let is_past_diagonal = s + t > DIAGONAL;
        if nearest.is_none() && !is_past_diagonal {
            return [f64::NAN; N];
        }
        let beside = self.node(y.nearest(), column);
        let above = self.node(row, x.nearest());
        // With both neighbours missing, the opposite corner lies across a diagonal wall.
        let opposite = beside.or(above).and(self.node(row, column));
        let has_data = match nearest {
            Some(_) => !is_past_diagonal || beside.or(above).is_some(),
            None => beside.and(above).and(opposite).is_some(),
        };
        if !has_data {
            return [f64::NAN; N];
        }
        let corners = [
            (nearest, (1.0 - s) * (1.0 - t)),
            (beside, s * (1.0 - t)),
            (above, (1.0 - s) * t),
            (opposite, s * t),
        ];
        let present = || corners.iter().filter_map(|&(node, weight)| Some((node?, weight)));
        let total: f64 = present().map(|(_, weight)| weight).sum();
        std::array::from_fn(|i| present().map(|(node, weight)| node[i] * (weight / total)).sum())
    }

    /// Interpolates along x once for each row of samples, then along y for each row of points.
    pub(super) fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, [&[f64]; N])) {
        dispatch!(SimdLevel::best(), _ => self.sample_rows(lattice, sink));
    }

    #[inline(always)]
    fn sample_rows(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, [&[f64]; N])) {
        let cells = (0..lattice.columns()).map(|c| self.locate(1, lattice.x(c)));
        let columns = Columns::new(cells.collect());
        let blank = || Stretched { row: None, values: [(); N].map(|()| columns.blank()) };
        let (mut below, mut above, mut out) = (blank(), blank(), blank().values);
        for row in 0..lattice.rows() {
            let y = self.locate(0, lattice.y(row));
            if above.row == Some(y.low) {
                std::mem::swap(&mut below, &mut above);
            }
            below.load(y.low, &self.arrays, &columns);
            if y.t != 0.0 {
                above.load(y.high, &self.arrays, &columns);
            }
            // A row of points on a row of samples needs no more than that row.
            if y.t == 0.0
                && below.values.iter().all(|values| is_finite(&values[columns.covered.clone()]))
            {
                sink(row, below.values.each_ref().map(Vec::as_slice));
                continue;
            }
            let mut finite = true;
            for (i, out) in out.iter_mut().enumerate() {
                let high = if y.t == 0.0 { &below.values[i] } else { &above.values[i] };
                for (out, (&a, &b)) in out.iter_mut().zip(below.values[i].iter().zip(high)) {
                    *out = lerp(a, b, y.t);
                }
                finite &= is_finite(&out[columns.covered.clone()]);
            }
            if !finite && !y.t.is_nan() {
                self.mend(&mut out, &columns, y);
            }
            sink(row, out.each_ref().map(Vec::as_slice));
        }
    }

    fn mend(&self, out: &mut [Vec<f64>; N], columns: &Columns, y: Cell) {
        if let ([u, .., v], Some(_), 0.0) = (out.as_mut_slice(), &columns.aligned, y.t) {
            // On the samples themselves there is nothing to interpolate: one bad component spoils both.
            for (u, v) in u.iter_mut().zip(v) {
                let spoiled = *u * 0.0 + *v * 0.0;
                (*u, *v) = (*u - spoiled, *v - spoiled);
            }
            return;
        }
        for column in columns.covered.clone() {
            if !out.iter().all(|values| values[column].is_finite()) {
                for (values, value) in out.iter_mut().zip(self.beside_gap(columns.cells[column], y))
                {
                    values[column] = value;
                }
            }
        }
    }

    pub(super) fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        let rows = self.grid.y.nearest_between(min[1], max[1]);
        let columns = self.grid.x.nearest_between(min[0], max[0]);
        rows.into_iter().flatten().filter_map(|row| self.held(0, row)).any(|row| {
            let mut columns = columns.iter().cloned().flatten().filter_map(|c| self.held(1, c));
            columns.any(|column| {
                self.node(row, column).is_none() && self.gap_reaches([column, row], min, max)
            })
        })
    }

    /// Whether the gap of a missing sample reaches a rectangle that holds some point nearest to it.
    /// It may not if that is only a corner of the rectangle, since the gap's own corners are cut.
    fn gap_reaches(&self, sample: [usize; 2], min: [f64; 2], max: [f64; 2]) -> bool {
        let side_facing = |axis: usize| {
            let [from, to] = [min, max].map(|corner| self.locate(1 - axis, corner[axis]));
            if from.t > 0.0 && from.t < 0.5 && from.low == sample[axis] {
                Some(min[axis])
            } else {
                (to.t >= 0.5 && to.t < 1.0 && to.high == sample[axis]).then_some(max[axis])
            }
        };
        side_facing(0).zip(side_facing(1)).is_none_or(|(x, y)| self.at([x, y])[0].is_nan())
    }
}

/// A sum is finite only if all its terms are, and eight of them at once need no branch. One that
/// overflows only sends its row the slow way.
#[inline(always)]
pub(super) fn is_finite(values: &[f64]) -> bool {
    let (chunks, rest) = values.as_chunks::<8>();
    let sums =
        chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|i| sums[i] + chunk[i]));
    sums.iter().chain(rest).sum::<f64>().is_finite()
}

pub(super) fn lerp(a: f64, b: f64, t: f64) -> f64 {
    a + (b - a) * t
}

/// Where the columns of a lattice fall in the grid.
struct Columns {
    cells: Vec<Cell>,
    /// From the first to the last column on the grid.
    covered: Range<usize>,
    /// The grid's own columns, if the lattice hits each of them in turn.
    aligned: Option<Range<usize>>,
    level: SimdLevel,
}

impl Columns {
    fn new(cells: Vec<Cell>) -> Self {
        let inside = |cell: &Cell| !cell.t.is_nan();
        let start = cells.iter().position(inside).unwrap_or(0);
        let covered = start..cells.iter().rposition(inside).map_or(0, |last| last + 1);
        let first = cells.get(start).map_or(0, |cell| cell.low);
        let on_node = |(cell, node): (&Cell, usize)| cell.t == 0.0 && cell.low == node;
        let aligned = cells[covered.clone()].iter().zip(first..).all(on_node);
        Self {
            aligned: aligned.then_some(first..first + covered.len()),
            cells,
            covered,
            level: SimdLevel::best(),
        }
    }

    fn blank(&self) -> Vec<f64> {
        vec![f64::NAN; self.cells.len()]
    }

    fn stretch<T: Copy + Into<f64>>(&self, row: ArrayView1<'_, T>, out: &mut [f64]) {
        let out = &mut out[self.covered.clone()];
        if let Some(run) = self.aligned.clone().and_then(|run| row.slice_move(s![run]).to_slice()) {
            dispatch!(self.level, _ => out.iter_mut().zip(run).for_each(|(out, &value)| *out = value.into()));
            return;
        }
        for (out, cell) in out.iter_mut().zip(&self.cells[self.covered.clone()]) {
            *out = lerp(row[cell.low].into(), row[cell.high].into(), cell.t);
        }
    }

    /// A tile's rows lie far apart in a large array, so the processor does not read ahead itself.
    fn prefetch<T>(&self, array: ArrayView2<'_, T>, row: usize) {
        if let Some(run) = self.aligned.clone().filter(|_| row < array.nrows()) {
            flowtex_simd::prefetch(array.slice_move(s![row, run]).to_slice().unwrap_or_default());
        }
    }
}

/// One row of samples, interpolated to the columns of a lattice.
struct Stretched<const N: usize> {
    row: Option<usize>,
    values: [Vec<f64>; N],
}

impl<const N: usize> Stretched<N> {
    fn load(&mut self, row: usize, arrays: &[GridValues<'_>; N], columns: &Columns) {
        if self.row.replace(row) != Some(row) {
            for (samples, values) in arrays.iter().zip(&mut self.values) {
                with_array!(&samples.0, array => {
                    columns.prefetch(array.view(), row + 4);
                    columns.stretch(array.row(row), values);
                });
            }
        }
    }
}
