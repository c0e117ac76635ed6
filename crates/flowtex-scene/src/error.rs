use std::fmt::Display;

use crate::settings::Spelling;

/// Why a scene could not be drawn, sorted by what the user must change.
///
/// A message names settings in backticks. [`spelled`](Self::spelled) writes them as a front end does.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range, or does not go with another.
    #[error("{0}")]
    Usage(String),
    /// The data, or the place for the output, is at fault.
    #[error("{0}")]
    Input(String),
    /// No setting has this name.
    #[error("unexpected argument {0:?}")]
    Unknown(String),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error that the settings caused.
    pub fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    /// An error that the data caused.
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    /// The message, with its settings written as a front end writes them.
    pub fn spelled(&self, spelling: Spelling) -> String {
        spelling.apply(&self.to_string())
    }
}

/// Only `flowtex::io` reads data. What the other modules refuse is a setting.
impl<E: Into<flowtex::Error>> From<E> for Error {
    fn from(cause: E) -> Self {
        use flowtex::field::Error::{AllMissing, GridChanges, ShortAxis, SmallArray, Step};
        use flowtex::{Error as Any, anim, art, lic, paint, raster};
        match cause.into() {
            Any::Art(art::Error::Raster(cause)) => cause.into(),
            Any::Art(art::Error::Field(cause @ (ShortAxis { .. } | SmallArray { .. }))) => {
                Self::input(cause)
            }
            Any::Raster(raster::Error::Technique(cause))
                if cause.downcast_ref() == Some(&lic::Error::NoLengthValues) =>
            {
                Self::input(cause)
            }
            Any::Raster(raster::Error::Technique(cause))
            | Any::Anim(anim::Error::Raster(raster::Error::Technique(cause)))
                if crate::device::is_failure(&cause) =>
            {
                Self::input(cause)
            }
            Any::Io(cause) => Self::Input(crate::findings::in_backticks(&cause.message())),
            cause @ (Any::Geo(flowtex::geo::Error::Hidden { .. })
            | Any::Anim(
                anim::Error::Target { .. } | anim::Error::Field(Step { .. } | GridChanges { .. }),
            )
            | Any::Field(AllMissing | Step { .. } | GridChanges { .. })
            | Any::Lic(lic::Error::NoLengthValues)
            | Any::Paint(paint::Error::NoColorValues | paint::Error::LogScale { .. })
            | Any::Raster(
                raster::Error::Outside { .. }
                | raster::Error::Extent { .. }
                | raster::Error::Cancelled
                | raster::Error::Elsewhere(_),
            )) => Self::input(cause),
            cause => Self::usage(cause),
        }
    }
}

/// What clap has to say, without its usage lines.
pub fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let is_about_fault = |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more");
    let parts = text.trim_start_matches("error: ").split("\n\n").filter(is_about_fault);
    let parts = parts.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "));
    parts.collect::<Vec<_>>().join("; ")
}
