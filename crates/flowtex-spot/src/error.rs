/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A film was asked of directions that have no sign.
    #[error("the field has no sign, so there is no way for its spots to move")]
    NoSign,
    /// Directional convolution was given a fraction below 1, or was asked to advect its spots.
    #[error("directional convolution has no spots, so it can be neither thinned nor carried along")]
    NoSpots,
    /// A setting is out of range.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The texture is unfit, the picture is too large, or the drawing was cancelled.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}
