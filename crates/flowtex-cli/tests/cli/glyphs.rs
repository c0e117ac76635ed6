use flowtex::ndarray::Array4;

use crate::*;

fn put_metric(desk: &Desk, odd: [[f32; 2]; 2]) {
    let entry = |(row, column, i, j): (usize, usize, usize, usize)| {
        if (row, column) == (3, 5) { odd[i][j] } else { [[0.25, 0.0], [0.0, 1.0]][i][j] }
    };
    let metric = Array4::from_shape_fn((40, 50, 2, 2), entry);
    AtomicFile::create(desk.path("g.npy"))
        .unwrap()
        .write(|out| write_npy(out, metric.view().into_dyn()))
        .unwrap();
}

#[test]
fn a_metric_gives_its_unit_circles_and_zeros_are_background() {
    let desk = Desk::new();
    put_metric(&desk, [[0.0; 2]; 2]);
    let stats = json(&desk.run("glyphs g.npy --metric g --relax 2 --stats -o out.csv").out);
    let text = String::from_utf8(desk.bytes("out.csv")).unwrap();
    assert!(text.starts_with("x,y,a,b,angle\n") && stats["glyphs"] == text.lines().count() - 1);
    assert!(stats["coverage"].as_f64().unwrap() > 0.45);
    for line in text.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((row[2] - 2.0).abs() + (row[3] - 1.0).abs() + row[4].abs() < 1e-9, "{line}");
    }
}

#[test]
fn a_bad_metric_is_named_with_its_index() {
    let desk = Desk::new();
    for (odd, cause) in [
        ([[1.0, 1.0], [0.0, 1.0]], "not symmetric"),
        ([[1.0, 0.0], [0.0, -1.0]], "not positive"),
        ([[f32::NAN; 2]; 2], "not finite"),
    ] {
        put_metric(&desk, odd);
        desk.refuses("glyphs g.npy --metric g", 1, &format!("at index [3, 5], which is {cause}"));
    }
    desk.refuses("glyphs --example dipole --glyph-size 0.2", 2, "over the limit");
}

#[test]
fn arrows_point_along_the_flow_in_pictures_and_in_svg() {
    let desk = Desk::new();
    desk.run("glyphs --formula 0,1 --size 200 --glyph-size 30 --over-lic -o out.svg");
    let svg = String::from_utf8(desk.bytes("out.svg")).unwrap();
    let arrows: Vec<&str> = svg.split("<polygon points=\"").skip(1).collect();
    assert!(arrows.len() > 50 && svg.contains("data:image/png;base64,"));
    for arrow in arrows {
        let numbers: Vec<f64> =
            arrow.split([' ', ',']).take(8).map(|number| number.parse().unwrap()).collect();
        assert!(numbers[1] < numbers[7] - 25.0, "the tip is above the tail");
    }
    desk.run("glyphs --formula 0,1 --size 200 --glyph-size 30 --color none -o out.png");
    let shades: std::collections::HashSet<u8> = desk.png("out.png").1.into_iter().collect();
    assert!(shades.len() > 20, "edges are smooth");
}

#[test]
fn a_fabric_runs_both_ways() {
    let desk = Desk::new();
    put_metric(&desk, [[0.25, 0.0], [0.0, 1.0]]);
    desk.run("render g.npy --method fabric --size 300 -o out.npy");
    let values = desk.array("out.npy").into_dimensionality().unwrap();
    let [level, upright, slanted] = [[12, 0], [0, 12], [9, 9]]
        .map(|shift| flowtex_testkit::shifted_correlation(values.view(), values.view(), shift));
    assert!(level > 0.1 && upright > 0.1 && slanted < 0.05, "{level} {upright} {slanted}");
    desk.refuses("render --example dipole --method fabric", 2, "needs a tensor");
}

#[test]
fn a_mosaic_keeps_a_photographs_colours_in_their_places() {
    let desk = Desk::new();
    let bytes = (0..64 * 48)
        .flat_map(|i| if i < 64 * 24 { [200, 0, 0, 255] } else { [0, 0, 200, 255] })
        .collect();
    Picture::from_bytes(64, 48, flowtex::paint::Depth::Eight, bytes)
        .unwrap()
        .save(desk.path("photo.png"))
        .unwrap();
    desk.run("paint photo.png --style mosaic");
    let pixels = desk.png("photo-mosaic.png").1;
    let (top, bottom) = (&pixels[..3 * 64 * 18], &pixels[3 * 64 * 30..]);
    assert!(
        top.chunks(3).all(|p| p[0] >= p[2])
            && bottom.chunks(3).filter(|p| p[2] > p[0]).count() > 64 * 17
    );
    assert!(top.contains(&200) && top.contains(&110));
}
