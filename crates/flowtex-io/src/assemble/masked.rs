//! A field with the gaps of another laid over it.

use std::sync::Arc;

use flowtex_field::{Cells, Domain, Grid, Lattice, RowSink, VectorField};

use crate::dataset::Values;

pub(super) struct Masked {
    pub field: Arc<dyn VectorField>,
    /// Zero where the field shows, and NaN where it is hidden.
    pub mask: Arc<dyn VectorField>,
}

impl VectorField for Masked {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [gap, _] = self.mask.at(point);
        self.field.at(point).map(|component| component + gap)
    }

    fn domain(&self) -> Domain {
        self.field.domain()
    }

    fn is_signed(&self) -> bool {
        self.field.is_signed()
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        let columns = lattice.columns();
        let mut gaps = Vec::with_capacity(columns * lattice.rows());
        self.mask.sample(lattice, &mut |_, row, _| gaps.extend(row.iter().map(|&gap| gap as f32)));
        let mut masked = [(); 2].map(|()| Vec::with_capacity(columns));
        self.field.sample(lattice, &mut |row, u, v| {
            for (out, values) in masked.iter_mut().zip([u, v]) {
                out.clear();
                out.extend(
                    values
                        .iter()
                        .zip(&gaps[row * columns..])
                        .map(|(value, &gap)| value + f64::from(gap)),
                );
            }
            sink(row, &masked[0], &masked[1]);
        });
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.field.has_gap_within(min, max) || self.mask.has_gap_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.field.cells()
    }
}

/// Makes NaN of the nodes that have a gap of `mask` on every side.
///
/// A file may hold anything under its blanked cells. The corners of a gap are cut to look smooth,
/// so such values would show there.
pub(super) fn blank_covered(grid: &Grid, mask: &dyn VectorField, values: &mut [Values]) {
    let [xs, ys] = [grid.x(), grid.y()].map(|axis| {
        let (rising, last) = (axis.coordinates(), axis.coordinates().len() - 1);
        let beside = |index: usize| {
            let neighbors = [index.saturating_sub(1), (index + 1).min(last)];
            neighbors.map(|other| rising[index] + 0.25 * (rising[other] - rising[index]))
        };
        let stored =
            (0..=last).map(|index| if axis.is_descending() { last - index } else { index });
        stored.map(beside).collect::<Vec<_>>()
    });
    for (row, column) in ndarray::indices((ys.len(), xs.len())) {
        if ys[row].iter().all(|&y| xs[column].iter().all(|&x| mask.at([x, y])[0].is_nan())) {
            for values in &mut *values {
                match values {
                    Values::Single(array) => array[[row, column]] = f32::NAN,
                    Values::Double(array) => array[[row, column]] = f64::NAN,
                }
            }
        }
    }
}
