//! Tells which of an array's dimensions run along x, y and z.

use super::context::{Array, Context};
use super::picks;
use super::placement::{Goal, Request};
use crate::conventions;
use crate::dataset::Variable;
use crate::error::{Outcome, list, refuse};
use crate::interpretation::{Answer, Evidence, Question};
use crate::message::{Setting, message};
use crate::selection::Layout;
use crate::vocabulary::{self, Role, SPACE};

/// One direction of space in an array.
#[derive(Clone, Copy)]
pub(super) struct Direction<'d> {
    /// 0, 1 or 2 for x, y or z.
    pub axis: usize,
    pub position: usize,
    pub coordinate: Option<&'d Variable>,
}

/// Two or three directions, in the order x, y, z.
pub(super) fn assign<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
) -> Outcome<Vec<Direction<'d>>> {
    let array = &request.template;
    let rank = array.rank();
    let loose = SPACE.map(|role| loose_coordinate(context, array, role));
    let mut roles: Vec<_> =
        (0..rank).map(|position| context.dimension_role(array, position)).collect();
    let has = |axis: usize| roles.contains(&Some(SPACE[axis])) || loose[axis].is_some();
    let is_upright = has(2)
        && has(0) != has(1)
        && roles.iter().filter(|&&role| role != Some(Role::Time)).count() == 2;
    let mut axes = if is_upright { vec![usize::from(has(1)), 2] } else { vec![0, 1, 2] };
    if rank == 2 && !is_upright {
        axes.pop();
        if let Some(position) =
            roles.iter().position(|role| matches!(role, Some(Role::Time | Role::Z)))
        {
            warn_of_an_odd_axis(context, array, position);
        }
        roles.iter_mut().for_each(|role| *role = role.filter(|role| SPACE[..2].contains(role)));
    }
    let stated = |axis: usize| roles.iter().rposition(|&role| role == Some(SPACE[axis]));

    let is_spare = |&position: &usize| {
        roles[position].is_none() && (rank == 2 || !picks::is_picked(context, array, position))
    };
    let has_depth = context.selection.slice.is_some()
        || request.goal == Goal::Space
        || request.has_three_components
        || loose[2].is_some();
    let may_be_3d = has_depth && !array.dimensions[rank - 1].is_named;
    let mut open: Vec<usize> =
        axes.iter().copied().filter(|&axis| stated(axis).is_none()).collect();
    open.retain(|&axis| axis < 2 || is_upright || may_be_3d);
    let spare: Vec<usize> = (0..rank).rev().filter(is_spare).take(open.len()).collect();
    let coordinates: Vec<_> = open.iter().map(|&axis| loose[axis]).collect();
    let mut spare = order(context, array, spare, &coordinates).into_iter();

    let mut directions = Vec::new();
    for axis in axes {
        match stated(axis).or_else(|| spare.next()) {
            Some(position) => {
                let coordinate = context.coordinate(array, position).or(loose[axis]);
                directions.push(Direction { axis, position, coordinate });
            }
            None if axis == 2 && !is_upright => {}
            None => {
                let (name, wanted) = (array.name(), ["x", "y", "z"][axis]);
                let names = list(array.dimensions.iter().map(|dimension| &dimension.name));
                refuse!(
                    Conflict,
                    "{name} has no dimension left for {wanted} among {names}; if one of those counts points, \
                     give the file with their coordinates too, or name those with ",
                    Setting::Coordinates
                );
            }
        }
    }
    Ok(directions)
}

/// Times or levels beside one other dimension are mostly a list of points that has lost its coordinates.
fn warn_of_an_odd_axis(context: &Context<'_, '_>, array: &Array<'_>, position: usize) {
    let [odd, other] = [position, 1 - position].map(|position| &array.dimensions[position].name);
    let answer = Answer::new(
        Question::Place,
        Evidence::Assumed,
        format!("{odd} is drawn as an axis of the picture"),
    );
    let advice = message!(
        "if {other} counts points, give the file with their coordinates too, or name those with ",
        Setting::Coordinates
    );
    context.record.warn(
        answer
            .because(format!("{} has no other dimension but {other}", array.name()))
            .advise(advice),
    );
}

/// A list of coordinates that is not tied to one of the array's dimensions by name.
fn loose_coordinate<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    role: Role,
) -> Option<&'d Variable> {
    let fits = |variable: &&Variable| {
        let own_role = context.role(variable).or_else(|| vocabulary::polar(&variable.key()));
        own_role == Some(role)
            && variable.shape().iter().filter(|&&len| len > 1).count() == 1
            && (!array.dimensions[array.rank() - 1].is_named
                || !variable.dimensions[0].is_named
                || role != Role::Z && !array.dimensions.contains(&variable.dimensions[0]))
    };
    context.coordinates_near(array).into_iter().find(fits)
}

/// Orders dimensions that have no role as x, y and z. They come with the last first, and
/// `coordinates` are those of the axes that they are to fill.
fn order<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    last_first: Vec<usize>,
    coordinates: &[Option<&Variable>],
) -> Vec<usize> {
    if last_first.len() < 2 {
        return last_first;
    }
    context.uses(Setting::Layout);
    let first_first: Vec<usize> = last_first.iter().rev().copied().collect();
    let answer = |order: &[usize], evidence| {
        let shown = if order[0] < order[1] { "[x, y]" } else { "[y, x]" };
        Answer::new(Question::Place, evidence, format!("the arrays are {shown}"))
    };
    if let Some(layout) = context.selection.layout {
        let order = if layout == Layout::Ij { first_first } else { last_first };
        context.record.add(answer(&order, Evidence::Given));
        return order;
    }
    let subject = context.subject(array.variable, None);
    let x_first =
        conventions::ask(|convention| convention.is_x_first(subject)).filter(|fact| fact.value);
    let mut usual = last_first.clone();
    if x_first.is_some() {
        usual.swap(0, 1);
    }
    // Coordinates of the same length fit best, and those with one more are the edges of cells.
    let misfit = |order: &Vec<usize>| -> usize {
        let excess = |(&position, coordinate): (&usize, &Option<&Variable>)| {
            let len = coordinate.as_ref()?.count();
            Some(
                len.checked_sub(array.dimensions[position].len)
                    .filter(|&more| more <= 1)
                    .unwrap_or(4),
            )
        };
        order.iter().zip(coordinates).filter_map(excess).sum()
    };
    let orders = [usual, first_first, last_first];
    let best = orders.iter().min_by_key(|order| misfit(order)).expect("there are three orders");
    let is_certain = orders.iter().all(|order| order == best || misfit(order) > misfit(best));
    let other = if best[0] < best[1] { Layout::Xy } else { Layout::Ij };
    let advice = message!("if they are not, add ", Setting::Layout.with(other));
    match x_first {
        _ if is_certain => {
            let answer = answer(best, Evidence::Inferred).because("the lengths of x and y show it");
            context.record.add(if *best == orders[0] { answer } else { answer.as_note() });
        }
        Some(fact) => {
            context.record.note(answer(best, fact.evidence).because(fact.reason).advise(advice))
        }
        None => context.record.note(answer(best, Evidence::Assumed).advise(advice)),
    }
    best.clone()
}
