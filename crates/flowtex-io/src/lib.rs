//! Reads vector fields from scientific files, and writes flow pictures.
//!
//! Every reader gives the same model, a [`Dataset`] of named arrays. A [`Selection`] says what
//! cannot be guessed, and the [`Reading`] holds the field with each assumption that was made.
//! Formats are told by content, and each is a feature of this crate.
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

mod calendar;
mod choose;
mod dataset;
mod error;
mod message;
mod open;
mod read;
mod units;
mod vocabulary;
mod write;

pub use choose::{
    ComponentFrame, Eigenvector, Layout, Plane, Reading, ScalarReading, Selection, Stokes,
    SurfaceReading, TensorOrder, TimeAxis, VolumeReading,
};
pub use dataset::{Attribute, Dataset, Dimension, File, Variable};
#[doc(hidden)]
pub use error::quoted;
pub use error::{Error, ErrorKind, Problem};
pub use message::{Message, Setting};
pub use open::Reader;
#[cfg(feature = "svg")]
pub use read::read_strokes;
pub use read::read_texture;
#[cfg(feature = "gltf")]
pub use write::write_glb;
pub use write::{AtomicFile, FilmWriter, Save, StillWriter, write_npy, write_png, write_vti};
