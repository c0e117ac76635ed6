//! What holds for any field and texture.

use flowtex_field::{Window, from_fn};
use flowtex_raster::{View, texture_from_fn};
use proptest::prelude::*;

use flowtex_lic::Lic;

fn view() -> View {
    View::fit(Window::new(-1.0, 1.0, -1.0, 1.0).unwrap(), 48).unwrap()
}

/// Any linear flow: a spiral, a saddle, a node or a shear.
fn linear_flow() -> impl Strategy<Value = [f64; 6]> {
    prop::array::uniform6(-1.0..1.0)
}

fn vector([a, b, c, d, e, f]: [f64; 6], x: f64, y: f64) -> [f64; 2] {
    [a * x + b * y + 0.3 * c, d * x + e * y + 0.3 * f]
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(24))]

    #[test]
    fn lic_is_linear_in_its_texture(flow in linear_flow(), weight in -3.0_f32..3.0, length in 1.0..80.0) {
        let field = from_fn(|x, y| vector(flow, x, y));
        let draw = |first: f32, second: f32| {
            let texture = texture_from_fn(|x, y| first * x as f32 + second * (2.0 * y).sin() as f32);
            Lic::new().length(length).texture(texture).render(&field, &view()).unwrap().into_channels()
        };
        let error = draw(1.0, weight) - draw(1.0, 0.0) - weight * draw(0.0, 1.0);
        prop_assert!(error.iter().all(|error| error.abs() < 1e-4));
    }

    #[test]
    fn lic_ignores_the_scale_of_its_field(flow in linear_flow(), power in -900..900) {
        let draw = |scale: f64| {
            let field = from_fn(|x, y| vector(flow, x, y).map(|component| scale * component));
            Lic::new().render(&field, &view()).unwrap().into_channels()
        };
        prop_assert_eq!(draw(1.0), draw(2_f64.powi(power)));
    }

    #[test]
    fn a_mean_lies_within_the_range_of_its_texture(flow in linear_flow(), length in 0.5..300.0) {
        let texture = texture_from_fn(|x, y| (x + 0.5 * y).sin() as f32);
        let lic = Lic::new().length(length).texture(texture);
        let image = lic.render(&from_fn(|x, y| vector(flow, x, y)), &view()).unwrap();
        prop_assert!(image.values().iter().all(|value| value.abs() < 1.0001));
    }
}
