//! Projections, the lines over them, and the formats that maps come in.

use crate::*;

/// A folder with the practice files, and some that ecCodes, healpy and rasterio wrote.
fn desk() -> Desk {
    let desk = Desk::new();
    flowtex_testkit::practice::write(desk.0.path()).unwrap();
    let files = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../flowtex-io/tests/maps/files");
    for name in
        ["ring.fits", "lambert.grib2", "rotated.grib2", "step0.stack", "step12.stack", "utm.tif"]
    {
        std::fs::copy(files.join(name), desk.path(name)).unwrap();
    }
    desk
}

const GLOBE: &str = "wind.nc --projection orthographic --center -40,45 --size 96";

#[test]
fn the_globe_just_fills_the_picture_with_every_method() {
    let desk = desk();
    for method in ["lic", "exact", "olic", "warp", "ris", "spot"] {
        desk.run(&format!("render {GLOBE} --method {method} --length 10 -o globe.npy"));
        for (index, value) in desk.array("globe.npy").indexed_iter() {
            let radius = (index[0] as f64 - 47.5).hypot(index[1] as f64 - 47.5);
            assert!(value.is_nan() == (radius > 48.0) || (radius - 48.0).abs() < 0.05, "{method}");
        }
    }
}

#[test]
fn glyphs_films_and_zooms_take_a_projection() {
    let desk = desk();
    desk.run(&format!("glyphs {GLOBE} --glyph-size 12 -o arrows.csv"));
    let table = String::from_utf8(desk.bytes("arrows.csv")).unwrap();
    let radius = |line: &str| {
        line.split(',').take(2).map(|n| n.parse::<f64>().unwrap()).fold(0.0, f64::hypot)
    };
    let furthest = table.lines().skip(1).map(radius).fold(0.0, f64::max);
    assert!((5e6..6.371e6).contains(&furthest), "{furthest}");
    desk.run(&format!("glyphs {GLOBE} --coastlines -o arrows.svg"));
    assert!(String::from_utf8(desk.bytes("arrows.svg")).unwrap().contains("<path stroke="));

    for command in
        ["animate", "animate --unsteady", "animate --unsteady --instant", "zoom --to -50,-30,40,50"]
    {
        desk.run(&format!("{command} {GLOBE} --frames 2 -o film.npy"));
        let film = desk.array("film.npy");
        assert!(film[[0, 0, 0]].is_nan() && film[[1, 48, 48]].is_finite(), "{command}");
    }
}

#[test]
fn coastlines_come_with_the_legend_and_never_in_raw_output() {
    let desk = desk();
    let draw = |options: &str, name: &str| {
        desk.run(&format!("render {GLOBE} {options} -o {name}"));
        if name.ends_with("png") { desk.png(name).1 } else { desk.bytes(name) }
    };
    assert!(draw("--coastlines", "a.png") != draw("", "a.png"));
    assert!(draw("--legend", "a.png") == draw("--legend --coastlines", "a.png"));
    assert!(draw("--legend", "a.png") != draw("--legend --no-coastlines", "a.png"));
    assert!(draw("--coastlines --graticule", "a.npy") == draw("", "a.npy"));
}

#[test]
fn a_window_is_a_box_of_longitude_and_latitude_with_equal_scales() {
    let desk = desk();
    let info =
        desk.run("info wind.nc --projection mercator --window 170,190,-5,5 --size 100x100 --json");
    let window = &json(&info.out)["field"]["window"];
    let side =
        |axis: usize| window[2 * axis + 1].as_f64().unwrap() - window[2 * axis].as_f64().unwrap();
    assert!(
        (side(0) / 6_371_000.0 - 20_f64.to_radians()).abs() < 1e-6
            && (side(1) / side(0) - 1.0).abs() < 1e-9
    );
}

#[test]
fn the_sky_is_a_mollweide_map_without_coastlines() {
    let desk = desk();
    desk.run("render ring.fits --size 80 -o sky.npy");
    let sky = desk.array("sky.npy");
    assert!(sky.shape() == [40, 80] && sky[[0, 0]].is_nan() && sky[[20, 0]].is_finite());
    desk.refuses("render ring.fits --coastlines", 1, "is a map of the sky");
}

#[test]
fn a_film_runs_through_the_steps_of_several_grib_files() {
    let desk = desk();
    desk.run("animate step12.stack step0.stack --at level=500 --unsteady --frames 2 --size 40 --legend -o film.png");
}

#[test]
fn a_tiff_keeps_its_reference_system_or_warns_that_it_cannot() {
    let desk = desk();
    desk.run("render utm.tif --size 40 -o streaks.tif");
    let dataset = Dataset::open([desk.path("streaks.tif")]).unwrap();
    let crs = dataset.variables().find(|variable| variable.name() == "crs").unwrap();
    assert!(format!("{:?}", crs.attribute("proj4_params")).contains("EPSG:32607"));
    assert!(
        desk.run("render rotated.grib2 --size 40 -o streaks.tif")
            .err
            .contains("warning: GeoTIFF cannot")
    );
}

#[test]
fn what_has_no_place_on_the_map_is_refused() {
    let desk = desk();
    for option in ["--projection mercator", "--center 0,0", "--coastlines", "--graticule"] {
        desk.refuses(&format!("render --example dipole {option}"), 1, "has no place on a globe");
    }
    desk.refuses(
        "render lambert.grib2 --projection orthographic --center -160,-45",
        1,
        "can be seen",
    );
    desk.refuses(
        "render wind.nc --projection orthographic --center 45,120",
        2,
        "latitude from -90 to 90",
    );
    desk.refuses("render wind.nc --projection peters", 2, "equal-earth");
}
