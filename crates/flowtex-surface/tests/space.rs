//! Known answers on surfaces and in volumes.

use std::f64::consts::{PI, TAU};

use flowtex_field::{Voxels, Window, from_fn};
use flowtex_lic::Quality;
use flowtex_raster::View;
use flowtex_surface::{Atlas, Camera, Error, Surface, SurfaceLic, VolumeLic};
use flowtex_testkit::{correlation, deviation, direction_error, mean, shifted_correlation};
use ndarray::{Array2, s};

type Point = [f64; 3];

/// A sheet of quads over the unit square, every other one wound backwards, with its own points.
fn sheet(
    cells: usize,
    place: impl Fn(f64, f64) -> Point,
    flow: impl Fn(Point) -> Point,
    resolution: usize,
) -> Atlas {
    let corner = |i: usize| {
        let (cell, (a, b)) =
            (i / 4, [(0, 0), (1, 0), (1, 1), (0, 1)][if i % 8 < 4 { i % 4 } else { 3 - i % 4 }]);
        place((cell % cells + a) as f64 / cells as f64, (cell / cells + b) as f64 / cells as f64)
            .map(|c| (c * 1e9).round() / 1e9)
    };
    let points: Vec<Point> = (0..4 * cells * cells).map(corner).collect();
    let vectors: Vec<Point> = points.iter().map(|&point| flow(point)).collect();
    let surface =
        Surface::new(points, (0..cells * cells).map(|cell| [0, 1, 2, 3].map(|i| 4 * cell + i)))
            .unwrap();
    SurfaceLic::new().length(20.0).resolution(resolution).render(&surface, &vectors).unwrap()
}

/// What a camera sees of the raw intensities, with its lighting divided out.
fn seen(atlas: &Atlas, side: usize, angles: [f64; 2]) -> Array2<f32> {
    let grey =
        |column, row| [0.4 + 1.2 * (atlas.image().values()[[row, column]] - 0.5), 0.5, 0.0, 1.0];
    let pixels = Camera::new([side; 2]).angles(angles).surface(atlas, grey).unwrap();
    Array2::from_shape_fn((side, side), |(row, column)| match pixels[row * side + column] {
        [red, green, _, 255] => f32::from(red) / f32::from(green),
        _ => f32::NAN,
    })
}

#[test]
fn a_flat_mesh_has_the_statistics_of_planar_lic_and_no_seams() {
    let atlas = sheet(16, |x, y| [x, y, 0.0], |_| [1.0, 0.0, 0.3], 532);
    let view = View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), 376, 376).unwrap();
    let planar =
        flowtex_lic::Lic::new().length(20.0).render(&from_fn(|_, _| [1.0, 0.0]), &view).unwrap();
    let ratio = deviation(atlas.image().values()) / deviation(planar.values());
    assert!(
        (mean(atlas.image().values()) - 0.5).abs() < 0.005 && (ratio - 1.0).abs() < 0.1,
        "{ratio}"
    );

    let picture = seen(&atlas, 400, [-90.0, 90.0]);
    assert_eq!(picture.iter().filter(|value| !value.is_nan()).count(), 376 * 376);
    let [error, in_plane] =
        [picture.view(), planar.values()].map(|values| direction_error(values, |_, _| [1.0, 0.0]));
    assert!(error < 1.5 * in_plane, "{error} {in_plane}");
    let far = shifted_correlation(picture.view(), picture.view(), [10, 0]);
    let [seam, within] = [200, 211]
        .map(|column| correlation(picture.column(column - 2), picture.column(column + 1)));
    assert!((far - 0.5).abs() < 0.08 && (seam - within).abs() < 0.1, "{far} {seam} {within}");
}

#[test]
fn rotation_on_a_sphere_follows_the_parallels_with_no_mark_at_the_pole() {
    let sphere = |a: f64, b: f64| {
        [(TAU * a).cos() * (PI * b).sin(), (TAU * a).sin() * (PI * b).sin(), (PI * b).cos()]
    };
    let atlas = sheet(48, sphere, |[x, y, _]| [-y, x, 0.0], 500);
    assert!(direction_error(seen(&atlas, 300, [0.0, 0.0]).view(), |_, _| [1.0, 0.0]) < 2.5);
    let top = seen(&atlas, 300, [0.0, 90.0]);
    assert!(direction_error(top.view(), |x, y| [149.5 - y, x - 149.5]) < 3.0);
    let pole = top.slice(s![130..170, 130..170]);
    assert!(
        pole.iter().all(|value| value.is_finite())
            && (deviation(pole) / deviation(&top) - 1.0).abs() < 0.35
    );
}

#[test]
fn streaks_cross_a_right_angled_fold() {
    let atlas = sheet(
        4,
        |a, b| [b, a - 0.5, -(a - 0.5).abs()],
        |[_, y, _]| [0.0, 1.0, if y == 0.0 { 0.0 } else { -y.signum() }],
        450,
    );
    let picture = seen(&atlas, 300, [0.0, 90.0]);
    let [fold, within] =
        [150, 90].map(|column| correlation(picture.column(column - 2), picture.column(column + 1)));
    assert!(fold > 0.65 && (fold - within).abs() < 0.12, "{fold} {within}");
}

