//! Python's keywords, as typed settings.

use std::path::PathBuf;

use flowtex_scene::settings::{Settings, Value};
use flowtex_scene::{Error, Result, Source, Streaks};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};

/// Names and values, which Python gives as a list of pairs.
#[derive(Clone)]
pub(crate) struct Keywords(pub Vec<(String, Value)>);

impl Keywords {
    /// The settings of the group `S`, to which every keyword must belong.
    pub(crate) fn settings<S: Settings>(self) -> Result<S> {
        for (index, (name, _)) in self.0.iter().enumerate() {
            if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::Usage(format!("`{name}` is chosen for you, and cannot be set")));
            }
        }
        S::from_values(self.0)
    }
}

impl<'py> FromPyObject<'_, 'py> for Keywords {
    type Error = PyErr;

    fn extract(pairs: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let pairs: Vec<(String, Bound<'py, PyAny>)> = pairs.extract()?;
        let converted = pairs.into_iter().map(|(name, object)| Ok((name, value(&object)?)));
        converted.collect::<PyResult<_>>().map(Self)
    }
}

/// The names of the settings for reading, and of those for streaks.
#[pyfunction]
pub(crate) fn option_names() -> [Vec<&'static str>; 2] {
    [Source::describe(), Streaks::describe()]
        .map(|group| group.iter().map(|(setting, _)| setting.name).collect())
}

/// Sequences and mappings are read one level deep, so one that contains itself does no harm.
fn value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    let items: PyResult<_> = if let Ok(list) = object.cast::<PyList>() {
        list.iter().map(|item| scalar(&item)).collect()
    } else if let Ok(mapping) = object.cast::<PyDict>() {
        mapping
            .iter()
            .map(|(key, item)| Ok(Value::Entry(key.to_string(), Box::new(scalar(&item)?))))
            .collect()
    } else {
        return scalar(object);
    };
    items.map(Value::List)
}

fn scalar(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if object.is_instance_of::<PyBool>() {
        Value::Switch(object.extract()?)
    } else if object.is_instance_of::<PyFloat>() {
        Value::Number(object.extract()?)
    } else if object.is_instance_of::<PyInt>()
        && let Ok(number) = object.extract()
    {
        Value::Integer(number)
    } else if !object.is_instance_of::<PyString>()
        && let Ok(path) = object.extract::<PathBuf>()
    {
        Value::Path(path)
    } else {
        Value::Text(object.str()?.extract()?)
    })
}
