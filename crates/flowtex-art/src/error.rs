/// Why a recipe failed. Each variant holds the error of one of its steps.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or the photograph is smaller than 2 × 2 pixels.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The size is too large, the technique failed, or the drawing was cancelled.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
    /// The stones or the threads could not be packed.
    #[error(transparent)]
    Aniso(#[from] flowtex_aniso::Error),
    /// The picture could not be painted.
    #[error(transparent)]
    Paint(#[from] flowtex_paint::Error),
}
