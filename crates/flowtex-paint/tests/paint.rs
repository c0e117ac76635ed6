//! Painted pictures against known colours.

use flowtex_field::{Domain, Example, Window, from_fn, scalar_from_fn};
use flowtex_lic::Lic;
use flowtex_paint::*;
use flowtex_raster::{Bitmap, Image, Schedule, View};
use flowtex_testkit::{deviation, mean, white_noise};
use ndarray::{Array2, s};

fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), width, height).unwrap()
}

/// An image whose intensities are the texture's own.
fn unsmeared(texture: Array2<f32>) -> Image {
    let view = view(texture.ncols(), texture.nrows());
    Lic::new()
        .length(0.5)
        .texture(Bitmap::new(texture).unwrap())
        .render(&from_fn(|_, _| [1.0, 0.0]), &view)
        .unwrap()
}

fn green(picture: &Picture) -> Array2<f32> {
    Array2::from_shape_fn((picture.height(), picture.width()), |(row, column)| {
        picture.get(column, row).unwrap()[1]
    })
}

#[test]
fn contrast_is_the_same_at_any_length() {
    for length in [8.0, 30.0, 90.0] {
        let image =
            Lic::new().length(length).render(&Example::Turbulence, &view(500, 500)).unwrap();
        let grey = green(&Paint::new().apply(&image).unwrap());
        assert!(
            (mean(&grey) - 0.5).abs() < 0.02 && (deviation(&grey) - 0.2).abs() < 0.02,
            "{length}"
        );
    }
}

#[test]
fn y_is_up_unless_the_field_says_down_and_gaps_take_the_background() {
    for y_down in [false, true] {
        let field = from_fn(|_, y| [if y < 0.5 { f64::NAN } else { 1.0 }, 0.0])
            .within(Domain::default().y_down(y_down));
        let image = Lic::new().render(&field, &view(2, 2)).unwrap();
        let gap = usize::from(!y_down);
        let picture = Paint::new().apply(&image).unwrap();
        assert_eq!(
            (picture.get(0, gap).unwrap()[3], picture.get(0, 1 - gap).unwrap()[3]),
            (0.0, 1.0)
        );
        let picture = Paint::new()
            .background("#f00".parse().unwrap())
            .depth(Depth::Sixteen)
            .apply(&image)
            .unwrap();
        assert!(picture.get(1, gap) == Some([1.0, 0.0, 0.0, 1.0]) && picture.is_opaque());
    }
}

#[test]
fn scales_place_values_and_outliers_do_not_set_the_range() {
    let spiked = || {
        Coloring::by(scalar_from_fn(|x, y| if x < 0.05 && y < 0.05 { 1e9 } else { 4.0 * x - 1.0 }))
    };
    let key = |coloring: Coloring<'_>| coloring.key(&view(300, 300));
    let [min, max] = key(spiked()).unwrap().range();
    assert!((min + 1.0).abs() < 0.1 && (max - 3.0).abs() < 0.1);
    assert_eq!(key(spiked().scale(Scale::Diverging)).unwrap().range(), [-max, max]);
    assert_eq!(key(spiked().scale(Scale::Diverging).range(-1.0, 4.0)).unwrap().position(2.0), 0.75);
    assert!(
        (key(spiked().scale(Scale::Log).range(1.0, 100.0)).unwrap().position(10.0) - 0.5).abs()
            < 1e-12
    );
    assert!(matches!(key(spiked().scale(Scale::Log)), Err(Error::LogScale { .. })));
    assert!(matches!(key(spiked().range(1.0, f64::NAN)), Err(Error::ColorRange { .. })));
}

#[test]
fn each_blend_gives_its_formula() {
    let image = unsmeared(ndarray::array![[0.0, 1.0], [0.0, 1.0]]);
    let grey = Coloring::by(scalar_from_fn(|_, _| 0.4)).colormap(Colormap::Gray).range(0.0, 1.0);
    let ends = |blend| {
        green(
            &Paint::new().coloring(grey.clone()).blend(blend).strength(0.5).apply(&image).unwrap(),
        )
    };
    for (blend, dark, light) in [(Blend::Multiply, 0.2, 0.4), (Blend::Mix, 0.2, 0.7)] {
        assert!(
            (ends(blend)[[0, 0]] - dark).abs() < 0.005
                && (ends(blend)[[0, 1]] - light).abs() < 0.005
        );
    }
    assert!(
        (mean(&ends(Blend::Shade)) - 0.4).abs() < 0.005 && deviation(&ends(Blend::Shade)) > 0.1
    );
}

#[test]
fn equalisation_flattens_the_histogram_everywhere_or_in_each_part() {
    let mut texture = white_noise(200, 800, 3);
    texture.slice_mut(s![.., ..400]).mapv_inplace(|value| 0.4 + 0.2 * value);
    let image = unsmeared(texture);
    let even = |part: ndarray::ArrayView2<'_, f32>| {
        (deviation(part) - 12_f64.sqrt().recip()).abs() < 0.015
    };
    let global = green(&Paint::new().equalize(Equalize::Global).apply(&image).unwrap());
    assert!(even(global.view()) && !even(global.slice(s![.., ..250])));
    let adaptive = green(&Paint::new().equalize(Equalize::Adaptive).apply(&image).unwrap());
    assert!(even(adaptive.slice(s![.., ..250])) && even(adaptive.slice(s![.., 550..])));
}

#[test]
fn relief_lights_the_upper_left_of_a_hill() {
    let hill =
        Array2::from_shape_fn((9, 9), |(r, c)| 1.0 - (r as f32 - 4.0).hypot(c as f32 - 4.0) / 6.0);
    let lit = green(&Paint::new().relief(1.0).apply(&unsmeared(hill)).unwrap());
    assert!(lit[[2, 2]] > lit[[2, 6]] + 0.05 && lit[[2, 6]] > lit[[6, 6]] + 0.05);
}

#[test]
fn a_part_is_painted_as_it_is_in_the_whole() {
    let (field, view) = (Example::Dipole, view(300, 300));
    let painter = Paint::new().coloring(Coloring::by_direction(field)).painter(&view).unwrap();
    let renderer = Lic::new().renderer(field, &view).unwrap();
    let paint =
        |area| green(&painter.apply(&Schedule::new().render_area(&*renderer, area).unwrap()));
    assert_eq!(
        paint(flowtex_raster::Area::new([20, 200], [50, 90])),
        paint(view.area()).slice(s![10..100, 20..70])
    );
}

#[cfg(feature = "legend")]
#[test]
fn a_legend_holds_the_picture_and_the_colour_map() {
    let image = unsmeared(Array2::from_elem((120, 200), 0.5));
    let coloring = Coloring::by(scalar_from_fn(|_, _| 0.0)).range(0.0, 1.0).label("speed", "m/s");
    let painter = Paint::new().coloring(coloring).painter(image.view()).unwrap();
    let picture = painter.apply(&image);
    let page = Legend::new().axes("x", "y").around(&picture, image.view(), &painter);
    let pixels = || {
        ndarray::indices((page.height(), page.width()))
            .into_iter()
            .map(|(r, c)| page.get(c, r).unwrap())
    };
    assert!(
        (24_000..24_100)
            .contains(&pixels().filter(|&pixel| Some(pixel) == picture.get(0, 0)).count())
    );
    assert!(pixels().any(|[r, g, b, _]| r > 0.95 && g > 0.88 && b < 0.2), "the top of viridis");
}
