//! The line engine: covers a picture with streamlines, which a technique shades.
//!
//! This is the loop of fast line integral convolution, from Hege and Stalling, *LIC: Acceleration,
//! Animation, and Zoom*, without the convolution. It seeds a line on a pixel that still needs one,
//! traces it, asks for the value of each of its points, and deposits those on the pixels that the
//! line crosses. One line serves hundreds of pixels.
//!
//! Implement [`LineShader`] to say what the values are, and draw with [`LineTechnique`]. Tiles,
//! threads, gaps and fields without a sign are taken care of.
//!
//! ```
//! use flowtex_field::{Window, from_fn};
//! use flowtex_lines::{Line, LineShader, LineTechnique};
//! use flowtex_raster::{Levels, Technique, View};
//!
//! /// How far the flow climbs over the next 10 pixels.
//! #[derive(Clone)]
//! struct Climb;
//!
//! impl LineShader for Climb {
//!     fn reach(&self) -> usize {
//!         10
//!     }
//!
//!     fn levels(&self) -> Levels {
//!         Levels::new(0.0, 4.0)
//!     }
//!
//!     fn shade(&self, line: &Line<'_>, values: &mut [f32]) {
//!         let points = line.points();
//!         for (index, value) in values.iter_mut().enumerate() {
//!             let ahead = points[(index + 10).min(points.len() - 1)];
//!             *value = (ahead[1] - points[index][1]) as f32;
//!         }
//!     }
//! }
//!
//! let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, 64)?;
//! let image = LineTechnique::new(Climb).render(&from_fn(|_, _| [4.0, 3.0]), &view)?;
//! assert!(image.values().iter().all(|climb| (climb - 6.0).abs() < 0.05));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod engine;
mod technique;

pub use technique::{Line, LineShader, LineTechnique};
