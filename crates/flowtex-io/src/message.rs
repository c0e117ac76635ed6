//! Sentences that mention settings, which each front end spells in its own way.

use std::fmt;

use flowtex_field::named;

/// A setting of the library that a [`Message`] can mention.
///
/// Most are the methods of [`Selection`](crate::Selection) with the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is documented as a method of `Selection`")]
pub enum Setting {
    U,
    V,
    W,
    Vectors,
    Tensor,
    Angle,
    AngleUnit,
    Speed,
    Direction,
    Select,
    At,
    Slice,
    Project,
    Layout,
    YDown,
    YUp,
    Periodic,
    Polar,
    Geographic,
    Frame,
    Orientation,
    Stokes,
    Eigenvector,
    TensorOrder,
    TensorKind,
    Rotate,
    Mask,
    MaskBelow,
    Strict,
    /// [`Dataset::with_coordinates`](crate::Dataset::with_coordinates).
    Coordinates,
    /// The argument of [`Dataset::read_volume`](crate::Dataset::read_volume).
    Resolution,
}

named!(Setting, "setting", {
    U => "u", V => "v", W => "w", Vectors => "vectors", Tensor => "tensor", Angle => "angle",
    AngleUnit => "angle_unit", Speed => "speed", Direction => "direction", Select => "select",
    At => "at", Slice => "slice", Project => "project", Layout => "layout", YDown => "y_down",
    YUp => "y_up", Periodic => "periodic", Polar => "polar", Geographic => "geographic",
    Frame => "frame", Orientation => "orientation", Stokes => "stokes",
    Eigenvector => "eigenvector", TensorOrder => "tensor_order", Rotate => "rotate", Mask => "mask",
    MaskBelow => "mask_below", Strict => "strict", Coordinates => "coords",
    Resolution => "resolution", TensorKind => "tensor_kind",
});

impl Setting {
    /// A mention of this setting with a value.
    pub(crate) fn with(self, value: impl fmt::Display) -> Message {
        Message(vec![Piece::Setting(self, Some(value.to_string()))])
    }
}

/// A sentence for the user, in which settings are typed rather than spelled out.
///
/// `Display` spells them as the Rust methods. A front end spells them as its own options:
///
/// ```
/// use flowtex_io::{Message, Setting};
///
/// let message = Message::from("the file is ambiguous; use ") + Setting::YDown.into();
/// assert_eq!(message.to_string(), "the file is ambiguous; use Selection::y_down");
/// let flag = |setting: Setting, _: Option<&str>| format!("--{}", setting.name().replace('_', "-"));
/// assert_eq!(message.spell(flag), "the file is ambiguous; use --y-down");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Setting(Setting, Option<String>),
}

impl Message {
    /// The text, with each setting and its value, if it has one, written by `spelling`.
    pub fn spell(&self, spelling: impl Fn(Setting, Option<&str>) -> String) -> String {
        let spell = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Setting(setting, value) => spelling(*setting, value.as_deref()),
        };
        self.0.iter().map(spell).collect()
    }

    /// The settings that are mentioned, each with the value that is suggested for it.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Setting(setting, value) => Some((*setting, value.as_deref())),
            Piece::Text(_) => None,
        })
    }

    pub(crate) fn join(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        messages.into_iter().reduce(|all, next| all + separator.into() + next).unwrap_or_default()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(|setting, value| {
            let path = match setting {
                Setting::Coordinates => "Dataset::with_coordinates".to_owned(),
                Setting::Resolution => "`resolution`".to_owned(),
                _ => format!("Selection::{setting}"),
            };
            value.map_or_else(|| path.clone(), |value| format!("{path}({value})"))
        }))
    }
}

impl std::ops::Add for Message {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Piece::Setting(setting, None)])
    }
}

/// Joins format strings, settings and other messages into a [`Message`].
macro_rules! message {
    ($text:literal $(, $($rest:tt)*)?) => {
        $crate::message::Message::from(format!($text)) + $crate::message::message!($($($rest)*)?)
    };
    ($piece:expr $(, $($rest:tt)*)?) => {
        $crate::message::Message::from($piece) + $crate::message::message!($($($rest)*)?)
    };
    () => {
        $crate::message::Message::default()
    };
}
pub(crate) use message;
