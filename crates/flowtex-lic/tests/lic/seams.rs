//! The borders between tiles must not show.

use flowtex_field::{Orientation, VectorField, Window, from_fn};
use flowtex_lic::{Lic, Quality};
use flowtex_raster::{Schedule, TILE_SIZE, View};
use flowtex_testkit::border_loss;

fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, width as f64, 0.0, height as f64).unwrap(), width, height).unwrap()
}

fn uniform(degrees: f64) -> impl VectorField {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    from_fn(move |_, _| [cosine, sine])
}

#[test]
fn neighbors_across_a_border_are_as_alike_as_any_at_every_angle() {
    for degrees in [0.0, 1.0, 2.3, 4.0, 6.0, 9.0, 13.0, 20.0, 27.0, 32.0, 177.0, -5.0] {
        let image = Lic::new().render(&uniform(degrees), &view(1040, 1024)).unwrap();
        let loss = border_loss(image.values(), TILE_SIZE);
        // A border that is smoother than the rest would show too.
        assert!((-0.05..0.03).contains(&loss), "{degrees}°: {loss}");
    }
}

#[test]
fn the_hard_case_holds_on_both_axes_at_every_quality_and_without_a_sign() {
    for &quality in Quality::ALL {
        let image = Lic::new().quality(quality).render(&uniform(87.7), &view(512, 1040)).unwrap();
        let loss = border_loss(image.values().t(), TILE_SIZE);
        assert!(loss.abs() < 0.03, "{quality}: {loss}");
    }
    let image = Lic::new().render(&Orientation::from_doubled(uniform(4.6)), &view(1040, 512));
    assert!(border_loss(image.unwrap().values(), TILE_SIZE).abs() < 0.03);
}

#[test]
fn a_picture_of_one_tile_is_drawn_in_halves_that_join() {
    let mut total = 0.0;
    for degrees in [85.0, 87.7, 91.0, 93.0] {
        let renderer = Lic::new().renderer(uniform(degrees), &view(256, 256)).unwrap();
        let draw = |threads| Schedule::with_threads(threads).unwrap().render(&*renderer).unwrap();
        assert_eq!(draw(1).values(), draw(2).values());
        total += border_loss(draw(2).values().t(), TILE_SIZE / 2);
    }
    assert!(total.abs() / 4.0 < 0.03, "{total}");
}
