//! Vorticity and divergence against known answers.

use flowtex_field::*;
use ndarray::Array2;
use proptest::prelude::*;

fn on_grid(
    grid: Grid,
    x: &[f64],
    y: &[f64],
    flow: impl Fn(f64, f64) -> [f64; 2],
) -> GridField<'static> {
    let [u, v] = [0, 1].map(|i| {
        Array2::from_shape_fn((y.len(), x.len()), |(row, column)| flow(x[column], y[row])[i])
    });
    GridField::new(grid, u, v).unwrap()
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(32))]

    #[test]
    fn a_linear_field_has_its_own_vorticity_and_divergence_on_any_cells(
        [a, b, c, d] in prop::array::uniform4(-5.0..5.0_f64),
        point in prop::array::uniform2(0.01..2.99_f64),
    ) {
        let flow = |x: f64, y: f64| [1.0 + a * x + b * y, c * x + d * y];
        let x = [0.0, 0.2, 1.0, 3.0];
        let y = [3.0, 2.5, 0.0];
        let grid = on_grid(Grid::new(Axis::new(x)?, Axis::new(y)?), &x, &y, flow);
        let points = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0], [1.0, 1.2]];
        let [u, v] = [0, 1].map(|i| points.iter().map(|&[x, y]| flow(x, y)[i]).collect::<Vec<_>>());
        let cells = [vec![0, 1, 4], vec![4, 2, 1], vec![2, 3, 4], vec![3, 0, 4]];
        let mesh = MeshField::new(Mesh::new(points, cells)?, Location::Points, &u, &v)?;
        let fields: [&dyn VectorField; 3] = [&grid, &mesh, &from_fn(flow)];
        for field in fields {
            prop_assert!((Derivative::vorticity(field)?.at(point) - (c - b)).abs() < 1e-3);
            prop_assert!((Derivative::divergence(field)?.at(point) - (a + d)).abs() < 1e-3);
        }
    }
}

#[test]
fn a_rigid_rotation_of_the_globe_has_twice_its_rate_times_the_sine_of_the_latitude() {
    let longitudes: Vec<f64> = (0..180).map(|i| f64::from(2 * i)).collect();
    let latitudes: Vec<f64> = (0..=90).map(|i| f64::from(90 - 2 * i)).collect();
    let grid = Grid::geographic(&longitudes, &latitudes).unwrap();
    let rate = 1e-5;
    let eastward = |_, latitude: f64| [rate * 6_371_000.0 * latitude.to_radians().cos(), 0.0];
    let field = on_grid(grid, &longitudes, &latitudes, eastward);
    let vorticity = Derivative::vorticity(&field).unwrap();
    for latitude in [-90.0, -30.0, 0.0, 61.0, 90.0_f64] {
        let expected = 2.0 * rate * latitude.to_radians().sin();
        assert!((vorticity.at([359.0, latitude]) - expected).abs() < 0.01 * rate, "{latitude}");
    }
}

#[test]
fn an_incompressible_formula_has_no_divergence_and_directions_have_no_derivative() {
    let cells = from_fn(|x: f64, y: f64| [x.sin() * y.cos(), -x.cos() * y.sin()]);
    let lattice = Lattice::new([0.0; 2], [0.1; 2], [30; 2]);
    let divergence = Derivative::divergence(cells).unwrap();
    assert_eq!(quantiles(&divergence, &lattice, [0.0, 1.0]), Some([0.0; 2]));
    let unsigned = Orientation::from_doubled(&cells);
    assert_eq!(Derivative::vorticity(unsigned).unwrap_err(), Error::Unsigned);
}
