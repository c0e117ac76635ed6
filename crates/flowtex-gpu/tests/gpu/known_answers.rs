use flowtex::lic::Tracing;
use flowtex::ndarray::{Array2, Array3, s};
use flowtex::ode::Continuation;
use flowtex::prelude::*;
use flowtex_testkit::*;
use proptest::prelude::*;

use crate::{contrast, on_gpu, smearing, values, view_of};

#[test]
fn every_quality_matches_the_oracle() {
    let noise = white_noise(256, 256, 1);
    let lic = smearing(&noise).length(30.0);
    let with_oracle = |scene: Scene| (exact_lic(&scene, &noise, 30.0), scene);
    // The oracle lets the contrast rise where a gap cuts a line, which LIC here does not.
    let masked = Scene::masked(256);
    let beside_gaps = (values(&lic.clone().exact(true), &masked.field(), 256), masked);
    for (reference, scene) in
        [with_oracle(Scene::standard(256)), with_oracle(Scene::critical(256)), beside_gaps]
    {
        for quality in [Quality::Draft, Quality::Standard, Quality::High] {
            let drawn = values(&on_gpu(&lic.clone().quality(quality)), &scene.field(), 256);
            let fidelity = correlation(inner(drawn.view(), 20), inner(reference.view(), 20));
            println!("{quality}: {fidelity:.3}");
            assert!(fidelity >= 0.95, "{quality}: {fidelity}");
        }
    }
}

#[test]
fn streaks_lie_along_the_field() {
    let scene = Scene::critical(256);
    let drawn = values(&on_gpu(&Lic::new().length(60.0)), &scene.field(), 256);
    let error = direction_error(drawn.view(), |x, y| scene.at([x + 0.5, y + 0.5]));
    assert!(error < 2.0, "{error}°");
}

#[test]
fn correlation_along_a_line_falls_to_zero_at_the_length() {
    let scene = tabulate(400, 400, |_, _| [1.0, 0.0]);
    let drawn = values(&on_gpu(&Lic::new().length(40.0)), &scene.field(), 400);
    let drawn = inner(drawn.view(), 20);
    for (distance, expected) in [(10, 0.75), (20, 0.5), (40, 0.0)] {
        let found = shifted_correlation(drawn, drawn, [distance, 0]);
        assert!((found - expected).abs() < 0.04, "{distance}: {found}");
    }
}

#[test]
fn a_rigid_rotation_keeps_a_radial_texture() {
    let scene = tabulate(128, 128, |x, y| [63.5 - y, x - 63.5]);
    let rings = tabulate(128, 128, |x, y| [((x - 63.5).hypot(y - 63.5) / 12.0).sin(), 0.0]).u;
    let drawn = values(&on_gpu(&smearing(&rings)), &scene.field(), 128);
    let worst = (&drawn - &rings).fold(0.0_f32, |worst, error| worst.max(error.abs()));
    // The texture changes by up to a twelfth in a pixel, so no line strays by a third of one.
    assert!(worst < 0.33 / 12.0, "{worst}");
    assert!(deviation(&(&drawn - &rings)) < 0.01);
}

#[test]
fn one_texel_leaves_the_kernel_downstream() {
    let mut texture = Array2::zeros((5, 200));
    texture[[2, 100]] = 1.0;
    let scene = tabulate(5, 200, |_, _| [1.0, 0.0]);
    for name in ["box", "triangle", "ramp", "bspline:4", "catmull-rom", "taps:1,0,3"] {
        let kernel: Kernel = name.parse().unwrap();
        let lic = smearing(&texture).kernel(kernel).length(20.0);
        let drawn = values(&on_gpu(&lic), &scene.field(), 200);
        let exact = values(&lic.exact(true), &scene.field(), 200);
        assert!((drawn.sum() - 1.0).abs() < 1e-4, "{name}");
        assert!((drawn - exact).iter().all(|error| error.abs() < 1e-5), "{name}");
    }
}

#[test]
fn a_kernel_keeps_its_area_at_any_length() {
    let mut texture = Array2::zeros((2, 200));
    texture[[1, 100]] = 1.0;
    let scene = tabulate(2, 200, |_, _| [-1.0, 0.0]);
    for kernel in [Kernel::boxcar(), Kernel::ramp()] {
        for length in [0.01, 0.7, 12.3] {
            let lic = on_gpu(&smearing(&texture).kernel(kernel.clone()).length(length));
            let area = values(&lic, &scene.field(), 200).sum();
            assert!((area - 1.0).abs() < 1e-4, "{length}: {area}");
        }
    }
}

