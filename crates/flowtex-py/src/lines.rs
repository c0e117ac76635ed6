use flowtex::field::check_range;
use flowtex::ndarray::Array2;
use flowtex::ode::Integrator;
use flowtex::prelude::*;
use flowtex_scene::Error;
use numpy::PyArray2;
use numpy::prelude::*;
use pyo3::prelude::*;

use crate::call::run;
use crate::field::Field;

const MOST_POINTS: f64 = 1e8;

/// For each seed, the points that are `spacing` apart along `lengths` upstream and downstream of it.
#[pyfunction]
pub(crate) fn streamlines(
    py: Python<'_>,
    field: Field,
    seeds: Vec<[f64; 2]>,
    lengths: [f64; 2],
    spacing: f64,
    integrator: String,
) -> PyResult<Vec<Bound<'_, PyArray2<f64>>>> {
    let lines = run(py, Some(1), move |schedule| {
        for length in lengths {
            check_range("length", length, 0.0, 1e300)?;
        }
        check_range("spacing", spacing, f64::MIN_POSITIVE, 1e300)?;
        check_range(
            "number of points",
            seeds.len() as f64 * (lengths[0] + lengths[1]) / spacing,
            0.0,
            MOST_POINTS,
        )?;
        let integrator: Integrator = integrator.parse().map_err(Error::usage)?;
        let (flow, tracer) =
            (field.input().field(), Tracer::new().integrator(integrator).step(spacing));
        let half = |seed, length: f64| match length {
            0.0 => Ok(vec![seed]),
            _ => tracer.trace(&flow, seed, length).map(|line| line.samples(spacing).collect()),
        };
        let line = |&seed| {
            schedule.proceed(Default::default())?;
            let (upstream, downstream) = (half(seed, -lengths[0])?, half(seed, lengths[1])?);
            Ok(Array2::from(
                upstream.into_iter().skip(1).rev().chain(downstream).collect::<Vec<_>>(),
            ))
        };
        seeds.iter().map(line).collect::<Result<Vec<_>, Error>>()
    })?;
    Ok(lines.into_iter().map(|line| line.into_pyarray(py)).collect())
}
