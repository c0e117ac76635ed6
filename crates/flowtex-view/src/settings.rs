//! What a request may change, as options of the command line.

use std::collections::BTreeMap;

use flowtex::io::TimeAxis;
use flowtex::prelude::*;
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

/// Options, each a word such as `--length=30`.
#[derive(Clone, Debug, Hash, PartialEq, Eq)]
pub(crate) struct Settings(pub Vec<String>);

impl Settings {
    pub(crate) fn options(&self) -> Result<Options> {
        Options::parse(&self.0)
    }

    pub(crate) fn remove(&mut self, flag: &str) {
        let prefix = format!("--{flag}=");
        self.0.retain(|word| !word.starts_with(&prefix));
    }

    pub(crate) fn set(&mut self, flag: &str, value: impl std::fmt::Display) {
        self.remove(flag);
        self.0.push(format!("--{flag}={value}"));
    }

    /// Only what bears on the reading of the files.
    pub(crate) fn for_reading(&self) -> Self {
        let mut settings = self.clone();
        OPEN.iter().for_each(|flag| settings.remove(flag));
        settings
    }

    /// The field's steps in time, and the one that is chosen.
    pub(crate) fn time(&self, dataset: &Dataset) -> Option<(TimeAxis, usize)> {
        let mut all = self.clone();
        all.remove("select");
        let axis = dataset.time_axis(&all.options().ok()?.source.selection()).ok()?;
        let prefix = format!("--select={}=", axis.dimension()?);
        let step = self.0.iter().find_map(|word| word.strip_prefix(&prefix)?.parse().ok());
        Some((axis, step.unwrap_or(0)))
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
                    settings.remove(&format!("select={dimension}"));
                    settings.0.push(format!("--select={dimension}={step}"));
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
