//! Pictures that are written a strip at a time.

use flowtex::io::write_png;

use crate::*;

/// One thread draws this in strips of 8 rows of tiles.
const TALL: &str = "--formula y,-x --window -1,1,-9,9 --size 260x4500 --threads 1";

fn whole() -> Image {
    let view = View::new(Window::new(-1.0, 1.0, -9.0, 9.0).unwrap(), 260, 4500).unwrap();
    Lic::new().render(&from_fn(|x, y| [y, -x]), &view).unwrap()
}

#[test]
fn strips_join_to_the_whole_picture_in_every_format() {
    let (desk, image) = (Desk::new(), whole());
    for name in ["a.npy", "a.tif", "a.btf"] {
        desk.run(&format!("render {TALL} -o {name}"));
    }
    assert_eq!(desk.array("a.npy"), image.values().into_dyn());
    for (name, version) in [("a.tif", 42), ("a.btf", 43)] {
        let mut file = tiff::decoder::Decoder::new(std::io::Cursor::new(desk.bytes(name))).unwrap();
        let tiff::decoder::DecodingResult::F32(values) = file.read_image().unwrap() else {
            panic!()
        };
        assert!(values.iter().eq(image.values().slice(flowtex::ndarray::s![..;-1, ..])));
        assert!(desk.bytes(name)[2..4].contains(&version));
    }

    desk.run(&format!("render {TALL} --color none --relief 1 --background white -o a.png"));
    let picture = Paint::new().relief(1.0).apply(&image).unwrap();
    AtomicFile::create(desk.path("b.png"))
        .unwrap()
        .write(|out| write_png(out, &picture, &[]))
        .unwrap();
    assert!(desk.png("a.png").1 == desk.png("b.png").1);
}

#[test]
fn what_needs_the_whole_picture_says_so() {
    for option in ["--legend", "--equalize global"] {
        Desk::new().refuses(
            &format!("render --example dipole --size 45000 {option}"),
            2,
            "needs the whole picture",
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_height() {
    // The raw image alone would take 140 MB.
    let line = "render --formula 1,0 --window 0,1,0,60 --size 760x46000 --method sris -o a.png";
    let outcome = Desk::new().capped(&["-d 130000"], line);
    assert_eq!(outcome.status, Some(0), "{}", outcome.err);
}

#[cfg(unix)]
#[test]
fn a_full_disk_ends_the_run_and_leaves_the_old_file() {
    let desk = Desk::new();
    for name in ["a.npy", "a.png", "a.tif"] {
        std::fs::write(desk.path(name), "precious").unwrap();
        let Outcome { status, err, .. } =
            desk.capped(&["-f 600"], &format!("render {TALL} -o {name}"));
        assert!(
            status == Some(1) && err.starts_with(&format!("error: {name}: cannot be written")),
            "{err}"
        );
        assert_eq!(desk.bytes(name), b"precious");
    }
    assert_eq!(desk.names(), ["a.npy", "a.png", "a.tif"]);
}
