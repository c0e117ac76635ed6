use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::{Image, View};

/// Why a view, texture or image could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text of a size is neither `W` nor `WxH`.
    #[error(
        "a size is a width or WIDTHxHEIGHT in whole pixels, such as 1600 or 1920x1080, not {text:?}"
    )]
    SizeSyntax {
        /// The text that was given.
        text: String,
    },
    /// A side of a view is zero, or is over [`View::MAX_SIDE`].
    #[error(
        "the size is {width}x{height}, but each side must be from 1 to {} pixels",
        View::MAX_SIDE
    )]
    Size {
        /// The width in pixels.
        width: usize,
        /// The height in pixels.
        height: usize,
    },
    /// An image would hold more than [`Image::MAX_VALUES`] values.
    #[error(
        "{width}x{height} pixels with {channels} value(s) each are over the limit of {} values \
         in memory; choose a smaller size",
        Image::MAX_VALUES
    )]
    TooLarge {
        /// The width in pixels.
        width: usize,
        /// The height in pixels.
        height: usize,
        /// The number of values in each pixel.
        channels: usize,
    },
    /// A picture is too large for the file writers.
    #[error(
        "{width}x{height} pixels are over the limit of {side} on a side and {pixels} in all; choose a smaller size"
    )]
    TooLargeToSave {
        /// The width in pixels.
        width: usize,
        /// The height in pixels.
        height: usize,
        /// The limit on a side.
        side: usize,
        /// The limit on the number of pixels.
        pixels: u64,
    },
    /// Neighbouring pixels would have the same coordinates in `f64`.
    #[error(
        "the window is too small for its distance from the origin: its pixels cannot be told apart"
    )]
    Precision,
    /// The field has no bounds, and no window was given.
    #[error("the field fills the whole plane, so it needs a window")]
    Unbounded,
    /// The bounds of a field are so long and thin that no picture shows them with equal scales.
    #[error(
        "the data's extent is {:.3e} wide and {:.3e} high, which no picture can show; a wild \
         point may be the cause, so mend the coordinates or choose a window",
        bounds.size()[0],
        bounds.size()[1]
    )]
    Extent {
        /// The bounds of the field.
        bounds: flowtex_field::Window,
    },
    /// The window does not overlap the field.
    #[error("the window {window} lies outside the data, which covers {bounds}")]
    Outside {
        /// The window that was given.
        window: flowtex_field::Window,
        /// The bounds of the field.
        bounds: flowtex_field::Window,
    },

    /// A texture is empty, or has neither one channel nor three.
    #[error("a texture needs a row, a column and 1 or 3 channels, but has shape {shape:?}")]
    TextureShape {
        /// Its channels, rows and columns.
        shape: [usize; 3],
    },
    /// A texture has a value that is not finite, or is 1e30 or more in magnitude.
    #[error(
        "the texture holds {value} at row {row}, column {column}; its values must be finite and below 1e30"
    )]
    TextureValue {
        /// The row of the first such value.
        row: usize,
        /// Its column.
        column: usize,
        /// The value.
        value: f32,
    },
    /// The system refused to start the threads.
    #[error("could not start {threads} threads: {cause}")]
    Threads {
        /// The number that was asked for.
        threads: usize,
        /// The system's reason.
        cause: String,
    },
    /// The observer of a [`Schedule`](crate::Schedule) cancelled the drawing.
    #[error("drawing was cancelled")]
    Cancelled,
    /// Another process that shares the work failed, with this message.
    #[error("{0}")]
    Elsewhere(String),
    /// An array does not have one value for each pixel of its view.
    #[error("the array has shape {array:?}, but the view has {view:?} as [rows, columns]")]
    ImageShape {
        /// The rows and columns of the array.
        array: [usize; 2],
        /// The rows and columns of the view.
        view: [usize; 2],
    },
    /// A [`Technique`](crate::Technique) failed with an error of its own.
    #[error(transparent)]
    Technique(TechniqueError),
    /// A setting is out of range, or a field could not be made.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
}

impl Error {
    /// Wraps the error of a [`Technique`](crate::Technique), which may also be a plain message.
    pub fn technique(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Technique(TechniqueError(cause.into().into()))
    }
}

/// An error of any type, from a [`Technique`](crate::Technique). Two are equal if their messages
/// are.
#[derive(Clone, Debug)]
pub struct TechniqueError(Arc<dyn std::error::Error + Send + Sync>);

impl TechniqueError {
    /// The original error, if it is of type `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.0.downcast_ref()
    }
}

impl fmt::Display for TechniqueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for TechniqueError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source()
    }
}

impl PartialEq for TechniqueError {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

// The inner error is only ever read, so a panic cannot leave it half changed.
impl UnwindSafe for TechniqueError {}
impl RefUnwindSafe for TechniqueError {}
