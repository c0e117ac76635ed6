use flowtex_io::{Layout, Plane};

use crate::*;
use flowtex_testkit::files::*;

fn transposed(values: &[f64], columns: usize) -> Vec<f64> {
    (0..columns).flat_map(|column| values.iter().skip(column).step_by(columns).copied()).collect()
}

#[test]
fn type_byte_order_and_memory_order_do_not_matter() {
    let [u, v] = components(&XS, &YS);
    for (first, second) in [("<f8", "<f4"), (">f4", ">f8"), ("<i2", ">i8")] {
        let (u, v) =
            (npy(first, "False", &[3, 4], &u), npy(second, "True", &[3, 4], &transposed(&v, 4)));
        assert_linear(&try_read(&[("v.npy", &v), ("u.npy", &u)], &Selection::new()).unwrap());
        assert_linear(&try_read(&[("a.npy", &u), ("b.npy", &v)], &Selection::new()).unwrap());
    }
}

#[test]
fn components_may_be_stacked_first_or_last() {
    let [u, v] = components(&XS, &[0.0, 1.0, 2.0, 3.0]);
    assert_linear(&read(npy("<f4", "False", &[2, 4, 4], &[&*u, &*v].concat())));
    assert_linear(&read(npy("<f4", "False", &[4, 4, 2], &interleaved(&[&u, &v]))));
}

#[test]
fn arrays_of_x_by_y_are_known_by_their_coordinates_or_by_the_layout() {
    let [u, v] = components(&XS, &YS).map(|values| transposed(&values, 4));
    assert_linear(&read(npz(&[
        ("u", &[4, 3], &u),
        ("v", &[4, 3], &v),
        ("x", &[4], &XS),
        ("y", &[3], &YS),
    ])));
    let [u, v] = components(&YS, &YS).map(|values| transposed(&values, 3));
    let square = npz(&[("u", &[3, 3], &u), ("v", &[3, 3], &v)]);
    assert_linear(&read_with(square, Selection::new().layout(Layout::Ij)));
}

#[test]
fn a_linear_field_is_the_same_on_every_kind_of_grid() {
    let (xs, ys) = ([3.0, 1.25, 1.0, 0.0], [0.0, 0.3, 2.0]);
    let [u, v] = components(&xs, &ys);
    assert_linear(&read(npz(&[
        ("u", &[3, 4], &u),
        ("v", &[3, 4], &v),
        ("x", &[4], &xs),
        ("y", &[3], &ys),
    ])));

    let x = table(&XS, &YS, |x, y| x - 0.2 * y * y);
    let y = table(&XS, &YS, |x, y| y + 0.03 * x * x);
    let [u, v] =
        [0, 1].map(|i| x.iter().zip(&y).map(|(&x, &y)| linear(x, y)[i]).collect::<Vec<_>>());
    for shape in [&[3, 4][..], &[12]] {
        assert_linear(&read(npz(&[
            ("u", shape, &u),
            ("v", shape, &v),
            ("x", shape, &x),
            ("y", shape, &y),
        ])));
    }
}

#[test]
fn staggered_components_are_brought_to_the_centres() {
    let faces = [-0.5, 0.5, 1.5, 2.5, 3.5];
    let (u, v) = (&components(&faces, &XS)[0], &components(&XS, &faces)[1]);
    assert_linear(&read(npz(&[("u", &[4, 5], u), ("v", &[5, 4], v)])));
}

#[test]
fn a_slice_keeps_the_other_two_axes_in_order() {
    let part = |value: &dyn Fn(f64, f64, f64) -> f64| -> Vec<f64> {
        YS.iter().flat_map(|&z| table(&XS, &YS, |x, y| value(x, y, z))).collect()
    };
    let (u, w) = (part(&|x, y, z| linear(x, z)[0] + y - 0.25), part(&|x, _, z| linear(x, z)[1]));
    let file = npz(&[("u", &[3, 3, 4], &u), ("v", &[3, 3, 4], &[9.0; 36]), ("w", &[3, 3, 4], &w)]);
    assert_linear(&read_with(&file, Selection::new().slice((Plane::Y, 0.25))));
    assert_refused(&file, Selection::new().slice((Plane::Y, 7.0)), "misses the data");
}

