use std::io::Cursor;

use flowtex::ndarray::{Axis, Ix2};
use flowtex_testkit::direction_error;

use crate::*;

const SMALL: &str = "--example cylinder --size 64 --frames 4";

#[test]
fn every_format_holds_every_frame() {
    let desk = Desk::new();
    for name in ["a.png", "a.gif", "a.npy", "f%02d.png"] {
        desk.run(&format!("animate {SMALL} --fps 10 -o {name}"));
    }
    assert_eq!(
        desk.names(),
        ["a.gif", "a.npy", "a.png", "f00.png", "f01.png", "f02.png", "f03.png"]
    );
    assert_eq!(desk.array("a.npy").shape(), [4, 40, 64]);
    let (info, first) = desk.png("a.png");
    assert_eq!((info.animation_control.unwrap().num_frames, &first), (4, &desk.png("f00.png").1));

    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames: Vec<_> = options
        .read_info(Cursor::new(desk.bytes("a.gif")))
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(
        frames.len() == 4
            && frames.iter().all(|frame| frame.palette.is_none() && frame.delay == 10)
    );
    let errors = frames[0].buffer.iter().zip(&first).map(|(a, b)| usize::from(a.abs_diff(*b)));
    assert!(errors.sum::<usize>() < 4 * first.len());
}

#[test]
fn video_goes_through_ffmpeg_or_says_that_it_is_missing() {
    let desk = Desk::new();
    let output =
        desk.command(&format!("animate {SMALL} -o a.mp4")).env("PATH", "").output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("needs ffmpeg") && desk.names().is_empty()
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn video_of_an_odd_size_is_written() {
    let desk = Desk::new();
    for name in ["a:b.mp4", "a.webm"] {
        desk.run(&format!("animate {SMALL} --size 63x41 -o {name}"));
        let options =
            "-v error -count_frames -show_entries stream=width,height,nb_read_frames -of csv=p=0";
        let probe =
            Command::new("ffprobe").args(options.split(' ')).arg(desk.path(name)).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&probe.stdout).trim(), "64,42,4");
    }
}

#[test]
fn a_zoom_keeps_its_size_as_the_labels_grow() {
    let desk = Desk::new();
    desk.run(&format!("zoom {SMALL} --to 1.5,1.50001,1,1.00001 --legend -o a.png"));
    assert_eq!(desk.png("a.png").0.animation_control.unwrap().num_frames, 4);
}

fn put_step(desk: &Desk, name: &str, side: usize, time: &str, [u, v]: [f64; 2]) {
    let rows: String =
        (0..4).map(|i| format!("{} {} {u} {v}\n", i % 2 * side, i / 2 * side)).collect();
    std::fs::write(
        desk.path(name),
        format!("VARIABLES=x,y,u,v\nZONE I=2,J=2,F=POINT {time}\n{rows}"),
    )
    .unwrap();
}

#[test]
fn a_numbered_series_is_taken_in_order_at_its_own_times() {
    let desk = Desk::new();
    put_step(&desk, "s8.dat", 1, "SOLUTIONTIME=0", [1.0, 0.0]);
    put_step(&desk, "s9.dat", 1, "SOLUTIONTIME=1", [1.0, 1.0]);
    put_step(&desk, "s10.dat", 1, "SOLUTIONTIME=2.5", [f64::NAN; 2]);
    put_step(&desk, "s11.dat", 1, "SOLUTIONTIME=4", [-2.0, 1.0]);
    for mode in ["", "--instant", "--method spot --stretch 6"] {
        let line = format!(
            "animate s10.dat s11.dat s8.dat s9.dat --unsteady --frames 5 --size 100 {mode}"
        );
        assert!(
            desk.run(&format!("{line} -o a.npy"))
                .err
                .contains("warning: time step 2 has no values")
        );
        let film = desk.array("a.npy");
        for (frame, direction) in film.axis_iter(Axis(0)).zip([
            [1.0, 0.0],
            [1.0, 1.0],
            [0.0, 1.0],
            [-1.0, 1.0],
            [-2.0, 1.0],
        ]) {
            assert!(
                direction_error(frame.into_dimensionality::<Ix2>().unwrap(), |_, _| direction)
                    < 3.0
            );
        }
        desk.run(&format!("{line} --color u --legend -o a.gif"));
    }
}

