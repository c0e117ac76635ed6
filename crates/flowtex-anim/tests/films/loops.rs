use flowtex_anim::{Loop, Motion};
use flowtex_field::{Orientation, from_fn};
use flowtex_kernel::Kernel;
use flowtex_lic::Lic;
use flowtex_raster::{Bitmap, Schedule};
use flowtex_testkit::{Scene, correlation, deviation};
use ndarray::{Array2, s};

use crate::*;

/// Bands of 200 rows that move right at 0, ¼, ½ and 1.
fn bands(settings: Loop, lic: Lic<'static>) -> Vec<Image> {
    let field = from_fn(|_, y| [[0.0, 0.25, 0.5, 1.0][(y as usize / 200).min(3)], 0.0]);
    all(settings.render(lic.length(20.0), field, &view(700, 800), &Schedule::new()))
}

fn band(image: &Image, band: usize) -> ArrayView2<'_, f32> {
    image.values().slice_move(s![200 * band + 2..200 * band + 198, ..])
}

#[test]
fn streaks_move_downstream_in_proportion_to_speed_and_still_water_stays_still() {
    for (constant, expected) in [(false, [2, 4, 8]), (true, [8, 8, 8])] {
        let frames = bands(Loop::new(12).pace(8.0).constant_speed(constant), Lic::new());
        let shift = |index| {
            best_shift(band(&frames[0], index), band(&frames[1], index), (-12..=12).map(|x| [x, 0]))
                [0]
        };
        assert_eq!([1, 2, 3].map(shift), expected);
        assert!(frames.iter().all(|frame| band(frame, 0) == band(&frames[0], 0)));
    }
}

#[test]
fn every_motion_and_oriented_lic_move_downstream() {
    let cases = [
        (Motion::CycledBox, Lic::new()),
        (Motion::Ripple, Lic::new()),
        (Motion::Blend, Lic::oriented()),
    ];
    for (motion, lic) in cases {
        let frames = bands(Loop::new(8).motion(motion), lic);
        let shift =
            best_shift(band(&frames[0], 3), band(&frames[1], 3), (-12..=12).map(|x| [x, 0]));
        assert!(shift[0] > 0, "{motion}: {shift:?}");
    }
}

#[test]
fn contrast_is_constant_in_slow_and_in_fast_flow() {
    let cases = [
        (Motion::Blend, Lic::new()),
        (Motion::Blend, Lic::new().kernel(Kernel::triangle())),
        (Motion::Blend, Lic::new().passes(2)),
        (Motion::Blend, Lic::oriented()),
        (Motion::CycledBox, Lic::new()),
        (Motion::Ripple, Lic::new()),
    ];
    for (case, (motion, lic)) in cases.into_iter().enumerate() {
        let frames = bands(Loop::new(8).motion(motion).pace(4.0), lic);
        for index in 1..4 {
            let spread = spread(frames.iter().map(|frame| deviation(band(frame, index))));
            assert!(spread < 0.015, "case {case}, band {index}: {spread}");
        }
    }
}

#[test]
fn the_step_from_the_last_frame_to_the_first_is_like_any_other() {
    let scene = Scene::masked(200);
    for &motion in Motion::ALL {
        // This many frames take two batches.
        let frames = all(Loop::new(36).motion(motion).render(
            Lic::new(),
            scene.field(),
            &view(200, 200),
            &Schedule::new(),
        ));
        let step = |i: usize| 1.0 - correlation(frames[i].values(), frames[(i + 1) % 36].values());
        let (least, most) =
            (0..35).map(step).fold((1.0_f64, 0.0_f64), |(a, b), step| (a.min(step), b.max(step)));
        assert!(
            step(35) > 0.8 * least && step(35) < 1.2 * most && most < 0.15,
            "{motion}: {least} {} {most}",
            step(35)
        );
    }
}

