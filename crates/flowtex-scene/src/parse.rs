//! Parsers for the flags that belong to one command alone.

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
