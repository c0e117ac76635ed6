use flowtex::anim::Motion;
use flowtex::ndarray::s;
use flowtex::prelude::*;
use flowtex_testkit::*;

use crate::{bits, contrast, on_gpu, view_of};

fn frames(movement: Loop, lic: &Lic<'_>, scene: &Scene) -> Vec<Image> {
    let field = scene.field();
    let view = view_of(&field, scene.u.ncols());
    let frames = on_gpu(lic).animate(&movement, &field, &view, &Schedule::new()).unwrap();
    frames.map(Result::unwrap).collect()
}

#[test]
fn every_motion_gives_the_frames_and_the_contrast_of_the_processor() {
    let scene = Scene::critical(160);
    let field = scene.field();
    let lic = Lic::new().length(16.0).quality(Quality::High);
    for motion in [Motion::Blend, Motion::CycledBox, Motion::Ripple] {
        let movement = Loop::new(6).motion(motion).constant_speed(true).pace(4.0);
        let drawn = frames(movement, &lic, &scene);
        let expected = movement.render(lic.clone(), &field, drawn[0].view(), &Schedule::new());
        assert_eq!(drawn.len(), 6);
        for (drawn, expected) in drawn.iter().zip(expected.unwrap()) {
            let expected = expected.unwrap();
            let likeness = correlation(drawn.values(), expected.values());
            let contrast = contrast(drawn) / contrast(&expected);
            println!("{motion}: {likeness:.3} {contrast:.3}");
            assert!(likeness > 0.9, "{motion}: {likeness}");
            assert!((contrast - 1.0).abs() < 0.05, "{motion}: {contrast}");
        }
    }
}

#[test]
fn streaks_move_downstream_in_proportion_to_the_speed_and_the_loop_closes() {
    let scene = tabulate(120, 240, |_, y| [if y < 60.0 { 1.0 } else { -0.5 }, 0.0]);
    let drawn = frames(Loop::new(8).pace(4.0), &Lic::new().length(10.0), &scene);
    for (index, frame) in drawn.iter().enumerate() {
        for (rows, expected) in [(0..58, 4), (62..120, -2)] {
            let [now, next] = [frame, &drawn[(index + 1) % 8]]
                .map(|frame| frame.values().slice_move(s![rows.clone(), ..]));
            let likeness = |shift: &isize| shifted_correlation(now, next, [*shift, 0]);
            let best = (-6..=6).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            assert_eq!(best, Some(expected), "frame {index}");
        }
    }
}

#[test]
fn a_loop_starts_with_the_still_picture_and_keeps_its_gaps() {
    let scene = Scene::masked(96);
    let drawn = frames(Loop::new(3).pace(20.0), &Lic::new(), &scene);
    let still = on_gpu(&Lic::new()).render(&scene.field(), drawn[0].view()).unwrap();
    assert!(bits(&drawn[0]) == bits(&still));
    assert_eq!(drawn[1].values().mapv(f32::is_finite), scene.u.mapv(f32::is_finite));
}

#[test]
fn a_zoom_is_that_of_the_processor() {
    let start = View::fit(Example::Dipole.window(), 128).unwrap();
    let zoom = Zoom::new(3, Window::new(0.0, 1.0, 0.0, 0.6).unwrap());
    let schedule = Schedule::new();
    let drawn = zoom.render(on_gpu(&Lic::new()), Example::Dipole, &start, &schedule).unwrap();
    let exact = zoom.render(Lic::new().exact(true), Example::Dipole, &start, &schedule).unwrap();
    let likeness = |(a, b): (Result<Image, _>, Result<Image, _>)| {
        correlation(a.unwrap().values(), b.unwrap().values())
    };
    assert_eq!(drawn.zip(exact).map(likeness).filter(|&likeness| likeness > 0.95).count(), 3);
}
