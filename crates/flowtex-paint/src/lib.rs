//! Turns raw intensities into a picture: contrast, colour, relief and a legend.
//!
//! [`Paint`] holds the settings. The contrast comes from the levels that the renderer predicted,
//! and the colours from one range for the whole view. So tiles and frames that are painted
//! separately match.
//!
//! | Feature | Adds |
//! |---|---|
//! | `legend` (default) | `Legend`: axes and a colour bar |
//! | `glyphs` | `Glyphs`: ellipses and arrows, as pixels or SVG |
//! | `image` | Conversions between [`Picture`] and the buffers of the `image` crate |
//!
//! ```
//! use flowtex_field::{Example, Speed};
//! use flowtex_paint::{Coloring, Colormap, Paint};
//! use flowtex_raster::View;
//!
//! let field = Example::Dipole;
//! let image = flowtex_lic::Lic::new().render(&field, &View::fit(field.window(), 320)?)?;
//! let speed = Coloring::by(Speed::of(field)).colormap(Colormap::Magma);
//! let picture = Paint::new().coloring(speed).apply(&image)?;
//! assert_eq!((picture.width(), picture.height()), (320, 200));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod basemap;
mod blend;
mod color;
mod coloring;
mod colormap;
#[cfg(feature = "image")]
mod convert;
mod direction_colors;
mod edges;
mod error;
#[cfg(feature = "glyphs")]
mod glyphs;
#[cfg(feature = "legend")]
mod legend;
mod paint;
mod painter;
mod picture;
mod relief;
mod retouch;
mod stroke;
mod tone;

pub use basemap::Basemap;
pub use blend::Blend;
pub use color::Color;
pub use coloring::{ColorKey, Coloring, Scale};
pub use colormap::Colormap;
pub use direction_colors::DirectionColors;
pub use error::Error;
#[cfg(feature = "glyphs")]
pub use glyphs::{Glyphs, Shape};
#[cfg(feature = "legend")]
pub use legend::Legend;
pub use paint::Paint;
pub use painter::Painter;
pub use picture::{Depth, Picture};
pub use tone::Equalize;
