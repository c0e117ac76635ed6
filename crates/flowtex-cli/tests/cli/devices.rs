//! `--device`, with the `gpu` feature and without it.

use crate::*;

#[test]
fn a_method_that_no_graphics_device_draws_is_refused() {
    let desk = Desk::new();
    for method in ["exact", "warp", "ris", "spot"] {
        let line = format!("render --example dipole --device gpu --method {method}");
        desk.refuses(&line, 2, "does not apply");
    }
    let zoom = "zoom --example dipole --to 0,1,0,1 --fixed-texture --device gpu";
    desk.refuses(zoom, 2, "does not go with");
}

#[cfg(not(feature = "gpu"))]
#[test]
fn a_build_without_the_feature_says_so_and_draws_nothing() {
    let desk = Desk::new();
    for command in ["render", "animate", "zoom --to 0,1,0,1"] {
        desk.refuses(&format!("{command} --example dipole --device gpu"), 2, "gpu feature");
    }
    assert_eq!(desk.names(), [""; 0]);
}

#[cfg(feature = "gpu")]
#[test]
fn stills_and_films_are_drawn_on_the_device_and_match_the_processor() {
    let desk = Desk::with_vortex();
    flowtex_testkit::practice::write(desk.0.path()).unwrap();
    for line in [
        "render u.npy v.npy --size 300 --kernel triangle --seed 3",
        "render u.npy v.npy --size 120 --method olic",
        "animate u.npy v.npy --size 120 --frames 3",
        "animate tide.nc --unsteady --size 120 --frames 3",
        "zoom u.npy v.npy --to 10,20,10,20 --size 120 --frames 3",
    ] {
        let notes = ["cpu", "gpu"].map(|device| {
            let line = format!("{line} --quality high --device {device} -o {device}.npy");
            desk.run(&line).err.contains("note: drawn on")
        });
        assert_eq!(notes, [false, true], "{line}");
        let likeness = flowtex_testkit::correlation(&desk.array("cpu.npy"), &desk.array("gpu.npy"));
        assert!(likeness > 0.9, "{line}: {likeness}");
    }
}

#[cfg(feature = "gpu")]
#[test]
fn no_adapter_or_a_setting_that_it_lacks_is_an_error_and_leaves_no_file() {
    let desk = Desk::new();
    let line = "render --example dipole --size 64 --device gpu";
    let outcome = desk.attempt(&format!("{line} --passes 2"));
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.err.contains("cannot draw with several passes"), "{}", outcome.err);

    // The build has no OpenGL, so this leaves no adapter on any machine.
    let outcome = Outcome::of(desk.command(line).env("WGPU_BACKEND", "gl"));
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.err.contains("no graphics device"), "{}", outcome.err);
    assert_eq!(desk.names(), [""; 0]);
}
