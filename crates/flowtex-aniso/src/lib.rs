//! Evenly packed ellipses whose size and direction vary.
//!
//! A [`Metric`] says what ellipse belongs at each point. A [`Sampler`] packs such ellipses so that
//! none overlap, and evens them out. The [`Samples`] serve as glyphs, as the stones of a mosaic,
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
mod ellipse;
mod index;
mod measure;
mod metric;
mod relax;
mod sampler;
mod samples;
mod sizes;
mod texture;

pub use candidates::Order;
pub use ellipse::Ellipse;
pub use metric::{Matrix, Metric};
pub use sampler::Sampler;
pub use samples::Samples;
pub use sizes::Sizes;
pub use texture::{Dots, Weave};

/// Why samples could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error("the metric at ({}, {}) is {matrix:?}, which is {fault}", point[0], point[1])]
    Metric { point: [f64; 2], matrix: Matrix, fault: &'static str },
    #[error(
        "the metric asks for about {estimate:.0} samples, over the limit of {}; make them larger or the window smaller",
        Sampler::MAX_SAMPLES
    )]
    TooMany { estimate: f64 },
    #[error("semi-axes from {smallest} to {largest} must be finite, above zero and in that order")]
    Sizes { smallest: f64, largest: f64 },
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
}
