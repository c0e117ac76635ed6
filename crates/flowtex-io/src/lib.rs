//! Reads vector fields from scientific files, and writes flow pictures.
//!
//! Reading takes three steps. A reader gives a [`Dataset`] of named arrays. The conventions of its
//! format and the user's [`Selection`] give an [`Interpretation`], in which every answer has its
//! evidence. Assembly then makes the field of a [`Reading`].
//!
//! The format is detected from a file's content, and each format is a feature of this crate.
//!
//! ```
//! # #[cfg(feature = "table")] {
//! use flowtex_io::{Dataset, Selection};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("piv.csv");
//! std::fs::write(&path, "x,y,u,v\n0,0,1,0\n2,0,3,0\n0,1,1,0\n2,1,3,0\n")?;
//!
//! let reading = Dataset::open([&path])?.read(&Selection::new())?;
//! assert_eq!(reading.field().at([1.0, 0.5]), [2.0, 0.0]);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![cfg_attr(
    not(feature = "formats"),
    allow(unused, reason = "readers share what one alone may not need")
)]

mod assemble;
mod calendar;
mod conventions;
mod dataset;
mod error;
#[cfg(feature = "geotiff")]
mod geokeys;
mod interpret;
mod interpretation;
mod message;
mod open;
mod read;
mod reading;
mod selection;
mod units;
mod vocabulary;
mod write;

pub use dataset::{Attribute, Dataset, Dimension, File, Variable};
#[doc(hidden)]
pub use error::quoted;
pub use error::{Error, ErrorKind, Problem};
pub use interpretation::{Answer, Evidence, Interpretation, Question};
pub use message::{Message, Setting};
pub use open::Reader;
#[cfg(feature = "vtk")]
pub use read::listed_files;
#[cfg(feature = "svg")]
pub use read::read_strokes;
pub use read::read_texture;
pub use reading::{
    FurtherDimension, Reading, ScalarReading, SurfaceReading, TimeAxis, VolumeReading,
};
pub use selection::{
    AngleUnit, ComponentFrame, Eigenvector, Layout, Plane, Selection, Stokes, TensorOrder,
};
#[cfg(feature = "gltf")]
pub use write::write_glb;
pub use write::{AtomicFile, FilmWriter, Save, StillWriter, write_npy, write_png, write_vti};
