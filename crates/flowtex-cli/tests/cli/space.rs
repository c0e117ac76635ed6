use flowtex::ndarray::{Array4, Axis, Ix2};

use crate::*;

/// A flow along y, on 40 × 36 × 34 samples.
fn with_volume() -> Desk {
    let (desk, flow) = (
        Desk::new(),
        Array4::from_shape_fn(
            (34, 36, 40, 3),
            |(k, _, _, axis)| if axis == 1 { 1.0 + k as f32 } else { 0.0 },
        ),
    );
    AtomicFile::create(desk.path("flow.npy"))
        .unwrap()
        .write(|out| write_npy(out, flow.view().into_dyn()))
        .unwrap();
    desk
}

#[test]
fn a_volume_keeps_its_grid_in_every_format() {
    let desk = with_volume();
    for name in ["a.npy", "a.vti"] {
        desk.run(&format!("volume flow.npy -o {name}"));
    }
    let streaks = desk.array("a.npy");
    assert_eq!((streaks.shape(), &streaks), (&[34, 36, 40][..], &desk.array("a.vti")));
    let layer = streaks.index_axis(Axis(0), 9).into_dimensionality::<Ix2>().unwrap();
    assert!(flowtex_testkit::direction_error(layer, |_, _| [0.0, 1.0]) < 3.0);

    desk.run("volume flow.npy --threshold 30 -o a.npy");
    assert_eq!(desk.array("a.npy").iter().filter(|value| !value.is_nan()).count(), 5 * 36 * 40);
    desk.run("volume flow.npy --resolution 50 --size 60 -o a.png");
    assert!(desk.png("a.png").1.chunks(4).filter(|pixel| pixel[3] > 200).count() > 100);
    desk.refuses("volume flow.npy --resolution 5000", 1, "on the longest side");
    desk.refuses("volume flow.npy --layout xy --threshold 99 -o a.npy", 1, "lower --threshold");
    desk.refuses("volume flow.npy --slice z=1", 2, "for pictures of a plane");
}

#[test]
fn a_volume_does_not_replace_a_file_that_its_input_lists() {
    let desk = Desk::with_series();
    let before = desk.bytes("late.vti");
    desk.refuses("volume steps.pvd -o late.vti", 2, "late.vti: this is an input");
    assert_eq!(desk.bytes("late.vti"), before);
    desk.run("volume steps.pvd -o other.vti");
    desk.run("volume steps.pvd -o other.vti");
}

#[test]
fn the_outside_of_a_grid_is_a_surface() {
    let desk = with_volume();
    let stats = json(&desk.run("surface flow.npy --size 100 --stats -o a.glb").out);
    assert_eq!(stats["triangles"], 4 * (39 * 35 + 35 * 33 + 33 * 39));
    let glb = desk.bytes("a.glb");
    assert!(glb.starts_with(b"glTF") && glb[8..12] == (glb.len() as u32).to_le_bytes());
    desk.refuses("surface --torus --resolution 200000", 2, "would fit");
}

#[test]
fn still_walls_and_a_slow_background_get_a_note() {
    let desk = with_volume();
    let jet = Array4::from_shape_fn((20, 20, 20, 3), |(k, j, i, _)| match [k, j, i] {
        [0 | 19, ..] => 0.0,
        [10, 10, _] => 20.0 / 3.0_f32.sqrt(),
        _ => 0.01,
    });
    let file = AtomicFile::create(desk.path("jet.npy")).unwrap();
    file.write(|out| write_npy(out, jet.view().into_dyn())).unwrap();
    for (command, note) in
        [("surface", "zero on 33% of the faces"), ("volume --resolution 20", "speeds below 2 are")]
    {
        let notes = |name| desk.run(&format!("{command} {name} --size 40 -o a.png")).err;
        assert!(notes("jet.npy").contains(note), "{}", notes("jet.npy"));
        assert!(!["zero on", "background"].iter().any(|words| notes("flow.npy").contains(words)));
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn real_surfaces_and_volumes_are_drawn() {
    let desk = Desk::new();
    let cases = [
        ("surface", "disk_out_ref_surface.vtp", "--color Temp"),
        ("surface", "plate.vtk", "--vectors mode2"),
        ("volume", "carotid.vtk", "--resolution 60"),
        ("volume", "kitchen.vtk", "--resolution 60"),
    ];
    for (command, name, options) in cases {
        std::fs::copy(flowtex_testkit::real_file(&format!("vtk/{name}")), desk.path(name)).unwrap();
        let notes = desk.run(&format!("{command} {name} {options} --size 200 -o a.png")).err;
        assert!(name != "carotid.vtk" || notes.contains("background"), "{notes}");
        assert!(
            desk.png("a.png").1.chunks(4).filter(|pixel| pixel[3] > 200).count() > 300,
            "{name}"
        );
    }
}
