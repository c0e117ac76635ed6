//! The files that the viewer was started with, and their steps in time.

use std::path::PathBuf;
use std::sync::Arc;

use flowtex::io::TimeAxis;
use flowtex::prelude::*;
use flowtex_scene::{Input, Result, Source};

use crate::cache::Cache;

/// The files of a series that are kept open.
const OPEN_FILES: usize = 2;

pub(crate) enum Data {
    /// A formula or an example.
    BuiltIn,
    /// Files that make one dataset.
    Together(Arc<Dataset>),
    /// Files that each hold the field at some times. They are opened as they are needed.
    Series { parts: Vec<(PathBuf, TimeAxis)>, open: Cache<Vec<PathBuf>, Arc<Dataset>> },
}

/// One instant, and how to read it.
pub(crate) struct Step {
    /// Its file, in a series.
    pub file: Option<PathBuf>,
    /// The dimension of time, if there is one, and the index on it.
    pub place: Option<(String, usize)>,
    pub time: f64,
    pub label: Option<String>,
}

/// The steps of a field.
#[derive(Default)]
pub(crate) struct Timeline {
    pub steps: Vec<Step>,
    pub units: String,
}

impl Data {
    pub(crate) fn open(dataset: Option<Arc<Dataset>>, source: &Source) -> Result<Self> {
        if let Some(dataset) = dataset {
            return Ok(Self::Together(dataset));
        }
        Ok(match timeless(source).series()? {
            Some(parts) => Self::Series { parts, open: Cache::new(OPEN_FILES, |_| 1) },
            None => source.open()?.map_or(Self::BuiltIn, Self::Together),
        })
    }

    /// The file that is shown first, in a series.
    pub(crate) fn first_file(&self) -> Option<&PathBuf> {
        match self {
            Self::Series { parts, .. } => parts.first().map(|(path, _)| path),
            _ => None,
        }
    }

    /// In a series, `source` names just one of the files.
    pub(crate) fn dataset(&self, source: &Source) -> Result<Option<Arc<Dataset>>> {
        match self {
            Self::BuiltIn => Ok(None),
            Self::Together(dataset) => Ok(Some(dataset.clone())),
            Self::Series { open, .. } => {
                open.get_or_make(source.inputs.clone(), || source.dataset(&source.inputs)).map(Some)
            }
        }
    }

    pub(crate) fn read(&self, source: &Source) -> Result<Input> {
        match self.dataset(source)? {
            Some(dataset) => Input::read(dataset, &source.selection()),
            None => source.read(),
        }
    }

    /// The steps of the field that `source` picks.
    pub(crate) fn timeline(&self, source: &Source) -> Timeline {
        match self {
            Self::BuiltIn => Timeline::default(),
            Self::Together(dataset) => {
                let axis = dataset.time_axis(&timeless(source).selection()).ok();
                let axis = axis.filter(|axis| axis.dimension().is_some());
                axis.map_or_else(Timeline::default, |axis| Timeline::of([(None, &axis)]))
            }
            Self::Series { parts, .. } => {
                Timeline::of(parts.iter().map(|(path, axis)| (Some(path), axis)))
            }
        }
    }
}

/// The same, with no entry chosen on any dimension.
fn timeless(source: &Source) -> Source {
    let mut source = source.clone();
    source.select.clear();
    source.at.clear();
    source
}

impl Timeline {
    fn of<'a>(parts: impl IntoIterator<Item = (Option<&'a PathBuf>, &'a TimeAxis)>) -> Self {
        let mut timeline = Self::default();
        for (file, axis) in parts {
            axis.units().clone_into(&mut timeline.units);
            let name = file.and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
            timeline.steps.extend(axis.times().iter().enumerate().map(|(index, &time)| Step {
                file: file.cloned(),
                place: axis.dimension().map(|dimension| (dimension.to_owned(), index)),
                time,
                label: axis.label(index).or_else(|| {
                    let name = name.as_ref()?;
                    let is_alone = axis.times().len() == 1;
                    Some(if is_alone { name.to_string() } else { format!("{name}, {}", index + 1) })
                }),
            }));
        }
        timeline
    }

    /// The step that an input shows.
    pub(crate) fn position(&self, source: &Source, input: &Input) -> usize {
        let is_chosen = |(dimension, index): &(String, usize)| {
            let mut shown = input.reading().into_iter().flat_map(|reading| reading.steps());
            *index == shown.find(|steps| steps.name() == dimension).map_or(0, |steps| steps.index())
        };
        let is_shown = |step: &Step| {
            step.file.as_ref().is_none_or(|file| source.inputs.contains(file))
                && step.place.as_ref().is_none_or(is_chosen)
        };
        self.steps.iter().position(is_shown).unwrap_or(0)
    }

    /// Whether a dimension is that of the steps.
    pub(crate) fn runs_along(&self, dimension: &str) -> bool {
        let place = self.steps.first().and_then(|step| step.place.as_ref());
        place.is_some_and(|(name, _)| name == dimension)
    }
}
