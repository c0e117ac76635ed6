use ndarray::{Array2, ArrayView2};

use crate::blur;

/// The blur before differencing, in pixels, which keeps sensor noise out of the gradient.
const GRADIENT_BLUR: f64 = 1.0;
/// Flat regions have only noise to follow, so a much wider blur of the tensor is added to it with
/// a small weight. There they take the direction of the edges further off.
const WIDE_BLUR_FACTOR: f64 = 5.0;
const WIDE_BLUR_WEIGHT: f32 = 0.1;

/// The entries xx, xy and yy of the structure tensor: the outer product of the brightness
/// gradient with itself, blurred with a standard deviation of `sigma` pixels.
///
/// The major eigenvector points across the edges. Blurring the gradient itself would cancel the
/// two sides of a thin line, whereas their outer products agree.
pub fn structure_tensor(brightness: ArrayView2<'_, f32>, sigma: f64) -> [Array2<f32>; 3] {
    let gradient = gradient(&blur(brightness.to_owned(), GRADIENT_BLUR));
    [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
        let local = blur(gradient.mapv(|gradient| gradient[i] * gradient[j]), sigma);
        blur(local.clone(), WIDE_BLUR_FACTOR * sigma) * WIDE_BLUR_WEIGHT + local
    })
}

/// Central differences along x and y, with the border pixels repeated outwards.
fn gradient(values: &Array2<f32>) -> Array2<[f32; 2]> {
    let (rows, columns) = values.dim();
    Array2::from_shape_fn((rows, columns), |(row, column)| {
        let right = values[[row, (column + 1).min(columns - 1)]];
        let left = values[[row, column.saturating_sub(1)]];
        let above = values[[(row + 1).min(rows - 1), column]];
        let below = values[[row.saturating_sub(1), column]];
        [(right - left) / 2.0, (above - below) / 2.0]
    })
}
