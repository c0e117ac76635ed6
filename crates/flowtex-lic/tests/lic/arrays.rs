//! One field gives one picture, however its numbers are stored.

use crate::{bits, both, draw};
use flowtex_field::{Axis, Grid, GridField};
use flowtex_lic::{Lic, Tracing};
use flowtex_ode::Continuation;
use flowtex_testkit::*;
use ndarray::{Array2, ShapeBuilder, s};

#[test]
fn either_direction_of_either_axis_gives_the_same_picture() {
    let scene = tabulate(20, 30, |x, y| [1.0 + x / 9.0, 1.0 + y / 5.0]);
    let picture = |dx: isize, dy: isize| {
        let axis = |len: usize, d| {
            if d > 0 { Axis::even(0.0, len as f64, len) } else { Axis::even(len as f64, 0.0, len) }
        };
        let grid = Grid::new(axis(30, dx).unwrap(), axis(20, dy).unwrap());
        let field =
            GridField::new(grid, scene.u.slice(s![..;dy, ..;dx]), scene.v.slice(s![..;dy, ..;dx]));
        draw(&Lic::new(), &field.unwrap(), 150)
    };
    assert!(direction_error(picture(1, -1).view(), |x, y| scene.at([x / 5.0, y / 5.0])) < 2.0);
    for (dx, dy) in [(1, -1), (-1, 1), (-1, -1)] {
        assert_eq!(picture(dx, dy), picture(1, 1));
    }
}

#[test]
fn memory_order_precision_and_scale_do_not_matter() {
    let scene = Scene::standard(40);
    let fortran = |a: &Array2<f32>| Array2::from_shape_fn(a.dim().f(), |index| a[index]);
    let scaled =
        |power| GridField::from_arrays(&scene.u * 2_f32.powi(power), &scene.v * 2_f32.powi(power));
    let huge = |a: &Array2<f32>| a.mapv(|value| f64::from(value) * 2_f64.powi(900));
    let fields = [
        GridField::from_arrays(fortran(&scene.u), fortran(&scene.v)),
        GridField::from_arrays(&scene.u, scene.v.mapv(f64::from)),
        GridField::from_arrays(huge(&scene.u), huge(&scene.v)),
        scaled(100),
        scaled(-100),
    ];
    for field in fields.map(Result::unwrap) {
        for (lic, width) in both(Lic::new()).iter().zip([120, 40]) {
            assert_eq!(bits(&draw(lic, &field, width)), bits(&draw(lic, &scene.field(), width)));
        }
    }
}

#[test]
fn flow_along_an_axis_gives_straight_streaks() {
    let rows = Array2::from_shape_fn((64, 64), |(row, _)| (row * 7 % 5) as f32);
    let columns = rows.t().to_owned();
    for (vector, stripes) in
        [([1.0, 0.0], &rows), ([1.0, -0.0], &rows), ([-1.0, 0.0], &rows), ([0.0, 1.0], &columns)]
    {
        for lic in both(crate::on(stripes).length(15.0)) {
            let error = draw(&lic, &tabulate(8, 8, |_, _| vector).field(), 64) - stripes;
            assert!(inner(error.view(), 9).iter().all(|e| e.abs() < 1e-5), "{vector:?}");
        }
    }
}

#[test]
fn the_last_column_shapes_the_picture_as_the_first_does() {
    let scene = tabulate(2, 3, |x, _| [1.0, if x == 1.0 { 2.0 } else { -1.0 }]);
    let picture = draw(&Lic::new(), &scene.field(), 300);
    for first in [40, 150] {
        let direction =
            |x: f64, _| [1.0, 2.0 - 3.0 * ((x + first as f64 + 0.5) / 100.0 - 1.5).abs()];
        assert!(direction_error(picture.slice(s![.., first..first + 110]), direction) < 2.5);
    }
}

#[test]
fn critical_points_and_jumps_leave_no_blot() {
    let fields: [fn(f64, f64) -> [f64; 2]; 6] = [
        |_, _| [0.0, 0.0],
        |x, y| [32.0 - y, x - 32.0],
        |x, y| [32.0 - x, 32.0 - y],
        |x, y| [x - 32.0, 32.0 - y],
        |_, y| [(y - 32.5).signum(), 0.0],
        |x, _| [(x - 32.0).min(0.0), 0.0],
    ];
    for (i, field) in fields.into_iter().enumerate() {
        for &at_zero in Continuation::ALL {
            for lic in both(Lic::new().tracing(Tracing::new().at_zero(at_zero))) {
                let picture = draw(&lic, &tabulate(65, 65, field).field(), 65);
                assert!(picture.iter().all(|value| (value - 0.5).abs() < 0.22), "field {i}");
                assert!((mean(picture.slice(s![29..36, 29..36])) - 0.5).abs() < 0.06, "field {i}");
                // Still water is plain grey, and the rest has its usual contrast.
                let mut moving = Vec::new();
                for ((row, column), &value) in picture.indexed_iter() {
                    match field(column as f64, row as f64) {
                        [0.0, 0.0] => assert_eq!(value, 0.5, "field {i}"),
                        _ => moving.push(value),
                    }
                }
                let contrast = deviation(&moving);
                assert!(i == 0 || (0.03..0.06).contains(&contrast), "field {i}: {contrast}");
            }
        }
    }
}

#[test]
fn lines_may_run_straight_on_past_the_border_and_over_zeros() {
    let scene = tabulate(4, 100, |x, _| [f64::from(x < 50.0), 0.0]);
    let slope = tabulate(4, 100, |x, _| [x, 0.0]).u;
    let row = |tracing| {
        draw(&crate::on(&slope).length(21.0).tracing(tracing), &scene.field(), 100)
            .row(1)
            .to_owned()
    };
    let stopped = row(Tracing::new());
    assert!((stopped[0] - 5.0).abs() < 0.01 && (stopped[49] - 44.0).abs() < 0.01);
    let straight =
        row(Tracing::new().at_border(Continuation::Straight).at_zero(Continuation::Straight));
    // Beyond the border the texture is mirrored: 0 to 10, and 0 to 9.
    assert!(
        (straight[0] - 100.0 / 21.0).abs() < 0.01 && (straight[49] - 49.0).abs() < 0.01,
        "{straight}"
    );
    assert!((stopped[60] - 60.0).abs() < 1e-4 && (straight[60] - 60.0).abs() < 1e-4);
}
