//! The times, levels and other entries that a field can be read at.

use crate::dataset::Dataset;
use crate::error::Error;
use crate::interpret::{self, Steps};
use crate::selection::Selection;
use crate::vocabulary::Role;

/// The times at which a dataset gives its field.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeAxis {
    steps: Steps,
    times: Vec<f64>,
    is_selectable: bool,
    selection: Selection,
}

impl TimeAxis {
    /// The time of each step, or its index where the file gives none. There is at least one.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The units of the times; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.steps.units
    }

    /// The times in the units of another axis and from its epoch, if the two can be compared.
    pub fn times_in(&self, other: &Self) -> Option<Vec<f64>> {
        (0..self.times.len()).map(|step| self.steps.value_in(step, &other.steps)).collect()
    }

    /// A step as a date or as a number with its units, where the file gives its time.
    pub fn label(&self, step: usize) -> Option<String> {
        (step < self.times.len()).then(|| self.steps.label(step))?
    }

    /// The name of the dimension or the column of times, if the field has one.
    pub fn dimension(&self) -> Option<&str> {
        self.is_selectable.then_some(&self.steps.name)
    }

    /// What reads one step.
    pub fn selection(&self, step: usize) -> Selection {
        match self.dimension() {
            Some(dimension) => self.selection.clone().select(dimension, step),
            None => self.selection.clone(),
        }
    }
}

impl Dataset {
    /// The time steps of the field that `selection` picks. In arrays whose dimensions have no
    /// names, time is the first of three or more.
    ///
    /// # Errors
    ///
    /// If no field is found, or the selection picks a time already.
    pub fn time_axis(&self, selection: &Selection) -> Result<TimeAxis, Error> {
        self.work(selection, |context, _| {
            let (steps, is_selectable) = interpret::time::steps(context)?;
            let times = steps
                .values
                .clone()
                .unwrap_or_else(|| (0..steps.len).map(|step| step as f64).collect());
            Ok(TimeAxis { steps, times, is_selectable, selection: selection.clone() })
        })
    }
}

/// A dimension of which a [`Reading`](crate::Reading) shows one entry, such as time or level.
#[derive(Clone, Copy, Debug)]
pub struct FurtherDimension<'r> {
    pub(super) steps: &'r Steps,
    pub(super) index: usize,
}

impl FurtherDimension<'_> {
    /// The name that [`Selection::select`] and [`Selection::at`] take.
    pub fn name(&self) -> &str {
        &self.steps.name
    }

    /// The number of entries.
    pub fn size(&self) -> usize {
        self.steps.len
    }

    /// The entry that is shown.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether the entries are times.
    pub fn is_time(&self) -> bool {
        self.steps.role == Some(Role::Time)
    }

    /// An entry as a date or as a number with its units, where the file gives its value.
    pub fn label(&self, index: usize) -> Option<String> {
        (index < self.size()).then(|| self.steps.label(index))?
    }
}
