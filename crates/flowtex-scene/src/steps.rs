//! The time steps of a file, or of a numbered series of files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flowtex::field::Series;
use flowtex::io::{ErrorKind, TimeAxis};
use flowtex::prelude::*;

use crate::{Error, Input, Result, Source};

/// Where each step is to be found.
pub(crate) struct Steps {
    source: Source,
    /// The files that hold some of the steps, and the axis that they have.
    parts: Vec<(Vec<PathBuf>, TimeAxis)>,
    /// Kept open if there is just one part.
    only: Option<Arc<Dataset>>,
    /// Each step's part, and its index there.
    places: Vec<(usize, usize)>,
    times: Vec<f64>,
    first: OnceLock<Input>,
}

impl Steps {
    pub(crate) fn find(source: &Source) -> Result<Self> {
        let selection = source.selection();
        let part = |paths: &[PathBuf]| -> Result<_> {
            Ok((paths.to_vec(), source.dataset(paths)?.time_axis(&selection)?))
        };
        let mut paths = source.inputs.clone();
        let (parts, only) = match &*paths {
            [] => {
                return Err(Error::usage(
                    "`unsteady` needs a file with time steps, or a series of files",
                ));
            }
            [first, second, ..]
                if [first, second].iter().all(|path| part(std::slice::from_ref(path)).is_ok())
                    && !are_components(source)
                    && !is_grib(source) =>
            {
                paths.sort_by_cached_key(|path| natural(path));
                (paths.chunks(1).map(part).collect::<Result<Vec<_>>>()?, None)
            }
            _ => {
                let dataset = source.dataset(&paths)?;
                (vec![(paths.clone(), dataset.time_axis(&selection)?)], Some(dataset))
            }
        };
        let places: Vec<_> = parts
            .iter()
            .enumerate()
            .flat_map(|(i, (_, axis))| (0..axis.times().len()).map(move |j| (i, j)))
            .collect();
        let axes: Vec<&TimeAxis> = parts.iter().map(|(_, axis)| axis).collect();
        let stated = stated_times(&axes);
        let times = stated.unwrap_or_else(|| (0..places.len()).map(|step| step as f64).collect());
        Ok(Self { source: source.clone(), parts, only, places, times, first: OnceLock::new() })
    }

    /// One step, unless all of it is missing.
    pub(crate) fn read(&self, step: usize) -> Result<Option<Input>> {
        let ((paths, axis), index) = (&self.parts[self.places[step].0], self.places[step].1);
        let dataset = self.only.clone().map_or_else(|| self.source.dataset(paths), Ok)?;
        let input = match dataset.read(&axis.selection(index)) {
            Err(cause) if is_all_missing(&cause) => return Ok(None),
            reading => Input::of(dataset, reading?),
        };
        let grid = |input: &Input| {
            format!(
                "{} covering {}",
                input.reading().map_or("", |r| r.grid()),
                input.window().map_or(String::new(), |w| w.to_string())
            )
        };
        let first = self.first.get_or_init(|| input.clone());
        // Within one dataset the mesh may be refined. Among loose files, that betrays a stray one.
        let is_remeshed = self.only.is_some() && first.window() == input.window();
        let [first, own] = [first, &input].map(grid);
        if own != first && !is_remeshed {
            return Err(Error::Input(format!(
                "{} has {own}, but the first step has {first}; every step needs the same grid",
                paths[0].display()
            )));
        }
        Ok(Some(input))
    }

    /// The date or the time of the step that is nearest to a time.
    pub(crate) fn label_near(&self, time: f64) -> Option<String> {
        let distance = |step: &usize| (self.times[*step] - time).abs();
        let nearest = (0..self.times.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let (part, index) = self.places[nearest];
        self.parts[part].1.label(index)
    }

    /// The first step that has values.
    pub(crate) fn first(&self) -> Result<Input> {
        let found = (0..self.times.len()).find_map(|step| self.read(step).transpose());
        found.unwrap_or_else(|| Err(self.fault(flowtex::field::Error::AllMissing)))
    }

    /// What `pick` takes from each step.
    pub(crate) fn series<F: Clone>(
        self: &Arc<Self>,
        pick: impl Fn(&Input) -> Result<F> + Send + Sync + 'static,
    ) -> Result<Series<'static, F>> {
        let steps = self.clone();
        let load = move |step| Ok(steps.read(step)?.as_ref().map(&pick).transpose()?);
        Series::new(self.times.clone(), load).map_err(|cause| self.fault(cause))
    }

