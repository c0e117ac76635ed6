//! Random increment streamlines (RIS): the look of LIC with no texture and no convolution.
//!
//! This is the loop of fast LIC with cheaper values. Each pixel that still needs a line seeds one,
//! which starts at a random value and changes by a small random step at each pixel. Neighbouring
//! tiles share the lines that cross their border, so the tiles do not show.
//!
//! ```
//! use flowtex_field::Example;
//! use flowtex_raster::View;
//! use flowtex_ris::Ris;
//!
//! let image = Ris::new().length(30.0).render(&Example::Dipole, &View::fit(Example::Dipole.window(), 200)?)?;
//! assert!((image.values().mean().unwrap() - 0.5).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod particles;
mod ris;
mod technique;
mod walk;

pub use ris::{Overlap, Ris};
pub use walk::Increments;

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field does not tell upstream from downstream, so nothing can move along it.
    #[error("the field has no sign, so there is no way for its particles to move")]
    NoSign,
    /// A setting is out of range, or the field is unusable.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The view, the texture or the schedule failed.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
