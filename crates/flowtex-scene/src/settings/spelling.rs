//! How each front end writes the name of a setting.

use super::Settings;
use crate::space::{SurfaceLook, VolumeLook};
use crate::{Art, Movement, Options, Packing};

/// A front end's way to write a setting, with or without its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// `--length-by speed`, on the command line.
    Flag,
    /// `length_by="speed"`, in Python.
    Keyword,
    /// `length-by=speed`, in the viewer's addresses.
    Query,
}

impl Spelling {
    /// Writes one setting.
    pub fn setting(self, name: &str, value: Option<&str>) -> String {
        let hyphenated = name.replace('_', "-");
        match (self, value) {
            (Self::Flag, None) if name == "inputs" => "an input file".to_owned(),
            (Self::Flag, None) => format!("--{hyphenated}"),
            (Self::Flag, Some(value)) => format!("--{hyphenated} {}", flowtex::io::quoted(value)),
            (Self::Keyword, None) => name.to_owned(),
            (Self::Keyword, Some(number)) if number.parse::<f64>().is_ok() => {
                format!("{name}={number}")
            }
            (Self::Keyword, Some(value)) => format!("{name}={value:?}"),
            (Self::Query, None) => hyphenated,
            (Self::Query, Some(value)) => format!("{hyphenated}={value}"),
        }
    }

    /// Rewrites each `` `name` `` and `` `name=value` `` in `text` whose name is that of a setting.
    /// Other backticks, such as those in the name of a file, stay as they are.
    pub fn apply(self, text: &str) -> String {
        let mut spelled = String::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('`') {
            spelled += before;
            let mention = after.split_once('`').and_then(|(inside, after)| {
                let (name, value) = match inside.split_once('=') {
                    Some((name, value)) => (name, Some(value)),
                    None => (inside, None),
                };
                is_setting(name).then(|| (self.setting(name, value), after))
            });
            let (written, after) = mention.unwrap_or(("`".to_owned(), after));
            spelled += &written;
            rest = after;
        }
        spelled + rest
    }
}

/// Whether any group has a setting of this name. A new group must be added here.
fn is_setting(name: &str) -> bool {
    type All = (Options, (Movement, Packing, Art), (SurfaceLook, VolumeLook));
    name == "to" || All::describe().iter().any(|(setting, _)| setting.name == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_settings_are_rewritten() {
        let text = "a`b.nc: `length_by` needs `method=lic`, not `this`";
        let spelled = [Spelling::Flag, Spelling::Keyword, Spelling::Query].map(|s| s.apply(text));
        assert_eq!(spelled[0], "a`b.nc: --length-by needs --method lic, not `this`");
        assert_eq!(spelled[1], "a`b.nc: length_by needs method=\"lic\", not `this`");
        assert_eq!(spelled[2], "a`b.nc: length-by needs method=lic, not `this`");
    }
}
