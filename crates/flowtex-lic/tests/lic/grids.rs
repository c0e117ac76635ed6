use crate::draw;
use flowtex_field::{Axis, Grid, GridField, Window};
use flowtex_lic::Lic;
use flowtex_raster::View;
use flowtex_testkit::*;
use ndarray::{Array2, s};

fn sampled(
    grid: Grid,
    x: &[f64],
    y: &[f64],
    f: impl Fn(f64, f64) -> [f64; 2],
) -> GridField<'static> {
    let component = |i: usize| Array2::from_shape_fn((y.len(), x.len()), |(r, c)| f(x[c], y[r])[i]);
    GridField::new(grid, component(0), component(1)).unwrap()
}

fn assert_circles(picture: &Array2<f32>) {
    let middle = (picture.nrows() - 1) as f64 / 2.0;
    let error = direction_error(picture.view(), |x, y| [middle - y, x - middle]);
    assert!(error < 1.6, "{error}");
}

#[test]
fn a_rotation_is_round_on_coarse_oblong_and_uneven_grids() {
    let even = |len: usize| (0..len).map(|i| i as f64 / (len - 1) as f64).collect::<Vec<_>>();
    let uneven = vec![0.0, 0.125, 0.375, 0.625, 0.875, 1.0];
    for (x, y) in [(even(64), even(16)), (even(4), even(4)), (uneven.clone(), uneven)] {
        let grid = Grid::new(Axis::new(x.clone()).unwrap(), Axis::new(y.clone()).unwrap());
        assert_circles(&draw(&Lic::new(), &sampled(grid, &x, &y, |x, y| [0.5 - y, x - 0.5]), 256));
    }
    assert_circles(&draw(&Lic::new(), &tabulate(4, 4, |x, y| [1.5 - y, x - 1.5]).field(), 256));
}

#[test]
fn a_vortex_on_the_seam_of_a_map_is_unbroken() {
    let latitudes = [-10.0, 0.0, 10.0];
    for (first, count, center) in [(0, 36, 0.0), (-180, 36, 180.0), (0, 37, 360.0)] {
        let longitudes: Vec<f64> = (0..count).map(|i| f64::from(first + 10 * i)).collect();
        let vortex = |x: f64, y: f64| [-y, (x - center + 180.0).rem_euclid(360.0) - 180.0];
        let field = sampled(
            Grid::geographic(&longitudes, &latitudes).unwrap(),
            &longitudes,
            &latitudes,
            vortex,
        );
        let view =
            View::fit(Window::new(center - 9.0, center + 9.0, -9.0, 9.0).unwrap(), 200).unwrap();
        let picture = Lic::new().render(&field, &view).unwrap().values().to_owned();
        assert!(picture.iter().all(|value| value.is_finite()));
        assert_circles(&picture);
    }
}

#[test]
fn a_map_corrects_directions_for_latitude_and_joins_its_own_edge() {
    let longitudes: Vec<f64> = (0..36).map(|i| f64::from(10 * i)).collect();
    let grid = Grid::geographic(&longitudes, &[-90.0, 90.0]).unwrap();
    let field = sampled(grid, &longitudes, &[-90.0, 90.0], |_, _| [1.0, 1.0]);
    let view = View::fit(Window::new(0.0, 1.0, 59.5, 60.5).unwrap(), 200).unwrap();
    assert!(
        direction_error(Lic::new().render(&field, &view).unwrap().values(), |_, _| [1.0, 0.5])
            < 1.5
    );

    let world = draw(&Lic::new(), &field, 1200);
    assert!(world.iter().all(|value| value.is_finite()));
    let across =
        |a: usize, b: usize| correlation(world.slice(s![..100, a]), world.slice(s![..100, b]));
    assert!(across(1199, 0) > 0.7, "{}", across(1199, 0));
}
