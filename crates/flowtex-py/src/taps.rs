//! LIC with a kernel as rLIC takes it.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use flowtex::field::Domain;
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

/// A field with no sign, whose line from a pixel sets out the way that its own vector was given.
struct AsGiven {
    lines: Arc<dyn VectorField>,
    given: Arc<dyn VectorField>,
}

impl VectorField for AsGiven {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [u, v] = self.lines.at(point);
        let [given_u, given_v] = self.given.at(point.map(f64::round));
        if u * given_u + v * given_v < 0.0 { [-u, -v] } else { [u, v] }
    }

    fn domain(&self) -> Domain {
        self.lines.domain()
    }

    fn is_signed(&self) -> bool {
        false
    }
}

/// The weighted mean along each line, with an odd number of taps that are π/4 pixels apart.
///
/// `given` holds the vectors of a field with no sign as they were given, which says where the past
/// of each pixel lies. Neighbours may disagree about that, so they cannot share a line.
#[pyfunction]
pub(crate) fn convolve(
    py: Python<'_>,
    field: Field,
    texture: Texels,
    taps: Vec<f64>,
    given: Option<Field>,
) -> PyResult<Bound<'_, PyArray2<f32>>> {
    let image = run(py, None, move |schedule| {
        // A weight on the past leaves a streak downstream.
        let taps: Vec<f64> = taps.into_iter().rev().collect();
        let (kernel, bitmap) = (Kernel::from_taps(&taps, TOLERANCE)?, texture.bitmap()?);
        let lines = field.input().field();
        let field: Arc<dyn VectorField> = match &given {
            Some(given) => Arc::new(AsGiven { lines, given: given.input().field() }),
            None => lines,
        };
        let width = bitmap.texels().dim().2;
        let view = Framing::new().size(Size::Width(width)).view(&field.domain())?;
        let lic =
            Lic::new().length(FRAC_PI_4 / kernel.variance()).kernel(kernel).texture(Plain(bitmap));
        Ok(schedule.render(&*lic.exact(given.is_some()).renderer(field, &view)?)?)
    })?;
    Ok(image.into_channels().index_axis_move(Axis(0), 0).into_pyarray(py))
}
