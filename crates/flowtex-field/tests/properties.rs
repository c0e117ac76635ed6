//! Laws that hold for fields of every kind. Those of grids and meshes are in their own files.

use std::f64::consts::{PI, TAU};

use flowtex_field::{
    Eigen, Formula, GridField, Orientation, Polar, Rotated, ScalarField, Series, Speed,
    VectorField, Voxels, from_fn,
};
use ndarray::Array2;
use proptest::array::{uniform2, uniform3, uniform4};
use proptest::prelude::*;

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(128))]

    #[test]
    fn both_precisions_of_the_same_numbers_give_the_same_field(
        values in prop::collection::vec(-9.0..9.0_f32, 12),
        point in uniform2(0.0..2.0),
    ) {
        let single = Array2::from_shape_vec((3, 4), values)?;
        let double = single.mapv(f64::from);
        let [u, v] = GridField::from_arrays(&single, &double)?.at(point);
        prop_assert_eq!(u, v);
    }

    #[test]
    fn halving_a_doubled_vector_restores_it_up_to_its_sign(vector in uniform2(-9.0..9.0_f64)) {
        let opposite = vector.map(|component| -component);
        prop_assert_eq!(Orientation::double(vector), Orientation::double(opposite));
        let field = Orientation::from_doubled(from_fn(|_, _| Orientation::double(vector)));
        let restored = field.at([0.0; 2]);
        prop_assert!(distance(restored, vector).min(distance(restored, opposite)) < 1e-12);
    }

    #[test]
    fn rotations_add_and_keep_the_speed(
        [first, second] in uniform2(-180.0..180.0),
        point in uniform2(-9.0..9.0_f64),
    ) {
        let field = from_fn(|x, y| [x, y]);
        let twice = Rotated::new(Rotated::new(field, first)?, second)?;
        let once = Rotated::new(field, first + second)?;
        prop_assert!(distance(twice.at(point), once.at(point)) < 1e-12);
        prop_assert!((Speed::of(twice).at(point) - distance(point, [0.0; 2])).abs() < 1e-12);
    }

    #[test]
    fn eigenvectors_are_scaled_by_their_eigenvalues([xx, xy, yy] in uniform3(-9.0..9.0)) {
        let eigen = Eigen::of([xx, xy, yy]);
        prop_assert!(eigen.values[0] >= eigen.values[1]);
        for (value, angle) in eigen.values.into_iter().zip([eigen.angle, eigen.angle + PI / 2.0]) {
            let (y, x) = angle.sin_cos();
            let image = [xx * x + xy * y, xy * x + yy * y];
            prop_assert!(distance(image, [value * x, value * y]) < 1e-12);
        }
    }

    #[test]
    fn a_spiral_in_polar_components_is_a_linear_field(
        [expansion, spin] in uniform2(-3.0..3.0),
        radius in 0.1..4.9,
        angle in 0.0..TAU,
    ) {
        let radii = [0.0, 1.0, 5.0];
        let angles: Vec<f64> = (0..12).map(|step| f64::from(step) * TAU / 12.0).collect();
        let component = |rate: f64| Array2::from_shape_fn((12, 3), |(_, i)| rate * radii[i]);
        let grid = Polar::grid(&radii, &angles)?;
        let field = Polar::new(GridField::new(grid, component(expansion), component(spin))?);
        let [x, y] = [radius * angle.cos(), radius * angle.sin()];
        let expected = [expansion * x - spin * y, expansion * y + spin * x];
        prop_assert!(distance(field.at([x, y]), expected) < 1e-9);
    }

    #[test]
    fn a_series_is_exact_for_linear_change_even_across_a_missing_step(
        rate in -9.0..9.0,
        missing in 1..3_usize,
        time in 0.0..7.0,
    ) {
        let times = [0.0, 1.0, 4.5, 7.0];
        let series = Series::new(times.to_vec(), |step| {
            Ok((step != missing).then_some(from_fn(move |_, _| [rate * times[step], 1.0])))
        })?;
        prop_assert!(distance(series.at_time(time)?.at([0.0; 2]), [rate * time, 1.0]) < 1e-12);
    }

    #[test]
    fn voxels_reproduce_a_linear_function(
        [a, b, c, d] in uniform4(-2.0..2.0_f64),
        index in uniform3(0.0..3.0_f32),
    ) {
        let linear = |[x, y, z]: [f64; 3]| a * x + b * y + c * z + d;
        let voxels = Voxels::from_fn([0.0; 3], [1.0; 3], [4, 5, 6], linear)?;
        let error = f64::from(voxels.at_index(index)) - linear(index.map(f64::from));
        prop_assert!(error.abs() < 1e-5);
    }

    #[test]
    fn a_formula_has_the_value_of_the_same_expression_in_rust(
        [a, b] in uniform2(-9.0..9.0_f64),
        [x, y] in uniform2(-3.0..3.0_f64),
    ) {
        let formula: Formula = format!("{a} * x^2 - y * {b}, sin(x - {a}) / (1 + r)").parse()?;
        let expected = [a * x * x - y * b, (x - a).sin() / (1.0 + x.hypot(y))];
        prop_assert!(distance(formula.at([x, y]), expected) < 1e-12);
    }
}
