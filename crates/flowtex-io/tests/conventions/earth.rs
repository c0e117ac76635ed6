//! Winds and currents. Unless a test says otherwise, the true flow is 10 m/s due east.

use flowtex_io::{ComponentFrame, Plane, Problem};

use crate::*;

/// The names of a case's files, from its name and the endings of those.
fn files(case: &str) -> String {
    let (name, endings) = case.split_once(' ').unwrap_or((case, ""));
    endings
        .split(' ')
        .map(|ending| format!("earth/{name}{ending}.nc"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// East is found by stepping along a parallel, which the library does not do.
#[track_caller]
fn assert_due_east(name: &str, reading: &Reading) {
    let projection = reading.projection().unwrap_or_else(|| panic!("{name} has no place"));
    let east = |point: [f64; 2]| {
        let [longitude, latitude] = projection.inverse(point);
        let [ahead, behind] =
            [0.01, -0.01].map(|step| projection.forward([longitude + step, latitude]));
        // Within a few cells of a pole, no interpolation follows the parallels.
        (latitude < 87.0).then_some([ahead[0] - behind[0], ahead[1] - behind[1]])
    };
    assert_flow(name, reading, 1.0, east);
    let speeds = survey(reading).into_iter().filter(|(point, _)| east(*point).is_some());
    for (point, [u, v]) in speeds.filter(|(_, vector)| vector[0].is_finite()) {
        assert!((u.hypot(v) - 10.0).abs() < 0.3, "{name} at {point:?} is {:?}", [u, v]);
    }
}

#[test]
fn every_well_described_file_gives_the_true_flow_with_no_warning() {
    let cases = [
        "cfgrib_relative_to_grid",
        "cice_angle",
        "classic_char_scalar",
        "cordex_eastward",
        "cordex_eastward_no_lonlat",
        "corners_minus_999",
        "cosmo_grid_eastward",
        "croco_index_axes",
        "cut_across_date_line",
        "default_fill",
        "levels_differ _u _v",
        "mitgcm_llc_face",
        "mom5_nominal_axes",
        "ncep_valid_range_unpacked",
        "nemo_coordinates_without_units _U _V",
        "nemo_land_blocks_nan _U _V",
        "nemo_land_blocks_zero _U _V",
        "nemo_long_name_only _U _V",
        "nemo_two_files _U _V",
        "oscar_20_to_420",
        "oscar_lon_lat_order",
        "osisaf_dx_dy",
        "roms_mask_rho",
        "speed_direction",
        "stereo_eastward_no_lonlat",
        "stereo_eastward_over_pole",
        "stereo_stored_x_y",
        "stereo_y_falling",
        "ugrid_mesh_in_its_own_file  _mesh",
        "unsigned_bytes",
        "wrf_moving_nest",
        "wrf_staggered_alpha",
        "wrf_u10_alpha",
        "wrf_u10_no_alpha",
    ];
    for case in cases {
        assert_due_east(case, &read(&files(case)));
    }
}

#[test]
fn components_follow_x_and_y_rather_than_the_indices() {
    for case in ["stereo_y_falling", "stereo_stored_x_y"] {
        let dataset = open(&files(case)).with_coordinates(&["lon", "lat"]).unwrap();
        let reading = dataset.read(&Selection::new().strict(true)).unwrap();
        assert!(reading.field().domain().is_geographic());
        assert_due_east(case, &reading);
    }
}

#[test]
fn eastward_components_are_turned_to_named_axes() {
    let dataset = open(&files("cordex_eastward")).with_coordinates(&["rlon", "rlat"]).unwrap();
    let reading = dataset.read(&Selection::new().strict(true)).unwrap();
    assert_eq!(bounds(&reading), [10.0, 33.0, 2.0, 21.0]);
    assert_due_east("rlon and rlat", &reading);
}

#[test]
fn a_grid_that_holds_the_pole_is_a_polar_map() {
    assert_circles("over the pole", &read(&files("stereo_eastward_over_pole")));
}

#[test]
fn the_true_coordinates_are_found() {
    assert_bounds(&read(&files("mom5_nominal_axes")), [23.2, 67.2, 45.9, 70.5], 0.1);
    assert_bounds(&read(&files("rioxarray_x_y")), [0.0, 23.0, 60.0, 79.0], 0.0);
    let moved = read_with(&files("wrf_moving_nest"), Selection::new().select("Time", 1));
    assert_bounds(&moved, [30.0, 53.0, 0.0, 19.0], 0.0);
    assert_at(&read("formats/aux_transposed.nc"), [78.6901, 67.3705], [78.69, 67.37], 0.01);
    assert_at(&read("formats/fvcom_cartesian.nc"), [1.0, 1.5], [1.0, 1.0], 1e-6);
}

#[test]
fn unusual_coordinates_still_make_a_map() {
    for case in ["icon_radians", "mpas_cells", "rioxarray_x_y", "wrf_met_em"] {
        let reading = read(&files(case));
        assert!(reading.field().domain().is_geographic(), "{case}");
        assert_flow(case, &reading, 0.01, |_| Some([1.0, 1.0]));
        assert_eq!(coverage(&reading), 1.0, "{case}");
    }
    assert_eq!(read(&files("wrf_met_em")).names(), "UU, VV");
}

#[test]
fn points_that_cover_the_globe_leave_no_seam_and_no_hole_at_a_pole() {
    let reading = read(&files("icon_radians"));
    assert_eq!(bounds(&reading), [-180.0, 180.0, -90.0, 90.0]);
    for point in [[179.9, 0.0], [-179.9, 40.0], [20.0, 89.5], [-100.0, -89.5]] {
        assert_at(&reading, point, [10.0, 10.0], 1e-4);
    }
}

#[test]
fn land_and_samples_with_no_place_are_holes() {
    let whole = coverage(&read(&files("cice_angle")));
    for case in ["roms_mask_rho", "corners_minus_999", "nemo_land_blocks_zero _U _V"] {
        let reading = read(&files(case));
        assert!(bounds(&reading)[2] > 45.0 && coverage(&reading) != whole, "{case}");
    }
    assert_noted(&read(&files("roms_mask_rho")), "mask_rho marks land");
}

#[test]
fn levels_are_paired_by_value() {
    let dataset = open(&files("levels_differ _u _v"));
    assert_eq!(dataset.interpret(&Selection::new()).unwrap().level(), Some("500 hPa"));
    for selection in [Selection::new().at("level", 1000), Selection::new().select("level", 0)] {
        assert_eq!(dataset.read(&selection).unwrap_err().problem(), Some(Problem::Mismatch));
    }
    for depth in ["depthu", "depthv", "level"] {
        let reading =
            read_with(&files("nemo_depthu_depthv _u _v"), Selection::new().select(depth, 1));
        assert_due_east(depth, &reading);
    }
}

#[test]
fn rows_are_paired_by_coordinate_and_other_regions_are_refused() {
    assert_at(&read(&files("rows_differ _u _v")), [5.0, 59.0], [10.0, 9.5], 1e-6);
    let error = open(&files("regions_differ _u _v")).read(&Selection::new()).unwrap_err();
    assert_eq!(error.problem(), Some(Problem::Mismatch));
}

#[test]
fn components_on_faces_meet_at_the_centres() {
    let reading = read(&files("mitgcm_same_size_c_grid"));
    assert_at(&reading, [4000.0, 4000.0], [0.0, 0.0], 1e-6);
}

#[test]
fn a_bearing_has_a_sign_and_a_speed() {
    let named = Selection::new().speed("wind_speed").direction("wind_direction");
    for selection in [Selection::new().angle("wind_direction"), named] {
        assert_due_east("bearing", &read_with(&files("speed_direction"), selection));
    }
    let reversed = open(&files("speed_direction"))
        .read(&Selection::new().frame(ComponentFrame::CompassTo))
        .unwrap();
    assert_at(&reversed, [5.0, 45.0], [-10.0, 0.0], 1e-6);
    assert_eq!(warned(&reversed), [Setting::Frame]);
}

#[test]
fn values_that_have_lost_their_grid_are_never_drawn_in_silence() {
    let error = open(&files("ugrid_mesh_in_its_own_file")).read(&Selection::new()).unwrap_err();
    assert!(error.to_string().contains("give the file with the mesh"), "{error}");
    for (dimensions, attributes) in
        [(["time", "ncells"], ""), (["nj", "ni"], "coordinates=ULON ULAT")]
    {
        let components =
            ["u", "v"].map(|name| variable(name, &dimensions, Array::ones((5, 9)), attributes));
        let reading = Dataset::from_variables(components).read(&Selection::new()).unwrap();
        assert_eq!(warned(&reading), [Setting::Coordinates]);
    }
}

#[test]
fn a_table_of_two_times_shows_the_first() {
    let reading = read("earth/erddap_csv.csv");
    assert_due_east("ERDDAP", &reading);
    assert_noted(&reading, "2020-01-01T00:00, because that is the first of 2");
}

#[test]
fn a_model_at_rest_is_noted() {
    assert_noted(&read(&files("all_zero_first_step")), "the field is zero at this time");
    let later = read_with(&files("all_zero_first_step"), Selection::new().select("time", 1));
    assert_eq!(later.notes(), [""; 0]);
}

#[test]
fn depth_grows_down_the_picture_and_rising_water_rises() {
    let reading = read_with("formats/depth.nc", Selection::new().slice((Plane::Y, 4.0)));
    assert!(reading.field().domain().is_y_down());
    assert_at(&reading, [4.0, 4.0], [1.0, -1.0], 0.0);
    let volume = open("formats/depth.nc").read_volume(&Selection::new(), &[], None).unwrap();
    assert_eq!((volume.flow[2].origin()[2], volume.flow[2].values()[[0; 3]]), (-8.0, 1.0));
}

#[test]
fn axes_in_different_units_are_brought_to_one() {
    for selection in [Selection::new(), Selection::new().u("u").v("w")] {
        let reading = read_with("formats/km_and_m.nc", selection);
        assert_eq!(
            (bounds(&reading), reading.axes()),
            ([0.0, 8.0, 0.0, 8.0], ["x (km)", "z (km)"])
        );
        assert_at(&reading, [4.0, 4.0], [1.0, 1.0], 0.0);
    }
}

#[test]
fn times_from_different_epochs_are_comparable() {
    let axes = [0, 1, 2]
        .map(|day| open(&format!("formats/epoch{day}.nc")).time_axis(&Selection::new()).unwrap());
    assert_eq!(
        axes.each_ref().map(|axis| axis.times_in(&axes[0]).unwrap()),
        [[0.0], [24.0], [240.0]]
    );
}

#[test]
fn flags_hide_what_they_call_bad_and_classes_are_refused() {
    let plane = |name, attributes| {
        variable(
            name,
            &["y", "x"],
            Array::from_shape_fn((2, 4), |(_, x)| 1.0 + x as f64),
            attributes,
        )
    };
    let flags = "flag_values=1 2 3 4; flag_meanings=pass not_evaluated suspect fail";
    let dataset = Dataset::from_variables([
        plane("u", "ancillary_variables=qc"),
        plane("v", ""),
        plane("qc", flags),
    ]);
    let field = dataset.read(&Selection::new()).unwrap().field();
    assert!(field.at([2.0, 0.0])[0] == 3.0 && field.at([3.0, 0.0])[0].is_nan());
    assert_eq!(
        dataset.read(&Selection::new().u("qc").v("v")).unwrap_err().problem(),
        Some(Problem::Conflict)
    );
}

#[test]
fn no_flow_crosses_a_closed_face() {
    let along_x = |name, dimensions: [&str; 2], values: [f64; 3]| {
        variable(name, &dimensions, Array::from_shape_fn((3, 3), |(_, x)| values[x]), "")
    };
    let dataset = Dataset::from_variables([
        along_x("u", ["eta_u", "xi_u"], [2.0, 77.0, 2.0]),
        along_x("mask_u", ["eta_u", "xi_u"], [1.0, 0.0, 1.0]),
        along_x("v", ["eta_v", "xi_v"], [0.0; 3]),
    ]);
    assert_at(&dataset.read(&Selection::new()).unwrap(), [1.0, 1.0], [1.0, 0.0], 0.0);
}