#[test]
fn normal_vectors_give_plain_noise_and_bad_meshes_an_error() {
    let atlas = sheet(3, |x, y| [x, y, 0.0], |_| [0.0, 0.0, 1.0], 200);
    assert!(
        (deviation(atlas.image().values()) / f64::from(atlas.image().levels().deviation()) - 1.0)
            .abs()
            < 0.1
    );

    let points = vec![
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.0, -1.0, 0.0],
    ];
    assert!(
        Surface::new(points.clone(), [[0, 1, 2], [3, 3, 4]])
            .unwrap_err()
            .to_string()
            .contains("has an area")
    );
    assert!(Surface::new(points.clone(), [[0, 1, 9]]).unwrap_err().to_string().contains("point 9"));
    let fins = Surface::new(points, [[0, 1, 3], [0, 1, 4], [0, 1, 5], [0, 1, 2]]).unwrap();
    let draw =
        |resolution| SurfaceLic::new().resolution(resolution).render(&fins, &[[0.0, 1.0, 1.0]; 6]);
    assert_eq!(draw(60).unwrap().triangles().len(), 3);
    assert!(
        matches!(draw(900_000), Err(Error::LargeAtlas { fits }) if (5000..30_000).contains(&fits))
    );
}

fn helix(side: usize) -> [Voxels; 3] {
    let middle = (side - 1) as f64 / 2.0;
    [0, 1, 2].map(|axis| {
        Voxels::from_fn([-middle; 3], [1.0; 3], [side; 3], |[x, y, _]| [-y, x, 15.0][axis]).unwrap()
    })
}

#[test]
fn values_correlate_along_a_helix_and_not_across_it_on_any_threads() {
    let (flow, lic) = (helix(72), VolumeLic::new().length(20.0));
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| lic.render(&flow).unwrap())
    };
    let voxels = on(1);
    assert_eq!(voxels, on(5));
    let around = |turn: f32, rise: f32| -> Vec<f32> {
        let at = |i: usize| (0.37 * i as f32 + turn, 10.0 + (i % 47) as f32 + rise);
        (0..5000)
            .map(at)
            .map(|(angle, z)| {
                voxels.at_index([35.5 + 15.0 * angle.cos(), 35.5 + 15.0 * angle.sin(), z])
            })
            .collect()
    };
    let [along, across] =
        [3.75, -3.75].map(|rise| correlation(&around(0.0, 0.0), &around(0.25, rise)));
    assert!(along > 0.55 && across.abs() < 0.1, "{along} {across}");
    assert!((deviation(voxels.values()) / f64::from(lic.levels().deviation()) - 1.0).abs() < 0.1);
}

#[test]
fn the_fast_method_follows_the_exact_one_within_its_region() {
    let flow = helix(30);
    for lic in
        [VolumeLic::new(), VolumeLic::new().sparse(5.0).kernel(flowtex_kernel::Kernel::ramp())]
    {
        let lic = lic.length(10.0).region(&flow[1], 0.0);
        let [fast, exact] =
            [false, true].map(|exact| lic.clone().exact(exact).render(&flow).unwrap());
        assert!(fast.values().indexed_iter().all(|((_, _, i), value)| value.is_nan() == (i < 15)));
        assert!(
            correlation(fast.values(), exact.values()) > 0.8,
            "{}",
            correlation(fast.values(), exact.values())
        );
    }
    assert!(
        Voxels::check_size([2000, 1000, 500])
            .unwrap_err()
            .to_string()
            .contains("1024 on the longest side")
    );
}

#[test]
fn a_higher_quality_is_closer_to_exact_lic_in_a_volume() {
    let flow = helix(30);
    let lic = VolumeLic::new().length(10.0);
    let exact = lic.clone().exact(true).render(&flow).unwrap();
    let fidelity = |&quality| {
        correlation(lic.clone().quality(quality).render(&flow).unwrap().values(), exact.values())
    };
    let fidelities: Vec<f64> = Quality::ALL.iter().map(fidelity).collect();
    assert!(fidelities.is_sorted_by(|a, b| a + 0.01 < *b), "{fidelities:?}");
    assert_eq!(lic.clone().threads(1).render(&flow), lic.threads(3).render(&flow));
}

#[test]
fn a_surface_takes_a_quality_a_texture_and_threads() {
    let points = vec![[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.4], [0.0, 1.0, 0.4]];
    let surface = Surface::new(points, [[0, 1, 2, 3]]).unwrap();
    let draw =
        |lic: SurfaceLic| lic.length(20.0).resolution(400).render(&surface, &[[1.0, 0.3, 0.12]; 4]);
    let texels = |lic| draw(lic).unwrap().image().values().to_owned();
    let [draft, standard, high] = [Quality::Draft, Quality::Standard, Quality::High]
        .map(|quality| texels(SurfaceLic::new().quality(quality)));
    assert!(correlation(&draft, &high) + 0.005 < correlation(&standard, &high));
    assert_eq!(
        texels(SurfaceLic::new().threads(3)).mapv(f32::to_bits),
        standard.mapv(f32::to_bits)
    );

    let coarse = draw(SurfaceLic::new().grain(4.0)).unwrap();
    let contrast = deviation(coarse.image().values());
    assert!((contrast / f64::from(coarse.image().levels().deviation()) - 1.0).abs() < 0.15);
    assert!(contrast > 1.6 * deviation(&standard));
    let sparse = texels(SurfaceLic::new().sparse(10.0));
    assert!((0.001..0.02).contains(&mean(&sparse)), "{}", mean(&sparse));
    assert!(
        draw(SurfaceLic::new().grain(8.0).sparse(5.0)).unwrap_err().to_string().contains("spacing")
    );
}
