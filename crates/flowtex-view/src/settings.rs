//! What a request may change, and the typed settings that result.

use std::collections::BTreeMap;

use flowtex::io::TimeAxis;
use flowtex::prelude::*;
use flowtex_scene::settings::{Settings as _, Value};
use flowtex_scene::{Error, Options, Result};

/// The parameters of a request.
pub(crate) type Query = BTreeMap<String, String>;

/// The options that a request may set. None of them names a file.
const OPEN: [&str; 9] = [
    "method",
    "length",
    "kernel",
    "quality",
    "seed",
    "color",
    "colormap",
    "color-scale",
    "color-range",
];
/// The options that say which variables make the field.
const FIELD: [&str; 6] = ["u", "v", "w", "vectors", "tensor", "angle"];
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

    /// Chooses an index on one dimension, and keeps those on the others.
    fn select(&mut self, dimension: &str, index: usize) {
        let prefix = format!("{dimension}=");
        self.0.retain(|(name, text)| {
            name != "select" || !text.as_ref().is_some_and(|text| text.starts_with(&prefix))
        });
        self.0.push(("select".to_owned(), Some(format!("{prefix}{index}"))));
    }

    /// Only what bears on the reading of the files.
    pub(crate) fn for_reading(&self) -> Self {
        let mut settings = self.clone();
        OPEN.iter().for_each(|flag| settings.remove(flag));
        settings
    }

    /// The field's steps in time, and the one that is chosen.
    pub(crate) fn time(&self, dataset: &Dataset) -> Option<(TimeAxis, usize)> {
        let mut source = self.options().ok()?.source;
        let chosen = std::mem::take(&mut source.select);
        let axis = dataset.time_axis(&source.selection()).ok()?;
        let dimension = axis.dimension()?;
        let step = chosen.iter().find(|(name, _)| name == dimension).map_or(0, |(_, step)| *step);
        Some((axis, step))
    }

    /// These settings, with a request's changes.
    pub(crate) fn changed(&self, query: &Query, dataset: Option<&Dataset>) -> Result<Self> {
        let mut settings = self.clone();
        if let Some(value) = query.get("field") {
            let fields = dataset.map(Dataset::fields).unwrap_or_default();
            let (_, flags) = &fields[index("field", value, fields.len())?];
            FIELD.iter().for_each(|flag| settings.remove(flag));
            flags.iter().for_each(|(flag, name)| settings.set(flag, name));
        }
        // A range or a scale that was chosen for one variable does not suit another.
        match query.get("color").map(String::as_str) {
            Some("none") => ["color-range", "color-scale", "colormap"].iter(),
            Some(_) => ["color-range", "color-scale"].iter(),
            None => [].iter(),
        }
        .for_each(|flag| settings.remove(flag));
        for (name, value) in query {
            match name.as_str() {
                "field" => {}
                "time" => {
                    let axis =
                        dataset.and_then(|dataset| settings.time(dataset)).map(|(axis, _)| axis);
                    let step =
                        index("time", value, axis.as_ref().map_or(0, |axis| axis.times().len()))?;
                    let dimension = axis.as_ref().and_then(TimeAxis::dimension).unwrap_or("");
                    settings.select(dimension, step);
                }
                "length" if value.parse().is_ok_and(|length: f64| length > LONGEST_STREAK) => {
                    return Err(Error::Usage(format!(
                        "length is {value}, but must be at most {LONGEST_STREAK}"
                    )));
                }
                name if OPEN.contains(&name) => settings.set(name, value),
                name => {
                    return Err(Error::Usage(format!(
                        "unknown parameter {name:?}; choose from field, time, {}",
                        OPEN.join(", ")
                    )));
                }
            }
        }
        Ok(settings)
    }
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
