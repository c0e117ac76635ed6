//! VTK's legacy, XML and HDF5 formats, which hold the same kinds of data.
//!
//! Each reader gives pieces, perhaps for several times or by way of a list of other files. The
//! pieces of one time are joined into one grid or mesh.

mod cells;
mod encoding;
#[cfg(feature = "netcdf")]
mod hdf;
mod join;
mod lagrange;
mod legacy;
mod list;
mod piece;
mod scanner;
mod serendipity;
mod shapes;
mod tree;
mod weld;
mod xml;

use super::format::Format;
use super::steps;
use crate::File;
use crate::dataset::Blob;
use crate::error::{Result, bail};
pub use list::listed_files;
use piece::Piece;
use std::path::Path;

/// What a VTK file holds.
struct Document {
    format: String,
    content: Content,
}

enum Content {
    Pieces(Vec<Piece>),
    /// The times, and what reads the pieces of any by its index.
    Steps(Vec<f64>, Box<dyn Fn(usize) -> Result<Vec<Piece>> + Send + Sync>),
    List(Vec<list::Entry>),
}

impl Document {
    /// Reads a file of any of VTK's formats, or returns `None` for any other.
    fn read(blob: &Blob) -> Result<Option<Self>> {
        let whole = || blob.read(0..blob.len());
        match Format::of(blob)? {
            Format::VtkLegacy => legacy::read(&whole()?).map(Some),
            Format::VtkSeries => list::read_series(&whole()?).map(Some),
            Format::VtkXml => xml::read(&whole()?).map(Some),
            #[cfg(feature = "netcdf")]
            Format::Hdf5 => hdf::read(super::hdf5::Tree::open(blob)?),
            _ => Ok(None),
        }
    }

    /// `path` is where the files that this one lists are looked for.
    fn into_file(self, path: Option<&Path>) -> Result<File> {
        let Self { format, content } = self;
        match (content, path) {
            (Content::Pieces(pieces), _) => Ok(join::join(pieces)?.into_file(&format)),
            (Content::Steps(times, read), _) => {
                let load = move |step| Ok(join::join(read(step)?)?.into_file(&format));
                steps::in_time(times, load, |variable| variable.text("axis") != "none")
            }
            (Content::List(entries), Some(path)) => {
                Self { format, content: list::follow(entries, path)? }.into_file(None)
            }
            (Content::List(_), None) => {
                bail!(Unsupported, "it only lists other files, so it must be opened by its path")
            }
        }
    }
}

pub(super) fn read(blob: &Blob, path: Option<&Path>) -> Result<File> {
    match Document::read(blob)? {
        Some(document) => document.into_file(path),
        None => bail!(Unsupported, "this is not a VTK file"),
    }
}

/// One file of several that are the pieces of one mesh, as each rank of a simulation writes.
///
/// This is `None` for files that hold different arrays, that state different times, or that cover
/// the same space as time steps do. It is also `None` if any cannot be read, so that the error can
/// come from opening that one alone.
pub(super) fn read_pieces(paths: &[&Path]) -> Option<File> {
    let mut all: Vec<Piece> = Vec::new();
    let mut format = String::new();
    let mut last_bounds = None;
    for path in paths {
        let document = Document::read(&super::load(path).ok()?).ok()??;
        let Content::Pieces(pieces) = document.content else { return None };
        let Some(piece) = pieces.first() else { continue };
        let bounds = piece::bounds(pieces.iter().map(|piece| &piece.shape));
        let is_alike = |first: &Piece| {
            first.names().eq(piece.names())
                && first.attributes.get("time") == piece.attributes.get("time")
        };
        if !all.first().is_none_or(is_alike)
            || last_bounds.is_some_and(|last| coincide(last, bounds))
        {
            return None;
        }
        last_bounds = Some(bounds);
        format = document.format;
        all.extend(pieces);
    }
    let mut file = join::join(all).ok()?.into_file(&format);
    file.notes.push(format!("the {} files are joined, as pieces of one mesh", paths.len()));
    Some(file)
}

/// Whether two boxes share nearly all of the range that they cover along every axis.
fn coincide([a_min, a_max]: [[f64; 3]; 2], [b_min, b_max]: [[f64; 3]; 2]) -> bool {
    const NEARLY_ALL: f64 = 0.9;
    (0..3).all(|axis| {
        let shared = a_max[axis].min(b_max[axis]) - a_min[axis].max(b_min[axis]);
        let covered = a_max[axis].max(b_max[axis]) - a_min[axis].min(b_min[axis]);
        shared >= NEARLY_ALL * covered
    })
}
