//! Picking by value, masks, warnings and strictness.

use flowtex_io::{AngleUnit, ComponentFrame, Evidence, File, Layout, Plane, Problem, Question};
use ndarray::array;

use crate::*;

/// u is the index of the time and v that of the level. `heat` has its levels in the other order.
fn forecast() -> Dataset {
    let all = ["time", "plev", "lat", "lon"];
    let by_index = |value: fn(usize, usize) -> usize| {
        Array::from_shape_fn((3, 2, 4, 4), |(time, level, ..)| value(time, level) as f64)
    };
    Dataset::from_variables([
        variable(
            "time",
            &["time"],
            array![0.0, 12.0, 24.0],
            "units=hours since 2020-02-30; calendar=360_day",
        ),
        variable("plev", &["plev"], array![85_000.0, 50_000.0], "units=Pa"),
        variable("lev", &["lev"], array![500.0, 850.0], "units=hPa"),
        variable("lon", &["lon"], Array::range(0.0, 4.0, 1.0), "units=degrees_east"),
        variable("lat", &["lat"], Array::range(0.0, 4.0, 1.0), "units=degrees_north"),
        variable("u", &all, by_index(|time, _| time), ""),
        variable("v", &all, by_index(|_, level| level), ""),
        variable("heat", &["time", "lev", "lat", "lon"], by_index(|_, level| 1 - level), ""),
        variable(
            "depth_of_sea",
            &["lon", "lat"],
            Array::from_shape_fn((4, 4), |(x, _)| x as f64),
            "",
        ),
    ])
}

#[test]
fn times_and_levels_are_picked_and_shown_by_value() {
    let dataset = forecast();
    for level in ["500", "50000", "500hPa", "500 mbar"] {
        let reading = dataset
            .read(&Selection::new().at("level", level).at("time", "2020-03-01").strict(true))
            .unwrap();
        assert_at(&reading, [1.0; 2], [2.0, 1.0], 0.0);
        let shown = reading.interpretation();
        assert_eq!((shown.time(), shown.level()), (Some("2020-03-01T00:00"), Some("50000 Pa")));
        assert_eq!(dataset.read_scalar("heat", &reading).unwrap().field().at([1.0; 2]), 1.0);
    }
}

#[test]
fn a_value_between_entries_is_a_warning_and_one_far_off_an_error() {
    let between = forecast().read(&Selection::new().at("time", "2020-02-30T10")).unwrap();
    assert_at(&between, [1.0; 2], [1.0, 0.0], 0.0);
    assert_eq!(warned(&between), [Setting::At]);
    let problem = |selection| forecast().read(&selection).unwrap_err().problem().unwrap();
    assert_eq!(problem(Selection::new().at("time", "2021-01-01")), Problem::OutOfRange);
    assert_eq!(problem(Selection::new().at("level", "high")), Problem::OutOfRange);
    assert_eq!(problem(Selection::new().at("member", 1)), Problem::NotFound);
    assert_eq!(problem(Selection::new().at("time", 10).strict(true)), Problem::Strict);
}

#[test]
fn a_mask_hides_zeros_or_what_is_below_a_value() {
    let shown = |selection| {
        let field = forecast().read(&selection).unwrap().field();
        [0.0, 1.0, 2.0].map(|x| field.at([x, 1.0])[0].is_finite())
    };
    assert_eq!(shown(Selection::new().mask("depth_of_sea")), [false, true, true]);
    assert_eq!(shown(Selection::new().mask("depth_of_sea").mask_below(1.5)), [false, false, true]);
}

#[test]
fn a_mask_may_be_on_a_finer_grid_in_another_file() {
    type Profile = fn(f64) -> f64;
    let file = |len: usize, variables: &[(&str, Profile)]| {
        let xs = Array::linspace(0.0, 1.0, len);
        let axes = ["x", "y"].map(|name| variable(name, &[name], xs.clone(), ""));
        let values = |value: fn(f64) -> f64| {
            Array::from_shape_fn((len, len), |(_, column)| value(xs[column]))
        };
        let arrays =
            variables.iter().map(|&(name, value)| variable(name, &["y", "x"], values(value), ""));
        File::new("test", axes.into_iter().chain(arrays).collect())
    };
    let wall: fn(f64) -> f64 = |x| f64::from((x - 0.3).abs() > 0.01);
    let files = [file(4, &[("u", |_| 1.0), ("v", |_| 0.0)]), file(11, &[("fluid", wall)])];
    let field =
        Dataset::from_files(files).unwrap().read(&Selection::new().mask("fluid")).unwrap().field();
    assert_eq!([0.2, 0.3, 0.4].map(|x| field.at([x, 0.5])[0].is_nan()), [false, true, false]);
    assert!(
        field.has_gap_within([0.2, 0.4], [0.4, 0.6]) && !field.has_gap_within([0.5; 2], [0.9; 2])
    );
}

