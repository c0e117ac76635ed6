use std::fmt;
use std::path::Path;

/// What went wrong, and with which file.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {kind}")]
pub struct Error {
    file: String,
    kind: ErrorKind,
}

impl Error {
    pub(crate) fn new(file: impl fmt::Display, kind: impl Into<ErrorKind>) -> Self {
        Self { file: file.to_string(), kind: kind.into() }
    }

    pub(crate) fn at(path: &Path, kind: impl Into<ErrorKind>) -> Self {
        Self::new(path.display(), kind)
    }

    /// The file, or the files, as they were named.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system would not read the file.
    #[error("cannot be read: {0}")]
    Read(#[from] std::io::Error),
    /// The system would not write the file.
    #[error("cannot be written: {0}")]
    Write(std::io::Error),
    /// The file breaks the rules of its format.
    #[error("{0}; the file is damaged or cut short, so copy or export it again")]
    Damaged(String),
    /// The file may be sound, but holds something that is not read.
    #[error("{0}")]
    Unsupported(String),
    /// The [`Selection`](crate::Selection) does not fit the file, or must say more.
    #[error("{0}")]
    Selection(String),
    /// The arrays are not a field.
    #[error(transparent)]
    Field(#[from] flowtex_field::Error),
    /// The array is not a texture.
    #[error(transparent)]
    Raster(#[from] flowtex_raster::Error),
}

pub(crate) type Result<T, E = ErrorKind> = std::result::Result<T, E>;

/// An [`ErrorKind`] with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        $crate::ErrorKind::$kind(format!($($message)+))
    };
}

/// Returns a [`fault!`].
macro_rules! bail {
    ($($fault:tt)+) => {
        return Err($crate::error::fault!($($fault)+))
    };
}
pub(crate) use {bail, fault};

/// Names joined by commas, cut short if there are very many.
pub(crate) fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const MOST: usize = 40;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MOST {
        let more = items.split_off(MOST).len();
        items.push(format!("and {more} more"));
    }
    if items.is_empty() { "none".to_owned() } else { items.join(", ") }
}

/// A name as it must be typed in a shell.
pub fn quoted(name: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_-./:,=".contains(c);
    if !name.is_empty() && name.chars().all(plain) {
        name.to_owned()
    } else {
        format!("'{}'", name.replace('\'', r"'\''"))
    }
}
