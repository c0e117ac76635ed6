use crate::{both, draw, whole};
use flowtex_field::{Speed, Window, from_fn};
use flowtex_kernel::{Filter, Kernel};
use flowtex_lic::{Lic, LineLength, SeedOrder, Tracing};
use flowtex_raster::{Bitmap, Noise, NoiseKind, View};
use flowtex_testkit::*;
use ndarray::{Array2, Array3, s};

const KERNELS: [&str; 8] =
    ["box", "triangle", "bspline:3", "bspline:8", "catmull-rom", "ramp", "hann", "gaussian"];

fn strip(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, width as f64, 0.0, height as f64).unwrap(), width, height).unwrap()
}

#[test]
fn every_kernel_and_noise_has_the_predicted_mean_and_contrast() {
    let scene = Scene::standard(128);
    let field = scene.field();
    let measure = |lic: Lic<'_>| {
        let image = lic.length(20.0).render(&field, &whole(&field, 800)).unwrap();
        let error = mean(image.values()) - f64::from(image.levels().mean());
        assert!(error.abs() < 0.05 * deviation(image.values()), "{error}");
        (deviation(image.values()), f64::from(image.levels().deviation()))
    };
    let boxcar = measure(Lic::new()).0;
    for name in KERNELS {
        let (measured, predicted) = measure(Lic::new().kernel(name.parse().unwrap()));
        assert!(
            (measured / boxcar - 1.0).abs() < 0.03 && (measured / predicted - 1.0).abs() < 0.04,
            "{name}"
        );
    }
    for &kind in NoiseKind::ALL {
        for grain in [None, Some(4.0)] {
            let (measured, predicted) = measure(Lic::new().texture(Noise::new(kind).grain(grain)));
            assert!(
                (measured / predicted - 1.0).abs() < 0.08,
                "{kind} {grain:?}: {}",
                measured / predicted
            );
        }
    }
}

#[test]
fn every_kernel_has_the_predicted_autocorrelation() {
    for name in KERNELS {
        let kernel: Kernel = name.parse().unwrap();
        let scale = Filter::new(&kernel, 20.0).unwrap().scale();
        let image = Lic::new()
            .length(20.0)
            .kernel(kernel.clone())
            .render(&from_fn(|_, _| [1.0, 0.0]), &strip(1000, 500));
        let values = image.unwrap().values().to_owned();
        for lag in [3, 10, 20, 30] {
            let measured = shifted_correlation(values.view(), values.view(), [lag, 0]);
            assert!(
                (measured - kernel.autocorrelation(lag as f64 / scale)).abs() < 0.03,
                "{name} at {lag}"
            );
        }
    }
}

#[test]
fn a_streak_is_wider_than_the_box_by_the_effective_length() {
    let mut dot = Array2::zeros((3, 301));
    dot[[1, 150]] = 1.0;
    for (order, expected) in [(1, 120), (2, 160), (3, 198)] {
        let lic = crate::on(&dot).length(120.0).kernel(Kernel::bspline(order).unwrap());
        let image = lic.render(&from_fn(|_, _| [1.0, 0.0]), &strip(301, 3)).unwrap();
        let width = image.values().iter().filter(|&&value| value > 2e-8).count();
        assert_eq!(width, expected + 1, "order {order}");
    }
}

#[test]
fn an_oriented_streak_ends_abruptly_downstream() {
    for sign in [1.0, -1.0] {
        for lic in both(Lic::oriented()) {
            let image = lic.render(&from_fn(|_, _| [sign, 0.0]), &strip(200, 100)).unwrap();
            let steps = &image.values().slice(s![.., 1..]) - &image.values().slice(s![.., ..-1]);
            let skew = mean(&steps.mapv(|step| step.powi(3))) / deviation(&steps).powi(3);
            assert!(skew * sign < -2.0, "{skew}");
        }
    }
}

