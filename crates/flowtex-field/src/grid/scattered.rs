//! Bilinear interpolation at many points that do not form a lattice.

use flowtex_simd::{SimdLevel, dispatch};
use ndarray::ArrayView2;

use super::bilinear::{Bilinear, is_finite, lerp};
use super::values::with_array;

/// The points that are handled at a time, so that their cells fit on the stack.
const BATCH: usize = 64;

/// The cells of a batch of points along one axis.
struct Cells {
    /// The index of the sample before each point; 0 for a point that is not between two.
    low: [f64; BATCH],
    /// The weight of the next sample; NaN for such a point.
    weight: [f64; BATCH],
}

impl Cells {
    const BLANK: Self = Self { low: [0.0; BATCH], weight: [0.0; BATCH] };

    #[inline(always)]
    fn find(&mut self, axis: &super::Axis, positions: &[f64]) {
        let indices = &mut self.weight[..positions.len()];
        axis.indices(positions, indices);
        let last = (axis.coordinates().len() - 1) as f64;
        for (low, index) in self.low.iter_mut().zip(indices) {
            let is_inside = (*index >= 0.0) & (*index < last);
            *low = if is_inside { index.floor() } else { 0.0 };
            *index = if is_inside { *index - *low } else { f64::NAN };
        }
    }
}

impl<const N: usize> Bilinear<'_, N> {
    /// Takes a fast path for points amid four samples, and leaves gaps and margins to `at`.
    pub(super) fn sample_points(&self, [x, y]: [&[f64]; 2], mut out: [&mut [f64]; N]) {
        dispatch!(SimdLevel::best(), _ => {
            let [mut columns, mut rows] = [Cells::BLANK; 2];
            for start in (0..x.len()).step_by(BATCH) {
                let batch = start..x.len().min(start + BATCH);
                columns.find(&self.grid.x, &x[batch.clone()]);
                rows.find(&self.grid.y, &y[batch.clone()]);
                let mut is_done = true;
                for (samples, out) in self.arrays.iter().zip(&mut out) {
                    let out = &mut out[batch.clone()];
                    match self.corner {
                        None => with_array!(&samples.0, array => interpolate(array.view(), &rows, &columns, out)),
                        Some(_) => out.fill(f64::NAN),
                    }
                    is_done &= is_finite(out);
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
    // An axis that was flipped starts at the far end of the memory. A cell is counted from whichever
    // of its two rows comes first there.
    let origin = -(down.min(0) * (array.nrows() - 2) as isize)
        - across.min(0) * (array.ncols() - 1) as isize;
    let mut starts = [0; BATCH];
    for (start, (row, column)) in starts.iter_mut().zip(rows.low.iter().zip(&columns.low)) {
        *start = to_index(origin as f64 + row * down as f64 + column * across as f64);
    }
    // Fetching is kept apart from the arithmetic, which then vectorises.
    let mut sides = [[[memory[0]; 2]; BATCH]; 2];
    let [lower, upper] = &mut sides;
    let cells = starts.iter().zip(lower.iter_mut().zip(upper)).take(out.len());
    // Slices of one length need only one check of an index between them.
    let len = memory.len() - down.unsigned_abs();
    let [below, above] = [-down, down].map(|offset| &memory[offset.max(0) as usize..][..len]);
    if across == 1 {
        // Two neighbours in memory are fetched as one.
        for (&start, (lower, upper)) in cells {
            assert!(start < len.saturating_sub(1));
            lower.copy_from_slice(&below[start..start + 2]);
            upper.copy_from_slice(&above[start..start + 2]);
        }
    } else {
        for (&start, (lower, upper)) in cells {
            let next = start.wrapping_add_signed(across);
            [*lower, *upper] = [[below[start], below[next]], [above[start], above[next]]];
        }
    }
    let weights = columns.weight.iter().zip(&rows.weight);
    let cells = sides[0].iter().zip(&sides[1]).zip(weights);
    for (out, ((&[a, b], &[c, d]), (&s, &t))) in out.iter_mut().zip(cells) {
        *out = lerp(lerp(a.into(), b.into(), s), lerp(c.into(), d.into(), s), t);
    }
}

/// A whole number below 2⁵², as an index. Unlike a cast, this vectorises.
#[inline(always)]
fn to_index(whole: f64) -> usize {
    const TO_BITS: f64 = (1_u64 << 52) as f64;
    ((whole + TO_BITS).to_bits() - TO_BITS.to_bits()) as usize
}
