//! An index of a dataset's variables, so that no search grows with the square of their number.

use std::collections::HashMap;

use super::coordinates;
use crate::dataset::{Dataset, Dimension, File, Variable};
use crate::vocabulary::{self, Role, SPACE};

pub(crate) struct Catalog<'d> {
    pub dataset: &'d Dataset,
    by_key: HashMap<String, Vec<&'d Variable>>,
    by_standard_name: HashMap<&'d str, Vec<&'d Variable>>,
    /// By file and name.
    roles: HashMap<(usize, &'d str), Role>,
    coordinates: Vec<&'d Variable>,
}

impl<'d> Catalog<'d> {
    /// `role` tells what each variable is a coordinate of.
    pub(crate) fn new(
        dataset: &'d Dataset,
        role: impl Fn(&File, &Variable) -> Option<Role>,
    ) -> Self {
        let mut catalog = Self {
            dataset,
            by_key: HashMap::new(),
            by_standard_name: HashMap::new(),
            roles: HashMap::new(),
            coordinates: Vec::new(),
        };
        for variable in dataset.variables() {
            let key = variable.key();
            let role = role(catalog.file(variable), variable);
            catalog.roles.extend(role.map(|role| ((variable.file, &*variable.name), role)));
            let is_coordinate = role.or(vocabulary::polar(&key)).is_some()
                || catalog.given_role(variable).is_some()
                || coordinates::is_own_axis(variable);
            if is_coordinate && !coordinates::is_bounds(variable) {
                catalog.coordinates.push(variable);
            }
            catalog.by_key.entry(key).or_default().push(variable);
            let standard_name = variable.text("standard_name");
            if !standard_name.is_empty() {
                catalog.by_standard_name.entry(standard_name).or_default().push(variable);
            }
        }
        catalog
    }

    pub(crate) fn file(&self, variable: &Variable) -> &'d File {
        &self.dataset.files()[variable.file]
    }

    /// The variables whose name, without groups and in lower case, is `key`.
    pub(crate) fn with_key(&self, key: &str) -> &[&'d Variable] {
        self.by_key.get(key).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn with_standard_name(&self, name: &str) -> &[&'d Variable] {
        self.by_standard_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The variable of this name, in any case, that is nearest to `owner`.
    pub(crate) fn nearest(&self, owner: &Variable, name: &str) -> Option<&'d Variable> {
        let named = self.with_key(&name.to_lowercase()).iter().copied();
        named.min_by_key(|other| distance(owner, other))
    }

    /// The role that the user gave a variable by naming the coordinates.
    pub(crate) fn given_role(&self, variable: &Variable) -> Option<Role> {
        let mut given = self.dataset.coordinates.iter();
        let axis = given.position(|(file, name)| (*file, name) == (variable.file, &variable.name));
        axis.map(|axis| SPACE[axis])
    }

    /// The role that the file gives a variable, whatever the user says.
    pub(crate) fn stated_role(&self, variable: &Variable) -> Option<Role> {
        self.roles.get(&(variable.file, &*variable.name)).copied()
    }

    /// What a variable is a coordinate of. Coordinates that the user named displace all others.
    pub(crate) fn role(&self, variable: &Variable) -> Option<Role> {
        let stated = self.stated_role(variable);
        if self.dataset.coordinates.is_empty() {
            return stated;
        }
        self.given_role(variable).or(stated.filter(|&role| role == Role::Time))
    }

    /// Whether a variable could be drawn, rather than saying where or when others are.
    pub(crate) fn is_data(&self, variable: &Variable) -> bool {
        let is_coordinate = match self.role(variable) {
            // A `z` with many dimensions is geopotential or height as often as it is a coordinate.
            Some(Role::Z) => variable.dimensions.len() == 1,
            role => role.is_some(),
        };
        !(is_coordinate || variable.dimensions.is_empty() || coordinates::is_own_axis(variable))
    }

    pub(crate) fn data(&self) -> impl Iterator<Item = &'d Variable> {
        self.dataset.variables().filter(|variable| self.is_data(variable))
    }

    /// The coordinates that may describe an array of `owner` with these dimensions, nearest first.
    ///
    /// They are in its own file, alone in a file, or share a named dimension with it.
    pub(crate) fn coordinates_near(
        &self,
        owner: &Variable,
        dimensions: &[Dimension],
    ) -> Vec<&'d Variable> {
        let is_near = |other: &&Variable| {
            other.file == owner.file
                || self.file(other).variables.len() == 1
                || other.dimensions.iter().any(|own| own.is_named && dimensions.contains(own))
        };
        let mut near: Vec<_> = self.coordinates.iter().copied().filter(is_near).collect();
        near.sort_by_key(|other| distance(owner, other));
        near
    }

    /// The variable that gives the coordinates along a named dimension of `owner`.
    pub(crate) fn coordinate(
        &self,
        owner: &Variable,
        dimension: &Dimension,
    ) -> Option<&'d Variable> {
        let along = self.coordinates.iter().copied().filter(|variable| {
            dimension.is_named && variable.dimensions == std::slice::from_ref(dimension)
        });
        along
            .filter(|variable| coordinates::is_own_axis(variable) || self.role(variable).is_some())
            .min_by_key(|variable| {
                let is_given = self.given_role(variable).is_some();
                let is_own = coordinates::is_own_axis(variable);
                (variable.file != owner.file, !is_given, !is_own, distance(owner, variable))
            })
    }
}

/// Orders variables from those in the group of `owner` to those in other files.
fn distance(owner: &Variable, other: &Variable) -> [bool; 3] {
    [
        other.file != owner.file,
        other.group() != owner.group(),
        !owner.name.starts_with(other.group()),
    ]
}
