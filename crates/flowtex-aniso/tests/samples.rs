//! Packings, against a test of overlap that shares nothing with the crate's own.

use std::f64::consts::{PI, TAU};

use flowtex_aniso::{Dots, Ellipse, Error, Matrix, Metric, Order, Sampler, Samples, Sizes};
use flowtex_field::{Domain, TensorField, Window, from_fn, scalar_from_fn};
use flowtex_raster::{Texture, View};
use proptest::prelude::*;
use rand::SeedableRng;

fn matrix(a: f64, b: f64, angle: f64) -> Matrix {
    Sizes::new(1e-9, 1e9, 100.0).unwrap().matrix([a, b], angle)
}

fn square(side: f64) -> Window {
    Window::new(0.0, side, 0.0, side).unwrap()
}

/// The widest gap between the two ellipses' shadows on any of many lines; negative if they overlap.
fn clearance(a: &Ellipse, b: &Ellipse, shift: [f64; 2]) -> f64 {
    let [x, y] = [0, 1].map(|i| b.center()[i] + shift[i] - a.center()[i]);
    let shapes = [a, b].map(|ellipse| (ellipse.semi_axes(), ellipse.angle()));
    let gap = |angle: f64| {
        let shadow = |([long, short], own): ([f64; 2], f64)| {
            (long * (angle - own).cos()).hypot(short * (angle - own).sin())
        };
        x * angle.cos() + y * angle.sin() - shadow(shapes[0]) - shadow(shapes[1])
    };
    let best = |around: f64, step: f64| {
        (-60..=60)
            .map(|i| around + f64::from(i) * step)
            .max_by(|a, b| gap(*a).total_cmp(&gap(*b)))
            .unwrap()
    };
    gap([TAU / 120.0, 1e-3, 2e-5, 4e-7].into_iter().fold(0.0, best))
}

fn assert_apart(samples: &Samples, period: f64) {
    let all = samples.ellipses();
    for (i, a) in all.iter().enumerate() {
        for b in &all[..i] {
            let shift = [0, 1].map(|i| {
                if period > 0.0 {
                    period * ((a.center()[i] - b.center()[i]) / period).round()
                } else {
                    0.0
                }
            });
            let [x, y] = [0, 1].map(|i| b.center()[i] + shift[i] - a.center()[i]);
            assert!(
                x.hypot(y) > a.semi_axes()[0] + b.semi_axes()[0] || clearance(a, b, shift) > -1e-6,
                "{a:?} {b:?}"
            );
        }
    }
}

fn turning(x: f64, y: f64) -> Matrix {
    matrix(0.5_f64.sqrt(), 0.125_f64.sqrt(), (y - 20.0).atan2(x - 20.0))
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(24))]

    #[test]
    fn the_test_of_overlap_is_exact(pairs in prop::collection::vec(prop::array::uniform8(0.05..3.0), 100)) {
        for [a, b, first, c, d, second, x, y] in pairs {
            let one = Ellipse::new([0.0; 2], matrix(a, b, first)).unwrap();
            let other = Ellipse::new([x, y], matrix(c, d, second)).unwrap();
            prop_assert_eq!(one.overlaps(&other), clearance(&one, &other, [0.0; 2]) < 0.0);
            prop_assert_eq!(one.overlaps(&other), other.overlaps(&one));
        }
    }

    #[test]
    fn a_callers_generator_takes_the_place_of_the_seed(seed in any::<u64>()) {
        let mut rng = rand_pcg::Pcg32::seed_from_u64(seed);
        let [first, second] =
            [(); 2].map(|()| Sampler::new().sample_with_rng(&turning, square(8.0), &mut rng).unwrap());
        let seeded = Sampler::new().seed(seed).sample(&turning, square(8.0))?;
        prop_assert_eq!(first.ellipses(), seeded.ellipses());
        prop_assert_ne!(first.ellipses(), second.ellipses());
    }

    #[test]
    fn a_change_of_units_scales_the_samples(exponent in -20..20) {
        let unit = 2_f64.powi(exponent);
        let scaled = |x: f64, y: f64| turning(x / unit, y / unit).map(|row| row.map(|g| g / unit / unit));
        let plain = Sampler::new().sample(&turning, square(8.0))?;
        let scaled = Sampler::new().sample(&scaled, square(8.0 * unit))?;
        let centers = plain.ellipses().iter().map(|ellipse| ellipse.center().map(|c| c * unit));
        prop_assert!(centers.eq(scaled.ellipses().iter().map(Ellipse::center)));
    }

    #[test]
    fn no_two_ellipses_overlap_before_or_after_relaxation(
        [long, short, twist, growth] in prop::array::uniform4(0.2..1.2),
        (seed, periodic, order) in (any::<u64>(), any::<bool>(), 0..3_usize),
    ) {
        let metric = |x: f64, y: f64| matrix(long * (1.0 + growth * (x / 2.0).sin().abs()), short * 0.5, twist * x + y / 3.0);
        for steps in [0, 4] {
            let sampler = Sampler::new().seed(seed).periodic([periodic; 2]).order(Order::ALL[order]).relax(steps);
            assert_apart(&sampler.sample(&metric, square(15.0)).unwrap(), if periodic { 15.0 } else { 0.0 });
        }
    }
}

