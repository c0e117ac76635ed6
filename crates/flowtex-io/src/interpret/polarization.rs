//! The sign of Stokes U.

use super::context::Context;
use crate::conventions::{Fact, Subject, fits};
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Evidence, Question};
use crate::message::{Setting, message};
use crate::selection::Stokes;

/// 1 if the angle runs from north through east, and −1 if it runs through west.
pub(super) fn sign(context: &Context<'_, '_>, subject: Subject<'_, '_>) -> Outcome<f64> {
    context.uses(Setting::Stokes);
    let name = |convention: Stokes| convention.name().to_uppercase();
    let stated = fits::stokes_convention(subject);
    let fact = match (context.selection.stokes, stated) {
        (Some(given), stated) => {
            if let Some(stated) = stated.and_then(Result::ok).filter(|&stated| stated != given) {
                let value = format!("the header says that the convention is {}", name(stated));
                let advice = message!(
                    Setting::Stokes.with(given),
                    " overrides that, which mirrors the directions"
                );
                context
                    .record
                    .warn(Answer::new(Question::Basis, Evidence::Stated, value).advise(advice));
            }
            Fact::given(given)
        }
        (None, Some(Ok(stated))) => Fact::stated(stated, "the header says so"),
        (None, None) if fits::is_healpix(subject.first) => {
            Fact::inferred(Stokes::Cosmo, "that is HEALPix's own")
        }
        (None, stated) => {
            let text = stated.and_then(Result::err).unwrap_or_default();
            refuse!(
                Unstated,
                "the Stokes convention {text:?} is unknown; add ",
                Setting::Stokes.with("iau"),
                " or ",
                Setting::Stokes.with("cosmo")
            );
        }
    };
    let value = format!(
        "drawing the electric vector of Stokes Q and U in the {} convention",
        name(fact.value)
    );
    let advice = message!(Setting::Rotate.with(90), " gives the magnetic field");
    context.record.note(fact.answer(Question::Basis, value).advise(advice));
    Ok(if fact.value == Stokes::Iau { 1.0 } else { -1.0 })
}
