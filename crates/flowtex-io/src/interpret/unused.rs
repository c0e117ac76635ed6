//! Warns of settings that had no effect.

use super::context::Context;
use super::placement::Goal;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Evidence, Question};
use crate::message::{Setting, message};

pub(super) fn check(context: &Context<'_, '_>, goal: Goal) -> Outcome<()> {
    let selection = context.selection;
    if goal == Goal::Picture
        && selection.projection.is_some()
        && !context.has_used(Setting::Project)
    {
        refuse!(Conflict, Setting::Project, " is for curved surfaces, but this is not one");
    }
    let anywhere = [
        (Setting::Layout, selection.layout.is_some(), "the file shows which dimension is x"),
        (
            Setting::Frame,
            selection.frame.is_some(),
            "the grid, the axes and east and north all agree here",
        ),
        (Setting::Stokes, selection.stokes.is_some(), "the field is not made of Q and U"),
        (
            Setting::TensorKind,
            selection.tensor_kind.is_some(),
            "the field is not a stress or a diffusivity",
        ),
        (
            Setting::TensorOrder,
            selection.tensor_order.is_some(),
            "the tensor is stored as a matrix",
        ),
        (Setting::AngleUnit, selection.angle_unit.is_some(), "no angle lacks units"),
        (Setting::Geographic, selection.geographic, "the grid is polar"),
        (Setting::Slice, selection.slice.is_some(), "nothing is cut"),
    ];
    let in_space = [
        (Setting::Project, selection.projection.is_some()),
        (Setting::YDown, selection.y_down),
        (Setting::YUp, selection.y_up),
        (Setting::Periodic, selection.periodic.is_some()),
        (Setting::Rotate, selection.rotation.is_some()),
        (Setting::Orientation, selection.orientation),
    ];
    let in_space = in_space.map(|(setting, is_set)| {
        (setting, is_set && goal == Goal::Space, "it is for flat pictures")
    });
    for (setting, is_set, reason) in anywhere.into_iter().chain(in_space) {
        if is_set && !context.has_used(setting) {
            let answer = Answer::new(Question::Content, Evidence::Given, "a setting has no effect");
            context.record.warn(answer.because(reason).advise(message!("leave out ", setting)));
        }
    }
    Ok(())
}
