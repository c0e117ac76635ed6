//! Line integral convolution in space.
//!
//! - [`SurfaceLic`] draws on a [`Surface`], into an [`Atlas`] that stays on it from any side.
//! - [`VolumeLic`] fills a grid of voxels.
//! - [`Opacity`] picks the part of a volume that is worth showing.
//! - A [`Camera`] makes a picture of either, on the CPU.
//!
//! ```
//! use flowtex_surface::{Camera, Surface, SurfaceLic};
//!
//! let corners = vec![[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
//! let spin: Vec<_> = corners.iter().map(|&[x, y, _]: &[f64; 3]| [-y, x, 0.0]).collect();
//! let surface = Surface::new(corners, [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]])?;
//!
//! let atlas = SurfaceLic::new().resolution(100).render(&surface, &spin)?;
//! let pixels = Camera::new([64, 48]).surface(&atlas, |_, _| [1.0; 4])?;
//! assert_eq!((pixels[0][3], pixels[24 * 64 + 32][3]), (0, 255));
//! # Ok::<(), flowtex_surface::Error>(())
//! ```

mod camera;
mod example;
mod noise;
mod opacity;
mod surface;
mod threads;
mod vector;
mod volume;

pub use camera::Camera;
pub use example::torus_flow;
pub use opacity::Opacity;
pub use surface::{Atlas, Corner, Surface, SurfaceLic};
pub use volume::VolumeLic;

/// Why a surface or a volume could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The texels of a surface do not fit an atlas.
    #[error(
        "the atlas would be over the limit of {0} × {0} texels; a resolution of {fits} would fit",
        Atlas::MAX_SIDE
    )]
    LargeAtlas {
        /// A resolution at which they would.
        fits: usize,
    },
    /// A surface has too many triangles for any atlas.
    #[error(
        "{triangles} triangles do not fit an atlas of {0} × {0} texels at any resolution; decimate the mesh",
        Atlas::MAX_SIDE
    )]
    ManyTriangles {
        /// Their number.
        triangles: usize,
    },
    /// The arrays of a volume differ in size.
    #[error("the arrays of a volume have the sizes {first:?} and {other:?}; they must be equal")]
    VolumeSizes {
        /// The voxels of the first along x, y and z.
        first: [usize; 3],
        /// Those of one that differs.
        other: [usize; 3],
    },
    /// A setting is out of range, or the field is unusable.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The kernel cannot be stretched to the length of a streak.
    #[error(transparent)]
    Kernel(#[from] flowtex_kernel::Error),
    /// The view, the texture or the schedule failed.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
