//! Line integral convolution: a texture smeared along the streamlines of a field.
//!
//! [`Lic`] holds the settings. It draws by the fast method of Hege and Stalling, *LIC:
//! Acceleration, Animation, and Zoom*, where one long line serves every pixel that it crosses;
//! or, with [`Lic::exact`], by tracing a line from each pixel.
//!
//! ```
//! use flowtex_field::{Window, from_fn};
//! use flowtex_lic::Lic;
//! use flowtex_raster::View;
//!
//! let eastward = from_fn(|_, _| [1.0, 0.0]);
//! let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, 128)?;
//! let image = Lic::new().length(30.0).render(&eastward, &view)?;
//!
//! // Streaks run along the rows, so neighbours in a row differ by one texel in 30 at most.
//! let values = image.values();
//! assert!((values[[64, 64]] - values[[64, 65]]).abs() < 2.0 / 30.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod convolver;
mod exact;
mod lengths;
mod lic;
mod magnified;
mod passes;
mod plain;
mod technique;
mod tracing;
mod warp;

pub use lic::Lic;
pub use plain::PlainLic;
pub use tracing::{LineLength, Quality, SeedOrder, Tracing};

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scalar given to [`Lic::length_by`] is missing all over the view.
    #[error("the scalar that sets the streak length has no value in the window")]
    NoLengthValues,
    /// The settings ask for more than a [`PlainLic`] holds.
    #[error("plain LIC cannot draw with {setting}")]
    NotPlain {
        /// The first setting that goes beyond it, in words.
        setting: &'static str,
    },
    /// The kernel cannot be stretched to the length of a streak.
    #[error(transparent)]
    Kernel(#[from] flowtex_kernel::Error),
    /// A setting is out of range, or the field is unusable.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The view, the texture or the schedule failed.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
