use crate::*;
use flowtex_testkit::files::*;

const PLANE: [(&str, usize); 2] = [("y", 3), ("x", 4)];

#[test]
fn every_way_to_mark_an_island_gives_the_same_gap() {
    let marks = [
        ("f4 u(y,x)", 1.0, f64::NAN),
        ("f4 u(y,x)", 1.0, f64::INFINITY),
        ("f4 u(y,x) _FillValue=1e20", 1.0, 1e20),
        ("f8 u(y,x) missing_value=-999", 1.0, -999.0),
        ("f4 u(y,x) valid_range=-5,5", 1.0, 6.0),
        ("i2 u(y,x) scale_factor=0.25 add_offset=-1 _FillValue=-32767", 8.0, -32767.0),
    ];
    for (declaration, sea, island) in marks {
        let u = table(&XS, &YS, |x, y| if [x, y] == [1.0; 2] { island } else { sea });
        let field = read(netcdf(&PLANE, &[(declaration, &u), ("f4 v(y,x)", &[0.0; 12])])).field();
        assert!(field.at([1.2, 0.8])[0].is_nan(), "{declaration}");
        assert_near(field.at([1.6, 1.0]), [1.0, 0.0]);
    }
}

#[test]
fn components_are_found_by_standard_name_in_separate_files() {
    let [u, v] = components(&XS, &YS).map(|plane| [vec![7.0; 12], plane].concat());
    let file =
        |declaration, values| netcdf(&[("time", 2), PLANE[0], PLANE[1]], &[(declaration, values)]);
    let north = file("f4 a(time,y,x) standard_name=northward_wind", &v);
    let east = file("f4 b(time,y,x) standard_name=eastward_wind", &u);
    let read = |selection| try_read(&[("1.nc", &north), ("2.nc", &east)], &selection);
    assert_linear(&read(Selection::new().select("time", 1)).unwrap());
    assert!(
        read(Selection::new()).unwrap().notes().iter().any(|note| note.contains("select(time=1)"))
    );
    assert!(read(Selection::new().select("time", 2)).unwrap_err().contains("time has 2 entries"));
    assert!(read(Selection::new().select("level", 0)).unwrap_err().contains("it has: time (2)"));
}

#[test]
fn a_global_grid_wraps_whichever_way_its_latitudes_run() {
    let (lon, lat) = ([0.0, 90.0, 180.0, 270.0], [60.0, 0.0, -60.0]);
    let (u, v) = (table(&lon, &lat, |x, _| x), table(&lon, &lat, |_, y| y));
    let variables: [Variable<'_>; 4] = [
        ("f4 x(x) units=degrees_east", &lon),
        ("f4 y(y) units=degrees_north", &lat),
        ("f4 u(y,x)", &u),
        ("f4 v(y,x)", &v),
    ];
    let field = read(netcdf(&PLANE, &variables)).field();
    assert!(field.domain().is_geographic());
    assert_near(field.at([-30.0, 30.0]), [90.0, 30.0]);
}

#[test]
fn components_on_a_turned_grid_are_turned_only_if_they_run_along_it() {
    let angle = 30_f64.to_radians();
    let (sin, cos) = angle.sin_cos();
    let (lon, lat) =
        (table(&XS, &YS, |x, y| x * cos - y * sin), table(&XS, &YS, |x, y| x * sin + y * cos));
    let at = |declaration, stored: &[Variable<'_>]| {
        let common: [Variable<'_>; 4] = [
            ("f8 lon(y,x)", &lon),
            ("f8 lat(y,x)", &lat),
            (declaration, &[1.0; 12]),
            ("f4 v(y,x)", &[0.0; 12]),
        ];
        read(netcdf(&PLANE, &[&common, stored].concat())).field().at([0.8, 1.5])
    };
    let stored: Variable<'_> = ("f8 angle(y,x) units=radians", &[angle; 12]);
    assert_near(at("f4 u(y,x)", &[]), [1.0, 0.0]);
    assert_near(at("f4 u(y,x) standard_name=eastward_wind", &[stored]), [1.0, 0.0]);
    assert_near(at("f4 u(y,x)", &[stored]), [cos, sin]);
}

pub(crate) fn ugrid(faces: &[f64]) -> Vec<u8> {
    let [u, v] = components(&[0.0, 2.0], &[0.0, 2.0]);
    let variables: [Variable<'_>; 5] = [
        ("i4 faces(face,corner) cf_role=face_node_connectivity start_index=1 _FillValue=-1", faces),
        ("f8 x(node)", &[0.0, 2.0, 0.0, 2.0]),
        ("f8 y(node)", &[0.0, 0.0, 2.0, 2.0]),
        ("f4 u(node)", &u),
        ("f4 v(node)", &v),
    ];
    netcdf(&[("node", 4), ("face", 2), ("corner", 4)], &variables)
}

#[test]
fn a_ugrid_mesh_is_read_and_its_indices_are_checked() {
    assert_linear(&read(ugrid(&[1.0, 2.0, 4.0, -1.0, 1.0, 4.0, 3.0, -1.0])));
    assert_refused(
        ugrid(&[1.0, 2.0, 4.0, -1.0, 1.0, 5.0, 3.0, -1.0]),
        Selection::new(),
        "face 1 of faces uses node 5",
    );
}
