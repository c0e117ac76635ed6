use flowtex_anim::Zoom;
use flowtex_field::{Domain, from_fn};
use flowtex_lic::{Lic, Quality};
use flowtex_raster::Schedule;
use flowtex_testkit::{deviation, shifted_correlation, zoom_correlation};

use crate::*;

fn around([x, y]: [f64; 2], side: f64) -> Window {
    Window::new(x - side / 2.0, x + side / 2.0, y - side / 2.0, y + side / 2.0).unwrap()
}

#[test]
fn the_pace_is_even_and_the_ends_are_exact() {
    let target = around([40.0, 250.0], 3.0);
    let views = Zoom::new(5, target).views(&view(300, 300), &Domain::default()).unwrap();
    assert_eq!(
        (views[0].window(), views[4].window().center()),
        (view(300, 300).window(), target.center())
    );
    assert!(
        views
            .windows(2)
            .all(|pair| (pair[0].step()[0] / pair[1].step()[0] - 10_f64.sqrt()).abs() < 1e-9)
    );
    assert!(
        views.iter().all(|view| view.window().contains(target.min()) || view.step()[0] < 0.011)
    );
}

#[test]
fn frames_are_alike_and_correlate_after_rescaling_at_any_depth() {
    let (field, lic) = (from_fn(|_, _| [2.0, 1.0]), Lic::new().length(20.0).quality(Quality::High));
    for side in [300.0, 3e-7] {
        let start = View::fit(around([100.0, 50.0], side), 400).unwrap();
        let zoom = Zoom::new(16, around([100.0 + side / 9.0, 50.0], side / 2.0));
        let frames = all(zoom.render(lic.clone(), field, &start, &Schedule::new()));
        for pair in frames.windows(2) {
            let correlation =
                zoom_correlation([0, 1].map(|i| (pair[i].values(), pair[i].view().window())));
            assert!(correlation > 0.9, "{correlation}");
        }
        let contrasts = || {
            frames
                .iter()
                .map(|frame| deviation(frame.values()) / f64::from(frame.levels().deviation()))
        };
        assert!(
            spread(contrasts()) < 0.05 && contrasts().all(|c| (c - 1.0).abs() < 0.1),
            "{:?}",
            contrasts().collect::<Vec<_>>()
        );
        for frame in &frames {
            let [along, across] = [[8, 4], [-1, 2]]
                .map(|shift| shifted_correlation(frame.values(), frame.values(), shift));
            assert!((along - 0.56).abs() < 0.06 && across < 0.25, "{along} {across}");
        }
    }
}

#[test]
fn a_target_outside_the_data_or_past_precision_is_refused() {
    let refusal = |target| {
        Zoom::new(3, target)
            .views(&view(8, 8), &Domain::new(view(8, 8).window()))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(around([20.0, 4.0], 1.0)).contains("outside the data"));
    assert!(refusal(around([4.0, 4.0], 1e-14)).contains("too small"));
}

/// The correlation of each frame with the one before, on average.
fn steadiness(frames: &[Image]) -> f64 {
    let step = |pair: &[Image]| {
        zoom_correlation([0, 1].map(|i| (pair[i].values(), pair[i].view().window())))
    };
    frames.windows(2).map(step).sum::<f64>() / (frames.len() - 1) as f64
}

#[test]
fn reused_lines_flicker_less() {
    let (field, start) = (from_fn(|x, y| [400.0 - y, x + 90.0]), view(300, 300));
    let zoom = Zoom::new(8, around([140.0, 160.0], 220.0));
    let [reused, fresh] = [true, false].map(|reuses| {
        let lic = Lic::new().quality(Quality::Draft);
        steadiness(&all(zoom.reuse_lines(reuses).render(lic, field, &start, &Schedule::new())))
    });
    assert!(reused > fresh + 0.002, "{reused} {fresh}");
}

#[test]
fn a_zoom_on_a_fixed_texture_magnifies_the_first_picture_at_one_contrast() {
    let (field, start) = (from_fn(|x, y| [400.0 - y, x + 90.0]), view(300, 300));
    let lic = Lic::new().length(10.0).quality(Quality::High);
    let zoom = Zoom::new(6, around([140.0, 160.0], 150.0));
    let frames = all(zoom.magnify(lic.clone(), field, &start, &Schedule::new()));
    let still = lic.render(&field, &start).unwrap();
    assert!(flowtex_testkit::correlation(frames[0].values(), still.values()) > 0.999);
    assert!(steadiness(&[frames[0].clone(), frames[5].clone()]) > 0.9);
    assert!(spread(frames.iter().map(|frame| deviation(frame.values()))) < 0.08);
}
