//! Finds the site of an array, whichever kind it is.

use super::context::{Array, Context};
use super::placement::{Goal, Placement, Precedent, Request};
use super::{curvilinear, lattice, points};
use crate::error::{Outcome, fault, refuse};
use crate::interpretation::Chart;

pub(super) fn place<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
) -> Outcome<Placement<'d>> {
    let name = request.template.name();
    if request.template.shape().contains(&0) {
        let shape = request.template.variable.shape();
        return Err(fault!(Unsupported, "{name} has shape {shape:?}, so it holds no values").into());
    }
    let placement = if let Some(placement) = points::place(context, request)? {
        placement
    } else if let Some(placement) = curvilinear::place(context, request)? {
        placement
    } else {
        lattice::place(context, request)?
    };
    if request.goal == Goal::Space && placement.site.chart != Chart::Cartesian {
        refuse!(
            Conflict,
            "{name} is on a map or a polar grid, where angles and heights do not mix; draw one level of it as a picture"
        );
    }
    Ok(placement)
}

/// The site of an array that goes with a field which has been placed already.
pub(super) fn place_beside<'d>(
    context: &Context<'_, 'd>,
    array: Array<'d>,
    goal: Goal,
    precedent: &Precedent,
) -> Outcome<Placement<'d>> {
    let request = Request {
        template: array,
        second: None,
        goal,
        has_three_components: false,
        frame: None,
        precedent: Some(precedent),
    };
    place(context, &request)
}
