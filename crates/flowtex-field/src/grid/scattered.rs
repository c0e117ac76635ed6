//! Bilinear interpolation at many points that do not form a lattice.

use flowtex_simd::{SimdLevel, dispatch};
use ndarray::ArrayView2;

use super::bilinear::{Bilinear, lerp};
use super::values::with_array;

/// The points that are handled at a time, so that their cells fit on the stack.
const BATCH: usize = 64;

/// The cells of a batch of points along one axis.
struct Cells {
    low: [i32; BATCH],
    /// The weight of the next sample; NaN for a point that is not between two.
    weight: [f64; BATCH],
}

impl Cells {
    #[inline(always)]
    fn new(axis: &super::Axis, positions: &[f64]) -> Self {
        /// Adding this leaves a whole number in the low bits, which unlike a cast vectorises.
        const TO_BITS: f64 = (1_u64 << 52) as f64;
        let mut cells = Self { low: [0; BATCH], weight: [0.0; BATCH] };
        axis.indices(positions, &mut cells.weight[..positions.len()]);
        let last = (axis.coordinates().len() - 1).min(i32::MAX as usize) as f64;
        for (low, index) in cells.low.iter_mut().zip(&mut cells.weight) {
            let is_inside = (*index >= 0.0) & (*index < last);
            let whole = if is_inside { index.floor() } else { 0.0 };
            *low = (whole + TO_BITS).to_bits() as i32;
            *index = if is_inside { *index - whole } else { f64::NAN };
        }
        cells
    }
}

impl<const N: usize> Bilinear<'_, N> {
    /// Takes a fast path for points amid four samples, and leaves gaps and margins to `at`.
    pub(super) fn sample_points(&self, [x, y]: [&[f64]; 2], mut out: [&mut [f64]; N]) {
        dispatch!(SimdLevel::best(), _ => {
            for start in (0..x.len()).step_by(BATCH) {
                let batch = start..x.len().min(start + BATCH);
                let columns = Cells::new(&self.grid.x, &x[batch.clone()]);
                let rows = Cells::new(&self.grid.y, &y[batch.clone()]);
                let mut is_done = true;
                for (samples, out) in self.arrays.iter().zip(&mut out) {
                    let out = &mut out[batch.clone()];
                    match self.corner {
                        None => with_array!(&samples.0, array => interpolate(array.view(), &rows, &columns, out)),
                        Some(_) => out.fill(f64::NAN),
                    }
                    is_done &= out.iter().fold(true, |all, value| all & value.is_finite());
                }
                if !is_done {
                    self.mend_points([x, y], batch, &mut out);
                }
            }
        });
    }

    fn mend_points(
        &self,
        [x, y]: [&[f64]; 2],
        batch: std::ops::Range<usize>,
        out: &mut [&mut [f64]; N],
    ) {
        for i in batch {
            if !out.iter().all(|values| values[i].is_finite()) {
                let found = if x[i].is_nan() { [f64::NAN; N] } else { self.at([x[i], y[i]]) };
                out.iter_mut().zip(found).for_each(|(values, value)| values[i] = value);
            }
        }
    }
}

/// Writes NaN throughout if the array has holes in memory, as a strided view does.
#[inline(always)]
fn interpolate<T: Copy + Into<f64>>(
    array: ArrayView2<'_, T>,
    rows: &Cells,
    columns: &Cells,
    out: &mut [f64],
) {
    let Some(memory) = array.to_slice_memory_order() else { return out.fill(f64::NAN) };
    let [down, across] = [array.strides()[0], array.strides()[1]];
    // An axis that was flipped starts at the far end of the memory.
    let origin = -(down.min(0) * (array.nrows() - 1) as isize)
        - across.min(0) * (array.ncols() - 1) as isize;
    let mut starts = [0; BATCH];
    for (start, (&row, &column)) in starts.iter_mut().zip(rows.low.iter().zip(&columns.low)) {
        *start = origin + row as isize * down + column as isize * across;
    }
    // Fetching is kept apart from the arithmetic, which then vectorises.
    let mut corners = [[memory[0]; BATCH]; 4];
    for (i, &start) in starts.iter().enumerate().take(out.len()) {
        for (values, offset) in corners.iter_mut().zip([0, across, down, down + across]) {
            values[i] = memory[(start + offset) as usize];
        }
    }
    let mut values = [0.0; BATCH];
    let [a, b, c, d] = &corners;
    for (i, value) in values.iter_mut().enumerate() {
        let below = lerp(a[i].into(), b[i].into(), columns.weight[i]);
        let above = lerp(c[i].into(), d[i].into(), columns.weight[i]);
        *value = lerp(below, above, rows.weight[i]);
    }
    out.copy_from_slice(&values[..out.len()]);
}
