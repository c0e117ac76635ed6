//! What every technique must get right, and the known answers of those that are not LIC.

mod extremes;

use flowtex::field::{Orientation, Rotated};
use flowtex::ndarray::{Array2, ArrayView2, s};
use flowtex::prelude::*;
use flowtex::raster::TileRenderer;
use flowtex::ris::{Increments, Overlap};
use flowtex::spot::Spot;
use flowtex_testkit::{
    Scene, correlation, deviation, direction_error, inner, mean, shifted_correlation, white_noise,
};

fn view(width: usize, height: usize) -> View {
    View::new(
        Window::new(-0.5, width as f64 - 0.5, -0.5, height as f64 - 0.5).unwrap(),
        width,
        height,
    )
    .unwrap()
}

fn every_method<'a>(
    field: &'a dyn VectorField,
    view: &View,
) -> Vec<(&'static str, Box<dyn TileRenderer + 'a>)> {
    vec![
        ("lic", Lic::new().renderer(field, view).unwrap()),
        ("warp", Lic::new().warp(0.15).renderer(field, view).unwrap()),
        ("ris", Ris::new().renderer(field, view).unwrap()),
        ("ris, last", Ris::new().overlap(Overlap::Last).renderer(field, view).unwrap()),
        ("sris", Ris::simplified(0.35).renderer(field, view).unwrap()),
        ("spot", SpotNoise::new().renderer(field, view).unwrap()),
        (
            "bent",
            SpotNoise::new()
                .bent(true)
                .fraction(0.2)
                .high_pass(true)
                .renderer(field, view)
                .unwrap(),
        ),
        (
            "directional",
            SpotNoise::convolution().spot(Spot::Triangle).renderer(field, view).unwrap(),
        ),
        ("dda", SpotNoise::convolution().spot(Spot::Line).renderer(field, view).unwrap()),
    ]
}

fn draw(renderer: &dyn TileRenderer, threads: usize) -> Array2<f32> {
    Schedule::with_threads(threads).unwrap().render(renderer).unwrap().values().to_owned()
}

fn lag(values: ArrayView2<'_, f32>, shift: [isize; 2]) -> f64 {
    shifted_correlation(values, values, shift)
}

#[test]
fn streaks_follow_the_field_with_the_predicted_contrast_and_the_same_bits_on_any_threads() {
    let round = |x: f64, y: f64| [200.0 - y, x - 200.0].map(|c| c / (x - 200.0).hypot(y - 200.0));
    let (field, view) =
        (from_fn(|x, y| if x < 30.0 { [f64::NAN; 2] } else { round(x + 0.3, y) }), view(400, 400));
    for (name, renderer) in every_method(&field, &view) {
        let values = draw(&*renderer, 1);
        assert_eq!(values.mapv(f32::to_bits), draw(&*renderer, 7).mapv(f32::to_bits), "{name}");
        assert!(
            values.indexed_iter().all(|((_, column), value)| value.is_nan() == (column < 30)),
            "{name}"
        );
        let (error, contrast) = (
            direction_error(values.view(), round),
            deviation(&values) / f64::from(renderer.levels().deviation()),
        );
        assert!(
            error < 3.0 && (contrast - 1.0).abs() < 0.08 && (mean(&values) - 0.5).abs() < 0.01,
            "{name}: {error}°, {contrast}"
        );
    }
}

#[test]
fn tile_borders_do_not_show_and_no_sign_is_needed() {
    let field = Orientation::from_doubled(from_fn(|_, _| [1.0, 0.0]));
    for (name, renderer) in every_method(&Rotated::new(&field, 4.0).unwrap(), &view(1100, 1000)) {
        let values = draw(&*renderer, 2);
        let across =
            |column: usize| correlation(values.column(column - 1), values.column(column + 2));
        let (border, within) = (
            [255, 511, 767, 1023].map(across).iter().sum::<f64>() / 4.0,
            (20..220).map(across).sum::<f64>() / 200.0,
        );
        assert!((border - within).abs() < 0.05 && within > 0.5, "{name}: {border} {within}");
    }
}

#[test]
fn ris_has_the_mean_and_variance_of_lic_unless_its_increments_are_free() {
    let (scene, view) = (Scene::standard(512), view(512, 512));
    let lic = Lic::new().render(&scene.field(), &view).unwrap();
    let ratio = |ris: Ris| {
        deviation(ris.render(&scene.field(), &view).unwrap().values()) / deviation(lic.values())
    };
    for &overlap in Overlap::ALL {
        assert!(
            (ratio(Ris::new().overlap(overlap)) - 1.0).abs() < 0.07,
            "{overlap}: {}",
            ratio(Ris::new().overlap(overlap))
        );
    }
    assert!(ratio(Ris::new().increments(Increments::Free)) > 1.3);
    let simplified = Ris::simplified(0.1).render(&scene.field(), &view).unwrap();
    assert!(simplified.values().iter().all(|value| (value - 0.5).abs() < 0.1001));
}