#[test]
fn a_constant_stays_constant_and_threads_do_not_matter() {
    let scene = Scene::masked(300);
    let draw = |lic, threads| {
        all(Loop::new(3).render(
            lic,
            scene.field(),
            &view(300, 300),
            &Schedule::with_threads(threads).unwrap(),
        ))
    };
    let flat = Lic::new().texture(Bitmap::new(Array2::from_elem((4, 4), 0.3)).unwrap());
    assert!(draw(flat, 2)[1].values().iter().all(|value| value.is_nan() || *value == 0.3));
    let bits = |threads| draw(Lic::new(), threads)[2].values().mapv(f32::to_bits);
    assert_eq!(bits(1), bits(7));
}

/// A motion's correlation at `distance` streak lengths, at each of 16 phases of the loop.
fn correlations(motion: Motion, distance: f64) -> impl Iterator<Item = f64> {
    (0..16).map(move |phase| motion.correlation(distance, f64::from(phase) / 16.0))
}

#[test]
fn a_blend_keeps_its_streaks_better_than_a_cycled_box() {
    for distance in [0.25, 0.5, 0.75] {
        let [blend, cycled] = [Motion::Blend, Motion::CycledBox];
        let swing = |motion| spread(correlations(motion, distance));
        assert!(swing(blend) < 0.7 * swing(cycled), "at {distance}");
        // A blend is never less correlated than a still box, while a cycled box breaks in two.
        let least = |motion| correlations(motion, distance).fold(1.0, f64::min);
        assert!((least(blend) - (1.0 - distance)).abs() < 1e-3, "at {distance}");
        assert!(least(cycled) < least(blend) - 0.2, "at {distance}");
    }
}

#[test]
fn each_motion_has_its_known_correlation() {
    let swing = |motion| spread(correlations(motion, 0.75));
    assert!(swing(Motion::CycledBox) > swing(Motion::Ripple) && swing(Motion::Ripple) > 0.05);
    assert!((Motion::CycledBox.correlation(0.25, 0.5) - 0.5).abs() < 1e-3);
    assert!((Motion::Blend.correlation(0.25, 0.5) - 0.875).abs() < 1e-3);
}

#[test]
fn what_cannot_loop_is_refused() {
    let east = from_fn(|_, _| [1.0, 0.0]);
    let refusal = |settings: Loop, lic| {
        settings.render(lic, east, &view(8, 8), &Schedule::new()).err().unwrap().to_string()
    };
    assert!(refusal(Loop::new(0), Lic::new()).contains("number of frames"));
    assert!(refusal(Loop::new(5).pace(f64::NAN), Lic::new()).contains("pace"));
    assert!(refusal(Loop::new(5), Lic::new().exact(true)).contains("fast method"));
    let signless = Loop::new(5).render(
        Lic::new(),
        Orientation::from_doubled(east),
        &view(8, 8),
        &Schedule::new(),
    );
    assert_eq!(signless.err(), Some(Error::NoSign));
}

#[test]
fn no_frame_shows_its_tiles() {
    for &motion in Motion::ALL {
        let field = from_fn(|_, _| [1.0, 0.04]);
        let film = Loop::new(3).motion(motion).pace(10.0);
        for frame in all(film.render(Lic::new(), field, &view(780, 400), &Schedule::new())) {
            let loss = flowtex_testkit::border_loss(frame.values(), flowtex_raster::TILE_SIZE);
            assert!(loss.abs() < 0.03, "{motion}: {loss}");
        }
    }
}

proptest::proptest! {
    #![proptest_config(flowtex_testkit::properties(8))]

    #[test]
    fn the_frame_after_the_last_would_be_the_first(angle in 0.0..6.3_f64, travel in 4.0..60.0) {
        // In so long a loop the last frame is all but frame N, and the middle one is far from it.
        let field = from_fn(move |x, y| [angle.cos() - y / 90.0, angle.sin() + x / 70.0]);
        let film = Loop::new(200).pace(travel / 200.0).constant_speed(true);
        let frames = all(film.render(Lic::new().length(12.0), field, &view(40, 40), &Schedule::new()));
        let alike = |frame: usize| correlation(frames[0].values(), frames[frame].values());
        proptest::prop_assert!(alike(199) > 0.999 && alike(100) < 0.98);
    }
}
