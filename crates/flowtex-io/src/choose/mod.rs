//! The one place where a field is chosen from a dataset, whatever format it came in.
//!
//! `components` picks the arrays, `placement` finds where their values lie, and this module makes
//! a field of the two.

mod axes;
mod components;
mod context;
mod curvilinear;
mod names;
mod placement;
mod reading;
mod rectilinear;
mod selection;
mod signless;
mod space;
mod staggered;
mod tensors;
mod time;
mod unstructured;

pub use reading::{Reading, ScalarReading};
pub use selection::{ComponentFrame, Eigenvector, Layout, Plane, Selection, Stokes, TensorOrder};
pub use space::{SurfaceReading, VolumeReading};
pub use time::TimeAxis;

use crate::dataset::Values;
use crate::error::{Result, bail};
use crate::{Dataset, Error};
use components::Choice;
use context::{Array, Context};
use flowtex_field::{Orientation, Rotated, TensorField, VectorField};
use placement::Placement;
use std::sync::Arc;

impl Dataset {
    /// Names the variables that hold x, y and perhaps z, where their own names do not show it.
    pub fn with_coordinates(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        let selection = Selection::new();
        let context = Context::new(&self, &selection);
        let find =
            |name: &str| context.find(name).map(|variable| (variable.file, variable.name.clone()));
        let found: Result<Vec<_>> = names.iter().map(|name| find(name.as_ref())).collect();
        let found = found.map_err(|kind| self.error(kind))?;
        if !(2..=3).contains(&found.len()) {
            return Err(self.error(crate::error::fault!(
                Selection,
                "--coords takes two or three names, such as X,Y"
            )));
        }
        for variable in self.variables_mut() {
            let axis = found
                .iter()
                .position(|(file, name)| (*file, name) == (variable.file, &variable.name));
            if axis.is_some()
                || axes::role(variable).is_some_and(|role| axes::SPACE.contains(&role))
            {
                *variable = variable
                    .clone()
                    .with_text("axis", axis.map_or("none", |axis| ["x", "y", "z"][axis]));
            }
        }
        Ok(self)
    }

    /// Chooses a vector field, and reads the values that it needs.
    pub fn read(&self, selection: &Selection) -> Result<Reading, Error> {
        vectors(&Context::new(self, selection)).map_err(|kind| self.error(kind))
    }

    /// Reads a scalar by the name of its variable, or of the file that holds nothing else.
    ///
    /// It is placed as `beside` was, and must lie in the same part of the plane.
    pub fn read_scalar(&self, name: &str, beside: &Reading) -> Result<ScalarReading, Error> {
        scalar(&Context::new(self, &beside.selection), name, beside)
            .map_err(|kind| self.error(kind))
    }

