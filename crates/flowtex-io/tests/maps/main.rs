//! GRIB, Zarr, GeoTIFF and HEALPix, on files that ecCodes, xarray, rasterio and healpy wrote.
//!
//! `write_files.py` makes them. All hold the same wind, so all must give the same map.

mod damaged;
mod geotiff;
mod grib;
mod real;
mod zarr;

use std::path::PathBuf;

use flowtex_field::{Lattice, VectorField};
use flowtex_geo::{Map, MapKind, Projection};
use flowtex_io::{Attribute, Dataset, Reading, Selection, Variable};

/// A rigid rotation that blows across both poles.
fn wind(place: [f64; 2]) -> [f64; 2] {
    let [longitude, latitude] = place.map(f64::to_radians);
    [6.0 * latitude.cos() + 8.0 * latitude.sin() * longitude.cos(), -8.0 * longitude.sin()]
}

fn file(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/maps/files", name].iter().collect()
}

/// The files with an extension, in order.
fn files(extension: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(file("")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = all.filter(|path| path.extension().unwrap() == extension).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

fn refusal(name: &str) -> String {
    let reading = Dataset::open([file(name)]).and_then(|dataset| dataset.read(&Selection::new()));
    reading.unwrap_err().to_string()
}

/// What is wrong with a reading when it is drawn on a globe, if anything is.
///
/// The error is relative to the wind, so 0.02 is little more than a degree. Files whose names start
/// with `hole` have no data round one place.
fn fault(name: &str, reading: &Reading, center: Option<[f64; 2]>) -> Option<String> {
    const SIDE: usize = 60;
    let field = reading.field();
    let map =
        Map::new(reading.projection().unwrap(), &field.domain(), &MapKind::Orthographic, center)
            .unwrap();
    let truth = map_of_truth(&map);
    let bounds = map.domain().bounds().unwrap();
    let lattice =
        Lattice::new(bounds.min(), bounds.size().map(|size| size / SIDE as f64), [SIDE; 2]);
    // A partial sky reaches 50° from one place. In its last 13°, pixels lack some neighbours.
    let is_partial = ["partial.fits", "unseen.fits"].contains(&name);
    let is_at_edge_of_sky = |[longitude, latitude]: [f64; 2]| {
        let (sin, cos) = latitude.to_radians().sin_cos();
        let nearness = 0.5 * sin + 0.75_f64.sqrt() * cos * (longitude - 5.0).to_radians().cos();
        is_partial && nearness.acos().to_degrees() > 37.0
    };
    let mut errors = Vec::new();
    map.project(&field).sample(&lattice, &mut |row, u, v| {
        for column in (0..SIDE).filter(|&column| u[column].is_finite()) {
            let point = [lattice.x(column), lattice.y(row)];
            let [x, y] = truth(point);
            let miss = |sign: f64| (u[column] - sign * x).hypot(v[column] - sign * y) / x.hypot(y);
            let error = if field.is_signed() { miss(1.0) } else { miss(1.0).min(miss(-1.0)) };
            // Where the wind is slight, the rounding of the packing shows. At the limb, a map
            // magnifies any error of direction without bound.
            let is_fair = x.hypot(y) > 5.0 && point[0].hypot(point[1]) < 5e6;
            let place = map.to_place(point);
            errors.extend((is_fair && !is_at_edge_of_sky(place)).then_some((error, place)));
        }
    });
    let has_hole = field.at(map.to_data(map.to_point([10.0, 50.0])))[0].is_nan();
    match errors.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        _ if errors.len() < SIDE * SIDE / 8 => Some(format!("{name} has {} pixels", errors.len())),
        _ if name.starts_with("hole") && !has_hole => Some(format!("{name} has no hole")),
        _ if is_partial && !field.at([-40.0, -15.0])[0].is_nan() => {
            Some(format!("{name} has no edge"))
        }
        Some((error, place)) if *error > 0.02 => {
            Some(format!("{name} is off by {error} at {place:?}"))
        }
        _ => None,
    }
}

/// The wind on a map, by moving a place along it.
fn map_of_truth(map: &Map) -> impl Fn([f64; 2]) -> [f64; 2] {
    |point| {
        let [longitude, latitude] = map.to_place(point);
        let [u, v] = wind([longitude, latitude]);
        let to =
            map.to_point([longitude + 1e-6 * u / latitude.to_radians().cos(), latitude + 1e-6 * v]);
        let step = [to[0] - point[0], to[1] - point[1]];
        step.map(|part| part * u.hypot(v) / step[0].hypot(step[1]))
    }
}

fn assert_all_give_the_wind(paths: &[PathBuf], selection: &Selection, center: Option<[f64; 2]>) {
    let check = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap();
        match Dataset::open([path]).and_then(|dataset| dataset.read(selection)) {
            Ok(reading) => fault(name, &reading, center),
            Err(error) => Some(error.to_string()),
        }
    };
    let faults: Vec<String> = paths.iter().filter_map(check).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn healpix_gives_the_same_polarisation_in_every_ordering_and_across_the_poles() {
    let selection = Selection::new();
    assert_all_give_the_wind(&files("fits"), &selection, None);
    let field = Dataset::open([file("ring.fits")]).unwrap().read(&selection).unwrap().field();
    for pole in [-90.0, 90.0] {
        let [found, expected] =
            [field.at([20.0, pole]), wind([20.0, pole])].map(|[u, v]| (v / u).atan());
        assert!((found - expected).abs().to_degrees() < 1.0);
        assert_all_give_the_wind(
            &[file("ring.fits"), file("nested_iau.fits")],
            &selection,
            Some([0.0, pole]),
        );
    }
}

#[test]
fn a_global_grid_about_a_rotated_pole_has_no_seam_and_no_holes() {
    let degrees = |name, first: f64, count| {
        let values = ndarray::Array1::from_shape_fn(count, |i| first + 10.0 * i as f64);
        Variable::from_array(name, &[name], values).unwrap().with_attribute("units", "degrees")
    };
    let component = |name| {
        let values = ndarray::Array2::from_elem((18, 36), 1.0);
        let variable = Variable::from_array(name, &["rlat", "rlon"], values).unwrap();
        variable.with_attribute("grid_mapping", "pole")
    };
    let pole = Variable::from_array("pole", &[], ndarray::arr0(0.0))
        .unwrap()
        .with_attribute("grid_mapping_name", "rotated_latitude_longitude")
        .with_attribute("grid_north_pole_longitude", -162.0)
        .with_attribute("grid_north_pole_latitude", 39.25);
    let axes = [degrees("rlon", 0.0, 36), degrees("rlat", -85.0, 18)];
    let variables = axes.into_iter().chain([component("u"), component("v"), pole]);
    let reading = Dataset::from_variables(variables).read(&Selection::new()).unwrap();

    let field = reading.field();
    let map = Map::new(reading.projection().unwrap(), &field.domain(), &MapKind::LonLat, None);
    let world = Lattice::new([-180.0, -90.0], [1.0; 2], [360, 180]);
    let mut drawn = 0;
    map.unwrap().project(field).sample(&world, &mut |_, u, _| {
        drawn += u.iter().filter(|u| u.is_finite()).count();
    });
    assert_eq!(drawn, 360 * 180);
}
