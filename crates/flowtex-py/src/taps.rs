//! LIC with a kernel as rLIC takes it.

use std::f64::consts::FRAC_PI_4;

use flowtex::ndarray::{ArrayViewMut2, Axis};
use flowtex::prelude::*;
use flowtex::raster::{Area, Error, Statistics, Texture};
use numpy::PyArray2;
use numpy::prelude::*;
use pyo3::prelude::*;

use crate::arrays::Texels;
use crate::call::run;
use crate::field::Field;

/// The error allowed in fitting the taps, which is far below that of the line engine.
const TOLERANCE: f64 = 0.02;

/// A texture that is never taken for noise, so a streak that is cut short is a plain mean.
struct Plain(Bitmap<'static>);

impl Texture for Plain {
    fn fill(&self, view: &View, area: Area, channel: usize, out: ArrayViewMut2<'_, f32>) {
        self.0.fill(view, area, channel, out);
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        Ok(self.0.statistics(view)?.dense_noise(false))
    }
}

/// The weighted mean along each line, with an odd number of taps that are π/4 pixels apart.
#[pyfunction]
pub(crate) fn convolve(
    py: Python<'_>,
    field: Field,
    texture: Texels,
    taps: Vec<f64>,
) -> PyResult<Bound<'_, PyArray2<f32>>> {
    let image = run(py, None, move |schedule| {
        // A weight on the past leaves a streak downstream.
        let taps: Vec<f64> = taps.into_iter().rev().collect();
        let (kernel, bitmap) = (Kernel::from_taps(&taps, TOLERANCE)?, texture.bitmap()?);
        let (field, width) = (field.input().field(), bitmap.texels().dim().2);
        let view = Framing::new().size(Size::Width(width)).view(&field.domain())?;
        let lic =
            Lic::new().length(FRAC_PI_4 / kernel.variance()).kernel(kernel).texture(Plain(bitmap));
        Ok(schedule.render(&*lic.renderer(field, &view)?)?)
    })?;
    Ok(image.into_channels().index_axis_move(Axis(0), 0).into_pyarray(py))
}
