//! Kernels against their known figures, and the fast convolution against the direct one.

use flowtex_kernel::{Cut, Filter, Kernel, Rows, Sums};
use flowtex_simd::{LANES, Lanes, SimdLevel};
use proptest::prelude::*;
use std::f64::consts::PI;

fn built_in() -> Vec<Kernel> {
    let named =
        ["catmull-rom", "ramp", "hann", "sine", "gaussian"].map(|name| name.parse().unwrap());
    (1..=Kernel::MAX_ORDER).map(|order| Kernel::bspline(order).unwrap()).chain(named).collect()
}

/// Tap by tap: the weighted mean at `t`, and the area of the taps that fall on the row.
fn direct(filter: &Filter, row: &[f32], t: usize) -> (f64, f64) {
    let (sum, area) = filter.taps().fold((0.0, 0.0), |(sum, area), (offset, tap)| {
        match row.get((t as isize - offset) as usize) {
            Some(&sample) => (sum + tap * f64::from(sample), area + tap),
            None => (sum, area),
        }
    });
    (sum / area, area)
}

fn noise(len: usize) -> Vec<f32> {
    flowtex_testkit::white_noise(1, len, 1).into_iter().collect()
}

fn any_kernel() -> impl Strategy<Value = Kernel> {
    let piece = (0.01..1.0, prop::collection::vec(-0.3..1.0, 1..=Kernel::MAX_ORDER));
    (-2.0..0.0, prop::collection::vec(piece, 1..6)).prop_filter_map("area", |(start, pieces)| {
        let mut knots = vec![start];
        for (width, _) in &pieces {
            knots.push(knots[knots.len() - 1] + width);
        }
        let pieces: Vec<Vec<f64>> = pieces.into_iter().map(|(_, piece)| piece).collect();
        Kernel::from_pieces(&knots, &pieces).ok().filter(|kernel| kernel.effective_length() < 4.0)
    })
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(256))]

    #[test]
    fn the_fast_convolution_equals_the_direct_one(
        kernel in any_kernel(),
        length in 0.2..120.0,
        row in prop::collection::vec(-1.0_f32..1.0, 1..900),
    ) {
        let Ok(filter) = Filter::new(&kernel, length) else { return Ok(()) };
        for (t, fast) in filter.convolve(&row).into_iter().enumerate() {
            let (expected, area) = direct(&filter, &row, t);
            if area > 0.1 {
                prop_assert!((f64::from(fast) - expected).abs() < 1e-5, "{fast} {expected} at {t}");
            }
        }
    }

    #[test]
    fn a_filter_keeps_a_constant_up_to_the_ends_of_the_row(
        order in 1..=Kernel::MAX_ORDER,
        length in 0.2..120.0,
        level in -9.0_f32..9.0,
        samples in 1..400_usize,
    ) {
        let filter = Filter::new(&Kernel::bspline(order)?, length)?;
        for result in filter.convolve(&vec![level; samples]) {
            prop_assert!((result - level).abs() <= 1e-4 * level.abs(), "{result}");
        }
    }

    #[test]
    fn the_truncated_powers_add_up_to_the_kernel(kernel in any_kernel(), x in -2.5..4.0) {
        let value = |p: &flowtex_kernel::TruncatedPower| {
            (1..=p.degree).fold(p.coefficient, |value, j| value * (x - p.knot) / j as f64)
        };
        let sum: f64 = kernel.truncated_powers().iter().filter(|p| p.knot <= x).map(value).sum();
        prop_assert!((sum - kernel.at(x)).abs() < 1e-6);
    }
}

#[test]
fn sums_stay_accurate_on_long_rows_at_every_order() {
    let row = noise(70_000);
    for kernel in built_in() {
        for length in [3.0, 60.0, 1000.0] {
            let filter = Filter::new(&kernel, length).unwrap();
            let fast = filter.convolve(&row);
            for t in (0..row.len()).step_by(211).chain([row.len() - 1]) {
                let error = (f64::from(fast[t]) - direct(&filter, &row, t).0).abs();
                assert!(error < 1e-6, "order {} length {length}: {error}", kernel.order());
            }
        }
    }
}

#[test]
fn the_cost_does_not_depend_on_the_length() {
    for kernel in built_in() {
        let cost = |length| Filter::new(&kernel, length).unwrap().cost();
        assert!(cost(1000.3) <= cost(100.3) && cost(100.3) <= 81, "order {}", kernel.order());
    }
    assert_eq!(Filter::new(&Kernel::boxcar(), 61.0).unwrap().cost(), 2);
}

