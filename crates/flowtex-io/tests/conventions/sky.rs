//! Polarisation in FITS and in tables.

use flowtex_io::{ComponentFrame, Problem, Stokes};

use crate::*;

fn iau() -> Selection {
    Selection::new().stokes(Stokes::Iau)
}

#[test]
fn every_header_gives_circles_with_no_warning() {
    let names = [
        "cube_iqu",
        "cube_iquv",
        "qu_cd",
        "qu_crota",
        "qu_east_right",
        "qu_near_pole",
        "qu_pc",
        "qu_pc_casa",
        "qu_pc_old",
    ];
    for name in names {
        assert_circles(name, &read_with(&format!("lab/{name}.fits"), iau()));
    }
    assert_circles(
        "position angles",
        &read_with("lab/polang_deg.fits", Selection::new().angle("POLANG")),
    );
}

#[test]
fn a_convention_that_contradicts_the_header_is_a_warning() {
    assert_circles("as stated", &read("lab/qu_polcconv.fits"));
    assert_eq!(warned(&open("lab/qu_polcconv.fits").read(&iau()).unwrap()), [Setting::Stokes]);
}

#[test]
fn a_table_does_not_say_where_east_is() {
    let name = "lab/stokes_x_east.txt";
    assert_eq!(warned(&open(name).read(&iau()).unwrap()), [Setting::Frame]);
    assert_circles(name, &read_with(name, iau().frame(ComponentFrame::EastNorth)));
}

/// The angles are those that astropy gives.
#[test]
fn unusual_headers_are_read_as_the_standard_says() {
    for (name, degrees) in
        [("stokes_no_crpix", 90.0), ("pc_and_cd", 156.9), ("lonpole", 150.0), ("oblong", 139.1)]
    {
        assert_along(&read(&format!("formats/{name}.fits")), [10.0; 2], degrees);
    }
}

#[test]
fn a_cube_without_q_and_u_is_refused() {
    for name in ["formats/stokes_xx_yy.fits", "formats/stokes_i_v.fits"] {
        for selection in [Selection::new(), iau()] {
            assert_eq!(open(name).read(&selection).unwrap_err().problem(), Some(Problem::NotFound));
        }
    }
}

#[test]
fn right_ascension_and_declination_are_a_map_of_the_sky() {
    let table = "RA,DEC,Q,U\n10,60,0,1\n11,60,0,1\n10,61,0,1\n11,61,0,1\n";
    let dataset =
        Dataset::from_bytes("a.csv", table).unwrap().with_coordinates(&["RA", "DEC"]).unwrap();
    let reading = dataset.read(&iau().strict(true)).unwrap();
    assert!(reading.projection().unwrap().is_sky());
    assert_along(&reading, [10.5, 60.5], 45.0);
}