    fn fault(&self, cause: flowtex::field::Error) -> Error {
        let step = if let flowtex::field::Error::TimeOrder { step, .. } = cause { step } else { 0 };
        Error::Input(format!("{}: {cause}", self.parts[self.places[step].0].0[0].display()))
    }
}

/// Whether the files are the components of one field, such as `u.npy` and `v.npy`. With two or three
/// time steps, each of those could pass for a stack of components on its own.
fn are_components(source: &Source) -> bool {
    let is_paired = |paths: &[PathBuf]| {
        let fields = source.dataset(paths).map(|dataset| dataset.fields()).unwrap_or_default();
        fields.first().is_some_and(|(_, settings)| settings.len() > 1)
    };
    source.inputs.len() <= 3 && !is_paired(&source.inputs[..1]) && is_paired(&source.inputs)
}

/// The times of all parts in the units of the first, unless they do not tell the time between parts.
fn stated_times(axes: &[&TimeAxis]) -> Option<Vec<f64>> {
    let in_first_units = |axis: &&TimeAxis| {
        axis.times_in(axes[0])
            .or_else(|| (axis.units() == axes[0].units()).then(|| axis.times().to_vec()))
    };
    let times: Vec<Vec<f64>> = axes.iter().map(in_first_units).collect::<Option<_>>()?;
    let each_restarts = times.len() > 1 && times.iter().all(|own| own[0] == times[0][0]);
    (!each_restarts).then(|| times.concat())
}

impl Source {
    /// The files in the order of their numbers, and the steps of each, if there are several and
    /// each holds the same field. Files that hold different fields are one dataset instead.
    pub fn series(&self) -> Result<Option<Vec<(PathBuf, TimeAxis)>>> {
        let [first, second, ..] = &*self.inputs else { return Ok(None) };
        let names = |paths: &[PathBuf]| {
            let reading = self.dataset(paths).ok()?.read(&self.selection()).ok()?;
            Some(reading.names().to_owned())
        };
        let [Some(a), Some(b)] = [first, second].map(|path| names(std::slice::from_ref(path)))
        else {
            return Ok(None);
        };
        if a != b && names(&self.inputs[..2]).is_some() {
            return Ok(None);
        }
        let Steps { parts, only, .. } = Steps::find(self)?;
        let alone = |(mut paths, axis): (Vec<PathBuf>, _)| (paths.remove(0), axis);
        Ok(only.is_none().then(|| parts.into_iter().map(alone).collect()))
    }
}

fn is_all_missing(error: &flowtex::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::Field(flowtex::field::Error::AllMissing))
}

/// Sorts flow2 before flow10, and 0.25 before 0.5, as a shell does not.
fn natural(path: &Path) -> Vec<(u64, Vec<u8>)> {
    let name = path.to_string_lossy();
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| (a.is_ascii_digit() || *a == b'.') == (b.is_ascii_digit() || *b == b'.'));
    let number = |run: &[u8]| {
        str::from_utf8(run)
            .ok()?
            .trim_matches('.')
            .parse::<f64>()
            .ok()
            .filter(|_| run.iter().any(u8::is_ascii_digit))
    };
    runs.map(|run| (number(run).map_or(u64::MAX, f64::to_bits), run.to_vec())).collect()
}

/// The messages of GRIB files are stacked as one dataset, however steps and levels are spread over them.
fn is_grib(source: &Source) -> bool {
    source.dataset(&source.inputs[..1]).is_ok_and(|dataset| dataset.files()[0].format() == "GRIB")
}