#[test]
fn cut_kernels_keep_the_mean_or_the_variance_in_each_lane_at_every_level() {
    let first: [i32; LANES] = std::array::from_fn(|lane| 3 * lane as i32);
    let last: [i32; LANES] = std::array::from_fn(|lane| 99 - 3 * lane as i32);
    let ones =
        |t: i32| Lanes(std::array::from_fn(|l| f32::from((first[l]..=last[l]).contains(&t))));
    let samples: Vec<Lanes> = (0..100).map(ones).collect();
    for (kernel, level) in built_in().iter().zip(SimdLevel::available().into_iter().cycle()) {
        let filter = Filter::new(kernel, 30.0).unwrap();
        let run = |cut| {
            let (rows, mut out) = (Rows::new(&samples, first, last), vec![Lanes::default(); 100]);
            filter.convolve_lanes(rows, 0, cut, &mut Sums::new(level), &mut out);
            out
        };
        let (means, variances) = (run(Cut::KeepMean), run(Cut::KeepVariance));
        for lane in 0..LANES {
            for t in first[lane]..=last[lane] {
                assert!((means[t as usize].0[lane] - 1.0).abs() < 1e-5);
                let on_row =
                    |(k, _): &(isize, f64)| (first[lane]..=last[lane]).contains(&(t - *k as i32));
                let taps = || filter.taps().filter(on_row).map(|(_, tap)| tap);
                let gain = (filter.variance() / taps().map(|tap| tap * tap).sum::<f64>()).sqrt();
                let expected = taps().sum::<f64>() * gain;
                assert!((f64::from(variances[t as usize].0[lane]) - expected).abs() < 1e-5);
            }
        }
    }
}

#[test]
fn effective_lengths_are_the_known_ones() {
    for (order, expected) in [(1, 1.0), (2, 4.0 / 3.0), (3, 33.0 / 20.0), (4, 604.0 / 315.0)] {
        assert!((Kernel::bspline(order).unwrap().effective_length() - expected).abs() < 1e-12);
    }
    assert!((Kernel::hann().effective_length() - 1.5).abs() < 0.01);
    assert!((Kernel::sine().effective_length() - PI * PI / 8.0).abs() < 0.01);
}

#[test]
fn every_kernel_gives_the_contrast_of_the_box() {
    for kernel in built_in() {
        let variance = Filter::new(&kernel, 60.0).unwrap().variance();
        assert!((variance * 60.0 - 1.0).abs() < 0.02, "{variance}");
    }
}

#[test]
fn the_autocorrelation_of_a_b_spline_is_the_b_spline_of_twice_the_order() {
    for order in 1..=4 {
        let (kernel, twice) =
            (Kernel::bspline(order).unwrap(), Kernel::bspline(2 * order).unwrap());
        for lag in [0.0, 0.1, -0.37, 0.8, 1.2] {
            assert!(
                (kernel.autocorrelation(lag) - twice.at(lag / 2.0) / twice.at(0.0)).abs() < 1e-9
            );
        }
    }
}

#[test]
fn fits_meet_their_tolerance() {
    let shape = |x: f64| (1.0 + (PI * x).cos()) * (1.0 + (3.0 * PI * x).sin()) / 2.0;
    for tolerance in [1e-2, 1e-4] {
        let kernel = Kernel::fit(shape, [-1.0, 1.0], tolerance).unwrap();
        let points = || (0..1000).map(|i| f64::from(i) / 500.0 - 0.9993);
        let error: f64 = points().map(|x| (kernel.at(x) - shape(x)).powi(2)).sum();
        assert!((error / points().map(|x| shape(x).powi(2)).sum::<f64>()).sqrt() < tolerance);
    }
}

#[test]
fn smooth_taps_are_fitted_and_rough_ones_are_kept() {
    let sine: Vec<f64> = (0..65).map(|i| (PI * f64::from(i) / 64.0).sin()).collect();
    assert!(Kernel::from_taps(&sine, 0.01).unwrap().truncated_powers().len() < 12);
    let rough = Kernel::from_taps(&[1.0, 0.0, 5.0, 2.0], 0.01).unwrap();
    assert_eq!([-1.5, -0.5, 0.5, 1.5].map(|x| rough.at(x) * 8.0), [1.0, 0.0, 5.0, 2.0]);
}

#[test]
fn the_ramp_is_brightest_downstream() {
    let mut row = [0.0; 41];
    row[20] = 1.0;
    let streak = Filter::new(&Kernel::ramp(), 9.0).unwrap().convolve(&row);
    assert!(streak[15..=25].is_sorted() && streak[25] > 0.1 && streak[28].abs() < 1e-9);
}

#[test]
fn errors_name_the_cause() {
    let cases = [
        ("pieces:0,2,1;1;1", "sorted in rising order, but knot 2 is 1"),
        ("pieces:0,1;1,nan", "not finite"),
        ("pieces:0,1;1,-2", "zero area"),
        ("pieces:0,1,2;1", "3 knots cannot bound 1 pieces"),
        ("taps:1,-1", "zero area"),
        ("taps:1,inf", "not finite"),
        ("bspline:9", "order is 9, but must be from 1 to 8"),
        ("bspline:0", "order is 0"),
        ("boxx", "choose from box"),
    ];
    for (text, expected) in cases {
        let message = text.parse::<Kernel>().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    for length in [0.0, -1.0, f64::NAN, 1e9] {
        assert!(Filter::new(&Kernel::boxcar(), length).is_err());
    }
    assert!(Kernel::fit(|x| (1e4 * x).sin() + 1.0, [0.0, 1.0], 1e-3).is_err());
}
