//! Interpolation on rectilinear grids.

use flowtex_field::{Axis, Grid, GridField, GridScalar, Lattice, ScalarField, VectorField};
use ndarray::{Array2, array};
use proptest::prelude::*;

fn near(a: [f64; 2], b: [f64; 2]) -> bool {
    (0..2).all(|i| (a[i] - b[i]).abs() < 1e-9 || (a[i].is_nan() && b[i].is_nan()))
}

fn tabulate(x: &[f64], y: &[f64], f: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((y.len(), x.len()), |(row, column)| f(x[column], y[row]))
}

fn coordinates() -> impl Strategy<Value = Vec<f64>> {
    (prop::collection::vec(0.1..2.0, 2..7), any::<bool>()).prop_map(|(steps, descending)| {
        let mut sum = -3.0;
        let mut values: Vec<f64> = steps.iter().map(|step| (sum += step, sum).1).collect();
        if descending {
            values.reverse();
        }
        values
    })
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(256))]

    #[test]
    fn a_linear_field_is_exact_on_any_grid(
        x in coordinates(), y in coordinates(), s in 0.0..1.0, t in 0.0..1.0,
    ) {
        let grid = Grid::new(Axis::new(x.clone())?, Axis::new(y.clone())?);
        let (u, v) = (tabulate(&x, &y, |x, y| 2.0 * x - y), tabulate(&x, &y, |x, y| x + 3.0 * y));
        let p = [x[0] + s * (x[x.len() - 1] - x[0]), y[0] + t * (y[y.len() - 1] - y[0])];
        prop_assert!(near(GridField::new(grid, u, v)?.at(p), [2.0 * p[0] - p[1], p[0] + 3.0 * p[1]]));
    }

    #[test]
    fn rows_equal_points_with_gaps_and_periods(
        values in prop::collection::vec(prop_oneof![4 => -1.0..1.0, 1 => Just(f64::NAN)], 60),
        periodic in any::<[bool; 2]>(),
        step in prop_oneof![Just(1.0), 0.1..3.0],
    ) {
        let both = Array2::from_shape_vec((10, 6), values)?;
        let (u, v) = both.view().split_at(ndarray::Axis(0), 5);
        let field = GridField::new(Grid::pixels([5, 6])?.periodic(periodic), u, v)?;
        let lattice = Lattice::new([-2.5, -1.5], [step; 2], [12, 9]);
        field.sample(&lattice, &mut |row, u, v| {
            for column in 0..12 {
                assert!(near([u[column], v[column]], field.at([lattice.x(column), lattice.y(row)])));
            }
        });
    }
}

#[test]
fn rounded_single_precision_coordinates_are_even_and_stretched_ones_are_not() {
    assert!(Axis::new((0..200).map(|i| 1000.0 + 0.1 * i as f32)).unwrap().is_even());
    assert!(!Axis::new([0.0, 1.0, 2.01, 3.0]).unwrap().is_even());
}

#[test]
fn every_way_to_write_longitudes_gives_one_wrapped_field() {
    let run = |from: i32, count: i32| (0..count).map(move |i| f64::from(from + 10 * i));
    let spellings: [Vec<f64>; 5] = [
        run(0, 36).collect(),
        run(-180, 36).collect(),
        run(0, 37).collect(),
        run(180, 36).map(|x| x % 360.0).collect(),
        run(0, 36).rev().collect(),
    ];
    let latitudes = [-10.0, 10.0];
    for longitudes in spellings {
        let grid = Grid::geographic(&longitudes, &latitudes).unwrap();
        let u = tabulate(&longitudes, &latitudes, |x, _| x.to_radians().sin());
        let field = GridField::new(grid, &u, &u).unwrap();
        assert_eq!(field.domain().periods(), [Some(360.0), None]);
        let half = 10_f64.to_radians().sin() / 2.0;
        for (x, expected) in [(-5.0, -half), (355.0, -half), (175.0, half), (725.0, half)] {
            assert!(near(field.at([x, 0.0]), [expected; 2]), "{x} on {longitudes:?}");
        }
    }
}

#[test]
fn a_regional_map_answers_to_either_longitude_and_does_not_wrap() {
    let grid = Grid::geographic(&[230.0, 240.0], &[0.0, 10.0]).unwrap();
    let scalar = GridScalar::new(grid, array![[0.0, 1.0], [0.0, 1.0]]).unwrap();
    assert!((scalar.at([-125.0, 5.0]) - 0.5).abs() < 1e-9);
    assert!(scalar.at([0.0, 5.0]).is_nan());
}

