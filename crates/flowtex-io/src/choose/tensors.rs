//! The entries of a tensor, and what is done about those that are zero or no metric.

use flowtex_field::metric_fault;
use ndarray::{ArrayD, Dimension};

use super::context::{Array, Context};
use super::placement::Placement;
use super::signless;
use crate::dataset::Values;
use crate::error::{Result, bail};

/// The entries xx, xy and yy in the picture's plane.
pub(super) fn read(
    context: &Context<'_>,
    placement: &Placement,
    arrays: &[Array],
) -> Result<[Values; 3]> {
    let [mut xx, xy, yx, mut yy] =
        signless::entries(context, placement, arrays)?.map(Values::into_f64);
    let is_zero = |[a, b, c]: [f64; 3]| a == 0.0 && b == 0.0 && c == 0.0;
    if context.selection.is_metric {
        for ((index, &a), ((&b, &c), &d)) in xx.indexed_iter().zip(xy.iter().zip(&yx).zip(&yy)) {
            let matrix = [[a, b], [c, d]];
            if let Some(fault) =
                metric_fault(matrix).filter(|_| !is_zero([a, b.abs() + c.abs(), d]))
            {
                bail!(
                    Unsupported,
                    "the metric {} is {matrix:?} at index {:?}, which is {fault}",
                    arrays[0].variable.name,
                    index.slice()
                );
            }
        }
    }
    let mut shear: ArrayD<f64> = (xy + yx) / 2.0;
    // In a scan, zeros are background. In a stress, they are values like any other.
    let count = |test: fn(f64) -> bool| xx.iter().chain(&yy).filter(|&&entry| test(entry)).count();
    if context.selection.is_metric
        || (context.file(&arrays[0].variable).format() == "NIfTI"
            && count(|e| e > 0.0) > 9 * count(|e| e < 0.0))
    {
        ndarray::azip!((a in &mut xx, b in &mut shear, c in &mut yy) if is_zero([*a, *b, *c]) { [*a, *b, *c] = [f64::NAN; 3] });
    }
    Ok([xx, shear, yy].map(Values::Double))
}
