use crate::Scene;
use ndarray::Array2;
use rayon::prelude::*;

/// LIC by its definition: from each pixel's centre, midpoint steps of half a pixel through the
/// bilinear field, the nearest texel at each, and their plain mean. The texture sets the size.
///
/// # Panics
/// If the texture is empty.
pub fn exact_lic(scene: &Scene, texture: &Array2<f32>, length: f64) -> Array2<f32> {
    let (rows, columns) = texture.dim();
    let scale = scene.u.ncols() as f64 / columns as f64;
    let direction = |[x, y]: [f64; 2], h: f64| {
        let [u, v] = scene.at([x * scale, y * scale]);
        let speed = (u * u + v * v).sqrt();
        [h * u / speed, h * v / speed]
    };
    let pixel = |index: usize| {
        let (row, column) = (index / columns, index % columns);
        let (mut sum, mut count) = (f64::from(texture[[row, column]]), 1.0);
        let center = [column as f64 + 0.5, row as f64 + 0.5];
        if scene.at(center.map(|c| c * scale))[0].is_nan() {
            return f32::NAN;
        }
        for h in [0.5, -0.5] {
            let [mut x, mut y] = center;
            for _ in 0..length.round() as usize {
                let first = direction([x, y], h);
                let step = direction([x + first[0] / 2.0, y + first[1] / 2.0], h);
                (x, y) = (x + step[0], y + step[1]);
                let turned_back = first[0] * step[0] + first[1] * step[1] < 0.0;
                let inside = (0.0..columns as f64).contains(&x) && (0.0..rows as f64).contains(&y);
                if turned_back || !inside {
                    break;
                }
                sum += f64::from(texture[[y as usize, x as usize]]);
                count += 1.0;
            }
        }
        (sum / count) as f32
    };
    let values = (0..rows * columns).into_par_iter().map(pixel).collect();
    Array2::from_shape_vec((rows, columns), values).expect("one value for each pixel")
}
