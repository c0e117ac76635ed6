//! Puts the answers about one field together.

use super::components::{self, Choice};
use super::context::{Array, Context};
use super::frames::{Inquiry, Measured};
use super::picks::{self, Kinship};
use super::placement::{Goal, Placement, Precedent, Request};
use super::steps::Steps;
use super::{
    angles, fit, masks, polarization, sites, stacks, staggering, tensors, unused, vectors,
};
use crate::conventions::{self, Fact, Subject};
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Basis, Chart, Evidence, Plan, Quantity, Question};
use crate::message::Setting;
use crate::selection::ComponentFrame;

/// A plan, with the words that describe its field.
pub(crate) struct Interpreted<'d> {
    pub plan: Plan<'d>,
    pub names: String,
    pub units: String,
    /// The names and units of the picture's x and y.
    pub labels: [String; 2],
    pub precedent: Precedent,
}

/// The field that the selection picks.
pub(crate) fn field<'d>(context: &Context<'_, 'd>, goal: Goal) -> Outcome<Interpreted<'d>> {
    let choice = components::choose(context)?;
    let arrays = choice.arrays();
    let is_vector = matches!(choice, Choice::Vector(_));
    if goal == Goal::Space && !(is_vector && arrays.len() == 3) {
        refuse!(
            Unstated,
            choice.label(),
            " is not a vector of three components; name those with ",
            Setting::U,
            ", ",
            Setting::V,
            " and ",
            Setting::W,
            ", or ",
            Setting::Vectors
        );
    }
    let (first, second) = (arrays[0], arrays.get(1).copied());
    let is_angle = matches!(choice, Choice::Angle(..));
    let subject =
        context.subject(first.variable, second.filter(|_| !is_angle).map(|array| array.variable));
    let centers = second
        .filter(|_| is_vector)
        .and_then(|second| staggering::centers(context, [first, second]));
    let is_staggered = centers.is_some();
    let mut known = conventions::ask(|convention| convention.frame(subject));
    if is_staggered {
        known = along_faces(known);
    }
    let request = Request {
        template: centers.unwrap_or_else(|| first.clone()),
        second,
        goal,
        has_three_components: arrays.len() > 2,
        frame: context.selection.frame.or(known.as_ref().map(|fact| fact.value)),
        precedent: None,
    };
    let mut placement = Placement { is_staggered, ..sites::place(context, &request)? };
    pick_scalar_coordinates(context, &request, &mut placement)?;
    picks::check(context, first.name(), &placement.picks)?;
    let (quantity, basis) = measure(context, subject, &choice, (&mut placement, goal), known)?;
    let precedent = Precedent {
        picks: placement.picks.clone(),
        is_geographic: placement.site.chart == Chart::Geographic,
        shape: first.shape(),
    };
    let masks = masks::find(context, subject, (&placement, goal), &precedent)?;
    unused::check(context, goal)?;
    for array in &arrays {
        for note in &context.catalog.file(array.variable).notes {
            context.record.note(Answer::new(Question::Content, Evidence::Inferred, note));
        }
    }
    let rotation = context.selection.rotation;
    Ok(Interpreted {
        names: choice.label(),
        units: quantity.first().variable.units().to_owned(),
        plan: Plan { quantity, site: placement.site, basis, masks, rotation },
        labels: placement.labels,
        precedent,
    })
}

/// A component on the face of a cell is normal to that face, whatever it is called.
fn along_faces(known: Option<Fact<ComponentFrame>>) -> Option<Fact<ComponentFrame>> {
    let is_kept = |fact: &Fact<ComponentFrame>| fact.value != ComponentFrame::EastNorth;
    known
        .filter(is_kept)
        .or_else(|| Some(Fact::inferred(ComponentFrame::Grid, "they are staggered")))
}

/// Adds the time and the level that the field has no dimension for.
fn pick_scalar_coordinates<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    placement: &mut Placement<'d>,
) -> Outcome<()> {
    let mut scalars = Vec::new();
    for steps in Steps::scalars(context, &request.template)? {
        if !placement.picks.iter().any(|pick| pick.steps.corresponds_to(&steps)) {
            scalars.push(picks::choose(context, steps, None)?);
        }
    }
    if let Some(second) = request.second {
        for steps in Steps::scalars(context, second)? {
            picks::follow(context, second.name(), &steps, &scalars, Kinship::Component)?;
        }
    }
    placement.picks.extend(scalars);
    Ok(())
}

