use std::fmt;
use std::path::Path;

use crate::message::Message;

/// What went wrong, and with which file.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {kind}")]
pub struct Error {
    file: String,
    kind: ErrorKind,
    detail: Option<Box<(Problem, Message)>>,
}

impl Error {
    pub(crate) fn new(file: impl fmt::Display, fault: impl Into<Fault>) -> Self {
        let Fault { kind, detail } = fault.into();
        Self { file: file.to_string(), kind, detail }
    }

    pub(crate) fn at(path: &Path, kind: impl Into<ErrorKind>) -> Self {
        Self::new(path.display(), kind.into())
    }

    /// The file, or the files, as they were named.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// What is wrong with the selection, where the cause is [`ErrorKind::Selection`].
    pub fn problem(&self) -> Option<Problem> {
        self.detail.as_ref().map(|detail| detail.0)
    }

    /// The same text as `Display` gives, with the settings that it mentions kept typed.
    pub fn message(&self) -> Message {
        let cause = match &self.detail {
            Some(detail) => detail.1.clone(),
            None => self.kind.to_string().into(),
        };
        Message::from(format!("{}: ", self.file)) + cause
    }
}

/// The ways in which a [`Selection`](crate::Selection) and a dataset can fail to give a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// No variable or dimension has a name that was given, or no field was recognised.
    NotFound,
    /// Several variables or fields would do.
    Ambiguous,
    /// The dataset does not say something that must be known, so a setting must.
    Unstated,
    /// An index or a value lies beyond its dimension.
    OutOfRange,
    /// A setting does not go with another, or with this kind of data.
    Conflict,
    /// Arrays that must go together differ in shape, place, level or time.
    Mismatch,
    /// There was a warning, and [`Selection::strict`](crate::Selection::strict) is set.
    Strict,
}

/// An [`Error`] that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    kind: ErrorKind,
    detail: Option<Box<(Problem, Message)>>,
}

impl Fault {
    pub(crate) fn selection(problem: Problem, message: Message) -> Self {
        let kind = ErrorKind::Selection(message.to_string());
        Self { kind, detail: Some(Box::new((problem, message))) }
    }
}

impl<T: Into<ErrorKind>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { kind: cause.into(), detail: None }
    }
}

/// The result of a step that knows of settings.
pub(crate) type Outcome<T> = std::result::Result<T, Fault>;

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

/// A [`Fault`] of the selection, from a [`Problem`] and the pieces of a message.
macro_rules! refusal {
    ($problem:ident, $($pieces:tt)+) => {
        $crate::error::Fault::selection(
            $crate::error::Problem::$problem,
            $crate::message::message!($($pieces)+),
        )
    };
}

/// Returns a [`refusal!`].
macro_rules! refuse {
    ($($refusal:tt)+) => {
        return Err($crate::error::refusal!($($refusal)+))
    };
}
pub(crate) use {bail, fault, refusal, refuse};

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
