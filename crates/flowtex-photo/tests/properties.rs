//! The mathematics of the blur and of the structure tensor.

use flowtex_photo::{blur, structure_tensor};
use ndarray::Array2;
use proptest::prelude::*;

proptest! {
    #![proptest_config(flowtex_testkit::properties(24))]

    #[test]
    fn a_blurred_point_keeps_its_mass_and_has_about_the_variance_asked_for(sigma in 1.5..7.0) {
        let point = Array2::from_shape_fn((81, 81), |index| f32::from(index == (40, 40)));
        let blurred = blur(point, sigma);
        let moment = |((row, _), value): ((usize, usize), &f32)| value * (row as f32 - 40.0).powi(2);
        let variance: f32 = blurred.indexed_iter().map(moment).sum();
        prop_assert!((blurred.sum() - 1.0).abs() < 1e-4);
        // The radius of the boxes is a whole number of pixels.
        prop_assert!((f64::from(variance.sqrt()) - sigma).abs() < 0.55);
    }

    #[test]
    fn the_major_eigenvector_of_a_plane_wave_is_its_wave_vector(angle in -1.5..1.5_f32) {
        let wave = Array2::from_shape_fn((96, 96), |(row, column)| {
            (0.3 * (column as f32 * angle.cos() + row as f32 * angle.sin())).sin()
        });
        let [xx, xy, yy] = structure_tensor(wave.view(), 2.0).map(|entry| entry[[48, 48]]);
        prop_assert!(((2.0 * xy).atan2(xx - yy) / 2.0 - angle).abs() < 0.01);
    }
}
