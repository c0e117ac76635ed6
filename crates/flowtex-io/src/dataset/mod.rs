//! What every reader gives: named arrays with named dimensions, read only when they are needed.

mod cells;
mod file;
mod packed;
mod values;
mod variable;

pub(crate) use cells::{CellKind, Cells};
pub use file::File;
pub(crate) use file::{CELL, COMPONENT, POINT};
pub(crate) use packed::{Blob, MAX_BYTES, Number, Packed};
pub(crate) use values::{Source, Values, check_memory, checked_count};
pub use variable::{Attribute, Dimension, Variable};

use crate::error::{Error, Fault, list};

/// Named arrays, from one file or several or from memory, in which a field can be found.
///
/// ```
/// use flowtex_io::{Dataset, Selection, Variable};
/// use ndarray::{Array2, array};
///
/// let wind = |name, value: f32| {
///     Variable::from_array(name, &["lat", "lon"], Array2::from_elem((2, 3), value))
/// };
/// let dataset = Dataset::from_variables([
///     Variable::from_array("lon", &["lon"], array![0.0, 10.0, 20.0])?,
///     Variable::from_array("lat", &["lat"], array![50.0, 40.0])?,
///     wind("u", 10.0)?.with_attribute("units", "m s-1"),
///     wind("v", 500.0)?.with_attribute("units", "cm/s"),
/// ]);
/// let field = dataset.read(&Selection::new())?.field();
/// assert!(field.domain().is_geographic());
/// assert_eq!(field.at([5.0, 45.0]), [10.0, 5.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Dataset {
    files: Vec<File>,
    /// The file and the name of x, y and perhaps z, if the user has named them.
    pub(crate) coordinates: Vec<(usize, String)>,
}

impl Dataset {
    pub(crate) fn new(mut files: Vec<File>) -> Self {
        for (index, file) in files.iter_mut().enumerate() {
            file.variables.iter_mut().for_each(|variable| variable.file = index);
        }
        Self { files, coordinates: Vec::new() }
    }

    /// A dataset of arrays in memory, which are understood as those of a NetCDF file would be.
    pub fn from_variables(variables: impl IntoIterator<Item = Variable>) -> Self {
        let variables = variables.into_iter().map(|variable| Variable { file: 0, ..variable });
        let file = File::new("arrays in memory", variables.collect()).with_path("arrays");
        Self { files: vec![file], coordinates: Vec::new() }
    }

    /// The files, in the order given.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The variables of all files.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.files.iter().flat_map(|file| &file.variables)
    }

    pub(crate) fn error(&self, fault: impl Into<Fault>) -> Error {
        Error::new(list(self.files.iter().map(|file| file.path.display())), fault)
    }
}
