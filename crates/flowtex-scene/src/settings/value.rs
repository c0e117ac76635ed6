//! Values as front ends give them, and their conversion to the types of settings.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use flowtex::io::Plane;
use flowtex::lic::LineLength;
use flowtex::prelude::*;

/// A value whose type is not yet checked. The command line and the viewer give text, which every
/// setting accepts. Python gives its own numbers, sequences and mappings.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// On or off.
    Switch(bool),
    /// A whole number.
    Integer(i128),
    /// Any other number.
    Number(f64),
    /// Text.
    Text(String),
    /// The name of a file, which need not be Unicode.
    Path(PathBuf),
    /// Several values.
    List(Vec<Value>),
    /// An entry of a mapping, such as a dimension and an index on it.
    Entry(String, Box<Value>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// Writes the text that stands for the same value.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(is_on) => is_on.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Path(path) => path.display().fmt(f),
            Self::List(items) => {
                items.iter().map(Self::to_string).collect::<Vec<_>>().join(",").fmt(f)
            }
            Self::Entry(key, value) => write!(f, "{key}={value}"),
        }
    }
}

impl Value {
    /// The items of a list, or the parts of a text between its commas.
    fn items(&self) -> Vec<Self> {
        match self {
            Self::List(items) => items.iter().flat_map(Self::items).collect(),
            Self::Text(text) => text.split(',').map(Self::from).collect(),
            other => vec![other.clone()],
        }
    }

    pub(crate) fn parse<T: FromStr<Err: fmt::Display>>(&self) -> Result<T, String> {
        self.to_string().parse().map_err(|cause: T::Err| cause.to_string())
    }
}

/// What a setting's value looks like, as far as a front end needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// On or off.
    Switch,
    /// A name or other words.
    Text,
    /// Numbers or an expression, which may start with a minus sign.
    Numeric,
    /// The name of a file.
    Path,
    /// One of these names.
    Choice(&'static [&'static str]),
    /// Any number of texts.
    List,
    /// Any number of files, which a command line gives without a flag.
    Files,
}

/// A type that a setting can have.
pub trait FromValue: Sized {
    /// What its values look like.
    const FORM: Form;

    /// Converts a value.
    ///
    /// # Errors
    ///
    /// A message that says what is expected.
    fn from_value(value: &Value) -> Result<Self, String>;
}

/// A field that holds a setting: a `bool`, or an `Option` or a `Vec` of a [`FromValue`] type.
pub trait Slot {
    /// What its values look like.
    fn form(&self) -> Form;

    /// Replaces the value, or adds to a list.
    ///
    /// # Errors
    ///
    /// A message that says what is expected.
    fn assign(&mut self, value: &Value) -> Result<(), String>;

    /// Whether it differs from its default.
    fn is_given(&self) -> bool;
}

impl<T: FromValue> Slot for Option<T> {
    fn form(&self) -> Form {
        T::FORM
    }

    fn assign(&mut self, value: &Value) -> Result<(), String> {
        if let Value::Switch(_) = value {
            return Err("this takes a value, and is no switch".to_owned());
        }
        *self = Some(T::from_value(value)?);
        Ok(())
    }

    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T: FromValue> Slot for Vec<T> {
    fn form(&self) -> Form {
        if T::FORM == Form::Path { Form::Files } else { Form::List }
    }

    fn assign(&mut self, value: &Value) -> Result<(), String> {
        for item in value.items() {
            self.push(T::from_value(&item)?);
        }
        Ok(())
    }

    fn is_given(&self) -> bool {
        !self.is_empty()
    }
}

/// Makes slots of types whose own default is the setting's, so that they need no `Option`.
macro_rules! plain_slots {
    ($($type:ty),+) => {$(
        impl Slot for $type {
            fn form(&self) -> Form {
                Self::FORM
            }

            fn assign(&mut self, value: &Value) -> Result<(), String> {
                *self = Self::from_value(value)?;
                Ok(())
            }

            fn is_given(&self) -> bool {
                *self != Self::default()
            }
        }
    )+};
}

plain_slots!(bool, u64, crate::Device, crate::Method, crate::Style);

/// Implements [`FromValue`] through `FromStr`.
macro_rules! parsed {
    ($($type:ty => $form:expr),+ $(,)?) => {$(
        impl FromValue for $type {
            const FORM: Form = $form;

            fn from_value(value: &Value) -> Result<Self, String> {
                value.parse()
            }
        }
    )+};
}

parsed! {
    bool => Form::Switch,
    String => Form::Text,
    Window => Form::Numeric,
    flowtex::geo::MapKind => Form::Text,
    flowtex::paint::Color => Form::Text,
}

/// The same for enums of named choices.
macro_rules! choices {
    ($($type:ty),+ $(,)?) => {
        parsed!($($type => Form::Choice(<$type>::NAMES)),+);
    };
}

choices! {
    crate::Device,
    crate::Method,
    crate::Periodic,
    crate::Style,
    crate::space::VolumeMethod,
    crate::space::VolumeNoise,
    crate::space::VolumeOpacity,
    flowtex::anim::Motion,
    flowtex::aniso::Order,
    flowtex::field::Example,
    flowtex::io::AngleUnit,
    flowtex::io::ComponentFrame,
    flowtex::io::Eigenvector,
    flowtex::io::Layout,
    flowtex::io::Plane,
    flowtex::io::Stokes,
    flowtex::io::TensorOrder,
    flowtex::field::TensorKind,
    flowtex::lic::Quality,
    flowtex::lic::SeedOrder,
    flowtex::ode::Continuation,
    flowtex::paint::Blend,
    flowtex::paint::Colormap,
    flowtex::paint::Depth,
    flowtex::paint::Equalize,
    flowtex::paint::Scale,
    flowtex::paint::Shape,
    flowtex::raster::NoiseKind,
    flowtex::raster::Wrap,
    flowtex::ris::Increments,
    flowtex::ris::Overlap,
    flowtex::spot::Spot,
}

impl FromValue for u64 {
    const FORM: Form = Form::Numeric;

