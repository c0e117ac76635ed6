//! Colour ranges, the marks on the colour bar, colours by direction, and the edges of gaps.

use flowtex_field::{
    Axis, Grid, GridScalar, Location, Mesh, MeshScalar, Window, from_fn, scalar_from_fn,
};
use flowtex_paint::*;
use flowtex_raster::{Area, Image, Schedule, View};
use ndarray::Array2;
use proptest::prelude::*;

fn view(side: usize) -> View {
    View::new(Window::new(-1.0, 1.0, -1.0, 1.0).unwrap(), side, side).unwrap()
}

#[test]
fn a_jet_in_an_even_stream_sets_the_top_of_the_range() {
    let jet = scalar_from_fn(|x, y: f64| 1.0 + 0.05 * x + 9.0 * (-(y / 0.05).powi(2)).exp());
    let [_, top] = Coloring::by(jet).key(&view(400)).unwrap().range();
    assert!((9.5..10.1).contains(&top), "{top}");
}

#[test]
fn a_least_width_widens_only_a_narrow_range() {
    let range = |slope: f64| {
        let coloring = Coloring::by(scalar_from_fn(move |x, _| 10.0 + slope * x));
        coloring.least_width(0.1).key(&view(100)).unwrap().range()
    };
    let is_near = |[a, b]: [f64; 2], [c, d]: [f64; 2]| (a - c).abs().max((b - d).abs()) < 0.03;
    assert!(is_near(range(0.02), [9.5, 10.5]) && is_near(range(0.8), [9.2, 10.8]));
}

#[test]
fn small_cells_count_in_the_range_whatever_their_area() {
    // Nine tenths of the columns lie within 0.2% of the width.
    let x: Vec<f64> =
        [-1.0].into_iter().chain((0..18).map(|i| 1e-4 * f64::from(i))).chain([1.0]).collect();
    let value =
        |column: usize| if (3..17).contains(&column) { 5.0 } else { 1.0 + 0.01 * x[column] };
    let grid = Grid::new(Axis::new(x.clone()).unwrap(), Axis::new([-1.0, 1.0]).unwrap());
    let on_grid = GridScalar::new(grid, Array2::from_shape_fn((2, 20), |(_, i)| value(i))).unwrap();
    let points = x.iter().flat_map(|&x| [[x, -1.0], [x, 1.0]]).collect();
    let mesh = Mesh::new(points, (0..19).map(|i| [0, 2, 3, 1].map(|j| 2 * i + j))).unwrap();
    let values: Vec<f64> = (0..40).map(|point| value(point / 2)).collect();
    let on_mesh = MeshScalar::new(mesh, Location::Points, &values).unwrap();
    for coloring in [Coloring::by(on_grid), Coloring::by(on_mesh)] {
        let [low, high] = coloring.key(&view(100)).unwrap().range();
        assert!((low - 0.99).abs() < 0.002 && (high - 5.0).abs() < 1e-9, "{low} {high}");
    }
}

#[cfg(feature = "legend")]
#[test]
fn the_bar_is_pointed_at_just_the_ends_that_clip() {
    let view = view(600);
    // The spike is one pixel, which the survey for the range misses.
    let page = |spike: f64| {
        let is_spike = |x: f64, y: f64| (0.0..0.003).contains(&x) && (0.0..0.003).contains(&y);
        let scalar = scalar_from_fn(move |x, y| if is_spike(x, y) { spike } else { x });
        let paint = Paint::new().coloring(Coloring::by(scalar).range(-1.0, 1.0));
        let blank = Picture::blank(&view, Depth::Eight, Color::BLACK).unwrap();
        Legend::new().around(&blank, &view, &paint.painter(&view).unwrap())
    };
    let plain = page(0.0);
    let rows_changed = |marked: Picture| -> Vec<usize> {
        let rows = plain.bytes().chunks(plain.stride()).zip(marked.bytes().chunks(marked.stride()));
        rows.enumerate().filter(|(_, (a, b))| a != b).map(|(row, _)| row).collect()
    };
    assert_eq!(rows_changed(page(1.0)), [0; 0]);
    let above = rows_changed(page(2.0));
    assert!(above.len() > 8 && above.iter().all(|&row| row < 20), "{above:?}");
    let below = rows_changed(page(-2.0));
    assert!(below.len() > 8 && below.iter().all(|&row| row > 600), "{below:?}");
}

#[test]
fn direction_colours_take_the_streaks_and_leave_the_gaps() {
    let image = Image::from_array(ndarray::array![[0.0, 1.0], [f32::NAN, 1.0]], &view(2)).unwrap();
    let components = [-0.6, 0.0, 0.8].map(|value| scalar_from_fn(move |_, _| value));
    let brightness = scalar_from_fn(|_, y| if y > 0.0 { 0.5 } else { 1.0 });
    let colors = DirectionColors::new(components).brightness(brightness);
    let paint = Paint::new().direction_colors(colors).blend(Blend::Multiply).strength(0.5);
    let picture = paint.apply(&image).unwrap();
    let expected = [[0, 0, 0, 0], [77, 0, 102, 255], [77, 0, 102, 255], [153, 0, 204, 255]];
    let is_near = |(a, b): (&u8, &u8)| a.abs_diff(*b) <= 1;
    assert!(
        picture.bytes().iter().zip(expected.as_flattened()).all(is_near),
        "{:?}",
        picture.bytes()
    );
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(16))]

    #[test]
    fn the_opacity_of_a_smooth_edge_is_its_coverage_in_a_part_as_in_the_whole(
        slope in -0.9..0.9_f64,
        corner in prop::array::uniform2(0..20_i64),
    ) {
        let view = view(40);
        let field = from_fn(|x, y| [if y > slope * x { f64::NAN } else { 1.0 }, 0.0]);
        let renderer = flowtex_lic::Lic::new().renderer(field, &view)?;
        let painter = Paint::new().smooth_edges(field).painter(&view)?;
        let whole = painter.apply(&Schedule::new().render(&*renderer)?);
        for column in 0..40 {
            let opacity: f32 = (0..40).map(|row| whole.get(column, row).unwrap()[3]).sum();
            let height = 20.0 + slope * (column as f64 - 19.5);
            prop_assert!((f64::from(opacity) - height).abs() < 0.25, "{opacity} {height}");
        }
        let part = painter.apply(&Schedule::new().render_area(&*renderer, Area::new(corner, [20; 2]))?);
        for (row, column) in ndarray::indices((20, 20)) {
            let in_whole = whole.get(column + corner[0] as usize, row + 20 - corner[1] as usize);
            prop_assert_eq!(part.get(column, row), in_whole);
        }
    }
}
