//! Streamlines, integrated by arc length, and the [`PathLine`]s of unsteady flow.
//!
//! A [`Tracer`] follows a field from a seed and returns a [`Streamline`]: a curve that can be
//! evaluated at any arc length, however long the integrator's steps were. Lines end at critical
//! points, at gaps and at the border. The methods are those of Hege and Stalling, *LIC:
//! Acceleration, Animation, and Zoom*.
//!
//! ```
//! use flowtex_ode::Tracer;
//! use std::f64::consts::PI;
//!
//! let rotation = flowtex_field::from_fn(|x, y| [-y, x]);
//! let line = Tracer::new().trace(&rotation, [1.0, 0.0], PI)?;
//! let [x, y] = line.at(PI / 2.0);
//! assert!(x.abs() < 1e-4 && (y - 1.0).abs() < 1e-4);
//! assert_eq!(line.samples(1.0).count(), 4);
//! # Ok::<(), flowtex_ode::Error>(())
//! ```

#[doc(hidden)]
pub mod batch;
mod flow;
mod integrator;
mod path;
mod streamline;
mod tracer;
mod vector;

pub use flow::Flow;
pub use integrator::Integrator;
pub use path::PathLine;
pub use streamline::{End, Streamline};
pub use tracer::{Continuation, Tracer};

/// Why a line could not be traced.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A step or a tolerance is zero, negative or not finite.
    #[error("the {name} must be finite and above zero, not {value}")]
    NotPositive {
        /// Which setting it is.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// The length asked for is not finite.
    #[error("a line's length must be finite, not {length}")]
    Length {
        /// That length.
        length: f64,
    },
    /// The line is too long for its steps.
    #[error("a line of length {length} needs over {limit} steps; shorten it or allow longer steps")]
    TooManySteps {
        /// The length asked for.
        length: f64,
        /// The most steps that a line may take.
        limit: usize,
    },
    /// An unsteady field could not give one of its instants.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
}