#[test]
fn every_noise_has_the_pattern_and_the_contrast_that_it_has_on_the_processor() {
    let scene = Scene::critical(256);
    let field = scene.field();
    let view = view_of(&field, 256);
    for lic in [
        Lic::new().texture(Noise::white().seed(7)),
        Lic::new().texture(Noise::white().grain(3.0)).kernel(Kernel::hann()),
        Lic::oriented(),
    ] {
        let drawn = on_gpu(&lic).render(&field, &view).unwrap();
        let exact = lic.clone().exact(true).render(&field, &view).unwrap();
        assert_eq!(drawn.levels(), exact.levels());
        assert!(correlation(drawn.values(), exact.values()) > 0.98);

        let fast = lic.render(&field, &view).unwrap();
        assert!((contrast(&drawn) / contrast(&exact) - 1.0).abs() < 0.01);
        assert!((contrast(&drawn) / contrast(&fast) - 1.0).abs() < 0.05);
    }
}

#[test]
fn each_channel_of_a_colour_texture_is_drawn_as_it_would_be_alone() {
    let planes = [1, 2, 3].map(|seed| white_noise(64, 64, seed));
    let colors =
        Array3::from_shape_fn((3, 64, 64), |(channel, row, column)| planes[channel][[row, column]]);
    let scene = Scene::critical(64);
    let field = scene.field();
    let lic = Lic::new().length(12.0).texture(Bitmap::from_channels(colors).unwrap());
    let drawn = on_gpu(&lic).render(&field, &view_of(&field, 64)).unwrap();
    for (channel, plane) in drawn.channels().outer_iter().zip(&planes) {
        let alone = values(&on_gpu(&smearing(plane).length(12.0)), &field, 64);
        assert!(correlation(channel, &alone) > 0.99);
    }
}

#[test]
fn lines_run_straight_past_borders_and_zeros_only_when_asked() {
    // The flow stops at column 40, and the texture is bright only from there on, and left of 0.
    let scene = tabulate(8, 80, |x, _| [f64::from(x < 40.0), 0.0]);
    let texture = || texture_from_fn(|x, _| f32::from(!(-0.5..39.5).contains(&x)));
    let row = |tracing: Tracing| {
        let lic = Lic::new().length(20.0).texture(texture()).tracing(tracing);
        let [drawn, exact] = [&on_gpu(&lic) as &dyn Technique, &lic.clone().exact(true)]
            .map(|technique| values(technique, &scene.field(), 80))
            .map(|values| values.row(4).slice(s![..40]).to_owned());
        assert!((&drawn - &exact).iter().all(|error| error.abs() < 0.06), "{drawn}\n{exact}");
        [drawn[1], drawn[38]].map(|value| value > 0.3)
    };
    assert_eq!(row(Tracing::new()), [false, false]);
    assert_eq!(row(Tracing::new().at_border(Continuation::Straight)), [true, false]);
    assert_eq!(row(Tracing::new().at_zero(Continuation::Straight)), [false, true]);
}

proptest! {
    #![proptest_config(properties(24))]

    #[test]
    fn a_constant_texture_comes_back_wherever_there_is_data(
        rows in 2..40_usize,
        columns in 2..40_usize,
        length in 0.1..90.0,
        magnitude in -30..30,
        seed: u64,
    ) {
        let [u, v] = [seed, !seed].map(|seed| white_noise(rows, columns, seed));
        let scene = tabulate(rows, columns, |x, y| {
            let [u, v] = [&u, &v].map(|values| f64::from(values[[y as usize, x as usize]]));
            match (x + y > 0.0, u) {
                (true, ..0.1) => [f64::NAN; 2],
                (true, ..0.2) => [0.0; 2],
                _ => [u - 0.6, v - 0.5].map(|component| component * 10_f64.powi(magnitude)),
            }
        });
        let texture = Array2::from_elem((rows, columns), 0.8);
        let drawn = values(&on_gpu(&smearing(&texture).length(length)), &scene.field(), columns);
        for (value, u) in drawn.iter().zip(&scene.u) {
            let is_right = if u.is_nan() { value.is_nan() } else { *value == 0.8 };
            prop_assert!(is_right, "{value} where u is {u}");
        }
    }
}
