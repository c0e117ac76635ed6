//! Makes the parts of a vector: those that the picture needs, in one unit.

use super::context::{Array, Context};
use super::fit;
use super::picks::Kinship;
use super::placement::{Goal, Placement};
use super::staggering::Shift;
use crate::conventions::coordinates::grows_down;
use crate::conventions::{self, Fact, Subject, cf};
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Basis, Evidence, Part, Quantity, Question, Turn};
use crate::message::{Setting, message};
use crate::selection::Plane;
use crate::units;

pub(super) type Components<'d> = [Option<Array<'d>>; 3];

/// Puts two components on the picture's axes, if they are not named after those.
pub(super) fn in_plane<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    components: Components<'d>,
) -> Outcome<Components<'d>> {
    let section = placement.site.section;
    let [x, y] = section.plane.others();
    if components[x].is_some() && components[y].is_some() {
        return Ok(components);
    } else if section.cut.is_some() && section.plane != Plane::Z {
        refuse!(
            Unstated,
            "this slice needs the third component; name it with ",
            Setting::W,
            ", or slice across z"
        );
    }
    let mut pair = components.into_iter().flatten();
    let mut placed = [None, None, None];
    (placed[x], placed[y]) = (pair.next(), pair.next());
    let is_given = context.selection.components[1].is_some();
    if let (Some(first), Some(second)) = (&placed[x], &placed[y])
        && second.is_whole()
        && !is_given
    {
        let [across, up] = &placement.labels;
        let value =
            format!("{} runs along {across} and {} along {up}", first.name(), second.name());
        let advice = message!(
            "name the components that lie in the plane with ",
            Setting::U,
            " and ",
            Setting::V
        );
        let answer = Answer::new(Question::Components, Evidence::Assumed, value);
        context.record.warn(answer.because("there are no others").advise(advice));
    }
    Ok(placed)
}

pub(super) fn quantity<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    (placement, goal): (&Placement<'d>, Goal),
    (components, shifts): (&Components<'d>, Option<[Shift; 2]>),
    basis: &mut Basis<'d>,
) -> Outcome<Quantity<'d>> {
    let shown = basis.shown(&placement.site.section);
    let is_needed = |slot: usize| {
        goal == Goal::Space
            || context.selection.reads_across
            || basis.turn.as_ref().is_some_and(Turn::is_spatial)
            || shown.iter().any(|row| row[slot].abs() > 1e-9)
    };
    let mut parts: [Option<Part<'d>>; 3] = [None, None, None];
    let mut unit = None;
    for (slot, array) in components.iter().enumerate().filter(|&(slot, _)| is_needed(slot)) {
        let Some(array) = array else { continue };
        let mut part = fit::part(context, placement, array, Kinship::Component)?;
        if let Some(&(axis, steps)) = shifts.as_ref().and_then(|shifts| shifts.get(slot)) {
            let len = part.axes[axis].len;
            part.axes[axis].taps = Some(fit::shifted(steps, len, len));
        } else if !part.is_exact() && !placement.is_staggered {
            let value = format!(
                "{} is interpolated to the grid of {}",
                array.name(),
                placement.template.name()
            );
            context.record.note(
                Answer::new(Question::Place, Evidence::Stated, value)
                    .because("it has coordinates of its own"),
            );
        }
        if placement.is_staggered {
            let own = context.subject(array.variable, None);
            part.closed = conventions::ask(|convention| convention.face_mask(own));
        }
        part.scale = to_units(context, array, unit.get_or_insert(array));
        parts[slot] = Some(part);
    }
    if let Some(w) = &parts[2]
        && let Some(z) = placement.sources[2].filter(|z| grows_down(z))
    {
        // In a picture, the rate of a depth is wanted. In space, z has been made to grow upwards.
        if points_up(context, w, z.units()) == (goal == Goal::Picture) {
            basis.matrix[2] = basis.matrix[2].map(|entry| -entry);
        }
    }
    Ok(Quantity::Vector { components: parts, is_signed: has_sign(context, subject, true) })
}

/// The factor from the units of one component to those of the first.
fn to_units(context: &Context<'_, '_>, array: &Array<'_>, first: &Array<'_>) -> f64 {
    let [from, to] = [array, first].map(|array| array.variable.units());
    let [name, first] = [array, first].map(Array::name);
    let ratio = units::ratio(from, to).unwrap_or(1.0);
    if ratio != 1.0 {
        let answer = Answer::new(
            Question::Components,
            Evidence::Stated,
            format!("{name} is converted from {from} to {to}"),
        );
        context.record.note(answer.because(format!("{first} is in {to}")));
    } else if units::are_incompatible(from, to) {
        let value =
            format!("{name} in {from} is paired with {first} in {to}, so directions are not true");
        let advice = message!("name components of one kind with ", Setting::U, " and ", Setting::V);
        context
            .record
            .warn(Answer::new(Question::Components, Evidence::Assumed, value).advise(advice));
    }
    ratio
}

/// Whether the vertical component beside an axis that grows downwards is positive upwards.
fn points_up(context: &Context<'_, '_>, w: &Part<'_>, axis_units: &str) -> bool {
    let is_beside_pressure =
        units::ratio(axis_units, "Pa").is_some() && w.variable.units().is_empty();
    let is_pressure_rate = units::ratio(w.variable.units(), "Pa/s").is_some();
    let selection = context.selection;
    let fact = cf::points_up(w.variable)
        .or_else(|| is_pressure_rate.then(|| Fact::stated(false, "it is a rate of pressure")))
        .or_else(|| (selection.y_down || selection.y_up).then(|| Fact::given(selection.y_up)))
        .or_else(|| is_beside_pressure.then(|| Fact::assumed(false, "the levels are pressures")))
        .unwrap_or_else(|| Fact::assumed(true, "that is usual in ocean models"));
    let value = format!(
        "{} is positive {}",
        w.variable.name,
        if fact.value { "upwards" } else { "downwards" }
    );
    let answer = fact.answer(Question::Basis, value);
    if fact.evidence == Evidence::Assumed {
        let advice = match fact.value {
            true => message!("if it is the rate at which the depth grows, add ", Setting::YDown),
            false => message!("if it is an upward speed, add ", Setting::YUp),
        };
        context.record.warn(answer.advise(advice));
    } else {
        context.record.add(answer);
    }
    fact.value
}

/// Whether directions have a sign. `usually` is what holds where nothing says.
pub(super) fn has_sign(context: &Context<'_, '_>, subject: Subject<'_, '_>, usually: bool) -> bool {
    let given = context.selection.orientation.then(|| Fact::given(false));
    let Some(fact) = given.or_else(|| conventions::ask(|convention| convention.has_sign(subject)))
    else {
        return usually;
    };
    let answer = fact.answer(
        Question::Components,
        format!("the vectors have {} sign", if fact.value { "a" } else { "no" }),
    );
    context.record.add(if fact.evidence == Evidence::Given { answer } else { answer.as_note() });
    fact.value
}
