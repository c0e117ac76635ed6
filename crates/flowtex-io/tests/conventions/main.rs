//! What files mean. Each file in `cases/` has one trap that real files have.

mod earth;
mod imports;
mod jumbles;
mod laboratory;
mod metamorphic;
mod public;
mod scans;
mod settings;
mod sky;

use std::path::Path;

use flowtex_io::{Dataset, Reading, Selection, Setting, Variable};
use ndarray::{Array, Dimension};

/// Opens files in `cases/`, whose names are separated by spaces.
#[track_caller]
fn open(names: &str) -> Dataset {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    Dataset::open(names.split(' ').map(|name| cases.join(name))).unwrap()
}

/// Reads a field that must give no warning.
#[track_caller]
fn read_with(names: &str, selection: Selection) -> Reading {
    open(names).read(&selection.strict(true)).unwrap()
}

#[track_caller]
fn read(names: &str) -> Reading {
    read_with(names, Selection::new())
}

/// The settings that the warnings name.
fn warned(reading: &Reading) -> Vec<Setting> {
    let advice = reading.interpretation().warnings().filter_map(|warning| warning.advice());
    let mut settings: Vec<_> =
        advice.flat_map(|advice| advice.settings()).map(|(setting, _)| setting).collect();
    settings.dedup();
    settings
}

#[track_caller]
fn assert_noted(reading: &Reading, words: &str) {
    assert!(reading.notes().iter().any(|note| note.contains(words)), "{:?}", reading.notes());
}

/// The degrees from one vector to another, or from one line to another if there is no sign.
fn degrees_between([a, b]: [f64; 2], [c, d]: [f64; 2], is_signed: bool) -> f64 {
    let degrees = (a * d - b * c).atan2(a * c + b * d).to_degrees().abs();
    if is_signed { degrees } else { degrees.min(180.0 - degrees) }
}

#[track_caller]
fn assert_at(reading: &Reading, point: [f64; 2], expected: [f64; 2], tolerance: f64) {
    let found = reading.field().at(point);
    let error = (found[0] - expected[0]).hypot(found[1] - expected[1]);
    assert!(error <= tolerance, "{reading:?} at {point:?} is {found:?}, not {expected:?}");
}

#[track_caller]
fn assert_along(reading: &Reading, point: [f64; 2], degrees: f64) {
    let (found, (sin, cos)) = (reading.field().at(point), degrees.to_radians().sin_cos());
    let error = degrees_between(found, [cos, sin], false);
    assert!(found != [0.0; 2] && error < 0.6, "{reading:?} is {found:?}, not along {degrees}°");
}

/// The least and greatest x, and then y.
fn bounds(reading: &Reading) -> [f64; 4] {
    let window = reading.field().domain().bounds().unwrap();
    [window.min()[0], window.max()[0], window.min()[1], window.max()[1]]
}

#[track_caller]
fn assert_bounds(reading: &Reading, expected: [f64; 4], tolerance: f64) {
    let found = bounds(reading);
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?}");
}

/// 24 × 24 points that are spread over the field, with the vectors there.
fn survey(reading: &Reading) -> Vec<([f64; 2], [f64; 2])> {
    let [left, right, bottom, top] = bounds(reading);
    let at = |from: f64, to: f64, step: usize| from + (to - from) * (step as f64 + 0.5) / 24.0;
    let points = ndarray::indices((24, 24))
        .into_iter()
        .map(|(i, j)| [at(left, right, i), at(bottom, top, j)]);
    points.map(|point| (point, reading.field().at(point))).collect()
}

/// The share of the field's bounds that has values.
fn coverage(reading: &Reading) -> f64 {
    survey(reading).iter().filter(|(_, vector)| vector[0].is_finite()).count() as f64 / 576.0
}

/// Checks the direction wherever the field has a value and `expected` gives one.
#[track_caller]
fn assert_flow(
    name: &str,
    reading: &Reading,
    tolerance: f64,
    expected: impl Fn([f64; 2]) -> Option<[f64; 2]>,
) {
    let mut checked = 0;
    for (point, found) in survey(reading).into_iter().filter(|(_, found)| found[0].is_finite()) {
        let Some(expected) = expected(point) else { continue };
        let error = degrees_between(found, expected, reading.field().is_signed());
        assert!(
            found != [0.0; 2] && error < tolerance,
            "{name} at {point:?} is {found:?}, not along {expected:?}"
        );
        checked += 1;
    }
    assert!(checked > 60, "{name} has values at just {checked} points");
}

/// Checks for anticlockwise circles round the middle, away from the middle itself.
#[track_caller]
fn assert_circles(name: &str, reading: &Reading) {
    let [left, right, bottom, top] = bounds(reading);
    let tangent = |[x, y]: [f64; 2]| {
        let [x, y] = [x - left.midpoint(right), y - bottom.midpoint(top)];
        let radius = x.hypot(y) / (right - left).min(top - bottom);
        (0.2..0.44).contains(&radius).then_some([-y, x])
    };
    assert_flow(name, reading, 2.0, tangent);
}

fn variable<D: Dimension>(
    name: &str,
    dimensions: &[&str],
    values: Array<f64, D>,
    attributes: &str,
) -> Variable {
    let attributes = attributes.split(';').filter_map(|attribute| attribute.trim().split_once('='));
    let variable = Variable::from_array(name, dimensions, values).unwrap();
    attributes.fold(variable, |variable, (key, value)| variable.with_attribute(key, value))
}
