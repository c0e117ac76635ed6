//! Grids and fields, as Python holds them.

use std::path::PathBuf;
use std::sync::Arc;

use flowtex::field::{self, GridValues, Location, Mesh, MeshField, Orientation};
use flowtex::io::{Evidence, Question};
use flowtex::ndarray::{Array2, Array3};
use flowtex::prelude::*;
use flowtex_scene::settings::{Spelling, Value};
use flowtex_scene::{Frame, Input, Result, Source, in_backticks};
use numpy::prelude::*;
use numpy::{PyArray2, PyArray3, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arrays::{Held, Owner, check_size};
use crate::call::{raise, run};
use crate::dataset::{self, Memory};
use crate::keywords::Keywords;

/// Where samples lie.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Grid(Layout);

#[derive(Clone)]
enum Layout {
    Lines(field::Grid),
    Curves(Arc<Mesh>),
}

#[pymethods]
impl Grid {
    #[staticmethod]
    fn pixels(shape: [usize; 2], periodic: [bool; 2]) -> PyResult<Self> {
        Ok(Self(Layout::Lines(field::Grid::pixels(shape).map_err(raise)?.periodic(periodic))))
    }

    #[staticmethod]
    fn lines(
        x: Vec<f64>,
        y: Vec<f64>,
        geographic: bool,
        periodic: Option<[bool; 2]>,
    ) -> PyResult<Self> {
        let grid = match geographic {
            true => field::Grid::geographic(&x, &y).map_err(raise)?,
            false => field::Grid::new(Axis::new(x).map_err(raise)?, Axis::new(y).map_err(raise)?),
        };
        Ok(Self(Layout::Lines(periodic.into_iter().fold(grid, field::Grid::periodic))))
    }

    #[staticmethod]
    fn curves(
        py: Python<'_>,
        x: PyReadonlyArray2<'_, f64>,
        y: PyReadonlyArray2<'_, f64>,
        geographic: bool,
    ) -> PyResult<Self> {
        let (x, y) = (x.to_owned_array(), y.to_owned_array());
        run(py, None, move |_| {
            Ok(Self(Layout::Curves(Arc::new(Mesh::curvilinear(x.view(), y.view(), geographic)?))))
        })
    }

    /// If both axes are even, the window whose pixels have the samples as their centres.
    fn cells(&self) -> Option<[f64; 4]> {
        let grid =
            self.rectilinear().ok().filter(|grid| grid.x().is_even() && grid.y().is_even())?;
        let [[x0, x1], [y0, y1]] = [grid.x(), grid.y()].map(|axis| {
            let [first, .., last] = *axis.coordinates() else {
                unreachable!("an axis has two samples")
            };
            let half = (last - first) / (2 * axis.coordinates().len() - 2) as f64;
            [first - half, last + half]
        });
        Some([x0, x1, y0, y1])
    }

    /// Whether the rows, and the columns, were given in descending order.
    fn descending(&self) -> [bool; 2] {
        self.rectilinear().map_or([false; 2], |grid| [grid.y(), grid.x()].map(Axis::is_descending))
    }
}

impl Grid {
    pub(crate) fn rectilinear(&self) -> Result<&field::Grid> {
        match &self.0 {
            Layout::Lines(grid) => Ok(grid),
            Layout::Curves(_) => Err(flowtex_scene::Error::usage("this needs 1-D coordinates")),
        }
    }

    /// `corner` is where the arrays start, if they hold a part of the grid.
    fn field(
        &self,
        u: GridValues<'static>,
        v: GridValues<'static>,
        corner: Option<[usize; 2]>,
    ) -> Result<Arc<dyn VectorField>> {
        Ok(match (&self.0, corner) {
            (Layout::Curves(mesh), None) => {
                let [u, v] = [u, v].map(|values| values.to_array().into_flat().to_vec());
                Arc::new(MeshField::new(mesh.clone(), Location::Points, &u, &v)?)
            }
            (_, None) => Arc::new(GridField::new(self.rectilinear()?.clone(), u, v)?),
            (_, Some(corner)) => {
                Arc::new(GridField::part(self.rectilinear()?.clone(), corner, u, v)?)
            }
        })
    }
}

/// A field, and whatever arrays it reads in place.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Field {
    input: Input,
    source: Option<Source>,
    /// Has the gaps in more detail than the field itself, for smoothing their edges.
    outline: Option<Arc<dyn VectorField>>,
    _owners: Vec<Owner>,
}

/// These borrow the whole field, so that a closure cannot take a part and drop the arrays.
impl Field {
    pub(crate) fn input(&self) -> &Input {
        &self.input
    }

    /// A field that owns its values.
    pub(crate) fn owning(input: Input, source: Option<Source>) -> Self {
        Self { input, source, outline: None, _owners: Vec::new() }
    }

    pub(crate) fn with_outline(self, outline: impl VectorField + 'static) -> Self {
        Self { outline: Some(Arc::new(outline)), ..self }
    }

    pub(crate) fn outline(&self) -> Arc<dyn VectorField> {
        self.outline.clone().unwrap_or_else(|| self.input.field())
    }

    pub(crate) fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }
}

/// Messages, with their settings written as keywords.
pub(crate) fn spelled(messages: &[String]) -> Vec<String> {
    messages.iter().map(|message| Spelling::Keyword.apply(message)).collect()
}

pub(crate) fn corners(window: Window) -> [f64; 4] {
    [window.min()[0], window.max()[0], window.min()[1], window.max()[1]]
}

