//! Projections against pyproj and astropy, and the properties that any projection has.

use flowtex_geo::{Compass, Error, Projection, SkyProjection};
use proptest::prelude::*;

/// A grid mapping, its attributes, a place, and what pyproj gives there: x and y, and the angle
/// from the x axis to north-east.
type Mapping = (&'static str, &'static str, [f64; 2], [f64; 2], f64);

const MAPPINGS: &[Mapping] = &[
    (
        "polar_stereographic",
        "straight_vertical_longitude_from_pole=-45 latitude_of_projection_origin=90 standard_parallel=70 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [20.0, 75.0],
        [1480797.712, -690507.313],
        109.987,
    ),
    (
        "polar_stereographic",
        "straight_vertical_longitude_from_pole=0 latitude_of_projection_origin=-90 scale_factor_at_projection_origin=0.97 earth_radius=6371000.0",
        [120.0, -70.0],
        [1887377.345, -1089677.818],
        -75.000,
    ),
    (
        "stereographic",
        "longitude_of_projection_origin=10 latitude_of_projection_origin=52 scale_factor_at_projection_origin=1 earth_radius=6371000.0",
        [40.0, 60.0],
        [1634405.631, 1254960.792],
        70.108,
    ),
    (
        "lambert_conformal_conic",
        "standard_parallel=33,45 longitude_of_central_meridian=-97 latitude_of_projection_origin=40 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [-120.0, 48.0],
        [-1710392.638, 1105773.474],
        30.412,
    ),
    (
        "lambert_conformal_conic",
        "standard_parallel=25 longitude_of_central_meridian=265 latitude_of_projection_origin=25 earth_radius=6371000.0",
        [-70.0, 45.0],
        [2088442.934, 2465827.188],
        55.565,
    ),
    (
        "albers_conical_equal_area",
        "standard_parallel=29.5,45.5 longitude_of_central_meridian=-96 latitude_of_projection_origin=23 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [-120.0, 48.0],
        [-1786745.610, 3004984.283],
        29.970,
    ),
    (
        "mercator",
        "longitude_of_projection_origin=100 standard_parallel=20 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [130.0, -35.0],
        [3139412.589, -3891261.949],
        44.871,
    ),
    (
        "transverse_mercator",
        "longitude_of_central_meridian=-141 latitude_of_projection_origin=0 scale_factor_at_central_meridian=0.9996 false_easting=500000 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [-137.0, 61.0],
        [716250.177, 6769393.416],
        48.454,
    ),
    (
        "lambert_azimuthal_equal_area",
        "longitude_of_projection_origin=10 latitude_of_projection_origin=52 false_easting=4321000 false_northing=3210000 semi_major_axis=6378137.0 inverse_flattening=298.257223563",
        [40.0, 66.0],
        [5643253.261, 5057389.698],
        71.507,
    ),
    (
        "azimuthal_equidistant",
        "longitude_of_projection_origin=10 latitude_of_projection_origin=52 earth_radius=6371000.0",
        [60.0, 20.0],
        [5227380.956, -1927338.847],
        75.970,
    ),
    (
        "orthographic",
        "longitude_of_projection_origin=10 latitude_of_projection_origin=52 earth_radius=6371000.0",
        [50.0, 30.0],
        [3546547.113, -1369424.710],
        71.662,
    ),
    (
        "lambert_cylindrical_equal_area",
        "longitude_of_central_meridian=0 standard_parallel=30 earth_radius=6371000.0",
        [50.0, 50.0],
        [4814881.562, 5635480.352],
        28.850,
    ),
    (
        "sinusoidal",
        "longitude_of_projection_origin=0 earth_radius=6371000.0",
        [60.0, 50.0],
        [4288483.266, 5559746.332],
        78.811,
    ),
    (
        "rotated_latitude_longitude",
        "grid_north_pole_longitude=-162 grid_north_pole_latitude=39.25",
        [60.0, 62.0],
        [19.153, 16.766],
        77.238,
    ),
    (
        "rotated_latitude_longitude",
        "grid_north_pole_longitude=170 grid_north_pole_latitude=40 north_pole_grid_longitude=30",
        [20.0, 45.0],
        [50.707, -0.836],
        67.521,
    ),
];