    fn from_value(value: &Value) -> Result<Self, String> {
        value.parse().map_err(|_| "give a whole number from 0 up".to_owned())
    }
}

impl FromValue for usize {
    const FORM: Form = Form::Numeric;

    fn from_value(value: &Value) -> Result<Self, String> {
        u64::from_value(value)?.try_into().map_err(|_| "give a smaller number".to_owned())
    }
}

impl FromValue for f64 {
    const FORM: Form = Form::Numeric;

    fn from_value(value: &Value) -> Result<Self, String> {
        let number = match value {
            Value::Number(number) => Some(*number),
            other => other.to_string().trim().parse().ok(),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| "give a finite number".to_owned())
    }
}

impl<const N: usize> FromValue for [f64; N] {
    const FORM: Form = Form::Numeric;

    fn from_value(value: &Value) -> Result<Self, String> {
        let numbers: Result<Vec<f64>, _> = value.items().iter().map(f64::from_value).collect();
        let numbers = numbers.ok().and_then(|numbers| numbers.try_into().ok());
        numbers.ok_or_else(|| format!("give {N} finite numbers, separated by commas"))
    }
}

impl FromValue for PathBuf {
    const FORM: Form = Form::Path;

    fn from_value(value: &Value) -> Result<Self, String> {
        match value {
            Value::Path(path) => Ok(path.clone()),
            other => Ok(other.to_string().into()),
        }
    }
}

/// A list is a width and a height.
impl FromValue for Size {
    const FORM: Form = Form::Numeric;

    fn from_value(value: &Value) -> Result<Self, String> {
        match value {
            Value::List(_) => Value::Text(value.to_string().replace(',', "x")).parse(),
            other => other.parse(),
        }
    }
}

/// A list is taps, upstream first.
impl FromValue for Kernel {
    const FORM: Form = Form::Text;

    fn from_value(value: &Value) -> Result<Self, String> {
        match value {
            Value::List(_) => Value::Text(format!("taps:{value}")).parse(),
            other => other.parse(),
        }
    }
}

impl FromValue for LineLength {
    const FORM: Form = Form::Text;

    fn from_value(value: &Value) -> Result<Self, String> {
        match value.parse() {
            Ok(pixels) => Ok(Self::Fixed(pixels)),
            Err(_) if *value == "adaptive".into() => Ok(Self::Adaptive),
            Err(_) => Err("give adaptive, or a whole number of pixels".to_owned()),
        }
    }
}

/// A dimension and an index on it.
impl FromValue for (String, usize) {
    const FORM: Form = Form::Text;

    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.to_string();
        let (name, index) = text.rsplit_once('=').unwrap_or_default();
        let index = index.trim().parse().ok().filter(|_| !name.trim().is_empty());
        let index = index.ok_or("give a dimension and an index from 0, such as time=3")?;
        Ok((name.trim().to_owned(), index))
    }
}

/// A dimension and a value on it.
impl FromValue for (String, String) {
    const FORM: Form = Form::Text;

    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.to_string();
        let parts = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
        let parts = parts.filter(|(name, value)| !name.is_empty() && !value.is_empty());
        let (name, value) = parts.ok_or("give a dimension and a value, such as level=500")?;
        Ok((name.to_owned(), value.to_owned()))
    }
}

/// An axis and a position on it.
impl FromValue for (Plane, f64) {
    const FORM: Form = Form::Text;

    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.to_string();
        let (axis, position) = text.split_once('=').unwrap_or_default();
        let slice = axis.parse().ok().zip(f64::from_value(&position.into()).ok());
        slice.ok_or_else(|| "give x, y or z and a finite position, such as z=0.5".to_owned())
    }
}
