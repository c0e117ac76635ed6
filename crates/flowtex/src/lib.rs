//! Dense pictures of vector and tensor fields.
//!
//! The main technique is line integral convolution (LIC), which blurs noise along the streamlines
//! of a field, so that every pixel shows the direction of the flow.
//!
//! A picture takes four steps: a field, a view of it, a technique, and paint.
//!
//! ```
//! use flowtex::ndarray::Array2;
//! use flowtex::prelude::*;
//!
//! let u = Array2::from_shape_fn((40, 60), |(row, _)| 20.0 - row as f32);
//! let v = Array2::from_shape_fn((40, 60), |(_, column)| column as f32 - 30.0);
//!
//! let field = GridField::from_arrays(u.view(), v.view())?;
//! let image = Lic::new().length(30.0).render(&field, &View::of(&field)?)?;
//! let picture = Paint::new().color_by(Speed::of(&field)).apply(&image)?;
//! assert_eq!((picture.width(), picture.height()), (1560, 1040));
//! # Ok::<(), flowtex::Error>(())
//! ```
//!
//! Each module is a crate that can also be used alone.
//!
//! | To | See |
//! |---|---|
//! | Make a field of arrays, a mesh or a closure | [`field`] |
//! | Read a field from a file, or save a picture | [`io`] |
//! | Trace streamlines | [`ode`] |
//! | Choose the window, the size, the texture and the threads | [`raster`] |
//! | Draw by line integral convolution | [`lic`], [`kernel`] |
//! | Make a loop, a zoom or a film of unsteady flow | [`anim`] |
//! | Pack ellipses for glyphs and textures | [`aniso`] |
//! | Make brush strokes, a mosaic or fabric | [`art`] |
//! | Project a field on to a map | [`geo`] |
//! | Draw by random increment streamlines | [`ris`] |
//! | Draw by spot noise or directional convolution | [`spot`] |
//! | Draw on a curved surface, or in a volume | [`surface`] |
//! | Set contrast and colour, or add a legend | [`paint`] |
//!
//! # Your own types
//!
//! | To supply | Call | Or implement |
//! |---|---|---|
//! | A field | [`field::from_fn`] | [`field::VectorField`] |
//! | A texture | [`raster::texture_from_fn`] | [`raster::Texture`] |
//! | A technique | | [`raster::Technique`], or [`lines::LineShader`] to use the fast tracer |
//! | Intensities to paint | [`raster::Image::from_array`] | |
//!
//! # Features
//!
//! None is on by default. Without them, the crate writes PNG and `.npy`, and reads no files.
//!
//! | Feature | Adds |
//! |---|---|
//! | `formats` | Every file format, and `image` |
//! | `fits`, `flo`, `matlab`, `netcdf`, `nifti`, `numpy`, `svg`, `table`, `vtk`, `workbook` | The reader of that format |
//! | `gif`, `gltf`, `tiff` | The writer of that format |
//! | `image` | PNG and JPEG textures, and conversions with the buffers of the `image` crate |
//! | `legend` | Axes and a colour bar |
//! | `glyphs` | Ellipses and arrows, and mosaics |
//! | `coastlines` | Coastlines for maps |

pub use flowtex_anim as anim;
pub use flowtex_aniso as aniso;
pub use flowtex_art as art;
pub use flowtex_field as field;
pub use flowtex_geo as geo;
pub use flowtex_io as io;
pub use flowtex_kernel as kernel;
pub use flowtex_lic as lic;
pub use flowtex_lines as lines;
pub use flowtex_ode as ode;
pub use flowtex_paint as paint;
pub use flowtex_raster as raster;
pub use flowtex_ris as ris;
pub use flowtex_spot as spot;
pub use flowtex_surface as surface;
#[cfg(feature = "image")]
pub use image;
pub use ndarray;

/// What most programs need.
pub mod prelude {
    pub use crate::anim::{Advection, Loop, Zoom};
    pub use crate::field::{
        Axis, Example, Formula, Grid, GridField, GridScalar, ScalarField, Speed, VectorField,
        Window, from_fn, scalar_from_fn,
    };
    pub use crate::io::{Dataset, Save, Selection};
    pub use crate::kernel::Kernel;
    pub use crate::lic::{Lic, Quality};
    pub use crate::ode::Tracer;
    #[cfg(feature = "legend")]
    pub use crate::paint::Legend;
    pub use crate::paint::{Coloring, Colormap, Paint, Picture};
    pub use crate::raster::{
        Bitmap, Framing, Image, Noise, NoiseKind, Schedule, Size, Technique, View, texture_from_fn,
    };
    pub use crate::ris::Ris;
    pub use crate::spot::SpotNoise;
}

/// The error of any module, so that `?` works on all of them in one function.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An error of the [`field`] module.
    #[error(transparent)]
    Field(#[from] field::Error),
    /// An error of the [`surface`] module.
    #[error(transparent)]
    Surface(#[from] surface::Error),
    /// An error of the [`spot`] module.
    #[error(transparent)]
    Spot(#[from] spot::Error),
    /// An error of the [`ris`] module.
    #[error(transparent)]
    Ris(#[from] ris::Error),
    /// An error of the [`aniso`] module.
    #[error(transparent)]
    Aniso(#[from] aniso::Error),
    /// An error of the [`art`] module.
    #[error(transparent)]
    Art(#[from] art::Error),
    /// An error of the [`anim`] module.
    #[error(transparent)]
    Anim(#[from] anim::Error),
    /// A projection or a map could not be made.
    #[error(transparent)]
    Geo(#[from] geo::Error),
    /// An error of the [`io`] module.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// An error of the [`kernel`] module.
    #[error(transparent)]
    Kernel(#[from] kernel::Error),
    /// An error of the [`lic`] module.
    #[error(transparent)]
    Lic(#[from] lic::Error),
    /// An error of the [`ode`] module.
    #[error(transparent)]
    Ode(#[from] ode::Error),
    /// An error of the [`paint`] module.
    #[error(transparent)]
    Paint(#[from] paint::Error),
    /// An error of the [`raster`] module.
    #[error(transparent)]
    Raster(#[from] raster::Error),
}

/// A result with the [`Error`] of any module.
pub type Result<T, E = Error> = std::result::Result<T, E>;

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust.md")]
struct RustGuide;