/// A FITS projection, the latitude of its reference point, its LONPOLE, and the angle from the x
/// axis to north-east that astropy gives at (30°, 20°).
const SKIES: &[(&str, f64, Option<f64>, f64)] = &[
    ("TAN", 80.0, None, 154.669),
    ("TAN", 10.0, Some(150.0), 24.085),
    ("SIN", -60.0, None, 13.046),
    ("ARC", 45.0, None, 90.039),
    ("ZEA", -90.0, None, -14.291),
    ("STG", 90.0, None, 168.690),
    ("CAR", 0.0, None, 43.219),
    ("CAR", 30.0, None, 64.215),
    ("CAR", -30.0, None, 28.899),
    ("MER", 20.0, None, 57.277),
    ("CEA", 20.0, None, 53.945),
    ("SFL", 0.0, None, 51.012),
    ("AIT", 0.0, None, 49.466),
    ("AIT", -25.0, None, 34.954),
    ("MOL", 0.0, None, 53.299),
];

fn from_cf(name: &str, attributes: &str) -> Result<Projection, Error> {
    Projection::from_cf(name, |wanted| {
        let pairs = attributes.split(' ').filter_map(|word| word.split_once('='));
        let found = pairs.filter(|(key, _)| *key == wanted);
        found.flat_map(|(_, list)| list.split(',').map(|number| number.parse().unwrap())).collect()
    })
}

fn north_east(compass: Compass) -> f64 {
    let [x, y] = compass.to_grid([1.0, 1.0]);
    y.atan2(x).to_degrees()
}

#[test]
fn every_grid_mapping_agrees_with_pyproj() {
    for &(name, attributes, place, expected, angle) in MAPPINGS {
        let projection = from_cf(name, attributes).unwrap();
        let [x, y] = projection.forward(place);
        assert!((x - expected[0]).hypot(y - expected[1]) < 2e-3, "{name}: {x}, {y}");
        let found = north_east(projection.compass([x, y]));
        assert!((found - angle).abs() < 0.01, "{name}: {found}°, not {angle}°");
    }
}

#[test]
fn every_sky_projection_agrees_with_astropy() {
    for &(code, latitude, lonpole, angle) in SKIES {
        let sky = SkyProjection::new(code, latitude, lonpole, None).unwrap();
        let found = north_east(sky.compass([30.0, 20.0]));
        assert!((found - angle).abs() < 0.01, "{code} at {latitude}: {found}°, not {angle}°");
    }
}

#[test]
fn what_is_unknown_or_missing_is_named() {
    assert!(matches!(from_cf("geostationary", ""), Err(Error::Unknown { .. })));
    let missing = from_cf("rotated_latitude_longitude", "grid_north_pole_longitude=1").unwrap_err();
    assert_eq!(missing, Error::MissingParameter { name: "grid_north_pole_latitude" });
    assert!(matches!(Projection::from_proj_string("+proj=none"), Err(Error::Invalid { .. })));
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(64))]

    #[test]
    fn the_inverse_undoes_the_projection(east in -8.0..8.0, north in -8.0..8.0) {
        for &(name, attributes, [longitude, latitude], ..) in MAPPINGS {
            let projection = from_cf(name, attributes).unwrap();
            let place = [longitude + east, latitude + north];
            let back = projection.inverse(projection.forward(place));
            prop_assert!((back[0] - place[0]).hypot(back[1] - place[1]) < 1e-6, "{name}");
        }
    }

    #[test]
    fn neighbors_give_the_compass_of_their_projection(x in -2e6..2e6_f64, y in 3e5..2e6_f64) {
        let polar = Projection::from_proj_string("+proj=stere +lat_0=90 +R=6371000").unwrap();
        let node = |dx: f64, dy: f64| polar.inverse([x + dx, y + dy]);
        let along_x = [node(-1e5, 0.0), node(1e5, 0.0)];
        let along_y = [node(0.0, -1e5), node(0.0, 1e5)];
        let compass = Compass::from_neighbors(node(0.0, 0.0), along_x, along_y);
        let [u, v] = compass.to_grid([3.0, 4.0]);
        let [exact_u, exact_v] = polar.compass([x, y]).to_grid([3.0, 4.0]);
        prop_assert!((u - exact_u).hypot(v - exact_v) < 1e-3 && compass.is_right_handed());
        prop_assert!((u.hypot(v) - 5.0).abs() < 1e-9);
    }
}