#[test]
fn coverage_is_high_and_relaxation_shrinks_the_largest_gaps() {
    let [before, after] =
        [0, 5].map(|steps| Sampler::new().relax(steps).sample(&turning, square(40.0)).unwrap());
    let by_area = before.ellipses().iter().map(Ellipse::area).sum::<f64>() / 1600.0;
    assert!(
        before.coverage() > 0.45
            && after.coverage() > 0.45
            && (before.coverage() - by_area).abs() < 0.02,
        "{by_area}"
    );
    assert!(
        after.largest_gaps() < 0.92 * before.largest_gaps(),
        "{} {}",
        before.largest_gaps(),
        after.largest_gaps()
    );
}

#[test]
fn sizes_that_differ_a_hundredfold_are_packed_alike() {
    let metric =
        |x: f64, _: f64| matrix(0.02 * 100_f64.powf(x / 40.0), 0.02 * 100_f64.powf(x / 40.0), 0.0);
    let samples = Sampler::new().sample(&metric, square(40.0)).unwrap();
    for band in [0.0..10.0, 10.0..20.0, 20.0..40.0] {
        let area: f64 = samples
            .ellipses()
            .iter()
            .filter(|e| band.contains(&e.center()[0]))
            .map(Ellipse::area)
            .sum();
        assert!(area / 40.0 / (band.end - band.start) > 0.43, "{band:?}: {area}");
    }
}

#[test]
fn holes_stay_empty_and_threads_do_not_matter() {
    let holed = |x: f64, y: f64| ((x - 20.0).hypot(y - 20.0) > 9.0).then(|| turning(x, y));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Sampler::new().relax(3).sample(&holed, square(40.0)).unwrap())
    };
    let samples = on(1);
    assert_eq!(samples.ellipses(), on(7).ellipses());
    assert!(
        samples.coverage() > 0.45
            && samples.ellipses().iter().all(|ellipse| holed.at(ellipse.center()).is_some())
    );
}

#[test]
fn density_equals_a_direct_count_and_passes_over_holes() {
    let metric = [[2.0, 0.0], [0.0, 8.0]];
    let samples = Sampler::new().sample(&|_, _| metric, square(12.0)).unwrap();
    let cell_at = |point: [f64; 2]| {
        let distances = samples.ellipses().iter().map(|ellipse| ellipse.distance(point));
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    };
    let crossings_at = |y: f64| {
        let cells: Vec<usize> = (0..=2400).map(|i| cell_at([f64::from(i) / 200.0, y])).collect();
        cells.windows(2).filter(|pair| pair[0] != pair[1]).count()
    };
    let count: usize = (0..120).map(|line| crossings_at((f64::from(line) + 0.5) / 10.0)).sum();
    let ratio = samples.density(0.0) / (count as f64 / (120.0 * 12.0));
    assert!((ratio - 1.0).abs() < 0.01, "{ratio}");

    let density = |height: f64| {
        let metric = |_, y: f64| (y < height).then_some(metric);
        Sampler::new().sample(&metric, square(40.0)).unwrap().density(PI / 2.0)
    };
    assert!((density(20.0) / density(40.0) - 1.0).abs() < 0.03);
}

#[test]
fn a_small_compressed_zone_is_stress_and_a_noisy_background_is_not() {
    let tensors = |zone: [f64; 2]| {
        let entry = |usual: f64, index: usize| {
            scalar_from_fn(move |x, _| if x < 0.05 { zone[index] } else { usual })
        };
        let zero = scalar_from_fn(|_, _| 0.0);
        TensorField::new(entry(1.0, 0), zero, entry(0.2, 1), Domain::new(square(1.0)))
    };
    let sizes = Sizes::new(1.0, 9.0, 6.0).unwrap();
    let elsewhere = Window::new(0.5, 1.0, 0.0, 1.0).unwrap();
    let has_ellipse = |tensors| sizes.tensors(tensors, elsewhere).at([0.01, 0.5]).is_some();
    assert!(has_ellipse(tensors([-1.0, -2.0])));
    assert!(!has_ellipse(tensors([0.05, -0.05])));
    assert!(has_ellipse(tensors([0.05, -0.05]).with_kind(flowtex_field::TensorKind::Stress)));
}

