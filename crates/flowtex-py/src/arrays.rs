//! NumPy's arrays, read in place from other threads.

use std::sync::Arc;

use flowtex::field::GridValues;
use flowtex::ndarray::{ArrayView, Dimension, Ix2, Ix3};
use flowtex::raster::{self, Bitmap, Image, View};
use numpy::prelude::*;
use numpy::{Element, PyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Views of an array, with the array that keeps them valid.
///
/// The views claim to be `'static`. Whatever is built on them must be kept with the [`Owner`].
#[derive(Clone)]
pub(crate) struct Held<T> {
    pub value: T,
    pub owner: Owner,
}

pub(crate) type Owner = Arc<Py<PyAny>>;

#[allow(unsafe_code, reason = "work that Ctrl-C abandons outlives any borrow from Python")]
fn hold<T: Element + 'static, D: Dimension>(
    array: &Bound<'_, PyAny>,
) -> PyResult<Held<ArrayView<'static, T, D>>> {
    let typed = array.cast::<PyArray<T, D>>()?;
    if !typed.is_aligned() || typed.is_empty() {
        return Err(PyValueError::new_err(format!(
            "an array of shape {:?} is empty or unaligned",
            typed.shape()
        )));
    }
    // SAFETY: the array is aligned, and `owner` keeps its memory alive and its size fixed. As with
    // NumPy's own functions, the caller must not write to it during a call.
    let value = unsafe { typed.as_raw_array().deref_into_view() };
    Ok(Held { value, owner: Arc::new(array.clone().unbind()) })
}

impl<'py> FromPyObject<'_, 'py> for Held<GridValues<'static>> {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if array.cast::<PyArray<f32, Ix2>>().is_ok() {
            hold::<f32, Ix2>(&array)
                .map(|Held { value, owner }| Held { value: value.into(), owner })
        } else {
            hold::<f64, Ix2>(&array)
                .map(|Held { value, owner }| Held { value: value.into(), owner })
        }
    }
}

/// `[channel, row, column]`.
pub(crate) type Texels = Held<ArrayView<'static, f32, Ix3>>;

impl<'py> FromPyObject<'_, 'py> for Texels {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        hold(&array)
    }
}

impl Texels {
    pub(crate) fn bitmap(&self) -> flowtex_scene::Result<Bitmap<'static>> {
        Ok(Bitmap::from_channels(self.value)?)
    }
}

/// Refuses an array that is too large to return, with `channels` values for each pixel of `view`.
pub(crate) fn check_size(view: &View, channels: usize) -> flowtex_scene::Result<()> {
    let [width, height] = view.area().size();
    if width.saturating_mul(height).saturating_mul(channels) > Image::MAX_VALUES {
        return Err(raster::Error::TooLarge { width, height, channels }.into());
    }
    Ok(())
}
