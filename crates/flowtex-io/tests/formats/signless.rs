use flowtex_io::{Eigenvector, Stokes, TensorOrder};

use crate::*;
use flowtex_testkit::files::*;

#[track_caller]
fn assert_along(reading: &Reading, point: [f64; 2], degrees: f64) {
    let [u, v] = reading.field().at(point);
    assert!(!reading.field().is_signed());
    assert!(u.hypot(v) > 0.0 && (v.atan2(u) - degrees.to_radians()).sin().abs() < 1e-3, "{u}, {v}");
}

#[test]
fn flipped_signs_leave_no_trace() {
    let file = |sign: fn(f64, f64) -> f64| {
        let [u, v] = [0, 1].map(|i| table(&XS, &YS, |x, y| sign(x, y) * [1.2 - y, x - 1.6][i]));
        read_with(
            npz(&[("u", &[3, 4], &u), ("v", &[3, 4], &v)]),
            Selection::new().orientation(true),
        )
        .field()
    };
    let (plain, flipped) =
        (file(|_, _| 1.0), file(|x, y| (7.0 * x + 5.0 * y + 1.0).sin().signum()));
    for point in [[0.5, 0.5], [1.3, 1.7], [2.5, 0.2]] {
        assert_eq!(plain.at(point), flipped.at(point));
    }
}

#[test]
fn half_the_polar_angle_has_no_cut_line() {
    let angles = table(&XS, &XS, |x, y| (y - 1.5).atan2(x - 1.5) / 2.0);
    let reading = read_with(npz(&[("psi", &[4, 4], &angles)]), Selection::new().angle("psi"));
    assert_along(&reading, [0.0, 1.5], 90.0);
    assert_along(&reading, [3.0, 1.5], 0.0);
}

#[test]
fn stokes_parameters_follow_their_convention_and_the_header() {
    let cases = [
        ([1.0, 0.0], Stokes::Iau, "", 0.0, 90.0),
        ([1.0, 0.0], Stokes::Iau, "", 90.0, 0.0),
        ([0.0, 1.0], Stokes::Iau, "", 0.0, 135.0),
        ([0.0, 1.0], Stokes::Cosmo, "", 0.0, 45.0),
        ([0.0, 1.0], Stokes::Iau, " CDELT1=-1 CDELT2=1", 0.0, 135.0),
        ([0.0, 1.0], Stokes::Iau, " CDELT1=1 CDELT2=1", 0.0, 45.0),
    ];
    for (stokes, convention, cards, rotation, degrees) in cases {
        let header = format!("SIMPLE=T BITPIX=-32 NAXIS=2 NAXIS1=2 NAXIS2=2{cards}");
        let [q, u] = stokes.map(|value| fits(&header, ">f4", &[value; 4]));
        let files: [(&str, &[u8]); 2] = [("map_u.fits", &u), ("map_q.fits", &q)];
        let selection = Selection::new().stokes(convention).rotate(rotation);
        assert_along(&try_read(&files, &selection).unwrap(), [0.5, 0.5], degrees);
        assert!(try_read(&files, &Selection::new()).unwrap_err().contains("stokes(iau)"));
    }
}

#[test]
fn a_stokes_cube_gives_its_own_planes_and_convention() {
    let cards =
        "SIMPLE=T BITPIX=-32 NAXIS=3 NAXIS1=2 NAXIS2=2 NAXIS3=3 CTYPE3='STOKES' POLCCONV='COSMO'";
    assert_along(
        &read(fits(cards, ">f4", &[[5.0; 4], [0.0; 4], [1.0; 4]].concat())),
        [0.5, 0.5],
        45.0,
    );
}

#[test]
fn eigenvectors_follow_the_named_order_of_components() {
    let [xx, yy, zz, xy] = [2.0, 2.0, 9.0, 1.0];
    let orders = [
        (TensorOrder::Mrtrix, [xx, yy, zz, xy, 0.0, 0.0], 45.0),
        (TensorOrder::Lower, [xx, xy, yy, 0.0, 0.0, zz], 45.0),
        (TensorOrder::Fsl, [xx, xy, 0.0, yy, 0.0, zz], 135.0),
    ];
    for (order, values, degrees) in orders {
        let file = nifti(&[2.0, 2.0, 1.0, 6.0], 0.0, values.map(|value| [value; 4]).as_flattened());
        let selection = Selection::new().tensor_order(order);
        assert_along(&read_with(&file, selection.clone()), [0.5, 0.5], degrees);
        assert_along(
            &read_with(&file, selection.eigenvector(Eigenvector::Minor)),
            [0.5, 0.5],
            degrees + 90.0,
        );
        assert_along(&read(&file), [0.5, 0.5], degrees);
    }
}
