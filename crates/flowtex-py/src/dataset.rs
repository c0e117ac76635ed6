//! Labelled arrays in Python's memory, which are interpreted as those of a file are.

use flowtex::field::Real;
use flowtex::io::{Attribute, Dimension, ErrorKind, File, Variable};
use flowtex::ndarray::ArrayD;
use flowtex_scene::{Result, Source};
use numpy::prelude::*;
use numpy::{Element, PyArrayDyn, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::keywords::Keywords;

#[derive(FromPyObject)]
enum Given {
    Text(String),
    Numbers(Vec<f64>),
}

impl From<Given> for Attribute {
    fn from(given: Given) -> Self {
        match given {
            Given::Text(text) => Self::Text(text),
            Given::Numbers(numbers) => Self::Reals(numbers),
        }
    }
}

/// A variable whose values stay in Python until some are needed.
#[derive(FromPyObject)]
struct Described {
    name: String,
    dimensions: Vec<(String, usize)>,
    attributes: Vec<(String, Given)>,
    is_single: bool,
    /// Takes an index or `None` for each dimension, and returns that part.
    read: Py<PyAny>,
}

impl Described {
    fn into_variable(self) -> Variable {
        let dimensions = self.dimensions.iter().map(|(name, len)| Dimension::new(name, *len));
        let lazy = if self.is_single { lazy::<f32> } else { lazy::<f64> };
        let mut variable = lazy(&self.name, dimensions.collect(), self.read);
        for (name, value) in self.attributes {
            variable = variable.with_attribute(&name, value);
        }
        variable
    }
}

fn lazy<T: Real + Element>(name: &str, dimensions: Vec<Dimension>, read: Py<PyAny>) -> Variable {
    Variable::lazy(name, dimensions, move |indices| {
        let part = Python::attach(|py| -> PyResult<ArrayD<T>> {
            let array = read.bind(py).call1((indices.to_vec(),))?;
            Ok(array.cast::<PyArrayDyn<T>>()?.to_owned_array())
        });
        part.map_err(|cause| ErrorKind::from(std::io::Error::other(cause.to_string())))
    })
}

/// What stands in for a file.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Memory(File);

#[pymethods]
impl Memory {
    #[new]
    fn new(
        name: &str,
        variables: Vec<Described>,
        attributes: Vec<(String, Given)>,
        triangles: Option<PyReadonlyArray2<'_, usize>>,
    ) -> Self {
        let variables = variables.into_iter().map(Described::into_variable).collect();
        let mut file = File::new("NetCDF", variables).with_path(name);
        for (name, value) in attributes {
            file = file.with_attribute(&name, value);
        }
        if let Some(triangles) = triangles {
            file = file.with_polygons(triangles.as_array().outer_iter().map(|row| row.to_vec()));
        }
        Self(file)
    }
}

/// The settings for reading, with these arrays as their input.
pub(crate) fn source(files: Vec<Memory>, keywords: Keywords) -> Result<Source> {
    Ok(keywords.settings::<Source>()?.with_files(files.into_iter().map(|file| file.0).collect()))
}
