use crate::{Filter, Kernel};

/// Why a kernel or filter could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no piece, or the number of knots is not one more than the number of pieces.
    #[error(
        "{knots} knots cannot bound {pieces} pieces; give at least one piece, and one knot more"
    )]
    PieceCount {
        /// The number of knots.
        knots: usize,
        /// The number of pieces.
        pieces: usize,
    },
    /// There are more than [`Kernel::MAX_PIECES`] pieces or taps.
    #[error("the kernel has {pieces} pieces or taps, over the limit of {}", Kernel::MAX_PIECES)]
    TooManyPieces {
        /// The number of pieces or taps.
        pieces: usize,
    },
    /// A knot is not finite, or is not greater than the one before it.
    #[error("knots must be finite and sorted in rising order, but knot {index} is {value}")]
    Knot {
        /// The index of the knot, from 0.
        index: usize,
        /// Its position.
        value: f64,
    },
    /// A coefficient of a polynomial is NaN or infinite.
    #[error("piece {piece} of the kernel has the coefficient {value}, which is not finite")]
    Coefficient {
        /// The index of the piece, from 0.
        piece: usize,
        /// The coefficient.
        value: f64,
    },
    /// A tap, or a value of the function to fit, is NaN or infinite.
    #[error("the kernel's value at {position} is {value}, which is not finite")]
    Value {
        /// Where the value is, in the kernel's own x.
        position: f64,
        /// The value.
        value: f64,
    },
    /// The positive and the negative parts cancel, so the kernel cannot be scaled to unit area.
    #[error("the kernel has zero area, so it cannot be normalised to a mean")]
    ZeroArea,
    /// A piece has no coefficient, or more than [`Kernel::MAX_ORDER`].
    #[error("the kernel's order is {order}, but must be from 1 to {}", Kernel::MAX_ORDER)]
    Order {
        /// The number of coefficients, which is the degree plus one.
        order: usize,
    },
    /// The tolerance of a fit is negative or NaN, or no spline reaches it.
    #[error("the kernel cannot be fitted to a tolerance of {tolerance}; allow a larger one")]
    Tolerance {
        /// The relative error that was asked for.
        tolerance: f64,
    },
    /// A filter's length is not positive, or is above [`Filter::MAX_LENGTH`].
    #[error("the length must be above 0 and at most {}, not {length}", Filter::MAX_LENGTH)]
    Length {
        /// The length, in samples.
        length: f64,
    },
    /// The stretched kernel extends further from its centre than [`Filter::MAX_REACH`].
    #[error(
        "at this length the kernel reaches {reach:.0} samples, over the limit of {}; shorten it",
        Filter::MAX_REACH
    )]
    Reach {
        /// The distance of its furthest knot, in samples.
        reach: f64,
    },
    /// A text is none of the forms in [`Kernel::SYNTAX`].
    #[error("unknown kernel {text:?}; choose from {}", Kernel::SYNTAX)]
    Syntax {
        /// The text.
        text: String,
    },
}
