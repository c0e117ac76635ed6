//! Spots against their definitions.

use std::f64::consts::TAU;

use flowtex_field::{Window, from_fn};
use flowtex_raster::{Bitmap, Schedule, View};
use flowtex_spot::{Spot, SpotNoise};
use flowtex_testkit::{deviation, direction_error, inner, shifted_correlation, white_noise};
use ndarray::{Array2, s};
use proptest::prelude::*;

/// A view whose pixel centres are at whole numbers.
fn view(side: usize) -> View {
    let end = side as f64 - 0.5;
    View::new(Window::new(-0.5, end, -0.5, end).unwrap(), side, side).unwrap()
}

/// The picture of `texture` in a uniform flow at an angle in radians.
fn smeared(spots: SpotNoise<'_>, texture: &Array2<f32>, angle: f64) -> Array2<f32> {
    let spots = spots.texture(Bitmap::new(texture.clone()).unwrap());
    let field = from_fn(|_, _| [angle.cos(), angle.sin()]);
    spots.render(&field, &view(texture.nrows())).unwrap().values().to_owned()
}

fn shapes() -> impl Strategy<Value = Spot> {
    prop::sample::select(
        &[Spot::Dome, Spot::Disc, Spot::Rectangle, Spot::Triangle, Spot::LowPass][..],
    )
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(16))]

    #[test]
    fn in_a_uniform_flow_scattering_equals_gathering(spot in shapes(), angle in 0.0..TAU, bent: bool) {
        let texture = white_noise(60, 60, 1);
        let [scattered, gathered] = [SpotNoise::new(), SpotNoise::convolution()]
            .map(|spots| smeared(spots.spot(spot).length(15.0).jitter(false).bent(bent), &texture, angle));
        prop_assert!(scattered.iter().zip(&gathered).all(|(a, b)| (a - b).abs() < 1e-4));
    }

    #[test]
    fn the_contrast_is_as_predicted_at_any_stretch_and_phase(
        spot in shapes(),
        angle in 0.0..TAU,
        stretch in 0.0..10.0,
        phase in prop::option::of(0.0..1.0),
        fraction in 0.2..1.0,
    ) {
        let spots = SpotNoise::new().spot(spot).length(20.0).stretch(stretch).phase(phase);
        let spots = spots.fraction(fraction);
        let image = spots.render(&from_fn(|_, _| [angle.cos(), angle.sin()]), &view(256))?;
        let ratio = deviation(image.values()) / f64::from(image.levels().deviation());
        prop_assert!((ratio - 1.0).abs() < 0.12, "{ratio}");
        prop_assert!((flowtex_testkit::mean(image.values()) - 0.5).abs() < 0.01);
    }

    #[test]
    fn the_scale_of_the_field_does_not_matter(exponent in -60..60) {
        let draw = |scale: f64| {
            let vortex = from_fn(|x, y| [scale * (20.0 - y), scale * (x - 20.0)]);
            SpotNoise::new().render(&vortex, &view(40)).unwrap().values().to_owned()
        };
        prop_assert_eq!(draw(1.0), draw(2_f64.powi(exponent)));
    }
}

#[test]
fn slow_flow_shows_its_direction_unless_the_stretch_is_proportional() {
    let field = from_fn(|_, y| if y < 150.0 { [0.003, 0.004] } else { [1.0, 0.0] });
    let error = |spots: SpotNoise<'_>| {
        let image = spots.render(&field, &view(200)).unwrap();
        direction_error(image.values().slice(s![..130, ..]), |_, _| [3.0, 4.0])
    };
    assert!(error(SpotNoise::new()) < 6.0, "{}", error(SpotNoise::new()));
    assert!(error(SpotNoise::new().proportional(true)) > 25.0);
}

#[test]
fn a_thin_spot_is_an_unbroken_line() {
    let mut impulse = Array2::zeros((121, 121));
    impulse[[60, 60]] = 1.0;
    for spot in [Spot::Dome, Spot::Disc, Spot::Rectangle, Spot::Triangle, Spot::LowPass] {
        let spots = SpotNoise::new().spot(spot).stretch(10.0).jitter(false);
        let line = smeared(spots, &impulse, 0.15);
        let line = &line - line[[0, 0]];
        // Over these columns the line crosses two rows of pixels.
        let sums = line.slice(s![.., 54..=66]).sum_axis(ndarray::Axis(0));
        let dimmest = sums.iter().fold(f32::MAX, |least, &sum| least.min(sum));
        let brightest = sums.iter().fold(0.0, |most, &sum| sum.max(most));
        assert!(dimmest > 0.8 * brightest, "{spot}: {sums}");
    }
}

#[test]
fn the_low_pass_kernel_keeps_long_waves_better_than_a_dome_and_stops_short_ones() {
    let response = |spot: Spot, wavelength: f64| {
        let wave = |(_, column): (usize, usize)| (TAU * column as f64 / wavelength).sin() as f32;
        let texture = Array2::from_shape_fn((128, 128), wave);
        let spots = SpotNoise::convolution().spot(spot).stretch(0.0);
        deviation(inner(smeared(spots, &texture, 0.0).view(), 16))
            / deviation(inner(texture.view(), 16))
    };
    assert!(
        (response(Spot::LowPass, 32.0) - 1.0).abs() < 0.02 && response(Spot::Dome, 32.0) < 0.96
    );
    assert!(response(Spot::LowPass, 4.0) < 0.02 && response(Spot::Dome, 4.0) > 0.04);
}

#[test]
fn ripples_run_downstream_at_the_pace_and_loop() {
    for spots in [SpotNoise::new(), SpotNoise::convolution()] {
        let north = from_fn(|_, _| [0.0, 1.0]);
        let frames =
            spots.stretch(3.0).ripple(north, &view(128), 8, 2.0, &Schedule::new()).unwrap();
        let frames: Vec<_> = frames.map(|frame| frame.unwrap().values().to_owned()).collect();
        // The part of the texture that stands still is the mean of the loop.
        let still =
            frames.iter().fold(Array2::<f32>::zeros((128, 128)), |sum, frame| sum + frame / 8.0);
        for frame in [2, 7] {
            let [a, b] = [frame, (frame + 1) % 8].map(|index| &frames[index] - &still);
            let score = |y: &isize| (1e6 * shifted_correlation(a.view(), b.view(), [0, *y])) as i64;
            assert_eq!((-6..=6).max_by_key(score), Some(2));
        }
    }
}
