//! The units of angles.

use std::f64::consts::TAU;

use super::chart;
use super::context::Context;
use crate::error::Outcome;
use crate::interpretation::{Answer, Evidence, Part, Question, extent};
use crate::message::{Setting, message};
use crate::selection::AngleUnit;

/// Scales a part to radians. A bearing with no units is in degrees.
pub(super) fn in_radians<'d>(
    context: &Context<'_, 'd>,
    part: Part<'d>,
    is_bearing: bool,
) -> Outcome<Part<'d>> {
    let degree = 1_f64.to_radians();
    if let Some(degrees) = chart::stated_degrees(context, part.variable) {
        return Ok(Part { scale: degrees * degree, ..part });
    }
    let angles = part.read(context.record, None, &|_| {})?.into_f64();
    let [_, largest] = extent(angles.iter().map(|angle| angle.abs()));
    let name = &part.variable.name;
    let answer = |evidence, unit: AngleUnit| {
        Answer::new(Question::Basis, evidence, format!("{name} is in {unit}"))
    };
    // Rounding may leave a full turn a little above 2π.
    if largest > 1.01 * TAU {
        context.record.note(
            answer(Evidence::Inferred, AngleUnit::Degrees)
                .because("it has no units and goes beyond 2π"),
        );
        return Ok(Part { scale: degree, ..part });
    }
    let unit = if is_bearing { AngleUnit::Degrees } else { AngleUnit::Radians };
    let advice = message!("say which it is with ", Setting::AngleUnit);
    let answer = answer(Evidence::Assumed, unit).because("it has no units").advise(advice);
    // The two readings differ by 2° where the value passes this.
    let matters = largest * (1_f64.to_degrees() - 1.0) > 2.0;
    context.record.add(if matters { answer.as_warning() } else { answer });
    Ok(Part { scale: if is_bearing { degree } else { 1.0 }, ..part })
}
