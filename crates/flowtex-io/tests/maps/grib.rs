use crate::*;

#[test]
fn every_grid_packing_and_scanning_mode_gives_the_same_wind() {
    assert_all_give_the_wind(&[files("grib1"), files("grib2")].concat(), &Selection::new(), None);
}

#[test]
fn global_gaussian_grids_reach_both_poles() {
    let paths = ["gaussian.grib1", "gaussian.grib2", "reduced.grib1", "reduced.grib2"].map(file);
    for pole in [-90.0, 90.0] {
        assert_all_give_the_wind(&paths, &Selection::new(), Some([0.0, pole]));
    }
}

#[test]
fn members_steps_and_levels_are_stacked_across_files_in_any_order() {
    let dataset = Dataset::open(["step12.stack", "step0.stack"].map(file)).unwrap();
    let variable =
        |name: &str| dataset.variables().find(|variable| variable.name() == name).unwrap();
    let dimensions =
        |name| variable(name).dimensions().iter().map(|d| d.name()).collect::<Vec<_>>();
    assert_eq!(dimensions("u"), ["member", "time", "level", "latitude", "longitude"]);
    assert_eq!(dimensions("v10"), ["time", "latitude", "longitude"]);
    assert_eq!(variable("level").values().unwrap().as_slice().unwrap(), [850.0, 500.0]);
    // 2020-01-31T18:00 and twelve hours on.
    assert_eq!(
        variable("time").values().unwrap().as_slice().unwrap(),
        [1_580_493_600.0, 1_580_536_800.0]
    );

    for (member, time, level, factor) in
        [(0, 0, 850, 851.0), (0, 1, 500, 513.0), (1, 1, 850, 10_863.0)]
    {
        let selection =
            Selection::new().select("member", member).select("time", time).at("level", level);
        let [u, _] = dataset.read(&selection).unwrap().field().at([28.0, 36.0]);
        assert!((u / wind([28.0, 36.0])[0] / factor - 1.0).abs() < 1e-3, "{u}");
    }
}

#[test]
fn a_heading_before_the_messages_and_padding_between_them_are_skipped() {
    let bytes = std::fs::read(file("scan0.grib2")).unwrap();
    let (u, v) = bytes.split_at(bytes.len() / 2);
    let bulletin =
        [b"\x01\r\r\nHUXA50 KWBC 311800\r\r\n", u, &[0; 3000], v, b"\r\r\n\x03"].concat();
    let reading =
        Dataset::from_bytes("bulletin", bulletin).unwrap().read(&Selection::new()).unwrap();
    assert_eq!(fault("bulletin", &reading, None), None);
}

#[test]
fn templates_that_are_not_read_are_refused_by_name() {
    assert!(refusal("spectral.refused").contains("3.50 (spherical harmonics)"));
    assert!(refusal("logarithmic.refused").contains("5.61 (logarithmic)"));
}
