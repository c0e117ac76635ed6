//! Recipes that combine several techniques.
//!
//! | Recipe | Input | Result |
//! |---|---|---|
//! | [`Brush`] | A photograph | Brush strokes along its edges |
//! | `Mosaic`, with the `mosaic` feature | A photograph | Stones that are small along its edges |
//! | [`Fabric`] | A tensor field | Threads along both eigenvectors |
//!
//! A photograph is a [`Bitmap`](flowtex_raster::Bitmap). `flowtex_io::read_texture` reads one from
//! a file, and `TryFrom` makes one from a buffer of the `image` crate.

mod brush;
mod error;
mod fabric;
#[cfg(feature = "mosaic")]
mod mosaic;
mod photo;

pub use brush::Brush;
pub use error::Error;
pub use fabric::Fabric;
#[cfg(feature = "mosaic")]
pub use mosaic::Mosaic;
pub use photo::view_of;
