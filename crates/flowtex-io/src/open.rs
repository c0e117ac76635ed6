//! The ways to get a [`Dataset`] from bytes.

use std::path::Path;

use crate::dataset::{Dataset, File};
use crate::error::{Error, ErrorKind, refusal};

/// A reader of a format that this crate lacks, for [`Dataset::open_with`].
///
/// A reader says only what a file holds. If its attributes follow the CF conventions, the field is
/// then found as it would be in NetCDF.
///
/// ```
/// use flowtex_io::{Dataset, ErrorKind, File, Reader, Selection, Variable};
/// use ndarray::Array2;
/// use std::path::Path;
///
/// /// A `.wind` file holds the speed of a uniform westerly.
/// struct Wind;
///
/// impl Reader for Wind {
///     fn read(&self, path: &Path) -> Result<Option<File>, ErrorKind> {
///         if path.extension().is_none_or(|extension| extension != "wind") {
///             return Ok(None);
///         }
///         let text = std::fs::read_to_string(path)?;
///         let speed = text.parse().map_err(|_| ErrorKind::Damaged("it is no number".into()))?;
///         let component = |name, value: f64| {
///             Variable::from_array(name, &["y", "x"], Array2::from_elem((2, 2), value))
///         };
///         Ok(Some(File::new("wind", vec![component("u", speed)?, component("v", 0.0)?])))
///     }
/// }
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("today.wind");
/// std::fs::write(&path, "7")?;
/// let reading = Dataset::open_with([&path], &Wind)?.read(&Selection::new())?;
/// assert_eq!(reading.field().at([0.5, 0.5]), [7.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Reader {
    /// What a file holds, or `None` to leave the file to the built-in readers.
    ///
    /// # Errors
    ///
    /// Whatever stops a file of this reader's format from being read.
    fn read(&self, path: &Path) -> Result<Option<File>, ErrorKind>;
}

struct BuiltIn;

impl Reader for BuiltIn {
    fn read(&self, _: &Path) -> Result<Option<File>, ErrorKind> {
        Ok(None)
    }
}

impl Dataset {
    /// A dataset of files that were built in memory or read already.
    ///
    /// # Errors
    ///
    /// If there is no file.
    pub fn from_files(files: impl IntoIterator<Item = File>) -> Result<Self, Error> {
        let mut files: Vec<File> = files.into_iter().collect();
        if files.is_empty() {
            return Err(Error::new("input", refusal!(NotFound, "no file was given")));
        }
        #[cfg(feature = "grib")]
        crate::read::grib::join(&mut files);
        Ok(Self::new(files))
    }

    /// Opens files and lists what they hold. Where the format allows, values are read only later.
    ///
    /// VTK files that hold the same arrays at the same time, but in different places, are joined as
    /// the pieces of one mesh.
    ///
    /// # Errors
    ///
    /// If no path is given, or a file cannot be read, is damaged or has an unknown format.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Self::open_with(paths, &BuiltIn)
    }

    /// Opens files as [`Dataset::open`] does, but offers each to `reader` first.
    ///
    /// # Errors
    ///
    /// As for [`Dataset::open`], and those of `reader`.
    pub fn open_with(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        reader: &dyn Reader,
    ) -> Result<Self, Error> {
        let paths: Vec<_> = paths.into_iter().collect();
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let offered: Vec<_> = paths.iter().map(|path| reader.read(path).transpose()).collect();
        if offered.iter().all(Option::is_none)
            && let Some(joined) = crate::read::open_pieces(&paths)
        {
            return Self::from_files([joined.with_path(paths[0])]);
        }
        let open = |(path, file): (&Path, Option<_>)| {
            let file = file.unwrap_or_else(|| crate::read::open(path));
            file.map(|file| file.with_path(path)).map_err(|kind| Error::at(path, kind))
        };
        let files: Result<Vec<_>, _> = paths.into_iter().zip(offered).map(open).collect();
        Self::from_files(files?)
    }

    /// Reads the content of one file from memory. See [`File::from_bytes`].
    ///
    /// # Errors
    ///
    /// If the content is damaged or has an unknown format.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_files([File::from_bytes(name, bytes)?])
    }
}

impl File {
    /// Reads the content of a file from memory.
    ///
    /// The format is detected from the content. `name` stands for the path in messages, and names
    /// an array that has no name of its own, as `u.npy` does.
    ///
    /// # Errors
    ///
    /// If the content is damaged or has an unknown format.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let path = Path::new(name);
        let file = crate::read::from_bytes(path, bytes.into());
        file.map(|file| file.with_path(path)).map_err(|kind| Error::at(path, kind))
    }
}
