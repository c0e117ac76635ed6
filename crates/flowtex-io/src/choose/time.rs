//! The steps of a field in time.

use super::axes::{self, Role};
use super::context::Context;
use super::{Selection, components};
use crate::error::{Result, bail};
use crate::{Dataset, Error};

/// The times at which a dataset gives its field.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeAxis {
    dimension: Option<String>,
    times: Vec<f64>,
    units: String,
    selection: Selection,
}

impl TimeAxis {
    /// The time of each step, or its index where the file gives none. There is at least one.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The units of the times; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// The name of the dimension, unless the field has no more than one step.
    pub fn dimension(&self) -> Option<&str> {
        self.dimension.as_deref()
    }

    /// What reads one step.
    pub fn selection(&self, step: usize) -> Selection {
        match &self.dimension {
            Some(dimension) => self.selection.clone().select(dimension, step),
            None => self.selection.clone(),
        }
    }
}

impl Dataset {
    /// The time steps of the field that `selection` picks. In arrays whose dimensions have no
    /// names, time is the first of three or more.
    pub fn time_axis(&self, selection: &Selection) -> Result<TimeAxis, Error> {
        find(&Context::new(self, selection)).map_err(|kind| self.error(kind))
    }
}

fn find(context: &Context<'_>) -> Result<TimeAxis> {
    let choice = components::choose(context)?;
    let (array, selection) = (&choice.arrays()[0], context.selection.clone());
    let (owner, dimensions) = (&array.variable, array.dimensions());
    let named =
        dimensions.iter().find(|d| axes::dimension_role(context, owner, d) == Some(Role::Time));
    let dimension =
        named.or(dimensions.first().filter(|first| !first.is_named && dimensions.len() > 2));
    if dimension.is_some_and(|dimension| context.chosen(array, dimension).is_some()) {
        bail!(Selection, "a film goes through every time step, so leave the time out of --select");
    }
    let len =
        crate::dataset::checked_count([dimension.map_or(1, |dimension| dimension.len).max(1)])?;
    let loose = || {
        let is_time = |v: &&crate::Variable| {
            axes::role(v) == Some(Role::Time) || v.key() == "t" && !dimensions[0].is_named
        };
        context
            .near(owner)
            .into_iter()
            .filter(is_time)
            .find(|v| v.shape().iter().product::<usize>() == len)
    };
    let variable =
        dimension.and_then(|dimension| axes::coordinate(context, owner, dimension)).or_else(loose);
    let stated = context
        .file(owner)
        .attributes
        .get("time")
        .map(|time| time.numbers())
        .filter(|times| times.len() == len);
    let times = match variable {
        Some(variable) => context.read_all(variable)?,
        None => stated.unwrap_or_else(|| (0..len).map(|step| step as f64).collect()),
    };
    let units = variable.map_or("", |variable| variable.units()).to_owned();
    Ok(TimeAxis {
        dimension: dimension.map(|dimension| dimension.name.clone()),
        times,
        units,
        selection,
    })
}
