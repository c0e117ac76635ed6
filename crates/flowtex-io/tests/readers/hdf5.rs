//! NetCDF and HDF5.

use crate::*;

#[test]
fn a_scalar_char_holds_attributes_in_a_classic_file() {
    let file = open("cases/earth/classic_char_scalar.nc");
    assert!(variable(&file, "crs").attribute("grid_mapping_name").is_some());
    assert!(list(&file, "u").iter().all(|&u| u == 10.0));
}

#[test]
fn rows_of_characters_become_an_attribute_of_the_file() {
    for name in ["written/times3.nc", "written/times4.nc"] {
        let expected = text("2020-01-01_00:00:00\n2020-01-01_06:00:00");
        assert_eq!(open(name).attribute("Times"), Some(&expected), "{name}");
    }
}

#[test]
fn equal_sides_of_a_bare_array_are_not_named() {
    assert_eq!(dimensions(&open("cases/formats/cube.h5"), "u"), ["dim0", "dim1", "dim2"]);
    assert_eq!(dimensions(&open("cases/formats/square_steps.h5"), "u"), ["dim0", "dim1", "dim2"]);
}

#[test]
fn what_was_never_written_is_missing_in_every_type() {
    for name in ["cases/formats/fill_u2.nc", "cases/formats/fill_i8.nc"] {
        let u = values(&open(name), "u");
        assert!(u[[7, 4]].is_nan() && u[[1, 1]].is_finite(), "{name}");
    }
    let file = open("written/fills.nc");
    assert_eq!(file.variables().len(), 10);
    for variable in file.variables() {
        let values = variable.values().unwrap();
        assert!(values[0] == 3.0 && values[1].is_nan(), "{}", variable.name());
    }
}

#[test]
fn chunks_are_placed_by_the_maximum_shape() {
    let file = open("cases/formats/maxshape.h5");
    assert_eq!([values(&file, "u")[[6, 8]], values(&file, "v")[[6, 8]]], [69.0, 138.0]);
    let file = open("written/growing.h5");
    assert_eq!(file.variables().len(), 8);
    for variable in file.variables() {
        let counted = variable.values().unwrap().into_iter().eq((0..105).map(f64::from));
        assert!(counted, "{}", variable.name());
    }
}

#[test]
fn half_precision_and_user_blocks_are_read() {
    for name in ["cases/formats/float16.h5", "cases/formats/userblock.h5"] {
        assert_eq!(list(&open(name), "v"), [1.0; 81], "{name}");
    }
}

#[test]
fn a_small_file_with_a_vast_shape_is_refused_when_it_is_opened() {
    let error = Dataset::open([path("cases/formats/huge_axes.nc")]).unwrap_err();
    assert!(error.to_string().contains("limit of 1073741824"), "{error}");
}
