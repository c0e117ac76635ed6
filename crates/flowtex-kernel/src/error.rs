use crate::{Filter, Kernel};

/// Why a kernel or filter could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error(
        "{knots} knots cannot bound {pieces} pieces; give at least one piece, and one knot more"
    )]
    PieceCount { knots: usize, pieces: usize },
    #[error("the kernel has {pieces} pieces or taps, over the limit of {}", Kernel::MAX_PIECES)]
    TooManyPieces { pieces: usize },
    #[error("knots must be finite and sorted in rising order, but knot {index} is {value}")]
    Knot { index: usize, value: f64 },
    #[error("piece {piece} of the kernel has the coefficient {value}, which is not finite")]
    Coefficient { piece: usize, value: f64 },
    #[error("the kernel's value at {position} is {value}, which is not finite")]
    Value { position: f64, value: f64 },
    #[error("the kernel has zero area, so it cannot be normalised to a mean")]
    ZeroArea,
    #[error("the kernel's order is {order}, but must be from 1 to {}", Kernel::MAX_ORDER)]
    Order { order: usize },
    #[error("the kernel cannot be fitted to a tolerance of {tolerance}; allow a larger one")]
    Tolerance { tolerance: f64 },
    #[error("the length must be above 0 and at most {}, not {length}", Filter::MAX_LENGTH)]
    Length { length: f64 },
    #[error(
        "at this length the kernel reaches {reach:.0} samples, over the limit of {}; shorten it",
        Filter::MAX_REACH
    )]
    Reach { reach: f64 },
    #[error("unknown kernel {text:?}; choose from {}", Kernel::SYNTAX)]
    Syntax { text: String },
}
