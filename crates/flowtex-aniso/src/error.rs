/// The most samples that may be asked for.
pub(crate) const MAX_SAMPLES: usize = 5_000_000;

/// Why samples could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A matrix of the metric is not finite, symmetric and positive definite.
    #[error("the metric at ({}, {}) is {matrix:?}, which is {fault}", point[0], point[1])]
    Metric {
        /// Where the metric was evaluated.
        point: [f64; 2],
        /// Its value there.
        matrix: [[f64; 2]; 2],
        /// Which of the conditions fails.
        fault: &'static str,
    },
    /// The window would hold more than [`Sampler::MAX_SAMPLES`](crate::Sampler::MAX_SAMPLES).
    #[error(
        "the metric asks for about {estimate:.0} samples, over the limit of {MAX_SAMPLES}; make them larger or the window smaller"
    )]
    TooMany {
        /// The estimated number of samples.
        estimate: f64,
    },
    /// The limits on the semi-axes are not finite, positive and in ascending order.
    #[error("semi-axes from {smallest} to {largest} must be finite, above zero and in that order")]
    Sizes {
        /// The lower limit.
        smallest: f64,
        /// The upper limit.
        largest: f64,
    },
    /// A setting is out of range.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
}
