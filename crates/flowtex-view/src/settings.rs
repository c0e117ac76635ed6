//! What a request may change, and the typed settings that result.

use std::collections::BTreeMap;
use std::path::Path;

use flowtex::io::Reading;
use flowtex::prelude::*;
use flowtex_scene::settings::{Settings as _, Value};
use flowtex_scene::{Error, Options, Result};

use crate::data::Step;

/// The parameters of a request.
pub(crate) type Query = BTreeMap<String, String>;

/// The options that a request may set. None of them names a file.
const OPEN: [&str; 11] = [
    "method",
    "length",
    "kernel",
    "quality",
    "seed",
    "color",
    "colormap",
    "color-scale",
    "color-range",
    "projection",
    "center",
];
/// The parameters that choose what is read.
const CHOICES: [&str; 4] = ["field", "time", "select", "slice"];
/// The options that say which variables make the field.
const FIELD: [&str; 8] = ["u", "v", "w", "vectors", "tensor", "angle", "speed", "direction"];
/// More would let one request hold a thread for minutes.
const LONGEST_STREAK: f64 = 400.0;

/// The name of the setting that holds the files.
const INPUTS: &str = "inputs";

/// The name of each setting that is given, with its text unless it is a switch.
#[derive(Clone, Debug, Hash, PartialEq, Eq)]
pub(crate) struct Settings(Vec<(String, Option<String>)>);

impl Settings {
    /// Reads words such as `--length=30`, `--polar` and `wind.nc`.
    pub(crate) fn from_words(words: &[String]) -> Self {
        let setting = |word: &String| {
            let (name, text) = match word.strip_prefix("--") {
                Some(flag) => flag.split_once('=').map_or((flag, None), |(n, t)| (n, Some(t))),
                None => (INPUTS, Some(word.as_str())),
            };
            (name.to_owned(), text.map(str::to_owned))
        };
        Self(words.iter().map(setting).collect())
    }

    /// The same settings, as words for `flowtex render`.
    pub(crate) fn words(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(name, text)| match text {
            Some(path) if name == INPUTS => path.clone(),
            Some(text) => format!("--{name}={text}"),
            None => format!("--{name}"),
        })
    }

    pub(crate) fn options(&self) -> Result<Options> {
        Options::from_values(self.0.iter().map(|(name, text)| match text {
            Some(path) if name == INPUTS => (name, Value::Path(path.into())),
            Some(text) => (name, Value::Text(text.clone())),
            None => (name, Value::Switch(true)),
        }))
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.retain(|(other, _)| other != name);
    }

    pub(crate) fn set(&mut self, name: &str, value: impl std::fmt::Display) {
        self.remove(name);
        self.0.push((name.to_owned(), Some(value.to_string())));
    }

    /// Turns a switch on.
    pub(crate) fn switch_on(&mut self, name: &str) {
        self.remove(name);
        self.0.push((name.to_owned(), None));
    }

    /// Makes one file the only input.
    pub(crate) fn set_file(&mut self, path: &Path) {
        self.remove(INPUTS);
        let text = path.to_string_lossy();
        let word = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
        self.0.insert(0, (INPUTS.to_owned(), Some(word)));
    }

    /// Picks the variables of an entry of [`Dataset::fields`].
    pub(crate) fn choose_field(&mut self, choice: &[(&str, String)]) {
        FIELD.iter().for_each(|name| self.remove(name));
        choice.iter().for_each(|(name, variable)| self.set(name, variable));
    }

    /// Chooses an index on some dimensions, and keeps the entries that `shown` has on the others.
    ///
    /// The settings may have picked those by value or by another name, so all are written anew.
    pub(crate) fn select(&mut self, chosen: &[(String, usize)], shown: Option<&Reading>) {
        self.remove("select");
        self.remove("at");
        let is_kept =
            |name: &str| !chosen.iter().any(|(other, _)| other.eq_ignore_ascii_case(name));
        let kept = shown.into_iter().flat_map(Reading::steps);
        let kept = kept.filter(|steps| steps.size() > 1 && is_kept(steps.name()));
        let kept = kept.map(|steps| (steps.name().to_owned(), steps.index()));
        for (name, index) in kept.chain(chosen.iter().cloned()) {
            self.0.push(("select".to_owned(), Some(format!("{name}={index}"))));
        }
    }

    /// Goes to another instant of what `shown` holds.
    pub(crate) fn go_to(&mut self, step: &Step, shown: Option<&Reading>) {
        step.file.iter().for_each(|path| self.set_file(path));
        if let Some(place) = &step.place {
            self.select(std::slice::from_ref(place), shown);
        }
    }

    /// Only what bears on the reading of the files.
    pub(crate) fn for_reading(&self) -> Self {
        let mut settings = self.clone();
        OPEN.iter().for_each(|flag| settings.remove(flag));
        settings
    }

    /// These settings, with a request's changes to all but `time` and `select`. Those two depend on
    /// what these settings read.
    pub(crate) fn changed(&self, query: &Query, dataset: Option<&Dataset>) -> Result<Self> {
        let mut settings = self.clone();
        if let Some(value) = query.get("field") {
            let fields = dataset.map(Dataset::fields).unwrap_or_default();
            settings.choose_field(&fields[index("field", value, fields.len())?].1);
        }
        // A range or a scale that was chosen for one variable does not suit another.
        match query.get("color").map(String::as_str) {
            Some("none") => ["color-range", "color-scale", "colormap"].iter(),
            Some(_) => ["color-range", "color-scale"].iter(),
            None => [].iter(),
        }
        .for_each(|flag| settings.remove(flag));
        if query.get("projection").is_some_and(|name| name == "native") {
            settings.remove("center");
        }
        for (name, value) in query {
            if OPEN.contains(&name.as_str()) || name == "slice" {
                settings.set(name, value);
            } else if !CHOICES.contains(&name.as_str()) {
                let known = [&CHOICES[..], &OPEN].concat().join(", ");
                return Err(Error::Usage(format!(
                    "unknown parameter {name:?}; choose from {known}"
                )));
            }
        }
        // The limit is on the parsed value, since a number can be written in many ways.
        let length =
            settings.options()?.look.streaks.length.filter(|_| query.contains_key("length"));
        if let Some(length) = length.filter(|&length| length > LONGEST_STREAK) {
            let message = format!("`length` is {length}, but must be at most {LONGEST_STREAK}");
            return Err(Error::Usage(message));
        }
        Ok(settings)
    }
}

/// Reads the value of one setting, as the command line would.
pub(crate) fn parsed(name: &str, text: &str) -> Result<Options> {
    Options::from_values([(name, Value::Text(text.to_owned()))])
}

/// Reads a whole number below `count`.
pub(crate) fn index(what: &str, text: &str, count: usize) -> Result<usize> {
    text.parse().ok().filter(|&index| index < count).ok_or_else(|| {
        Error::Usage(match count {
            0 => format!("there is no {what} to choose in this data"),
            _ => format!("{what} is {text:?}, but must be a whole number from 0 to {}", count - 1),
        })
    })
}
