//! Packed ellipses.

use flowtex::aniso::Samples;
use flowtex::field::metric_fault;
use flowtex::ndarray::{Array2, s};
use flowtex::prelude::*;
use flowtex_scene::{Error, Frame, Packing};
use numpy::prelude::*;
use numpy::{PyArray2, PyReadonlyArray4};
use pyo3::prelude::*;

use crate::call::run;
use crate::field::{Field, Grid};
use crate::keywords::Keywords;

fn table(samples: &Samples) -> Array2<f64> {
    let rows = samples.ellipses().iter().map(|ellipse| {
        let ([x, y], [a, b]) = (ellipse.center(), ellipse.semi_axes());
        [x, y, a, b, ellipse.angle()]
    });
    Array2::from(rows.collect::<Vec<_>>())
}

/// The ellipses that `flowtex glyphs` draws for a field.
#[pyfunction]
pub(crate) fn pack_field(
    py: Python<'_>,
    field: Field,
    keywords: Keywords,
    seed: u64,
    threads: Option<usize>,
) -> PyResult<Bound<'_, PyArray2<f64>>> {
    let rows = run(py, threads, move |_| {
        let (frame, packing): (Frame, Packing) = keywords.settings()?;
        let input = crate::draw::placed(&field, &frame)?;
        Ok(table(&packing.sample(&input, &frame.view(&input)?, seed)?))
    })?;
    Ok(rows.into_pyarray(py))
}

/// The unit circles of a metric given as `[row, column, 2, 2]`, with NaN in its holes.
#[pyfunction]
pub(crate) fn pack_metric<'py>(
    py: Python<'py>,
    grid: Grid,
    metric: PyReadonlyArray4<'py, f64>,
    keywords: Keywords,
    seed: u64,
    threads: Option<usize>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let metric = metric.to_owned_array();
    let rows = run(py, threads, move |schedule| {
        let (frame, packing): (Frame, Packing) = keywords.settings()?;
        let grid = grid.rectilinear()?;
        for (row, column) in flowtex::ndarray::indices((metric.dim().0, metric.dim().1)) {
            let matrix = [0, 1].map(|i| [0, 1].map(|j| metric[[row, column, i, j]]));
            if let Some(fault) =
                metric_fault(matrix).filter(|_| !matrix.as_flattened().iter().any(|g| g.is_nan()))
            {
                return Err(Error::Input(format!(
                    "the metric is {fault} at row {row}, column {column}"
                )));
            }
        }
        let entry =
            |i: usize, j: usize| GridScalar::new(grid.clone(), metric.slice(s![.., .., i, j]));
        let entries = [entry(0, 0)?, entry(0, 1)?, entry(1, 1)?];
        let at = |x, y| {
            let [xx, xy, yy] = entries.each_ref().map(|entry| entry.at([x, y]));
            // Once the work is abandoned all is a hole, which soon ends it.
            (schedule.proceed(Default::default()).is_ok() && (xx + xy + yy).is_finite())
                .then_some([[xx, xy], [xy, yy]])
        };
        let view = Framing::new().window(frame.window).view(&grid.domain())?;
        Ok(table(
            &packing
                .sampler(seed)
                .periodic(view.wraps(&grid.domain()))
                .sample(&at, view.window())?,
        ))
    })?;
    Ok(rows.into_pyarray(py))
}
