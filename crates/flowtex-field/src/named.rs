/// A word that names none of an option's choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} {given:?}; choose from {}", choices.join(", "))]
pub struct UnknownName {
    what: &'static str,
    given: String,
    choices: &'static [&'static str],
}

impl UnknownName {
    #[doc(hidden)]
    pub fn new(what: &'static str, given: &str, choices: &'static [&'static str]) -> Self {
        Self { what, given: given.to_owned(), choices }
    }
}

/// Gives an enum of choices its `ALL`, `NAMES`, `name`, `Display` and `FromStr`, so that each
/// spelling is written once for every front end.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
            /// The name of every choice, as `FromStr` reads it.
            pub const NAMES: &'static [&'static str] = &[$($name),+];

            /// This choice's name.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl ::std::fmt::Display for $type {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl ::std::str::FromStr for $type {
            type Err = $crate::UnknownName;

            fn from_str(text: &str) -> ::std::result::Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|c| c.name().eq_ignore_ascii_case(text.trim()));
                found.copied().ok_or_else(|| $crate::UnknownName::new($what, text, Self::NAMES))
            }
        }
    };
}