#[test]
fn a_setting_with_no_effect_is_a_warning() {
    let cases = [
        (Selection::new().layout(Layout::Ij), Setting::Layout),
        (Selection::new().frame(ComponentFrame::Grid), Setting::Frame),
        (Selection::new().angle_unit(AngleUnit::Radians), Setting::AngleUnit),
        (Selection::new().select("level", 0).slice((Plane::Z, 6e4)), Setting::Slice),
    ];
    for (selection, setting) in cases {
        assert_eq!(warned(&forecast().read(&selection).unwrap()), [setting]);
    }
}

#[test]
fn an_unstated_basis_is_a_warning_only_where_the_grid_is_turned() {
    let on_grid_turned_by = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let plane = |name, value: &dyn Fn(f64, f64) -> f64| {
            variable(
                name,
                &["j", "i"],
                Array::from_shape_fn((4, 4), |(j, i)| value(i as f64, j as f64)),
                "",
            )
        };
        Dataset::from_variables([
            plane("lon", &|x, y| x * cos - y * sin),
            plane("lat", &|x, y| x * sin + y * cos),
            plane("u", &|_, _| 1.0),
            plane("v", &|_, _| 0.0),
        ])
    };
    assert_eq!(warned(&on_grid_turned_by(1.5).read(&Selection::new()).unwrap()), []);
    assert_eq!(warned(&on_grid_turned_by(2.5).read(&Selection::new()).unwrap()), [Setting::Frame]);
    for frame in [ComponentFrame::Grid, ComponentFrame::EastNorth] {
        let settled =
            on_grid_turned_by(20.0).interpret(&Selection::new().frame(frame).strict(true)).unwrap();
        let basis = settled.answers().iter().find(|answer| answer.question() == Question::Basis);
        assert_eq!(basis.unwrap().evidence(), Evidence::Given);
    }
}

#[test]
fn a_frame_that_contradicts_the_file_is_a_warning() {
    let reading = open("earth/cfgrib_relative_to_grid.nc")
        .read(&Selection::new().frame(ComponentFrame::Axes));
    assert_eq!(warned(&reading.unwrap()), [Setting::Frame]);
}

#[test]
fn plain_x_and_y_can_be_called_geographic() {
    let table = "x,y,u,v\n0,60,1,1\n2,60,1,1\n0,61,1,1\n2,61,1,1\n";
    let dataset = Dataset::from_bytes("a.csv", table).unwrap();
    let is_map = |selection: Selection| {
        dataset.read(&selection.strict(true)).unwrap().field().domain().is_geographic()
    };
    assert!(!is_map(Selection::new()) && is_map(Selection::new().geographic(true)));
    let in_metres = Dataset::from_bytes("a.csv", table.replace("x,y", "x [m],y [m]")).unwrap();
    assert_eq!(
        warned(&in_metres.read(&Selection::new().geographic(true)).unwrap()),
        [Setting::Geographic]
    );
}

#[test]
fn components_at_two_scalar_levels_are_not_paired() {
    let file = |name, level: f64| {
        let level = variable("level", &[], ndarray::arr0(level), "units=hPa");
        File::new(
            "test",
            vec![variable(name, &["y", "x"], Array::ones((2, 2)), "coordinates=level"), level],
        )
    };
    let read = |level| {
        Dataset::from_files([file("u", 500.0), file("v", level)]).unwrap().read(&Selection::new())
    };
    assert_eq!(read(500.0).unwrap().interpretation().level(), Some("500 hPa"));
    assert_eq!(read(850.0).unwrap_err().problem(), Some(Problem::Mismatch));
}