#[test]
fn bad_films_are_refused_and_leave_nothing() {
    let desk = Desk::with_vortex();
    put_step(&desk, "a1.dat", 1, "SOLUTIONTIME=5", [1.0, 0.0]);
    put_step(&desk, "a2.dat", 1, "SOLUTIONTIME=3", [1.0, 0.0]);
    put_step(&desk, "a3.dat", 2, "SOLUTIONTIME=7", [1.0, 0.0]);
    let cases = [
        ("animate u.npy v.npy --frames 0", 2, "number of frames"),
        ("animate u.npy v.npy --fps 0", 2, "frame rate"),
        ("animate u.npy v.npy --orientation", 2, "no sign"),
        ("animate u.npy v.npy --unsteady", 1, "needs at least 2"),
        (
            "animate a1.dat a2.dat --unsteady",
            1,
            "a2.dat: time step 1 is at 3, which is out of order",
        ),
        ("animate a1.dat a3.dat --unsteady", 1, "every step needs the same grid"),
        ("zoom u.npy v.npy --to 90,91,0,1", 1, "outside the data"),
        ("zoom --example cylinder --to 0,0.1,0,0.1", 1, "choose another with --to"),
    ];
    for (line, status, cause) in cases {
        desk.refuses(line, status, cause);
    }
    assert_eq!(desk.names().len(), 5);
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let desk = Desk::new();
    let mut child = desk
        .command("zoom --example dipole --to 0,1,0,1 --frames 90000 --size 300 -o a.png")
        .spawn()
        .unwrap();
    let has_begun = || {
        desk.names().iter().any(|name| desk.path(name).metadata().is_ok_and(|file| file.len() > 0))
    };
    while !has_begun() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), desk.names().len()), (Some(130), 0));
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn ocean_models_make_films() {
    let desk = Desk::new();
    for name in ["WCOFS_subset.nc", "tri_grid_example-FVCOM.nc"] {
        std::fs::copy(flowtex_testkit::real_file(&format!("netcdf/{name}")), desk.path(name))
            .unwrap();
        desk.run(&format!("animate {name} --unsteady --frames 40 --pace 0.5 --size 200 -o a.npy"));
        let film = desk.array("a.npy");
        let alike = |a, b| {
            flowtex_testkit::correlation(film.index_axis(Axis(0), a), film.index_axis(Axis(0), b))
        };
        assert!(
            alike(20, 21) > 0.6 && alike(0, 39) < 0.2,
            "{name}: {} {}",
            alike(20, 21),
            alike(0, 39)
        );
    }
}

#[test]
fn numbered_frames_do_not_replace_an_input() {
    let desk = Desk::new();
    desk.run("render --example cylinder --size 32 -o in2.png");
    let before = desk.bytes("in2.png");
    let line = format!("animate {SMALL} --texture in2.png -o in%d.png");
    let outcome = Outcome::of(&mut desk.command(&line));
    assert!(outcome.err.contains("in2.png: this is an input"), "{}", outcome.err);
    assert!(desk.names() == ["in2.png"] && desk.bytes("in2.png") == before);
}

#[test]
fn a_gif_says_when_it_cannot_keep_its_rate() {
    let desk = Desk::new();
    let said = |fps| Outcome::of(&mut desk.command(&format!("animate {SMALL} --fps {fps}"))).err;
    assert!(said(30).contains("plays at 33.3 frames a second, not 30"));
    assert!(!said(20).contains("plays at"));
}