/// What the arrays measure, and in which basis.
fn measure<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    choice: &Choice<'d>,
    (placement, goal): (&mut Placement<'d>, Goal),
    mut known: Option<Fact<ComponentFrame>>,
) -> Outcome<(Quantity<'d>, Basis<'d>)> {
    let mut shifts = None;
    if let Choice::Vector([Some(_), Some(v), _]) = choice
        && !placement.is_staggered
    {
        shifts = staggering::by_coordinates(context, placement, v)?;
        known = if shifts.is_some() { along_faces(known) } else { known };
    }
    let placement = &*placement;
    let settle = |measured, known| Inquiry { context, subject, placement, measured }.settle(known);
    let part = |array| fit::part(context, placement, array, Kinship::Component);
    Ok(match choice {
        Choice::Vector(components) => {
            let components = vectors::in_plane(context, placement, components.clone())?;
            let (_, mut basis) = settle(Measured::Components, known)?;
            (
                vectors::quantity(
                    context,
                    subject,
                    (placement, goal),
                    (&components, shifts),
                    &mut basis,
                )?,
                basis,
            )
        }
        Choice::Angle(angle, speed) => {
            let is_direction = context.selection.angle.is_none();
            let (frame, mut basis) =
                settle(if is_direction { Measured::Directions } else { Measured::Angles }, known)?;
            let has_speed = is_direction || frame.is_bearing();
            basis.put_in_plane(&placement.site.section);
            let quantity = Quantity::Angle {
                angle: angles::in_radians(context, part(angle)?, frame.is_bearing())?,
                length: speed.as_ref().filter(|_| has_speed).map(part).transpose()?,
                is_signed: vectors::has_sign(context, subject, has_speed),
            };
            (quantity, basis)
        }
        Choice::Stokes([q, u]) => {
            let (_, mut basis) =
                settle(Measured::Stokes(polarization::sign(context, subject)?), None)?;
            basis.put_in_plane(&placement.site.section);
            (Quantity::Stokes([part(q)?, part(u)?]), basis)
        }
        Choice::Tensor(arrays) => {
            let (quantity, by_order) = tensors::quantity(context, subject, placement, arrays)?;
            (quantity, settle(Measured::Components, by_order.or(known))?.1)
        }
    })
}

/// A scalar that goes with a field. For a vector variable, it is the length.
pub(crate) fn scalar<'d>(
    context: &Context<'_, 'd>,
    name: &str,
    goal: Goal,
    precedent: &Precedent,
) -> Outcome<Interpreted<'d>> {
    let variable = context.find(name)?;
    // With the shape of one component it is a scalar, even if it has two or three time steps.
    let components =
        stacks::vector(context, variable, false).filter(|_| variable.shape() != precedent.shape);
    let arrays = components.unwrap_or_else(|| vec![Array::whole(variable)]);
    let placement = sites::place_beside(context, arrays[0].clone(), goal, precedent)?;
    let part = |array| fit::part(context, &placement, array, Kinship::Companion);
    let quantity = Quantity::Scalar(arrays.iter().map(part).collect::<Outcome<_>>()?);
    let masks =
        masks::find(context, context.subject(variable, None), (&placement, goal), precedent)?;
    Ok(Interpreted {
        names: variable.name.clone(),
        units: variable.units().to_owned(),
        plan: Plan {
            quantity,
            site: placement.site,
            basis: Basis::default(),
            masks,
            rotation: None,
        },
        labels: placement.labels,
        precedent: precedent.clone(),
    })
}

/// The fields that the names suggest: each one's label, and the settings that pick it.
pub(crate) fn menu(context: &Context<'_, '_>) -> Vec<(String, Vec<(Setting, String)>)> {
    components::candidates(context)
        .iter()
        .map(|(_, choice)| (choice.label(), choice.settings()))
        .collect()
}
