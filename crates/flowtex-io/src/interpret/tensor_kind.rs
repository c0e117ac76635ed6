//! Whether a tensor is a stress or a diffusivity.

use flowtex_field::{TensorField, TensorKind};

use crate::conventions::{Fact, nifti};
use crate::dataset::Variable;
use crate::interpretation::{Question, Record};
use crate::message::{Setting, message};
use crate::units;

/// Parts of names that tell the kind, in lower case.
const WORDS: [(&str, TensorKind); 7] = [
    ("stress", TensorKind::Stress),
    ("strain", TensorKind::Stress),
    ("cauchy", TensorKind::Stress),
    ("diffus", TensorKind::Diffusion),
    ("dti", TensorKind::Diffusion),
    ("conductiv", TensorKind::Diffusion),
    ("permeab", TensorKind::Diffusion),
];

/// States the kind of `tensors`, which were read from `variable`, and records why.
pub(crate) fn settle(
    tensors: TensorField<'static>,
    variable: &Variable,
    given: Option<TensorKind>,
    record: &Record,
) -> TensorField<'static> {
    let Some(window) = tensors.domain().bounds().filter(|_| given.is_none()) else {
        return tensors.with_kind(given);
    };
    let fact = from_file(variable).unwrap_or_else(|| match tensors.likely_kind(window) {
        kind @ TensorKind::Diffusion => Fact::inferred(kind, "no eigenvalue is far below zero"),
        kind => Fact::inferred(kind, "some eigenvalues are far below zero"),
    });
    let value = format!("{} is taken as a {} tensor", variable.name(), fact.value);
    let answer = fact.answer(Question::Components, value);
    record.note(answer.advise(message!(Setting::TensorKind, " names another kind")));
    tensors.with_kind(fact.value)
}

fn from_file(variable: &Variable) -> Option<Fact<TensorKind>> {
    let by_units = [("Pa", TensorKind::Stress), ("m2 s-1", TensorKind::Diffusion)]
        .into_iter()
        .find(|(unit, _)| units::ratio(variable.units(), unit).is_some())
        .map(|(_, kind)| Fact::stated(kind, format!("it is in {}", variable.units())));
    let names = [variable.name(), variable.text("standard_name"), variable.text("long_name")];
    let names = names.join(" ").to_lowercase();
    let by_name = WORDS.into_iter().find(|(word, _)| names.contains(word));
    let by_name = by_name.map(|(_, kind)| Fact::inferred(kind, "its name says so"));
    let by_format = nifti::is_scan(variable)
        .then(|| Fact::inferred(TensorKind::Diffusion, "it is from a scan"));
    by_units.or(by_name).or(by_format)
}
