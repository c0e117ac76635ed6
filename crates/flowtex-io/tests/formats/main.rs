//! Every reader, on small files that the tests write themselves.

mod arrays;
mod damaged;
mod maps;
mod real;
mod signless;
mod tables;
mod vtk;

use flowtex_io::{Dataset, Reading, Selection};

/// Interpolation is exact for this field on every kind of grid.
fn linear(x: f64, y: f64) -> [f64; 2] {
    [1.0 + 2.0 * x - y, x + 3.0 * y - 2.0]
}

fn try_read(files: &[(&str, &[u8])], selection: &Selection) -> Result<Reading, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = files.iter().map(|(name, bytes)| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    });
    Dataset::open(paths).and_then(|dataset| dataset.read(selection)).map_err(|e| e.to_string())
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, selection: Selection) -> Reading {
    try_read(&[("field", bytes.as_ref())], &selection).unwrap()
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Reading {
    read_with(bytes, Selection::new())
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, selection: Selection, cause: &str) {
    let message = try_read(&[("field", bytes.as_ref())], &selection).unwrap_err();
    assert!(message.contains("field: ") && message.contains(cause), "{message}");
}

#[track_caller]
fn assert_near(found: [f64; 2], expected: [f64; 2]) {
    assert!(
        (found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-4,
        "{found:?}, not {expected:?}"
    );
}

/// Checks points between 0.5 and 1.5, which every fixture covers.
#[track_caller]
fn assert_linear(reading: &Reading) {
    for [x, y] in [[0.6, 0.7], [1.4, 0.55], [0.9, 1.45]] {
        assert_near(reading.field().at([x, y]), linear(x, y));
    }
}

/// A function's values row after row.
fn table(xs: &[f64], ys: &[f64], value: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    ys.iter().flat_map(|&y| xs.iter().map(move |&x| (x, y))).map(|(x, y)| value(x, y)).collect()
}

fn components(xs: &[f64], ys: &[f64]) -> [Vec<f64>; 2] {
    [0, 1].map(|i| table(xs, ys, |x, y| linear(x, y)[i]))
}

const XS: [f64; 4] = [0.0, 1.0, 2.0, 3.0];
const YS: [f64; 3] = [0.0, 1.0, 2.0];
