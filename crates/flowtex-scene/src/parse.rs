//! Readers of the values that options take.

use flowtex::io::Plane;
use flowtex::lic::LineLength;

/// A parser for an enum of named choices, which lists them in the help.
#[macro_export]
macro_rules! choice {
    ($type:ty) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new(<$type>::NAMES),
            |name| name.parse::<$type>(),
        )
    };
}

/// Reads any group of options from the words of a command line, without the program's name.
pub fn words<T: clap::Args>(
    words: impl IntoIterator<Item = impl Into<std::ffi::OsString> + Clone>,
) -> crate::Result<T> {
    let command = T::augment_args(clap::Command::new("flowtex"));
    let matches = command.no_binary_name(true).disable_help_flag(true).try_get_matches_from(words);
    let options = matches.and_then(|matches| T::from_arg_matches(&matches));
    options.map_err(|cause| crate::Error::Usage(crate::one_line(&cause)))
}

/// A finite number.
pub fn finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| "give a finite number".to_owned())
}

/// `N` finite numbers, with commas between.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let all: Option<Vec<f64>> = text.split(',').map(|number| finite(number).ok()).collect();
    all.and_then(|all| all.try_into().ok())
        .ok_or_else(|| format!("give {N} finite numbers, with commas between"))
}

pub(crate) fn index(text: &str) -> Result<(String, usize), String> {
    let (name, index) = text.rsplit_once('=').unwrap_or_default();
    let index = index.trim().parse().ok().filter(|_| !name.trim().is_empty());
    let index = index.ok_or("give a dimension and an index from 0, such as time=3")?;
    Ok((name.trim().to_owned(), index))
}

pub(crate) fn slice(text: &str) -> Result<(Plane, f64), String> {
    let (axis, position) = text.split_once('=').unwrap_or_default();
    let slice = axis.parse().ok().zip(finite(position).ok());
    slice.ok_or_else(|| "give x, y or z and a finite position, such as z=0.5".to_owned())
}

pub(crate) fn line_length(text: &str) -> Result<LineLength, String> {
    match text.parse() {
        Ok(pixels) => Ok(LineLength::Fixed(pixels)),
        Err(_) if text == "adaptive" => Ok(LineLength::Adaptive),
        Err(_) => Err("give adaptive, or a whole number of pixels".to_owned()),
    }
}
