//! Time steps that are stored apart, as variables with a leading dimension of time.

use crate::dataset::{Dimension, Values};
use crate::error::{Result, bail};
use crate::{File, Variable};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// The steps that stay in memory. A film blends two, and reads each of their arrays in turn.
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

/// Reads steps when they are needed, and checks that they lie on the mesh of the first.
struct Steps<L> {
    times: Vec<f64>,
    load: L,
    /// The first step's coordinates and cells.
    mesh: File,
    recent: Mutex<VecDeque<(usize, Arc<File>)>>,
}

/// One file with all the `times`, of which `load` reads any by its index.
///
/// The variables for which `is_mesh` holds are the same at every time.
pub(super) fn in_time(
    times: Vec<f64>,
    load: impl Fn(usize) -> Result<File> + Send + Sync + 'static,
    is_mesh: impl Fn(&Variable) -> bool,
) -> Result<File> {
    let mut file = load(0)?;
    if let [time] = *times {
        file.attributes.insert("time".to_owned(), crate::dataset::Attribute::Reals(vec![time]));
        return Ok(file);
    }
    file.attributes.remove("time");
    let first = File::new("", file.variables.clone());
    let coordinates = file.variables.iter().filter(|variable| is_mesh(variable)).cloned().collect();
    let steps = Arc::new(Steps {
        times: times.clone(),
        load,
        mesh: File { cells: file.cells.clone(), ..File::new("", coordinates) },
        recent: Mutex::new(VecDeque::from([(0, Arc::new(first))])),
    });
    for variable in file.variables.iter_mut().filter(|variable| !is_mesh(variable)) {
        let name = variable.name.clone();
        let dimensions = variable.dimensions.clone();
        let in_time = [&[Dimension::new("time", times.len())], &*dimensions].concat();
        let steps = steps.clone();
        let layer = move |step| steps.variable(step, &name, &dimensions).map(Some);
        // An array of the steps' own must not be taken for the times.
        let own_name = if variable.name == "time" { "time_values" } else { &variable.name };
        let attributes = std::mem::take(&mut variable.attributes);
        *variable = Variable { attributes, ..stacked(own_name, in_time, layer) };
    }
    file.variables.push(Variable::list("time", "time", times));
    Ok(file)
}

impl<L: Fn(usize) -> Result<File>> Steps<L> {
    fn variable(&self, step: usize, name: &str, dimensions: &[Dimension]) -> Result<Variable> {
        match find(&*self.step(step)?, name) {
            Some(variable) if variable.dimensions == dimensions => Ok(variable.clone()),
            _ => bail!(
                Unsupported,
                "the step at time {} has no {name} like that of the first; choose another array",
                self.times[step]
            ),
        }
    }

    fn step(&self, step: usize) -> Result<Arc<File>> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, file)) = recent.iter().find(|(index, _)| *index == step) {
            return Ok(file.clone());
        }
        recent.truncate(KEPT_STEPS - 1);
        let file = (self.load)(step)?;
        if !self.is_on_mesh(&file)? {
            bail!(
                Unsupported,
                "the mesh at time {} is not that of the first step; open that step on its own, or resample all steps to one grid",
                self.times[step]
            );
        }
        let file = Arc::new(File::new("", file.variables));
        recent.push_front((step, file.clone()));
        Ok(file)
    }

    fn is_on_mesh(&self, file: &File) -> Result<bool> {
        for expected in &self.mesh.variables {
            let Some(found) = find(file, &expected.name) else { return Ok(false) };
            let [expected, found] = [expected.values()?, found.values()?];
            let is_same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            if expected.shape() != found.shape() || !expected.iter().zip(&found).all(is_same) {
                return Ok(false);
            }
        }
        Ok(file.cells == self.mesh.cells)
    }
}

fn find<'f>(file: &'f File, name: &str) -> Option<&'f Variable> {
    file.variables.iter().find(|variable| variable.name == name)
}
