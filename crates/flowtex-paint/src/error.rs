/// Why a picture could not be painted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text of a colour could not be parsed.
    #[error(
        "a colour is #rgb, #rrggbb, #rrggbbaa, black, white, grey or transparent, not {text:?}"
    )]
    ColorSyntax {
        /// The text that was given.
        text: String,
    },
    /// A colour range is empty, reversed or not finite.
    #[error("the colour range {min},{max} needs two finite numbers, the smaller first")]
    ColorRange {
        /// Its lower end.
        min: f64,
        /// Its upper end.
        max: f64,
    },
    /// A logarithmic scale has a range or values that are not positive.
    #[error(
        "a log scale needs positive values, but the colours go down to {min}; \
         give a positive range, or use a linear or diverging scale"
    )]
    LogScale {
        /// The lowest value.
        min: f64,
    },
    /// The scalar to colour by is missing everywhere in the view.
    #[error("the scalar that sets the colour has no value in the window")]
    NoColorValues,
    /// The image of heights and the image to paint cover different areas.
    #[error("the heights for relief cover {heights:?} pixels, but the image covers {image:?}")]
    ReliefSize {
        /// The width and height of the former.
        heights: [usize; 2],
        /// The width and height of the latter.
        image: [usize; 2],
    },
    /// The number of bytes does not match the size of a picture.
    #[error("{len} bytes are not a picture of {width}x{height} pixels")]
    PictureSize {
        /// The number of bytes.
        len: usize,
        /// The width in pixels.
        width: usize,
        /// The height in pixels.
        height: usize,
    },
    /// A setting is out of range.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The picture would be too large.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
