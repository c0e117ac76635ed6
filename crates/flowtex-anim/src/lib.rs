//! Films of vector fields.
//!
//! | To show | Use |
//! |---|---|
//! | Which way, and how fast, a steady flow goes | [`Loop`] |
//! | A detail, and where it lies in the whole | [`Zoom`] |
//! | A flow that changes | [`Advection`] |
//! | The path lines of a flow that changes | [`Uflic`] |
//!
//! Each takes the settings of a still picture and gives an iterator, which draws frames as they
//! are asked for. All frames have the same levels, so they can be painted alike.
//!
//! ```
//! use flowtex_anim::Loop;
//! use flowtex_field::Example;
//! use flowtex_lic::Lic;
//! use flowtex_raster::{Schedule, View};
//!
//! let view = View::fit(Example::Dipole.window(), 160)?;
//! let frames = Loop::new(12).render(Lic::new(), Example::Dipole, &view, &Schedule::new())?;
//! assert_eq!(frames.collect::<Result<Vec<_>, _>>()?.len(), 12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advection;
mod anchored;
mod loops;
mod uflic;
mod zoom;

pub use advection::Advection;
pub use anchored::AnchoredNoise;
#[doc(inline)]
pub use flowtex_raster::Drift;
pub use loops::{Loop, Motion};
pub use uflic::Uflic;
pub use zoom::Zoom;

/// Frames, each drawn when it is asked for.
pub type Frames<'a> = Box<dyn Iterator<Item = Result<flowtex_raster::Image, Error>> + 'a>;

/// Why a film could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error("the field has no sign, so there is no way for its streaks to move")]
    NoSign,
    #[error("a loop needs the fast method and streaks of one length")]
    LoopSettings,
    #[error("the target {target} lies outside the data, which covers {bounds}")]
    Target { target: flowtex_field::Window, bounds: flowtex_field::Window },
    #[error("a film runs between two finite times, the earlier first, not {from} and {to}")]
    Span { from: f64, to: f64 },
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    #[error(transparent)]
    Kernel(#[from] flowtex_kernel::Error),
    #[error(transparent)]
    Lic(#[from] flowtex_lic::Error),
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}

impl Error {
    /// Converts the error of a technique, so that one of LIC is found under its own variant.
    fn of_technique(error: flowtex_raster::Error) -> Self {
        if let flowtex_raster::Error::Technique(cause) = &error
            && let Some(cause) = cause.downcast_ref::<flowtex_lic::Error>()
        {
            return Self::Lic(cause.clone());
        }
        Self::Raster(error)
    }
}