#[test]
fn density_and_spectrum_follow_the_metric() {
    let samples = Sampler::new()
        .periodic([true; 2])
        .sample(&|_, _| [[2.0, 0.0], [0.0, 8.0]], square(40.0))
        .unwrap();
    assert!((samples.density(PI / 2.0) / samples.density(0.0) - 2.0).abs() < 0.02);
    // The ring lies at one over the spacing, a little more than a diameter, in either direction.
    let spectrum = samples.spectrum(70);
    let ring = |from: f64, to: f64| {
        let radius = |row: usize, column: usize| {
            ((column as f64 - 70.0) * 2_f64.sqrt()).hypot((row as f64 - 70.0) / 2_f64.sqrt()) / 40.0
        };
        let within: Vec<f64> = spectrum
            .indexed_iter()
            .filter(|((r, c), _)| (from..to).contains(&radius(*r, *c)))
            .map(|(_, p)| *p)
            .collect();
        within.iter().sum::<f64>() / within.len() as f64
    };
    assert!(
        ring(0.01, 0.4) < 0.15 && ring(0.85, 1.0) > 1.5,
        "{} {}",
        ring(0.01, 0.4),
        ring(0.85, 1.0)
    );
}

#[test]
fn data_give_ellipses_of_the_right_shape() {
    let shape = |metric: &dyn Metric, x| {
        metric.at([x, 0.5]).map(|matrix| Ellipse::new([0.0; 2], matrix).unwrap())
    };
    let tensors = |xx: f64, yy: f64| {
        let entry = |value: f64| scalar_from_fn(move |x, _| if x < 0.5 { value } else { 0.0 });
        TensorField::new(entry(xx), entry(0.0), entry(yy), Domain::default())
    };
    let (sizes, window) = (Sizes::new(1.0, 9.0, 6.0).unwrap(), square(1.0));
    let scan = sizes.diffusion(tensors(1e-3, 3e-3), window);
    let fibre = shape(&scan, 0.1).unwrap();
    assert!(
        (fibre.semi_axes()[1] - 3.0).abs() < 1e-9
            && fibre.angle().cos().abs() < 1e-9
            && shape(&scan, 0.9).is_none()
    );

    let stress = sizes.stress(tensors(-5.0, 0.0), window);
    let [squeezed, rest] = [0.1, 0.9].map(|x| shape(&stress, x).unwrap());
    assert!(
        squeezed.semi_axes()[1] < 1.1
            && squeezed.angle().cos().abs() < 1e-9
            && (rest.area() - 9.0 * PI).abs() < 1e-9
    );

    let arrows = sizes.vectors(from_fn(|x, _| [x, x]), window);
    let [slow, fast] = [0.2, 1.0].map(|x| shape(&arrows, x).unwrap());
    assert!(
        slow.semi_axes()[0] < 3.0
            && (fast.semi_axes()[0] - 9.0).abs() < 1e-9
            && (fast.semi_axes()[1] - 1.5).abs() < 1e-9
    );
    assert!((slow.angle() - PI / 4.0).abs() < 1e-9);

    let edges = sizes.edges(tensors(1.0, 0.0), window);
    let [edge, flat] = [0.1, 0.9].map(|x| shape(&edges, x).unwrap());
    assert!(
        edge.angle().cos().abs() < 1e-9 && edge.semi_axes()[1] < 1.1 && flat.semi_axes()[1] > 8.9
    );
}

#[test]
fn dots_have_their_predicted_mean() {
    let (dots, view) = (
        Dots::new(Sampler::new().sample(&turning, square(40.0)).unwrap(), 0.7),
        View::fit(square(40.0), 500).unwrap(),
    );
    let mean = flowtex_testkit::mean(&dots.to_array(&view).unwrap());
    assert!((mean / f64::from(dots.statistics(&view).unwrap().levels().mean()) - 1.0).abs() < 0.05);
}

#[test]
fn bad_metrics_are_reported_with_their_position() {
    let cases = [
        ([[1.0, 0.5], [0.0, 1.0]], "not symmetric"),
        ([[1.0, 2.0], [2.0, 1.0]], "not positive definite"),
        ([[-1.0, 0.0], [0.0, -1.0]], "not positive definite"),
        ([[f64::NAN, 0.0], [0.0, 1.0]], "not finite"),
    ];
    for (bad, cause) in cases {
        let metric = |x: f64, _: f64| if x > 9.0 { bad } else { [[1.0, 0.0], [0.0, 1.0]] };
        let error = Sampler::new().sample(&metric, square(10.0)).unwrap_err();
        assert!(
            matches!(error, Error::Metric { point, fault, .. } if point[0] > 9.0 && fault == cause),
            "{error}"
        );
    }
    let tiny = Sampler::new().sample(&|_, _| matrix(1e-4, 1e-4, 0.0), square(10.0));
    assert!(matches!(tiny, Err(Error::TooMany { estimate: 1e9.. })));
}
