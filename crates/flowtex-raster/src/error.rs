use crate::{Image, View};

/// Why a view, texture or image could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error(
        "a size is a width or WIDTHxHEIGHT in whole pixels, such as 1600 or 1920x1080, not {text:?}"
    )]
    SizeSyntax { text: String },
    #[error(
        "the size is {width}x{height}, but each side must be from 1 to {} pixels",
        View::MAX_SIDE
    )]
    Size { width: usize, height: usize },
    #[error(
        "{width}x{height} pixels with {channels} value(s) each are over the limit of {} values \
         in memory; choose a smaller size",
        Image::MAX_VALUES
    )]
    TooLarge { width: usize, height: usize, channels: usize },
    #[error(
        "{width}x{height} pixels are over the limit of {side} on a side and {pixels} in all; choose a smaller size"
    )]
    TooLargeToSave { width: usize, height: usize, side: usize, pixels: u64 },
    #[error(
        "the window is too small for its distance from the origin: its pixels cannot be told apart"
    )]
    Precision,
    #[error("the field fills the whole plane, so it needs a window")]
    Unbounded,
    #[error("the window {window} lies outside the data, which covers {bounds}")]
    Outside { window: flowtex_field::Window, bounds: flowtex_field::Window },

    #[error("a texture needs a row, a column and 1 or 3 channels, but has shape {shape:?}")]
    TextureShape { shape: [usize; 3] },
    #[error(
        "the texture holds {value} at row {row}, column {column}; its values must be finite and below 1e30"
    )]
    TextureValue { row: usize, column: usize, value: f32 },
    #[error("could not start {threads} threads: {cause}")]
    Threads { threads: usize, cause: String },
    #[error("drawing was cancelled")]
    Cancelled,
    #[error("{0}")]
    Elsewhere(String),
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
}
