//! What every step of interpreting needs: the dataset, the selection, and the record.

use std::cell::RefCell;

use crate::conventions::{self, Catalog, Subject};
use crate::dataset::{Dataset, Dimension, Variable};
use crate::error::{Outcome, list, quoted, refuse};
use crate::interpretation::Record;
use crate::message::Setting;
use crate::selection::Selection;
use crate::vocabulary::{self, Role};

/// A variable, or one component of it.
#[derive(Clone, Debug)]
pub(super) struct Array<'d> {
    pub variable: &'d Variable,
    /// The index on each of the variable's dimensions that counts components.
    pub fixed: Vec<Option<usize>>,
    /// The other dimensions. A "position" is an index into these.
    pub dimensions: Vec<Dimension>,
}

impl<'d> Array<'d> {
    pub(super) fn whole(variable: &'d Variable) -> Self {
        let dimensions = variable.dimensions.clone();
        Self { variable, fixed: vec![None; dimensions.len()], dimensions }
    }

    /// The part that has `index` on the dimension at `position`.
    pub(super) fn at(&self, position: usize, index: usize) -> Self {
        let mut part = self.clone();
        part.fixed[self.stored(position)] = Some(index);
        part.dimensions.remove(position);
        part
    }

    /// Which of the variable's dimensions is at a position.
    pub(super) fn stored(&self, position: usize) -> usize {
        let mut free = (0..self.fixed.len()).filter(|&dimension| self.fixed[dimension].is_none());
        free.nth(position).expect("a position is that of a free dimension")
    }

    pub(super) fn name(&self) -> &'d str {
        &self.variable.name
    }

    pub(super) fn rank(&self) -> usize {
        self.dimensions.len()
    }

    pub(super) fn shape(&self) -> Vec<usize> {
        self.dimensions.iter().map(|dimension| dimension.len).collect()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.rank() == self.fixed.len()
    }
}

pub(crate) struct Context<'c, 'd> {
    pub(super) catalog: Catalog<'d>,
    pub(super) selection: &'c Selection,
    pub(super) record: &'c Record,
    /// The settings that have had an effect, of those that may have none.
    used: RefCell<Vec<Setting>>,
}

impl<'c, 'd> Context<'c, 'd> {
    pub(crate) fn new(dataset: &'d Dataset, selection: &'c Selection, record: &'c Record) -> Self {
        Self { catalog: conventions::catalog(dataset), selection, record, used: RefCell::default() }
    }

    pub(super) fn uses(&self, setting: Setting) {
        self.used.borrow_mut().push(setting);
    }

    pub(super) fn has_used(&self, setting: Setting) -> bool {
        self.used.borrow().contains(&setting)
    }

    pub(super) fn subject(
        &self,
        first: &'d Variable,
        second: Option<&'d Variable>,
    ) -> Subject<'_, 'd> {
        Subject { catalog: &self.catalog, file: self.catalog.file(first), first, second }
    }

    /// What a variable is a coordinate of. On a polar grid, the radius is X and the angle is Y.
    pub(super) fn role(&self, variable: &Variable) -> Option<Role> {
        let polar = self.selection.polar.then(|| vocabulary::polar(&variable.key())).flatten();
        self.catalog.given_role(variable).or(polar).or(self.catalog.role(variable))
    }

    pub(super) fn coordinates_near(&self, array: &Array<'_>) -> Vec<&'d Variable> {
        self.catalog.coordinates_near(array.variable, &array.dimensions)
    }

    /// The variable that gives the coordinates along one of an array's dimensions.
    pub(super) fn coordinate(&self, array: &Array<'_>, position: usize) -> Option<&'d Variable> {
        self.catalog.coordinate(array.variable, &array.dimensions[position])
    }

    pub(super) fn dimension_role(&self, array: &Array<'_>, position: usize) -> Option<Role> {
        let by_coordinate = self.coordinate(array, position).and_then(|variable| {
            let vertical = variable.attribute("positive").map(|_| Role::Z);
            self.role(variable).or(self.catalog.stated_role(variable)).or(vertical)
        });
        by_coordinate.or_else(|| vocabulary::dimension(&array.dimensions[position].name))
    }

    /// The variable that a user means by `name`.
    pub(crate) fn find(&self, name: &str) -> Outcome<&'d Variable> {
        let names_file = |variable: &Variable| {
            let path = self.catalog.file(variable).path();
            (path.ends_with(name) || path.file_stem().is_some_and(|stem| stem == name))
                && self.catalog.is_data(variable)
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
            let found: Vec<_> = self.catalog.dataset.variables().filter(|v| test(v)).collect();
            match found[..] {
                [] => {}
                [variable] => return Ok(variable),
                _ => {
                    let places = list(found.iter().map(|variable| {
                        format!(
                            "{} in {}",
                            variable.name,
                            self.catalog.file(variable).path().display()
                        )
                    }));
                    refuse!(
                        Ambiguous,
                        "{name:?} could mean any of {places}; give its full name or its file"
                    );
                }
            }
        }
        refuse!(NotFound, "there is no variable {name:?}; choose from ", self.data_names())
    }

    pub(super) fn data_names(&self) -> String {
        list(self.catalog.data().map(|variable| quoted(&variable.name)))
    }
}
