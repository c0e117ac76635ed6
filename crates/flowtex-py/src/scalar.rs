//! The scalars that colour a figure.

use std::sync::Arc;

use flowtex::field::Direction;
use flowtex::ndarray::{Array2, Axis};
use flowtex::paint::Scale;
use flowtex::prelude::*;
use flowtex::raster::Area;
use flowtex_scene::Finish;
use numpy::PyArray2;
use numpy::prelude::*;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::call::run;
use crate::field::Field;
use crate::keywords::Keywords;

/// The rows that one thread samples at a time.
const BAND: usize = 64;

/// The ends of a colour map, and 256 colours from one to the other.
type Key = ([f64; 2], Vec<[f32; 3]>);

/// A quantity of a field, or a variable of its files.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Scalar {
    values: Arc<dyn ScalarField>,
    name: String,
    field: Field,
}

impl Scalar {
    pub(crate) fn values(&self) -> &dyn ScalarField {
        &*self.values
    }
}

#[pymethods]
impl Scalar {
    #[new]
    fn new(py: Python<'_>, field: Field, name: String) -> PyResult<Self> {
        run(py, None, move |_| {
            let values: Arc<dyn ScalarField> = match name.as_str() {
                "direction" => Arc::new(Direction::of(field.input().field())),
                name => field.input().quantity(name)?.field,
            };
            Ok(Self { values, name, field })
        })
    }

    /// The command line's colours for a frame, if the quantity is an angle or has a sign. A
    /// sequential colour map would misrepresent those.
    fn key(&self, py: Python<'_>, keywords: Keywords) -> PyResult<Option<Key>> {
        let this = self.clone();
        run(py, Some(1), move |_| {
            let Some(coloring) = Finish::default().coloring(this.field.input(), &this.name)? else {
                return Ok(None);
            };
            let key = coloring.key(&this.field.view(keywords)?)?;
            let colors = (0..=u8::MAX).map(|step| key.color(f64::from(step) / 255.0));
            let is_special = this.name == "direction" || key.scale() == Scale::Diverging;
            Ok(is_special.then(|| (key.range(), colors.collect())))
        })
    }

    /// The value at each point.
    fn at(&self, points: Vec<[f64; 2]>) -> Vec<f64> {
        points.into_iter().map(|point| self.values.at(point)).collect()
    }

    /// `[row, column]` at the centres of a frame's pixels.
    fn sample<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let this = self.clone();
        let values = run(py, threads, move |_| {
            let view = this.field.view(keywords)?;
            let mut values = Array2::zeros((view.height(), view.width()));
            let bands: Vec<_> = values.axis_chunks_iter_mut(Axis(0), BAND).collect();
            bands.into_par_iter().enumerate().for_each(|(index, mut band)| {
                let area = Area::new([0, (index * BAND) as i64], [view.width(), band.nrows()]);
                this.values().sample(&view.lattice(area), &mut |row, scalars| {
                    band.row_mut(row).assign(&flowtex::ndarray::aview1(scalars));
                });
            });
            Ok(values)
        })?;
        Ok(values.into_pyarray(py))
    }
}
