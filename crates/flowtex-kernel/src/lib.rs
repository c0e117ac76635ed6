//! Filter kernels for line integral convolution, at a cost that does not depend on their length.
//!
//! A [`Kernel`] is a piecewise polynomial, and sets the profile of a streak. A [`Filter`] is a
//! kernel stretched to a length in samples, ready to convolve.
//!
//! The method is that of Hege and Stalling, *Fast LIC with Piecewise Polynomial Filter Kernels*.
//! A kernel is written as a sum of truncated powers, and each of those is convolved by a look-up
//! in a repeated prefix sum of the samples.
//!
//! ```
//! use flowtex_kernel::{Filter, Kernel};
//!
//! let triangle = Kernel::triangle();
//! assert!((triangle.effective_length() - 4.0 / 3.0).abs() < 1e-12);
//!
//! let smooth = Filter::new(&Kernel::boxcar(), 3.0)?.convolve(&[0.0, 0.0, 3.0, 0.0, 6.0]);
//! assert_eq!(smooth[..4], [0.0, 1.0, 1.0, 3.0]);
//! # Ok::<(), flowtex_kernel::Error>(())
//! ```

mod convolve;
mod error;
mod filter;
mod fit;
mod kernel;
mod polynomial;
mod shapes;
mod sums;

pub use convolve::{Cut, Rows};
pub use error::Error;
pub use filter::Filter;
pub use kernel::{Kernel, TruncatedPower};
pub use sums::Sums;
