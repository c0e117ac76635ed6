//! Plain typed settings, which every front end fills in by name.
//!
//! A group of settings is an ordinary struct, declared with `settings!`. Rust code sets its fields
//! directly. The command line, the viewer's query and Python's keywords all go through
//! [`Settings::from_values`], so each setting is defined, parsed and checked in one place.
//!
//! Messages and help name a setting in backticks, as `` `length_by` `` or `` `method=olic` ``.
//! Each front end rewrites those in its own [`Spelling`].

mod spelling;
mod value;

pub use spelling::Spelling;
pub use value::{Form, FromValue, Slot, Value};

use crate::{Error, Result};

/// The description of one setting, from which a front end builds its flag or its documentation.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Setting {
    /// The name of the field, in snake case.
    pub name: &'static str,
    /// The title of the setting's group.
    pub heading: &'static str,
    /// The field's documentation, with a space before each line.
    pub help: &'static str,
    /// What stands for the value in the help, such as `PX`.
    pub placeholder: Option<&'static str>,
    /// The settings that must not be given with this one.
    pub excludes: &'static [&'static str],
    /// The setting without which this one means nothing.
    pub requires: Option<&'static str>,
    /// Whether a short summary of the settings should leave this one out.
    pub is_advanced: bool,
    /// Whether the value is text that may start with a minus sign.
    pub is_expression: bool,
}

impl Setting {
    pub(crate) fn placeholder(self, placeholder: &'static str) -> Self {
        Self { placeholder: Some(placeholder), ..self }
    }

    pub(crate) fn excludes(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    pub(crate) fn requires(self, name: &'static str) -> Self {
        Self { requires: Some(name), ..self }
    }

    pub(crate) fn expression(self) -> Self {
        Self { is_expression: true, ..self }
    }

    pub(crate) fn advanced(self) -> Self {
        Self { is_advanced: true, ..self }
    }
}

/// Each setting of a group, with the field that holds its value.
pub type Slots<'a> = Vec<(Setting, &'a mut dyn Slot)>;

/// A group of settings. A pair or a triple of groups is a group too.
///
/// ```
/// use flowtex_scene::settings::{Settings, Spelling, Value};
/// use flowtex_scene::{Method, Streaks};
///
/// let streaks = Streaks::from_values([("method", "olic".into()), ("length", Value::Number(30.0))])?;
/// assert_eq!((streaks.method, streaks.length), (Method::Olic, Some(30.0)));
///
/// let error = Streaks::from_values([("texel_size", Value::Number(2.0))]).unwrap_err();
/// assert_eq!(error.spelled(Spelling::Flag), "--texel-size needs --texture");
/// assert_eq!(error.spelled(Spelling::Keyword), "texel_size needs texture");
/// # Ok::<(), flowtex_scene::Error>(())
/// ```
pub trait Settings: Default {
    /// The settings in the order of their declaration.
    fn slots(&mut self) -> Slots<'_>;

    /// The description of each setting, and the form of its value.
    fn describe() -> Vec<(Setting, Form)> {
        Self::default().slots().into_iter().map(|(setting, slot)| (setting, slot.form())).collect()
    }

    /// The defaults, with the named settings changed. A hyphen in a name counts as an underscore.
    ///
    /// # Errors
    ///
    /// [`Error::Unknown`] for a name that is no setting of this group, and [`Error::Usage`] for a
    /// bad value or for settings that do not go together.
    fn from_values(values: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Result<Self> {
        let mut settings = Self::default();
        let mut slots = settings.slots();
        for (name, value) in values {
            let name = name.as_ref().replace('-', "_");
            let Some((_, slot)) = slots.iter_mut().find(|(setting, _)| setting.name == name) else {
                return Err(Error::Unknown(name));
            };
            slot.assign(&value).map_err(|cause| {
                Error::Usage(format!("invalid value '{value}' for `{name}`: {cause}"))
            })?;
        }
        check_combination(&slots)?;
        Ok(settings)
    }
}

fn check_combination(slots: &Slots<'_>) -> Result<()> {
    let given = || slots.iter().filter(|(_, slot)| slot.is_given()).map(|(setting, _)| setting);
    let is_given = |name: &str| given().any(|setting| setting.name == name);
    for Setting { name, excludes, requires, .. } in given() {
        if let Some(other) = excludes.iter().find(|other| is_given(other)) {
            return Err(Error::Usage(format!("`{name}` cannot be used with `{other}`")));
        }
        if let Some(other) = requires.filter(|other| !is_given(other)) {
            return Err(Error::Usage(format!("`{name}` needs `{other}`")));
        }
    }
    Ok(())
}

impl<A: Settings, B: Settings> Settings for (A, B) {
    fn slots(&mut self) -> Slots<'_> {
        self.0.slots().into_iter().chain(self.1.slots()).collect()
    }
}

impl<A: Settings, B: Settings, C: Settings> Settings for (A, B, C) {
    fn slots(&mut self) -> Slots<'_> {
        [self.0.slots(), self.1.slots(), self.2.slots()].into_iter().flatten().collect()
    }
}

/// Declares a struct of settings under a heading, and implements [`Settings`] for it.
///
/// A field's documentation is its help. `#[setting(...)]` lists calls of [`Setting`]'s setters.
/// The fields of a `groups` block are groups themselves, whose settings come after these. Those
/// of an `unlisted` block are private, and no front end can name them.
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        pub struct $group:ident($heading:literal) {
            $(
                $(#[doc = $help:literal])+
                $(#[setting($($setter:ident($($argument:expr)?)),+)])?
                pub $name:ident: $type:ty,
            )*
        }
        $(groups { $($(#[$part_attribute:meta])* pub $part:ident: $part_type:ty,)+ })?
        $(unlisted { $($unlisted:ident: $unlisted_type:ty,)+ })?
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, Default)]
        pub struct $group {
            $($(#[doc = $help])+ pub $name: $type,)*
            $($($(#[$part_attribute])* pub $part: $part_type,)+)?
            $($($unlisted: $unlisted_type,)+)?
        }

        impl $crate::settings::Settings for $group {
            fn slots(&mut self) -> $crate::settings::Slots<'_> {
                let own: $crate::settings::Slots<'_> = vec![$((
                    $crate::settings::Setting {
                        name: stringify!($name),
                        heading: $heading,
                        help: concat!($($help),+),
                        ..Default::default()
                    }$($(.$setter($($argument)?))+)?,
                    &mut self.$name,
                )),*];
                own.into_iter()$($(.chain(self.$part.slots()))+)?.collect()
            }
        }

        $crate::flags::as_flags!($group);
    };
}

pub(crate) use settings;
