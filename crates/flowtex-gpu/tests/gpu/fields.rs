use flowtex::field::{Domain, Orientation};
use flowtex::geo::{Map, MapKind, Projection};
use flowtex::ndarray::{Zip, s};
use flowtex::prelude::*;
use flowtex_testkit::*;

use crate::{on_gpu, smearing, values};

/// Checks the gaps and the streaks against exact LIC on the processor.
fn assert_matches_exact(field: &dyn VectorField, view: &View) {
    let lic = Lic::new().length(24.0);
    let drawn = on_gpu(&lic).render(field, view).unwrap();
    let exact = lic.exact(true).render(field, view).unwrap();
    assert_eq!(drawn.view(), exact.view());
    assert_eq!(drawn.values().mapv(f32::is_nan), exact.values().mapv(f32::is_nan));
    let fidelity = correlation(drawn.values(), exact.values());
    assert!(fidelity >= 0.95, "{fidelity}");
}

fn earth() -> Domain {
    let bounds = Window::new(-180.0, 180.0, -90.0, 90.0).unwrap();
    Domain::new(bounds).geographic(true).periodic([true, false])
}

fn wind(longitude: f64, latitude: f64) -> [f64; 2] {
    [1.0 + (latitude / 15.0).cos(), (3.0 * longitude.to_radians()).sin()]
}

#[test]
fn a_field_without_a_sign_has_no_cut_round_a_half_defect() {
    let field = Orientation::from_doubled(from_fn(|x, y| [x, y]));
    assert_matches_exact(
        &field,
        &View::fit(Window::new(-1.0, 1.0, -1.0, 1.0).unwrap(), 128).unwrap(),
    );
}

#[test]
fn pixels_that_are_not_square_and_a_window_beyond_the_data_are_drawn_rightly() {
    let bounds = Domain::new(Window::new(-1.0, 1.0, -1.0, 1.0).unwrap()).y_down(true);
    let field = from_fn(|x, y| [-1e200 * y, 1e200 * x]).within(bounds);
    for [width, height] in [[240, 80], [80, 240]] {
        let view = View::new(Window::new(-1.3, 0.8, -0.9, 1.2).unwrap(), width, height).unwrap();
        assert_matches_exact(&field, &view);
    }
}

#[test]
fn a_global_map_is_corrected_for_latitude_and_joins_at_its_seam() {
    let field = from_fn(wind).within(earth());
    assert_matches_exact(&field, &crate::view_of(&field, 300));
    let drawn = values(&on_gpu(&Lic::new()), &from_fn(|_, _| [1.0, 0.0]).within(earth()), 300);
    assert!(correlation(drawn.column(0), drawn.column(299)) > 0.9);
}

#[test]
fn a_projected_field_is_drawn_up_to_the_limb() {
    let center = Some([10.0, 40.0]);
    let map =
        Map::new(&Projection::geographic(), &earth(), &MapKind::Orthographic, center).unwrap();
    let view = View::fit(Window::new(-7e6, 7e6, -7e6, 7e6).unwrap(), 160).unwrap();
    assert_matches_exact(&map.project(from_fn(wind).within(earth())), &view);
}

#[test]
fn the_rim_of_a_gap_has_the_brightness_and_contrast_of_the_open_flow() {
    let scene = tabulate(900, 300, |x, _| [if x % 60.0 < 5.0 { f64::NAN } else { 1.0 }, 0.3]);
    let drawn = values(&on_gpu(&Lic::new().length(20.0)), &scene.field(), 300);
    let open = deviation(drawn.slice(s![.., 32..;60]));
    for rim in [5, 8, 59].map(|column| drawn.slice(s![.., column..;60])) {
        assert!((mean(rim) - 0.5).abs() < 0.005);
        assert!((deviation(rim) / open - 1.0).abs() < 0.07);
    }
}

#[test]
fn still_water_shows_no_noise() {
    let scene = tabulate(40, 40, |x, _| [f64::from(x < 20.0), 0.0]);
    let drawn = values(&on_gpu(&Lic::new()), &scene.field(), 40);
    assert!(drawn.slice(s![.., 20..]).iter().all(|value| (value - 0.5).abs() < 1e-6));
    assert!(deviation(drawn.slice(s![.., ..20])) > 0.02);
}

#[test]
fn nothing_leaks_through_a_wall_even_if_it_is_thinner_than_a_pixel() {
    let upright: fn(f64, f64) -> f64 = |x, _| x - 48.0;
    for (wall, flow) in [(upright, [1.0, 0.2]), (|x, y| x - y, [1.0, -1.0])] {
        let scene = tabulate(96, 96, |x, y| if wall(x, y) == 0.0 { [f64::NAN; 2] } else { flow });
        for width in [32, 96, 192] {
            let cells = 96.0 / width as f64;
            let cell = |pixel: f64| (pixel + 0.5) * cells - 0.5;
            let distance = tabulate(width, width, |x, y| [wall(cell(x), cell(y)), 0.0]).u;
            let texture = distance.mapv(|distance| f32::from(distance > 0.0));
            let lic = smearing(&texture).length(100.0).quality(Quality::Draft);
            let drawn = values(&on_gpu(&lic), &scene.field(), width);
            Zip::from(&drawn).and(&texture).and(&distance).for_each(|value, texel, distance| {
                let holds_wall = value.is_nan() || distance.abs() < cells as f32 - 1.0;
                assert!(holds_wall || (value - texel).abs() < 1e-5, "{flow:?} at {width}");
            });
        }
    }
}
