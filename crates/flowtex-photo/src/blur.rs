use ndarray::{Array2, ArrayViewMut1, Axis};

/// Three box filters in a row are within a few per cent of a Gaussian.
const PASSES: usize = 3;

/// Approximates a Gaussian blur with a standard deviation of `sigma` pixels.
///
/// The cost does not depend on `sigma`. Near the border, the average is over the pixels that
/// exist. A `sigma` below 0.87, or NaN, leaves the values as they are.
pub fn blur(mut values: Array2<f32>, sigma: f64) -> Array2<f32> {
    // Three boxes of radius r have a variance of r (r + 1).
    let radius = ((sigma * sigma + 0.25).sqrt() - 0.5).round() as usize;
    let radius = radius.min(values.len());
    let mut prefix_sums = Vec::new();
    for axis in [Axis(0), Axis(1)] {
        for mut line in values.lanes_mut(axis) {
            for _ in 0..PASSES {
                box_filter(line.view_mut(), radius, &mut prefix_sums);
            }
        }
    }
    values
}

fn box_filter(mut line: ArrayViewMut1<'_, f32>, radius: usize, prefix_sums: &mut Vec<f64>) {
    let mut sum = 0.0;
    prefix_sums.clear();
    prefix_sums.push(sum);
    for &value in &line {
        sum += f64::from(value);
        prefix_sums.push(sum);
    }
    let len = line.len();
    for (index, value) in line.iter_mut().enumerate() {
        let start = index.saturating_sub(radius);
        let end = (index + radius + 1).min(len);
        *value = ((prefix_sums[end] - prefix_sums[start]) / (end - start) as f64) as f32;
    }
}
