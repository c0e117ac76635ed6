//! What each recipe must preserve of its input.

use flowtex_art::{Brush, Fabric};
use flowtex_field::{Domain, TensorField, Window, scalar_from_fn};
use flowtex_raster::{Bitmap, View};
use flowtex_testkit::shifted_correlation;
use ndarray::Array2;
use proptest::prelude::*;

/// A photograph whose rows below `horizon` have one grey, and whose other rows have another.
fn two_tone(horizon: usize, [below, above]: [f32; 2]) -> Bitmap<'static> {
    let tone = |(row, _)| if row < horizon { below } else { above };
    Bitmap::new(Array2::from_shape_fn((64, 64), tone)).unwrap()
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(8))]

    #[test]
    fn strokes_run_along_an_edge_and_do_not_blur_it(horizon in 20..44_usize, length in 4.0..30.0) {
        let brush = Brush::new().length(length).relief(0.0).blur(4.0);
        let picture = brush.render(&two_tone(horizon, [0.2, 0.8]))?;
        // The picture's rows count from the top.
        let grey = |row: usize| picture.get(32, 63 - row).unwrap()[0];
        prop_assert!((grey(horizon - 2) - 0.2).abs() < 0.01);
        prop_assert!((grey(horizon + 1) - 0.8).abs() < 0.01);
    }

    #[cfg(feature = "mosaic")]
    #[test]
    fn a_mosaic_keeps_the_tone_on_each_side_of_an_edge(
        tones in prop::array::uniform2(0.2..1.0_f32),
        seed in any::<u64>(),
    ) {
        let picture = flowtex_art::Mosaic::new().seed(seed).render(&two_tone(32, tones))?;
        for (tone, rows) in tones.into_iter().zip([44..64, 0..20]) {
            let pixels = rows.flat_map(|row| (0..64).map(move |column| (column, row)));
            let mut greys: Vec<f32> = pixels.map(|(x, y)| picture.get(x, y).unwrap()[0]).collect();
            greys.sort_by(f32::total_cmp);
            // The darker pixels are grout.
            prop_assert!((greys[greys.len() * 3 / 4] - tone).abs() < 0.01);
        }
    }

    #[test]
    fn threads_run_along_both_eigenvectors(seed in any::<u64>(), shear in 0.2..0.6) {
        // The eigenvectors are the two diagonals.
        let [xx, xy, yy] = [1.0, shear, 1.0].map(|entry| scalar_from_fn(move |_, _| entry));
        let tensors = TensorField::new(xx, xy, yy, Domain::default());
        let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, 200)?;
        let image = Fabric::new().seed(seed).render(&tensors, &view)?;
        let alike = |shift| shifted_correlation(image.values(), image.values(), shift);
        prop_assert!(alike([5, 5]).min(alike([5, -5])) > alike([7, 0]).max(alike([0, 7])) + 0.1);
    }
}
