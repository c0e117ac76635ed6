//! The laws of contrast and colour.

use flowtex_field::{Window, scalar_from_fn};
use flowtex_paint::{Coloring, Depth, Paint, Picture, Scale};
use flowtex_raster::{Image, View};
use ndarray::Array2;
use proptest::prelude::*;

const WIDTH: usize = 48;

fn view() -> View {
    View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), WIDTH, 1).unwrap()
}

fn painted(values: &[f32], depth: Depth) -> Picture {
    let values = Array2::from_shape_vec((1, WIDTH), values.to_vec()).unwrap();
    Paint::new().depth(depth).apply(&Image::from_array(values, &view()).unwrap()).unwrap()
}

fn greys(picture: &Picture) -> Vec<f32> {
    (0..WIDTH).map(|column| picture.get(column, 0).unwrap()[0]).collect()
}

fn largest_difference(a: &Picture, b: &Picture) -> f32 {
    greys(a).iter().zip(greys(b)).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

fn intensities() -> impl Strategy<Value = Vec<f32>> {
    prop::collection::vec(-1.0..1.0_f32, WIDTH)
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(64))]

    #[test]
    fn a_higher_intensity_is_never_painted_darker(mut values in intensities()) {
        values.sort_by(f32::total_cmp);
        let greys = greys(&painted(&values, Depth::Eight));
        prop_assert!(greys.is_sorted());
        prop_assert!(greys[0] < 0.3 && greys[WIDTH - 1] > 0.7);
    }

    #[test]
    fn the_units_of_the_intensities_do_not_matter(
        values in intensities(),
        exponent in -6..6,
        offset in -5.0..5.0_f32,
    ) {
        let converted: Vec<f32> = values.iter().map(|v| (v + offset) * 10_f32.powi(exponent)).collect();
        let [plain, converted] = [values, converted].map(|values| painted(&values, Depth::Sixteen));
        prop_assert!(largest_difference(&plain, &converted) < 1e-4);
    }

    #[test]
    fn eight_bits_are_sixteen_bits_rounded(values in intensities()) {
        let difference = largest_difference(&painted(&values, Depth::Eight), &painted(&values, Depth::Sixteen));
        prop_assert!(difference < 0.51 / 255.0);
    }

    #[test]
    fn each_scale_puts_its_own_mean_in_the_middle(min in 0.1..9.0_f64, ratio in 1.1..1e3) {
        let max = min * ratio;
        let middles = [
            (Scale::Linear, [min, max], min.midpoint(max)),
            (Scale::Log, [min, max], (min * max).sqrt()),
            (Scale::Diverging, [-min, max], 0.0),
        ];
        for (scale, [low, high], middle) in middles {
            let coloring = Coloring::by(scalar_from_fn(|x, _| x)).scale(scale).range(low, high);
            let key = coloring.key(&view())?;
            for (value, position) in [(low, 0.0), (middle, 0.5), (high, 1.0)] {
                prop_assert!((key.position(value) - position).abs() < 1e-9);
            }
        }
    }

    #[cfg(feature = "image")]
    #[test]
    fn a_picture_survives_the_round_trip_through_an_image_buffer(values in intensities()) {
        let picture = painted(&values, Depth::Eight);
        prop_assert_eq!(Picture::from(image::RgbaImage::try_from(picture.clone())?), picture);

        let deep = painted(&values, Depth::Sixteen);
        let words = image::DynamicImage::try_from(deep.clone())?.into_rgba16();
        let restored: Vec<f32> = words.pixels().map(|pixel| f32::from(pixel[0]) / 65_535.0).collect();
        prop_assert_eq!(restored, greys(&deep));
    }
}
