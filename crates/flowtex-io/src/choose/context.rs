//! What every step of choosing needs: the dataset, the selection, and a place for notes.

use super::Selection;
use super::axes::{self, Role};
use crate::dataset::{Dimension, Values};
use crate::error::{Result, bail, list, quoted};
use crate::{Dataset, File, Variable};
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

/// A variable, or one component of it.
#[derive(Clone, Debug)]
pub(super) struct Array {
    pub variable: Variable,
    /// The index on each dimension that counts components.
    pub fixed: Vec<Option<usize>>,
}

impl Array {
    pub(super) fn whole(variable: &Variable) -> Self {
        Self { variable: variable.clone(), fixed: vec![None; variable.dimensions.len()] }
    }

    /// The same with `index` on the `axis`-th of its free dimensions.
    pub(super) fn at(&self, axis: usize, index: usize) -> Self {
        let mut part = self.clone();
        if let Some(slot) = part.fixed.iter_mut().filter(|fixed| fixed.is_none()).nth(axis) {
            *slot = Some(index);
        }
        part
    }

    /// The free dimensions.
    pub(super) fn dimensions(&self) -> Vec<&Dimension> {
        self.variable
            .dimensions
            .iter()
            .zip(&self.fixed)
            .filter(|(_, fixed)| fixed.is_none())
            .map(|(d, _)| d)
            .collect()
    }

    pub(super) fn shape(&self) -> Vec<usize> {
        self.dimensions().iter().map(|dimension| dimension.len).collect()
    }
}

pub(super) struct Context<'d> {
    pub dataset: &'d Dataset,
    pub selection: &'d Selection,
    notes: RefCell<Vec<String>>,
    start: Instant,
    reading: Cell<Duration>,
}

impl<'d> Context<'d> {
    pub(super) fn new(dataset: &'d Dataset, selection: &'d Selection) -> Self {
        Self {
            dataset,
            selection,
            notes: RefCell::default(),
            start: Instant::now(),
            reading: Cell::default(),
        }
    }

    pub(super) fn note(&self, note: String) {
        if !self.notes.borrow().contains(&note) {
            self.notes.borrow_mut().push(note);
        }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        self.notes.borrow().clone()
    }

    /// The time so far, less that spent reading.
    pub(super) fn preparation(&self) -> Duration {
        self.start.elapsed().saturating_sub(self.reading.get())
    }

    pub(super) fn file(&self, variable: &Variable) -> &'d File {
        &self.dataset.files()[variable.file]
    }

    /// The variables that may describe `variable`, nearest first: those of its own group, of the
    /// rest of its file, and of files that hold just one bare array.
    pub(super) fn near(&self, variable: &Variable) -> Vec<&'d Variable> {
        let is_loose = |other: &Variable| self.file(other).variables.len() == 1;
        let mut near: Vec<_> = self
            .dataset
            .variables()
            .filter(|other| other.file == variable.file || is_loose(other))
            .collect();
        near.sort_by_key(|other| {
            (
                other.file != variable.file,
                other.group() != variable.group(),
                !variable.name.starts_with(other.group()),
            )
        });
        near
    }

    /// The variable that a user means by `name`.
    pub(super) fn find(&self, name: &str) -> Result<&'d Variable> {
        let names_file = |variable: &Variable| {
            let path = self.file(variable).path();
            (path.ends_with(name) || path.file_stem().is_some_and(|stem| stem == name))
                && axes::is_data(variable)
        };
        let tests: [&dyn Fn(&Variable) -> bool; 5] = [
            &|variable| variable.name == name.trim_start_matches('/'),
            &|variable| variable.name.eq_ignore_ascii_case(name),
            &|variable| {
                variable.key() == name.to_lowercase() || variable.text("original_name") == name
            },
            &|variable| variable.text("standard_name") == name,
            &names_file,
        ];
        for test in tests.into_iter().filter(|_| !name.is_empty()) {
            match *self.dataset.variables().filter(|variable| test(variable)).collect::<Vec<_>>() {
                [] => {}
                [variable] => return Ok(variable),
                ref all => {
                    let place = |variable: &&Variable| {
                        format!("{} in {}", variable.name, self.file(variable).path().display())
                    };
                    bail!(
                        Selection,
                        "{name:?} could mean any of {}; give its full name or its file",
                        list(all.iter().map(place))
                    );
                }
            }
        }
        bail!(Selection, "there is no variable {name:?}; choose from {}", self.candidates())
    }

    pub(super) fn candidates(&self) -> String {
        list(
            self.dataset
                .variables()
                .filter(|variable| axes::is_data(variable))
                .map(|variable| quoted(&variable.name)),
        )
    }

    /// Reads with `indices` on the array's free dimensions.
    pub(super) fn read(&self, array: &Array, indices: &[Option<usize>]) -> Result<Values> {
        let (mut free, start) = (indices.iter(), Instant::now());
        let all: Vec<_> = array.fixed.iter().map(|fixed| fixed.or_else(|| *free.next()?)).collect();
        let values = array.variable.read(&all);
        self.reading.set(self.reading.get() + start.elapsed());
        values
    }

    pub(super) fn read_all(&self, variable: &Variable) -> Result<Vec<f64>> {
        self.read(&Array::whole(variable), &[]).map(Values::into_vec)
    }

    fn names(&self, array: &Array, dimension: &Dimension, name: &str) -> bool {
        let role = match name.to_lowercase().as_str() {
            "time" | "t" => Role::Time,
            "level" | "lev" | "depth" | "z" => Role::Z,
            _ => return dimension.name.eq_ignore_ascii_case(name),
        };
        dimension.name.eq_ignore_ascii_case(name)
            || axes::dimension_role(self, &array.variable, dimension) == Some(role)
    }

    /// The index that the selection gives for a dimension.
    pub(super) fn chosen(&self, array: &Array, dimension: &Dimension) -> Option<usize> {
        self.selection
            .indices
            .iter()
            .find(|(name, _)| self.names(array, dimension, name))
            .map(|&(_, index)| index)
    }

    /// An index for each free dimension but those in `kept`: the one chosen, or else the first.
    pub(super) fn indices(&self, array: &Array, kept: &[usize]) -> Result<Vec<Option<usize>>> {
        let index = |(axis, dimension): (usize, &Dimension)| {
            let Dimension { name, len, .. } = dimension;
            Ok(match self.chosen(array, dimension) {
                _ if kept.contains(&axis) => None,
                Some(index) if index >= *len => {
                    bail!(
                        Selection,
                        "--select {name}={index} is out of range: {name} has {len} entries, counted from 0"
                    )
                }
                None if *len > 1 => {
                    self.note(format!("using the first of {len} entries of {name}; choose another with --select {name}=1"));
                    Some(0)
                }
                index => index.or(Some(0)),
            })
        };
        array.dimensions().into_iter().enumerate().map(index).collect()
    }

    /// Refuses an index for anything but the `extra` dimensions, which would be passed over.
    pub(super) fn check_selection(&self, array: &Array, extra: &[Dimension]) -> Result<()> {
        let is_known =
            |name: &str| extra.iter().any(|dimension| self.names(array, dimension, name));
        if let Some((name, _)) = self.selection.indices.iter().find(|(name, _)| !is_known(name)) {
            let known = list(
                extra.iter().map(|dimension| format!("{} ({})", dimension.name, dimension.len)),
            );
            bail!(
                Selection,
                "--select {name} is not a further dimension of {}; it has: {known}",
                array.variable.name
            );
        }
        Ok(())
    }
}
