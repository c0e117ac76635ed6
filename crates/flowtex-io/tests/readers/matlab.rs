use crate::*;

#[test]
fn both_versions_give_their_arrays_with_the_dimensions_reversed() {
    let old = open("cases/lab/matlab_v5.mat");
    let new = open("cases/lab/matlab73_vectors.mat");
    assert_eq!([old.format(), new.format()], ["MATLAB 5", "MATLAB 7.3"]);
    assert_eq!(values(&old, "u"), values(&new, "u"));
    assert_eq!(values(&old, "x")[[15, 0]], 1.0);
}

#[test]
fn structs_text_and_every_class_are_read_whether_compressed_or_not() {
    for name in ["written/plain.mat", "written/compressed.mat"] {
        let file = open(name);
        for name in ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "run/inner/a"] {
            assert_eq!(values(&file, name).shape(), [3, 2], "{name}");
            assert_eq!(list(&file, name), [0.0, 3.0, 1.0, 4.0, 2.0, 5.0], "{name}");
        }
        assert_eq!(file.attribute("run/units"), Some(&text("µm")));
        assert_eq!(list(&file, "mixed/2"), [7.0]);
        assert!(file.variables().iter().all(|variable| variable.name() != "complex"));
    }
}

#[test]
fn the_cells_of_an_array_are_stacked_if_they_have_one_shape() {
    let file = open("written/pivlab.mat");
    assert_eq!(values(&file, "u_original").shape(), [3, 5, 4]);
    assert_eq!(values(&file, "x").shape(), [5, 4]);
}

#[test]
fn the_frames_of_a_pivlab_export_or_session_are_time_steps() {
    for name in ["written/pivlab.mat", "written/session.mat"] {
        let dataset = Dataset::open([path(name)]).unwrap();
        let axis = dataset.time_axis(&flowtex_io::Selection::new()).unwrap();
        let field = dataset.read(&axis.selection(2)).unwrap().field();
        assert_eq!((axis.times().len(), field.at([48.0, 32.0])), (3, [50.0, 64.0]), "{name}");
        assert!(field.domain().is_y_down() && field.at([16.0, 16.0])[0].is_nan());
    }
}

#[test]
fn a_file_that_is_cut_short_within_a_variable_is_refused() {
    let bytes = std::fs::read(path("written/compressed.mat")).unwrap();
    assert!(refusal(&bytes[..bytes.len() - 9]).contains("damaged or cut short"));
}
