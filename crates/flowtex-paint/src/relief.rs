//! Lighting of the streaks as if they were ridges.

use crate::tone::Tone;
use flowtex_raster::Image;

/// How bright each pixel of a row is under a light from the upper left; 1 where it is flat.
pub(crate) fn light(heights: &Image, tone: &Tone, strength: f32, row: usize, out: &mut [f32]) {
    let (values, width) = (heights.values(), out.len());
    let [below, here, above] =
        [row.saturating_sub(1), row, (row + 1).min(values.nrows() - 1)].map(|row| {
            let mut tones = vec![0.0; width];
            tone.apply(row, &values.row(row).to_vec(), &mut tones);
            tones
        });
    let up = if heights.view().is_y_down() { -1.0 } else { 1.0 };
    for (column, out) in out.iter_mut().enumerate() {
        // A gap counts as level with the pixel, so it casts no shadow.
        let rise = |row: &[f32], column: usize, own: f32| {
            if (row[column] - own).is_nan() { 0.0 } else { row[column] - own }
        };
        let (left, right, own) =
            (column.saturating_sub(1), (column + 1).min(width - 1), here[column]);
        let across = |row: &[f32]| rise(row, right, own) - rise(row, left, own);
        let along = |column: usize| rise(&above, column, own) - rise(&below, column, own);
        // Sobel's weights.
        let x = strength * 0.4 * (across(&below) + 2.0 * across(&here) + across(&above));
        let y = strength * 0.4 * up * (along(left) + 2.0 * along(column) + along(right));
        let facing = (1.0 + 0.7 * (x - y)) / (1.0 + 0.5 * (x * x + y * y)).sqrt();
        *out = 0.25 + 0.75 * facing.max(0.0);
    }
}
