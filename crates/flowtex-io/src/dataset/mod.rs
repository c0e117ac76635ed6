//! What every reader gives: named arrays with named dimensions, read only when they are needed.

mod cells;
mod packed;
mod values;
mod variable;

pub(crate) use cells::{CellKind, Cells};
pub(crate) use packed::{Blob, Number, Packed};
pub(crate) use values::{Source, Values, checked_count};
pub(crate) use variable::Attribute;
pub use variable::{Dimension, Variable};

use crate::error::{fault, list};
use crate::{Error, ErrorKind};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// One file, or several that make one field.
#[derive(Debug)]
pub struct Dataset {
    files: Vec<File>,
}

impl Dataset {
    /// Opens the files and reads what they hold, but where the format allows, not yet the data.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let open = |(index, path): (usize, &Path)| {
            let mut file = crate::read::open(path).map_err(|kind| Error::at(path, kind))?;
            file.path = path.to_owned();
            file.variables.iter_mut().for_each(|variable| variable.file = index);
            Ok(file)
        };
        let files: Vec<File> = paths
            .into_iter()
            .enumerate()
            .map(|(i, path)| open((i, path.as_ref())))
            .collect::<Result<_, Error>>()?;
        if files.is_empty() {
            return Err(Error::new("input", fault!(Selection, "no file was given")));
        }
        Ok(Self { files })
    }

    /// The files, in the order given.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The variables of all files.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.files.iter().flat_map(|file| &file.variables)
    }

    pub(crate) fn variables_mut(&mut self) -> impl Iterator<Item = &mut Variable> {
        self.files.iter_mut().flat_map(|file| &mut file.variables)
    }

    pub(crate) fn error(&self, kind: ErrorKind) -> Error {
        Error::new(list(self.files.iter().map(|file| file.path.display())), kind)
    }
}

/// What one file holds.
#[derive(Debug, Default)]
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
}

/// The dimensions of values at a mesh's points, at its cells, and of a vector's components.
pub(crate) const POINT: &str = "point";
pub(crate) const CELL: &str = "cell";
pub(crate) const COMPONENT: &str = "component";

impl File {
    pub(crate) fn new(format: impl Into<String>, variables: Vec<Variable>) -> Self {
        Self { format: format.into(), variables, ..Self::default() }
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
