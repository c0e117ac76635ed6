//! Validation of settings: numbers that have a range, and choices that have names.
//!
//! Every flowtex crate checks its settings through this module. A technique or a texture of your
//! own can do so too, and its errors will then read like theirs.

use crate::Error;

/// Returns `value` if it lies from `min` to `max`, both included.
///
/// ```
/// let error = flowtex_field::check_range("opacity", 1.5, 0.0, 1.0).unwrap_err();
/// assert_eq!(error.to_string(), "the opacity must be from 0 to 1, not 1.5");
/// ```
///
/// # Errors
///
/// [`Error::Range`], which carries `name`, if the value is outside the range or is NaN.
pub fn check_range(name: &'static str, value: f64, min: f64, max: f64) -> Result<f64, Error> {
    if (min..=max).contains(&value) {
        Ok(value)
    } else {
        Err(Error::Range { name, value, min, max })
    }
}

/// The error of parsing a name that is none of a setting's choices. Its message lists them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} {given:?}; choose from {}", choices.join(", "))]
pub struct UnknownName {
    what: &'static str,
    given: String,
    choices: &'static [&'static str],
}

impl UnknownName {
    /// The error for the text `given`, where the setting called `what` takes one of `choices`.
    pub fn new(what: &'static str, given: &str, choices: &'static [&'static str]) -> Self {
        Self { what, given: given.to_owned(), choices }
    }
}

/// Gives an enum of choices its `ALL`, `NAMES`, `name`, `Display` and `FromStr`, so that each name
/// is written once for all front ends.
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
