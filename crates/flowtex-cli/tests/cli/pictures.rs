//! What the default pictures must show, and the methods that only some commands have.

use flowtex::ndarray::{Array4, Axis, Ix2, s};
use flowtex_testkit::{correlation, deviation, direction_error};

use crate::*;

fn put_array(desk: &Desk, name: &str, values: ArrayD<f32>) {
    AtomicFile::create(desk.path(name))
        .unwrap()
        .write(|out| write_npy(out, values.view()))
        .unwrap();
}

fn frame(film: &ArrayD<f32>, index: usize) -> Array2<f32> {
    film.index_axis(Axis(0), index).into_dimensionality::<Ix2>().unwrap().to_owned()
}

#[test]
fn vorticity_and_divergence_are_red_where_positive_and_blue_where_negative() {
    let desk = Desk::new();
    for (color, formula) in [("vorticity", "1,x^2"), ("divergence", "x^2,1")] {
        desk.run(&format!(
            "render --formula {formula} --window -1,1,-1,1 --size 20 --color {color} -o a.png"
        ));
        let pixels = desk.png("a.png").1;
        let redness =
            |column: usize| i32::from(pixels[3 * column]) - i32::from(pixels[3 * column + 2]);
        assert!(redness(3) < -30 && redness(16) > 30, "{color}");
    }
}

#[test]
fn a_round_mask_has_a_smooth_edge() {
    let desk = Desk::new();
    desk.run("render --formula sqrt(1-x^2-y^2),1 --window -1.2,1.2,-1.2,1.2 --size 60 -o a.png");
    let opacities: Vec<u8> = desk.png("a.png").1.chunks(4).map(|pixel| pixel[3]).collect();
    let partial = opacities.iter().filter(|opacity| (1..255).contains(*opacity)).count();
    let area = opacities.iter().map(|&opacity| f64::from(opacity) / 255.0).sum::<f64>();
    assert!(partial > 100 && (area - std::f64::consts::PI * 625.0).abs() < 4.0, "{partial} {area}");
}

#[test]
fn spots_ripple_and_zoom_steadily() {
    let desk = Desk::new();
    desk.run(
        "animate --formula 1,0 --size 96 --method directional --motion ripple --frames 6 -o a.npy",
    );
    let film = desk.array("a.npy");
    assert!((0.3..0.95).contains(&correlation(&frame(&film, 0), &frame(&film, 1))));

    desk.run("zoom --formula 2,1 --window -1,1,-1,1 --to -0.5,0.5,-0.5,0.5 --size 160 --method spot --frames 20 -o a.npy");
    let film = desk.array("a.npy");
    let contrast = deviation(&frame(&film, 0));
    for index in 1..20 {
        let [a, b] = [index - 1, index].map(|index| frame(&film, index));
        let middle = s![70..90, 70..90];
        assert!(correlation(a.slice(middle), b.slice(middle)) > 0.85, "{index}");
        assert!((deviation(&b) / contrast - 1.0).abs() < 0.15, "{index}");
    }
}

#[test]
fn uflic_makes_films_of_unsteady_flow_and_nothing_else() {
    let desk = Desk::new();
    for (name, value) in [("u.npy", 1.0), ("v.npy", 2.0)] {
        put_array(&desk, name, ArrayD::from_elem(vec![4, 8, 8], value));
    }
    desk.run(
        "animate u.npy v.npy --unsteady --method uflic --life 5 --frames 3 --size 96 -o a.npy",
    );
    assert!(direction_error(frame(&desk.array("a.npy"), 2).view(), |_, _| [1.0, 2.0]) < 5.0);
    desk.refuses("render --example dipole --method uflic", 2, "--unsteady");
    desk.refuses("render --example dipole --life 3", 2, "it is for uflic");
}

#[test]
fn the_brush_follows_the_lines_of_a_drawing_whichever_way_they_were_drawn() {
    let desk = Desk::new();
    desk.put("photo.npy", &flowtex_testkit::white_noise(100, 100, 1));
    let draw = |shapes: &str| {
        let svg =
            format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 10 10'>{shapes}</svg>");
        std::fs::write(desk.path("lines.svg"), svg).unwrap();
    };
    draw(
        "<rect width='10' height='10' fill='white'/><g stroke='red' transform='scale(2 1)'>\
         <path d='M0 0 Q2.5 2.5 5 5'/><line x1='5' y1='10' x2='0' y2='5'/></g>",
    );
    let line = "paint photo.npy --strokes lines.svg --length 20 --relief 0 -o a.png";
    desk.run(line);
    let pixels = desk.png("a.png").1;
    let channels = pixels.len() / 10_000;
    let grey = Array2::from_shape_fn((100, 100), |(row, column)| {
        f32::from(pixels[channels * (100 * row + column)])
    });
    assert!(direction_error(grey.view(), |_, _| [2.0, 1.0]) < 4.0);

    draw("<text>words</text>");
    desk.refuses(line, 1, "lines.svg: the drawing has no lines");
    draw("<path");
    desk.refuses(line, 1, "not a sound SVG");
}

