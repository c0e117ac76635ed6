use std::sync::Arc;

use flowtex_anim::{Advection, Uflic};
use flowtex_raster::Schedule;
use flowtex_testkit::{deviation, direction_error, shifted_correlation};
use ndarray::s;

use crate::*;

#[test]
fn in_a_steady_flow_streaks_follow_it_and_move_with_it_at_one_contrast_on_any_threads() {
    let flow = |x: f64, _: f64, _: f64| match x {
        ..10.0 => [f64::NAN; 2],
        ..30.0 => [0.0; 2],
        _ => [2.0, 1.0],
    };
    let [frames, on_more_threads] = [1, 3].map(|threads| {
        let schedule = Schedule::with_threads(threads).unwrap();
        all(Uflic::new(Advection::new(6, [0.0, 5.0]).time_scale(1.0)).render(
            Arc::new(flow),
            &view(180, 120),
            &schedule,
        ))
    });
    let bits = |frame: &Image| frame.values().mapv(f32::to_bits);
    assert_eq!(bits(&frames[5]), bits(&on_more_threads[5]));
    for pair in frames.windows(2) {
        let values = pair[0].values();
        assert!(values.indexed_iter().all(|((_, column), value)| value.is_nan() == (column < 10)));
        assert!(values.slice(s![.., 10..28]).iter().all(|&value| value == 0.5));
        let [moving, next] = [0, 1].map(|i| pair[i].values().slice_move(s![20.., 60..]));
        assert!(direction_error(moving, |_, _| [2.0, 1.0]) < 4.0);
        assert!(shifted_correlation(moving, next, [2, 1]) > 0.9);
        assert!((deviation(moving) / f64::from(pair[0].levels().deviation()) - 1.0).abs() < 0.05);
    }
}

#[test]
fn in_a_turning_flow_streaks_lag_behind_the_streamlines() {
    let turning =
        |_: f64, _: f64, frame: f64| [2.0 * (0.04 * frame).cos(), 2.0 * (0.04 * frame).sin()];
    let film = Uflic::new(Advection::new(41, [0.0, 40.0]).time_scale(1.0));
    let frames = all(film.render(Arc::new(turning), &view(160, 160), &Schedule::new()));
    let error = |frame| direction_error(frames[40].values(), |_, _| turning(0.0, 0.0, frame));
    // The texture is fed forward, so the lag is longer than the life of a particle.
    let in_the_past = [20.0, 24.0, 28.0, 32.0].map(error).into_iter().fold(f64::MAX, f64::min);
    assert!(in_the_past < 8.0 && error(40.0) > 15.0, "{in_the_past} {}", error(40.0));
}
