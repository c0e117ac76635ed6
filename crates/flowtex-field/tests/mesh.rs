//! Meshes, slices and scattered points against a linear field and against point location.

use flowtex_field::*;
use ndarray::Array2;
use proptest::prelude::*;

fn linear([x, y]: [f64; 2]) -> [f64; 2] {
    [1.0 + 2.0 * x - y, x + 3.0 * y]
}

fn field_of(mesh: Mesh, location: Location, at: &[[f64; 2]]) -> MeshField {
    let (u, v): (Vec<f64>, Vec<f64>) = at.iter().map(|&point| linear(point).into()).unzip();
    MeshField::new(mesh, location, &u, &v).unwrap()
}

/// Checks filled rows and single points against the linear field; returns the share covered.
fn coverage(field: &dyn VectorField, window: [f64; 4]) -> f64 {
    let step = [(window[1] - window[0]) / 53.0, (window[3] - window[2]) / 47.0];
    let (lattice, mut covered) = (Lattice::new([window[0], window[2]], step, [53, 47]), 0);
    field.sample(&lattice, &mut |row, u, v| {
        for column in 0..53 {
            let point = [lattice.x(column), lattice.y(row)];
            assert_eq!(u[column].is_nan(), field.at(point)[0].is_nan(), "{point:?}");
            for found in [[u[column], v[column]], field.at(point)]
                .into_iter()
                .filter(|found| !found[0].is_nan())
            {
                assert!(
                    (0..2).all(|i| (found[i] - linear(point)[i]).abs() < 1e-6),
                    "{found:?} at {point:?}"
                );
            }
            covered += usize::from(!u[column].is_nan());
        }
    });
    covered as f64 / (53.0 * 47.0)
}

/// A square of 9 × 9 points, with the inner ones moved.
fn jittered(shifts: &[f64]) -> (Vec<[f64; 2]>, Vec<[usize; 4]>) {
    let place = |i: usize, shift: f64| i as f64 + if i.is_multiple_of(8) { 0.0 } else { shift };
    let points = (0..81).map(|i| [place(i % 9, shifts[i]), place(i / 9, shifts[80 - i])]).collect();
    (points, (0..71).filter(|i| i % 9 < 8).map(|i| [i, i + 1, i + 10, i + 9]).collect())
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(40))]

    #[test]
    fn a_linear_field_is_exact_on_every_kind_of_mesh(shifts in prop::collection::vec(-0.2..0.2, 81)) {
        let (points, quads) = jittered(&shifts);
        let triangles = quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [d, c, a]]);
        let [x, y] = [0, 1].map(|i| Array2::from_shape_fn((9, 9), |(r, c)| points[9 * r + c][i]));
        let meshes = [Mesh::new(points.clone(), &quads), Mesh::new(points.clone(), triangles), Mesh::curvilinear(x.view(), y.view(), false)];
        for mesh in meshes {
            prop_assert_eq!(coverage(&field_of(mesh?, Location::Points, &points), [0.0, 8.0, 0.0, 8.0]), 1.0);
        }
        let centers: Vec<_> = quads.iter().map(|quad| [0, 1].map(|i| quad.iter().map(|&p| points[p][i] / 4.0).sum())).collect();
        let field = field_of(Mesh::new(points, &quads)?, Location::Cells, &centers);
        prop_assert_eq!(coverage(&field, [1.3, 6.7, 1.3, 6.7]), 1.0);
    }

    #[test]
    fn filling_gives_what_locating_gives_however_small_the_cells_are(
        shifts in prop::collection::vec(-0.2..0.2, 81),
        values in prop::collection::vec(prop_oneof![9 => -1.0..1.0, 1 => Just(f64::NAN)], 81),
        step in 0.1..2.0,
    ) {
        let (points, quads) = jittered(&shifts);
        let cells = quads.iter().flat_map(|&[a, b, c, d]| match a % 2 {
            0 => vec![vec![a, b, c, d]],
            _ => vec![vec![a, b, c], vec![d, c, a]],
        });
        let mesh = std::sync::Arc::new(Mesh::new(points, cells)?);
        for location in [Location::Points, Location::Cells] {
            let values: Vec<f64> = values.iter().copied().cycle().take(mesh.count(location)).collect();
            let field = MeshScalar::new(mesh.clone(), location, &values)?;
            let lattice = Lattice::new([-0.31, -0.17], [step; 2], [40; 2]);
            field.sample(&lattice, &mut |row, filled| {
                for (column, filled) in filled.iter().enumerate() {
                    let located = field.at([lattice.x(column), lattice.y(row)]);
                    assert!((filled - located).abs() < 1e-9 || filled.is_nan() && located.is_nan());
                }
            });
        }
    }
}

