//! Small matrices, and sums of whole arrays.

use ndarray::ArrayD;

use super::turn::Planar;
use crate::dataset::Values;

/// An array in standard layout.
pub(super) type Array = ArrayD<f64>;

/// A row vector times a matrix.
pub(super) fn times(row: [f64; 3], matrix: [[f64; 3]; 3]) -> [f64; 3] {
    [0, 1, 2].map(|column| (0..3).map(|i| row[i] * matrix[i][column]).sum())
}

pub(super) fn matrix_at(matrices: &[Planar], sample: usize) -> [[f64; 2]; 2] {
    let index = match matrices.len() {
        1 => 0,
        len if sample < len => sample,
        len => sample % len,
    };
    matrices[index].map(|row| row.map(f64::from))
}

/// M T Mᵀ, for a symmetric T that is given as xx, xy and yy.
pub(super) fn congruent([a, b]: [[f64; 2]; 2], [xx, xy, yy]: [f64; 3]) -> [f64; 3] {
    let form =
        |p: [f64; 2], q: [f64; 2]| p[0] * (xx * q[0] + xy * q[1]) + p[1] * (xy * q[0] + yy * q[1]);
    [form(a, a), form(a, b), form(b, b)]
}

/// One weighted sum of the stored arrays for each row of weights.
///
/// Mostly a row just picks one array, which is then moved and keeps its precision.
pub(super) fn combine(
    rows: &[Vec<f64>],
    stored: &mut [Option<Values>],
    shape: &[usize],
) -> Vec<Values> {
    let sum = |(row, weights): (usize, &Vec<f64>)| {
        let mut terms = stored
            .iter_mut()
            .zip(weights)
            .enumerate()
            .filter(|(_, (_, weight))| **weight != 0.0)
            .filter_map(|(column, (values, &weight))| {
                let is_needed_later = rows[row + 1..].iter().any(|later| later[column] != 0.0);
                let mut values = if is_needed_later { values.clone() } else { values.take() }?;
                if weight != 1.0 {
                    values.map(|value| value * weight);
                }
                Some(values)
            });
        let first = terms.next().unwrap_or_else(|| Values::Double(Array::zeros(shape)));
        terms.fold(first, |sum, term| Values::Double(sum.into_f64() + term.into_f64()))
    };
    rows.iter().enumerate().map(sum).collect()
}

pub(super) fn standard(values: Values) -> Array {
    let array = values.into_f64();
    if array.is_standard_layout() { array } else { array.as_standard_layout().into_owned() }
}

/// Maps two arrays of one shape to two others. `function` also gets the index of the sample.
pub(super) fn map_pair(
    mut pair: Vec<Values>,
    function: impl Fn(usize, [f64; 2]) -> [f64; 2],
) -> Vec<Values> {
    // Large images come in single precision, and are mapped where they lie.
    if let [Values::Single(a), Values::Single(b)] = &mut pair[..]
        && let (Some(a), Some(b)) = (a.as_slice_mut(), b.as_slice_mut())
    {
        for (sample, (a, b)) in a.iter_mut().zip(b).enumerate() {
            [*a, *b] = function(sample, [*a, *b].map(f64::from)).map(|value| value as f32);
        }
        return pair;
    }
    let mut arrays: Vec<Array> = pair.into_iter().map(standard).collect();
    if let [a, b] = &mut arrays[..] {
        let [a, b] = [a, b].map(|array| array.as_slice_mut().expect("the layout is standard"));
        for (sample, (a, b)) in a.iter_mut().zip(b).enumerate() {
            [*a, *b] = function(sample, [*a, *b]);
        }
    }
    arrays.into_iter().map(Values::Double).collect()
}
