//! Fields in the plane.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use flowtex_field::{Domain, ScalarField, TensorField, VectorField, Window};
use flowtex_geo::Projection;
use flowtex_paint::DirectionColors;

use super::steps::FurtherDimension;
use crate::assemble::picture;
use crate::conventions;
use crate::dataset::{Dataset, Variable};
use crate::error::{Error, Outcome, refuse};
use crate::interpret::{self, Goal, Interpreted, Precedent};
use crate::interpretation::{Interpretation, Quantity};
use crate::message::Setting;
use crate::selection::{Plane, Selection};

impl Dataset {
    /// Names the variables that hold x, y and perhaps z, where their own names do not show it.
    ///
    /// # Errors
    ///
    /// If there are not two or three names, or one is not that of exactly one variable.
    pub fn with_coordinates(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        self.coordinates = self.work(&Selection::new(), |context, _| {
            let find = |name: &str| {
                context.find(name).map(|variable| (variable.file, variable.name.clone()))
            };
            let found =
                names.iter().map(|name| find(name.as_ref())).collect::<Outcome<Vec<_>>>()?;
            if !(2..=3).contains(&found.len()) {
                refuse!(Conflict, Setting::Coordinates, " takes two or three names, such as X,Y");
            }
            Ok(found)
        })?;
        Ok(self)
    }

    /// Says how [`read`](Self::read) would understand the dataset, without making the field.
    ///
    /// The reading's own interpretation adds what only the values show, such as how many are missing.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn interpret(&self, selection: &Selection) -> Result<Interpretation, Error> {
        self.work(selection, |context, record| {
            interpret::field(context, Goal::Picture)?;
            Ok(record.interpretation())
        })
    }

    /// Chooses a vector field, and reads the values that it needs.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is damaged, or if the selection and the dataset do not settle on
    /// one field. [`Error::problem`] then says why not.
    pub fn read(&self, selection: &Selection) -> Result<Reading, Error> {
        self.work(selection, |context, record| {
            let Interpreted { plan, names, units, labels, precedent } =
                interpret::field(context, Goal::Picture)?;
            let picture::Vectors { field, tensors, grid } = picture::vectors(&plan, record)?;
            let variable = plan.quantity.first().variable;
            let tensors = tensors.map(|tensors| match selection.is_metric {
                true => tensors,
                false => {
                    interpret::tensor_kind::settle(tensors, variable, selection.tensor_kind, record)
                }
            });
            let is_cartesian = plan.site.projection.is_none() && plan.basis.turn.is_none();
            let is_directed = matches!(
                plan.quantity,
                Quantity::Vector { .. } | Quantity::Tensor { is_metric: false, .. }
            );
            let section = plan.site.section;
            let slice = section.cut.map(|position| (section.plane, position));
            let interpretation = record.interpretation();
            Ok(Reading {
                field,
                tensors,
                has_direction_in_space: is_cartesian && is_directed,
                names,
                units,
                precedent,
                slice_range: slice.map(|(plane, _)| plan.site.samples.extents()[plane as usize]),
                projection: plan.site.projection,
                grid,
                axes: labels,
                notes: interpretation.sentences(),
                interpretation,
                preparation: record.preparation(),
                selection: Selection { slice, ..selection.clone() },
            })
        })
    }

    /// Reads a scalar by the name of its variable, or of the file that holds nothing else.
    ///
    /// It is read at the time, level and plane of `beside`.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read), and if the scalar covers another part of the plane than `beside`.
    pub fn read_scalar(&self, name: &str, beside: &Reading) -> Result<ScalarReading, Error> {
        self.work(&beside.selection, |context, record| {
            let Interpreted { plan, names, units, .. } = interpret::scalar(context, name, Goal::Picture, &beside.precedent)?;
            let (field, bounds) = picture::scalar(&plan, record)?;
            let domain = beside.field.domain();
            if let (Some(own), Some(other)) = (bounds, domain.bounds())
                && !covers_alike(plan.quantity.first().variable, own, other, domain)
            {
                refuse!(Mismatch, "{name} covers {own} but the vectors cover {other}; colour needs a scalar on the same grid");
            }
            let interpretation = record.interpretation();
            Ok(ScalarReading { field, name: names, units, notes: interpretation.sentences(), interpretation })
        })
    }

    /// Reads the direction in space of the field of `beside`, with the component across its plane,
    /// as red, green and blue. A tensor gives its principal eigenvector, and its fractional
    /// anisotropy sets the brightness.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read), and if the field is not made of Cartesian vectors or tensors.
    pub fn read_direction_colors(
        &self,
        beside: &Reading,
    ) -> Result<DirectionColors<'static>, Error> {
        let selection = Selection { reads_across: true, ..beside.selection.clone() };
        self.work(&selection, |context, record| {
            let plan = interpret::field(context, Goal::Picture)?.plan;
            let scalars = picture::directions(&plan, record)?;
            let colors = DirectionColors::new([0, 1, 2].map(|axis| scalars[axis].clone()));
            Ok(match scalars.get(3) {
                Some(anisotropy) => colors.brightness(anisotropy.clone()),
                None => colors,
            })
        })
    }

    /// The fields that the names suggest, likeliest first, for a menu. Each has a label, and the
    /// names and values of the settings that pick it.
    pub fn fields(&self) -> Vec<(String, Vec<(&'static str, String)>)> {
        let menu = self
            .work(&Selection::new(), |context, _| Ok(interpret::menu(context)))
            .unwrap_or_default();
        let named = |settings: Vec<(Setting, String)>| {
            settings.into_iter().map(|(setting, value)| (setting.name(), value)).collect()
        };
        menu.into_iter().map(|(label, settings)| (label, named(settings))).collect()
    }

    /// The names of the variables that may hold a scalar field, for a menu.
    pub fn scalars(&self) -> impl Iterator<Item = &str> {
        let catalog = conventions::catalog(self);
        let varies = |variable: &Variable| {
            variable.dimensions.len() > 1 || variable.dimensions.iter().any(|d| d.len > 3)
        };
        self.variables()
            .filter(move |variable| catalog.is_data(variable) && varies(variable))
            .map(Variable::name)
    }
}