#[test]
fn line_shaped_spots_equal_dda_convolution() {
    let (texture, field) = (white_noise(90, 90, 1), from_fn(|_, _| [1.0, 1.0]));
    let lines = |spots: SpotNoise<'_>| {
        let spots = spots
            .spot(Spot::Line)
            .length(15.0)
            .jitter(false)
            .texture(Bitmap::new(texture.clone()).unwrap());
        spots.render(&field, &view(90, 90)).unwrap().values().to_owned()
    };
    let (scattered, gathered) = (lines(SpotNoise::new()), lines(SpotNoise::convolution()));
    assert!(scattered.iter().zip(&gathered).all(|(a, b)| (a - b).abs() < 1e-5));
    let by_hand = Array2::from_shape_fn((80, 80), |(row, column)| {
        (0..11).map(|i| texture[[row + i, column + i]]).sum::<f32>()
    });
    assert!(correlation(&by_hand, inner(gathered.view(), 5)) > 0.99999);
}

#[test]
fn spots_grow_longer_and_narrower_with_speed_at_one_contrast() {
    let field = from_fn(|_, y| [[0.0, 0.4, 1.0][(y as usize / 200).min(2)], 0.0]);
    for &spot in &[Spot::Dome, Spot::Disc, Spot::Rectangle, Spot::Triangle] {
        // Smaller spots would reach the thinnest width before the top speed.
        let image =
            SpotNoise::new().spot(spot).length(100.0).render(&field, &view(600, 600)).unwrap();
        let bands = [0, 1, 2]
            .map(|band| image.values().slice_move(s![200 * band + 10..200 * band + 190, ..]));
        let [along, across] = [[14, 0], [0, 1]].map(|shift| bands.map(|band| lag(band, shift)));
        assert!(
            along.is_sorted_by(|a, b| a + 0.1 < *b) && across.is_sorted_by(|a, b| a > b),
            "{spot}: {along:?} {across:?}"
        );
        assert!(
            bands
                .iter()
                .all(|band| (deviation(band) / f64::from(image.levels().deviation()) - 1.0).abs()
                    < 0.12),
            "{spot}"
        );
    }
}

#[test]
fn bent_spots_follow_tight_curves_better() {
    let wavy = |x: f64, _: f64| [(x / 6.0).sin().cos(), (x / 6.0).sin().sin()];
    let error = |bent| {
        direction_error(
            SpotNoise::new().bent(bent).render(&from_fn(wavy), &view(200, 200)).unwrap().values(),
            wavy,
        )
    };
    assert!(error(true) < 0.8 * error(false), "{} {}", error(true), error(false));
}

#[test]
fn warping_converges_to_exact_lic() {
    let (scene, texture) = (Scene::standard(256), white_noise(256, 256, 1));
    let oracle = flowtex_testkit::exact_lic(&scene, &texture, 20.0);
    let lic = Lic::new().length(20.0).texture(Bitmap::new(texture.view()).unwrap());
    let images = [4.0, 1.0, 0.25, 0.0]
        .map(|error| lic.clone().warp(error).render(&scene.field(), &view(256, 256)).unwrap());
    let fidelity = images
        .each_ref()
        .map(|image| correlation(inner(image.values(), 12), inner(oracle.view(), 12)));
    assert!(fidelity.is_sorted() && fidelity[3] > 0.96 && fidelity[0] < 0.9, "{fidelity:?}");
    assert!(images.is_sorted_by_key(|image| image.counts().lines));
}

#[test]
fn particles_and_spots_move_downstream_and_loop() {
    let (east, view, schedule) = (from_fn(|_, _| [1.0, 0.0]), view(200, 200), Schedule::new());
    let particles =
        Ris::new().particles(east, &view, 12, 3.0, &schedule).unwrap().map(Result::unwrap);
    let spots = SpotNoise::new()
        .fraction(0.3)
        .animate(east, &view, 12, 3.0, &schedule)
        .unwrap()
        .map(Result::unwrap);
    let (particles, spots): (Vec<_>, Vec<_>) = (particles.collect(), spots.collect());
    // The streaks under the particles stand still, and are taken away.
    let mut streaks = particles[0].values().to_owned();
    particles.iter().for_each(|frame| {
        streaks.zip_mut_with(&frame.values(), |least, value| *least = least.min(*value))
    });
    for (film, still) in [(particles, streaks), (spots, Array2::zeros((200, 200)))] {
        for frame in [4, 11] {
            let [a, b] = [frame, (frame + 1) % 12].map(|i| &film[i].values() - &still);
            let score = |x: &isize| (1e6 * shifted_correlation(a.view(), b.view(), [*x, 0])) as i64;
            assert_eq!((-6..=6).max_by_key(score), Some(3));
        }
    }
}