#[test]
fn a_gap_reaches_halfway_to_each_neighbour_and_has_its_corners_cut() {
    let u = array![[1.0, 1.0, 1.0], [1.0, f64::INFINITY, 1.0], [1.0, 1.0, 1.0]];
    let field = GridField::from_arrays(&u, Array2::<f32>::zeros((3, 3))).unwrap();
    assert!(field.at([1.45, 1.0])[1].is_nan() && field.at([1.2, 0.8])[1].is_nan());
    assert!(near(field.at([1.4, 0.6]), [1.0, 0.0]));
    assert!(!field.has_gap_within([1.3, 0.0], [2.0, 0.7]));
    assert!(field.has_gap_within([1.2, 0.0], [2.0, 0.8]));
    assert!(near(field.at([1.6, 0.6]), [1.0, 0.0]));
    assert!(field.has_gap_within([-5.0, 0.9], [5.0, 1.0]));
    assert!(!field.has_gap_within([-5.0, 1.6], [5.0, 9.0]));
}

#[test]
fn nothing_is_interpolated_across_a_diagonal_wall() {
    let u = array![[f64::NAN, 1.0], [5.0, f64::NAN]];
    let field = GridField::from_arrays(&u, &u).unwrap();
    assert_eq!((field.at([0.8, 0.2]), field.at([0.2, 0.8])), ([1.0; 2], [5.0; 2]));
}

#[test]
fn a_slanting_coast_is_a_straight_line() {
    let u =
        Array2::from_shape_fn((9, 9), |(row, column)| if row > column { f64::NAN } else { 1.0 });
    let field = GridField::from_arrays(&u, &u).unwrap();
    for x in (10..60).map(|tenths| f64::from(tenths) / 10.0) {
        assert!(field.at([x, x + 0.51])[0].is_nan() && near(field.at([x, x + 0.49]), [1.0; 2]));
    }
}

#[test]
fn unusable_arrays_are_refused_with_their_shapes() {
    let zeros = |rows, columns| Array2::<f32>::zeros((rows, columns));
    let nan = Array2::from_elem((2, 2), f32::NAN);
    let cases = [
        (zeros(1, 5), zeros(1, 5), "[1, 5]"),
        (zeros(0, 5), zeros(0, 5), "[0, 5]"),
        (zeros(4, 5), zeros(5, 4), "u has shape [4, 5] but v has shape [5, 4]"),
        (nan, zeros(2, 2), "every value is missing"),
    ];
    for (u, v, expected) in cases {
        let message = GridField::from_arrays(u, v).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(Axis::new([0.0, 2.0, 1.0]).unwrap_err().to_string().contains("coordinate 2 is 1"));
}

#[test]
fn scattered_points_agree_with_single_ones_on_every_kind_of_axis() {
    let global: Vec<f64> = (0..12).map(|i| 30.0 * f64::from(i)).collect();
    let longitudes = [global, vec![250.0, 220.0, 200.0, 130.0]];
    let latitudes = [vec![60.0, 20.0, -20.0, -60.0], vec![-70.0, -10.0, 5.0, 80.0]];
    let x: Vec<f64> = (0..1000).map(|i| 700.0 * (0.37 * f64::from(i)).sin()).collect();
    let y: Vec<f64> = (0..1000).map(|i| 95.0 * (0.011 * f64::from(i)).cos()).collect();
    for (longitudes, latitudes) in
        longitudes.iter().flat_map(|x| latitudes.iter().map(move |y| (x, y)))
    {
        let mut u = tabulate(longitudes, latitudes, |x, y| (0.03 * x).sin() + 0.01 * y);
        u[[1, 1]] = f64::NAN;
        let transposed = tabulate(latitudes, longitudes, |y, x| 0.001 * x * y);
        let grid = Grid::geographic(longitudes, latitudes).unwrap();
        let field = GridField::new(grid, u, transposed.reversed_axes()).unwrap();
        let [mut u, mut v] = [x.clone(), y.clone()];
        field.sample_points([&x, &y], [&mut u, &mut v]);
        assert!(u.iter().filter(|u| u.is_finite()).count() > 100);
        for i in 0..x.len() {
            let [expected_u, expected_v] = field.at([x[i], y[i]]);
            let error = (u[i] - expected_u).hypot(v[i] - expected_v);
            assert!(error < 1e-7 || (u[i].is_nan() && expected_u.is_nan()), "{}, {}", x[i], y[i]);
        }
    }
}
