//! The options that the front ends of flowtex share, and the scene that they describe.
//!
//! Each option is a field of a plain struct; see [`settings`]. This crate serves the front ends
//! and is not a stable interface. Programs should use `flowtex`.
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
mod detail;
mod device;
mod error;
mod fibers;
mod film;
mod findings;
mod finish;
mod flags;
mod geography;
mod input;
mod method;
mod options;
mod packing;
pub mod parse;
mod scene;
pub mod settings;
mod source;
pub mod space;
mod steps;
mod streaks;

pub use art::{Art, Style};
pub use device::Device;
pub use error::{Error, Result, one_line};
pub use film::{Film, Movement};
pub use findings::{Findings, in_backticks};
pub use finish::{Canvas, Finish};
pub use input::{Input, Quantity};
pub use method::{Alternatives, Method};
pub use options::{Frame, Look, Options};
pub use packing::Packing;
pub use scene::Scene;
pub use source::{Periodic, Source};
pub use streaks::Streaks;
