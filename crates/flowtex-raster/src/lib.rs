//! The pixels of a flow picture: where they lie, what feeds them, and how they are shared out.
//!
//! - A [`View`] lays pixels over a window of the data. [`Framing`] chooses one for a field.
//! - A [`Texture`] is the input: [`Noise`] or a [`Bitmap`].
//! - A [`TileRenderer`] is a technique. Each tile is a pure function of its [`Area`], so a
//!   [`Schedule`] gives the same [`Image`] on any number of threads.
//!
//! ```
//! use flowtex_field::Window;
//! use flowtex_raster::{Noise, Texture, View};
//!
//! let view = View::fit(Window::new(0.0, 4.0, 0.0, 3.0)?, 400)?;
//! assert_eq!(view.height(), 300);
//! let noise = Noise::white().seed(7).to_array(&view)?;
//! assert!((noise.mean().unwrap() - 0.5).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod drift;
mod error;
mod frames;
mod framing;
mod image;
#[doc(hidden)]
pub mod patch;
mod pool;
mod schedule;
mod technique;
mod texture;
mod view;

pub use area::{Area, TILE_SIZE};
pub use drift::Drift;
pub use error::{Error, TechniqueError};
pub use frames::MAX_FRAMES;
pub use frames::check_frames;
pub use framing::{Framing, Size};
pub use image::{Counts, Image, Levels};
pub use pool::Pool;
pub use schedule::{Schedule, TileRenderer};
pub use technique::{Technique, Textured};
pub use texture::hash;
pub use texture::{Bitmap, Noise, NoiseKind, Statistics, Texture, Wrap};
pub use texture::{FnTexture, texture_from_fn};
pub use view::{Pixel, View};