#[test]
fn a_jet_or_a_wake_shows_in_its_box_and_the_background_does_not() {
    let desk = Desk::new();
    for (inside, outside) in [(5.0, 0.1), (0.2, 3.0)] {
        let flow = Array4::from_shape_fn((60, 60, 60, 3), |(k, j, _, axis)| {
            let is_inside = (j as f32 - 30.0).hypot(k as f32 - 30.0) < 9.0;
            f32::from(axis == 0) * if is_inside { inside } else { outside }
        });
        put_array(&desk, "flow.npy", flow.into_dyn());
        // The number of pixels that are drawn in the middle, and in the rest.
        let drawn = |options: &str| {
            let view = "--resolution 60 --size 100x100 --camera 0,0";
            desk.run(&format!("volume flow.npy {view} {options} -o a.png"));
            let mut counts = [0; 2];
            for (index, pixel) in desk.png("a.png").1.chunks(4).enumerate() {
                let radius = ((index % 100) as f32 - 50.0).hypot((index / 100) as f32 - 50.0);
                counts[usize::from(radius > 20.0)] += usize::from(pixel[3] > 0);
            }
            counts
        };
        let [middle, rest] = drawn("--no-outline");
        assert!(middle > 300 && rest == 0, "{middle} {rest}");
        assert!(drawn("")[1] > 4 * 90 && drawn("--opacity even --no-outline")[1] > 1000);
    }
}

#[test]
fn surfaces_and_volumes_take_a_legend() {
    let desk = Desk::new();
    let flow = Array4::from_shape_fn((9, 9, 9, 3), |(k, _, _, _)| 1.0 + k as f32);
    put_array(&desk, "flow.npy", flow.into_dyn());
    for command in ["surface", "volume"] {
        desk.run(&format!("{command} flow.npy --resolution 30 --size 120 --legend -o a.png"));
        let (info, pixels) = desk.png("a.png");
        let rows = pixels.chunks(3 * info.width as usize);
        let mut beside = rows.flat_map(|row| row[3 * 120..].chunks(3));
        assert!(beside.any(|p| p[0] > 240 && p[1] > 220 && p[2] < 60), "the top of viridis");
    }
    desk.refuses("surface flow.npy --legend -o a.glb", 2, "--legend is for .png");
}

#[test]
fn the_kind_of_a_tensor_comes_from_its_name_or_its_values_and_is_said() {
    let desk = Desk::new();
    // A tension everywhere, but for a strip that is slightly compressed.
    let tensors = Array4::from_shape_fn((40, 40, 2, 2), |(_, column, i, j)| {
        f32::from(i == j) * if column < 8 { -0.1 } else { 1.0 }
    });
    for name in ["stress", "t"] {
        put_array(&desk, &format!("{name}.npy"), tensors.clone().into_dyn());
    }
    let cases = [
        ("stress.npy --tensor stress", true, "a stress tensor, because its name"),
        ("t.npy --tensor t", false, "a diffusion tensor, because no eigenvalue"),
        ("t.npy --tensor t --tensor-kind stress", true, ""),
    ];
    for (input, fills_strip, note) in cases {
        let notes = desk.run(&format!("glyphs {input} --size 200 -o a.csv")).err;
        let table = String::from_utf8(desk.bytes("a.csv")).unwrap();
        let mut xs = table.lines().filter_map(|line| line.split(',').next()?.parse::<f64>().ok());
        assert!(notes.contains(note) && xs.any(|x| x < 7.0) == fills_strip, "{input}: {notes}");
    }
}

#[test]
fn the_component_across_a_slice_shows_in_the_colour_of_a_direction() {
    let desk = Desk::new();
    let fibers = Array4::from_shape_fn((6, 6, 6, 3), |(_, _, column, axis)| {
        [0.6, 0.0, 0.8][axis] * if column % 2 == 0 { 1.0 } else { -1.0 }
    });
    put_array(&desk, "fibers.npy", fibers.into_dyn());
    put_array(&desk, "dti_FA.npy", ArrayD::from_elem(vec![6, 6, 6], 0.5));
    let line =
        "render fibers.npy dti_FA.npy --vectors fibers --slice z=2 --orientation --color rgb";
    let notes = desk.run(&format!("{line} --strength 0 --size 30 -o a.png")).err;
    let is_near = |pixel: &[u8]| pixel.iter().zip([77, 0, 102]).all(|(a, b)| a.abs_diff(b) <= 1);
    assert!(
        notes.contains("dti_FA sets the brightness") && desk.png("a.png").1.chunks(3).all(is_near)
    );
}
