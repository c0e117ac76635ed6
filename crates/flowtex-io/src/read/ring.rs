//! Values along a parallel, for grids whose rows differ in length.

/// The value at a fractional index. Beside a missing value, the nearer one counts.
///
/// A row that `is_closed` continues with its first value, and takes no negative index. Any other is
/// extrapolated, since its ends may fall up to a step short of the grid's edge.
pub(super) fn interpolate(row: &[f32], index: f64, is_closed: bool) -> f32 {
    let Some(last) = row.len().checked_sub(1) else { return f32::NAN };
    let whole =
        if is_closed { index as usize } else { (index as usize).min(last.saturating_sub(1)) };
    let before = whole % row.len();
    let after = if before == last { 0 } else { before + 1 };
    let weight = (index - whole as f64) as f32;
    let value = row[before] + weight * (row[after] - row[before]);
    if value.is_nan() { row[if weight < 0.5 { before } else { after }] } else { value }
}
