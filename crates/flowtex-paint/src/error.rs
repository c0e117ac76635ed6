/// Why a picture could not be painted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error(
        "a colour is #rgb, #rrggbb, #rrggbbaa, black, white, grey or transparent, not {text:?}"
    )]
    ColorSyntax { text: String },
    #[error("the colour range {min},{max} needs two finite numbers, the smaller first")]
    ColorRange { min: f64, max: f64 },
    #[error(
        "a log scale needs positive values, but the colours go down to {min}; \
         give a positive range, or use a linear or diverging scale"
    )]
    LogScale { min: f64 },
    #[error("the scalar that sets the colour has no value in the window")]
    NoColorValues,
    #[error("the heights for relief cover {heights:?} pixels, but the image covers {image:?}")]
    ReliefSize { heights: [usize; 2], image: [usize; 2] },
    #[error("{len} bytes are not a picture of {width}x{height} pixels")]
    PictureSize { len: usize, width: usize, height: usize },
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