#[test]
fn a_polar_grid_has_rings_and_no_seam() {
    let angles: Vec<f64> = (0..12).map(|i| f64::from(30 * i).to_radians()).collect();
    let file = npz(&[
        ("u", &[12, 4], &[0.0; 48]),
        ("v", &[12, 4], &[1.0; 48]),
        ("x", &[4], &XS),
        ("y", &[12], &angles),
    ]);
    let field = read_with(file, Selection::new().polar(true)).field();
    for angle in [-0.1_f64, 0.0, 0.1, 2.0] {
        assert_near(field.at([2.0 * angle.cos(), 2.0 * angle.sin()]), [-angle.sin(), angle.cos()]);
    }
}

#[test]
fn optical_flow_has_y_down_and_marks_what_is_unknown() {
    let [mut u, v] = components(&XS, &YS);
    u[3] = 1e10;
    let reading = read(flo(4, 3, &interleaved(&[&u, &v])));
    assert_linear(&reading);
    assert!(reading.field().domain().is_y_down() && reading.field().at([3.0, 0.0])[0].is_nan());
}

#[test]
fn fits_extensions_are_scaled() {
    let [u, v] = components(&XS, &YS);
    let packed: Vec<f64> = u.iter().map(|u| (u - 5.0) * 4.0).collect();
    let image = "XTENSION='IMAGE' NAXIS=2 NAXIS1=4 NAXIS2=3";
    assert_linear(&read(
        [
            fits("SIMPLE=T BITPIX=8 NAXIS=0", "|u1", &[]),
            fits(&format!("{image} BITPIX=16 EXTNAME='VX' BSCALE=0.25 BZERO=5"), ">i2", &packed),
            fits(&format!("{image} BITPIX=-32 EXTNAME='VY'"), ">f4", &v),
        ]
        .concat(),
    ));
}

#[test]
fn nifti_vectors_are_sliced() {
    let [u, v] = components(&XS, &YS).map(|plane| plane.repeat(2));
    assert_linear(&read(nifti(
        &[4.0, 3.0, 2.0, 1.0, 3.0],
        1006.0,
        &[u, v, vec![0.0; 24]].concat(),
    )));
}

#[test]
fn unusable_arrays_are_refused_with_their_shapes_or_the_cause() {
    let cases: [(&[usize], &[usize], f64, &str); 4] = [
        (&[1, 4], &[1, 4], 1.0, "[1, 4]"),
        (&[0, 4], &[0, 4], 1.0, "[0, 4]"),
        (&[3, 4], &[6, 2], 1.0, "[6, 2]"),
        (&[3, 4], &[3, 4], f64::NAN, "every value is missing"),
    ];
    for (u, v, value, cause) in cases {
        let values = vec![value; u.iter().product()];
        assert_refused(npz(&[("u", u, &values), ("v", v, &values)]), Selection::new(), cause);
    }
}

#[test]
fn an_unknown_or_ambiguous_variable_lists_the_candidates() {
    let file = npz(&["ua", "va", "uo", "vo"].map(|name| (name, &[2_usize, 2][..], &[1.0; 4][..])));
    assert_refused(
        &file,
        Selection::new(),
        "u(ua) Selection::v(va), Selection::u(uo) Selection::v(vo)",
    );
    assert_refused(&file, Selection::new().u("wind").v("va"), "choose from ua, va, uo, vo");
}

#[test]
fn a_scalar_with_two_time_steps_is_not_taken_for_a_vector() {
    let (folder, steps) = (tempfile::tempdir().unwrap(), [[3.0; 12], [4.0; 12]].concat());
    let arrays = ["u", "v", "heat"].map(|name| (name, &[2, 3, 4][..], &*steps));
    std::fs::write(folder.path().join("a.npz"), npz(&arrays)).unwrap();
    let dataset = Dataset::open([folder.path().join("a.npz")]).unwrap();
    let reading = dataset.read(&Selection::new().select("dim0", 1)).unwrap();
    assert_eq!(dataset.read_scalar("heat", &reading).unwrap().field().at([1.0; 2]), 4.0);
}
