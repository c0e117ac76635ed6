use super::Selection;
use flowtex_field::{ScalarField, TensorField, VectorField};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// A vector field from a dataset, and how it was read.
#[derive(Clone)]
pub struct Reading {
    pub(super) field: Arc<dyn VectorField>,
    pub(super) tensors: Option<TensorField<'static>>,
    pub(super) names: String,
    pub(super) units: String,
    /// That of one component.
    pub(super) shape: Vec<usize>,
    pub(super) grid: String,
    pub(super) axes: [String; 2],
    pub(super) notes: Vec<String>,
    pub(super) preparation: Duration,
    /// With the slice that was taken by default.
    pub(super) selection: Selection,
}

impl Reading {
    /// The field.
    pub fn field(&self) -> Arc<dyn VectorField> {
        self.field.clone()
    }

    /// The tensors, if the field is one of their eigenvectors.
    pub fn tensors(&self) -> Option<TensorField<'static>> {
        self.tensors.clone()
    }

    /// The variables that the field is made of.
    pub fn names(&self) -> &str {
        &self.names
    }

    /// The units of the vectors; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// The kind and size of the grid, in words.
    pub fn grid(&self) -> &str {
        &self.grid
    }

    /// The names and units of the picture's x and y.
    pub fn axes(&self) -> [&str; 2] {
        self.axes.each_ref().map(String::as_str)
    }

    /// Each assumption that was made, as a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The time taken to make a field of the arrays, once they were in memory.
    #[doc(hidden)]
    pub fn preparation(&self) -> Duration {
        self.preparation
    }
}

impl fmt::Debug for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}", self.names, self.grid)
    }
}

/// A scalar field from a dataset.
#[derive(Clone)]
pub struct ScalarReading {
    pub(super) field: Arc<dyn ScalarField>,
    pub(super) name: String,
    pub(super) units: String,
    pub(super) notes: Vec<String>,
}

impl ScalarReading {
    /// The field. For a vector variable, this is its length.
    pub fn field(&self) -> Arc<dyn ScalarField> {
        self.field.clone()
    }

    /// The variable's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The units; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// Each assumption that was made, as a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Debug for ScalarReading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
