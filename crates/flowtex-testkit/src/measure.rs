//! Measures of pictures. All of them pass over NaN.

use ndarray::{Array2, ArrayView2, s};

/// The picture without `border` pixels on each side.
pub fn inner(values: ArrayView2<'_, f32>, border: usize) -> ArrayView2<'_, f32> {
    let (rows, columns) = values.dim();
    values.slice_move(s![border..rows - border, border..columns - border])
}

/// The mean.
pub fn mean<'a>(values: impl IntoIterator<Item = &'a f32>) -> f64 {
    let present: Vec<f64> =
        values.into_iter().filter(|v| !v.is_nan()).map(|&v| f64::from(v)).collect();
    present.iter().sum::<f64>() / present.len() as f64
}

/// The standard deviation.
pub fn deviation<'a>(values: impl IntoIterator<Item = &'a f32>) -> f64 {
    let values: Vec<f32> = values.into_iter().copied().collect();
    let center = mean(&values) as f32;
    mean(&values.iter().map(|value| (value - center).powi(2)).collect::<Vec<_>>()).sqrt()
}

/// Pearson's correlation.
pub fn correlation<'a>(
    a: impl IntoIterator<Item = &'a f32>,
    b: impl IntoIterator<Item = &'a f32>,
) -> f64 {
    let (a, b): (Vec<f32>, Vec<f32>) =
        a.into_iter().zip(b).filter(|(a, b)| !(*a + *b).is_nan()).unzip();
    let (center_a, center_b) = (mean(&a) as f32, mean(&b) as f32);
    let products: Vec<f32> =
        a.iter().zip(&b).map(|(a, b)| (a - center_a) * (b - center_b)).collect();
    mean(&products) / (deviation(&a) * deviation(&b))
}

/// The correlation of `a` at each pixel with `b` at that pixel plus `[columns, rows]`.
pub fn shifted_correlation(
    a: ArrayView2<'_, f32>,
    b: ArrayView2<'_, f32>,
    [x, y]: [isize; 2],
) -> f64 {
    let part = |len: usize, shift: isize| shift.max(0)..len as isize + shift.min(0);
    let (rows, columns) = a.dim();
    correlation(
        a.slice(s![part(rows, -y), part(columns, -x)]),
        b.slice(s![part(rows, y), part(columns, x)]),
    )
}

/// How much less the two columns at each multiple of `period` correlate than other neighbours do.
pub fn border_loss(values: ArrayView2<'_, f32>, period: usize) -> f64 {
    let pairs = |columns: Vec<usize>| {
        let left = columns.iter().flat_map(|&column| values.column(column - 1));
        correlation(left, columns.iter().flat_map(|&column| values.column(column)))
    };
    let is_far = |column: &usize| (period / 8..period * 7 / 8).contains(&(column % period));
    let inside = pairs((1..values.ncols()).step_by(7).filter(is_far).collect());
    inside - pairs((period..values.ncols()).step_by(period).collect())
}

/// The median angle in degrees between the streaks and `direction(column, row)`, by the structure
/// tensor: the gradient at σ = 1 pixel, smoothed at σ = 4.
///
/// # Panics
/// If no pixel is 16 pixels clear of the border and of gaps.
pub fn direction_error(
    values: ArrayView2<'_, f32>,
    direction: impl Fn(f64, f64) -> [f64; 2],
) -> f64 {
    let values = values.mapv(f64::from);
    let filter = |values: &Array2<f64>, x: &[f64], y: &[f64]| along_rows(&along_rows(values, x), y);
    let (bell, wide) = (gaussian(1.0), gaussian(4.0));
    let slope: Vec<f64> = bell.iter().zip(-3..).map(|(weight, i)| weight * f64::from(i)).collect();
    let (gx, gy) = (filter(&values, &slope, &bell), filter(&values, &bell, &slope));
    let [xx, xy, yy] =
        [&gx * &gx, &gx * &gy, &gy * &gy].map(|product| filter(&product, &wide, &wide));
    let error = |((row, column), &xy): ((usize, usize), &f64)| {
        let streak = 0.5 * (-2.0 * xy).atan2(yy[[row, column]] - xx[[row, column]]);
        let [u, v] = direction(column as f64, row as f64);
        (streak - v.atan2(u)).sin().abs().asin().to_degrees()
    };
    let mut errors: Vec<f64> = xy.indexed_iter().map(error).filter(|e| !e.is_nan()).collect();
    let middle = errors.len() / 2;
    *errors.select_nth_unstable_by(middle, f64::total_cmp).1
}

fn gaussian(sigma: f64) -> Vec<f64> {
    let reach = (3.0 * sigma) as i32;
    (-reach..=reach).map(|i| (-0.5 * (f64::from(i) / sigma).powi(2)).exp()).collect()
}

/// Filters each row, with NaN beyond its ends, and transposes.
fn along_rows(values: &Array2<f64>, taps: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((values.ncols(), values.nrows()), |(column, row)| {
        let at = |i: usize| values.get([row, (column + i).wrapping_sub(taps.len() / 2)]);
        taps.iter().enumerate().map(|(i, tap)| tap * at(i).unwrap_or(&f64::NAN)).sum()
    })
}

/// The correlation of a picture of a window with one of a part of it, once they are laid together.
pub fn zoom_correlation(
    [(a, whole), (b, part)]: [(ArrayView2<'_, f32>, flowtex_field::Window); 2],
) -> f64 {
    let source = crate::Scene { u: a.to_owned(), v: a.to_owned() };
    let size = [b.ncols(), b.nrows()].map(|side| side as f64);
    let rescaled = crate::tabulate(b.nrows(), b.ncols(), |x, y| {
        let offset = |i: usize| {
            part.min()[i] - whole.min()[i] + ([x, y][i] + 0.5) / size[i] * part.size()[i]
        };
        source.at([0, 1].map(|i| offset(i) / whole.size()[i] * size[i]))
    });
    correlation(&rescaled.u, b)
}
