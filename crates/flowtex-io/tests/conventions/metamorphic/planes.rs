//! A flow in a plane of the laboratory.

use flowtex_io::{ComponentFrame, File};

use super::*;

fn flow([x, y]: [f64; 2]) -> [f64; 2] {
    [2.0 + 0.4 * x - 0.3 * y, 0.5 * x + 0.2 * y - 3.0]
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Axes,
    /// Coordinates for every sample.
    Meshgrid,
    /// One row for each sample, at two times.
    Table,
    /// Each component has a file and a staggered grid of its own.
    OwnGrids,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Meaning {
    Cartesian,
    Polar,
    SpeedAndAngle,
    /// The plane is upright, and its second axis is a depth.
    Depth,
}

fn line(name: &str, shift: f64, len: usize) -> Line<'_> {
    (name, (0..len).map(|index| 1.0 + shift + 0.1 * index as f64).collect())
}

fn dataset(form: Form, meaning: Meaning, storage: Storage, in_millimetres: bool) -> Dataset {
    let second = if meaning == Meaning::Depth { "z" } else { "y" };
    let lines = |component: usize| {
        let shift =
            |axis: usize| if form == Form::OwnGrids && axis == component { 0.05 } else { 0.0 };
        [line("x", shift(0), 12), line(second, shift(1), 9)]
    };
    let coordinates = |component: usize| {
        let lines = lines(component);
        [0, 1].map(|axis| {
            let (scale, units) = if in_millimetres && axis == 1 { (1e3, "mm") } else { (1.0, "m") };
            let down = if meaning == Meaning::Depth && axis == 1 { "positive=down" } else { "" };
            let (name, attributes) = (lines[axis].0, format!("units={units}; {down}"));
            match form {
                Form::Meshgrid | Form::Table => {
                    storage.plane(name, lines.each_ref(), &attributes, |point| point[axis] * scale)
                }
                _ => variable(
                    name,
                    &[name],
                    Array::from(storage.ordered(axis, &lines[axis])) * scale,
                    &attributes,
                ),
            }
        })
    };
    let component = |index: usize| {
        let lines = lines(index);
        let write =
            |names: [&str; 2], attributes: &str, value: &dyn Fn([f64; 2], [f64; 2]) -> [f64; 2]| {
                storage.component((index, names[index]), lines.each_ref(), attributes, |point| {
                    value(point, flow(point))[index]
                })
            };
        match meaning {
            Meaning::Cartesian => write(["u", "v"], "", &|_, vector| vector),
            Meaning::Depth => write(["u", "w"], ["", "positive=up"][index], &|_, [u, v]| [u, -v]),
            Meaning::Polar => write(["u_r", "u_phi"], "", &|[x, y], [u, v]| {
                [u * x + v * y, v * x - u * y].map(|c| c / x.hypot(y))
            }),
            Meaning::SpeedAndAngle => storage.plane(
                ["speed", "heading"][index],
                lines.each_ref(),
                ["", "units=rad"][index],
                |point| {
                    let [u, v] = flow(point);
                    [u.hypot(v), v.atan2(u)][index]
                },
            ),
        }
    };
    let file = |own: usize, components: &[usize]| {
        let variables =
            coordinates(own).into_iter().chain(components.iter().map(|&index| component(index)));
        File::new("test", if form == Form::Table { table(variables) } else { variables.collect() })
    };
    Dataset::from_files(if form == Form::OwnGrids {
        vec![file(0, &[0]), file(1, &[1])]
    } else {
        vec![file(0, &[0, 1])]
    })
    .unwrap()
}

/// Lists the samples twice, with the flow at the time 5 and nonsense at the time 2.
fn table(planes: impl Iterator<Item = Variable>) -> Vec<Variable> {
    let column = |(index, plane): (usize, Variable)| {
        let values: Vec<f64> = plane.values().unwrap().into_iter().collect();
        let earlier = values.iter().map(|&value| if index < 2 { value } else { 1.0 });
        let column = variable(
            plane.name(),
            &["point"],
            Array::from_iter(values.iter().copied().chain(earlier)),
            "",
        );
        let kept = ["units", "positive"]
            .into_iter()
            .filter_map(|key| Some((key, plane.attribute(key)?.clone())));
        kept.fold(column, |column, (key, value)| column.with_attribute(key, value))
    };
    let mut columns: Vec<_> = planes.enumerate().map(column).collect();
    let rows = columns[0].shape()[0];
    columns.push(variable(
        "time",
        &["point"],
        Array::from_shape_fn(rows, |row| if 2 * row < rows { 5.0 } else { 2.0 }),
        "",
    ));
    columns
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(400))]

    #[test]
    fn a_flow_in_a_plane_is_the_same_however_it_is_written(
        form in prop::sample::select(vec![Form::Axes, Form::Meshgrid, Form::Table, Form::OwnGrids]),
        meaning in prop::sample::select(vec![Meaning::Cartesian, Meaning::Polar, Meaning::SpeedAndAngle, Meaning::Depth]),
        storage in storage(),
        in_millimetres: bool,
        point in [1.2..1.9_f64, 1.2..1.6_f64],
    ) {
        let mut selection = Selection::new().strict(true);
        if form == Form::Table {
            selection = selection.at("time", 5);
        }
        if meaning == Meaning::SpeedAndAngle {
            selection = selection.speed("speed").direction("heading").frame(ComponentFrame::Axes);
        }
        let field = dataset(form, meaning, storage, in_millimetres).read(&selection).unwrap().field();
        prop_assert_eq!(field.domain().is_y_down(), meaning == Meaning::Depth);
        check(field.at(point), flow(point))?;
    }
}