/// Whether a scalar's bounds are those of the vectors.
fn covers_alike(scalar: &Variable, own: Window, other: Window, domain: Domain) -> bool {
    // Grids of corners, faces and centres differ by a cell, which on a tiny grid is much.
    let tolerance =
        if scalar.dimensions.iter().any(|dimension| dimension.is_named) { 0.2 } else { 1e-3 };
    (0..2).all(|axis| {
        let turn = if domain.is_geographic() && axis == 0 { 360.0 } else { f64::INFINITY };
        let shift = (own.center()[axis] - other.center()[axis]).abs() % turn;
        let slack = tolerance * other.size()[axis];
        (own.size()[axis] - other.size()[axis]).abs() <= slack
            && (shift.min(turn - shift) <= slack || own.size()[axis] >= turn)
    })
}

/// A vector field from a dataset, and how it was read.
#[derive(Clone)]
pub struct Reading {
    field: Arc<dyn VectorField>,
    tensors: Option<TensorField<'static>>,
    has_direction_in_space: bool,
    names: String,
    units: String,
    precedent: Precedent,
    projection: Option<Projection>,
    /// The least and the greatest position of a slice, if the data is cut.
    slice_range: Option<[f64; 2]>,
    grid: String,
    axes: [String; 2],
    interpretation: Interpretation,
    notes: Vec<String>,
    preparation: Duration,
    /// With the slice that was taken by default.
    selection: Selection,
}

impl Reading {
    /// The field.
    pub fn field(&self) -> Arc<dyn VectorField> {
        self.field.clone()
    }

    /// The tensors, if the field is one of their eigenvectors.
    pub fn tensors(&self) -> Option<TensorField<'static>> {
        self.tensors.clone()
    }

    /// Whether the field is made of Cartesian vectors or tensors, which
    /// [`Dataset::read_direction_colors`] can colour.
    pub fn has_direction_in_space(&self) -> bool {
        self.has_direction_in_space
    }

    /// The variables that the field is made of.
    pub fn names(&self) -> &str {
        &self.names
    }

    /// The units of the vectors; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// The kind and size of the grid, in words.
    pub fn grid(&self) -> &str {
        &self.grid
    }

    /// The names and units of the picture's x and y.
    pub fn axes(&self) -> [&str; 2] {
        self.axes.each_ref().map(String::as_str)
    }

    /// Everything that was decided, with its evidence.
    pub fn interpretation(&self) -> &Interpretation {
        &self.interpretation
    }

    /// The notes and warnings of the interpretation, as sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The projection that the field's x and y are in, if they have a place on a globe.
    pub fn projection(&self) -> Option<&Projection> {
        self.projection.as_ref()
    }

    /// The times, levels and other dimensions of which one entry is shown.
    pub fn steps(&self) -> impl Iterator<Item = FurtherDimension<'_>> {
        self.precedent.picks().map(|(steps, index)| FurtherDimension { steps, index })
    }

    /// Where data in three dimensions is cut, and the least and greatest position of a cut.
    pub fn slice(&self) -> Option<((Plane, f64), [f64; 2])> {
        self.selection.slice.zip(self.slice_range)
    }

    /// The time taken to make a field of the arrays, once they were in memory.
    pub fn preparation(&self) -> Duration {
        self.preparation
    }
}

impl fmt::Debug for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}", self.names, self.grid)
    }
}

/// A scalar field from a dataset.
#[derive(Clone)]
pub struct ScalarReading {
    field: Arc<dyn ScalarField>,
    name: String,
    units: String,
    interpretation: Interpretation,
    notes: Vec<String>,
}

impl ScalarReading {
    /// The field. For a vector variable, this is its length.
    pub fn field(&self) -> Arc<dyn ScalarField> {
        self.field.clone()
    }

    /// The variable's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The units; empty if they are not given.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// Everything that was decided, with its evidence.
    pub fn interpretation(&self) -> &Interpretation {
        &self.interpretation
    }

    /// The notes and warnings of the interpretation, as sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Debug for ScalarReading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
