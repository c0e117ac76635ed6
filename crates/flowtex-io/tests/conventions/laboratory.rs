//! Simulations and experiments. Unless a test says otherwise, the true flow is a vortex.

use flowtex_io::Plane;

use crate::*;

#[test]
fn every_export_gives_circles_with_no_warning() {
    let names = [
        "blank_cells.vti",
        "blank_iblank.vti",
        "blank_points.vti",
        "blank_validmask.vti",
        "cfdpost.csv",
        "comsol.txt",
        "comsol_axisymmetric.txt",
        "comsol_magnet.txt",
        "comsol_time.txt",
        "dantec.csv",
        "davis10.dat",
        "direction_30.vti",
        "direction_flip.vti",
        "fluent.csv",
        "fluent_axisymmetric.csv",
        "foam_one_cell_deep.vtu",
        "matlab73_meshgrid.mat",
        "matlab73_points.mat",
        "matlab73_vectors.mat",
        "matlab_v5.mat",
        "paraview.csv",
        "paraview_blank.csv",
        "paraview_xz.csv",
        "plane_xz_uvw.csv",
        "polar_disc.vtk",
        "sentinel.csv",
        "starccm.csv",
        "three_times.csv",
        "tilted_slice.vtu",
    ];
    for name in names {
        assert_circles(name, &read(&format!("lab/{name}")));
    }
}

#[test]
fn blanked_samples_are_holes_and_are_counted() {
    let names = [
        "blank_cells.vti",
        "blank_iblank.vti",
        "blank_points.vti",
        "blank_validmask.vti",
        "dantec.csv",
        "paraview_blank.csv",
        "sentinel.csv",
    ];
    for name in names {
        let reading = read(&format!("lab/{name}"));
        assert!((0.5..0.995).contains(&coverage(&reading)), "{name}: {}", coverage(&reading));
        assert_noted(&reading, "missing");
    }
    assert!(read("formats/resampled.vti").field().at([0.0, 0.0])[0].is_nan());
}

#[test]
fn columns_of_indices_are_not_coordinates() {
    let [left, right, bottom, top] = bounds(&read("lab/dantec.csv"));
    assert_eq!([right - left, top - bottom], [30.0, 15.0]);
}

#[test]
fn pivlab_measures_y_down() {
    let reading = read("lab/pivlab_y_down.txt");
    assert!(reading.field().domain().is_y_down());
    assert_at(&reading, [16.0, 16.0], [1.0, 1.0], 0.0);
    assert!(
        !read_with("lab/pivlab_y_down.txt", Selection::new().y_up(true))
            .field()
            .domain()
            .is_y_down()
    );
}

#[test]
fn a_column_of_times_is_a_dimension() {
    let dataset = open("lab/three_times.csv");
    let axis = dataset.time_axis(&Selection::new()).unwrap();
    assert_eq!((axis.dimension(), axis.times().len()), (Some("t"), 3));
    let by_index = dataset.read(&axis.selection(2)).unwrap();
    let by_value = dataset.read(&Selection::new().at("time", axis.times()[2])).unwrap();
    assert_eq!(survey(&by_index), survey(&by_value));
    assert_ne!(survey(&by_index), survey(&read("lab/three_times.csv")));
}

#[test]
fn a_column_of_temperatures_is_not() {
    let table = "x,y,T,u,v\n0,0,280,1,0\n1,0,280,1,0\n0,1,290,1,0\n1,1,290,1,0\n";
    let reading = Dataset::from_bytes("a.csv", table).unwrap().read(&Selection::new()).unwrap();
    assert_eq!((bounds(&reading), reading.steps().count()), ([0.0, 1.0, 0.0, 1.0], 0));
}

#[test]
fn a_tilted_mesh_is_seen_square_on() {
    assert_bounds(&read("lab/tilted_slice.vtu"), [-1.0, 1.0, -1.0, 1.0], 1e-5);
}

#[test]
fn coordinates_for_every_sample_place_a_volume_and_a_surface() {
    let dataset = open("formats/meshgrid.npz");
    let [u, ..] = dataset.read_volume(&Selection::new(), &[], None).unwrap().flow;
    let points = dataset.read_surface(&Selection::new(), None).unwrap().points;
    for (axis, side) in [60.0, 5.0, 0.4].into_iter().enumerate() {
        assert!((u.spacing()[axis] * (u.size()[axis] - 1) as f64 - side).abs() < 1e-5);
        assert!((points[points.len() - 1][axis] - points[0][axis] - side).abs() < 1e-5);
    }
}

#[test]
fn cubes_are_cut_alike_in_every_format() {
    for name in ["formats/cube.npz", "formats/cube.h5"] {
        assert_at(
            &read_with(name, Selection::new().slice((Plane::X, 3.0))),
            [4.0, 5.0],
            [40.0, 500.0],
            1e-6,
        );
    }
}

#[test]
fn a_marker_of_missing_data_must_stand_apart() {
    let is_hole = |usual: f64, odd: f64| {
        let u = Array::from_shape_fn((3, 3), |index| if index == (1, 1) { odd } else { usual });
        let components = [("u", u), ("v", Array::zeros((3, 3)))];
        let dataset = Dataset::from_variables(
            components.map(|(name, values)| variable(name, &[], values, "")),
        );
        dataset.read(&Selection::new()).unwrap().field().at([1.0; 2])[0].is_nan()
    };
    for marker in [-999.0, 9999.0, -9999.9, -32768.0, 1e20, -1e30, 9.969_21e36] {
        assert!(
            is_hole(3.0, marker) && !is_hole(marker / 2.0, marker) && !is_hole(marker, marker),
            "{marker}"
        );
    }
    assert!(!is_hole(3.0, 1234.0) && !is_hole(3.0, 1000.0));
}

#[test]
fn deviations_and_flags_are_never_taken_for_the_field() {
    let pairs = ["u_std", "v_std", "u_qc", "v_qc", "MAPFAC_U", "MAPFAC_V", "uerr", "verr"];
    let variables = pairs.map(|name| variable(name, &[], Array::ones((2, 2)), ""));
    assert!(Dataset::from_variables(variables.clone()).read(&Selection::new()).is_err());
    let field = ["Bx", "By"].map(|name| variable(name, &[], Array::ones((2, 2)), ""));
    let dataset = Dataset::from_variables(variables.into_iter().chain(field));
    assert_eq!(dataset.read(&Selection::new()).unwrap().names(), "Bx, By");
}

#[test]
fn the_order_of_a_plane_tensor_is_a_warning_unless_the_values_show_it() {
    let read = |entries: &[f64], selection: Selection| {
        let values = Array::from_shape_fn((5, 5, entries.len()), |(.., entry)| entries[entry]);
        let dataset =
            Dataset::from_variables([variable("stress", &["y", "x", "component"], values, "")]);
        let reading = dataset.read(&selection.tensor("stress")).unwrap();
        assert_eq!(reading.tensors().unwrap().at([1.0; 2]), Some([5.0, 1.0, 3.0]));
        warned(&reading)
    };
    assert_eq!(read(&[5.0, 1.0, 1.0, 3.0], Selection::new()), []);
    assert_eq!(read(&[5.0, 3.0, 9.0, 1.0], Selection::new()), [Setting::TensorOrder]);
    assert_eq!(read(&[5.0, 1.0, 3.0], Selection::new()), [Setting::TensorOrder]);
    assert_eq!(
        read(&[5.0, 3.0, 1.0], Selection::new().tensor_order(flowtex_io::TensorOrder::Vtk)),
        []
    );
}
