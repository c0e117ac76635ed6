//! The options that the front ends of flowtex share, and the scene that they describe.
//!
//! Each option is defined once, as a command-line flag. This crate serves the front ends and is
//! not a stable interface; programs should use `flowtex`.
//!
//! ```
//! use flowtex::raster::Schedule;
//! use flowtex_scene::{Options, Scene};
//!
//! let options = Options::parse(["--example=dipole", "--size=160", "--color=direction"])?;
//! let scene = Scene::new(options.source.read()?, options.look)?;
//! let image = Schedule::new().render(&*scene.renderer()?)?;
//! assert_eq!(scene.canvas()?.picture(&image).height(), 100);
//! # Ok::<(), flowtex_scene::Error>(())
//! ```

mod art;
mod error;
mod film;
mod finish;
mod input;
mod method;
mod options;
mod packing;
pub mod parse;
mod scene;
mod source;
mod steps;
mod streaks;

pub use art::{Art, Style};
pub use error::{Error, Result, one_line};
pub use film::{Film, Movement};
pub use finish::{Canvas, Finish};
pub use input::{Input, Quantity};
pub use method::Method;
pub use options::{Frame, Look, Options};
pub use packing::Packing;
pub use scene::Scene;
pub use source::Source;
pub use streaks::Streaks;
