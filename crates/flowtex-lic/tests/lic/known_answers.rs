use crate::{bits, both, draw, on, whole};
use flowtex_field::{Window, from_fn};
use flowtex_lic::{Lic, Quality, Tracing};
use flowtex_raster::{Schedule, TILE_SIZE, View};
use flowtex_simd::SimdLevel;
use flowtex_testkit::*;
use ndarray::{Array2, Axis, s};

#[test]
fn every_quality_and_simd_level_meets_its_fidelity() {
    let (scene, noise) = (Scene::standard(400), white_noise(400, 400, 1));
    let oracle = exact_lic(&scene, &noise, 60.0);
    let fidelity =
        |values: &Array2<f32>| correlation(inner(values.view(), 40), inner(oracle.view(), 40));
    for (quality, least) in
        [(Quality::Draft, 0.87), (Quality::Standard, 0.9), (Quality::High, 0.95)]
    {
        let at = |level| {
            let tracing = Tracing::new().quality(quality).simd_level(level);
            draw(&on(&noise).length(60.0).tracing(tracing), &scene.field(), 400)
        };
        let pictures: Vec<_> = SimdLevel::available().into_iter().map(at).collect();
        for picture in &pictures {
            assert!(fidelity(picture) >= least, "{quality}: {}", fidelity(picture));
            assert_eq!(bits(picture), bits(&pictures[0]));
        }
    }
}

#[test]
fn the_exact_method_equals_the_oracle() {
    let (scene, noise) = (Scene::standard(150), white_noise(150, 150, 1));
    let (exact, oracle) =
        (draw(&on(&noise).exact(true), &scene.field(), 150), exact_lic(&scene, &noise, 40.0));
    assert!(correlation(inner(exact.view(), 22), inner(oracle.view(), 22)) > 0.99);
}

#[test]
fn streaks_lie_along_the_field() {
    let scene = Scene::standard(256);
    let picture = draw(&Lic::new().length(60.0), &scene.field(), 1024);
    let error =
        direction_error(picture.view(), |x, y| scene.at([(x + 0.5) / 4.0, (y + 0.5) / 4.0]));
    assert!(error < 1.6, "{error}");
}

#[test]
fn correlation_along_a_line_falls_linearly_to_zero_at_the_length() {
    let view = View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), 1500, 500).unwrap();
    let image = Lic::new().length(40.0).render(&from_fn(|_, _| [1.0, 0.0]), &view).unwrap();
    for distance in [5, 10, 20, 30, 40, 60] {
        let measured = shifted_correlation(image.values(), image.values(), [distance, 0]);
        assert!(
            (measured - (1.0 - distance as f64 / 40.0).max(0.0)).abs() < 0.025,
            "{distance}: {measured}"
        );
    }
}

#[test]
fn a_constant_texture_comes_back_unchanged() {
    let texture = Array2::from_elem((7, 9), 0.37);
    for lic in both(on(&texture)) {
        assert!(draw(&lic, &Scene::critical(50).field(), 90).iter().all(|&value| value == 0.37));
    }
}

#[test]
fn a_radial_texture_survives_a_rigid_rotation() {
    let scene = tabulate(128, 128, |x, y| [63.5 - y, x - 63.5]);
    let rings = tabulate(128, 128, |x, y| [((x - 63.5).hypot(y - 63.5) / 12.0).cos(), 0.0]).u;
    for lic in both(on(&rings)) {
        let error = draw(&lic, &scene.field(), 128) - &rings;
        assert!(deviation(&error) < 0.02 && error.iter().all(|e| e.abs() < 0.06));
    }
}

#[test]
fn tile_borders_have_the_statistics_of_the_rest() {
    let picture = draw(&Lic::new(), &Scene::standard(256).field(), 8 * TILE_SIZE);
    for picture in [picture.view(), picture.t()] {
        let steps = &picture.slice(s![.., 1..]) - &picture.slice(s![.., ..-1]);
        let every = |values: &Array2<f32>, first: usize| {
            values
                .select(Axis(1), &(first..7 * TILE_SIZE + 9).step_by(TILE_SIZE).collect::<Vec<_>>())
        };
        let picture = picture.to_owned();
        for column in [255, 256] {
            assert!((mean(&every(&picture, column)) - 0.5).abs() < 0.003);
            assert!((deviation(&every(&picture, column)) / deviation(&picture) - 1.0).abs() < 0.04);
        }
        let beside = [251, 253, 257, 259].map(|column| deviation(&every(&steps, column)) / 4.0);
        let ratio = deviation(&every(&steps, 255)) / beside.iter().sum::<f64>();
        assert!((ratio - 1.0).abs() < 0.08, "{ratio}");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let scene = Scene::masked(200);
    let (field, lic) = (scene.field(), Lic::new().passes(2));
    let run = |threads| {
        let renderer = lic.clone().renderer(&field, &whole(&field, 700)).unwrap();
        bits(
            &Schedule::with_threads(threads)
                .unwrap()
                .render(&*renderer)
                .unwrap()
                .values()
                .to_owned(),
        )
    };
    assert!(run(1) == run(2) && run(1) == run(7));
}

#[test]
fn every_pixel_is_drawn_at_sizes_that_are_not_whole_tiles() {
    let scene = Scene::standard(32);
    let window = whole(&scene.field(), 1).window();
    for (width, height) in [(1, 1), (1, 300), (2, 3), (257, 1), (255, 17), (513, 258)] {
        let image =
            Lic::new().render(&scene.field(), &View::new(window, width, height).unwrap()).unwrap();
        assert_eq!(image.values().dim(), (height, width));
        assert!(image.values().iter().all(|value| (0.1..0.9).contains(value)), "{width}x{height}");
    }
}
