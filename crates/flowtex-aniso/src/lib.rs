//! Evenly packed ellipses whose size and direction vary.
//!
//! A [`Metric`] says what ellipse belongs at each point. A [`Sampler`] packs such ellipses so that
//! none overlap, and evens them out by Lloyd relaxation.
//!
//! The [`Samples`] serve as glyphs, as the stones of a mosaic,
//! or as a texture. The method is that of Feng, Hotz, Hamann and Joy, *Anisotropic Noise Samples*.
//!
//! ```
//! use flowtex_aniso::Sampler;
//! use flowtex_field::Window;
//!
//! // An eigenvalue λ gives a semi-axis of 1/√λ: here ½ along x, and less than that along y.
//! let metric = |x: f64, _y: f64| [[4.0, 0.0], [0.0, 5.0 + x]];
//! let samples = Sampler::new().relax(3).sample(&metric, Window::new(0.0, 30.0, 0.0, 20.0)?)?;
//!
//! assert!(samples.ellipses().iter().all(|ellipse| (ellipse.semi_axes()[0] - 0.5).abs() < 1e-9));
//! assert!(samples.coverage() > 0.45);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod candidates;
mod dots;
mod ellipse;
mod error;
mod index;
mod measure;
mod metric;
mod probes;
mod relax;
mod sampler;
mod samples;
mod sizes;
mod weave;

pub use candidates::Order;
pub use dots::Dots;
pub use ellipse::{Ellipse, Matrix};
pub use error::Error;
pub use metric::Metric;
/// The version of `rand` whose generators [`Sampler::sample_with_rng`] accepts.
pub use rand;
pub use sampler::Sampler;
pub use samples::Samples;
pub use sizes::Sizes;
pub use weave::Weave;
