//! Finds the time steps of a field.

use super::context::{Array, Context};
use super::picks::Pick;
use super::steps::Steps;
use super::{columns, components, points};
use crate::dataset::{Variable, checked_count};
use crate::error::{Outcome, refuse};
use crate::message::Setting;
use crate::vocabulary::Role;

/// The time steps, and whether a selection can pick among them.
pub(crate) fn steps(context: &Context<'_, '_>) -> Outcome<(Steps, bool)> {
    let choice = components::choose(context)?;
    let array = choice.arrays()[0];
    let named = (0..array.rank())
        .find(|&position| context.dimension_role(array, position) == Some(Role::Time));
    let first = Some(0).filter(|_| array.rank() > 2 && !array.dimensions[0].is_named);
    let selectable = match named.or(first) {
        Some(position) => Some(Steps::along(context, array, position)?),
        None => column(context, array)?,
    };
    let selection = context.selection;
    let mut names = selection
        .indices
        .iter()
        .map(|(name, _)| name)
        .chain(selection.values.iter().map(|(name, _)| name));
    if selectable.as_ref().is_some_and(|steps| names.any(|name| steps.is_called(name))) {
        refuse!(
            Conflict,
            "a film goes through every time step, so leave the time out of ",
            Setting::Select,
            " and ",
            Setting::At
        );
    }
    let is_selectable = selectable.is_some();
    let scalar = || {
        Ok::<_, crate::error::Fault>(
            Steps::scalars(context, array)?
                .into_iter()
                .find(|steps| steps.role == Some(Role::Time)),
        )
    };
    let mut steps = match selectable {
        Some(steps) => steps,
        None => scalar()?.unwrap_or_else(|| Steps::bare("time", Some(Role::Time), 1)),
    };
    steps.len = checked_count([steps.len.max(1)])?;
    if steps.values.is_none() {
        steps = with_loose_times(context, array, steps)?;
    }
    Ok((steps, is_selectable))
}

/// The steps of a table's column of times.
fn column<'d>(context: &Context<'_, 'd>, array: &Array<'d>) -> Outcome<Option<Steps>> {
    let Some(list) = points::find(context, array)?.filter(|list| list.cells.is_none()) else {
        return Ok(None);
    };
    let coordinates = points::read(context, list.sources, &[])?;
    let mut found = None;
    let mut keep = |steps: Steps| {
        if steps.role == Some(Role::Time) {
            found = Some(steps.clone());
        }
        Ok(Pick::new(steps, 0))
    };
    columns::select_rows(context, (array, list.position), list.sources, &coordinates, &mut keep)?;
    Ok(found)
}

/// Gives steps the times of a list or an attribute that is not tied to them by name.
fn with_loose_times<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    steps: Steps,
) -> Outcome<Steps> {
    let is_bare = array.dimensions.first().is_some_and(|dimension| !dimension.is_named);
    let called_t = context.catalog.nearest(array.variable, "t").filter(|_| is_bare);
    let mut lists = context.coordinates_near(array);
    lists.retain(|variable| context.role(variable) == Some(Role::Time));
    let fits = |variable: &&Variable| variable.count() == steps.len;
    if let Some(variable) = lists.into_iter().chain(called_t).find(fits) {
        return Ok(steps.with_values(variable, context.record.read_all(variable)?));
    }
    let stated = context.catalog.file(array.variable).attribute("time").map(|time| time.numbers());
    Ok(Steps { values: stated.filter(|times| times.len() == steps.len), ..steps })
}
