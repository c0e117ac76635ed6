//! Tables that list the same points at several times or levels.

use super::chart::Sources;
use super::context::{Array, Context};
use super::picks::Pick;
use super::steps::Steps;
use crate::dataset::Variable;
use crate::error::Outcome;
use crate::vocabulary::{self, Role};

/// The rows at one entry of each column of times or levels, or `None` if that is all of them.
///
/// `pick` chooses among the distinct values of a column.
pub(super) fn select_rows<'d>(
    context: &Context<'_, 'd>,
    (array, position): (&Array<'d>, usize),
    sources: Sources<'d>,
    coordinates: &[Vec<f64>; 3],
    pick: &mut dyn FnMut(Steps) -> Outcome<Pick>,
) -> Outcome<Option<Vec<usize>>> {
    let dimension = &array.dimensions[position];
    let mut rows: Option<Vec<usize>> = None;
    for role in [Role::Time, Role::Z] {
        let is_column = |column: &&Variable| {
            let is_source = sources.iter().flatten().any(|source| std::ptr::eq(*source, *column));
            column.shape() == [dimension.len]
                && (!dimension.is_named || column.dimensions[0] == *dimension)
                && !is_source
                && context.catalog.stated_role(column).or_else(|| by_name(&column.key()))
                    == Some(role)
        };
        for column in context.catalog.file(array.variable).variables.iter().filter(is_column) {
            let values = context.record.read_all(column)?;
            let present = rows.clone().unwrap_or_else(|| (0..values.len()).collect());
            let place = |row: usize| coordinates.each_ref().map(|coordinates| coordinates[row]);
            // A column of temperatures may be called T, and one of the sea's depths is no level.
            // Only where a place comes again with another value do the rows fall into steps.
            let comes_again = |&probe: &usize| {
                let differs = |row: usize| {
                    values[row] != values[probe] && !(values[row] + values[probe]).is_nan()
                };
                present.iter().any(|&row| place(row) == place(probe) && differs(row))
            };
            let is_stepped = present
                .iter()
                .step_by(present.len().div_ceil(5).max(1))
                .filter(|row| comes_again(row))
                .count()
                * 2
                > present.len().min(5);
            let is_constant = present.iter().all(|&row| values[row] == values[present[0]]);
            let is_label = is_constant && values[present[0]].is_finite() && column.key() != "t";
            if !(is_stepped || is_label) {
                continue;
            }
            let mut distinct: Vec<f64> =
                present.iter().map(|&row| values[row]).filter(|value| value.is_finite()).collect();
            distinct.dedup();
            distinct.sort_by(f64::total_cmp);
            distinct.dedup();
            let steps = Steps::bare(&column.name, Some(role), distinct.len())
                .with_values(column, distinct.clone());
            let value = distinct[pick(steps)?.index];
            if is_stepped {
                rows = Some(present.into_iter().filter(|&row| values[row] == value).collect());
            }
            break;
        }
    }
    Ok(rows)
}

fn by_name(key: &str) -> Option<Role> {
    match key {
        "date" | "datetime" | "timestep" | "step" | "frame" => Some(Role::Time),
        _ => vocabulary::dimension(key).filter(|_| !key.contains('_') || key.starts_with("time")),
    }
}