#[test]
fn concave_thin_and_degenerate_cells_cover_just_their_own_area() {
    let points = vec![
        [0.0, 0.0],
        [3.0, 0.0],
        [3.0, 3.0],
        [2.0, 3.0],
        [2.0, 1.0],
        [1.0, 1.0],
        [1.0, 3.0],
        [0.0, 3.0],
        [9.0, 1e-9],
        [f64::NAN; 2],
    ];
    let cells: [&[usize]; 6] =
        [&[7, 6, 5, 4, 3, 2, 1, 0], &[0, 1, 8], &[0, 0, 1], &[1, 9, 2], &[], &[7, 6, 3]];
    let mesh = Mesh::new(points.clone(), cells).unwrap();
    assert_eq!(mesh.dropped_cells(), 4);
    let field = field_of(mesh, Location::Points, &points);
    assert!((coverage(&field, [0.0, 3.0, 0.0, 3.0]) - 7.0 / 9.0).abs() < 0.02);
    assert!(coverage(&field, [3.5, 4.5, 0.0, 1e-9]) > 0.2);
    assert!(
        field.has_gap_within([0.5, 2.0], [2.5, 2.1])
            && !field.has_gap_within([0.5, 0.2], [2.5, 0.9])
    );
}

#[test]
fn pieces_that_touch_have_no_wall_between_them() {
    let square = |x: f64| [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]];
    for (gap, walled) in [(0.0, false), (0.001, true)] {
        let points = [square(0.0), square(1.0 + gap)].concat();
        let field = field_of(
            Mesh::new(points.clone(), [[0, 1, 2, 3], [4, 5, 6, 7]]).unwrap(),
            Location::Points,
            &points,
        );
        assert_eq!(field.has_gap_within([0.5, 0.4], [1.5, 0.6]), walled);
    }
}

#[test]
fn a_diagonal_of_missing_points_is_an_unbroken_gap() {
    let (points, quads) = jittered(&[0.0; 81]);
    let u: Vec<f64> = (0..81).map(|i| if i % 10 == 0 { f64::NAN } else { 1.0 }).collect();
    let field =
        MeshField::new(Mesh::new(points, quads).unwrap(), Location::Points, &u, &u).unwrap();
    assert!((0..80).all(|i| field.at([f64::from(i) / 10.0; 2])[0].is_nan()));
    assert!(
        (field.at([4.0, 3.1])[0] - 1.0).abs() < 1e-12
            && field.has_gap_within([3.45, 3.5], [3.55, 3.5])
    );
}

#[test]
fn a_grid_round_a_displaced_pole_covers_the_date_line_and_the_true_pole() {
    // Circles round a point at 70° N, from 2° to 50° away from it.
    let place = |(row, column): (usize, usize)| {
        let ((s, c), (sin, cos)) = (
            (2.0 + 3.2 * row as f64).to_radians().sin_cos(),
            (7.5 * column as f64 + 2.0).to_radians().sin_cos(),
        );
        let (tilt_sin, tilt_cos) = 20_f64.to_radians().sin_cos();
        let [x, y, z] =
            [s * cos * tilt_cos + c * tilt_sin, s * sin, c * tilt_cos - s * cos * tilt_sin];
        [y.atan2(x).to_degrees(), z.asin().to_degrees()]
    };
    let [x, y] = [0, 1].map(|i| Array2::from_shape_fn((16, 48), |index| place(index)[i]));
    let mesh = Mesh::curvilinear(x.view(), y.view(), true).unwrap();
    assert_eq!(mesh.domain().periods()[0], Some(360.0));
    let latitude = MeshScalar::new(mesh, Location::Points, y.as_slice().unwrap()).unwrap();
    let lattice = Lattice::new([100.0, 73.0], [1.0, 0.25], [360, 68]);
    latitude.sample(&lattice, &mut |row, values| {
        let allowed = if lattice.y(row) < 87.0 { 1e-6 } else { 3.0 };
        assert!(
            values.iter().all(|value| (value - lattice.y(row)).abs() < allowed),
            "{}",
            lattice.y(row)
        );
    });
}

#[test]
fn a_region_across_the_date_line_is_one_piece() {
    let points = vec![[170.0, 0.0], [-170.0, 0.0], [-170.0, 9.0], [170.0, 9.0]];
    let bounds = Mesh::geographic(points, [[0, 1, 2, 3]]).unwrap().domain().bounds().unwrap();
    assert_eq!((bounds.min(), bounds.max()), ([170.0, 0.0], [190.0, 9.0]));
}