    /// For a menu, the fields that the names suggest: each one's label, and the options that pick it.
    #[doc(hidden)]
    pub fn fields(&self) -> Vec<(String, Vec<(&'static str, String)>)> {
        let found = components::candidates(&Context::new(self, &Selection::new()));
        found.iter().map(|(_, choice)| (choice.label(), choice.flags())).collect()
    }

    /// For a menu, the variables that may hold a scalar field.
    #[doc(hidden)]
    pub fn scalars(&self) -> impl Iterator<Item = &str> {
        let varies =
            |v: &crate::Variable| v.dimensions.len() > 1 || v.dimensions.iter().any(|d| d.len > 3);
        self.variables().filter(move |v| axes::is_data(v) && varies(v)).map(|v| v.name())
    }
}

fn vectors(context: &Context<'_>) -> Result<Reading> {
    let selection = context.selection;
    let choice = components::choose(context)?;
    let is_signed = matches!(choice, Choice::Vector(_)) && !selection.orientation;
    let (names, units) = (choice.label(), choice.arrays()[0].variable.units().to_owned());
    let choice = staggered::centered(context, choice)?;
    let mut placement = Placement::of(context, &choice.arrays()[0], choice.arrays().len() > 2)?;
    context.check_selection(&choice.arrays()[0], &placement.extra)?;
    let mut entries = None;
    let [a, b] = match &choice {
        Choice::Vector(arrays) => {
            let pair = in_plane(context, &mut placement, arrays)?;
            if is_signed { pair } else { zip(pair, Orientation::double) }
        }
        Choice::Stokes(arrays) => signless::stokes(context, &placement, arrays)?,
        Choice::Angle(array) => signless::angle(context, &placement, array)?,
        Choice::Tensor(arrays) => {
            let (direction, all) = signless::eigenvector(context, &placement, arrays)?;
            entries = Some(all.map(|values| placement.geometry.scalar(values)));
            direction
        }
    };
    let mut field = placement.geometry.field(a, b, is_signed)?;
    if let Some(degrees) = selection.rotation {
        field = Arc::new(Rotated::new(field, degrees)?) as Arc<dyn VectorField>;
    }
    let mut notes = context.file(&choice.arrays()[0].variable).notes.clone();
    notes.extend(context.notes());
    let tensors = match entries {
        Some([xx, xy, yy]) => Some(TensorField::new(xx?, xy?, yy?, field.domain())),
        None => None,
    };
    Ok(Reading {
        field,
        tensors,
        names,
        units,
        shape: placement.shape,
        grid: placement.description,
        axes: placement.labels,
        notes,
        preparation: context.preparation(),
        selection: Selection { slice: placement.slice, ..selection.clone() },
    })
}

/// The two components that lie in the picture, along its axes.
fn in_plane(
    context: &Context<'_>,
    placement: &mut Placement,
    arrays: &[Array],
) -> Result<[Values; 2]> {
    let [u, v] = match placement.plane.map(|axis| arrays.get(axis)) {
        [Some(u), Some(v)] => [u, v],
        _ if placement.slice.is_none() => [&arrays[0], &arrays[1]],
        _ => bail!(
            Selection,
            "this slice needs the third component; name it with --w, or slice across z"
        ),
    };
    let pair = staggered::on_one_grid(context, placement, [u, v])?;
    curvilinear::turn(context, placement, u, pair)
}

/// Maps two arrays of one shape to two others.
fn zip(pair: [Values; 2], function: impl Fn([f64; 2]) -> [f64; 2]) -> [Values; 2] {
    let [mut a, mut b] = pair.map(Values::into_f64);
    ndarray::Zip::from(&mut a).and(&mut b).for_each(|a, b| [*a, *b] = function([*a, *b]));
    [a, b].map(Values::Double)
}

fn scalar(context: &Context<'_>, name: &str, beside: &Reading) -> Result<ScalarReading> {
    let variable = context.find(name)?;
    // With the shape of one component it is a scalar, even if it has two or three time steps.
    let parts =
        components::split(context, variable, false).filter(|_| variable.shape() != beside.shape);
    let parts = parts.unwrap_or_else(|| vec![Array::whole(variable)]);
    let placement = Placement::of(context, &parts[0], false)?;
    let mut values = placement.read(context, &parts[0])?;
    for part in &parts[1..] {
        [values, _] = zip([values, placement.read(context, part)?], |[a, b]| [a.hypot(b), 0.0]);
    }
    if let (Some(own), Some(other)) = (placement.geometry.bounds(), beside.field.domain().bounds())
    {
        // Grids of corners, faces and centres differ by a cell, which on a tiny grid is much.
        let agree = |axis: usize| {
            let turns = if beside.field.domain().is_geographic() && axis == 0 {
                360.0
            } else {
                f64::INFINITY
            };
            let shift = (own.center()[axis] - other.center()[axis]).abs() % turns;
            let slack = if variable.dimensions.iter().any(|d| d.is_named) {
                0.2 * other.size()[axis]
            } else {
                1e-3 * other.size()[axis]
            };
            (own.size()[axis] - other.size()[axis]).abs() <= slack
                && (shift.min(turns - shift) <= slack || own.size()[axis] >= turns)
        };
        if !(agree(0) && agree(1)) {
            bail!(
                Selection,
                "{name} covers {own} but the vectors cover {other}; colour needs a scalar on the same grid"
            );
        }
    }
    let field = placement.geometry.scalar(values)?;
    Ok(ScalarReading {
        field,
        name: variable.name.clone(),
        units: variable.units().to_owned(),
        notes: context.notes(),
    })
}
