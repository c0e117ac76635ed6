//! Public files, against the values that ecCodes, xarray and rasterio read.

use flowtex_testkit::real_file;

use crate::*;

/// A file, a level in hPa, a place, and the eastward and northward wind there.
type Spot = (&'static str, Option<usize>, [f64; 2], [f64; 2]);

#[expect(clippy::approx_constant, reason = "a wind happens to be 3.14 m/s")]
const SPOTS: &[Spot] = &[
    ("grib/nam.t00z.awp21100.tm00.grib2", Some(500), [223.695, 21.181], [5.765, 5.097]),
    ("grib/nam.t00z.awp21100.tm00.grib2", Some(500), [212.074, 47.378], [8.983, -7.092]),
    ("grib/gfs.t12z.pgrbf120.2p5deg.grib2", Some(500), [215.0, 55.0], [21.880, -0.810]),
    ("grib/gfs.t12z.pgrbf120.2p5deg.grib2", Some(500), [142.5, -55.0], [13.650, 5.760]),
    ("grib/gfswave.t18z.atlocn.0p16.f001.grib2", None, [295.833, 29.5], [2.870, -0.880]),
    ("grib/gfswave.t18z.atlocn.0p16.f001.grib2", None, [291.0, 15.333], [-1.290, 4.990]),
    ("grib/Madagascar.wind.7days.grb", None, [45.0, -35.0], [-2.580, -3.140]),
    ("grib/Madagascar.wind.7days.grb", None, [50.0, -5.0], [0.580, 0.320]),
    ("grib/uv_on_different_levels.grib", Some(500), [140.0, 55.0], [9.276, -0.671]),
    ("grib/uv_on_different_levels.grib", Some(500), [215.0, -55.0], [17.276, -16.671]),
];

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn grib_files_have_their_known_values() {
    for &(name, level, place, expected) in SPOTS {
        let dataset = Dataset::open([real_file(name)]).unwrap();
        let selection =
            level.into_iter().fold(Selection::new(), |all, level| all.at("level", level));
        let reading = dataset.read(&selection).unwrap();
        let mut point = reading.projection().unwrap().forward(place);
        // Rounding may put a place on the edge of a projected grid just outside it.
        point[0] = point[0].max(reading.field().domain().bounds().unwrap().min()[0]);
        let [u, v] = reading.field().at(point);
        let projection = reading.projection().unwrap();
        let expected = if projection.is_geographic() {
            expected
        } else {
            projection.compass(point).to_grid(expected)
        };
        assert!((u - expected[0]).hypot(v - expected[1]) < 0.02, "{name}: {u}, {v}");
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_rotated_grib_has_its_winds_along_the_grid_where_eccodes_puts_them() {
    let dataset = Dataset::open([real_file("grib/rotated_wind_20x20.grib")]).unwrap();
    let reading = dataset.read(&Selection::new()).unwrap();
    let spots = [([66.0129, 15.6829], [3.186, -1.325]), ([-93.4855, -20.1724], [-3.108, 8.130])];
    for (place, [along, across]) in spots {
        let point = reading.projection().unwrap().forward(place);
        // A degree of rotated longitude shrinks with the cosine of the rotated latitude.
        let angle = f64::atan2(across, along / point[1].to_radians().cos());
        let expected = [angle.cos(), angle.sin()].map(|part| part * along.hypot(across));
        let [u, v] = reading.field().at(point);
        assert!((u - expected[0]).hypot(v - expected[1]) < 2e-3, "{place:?}: {u}, {v}");
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_level_that_only_u_has_is_refused_with_the_levels_of_v() {
    let dataset = Dataset::open([real_file("grib/uv_on_different_levels.grib")]).unwrap();
    let error = dataset.read(&Selection::new().select("level", 1)).unwrap_err().to_string();
    assert!(error.contains("v has no level 850; choose from 1000, 700, 500"), "{error}");
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_pair_of_geotiffs_and_a_zarr_store_have_their_known_values() {
    let glacier =
        Dataset::open(["vx", "vy"].map(|end| real_file(&format!("geotiff/glacier_{end}.tif"))))
            .unwrap();
    let pixel = [585_472.5 + 60.0 * 39.5, 6_754_582.5 - 60.0 * 264.5];
    let [u, v] = glacier.read(&Selection::new()).unwrap().field().at(pixel);
    assert!((u - 0.5420).hypot(v + 0.4468) < 1e-4, "{u}, {v}");

    let tide = Dataset::open([real_file("zarr/oceantide.zarr")]).unwrap();
    let [u, v] =
        tide.read(&Selection::new().u("u_real").v("v_real")).unwrap().field().at([-6.375, 51.639]);
    assert!((u + 0.234).hypot(v + 0.292) < 2e-3, "{u}, {v}");
}
