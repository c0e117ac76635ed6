//! Time steps that are stored apart, as variables with a leading dimension of time.

use crate::dataset::{Dimension, Values};
use crate::error::{Result, bail};
use crate::{ErrorKind, File, Variable};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io};

/// The steps that stay in memory, besides the first. A film blends two, and reads each of their arrays in turn.
const KEPT_STEPS: usize = 2;

/// A variable whose first dimension counts other variables, which `layer` gives when they are
/// needed. A layer that it does not give is missing.
pub(super) fn stacked(
    name: &str,
    dimensions: Vec<Dimension>,
    layer: impl Fn(usize) -> Result<Option<Variable>> + Send + Sync + 'static,
) -> Variable {
    let shape: Vec<usize> = dimensions.iter().map(|dimension| dimension.len).collect();
    let read = move |indices: &[Option<usize>]| {
        let free = shape.iter().zip(indices).filter(|(_, index)| index.is_none());
        let kept: Vec<usize> = free.map(|(&len, _)| len).collect();
        let count: usize = kept.iter().product();
        let layers = indices[0].map_or(0..shape[0], |index| index..index + 1);
        let mut values = Vec::new();
        for index in layers.clone() {
            match layer(index)? {
                Some(only) if indices[0].is_some() => return only.source.read(&indices[1..]),
                Some(layer) => values.extend(layer.source.read(&indices[1..])?.into_vec()),
                None => values.resize(values.len() + count / layers.len(), f64::NAN),
            }
        }
        Ok(Values::from(values).reshaped(&kept))
    };
    Variable::new(name, dimensions, read)
}

/// Reads steps when they are needed, and keeps the latest.
struct Steps {
    times: Vec<f64>,
    load: Box<dyn Fn(usize) -> Result<File> + Send + Sync>,
    is_mesh: Box<dyn Fn(&Variable) -> bool + Send + Sync>,
    recent: Mutex<VecDeque<(usize, Arc<File>)>>,
}

/// The cause of a failure to read a step whose mesh has moved or been refined.
#[derive(Debug, thiserror::Error)]
#[error("the mesh at time {time} is not that of the other steps; read one step at a time")]
struct OtherMesh {
    time: f64,
    steps: Arc<Steps>,
    step: Arc<File>,
}

/// One file with all the `times`, of which `load` reads any by its index.
///
/// The variables for which `is_mesh` holds have no dimension of time. They and the cells are those
/// of the first step; see [`on_its_own_mesh`] for a step that has others.
pub(super) fn in_time(
    times: Vec<f64>,
    load: impl Fn(usize) -> Result<File> + Send + Sync + 'static,
    is_mesh: impl Fn(&Variable) -> bool + Send + Sync + 'static,
) -> Result<File> {
    if let [time] = *times {
        return Ok(load(0)?.with_attribute("time", time));
    }
    let steps =
        Steps { times, load: Box::new(load), is_mesh: Box::new(is_mesh), recent: Mutex::default() };
    let first = steps.step(0)?;
    Ok(Arc::new(steps).on_mesh_of(&first))
}

/// The file to read in place of one that failed because the step that was asked for lies on
/// another mesh.
pub(crate) fn on_its_own_mesh(failure: &ErrorKind) -> Option<File> {
    let ErrorKind::Read(cause) = failure else { return None };
    cause.get_ref()?.downcast_ref::<OtherMesh>().map(|other| other.steps.on_mesh_of(&other.step))
}

impl Steps {
    fn on_mesh_of(self: &Arc<Self>, base: &Arc<File>) -> File {
        let mut file = File::clone(base);
        file.attributes.remove("time");
        for variable in file.variables.iter_mut().filter(|variable| !(self.is_mesh)(variable)) {
            let steps = self.clone();
            let base = base.clone();
            let name = variable.name.clone();
            let layer = move |step| steps.variable(step, &name, &base).map(Some);
            let dimensions =
                [&[Dimension::new("time", self.times.len())], &*variable.dimensions].concat();
            // An array of the steps' own must not be taken for the times.
            let own_name = if variable.name == "time" { "time_values" } else { &variable.name };
            let attributes = std::mem::take(&mut variable.attributes);
            *variable = Variable { attributes, ..stacked(own_name, dimensions, layer) };
        }
        file.variables.push(Variable::list("time", "time", self.times.clone()));
        file
    }

    fn variable(self: &Arc<Self>, index: usize, name: &str, base: &Arc<File>) -> Result<Variable> {
        let step = self.step(index)?;
        let time = self.times[index];
        if !Arc::ptr_eq(&step, base) && !self.have_one_mesh(&step, base)? {
            return Err(io::Error::other(OtherMesh { time, steps: self.clone(), step }).into());
        }
        match find(&step, name).zip(find(base, name)) {
            Some((own, usual)) if own.dimensions == usual.dimensions => Ok(own.clone()),
            _ => bail!(
                Unsupported,
                "the step at time {time} has no {name} like that of the first; choose another array"
            ),
        }
    }

    fn step(&self, index: usize) -> Result<Arc<File>> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, file)) = recent.iter().find(|(kept, _)| *kept == index) {
            return Ok(file.clone());
        }
        recent.truncate(KEPT_STEPS - 1);
        let file = Arc::new((self.load)(index)?);
        recent.push_front((index, file.clone()));
        Ok(file)
    }

    fn have_one_mesh(&self, step: &File, base: &File) -> Result<bool> {
        for expected in base.variables.iter().filter(|variable| (self.is_mesh)(variable)) {
            let Some(found) = find(step, &expected.name) else { return Ok(false) };
            let [expected, found] = [expected.values()?, found.values()?];
            let is_same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            if expected.shape() != found.shape() || !expected.iter().zip(&found).all(is_same) {
                return Ok(false);
            }
        }
        Ok(step.cells == base.cells)
    }
}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Steps").field("times", &self.times).finish_non_exhaustive()
    }
}

fn find<'f>(file: &'f File, name: &str) -> Option<&'f Variable> {
    file.variables.iter().find(|variable| variable.name == name)
}
