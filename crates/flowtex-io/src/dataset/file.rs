use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cells::{CellKind, Cells};
use super::variable::{Attribute, Variable};

/// What one file holds.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub(crate) path: PathBuf,
    pub(crate) format: String,
    pub(crate) variables: Vec<Variable>,
    pub(crate) attributes: BTreeMap<String, Attribute>,
    /// How the points, whose dimension is [`POINT`], are joined up.
    pub(crate) cells: Option<Cells>,
    /// Whether a third axis is one of space, to be sliced, rather than levels to pick from.
    pub(crate) is_volume: bool,
    pub(crate) y_down: bool,
    /// What the reader assumed.
    pub(crate) notes: Vec<String>,
    /// The fields of a GRIB file, which are stacked with those of other files. Only their reader
    /// knows their type.
    #[cfg(feature = "grib")]
    pub(crate) layers: Vec<std::sync::Arc<dyn std::any::Any + Send + Sync>>,
}

/// The dimensions of values at a mesh's points, at its cells, and of a vector's components.
pub(crate) const POINT: &str = "point";
pub(crate) const CELL: &str = "cell";
pub(crate) const COMPONENT: &str = "component";

impl File {
    /// A file of these variables. `format` names its kind in reports.
    pub fn new(format: impl Into<String>, variables: Vec<Variable>) -> Self {
        Self { format: format.into(), variables, ..Self::default() }
    }

    /// Sets the path by which messages name the file.
    #[must_use]
    pub fn with_path(self, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..self }
    }

    /// Adds a global attribute.
    #[must_use]
    pub fn with_attribute(mut self, name: &str, value: impl Into<Attribute>) -> Self {
        self.attributes.insert(name.to_owned(), value.into());
        self
    }

    /// Joins the points into polygons, each given by the indices of its corners.
    ///
    /// The coordinates, and values at the points, then have the dimension `point`. Values at the
    /// cells have the dimension `cell`, and count them in the order in which they were added.
    #[must_use]
    pub fn with_polygons(
        mut self,
        polygons: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Self {
        let cells = self.cells.get_or_insert_default();
        for polygon in polygons {
            cells.push(CellKind::Polygon, polygon.as_ref().iter().copied());
        }
        self
    }

    /// A global attribute.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.get(name)
    }

    /// The text of a global attribute; empty if there is none.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.attribute(name).map_or("", Attribute::text)
    }

    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        self.attribute(name)?.numbers().first().copied()
    }

    /// The path that was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name of the format.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// The arrays of numbers.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }
}
