//! What holds for any area and any noise.

use flowtex_field::Window;
use flowtex_raster::{Area, Noise, NoiseKind, Texture, View};
use ndarray::{Array2, s};
use proptest::prelude::*;

/// Areas near the origin, and near where one block of white noise meets the next.
fn area() -> impl Strategy<Value = Area> {
    let coordinate = || prop_oneof![-300_i64..300, 32_740_i64..32_768, -32_800_i64..-32_768];
    ([coordinate(), coordinate()], [1_usize..60, 1_usize..60])
        .prop_map(|(corner, size)| Area::new(corner, size))
}

fn fill(noise: Noise, area: Area) -> Array2<f32> {
    let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), 8).unwrap();
    let mut texels = Array2::zeros((area.height(), area.width()));
    noise.fill(&view, area, 0, texels.view_mut());
    texels
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(64))]

    #[test]
    fn tiles_cover_each_pixel_of_an_area_once(area in area()) {
        let pixels = |part: Area| part.width() * part.height();
        let covered: usize = area.tiles().map(|tile| pixels(tile.intersection(&area))).sum();
        prop_assert_eq!(covered, pixels(area));
    }

    #[test]
    fn noise_depends_on_position_and_not_on_the_area_asked_for(
        area in area(),
        kind in prop::sample::select(NoiseKind::ALL),
        seed: u64,
    ) {
        let noise = Noise::new(kind).seed(seed);
        let [rows, columns] = area.grown(9).place_of(&area);
        let wide = fill(noise, area.grown(9));
        prop_assert_eq!(fill(noise, area), wide.slice(s![rows, columns]));
    }

    #[test]
    fn white_noise_is_uncorrelated_at_any_shift(seed: u64, x in -8_isize..9, y in 1_isize..9) {
        let texels = fill(Noise::white().seed(seed), Area::new([-50, -50], [200, 200]));
        let correlation = flowtex_testkit::shifted_correlation(texels.view(), texels.view(), [x, y]);
        prop_assert!(correlation.abs() < 0.03);
    }
}
