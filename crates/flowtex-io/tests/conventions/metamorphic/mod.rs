//! One analytic flow, written in every way that a file may hold it, must be read as the same signed
//! vector at the same place, within 1°.
//!
//! `tests/maps` does the same for GRIB, Zarr, GeoTIFF and HEALPix, with files from their own writers.

mod maps;
mod planes;
mod scans;

use proptest::prelude::*;

use crate::*;

#[track_caller]
fn check(found: [f64; 2], expected: [f64; 2]) -> Result<(), TestCaseError> {
    let ratio = found[0].hypot(found[1]) / expected[0].hypot(expected[1]);
    let is_same = degrees_between(found, expected, true) < 1.0 && (ratio - 1.0).abs() < 0.02;
    prop_assert!(is_same, "{found:?} is not {expected:?}");
    Ok(())
}

/// How arrays are laid out and encoded.
#[derive(Clone, Copy, Debug)]
struct Storage {
    is_transposed: bool,
    /// Whether x and y fall as their indices grow.
    falls: [bool; 2],
    is_packed: bool,
    /// Whether the second component is in cm/s where the first is in m/s.
    mixes_units: bool,
}

fn storage() -> impl Strategy<Value = Storage> {
    any::<[bool; 5]>().prop_map(|[is_transposed, x, y, is_packed, mixes_units]| Storage {
        is_transposed,
        falls: [x, y],
        is_packed,
        mixes_units,
    })
}

/// The name of a dimension, and its rising coordinates.
type Line<'n> = (&'n str, Vec<f64>);

impl Storage {
    fn ordered(&self, axis: usize, (_, rising): &Line<'_>) -> Vec<f64> {
        if self.falls[axis] { rising.iter().rev().copied().collect() } else { rising.clone() }
    }

    fn plane(
        &self,
        name: &str,
        [x, y]: [&Line<'_>; 2],
        attributes: &str,
        value: impl Fn([f64; 2]) -> f64,
    ) -> Variable {
        let (xs, ys) = (self.ordered(0, x), self.ordered(1, y));
        let values = Array::from_shape_fn((ys.len(), xs.len()), |(row, column)| {
            value([xs[column], ys[row]])
        });
        match self.is_transposed {
            true => variable(name, &[x.0, y.0], values.reversed_axes(), attributes),
            false => variable(name, &[y.0, x.0], values, attributes),
        }
    }

    /// The first or the second component, from its value in m/s.
    fn component(
        &self,
        (index, name): (usize, &str),
        lines: [&Line<'_>; 2],
        attributes: &str,
        value: impl Fn([f64; 2]) -> f64,
    ) -> Variable {
        let (unit, units) =
            if self.mixes_units && index == 1 { (0.01, "cm/s") } else { (1.0, "m s-1") };
        let (scale, offset) = if self.is_packed { (0.001 / unit, 3.0) } else { (1.0, 0.0) };
        let attributes =
            format!("units={units}; scale_factor={scale}; add_offset={offset}; {attributes}");
        self.plane(name, lines, &attributes, |point| {
            let stored = (value(point) / unit - offset) / scale;
            if self.is_packed { stored.round() } else { stored }
        })
    }
}
