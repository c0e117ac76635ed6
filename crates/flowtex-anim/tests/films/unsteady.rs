use std::f64::consts::{PI, TAU};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use flowtex_anim::Advection;
use flowtex_field::{Domain, Series, Unsteady, VectorField, from_fn};
use flowtex_lic::Lic;
use flowtex_ode::{End, Tracer};
use flowtex_raster::Schedule;
use flowtex_testkit::{deviation, direction_error, shifted_correlation};
use ndarray::s;

use crate::*;

/// The same everywhere, and turning once in 2π.
fn turning(_: f64, _: f64, time: f64) -> [f64; 2] {
    [20.0 * time.cos(), 20.0 * time.sin()]
}

#[test]
fn in_a_turning_field_path_lines_are_circles_and_streamlines_straight() {
    for stop in [TAU, -TAU] {
        let path = Tracer::new().path_line(&turning, [0.0, 0.0], [0.0, stop]).unwrap();
        for time in [0.3, 0.5, 1.0].map(|share| share * stop) {
            let [x, y] = path.at(time);
            assert!((x - 20.0 * time.sin()).hypot(y - 20.0 + 20.0 * time.cos()) < 1e-4);
        }
    }
    let line = Tracer::new().trace(&turning.instant(1.0).unwrap(), [0.0, 0.0], 9.0).unwrap();
    assert!(line.points().all(|[x, y]| (y - x * 1_f64.tan()).abs() < 1e-9));

    let walled = |x: f64, _: f64, _: f64| [if x < 3.0 { 2.0 } else { f64::NAN }, 0.0];
    let path = Tracer::new().path_line(&walled, [0.0, 0.0], [1.0, 9.0]).unwrap();
    assert!(path.end() == End::Gap && (path.span()[1] - 2.5).abs() < 1e-3);
}

#[test]
fn the_texture_follows_path_lines_and_the_streaks_each_instant() {
    let film = Advection::new(61, [0.0, PI]).time_scale(1.0);
    // Long streaks would hide how far the texture has moved along them.
    let [frames, texture] = [20.0, 1.0].map(|length| {
        all(film.render(
            Lic::new().length(length),
            Arc::new(turning),
            &view(256, 256),
            &Schedule::new(),
        ))
    });
    for frame in [10, 30, 55] {
        let time = frame as f64 * PI / 60.0;
        assert!(direction_error(frames[frame].values(), |_, _| turning(0.0, 0.0, time)) < 3.0);
        let halfway = turning(0.0, 0.0, time + PI / 60.0).map(|c| (c * PI / 30.0).round() as isize);
        let around = (-3..=3).flat_map(|x| (-3..=3).map(move |y| [x, y]));
        assert_eq!(
            best_shift(texture[frame].values(), texture[frame + 2].values(), around),
            halfway
        );
    }
}

#[test]
fn contrast_does_not_fade_and_inflow_brings_fresh_texture() {
    let east = |_: f64, _: f64, _: f64| [3.0, 0.0];
    let frames = all(Advection::new(80, [0.0, 1.0]).render(
        Lic::new().length(12.0),
        Arc::new(east),
        &view(120, 1500),
        &Schedule::new(),
    ));
    let predicted = f64::from(frames[0].levels().deviation());
    for pair in frames.windows(2) {
        assert!(shifted_correlation(pair[0].values(), pair[1].values(), [2, 0]) > 0.95);
        for part in [s![.., ..], s![.., ..20]] {
            let ratio = deviation(pair[1].values().slice(part)) / predicted;
            assert!((ratio - 1.0).abs() < 0.1, "{ratio}");
        }
    }
    assert!(spread(frames.iter().map(|frame| deviation(frame.values()))) < 0.04);
}

#[test]
fn a_series_loads_each_step_once_and_bridges_a_missing_one() {
    let (times, loads) = ([0.0, 1.0, 1.5, 4.0, 9.0], AtomicUsize::new(0));
    let series = Series::new(times.to_vec(), |step| {
        loads.fetch_add(1, Ordering::Relaxed);
        Ok((step != 2).then_some(from_fn(move |_, _| [2.0 * times[step], 0.0])))
    })
    .unwrap();
    for time in (0..=90).map(|i| f64::from(i) / 10.0) {
        assert!((series.at_time(time).unwrap().at([0.0; 2])[0] - 2.0 * time).abs() < 1e-12);
    }
    assert_eq!((series.missing(), loads.load(Ordering::Relaxed)), (vec![2], 5));
}

#[test]
fn times_out_of_order_and_changing_grids_are_refused() {
    let load = |step: usize| {
        Ok(Some(from_fn(|_, _| [1.0, 0.0]).within(Domain::new(view(4 + step, 4).window()))))
    };
    assert!(
        Series::new(vec![0.0, 2.0, 2.0], load)
            .err()
            .unwrap()
            .to_string()
            .contains("step 2 is at 2")
    );
    assert!(
        Series::new(vec![0.0, 1.0], load)
            .unwrap()
            .instant(0.5)
            .err()
            .unwrap()
            .to_string()
            .contains("different grids")
    );
}