#[test]
fn length_follows_speed_at_constant_contrast() {
    let field = from_fn(|_, y| [[1.0, 0.6, 0.25][(y / 300.0).clamp(0.0, 2.0) as usize], 0.0]);
    let image = Lic::new()
        .length(48.0)
        .length_by(Speed::of(&field))
        .render(&field, &strip(1200, 900))
        .unwrap();
    for (band, length) in [48.0, 28.8, 12.0].into_iter().enumerate() {
        let values = image.values().slice_move(s![300 * band..300 * band + 300, ..]);
        let integral: f64 = (1..60).map(|lag| shifted_correlation(values, values, [lag, 0])).sum();
        assert!(
            ((2.0 * integral + 1.0) / length - 1.0).abs() < 0.12,
            "{length}: {}",
            2.0 * integral + 1.0
        );
        assert!((deviation(values) / f64::from(image.levels().deviation()) - 1.0).abs() < 0.08);
    }
}

#[test]
fn later_passes_keep_their_contrast_and_show_no_tiles() {
    let scene = Scene::standard(128);
    let field = scene.field();
    for (passes, grain) in [(2, 1.0), (3, 1.0), (2, 3.0)] {
        let lic = Lic::new().passes(passes).texture(Noise::white().grain(grain));
        let image = lic.render(&field, &whole(&field, 1025)).unwrap();
        let values = image.values();
        let ratio = deviation(values) / f64::from(image.levels().deviation());
        assert!((ratio - 1.0).abs() < 0.15, "{passes} passes, grain {grain}: {ratio}");
        let offset = (mean(values) - f64::from(image.levels().mean())) / deviation(values);
        assert!(offset.abs() < 0.05, "{passes} passes, grain {grain}: the mean is off by {offset}");
        let step = |at: usize| {
            deviation(
                &(&values.slice(s![.., at..800;256]) - &values.slice(s![.., at + 1..800;256])),
            )
        };
        assert!((2.0 * step(255) / (step(253) + step(257)) - 1.0).abs() < 0.12);
    }
}

#[test]
fn each_colour_channel_is_convolved_as_it_would_be_alone() {
    let (scene, noise) = (Scene::masked(90), white_noise(90, 90, 5));
    let colours = Array3::from_shape_fn((3, 90, 90), |(c, y, x)| {
        [noise[[y, x]], 1.0 - noise[[y, x]], 0.0][c]
    });
    let field = scene.field();
    let image = Lic::new()
        .texture(Bitmap::from_channels(colours).unwrap())
        .render(&field, &whole(&field, 90))
        .unwrap();
    let grey = draw(&crate::on(&noise), &field, 90);
    assert!(correlation(image.channels().slice(s![0, .., ..]), &grey) > 0.9999);
    assert!(correlation(image.channels().slice(s![1, .., ..]), &grey) < -0.999);
}

#[test]
fn every_seeding_draws_the_picture_and_the_default_does_least_work() {
    let scene = Scene::standard(128);
    let field = scene.field();
    let run = |tracing| Lic::new().tracing(tracing).render(&field, &whole(&field, 512)).unwrap();
    let default = run(Tracing::new());
    let others = [
        Tracing::new().seed_order(SeedOrder::Block),
        Tracing::new().seed_order(SeedOrder::Scanline),
        Tracing::new().line_length(LineLength::Fixed(150)),
        Tracing::new().line_length(LineLength::Fixed(0)),
        Tracing::new().coverage(2.0),
    ];
    for image in others.map(run) {
        assert!(correlation(image.values(), default.values()) > 0.85);
        assert!(image.counts().samples > default.counts().samples);
    }
}

#[test]
fn settings_out_of_range_are_named() {
    let cases = [
        (Lic::new().length(f64::NAN), "length"),
        (Lic::new().passes(0), "passes"),
        (Lic::new().tracing(Tracing::new().coverage(-1.0)), "coverage"),
        (Lic::new().texture(Noise::white().grain(0.0)), "grain"),
    ];
    for (lic, name) in cases {
        let message =
            lic.render(&from_fn(|_, _| [1.0, 0.0]), &strip(4, 4)).unwrap_err().to_string();
        assert!(message.contains(name), "{message}");
    }
}
