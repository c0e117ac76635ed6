use flowtex::ndarray::Ix2;
use flowtex_testkit::{direction_error, white_noise};

use crate::*;

#[test]
fn an_example_needs_no_file_and_says_what_it_wrote() {
    let desk = Desk::new();
    let outcome = desk.run("render --example dipole");
    assert_eq!((&*outcome.out, &*outcome.err), ("", "wrote dipole.png (1600 × 1000)\n"));
    assert_eq!(desk.names(), ["dipole.png"]);
}

#[test]
fn raw_output_is_what_the_library_draws_at_any_thread_count() {
    let desk = Desk::with_vortex();
    let texture = white_noise(200, 300, 1);
    desk.put("t.npy", &texture);
    let field = Dataset::open(["u.npy", "v.npy"].map(|name| desk.path(name))).unwrap();
    let field = field.read(&Selection::new()).unwrap().field();
    let view = Framing::new().size(Size::Width(300)).view(&field.domain()).unwrap();
    let lic =
        Lic::new().length(25.0).kernel(Kernel::triangle()).texture(Bitmap::new(texture).unwrap());
    let expected = lic.render(&field, &view).unwrap();
    for threads in [1, 2, 7] {
        let options =
            format!("--size 300 --length 25 --kernel triangle --texture t.npy --threads {threads}");
        let stats =
            json(&desk.run(&format!("render u.npy v.npy {options} --stats -o out.npy")).out);
        assert_eq!(desk.array("out.npy"), expected.values().into_dyn());
        assert_eq!(stats["hits"], expected.counts().hits);
        assert!(stats["render_seconds"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn a_formula_is_drawn_in_a_window_of_negative_numbers() {
    let desk = Desk::new();
    desk.run("render --formula -y,x --window -2,-1,-1,0 --size 200 -o out.npy");
    let values = desk.array("out.npy").into_dimensionality::<Ix2>().unwrap();
    assert!(direction_error(values.view(), |x, y| [200.0 - y, x - 400.0]) < 2.0);
}

#[test]
fn pictures_have_y_up_and_transparent_gaps_and_tiffs_agree() {
    let desk = Desk::new();
    let low_gap = "render --formula 1,sqrt(y) --window 0,1,-1,1 --size 8";
    desk.run(&format!("{low_gap} -o out.png"));
    let opacity: Vec<u8> = desk.png("out.png").1.chunks(4).map(|pixel| pixel[3]).collect();
    assert_eq!(opacity, [[255; 64], [0; 64]].concat());

    desk.run(&format!("{low_gap} --background #102030 --depth 16 -o out.png"));
    assert!(desk.png("out.png").1.ends_with(&[0x10, 0x10, 0x20, 0x20, 0x30, 0x30]));

    desk.run(&format!("{low_gap} -o out.tif"));
    desk.run(&format!("{low_gap} -o out.npy"));
    let tiff = tiff::decoder::Decoder::new(std::io::Cursor::new(desk.bytes("out.tif")))
        .unwrap()
        .read_image();
    let tiff::decoder::DecodingResult::F32(values) = tiff.unwrap() else { panic!("not floats") };
    assert_eq!(values[..8], desk.array("out.npy").as_slice().unwrap()[120..]);
}

#[test]
fn a_picture_records_its_command_without_folders() {
    let desk = Desk::with_vortex();
    let [u, v] = ["u.npy", "v.npy"].map(|name| desk.path(name).display().to_string());
    desk.run(&format!("render {u} {v} --color {u} --size 60 --legend --threads 1 -o out.png"));
    let (info, _) = desk.png("out.png");
    assert_eq!(
        info.uncompressed_latin1_text[1].text,
        "flowtex render u.npy v.npy --size 60 --color u.npy --legend"
    );
    assert!(info.width > 60 && info.height > 40);
}

#[test]
fn every_option_changes_the_picture() {
    let desk = Desk::with_vortex();
    let options = [
        "",
        "--method exact",
        "--method olic",
        "--length 9",
        "--length-by speed",
        "--kernel hann",
        "--passes 2",
        "--noise gaussian",
        "--grain 2",
        "--seed 1",
        "--quality high",
        "--seed-order block",
        "--line-length 5",
        "--coverage 2",
        "--at-border straight",
        "--color none",
        "--color direction",
        "--color u",
        "--colormap magma",
        "--reverse",
        "--color-scale log",
        "--color-scale diverging",
        "--color-range -1,9",
        "--blend multiply",
        "--strength 0.2",
        "--contrast 2",
        "--equalize global",
        "--equalize adaptive",
        "--relief 1",
        "--y-down",
        "--periodic x",
        "--rotate -90",
        "--layout ij",
        "--packed 6",
        "--method warp",
        "--method warp --mesh-error 9",
        "--method ris",
        "--method ris --overlap first",
        "--method ris --increments free",
        "--method sris",
        "--method sris --range 0.1",
        "--method spot",
        "--method spot --bent",
        "--method spot --spot disc",
        "--method spot --stretch 1",
        "--method spot --quality draft",
        "--method spot --high-pass",
        "--method directional",
        "--method dda",
    ];
    let mut seen = std::collections::HashSet::new();
    for option in options {
        desk.run(&format!("render u.npy v.npy --size 120 {option} -o out.png"));
        assert!(seen.insert(desk.png("out.png").1), "{option}");
    }
}

#[test]
fn info_says_what_would_be_drawn_or_why_nothing_would() {
    let desk = Desk::with_vortex();
    let facts = json(&desk.run("info u.npy v.npy --json").out);
    assert_eq!(facts["files"][1]["variables"][0]["shape"], serde_json::json!([40, 60]));
    assert_eq!(facts["field"]["window"], serde_json::json!([-0.5, 59.5, -0.5, 39.5]));
    assert!(desk.run("info u.npy v.npy").out.contains("--layout ij"));
    assert!(desk.run("info u.npy").out.contains("Nothing would be drawn"));
}

#[test]
fn strokes_keep_a_photographs_size_colours_and_edges() {
    let desk = Desk::new();
    let color = |x: usize| if x < 32 { [200, 40, 40, 255] } else { [40, 90, 200, 255] };
    let bytes = (0..64 * 48).flat_map(|i| color(i % 64)).collect();
    Picture::from_bytes(64, 48, flowtex::paint::Depth::Eight, bytes)
        .unwrap()
        .save(desk.path("photo.png"))
        .unwrap();
    desk.run("paint photo.png --style strokes --relief 0");
    assert_eq!(desk.png("photo-strokes.png").1, desk.png("photo.png").1);
    desk.run("paint photo.png --style strokes");
    assert_ne!(desk.png("photo-strokes.png").1, desk.png("photo.png").1);
}
