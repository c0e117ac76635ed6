//! What the command says about the meaning of its input.

use flowtex::ndarray::Array3;

use crate::*;

/// A wind at two times, on a grid of longitude and latitude that is turned by 45°.
fn with_turned_grid() -> Desk {
    let desk = Desk::new();
    let table = |value: fn(f64, f64) -> f64| -> Vec<f64> {
        (0..16).map(|index| value(f64::from(index % 4), f64::from(index / 4))).collect()
    };
    let variables = [
        ("f8 time(time) units=s", vec![0.0, 60.0]),
        ("f8 lon(j,i)", table(|i, j| i - j)),
        ("f8 lat(j,i)", table(|i, j| i + j)),
        ("f4 u(time,j,i)", vec![1.0; 32]),
        ("f4 v(time,j,i)", vec![0.0; 32]),
    ];
    let variables = variables.each_ref().map(|(declaration, values)| (*declaration, &values[..]));
    let file = flowtex_testkit::files::netcdf(&[("time", 2), ("j", 4), ("i", 4)], &variables);
    std::fs::write(desk.path("wind.nc"), file).unwrap();
    desk
}

#[test]
fn a_warning_names_the_flag_that_settles_it_and_strict_makes_it_an_error() {
    let desk = with_turned_grid();
    let render = "render wind.nc --at time=60 --size 32 -o a.npy";
    desk.refuses(&format!("{render} --strict"), 1, "--frame grid or --frame east-north");
    assert_eq!(desk.names(), ["wind.nc"]);
    let said = desk.run(render).err;
    assert!(said.starts_with("warning: the components are east and north"), "{said}");
    assert!(!desk.run(&format!("{render} --frame grid --strict")).err.contains("warning"));
    assert_eq!(desk.attempt("info wind.nc --strict").status, Some(1));
}

#[test]
fn info_gives_each_answer_with_its_evidence() {
    let facts = json(&with_turned_grid().run("info wind.nc --at time=1min --json").out);
    assert_eq!(facts["field"]["time"], "60 s");
    let answers = facts["answers"].as_array().unwrap();
    let evidence = ["components", "place", "basis", "section"].map(|question| {
        answers.iter().find(|answer| answer["question"] == question).unwrap()["evidence"].clone()
    });
    assert_eq!(evidence, ["inferred", "inferred", "assumed", "given"]);
    assert_eq!(facts["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn components_with_three_time_steps_are_not_taken_for_a_series_of_stacks() {
    let desk = Desk::new();
    for (name, value) in [("u.npy", 1.0_f32), ("v.npy", 0.0)] {
        let steps = Array3::from_elem((3, 40, 40), value).into_dyn();
        let file = AtomicFile::create(desk.path(name)).unwrap();
        file.write(|out| write_npy(out, steps.view())).unwrap();
    }
    desk.run("animate u.npy v.npy --unsteady --frames 2 --size 40 -o a.npy");
    let film = desk.array("a.npy");
    let roughness = |[down, right]: [usize; 2]| -> f32 {
        let step = |(row, column): (usize, usize)| {
            film[[0, row + down, column + right]] - film[[0, row, column]]
        };
        flowtex::ndarray::indices((39, 39)).into_iter().map(|index| step(index).abs()).sum()
    };
    assert!(2.0 * roughness([0, 1]) < roughness([1, 0]));
}