#[test]
fn every_solid_is_cut_along_every_axis() {
    let cube: Vec<[f64; 3]> = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from)).collect();
    let fillings: [(Solid, &[&[usize]]); 5] = [
        (Solid::Voxel, &[&[0, 1, 2, 3, 4, 5, 6, 7]]),
        (Solid::Hexahedron, &[&[0, 1, 3, 2, 4, 5, 7, 6]]),
        (Solid::Wedge, &[&[0, 1, 2, 4, 5, 6], &[1, 3, 2, 5, 7, 6]]),
        (Solid::Pyramid, &[&[0, 1, 3, 2, 7], &[0, 1, 5, 4, 7], &[0, 2, 6, 4, 7]]),
        (
            Solid::Tetrahedron,
            &[&[0, 1, 2, 4], &[3, 1, 2, 7], &[5, 1, 4, 7], &[6, 2, 4, 7], &[1, 2, 4, 7]],
        ),
    ];
    for (solid, cells) in fillings {
        for (axis, position, [x, y]) in [(0, 0.3, [1, 2]), (1, 0.0, [0, 2]), (2, 1.0, [0, 1])] {
            let (mesh, slice) =
                Slice::new(&cube, cells.iter().map(|&cell| (solid, cell)), axis, position).unwrap();
            let [u, v] = [0, 1].map(|i| {
                slice
                    .point_values(&cube.iter().map(|p| linear([p[x], p[y]])[i]).collect::<Vec<_>>())
            });
            let field = MeshField::new(mesh, Location::Points, &u, &v).unwrap();
            assert_eq!(coverage(&field, [0.0, 1.0, 0.0, 1.0]), 1.0, "{solid:?} across {axis}");
        }
    }
    assert!(matches!(
        Slice::new(&cube, [(Solid::Voxel, [0; 8])], 0, 2.0),
        Err(Error::SliceOutside { .. })
    ));
}

#[cfg(feature = "scatter")]
#[test]
fn scattered_points_leave_holes_and_bays_empty_and_nothing_else() {
    let mut random = flowtex_testkit::Random::new(9);
    let is_open = |[x, y]: [f64; 2], margin: f64| {
        (x - 0.3).hypot(y - 0.5) > 0.12 + margin
            && (x < 0.6 - margin || (y - 0.5).abs() > 0.1 + margin)
    };
    let points: Vec<_> = (0..8000)
        .map(|_| [random.uniform(), random.uniform()])
        .filter(|&p| is_open(p, 0.0))
        .collect();
    let field =
        field_of(Mesh::scattered(points.clone(), false).unwrap(), Location::Points, &points);
    assert!((coverage(&field, [0.0, 1.0, 0.0, 1.0]) - 0.86).abs() < 0.03);
    for point in (0..10_000).map(|i| [i % 100, i / 100].map(|c| 0.05 + 0.009 * f64::from(c))) {
        let present = !field.at(point)[0].is_nan();
        assert!(if present { is_open(point, -0.02) } else { !is_open(point, 0.04) }, "{point:?}");
    }
    assert!(Mesh::scattered(vec![[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [2.0, 2.0]], false).is_err());
}

#[test]
fn a_grid_is_recognised_in_any_order_with_rounding_and_holes_but_a_graded_mesh_is_not() {
    let recognize = |keep: fn(usize, usize) -> bool, noise: f64| {
        let nodes = (0..400).map(|i| i * 171 % 400).filter(|i| keep(i % 20, i / 20));
        let (x, y): (Vec<f64>, Vec<f64>) = nodes
            .map(|i| (1.3_f64.powi((i % 20) as i32), (i / 20) as f64 + noise * (i % 3) as f64))
            .unzip();
        GriddedPoints::recognize(&x, &y).map(|points| (points.grid().shape(), points.vacancies()))
    };
    assert_eq!(recognize(|_, _| true, 1e-4), Some(([20, 20], 0)));
    assert_eq!(recognize(|c, r| c < 10 || r < 10, 0.0), Some(([20, 20], 100)));
    assert_eq!(recognize(|c, r| r < 10 || (c % 2 == 0 && r % 2 == 0), 0.0), None);
}

#[test]
fn bad_cells_are_named() {
    let points = || vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let message = Mesh::new(points(), [[0, 1, 2], [0, 1, 3]]).unwrap_err().to_string();
    assert!(message.contains("cell 1 uses point 3"), "{message}");
    assert!(matches!(Mesh::new(points(), [[0, 1, 1]]), Err(Error::EmptyMesh { .. })));
    assert!(
        MeshScalar::new(Mesh::new(points(), [[0, 1, 2]]).unwrap(), Location::Cells, &[1.0; 3])
            .is_err()
    );
}
