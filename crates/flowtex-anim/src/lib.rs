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
pub use loops::{Loop, LoopPlan, Motion};
pub use uflic::Uflic;
pub use zoom::Zoom;

/// Frames, each drawn when it is asked for.
pub type Frames<'a> = Box<dyn Iterator<Item = Result<flowtex_raster::Image, Error>> + 'a>;

/// Why a film could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field does not tell upstream from downstream, so nothing can move along it.
    #[error("the field has no sign, so there is no way for its streaks to move")]
    NoSign,
    /// A loop was asked of exact or warped LIC, or of streaks whose length varies.
    #[error("a loop needs the fast method and streaks of one length")]
    LoopSettings,
    /// The target of a zoom does not overlap the field.
    #[error("the target {target} lies outside the data, which covers {bounds}")]
    Target {
        /// The target.
        target: flowtex_field::Window,
        /// The bounds of the field.
        bounds: flowtex_field::Window,
    },
    /// The times of a film are not finite, or are in the wrong order.
    #[error("a film runs between two finite times, the earlier first, not {from} and {to}")]
    Span {
        /// The first time.
        from: f64,
        /// The last time.
        to: f64,
    },
    /// A setting is out of range, or the field is unusable.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The kernel cannot be stretched to the length of a streak.
    #[error(transparent)]
    Kernel(#[from] flowtex_kernel::Error),
    /// The settings of LIC are unfit.
    #[error(transparent)]
    Lic(#[from] flowtex_lic::Error),
    /// The view, the texture or the schedule failed.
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
