//! Invariances of LIC on surfaces and in volumes.

use flowtex_field::Voxels;
use flowtex_surface::{Surface, SurfaceLic, VolumeLic};
use flowtex_testkit::{correlation, deviation};
use ndarray::s;
use proptest::array::uniform3;
use proptest::prelude::*;

type Point = [f64; 3];

/// A unit square in the plane z = 0, with `vector` at each corner.
fn square(vector: Point, seed: u64) -> Vec<f32> {
    let points = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    let surface = Surface::new(points, [[0, 1, 2, 3]]).unwrap();
    let lic = SurfaceLic::new().length(10.0).resolution(60).seed(seed);
    lic.render(&surface, &[vector; 4]).unwrap().image().values().iter().copied().collect()
}

/// A cube of 24³ voxels with `vector` in each.
fn cube(vector: Point, lic: &VolumeLic<'_>) -> Voxels {
    let flow = vector.map(|value| Voxels::from_fn([0.0; 3], [1.0; 3], [24; 3], |_| value).unwrap());
    lic.render(&flow).unwrap()
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(8))]

    #[test]
    fn a_surface_shows_only_the_direction_of_the_tangential_part(
        angle in 0.0_f64..std::f64::consts::TAU,
        normal in -3.0..3.0_f64,
        exponent in -12..12,
        seed in any::<u64>(),
    ) {
        let (sin, cos) = angle.sin_cos();
        let plain = square([cos, sin, 0.0], seed);
        let changed = square([cos, sin, normal].map(|c| c * 2_f64.powi(exponent)), seed);
        prop_assert!(correlation(&plain, &changed) > 0.99);
        prop_assert!(correlation(&plain, &square([-sin, cos, 0.0], seed)) < 0.6);
    }

    #[test]
    fn a_volume_ignores_the_scale_of_the_field(vector in uniform3(0.1..1.0_f64), exponent in -12..12) {
        let lic = VolumeLic::new().length(8.0);
        let scaled = vector.map(|c| c * 2_f64.powi(exponent));
        prop_assert_eq!(cube(vector, &lic).values().clone(), cube(scaled, &lic).values().clone());
    }

    #[test]
    fn a_symmetric_kernel_ignores_the_sign_of_the_field(vector in uniform3(0.1..1.0_f64)) {
        let lic = VolumeLic::new().length(8.0).exact(true);
        let [forward, backward] = [vector, vector.map(|c| -c)].map(|vector| cube(vector, &lic));
        prop_assert!(correlation(forward.values(), backward.values()) > 0.999);
    }

    #[test]
    fn a_volume_has_the_predicted_contrast_in_any_direction(
        vector in uniform3(0.1..1.0_f64),
        seed in any::<u64>(),
    ) {
        let lic = VolumeLic::new().length(8.0).seed(seed);
        let measured = deviation(cube(vector, &lic).values().slice(s![4..20, 4..20, 4..20]));
        let ratio = measured / f64::from(lic.levels().deviation());
        prop_assert!((ratio - 1.0).abs() < 0.25, "{ratio}");
    }
}