#[pymethods]
impl Field {
    #[new]
    #[pyo3(signature = (grid, u, v, signed, corner = None))]
    fn new(
        py: Python<'_>,
        grid: Grid,
        u: Held<GridValues<'static>>,
        v: Held<GridValues<'static>>,
        signed: bool,
        corner: Option<[usize; 2]>,
    ) -> PyResult<Self> {
        run(py, Some(1), move |_| {
            let field = if signed || u.value.shape() != v.value.shape() {
                grid.field(u.value, v.value, corner)?
            } else {
                let [mut a, mut b] = [u.value, v.value].map(|values| values.to_array());
                flowtex::ndarray::azip!((a in &mut a, b in &mut b) [*a, *b] = Orientation::double([*a, *b]));
                Arc::new(Orientation::from_doubled(grid.field(a.into(), b.into(), corner)?))
            };
            Ok(Self {
                input: Input::new(field, "u, v"),
                source: None,
                outline: None,
                _owners: vec![u.owner, v.owner],
            })
        })
    }

    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>, mut keywords: Keywords) -> PyResult<Self> {
        run(py, None, move |_| {
            let files = Value::List(paths.into_iter().map(Value::Path).collect());
            keywords.0.push(("inputs".to_owned(), files));
            let source: Source = keywords.settings()?;
            Ok(Self::owning(source.read()?, Some(source)))
        })
    }

    #[staticmethod]
    fn interpret(py: Python<'_>, files: Vec<Memory>, keywords: Keywords) -> PyResult<Self> {
        run(py, None, move |_| {
            let source = dataset::source(files, keywords)?;
            Ok(Self::owning(source.read()?, Some(source)))
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.input.name()
    }

    #[getter]
    fn units(&self) -> &str {
        self.input.reading().map_or("", |reading| reading.units())
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        spelled(&self.input.notes())
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        spelled(&self.input.warnings())
    }

    /// The notes about what was picked for want of a choice, such as the first of several times.
    fn defaults(&self, but_time: bool) -> Vec<String> {
        let Some(reading) = self.input.reading() else { return Vec::new() };
        let time = reading.steps().find(|steps| but_time && steps.is_time());
        let about_time = time.map(|steps| format!("{} is ", steps.name()));
        let picked = reading.interpretation().answers().iter().filter(|answer| {
            answer.question() == Question::Section
                && answer.evidence() == Evidence::Assumed
                && answer.is_note()
                && !answer.is_warning()
                && !about_time.as_ref().is_some_and(|start| answer.value().starts_with(start))
        });
        spelled(&picked.map(|answer| in_backticks(&answer.message())).collect::<Vec<_>>())
    }

    /// The PROJ string of x and y, if they are lengths on a map.
    #[getter]
    fn projection(&self) -> Option<String> {
        self.input.projection()?.proj_string().map(str::to_owned)
    }

    /// If x and y are angles about a rotated pole: its longitude and latitude, and the rotated
    /// longitude of the true pole.
    #[getter]
    fn rotated_pole(&self) -> Option<[f64; 3]> {
        let own = self.input.projection().filter(|own| own.is_angular() && !own.is_geographic())?;
        let pole = own.inverse([0.0, 90.0]);
        // The true pole may be the rotated one, where it has no longitude. So the turn is measured
        // on the equator.
        let unturned = flowtex::geo::Projection::rotated_pole(pole, 0.0);
        Some([pole[0], pole[1], -unturned.forward(own.inverse([0.0; 2]))[0]])
    }

    #[getter]
    fn axes(&self) -> [&str; 2] {
        self.input.reading().map_or(["x", "y"], |reading| reading.axes())
    }

    #[getter]
    fn geographic(&self) -> bool {
        self.input.field().domain().is_geographic()
    }

    #[getter]
    fn signed(&self) -> bool {
        self.input.field().is_signed()
    }

    #[getter]
    fn has_tensors(&self) -> bool {
        self.input.tensors().is_some()
    }

    #[getter]
    fn window(&self) -> Option<[f64; 4]> {
        self.input.window().map(corners)
    }

    #[getter]
    fn y_down(&self) -> bool {
        self.input.field().domain().is_y_down()
    }

    /// `[component, row, column]` at the centres of a frame's pixels.
    fn vectors<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords,
    ) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let this = self.clone();
        let values = run(py, Some(1), move |_| {
            let view = this.view(keywords)?;
            let mut values = Array3::zeros((2, view.height(), view.width()));
            this.input().field().sample(&view.lattice(view.area()), &mut |row, u, v| {
                for (mut plane, component) in values.outer_iter_mut().zip([u, v]) {
                    plane.row_mut(row).assign(&flowtex::ndarray::aview1(component));
                }
            });
            Ok(values)
        })?;
        Ok(values.into_pyarray(py))
    }

    /// The vector at each point.
    fn at<'py>(&self, py: Python<'py>, points: Vec<[f64; 2]>) -> Bound<'py, PyArray2<f64>> {
        let field = self.input.field();
        let vectors: Vec<_> = points.into_iter().map(|point| field.at(point)).collect();
        Array2::from(vectors).into_pyarray(py)
    }
}

impl Field {
    pub(crate) fn view(&self, keywords: Keywords) -> Result<View> {
        let view = keywords.settings::<Frame>()?.view(&self.input)?;
        check_size(&view, 4)?;
        Ok(view)
    }
}
