//! Finds the arrays that mark samples as missing.

use super::context::{Array, Context};
use super::picks::Kinship;
use super::placement::{Goal, Placement, Precedent};
use super::{fit, sites};
use crate::conventions::{self, Blanking, Fact, Subject};
use crate::error::{Outcome, refuse};
use crate::interpretation::{Evidence, Mask, MaskSource, MaskTest, Part};
use crate::message::Setting;

/// The mask that the selection names, and those that the conventions know.
pub(super) fn find<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    (placement, goal): (&Placement<'d>, Goal),
    precedent: &Precedent,
) -> Outcome<Vec<Mask<'d>>> {
    let given = given(context)?;
    let is_displaced = |fact: &Fact<Blanking<'d>>| {
        let own = given.iter().map(|given| given.value.variables[0]).chain([subject.first]);
        // A mask does not hide itself when it is drawn, and the user's reading of it wins.
        matches!(fact.value.variables[..], [only] if own.into_iter().any(|other| std::ptr::eq(only, other)))
    };
    let known = conventions::ALL.into_iter().flat_map(|convention| convention.blanking(subject));
    let known: Vec<_> = known.filter(|fact| !is_displaced(fact)).collect();
    let mut masks = Vec::new();
    for Fact { value: Blanking { variables, test }, evidence, reason } in
        given.into_iter().chain(known)
    {
        let arrays: Vec<_> = variables.into_iter().map(Array::whole).collect();
        let at_samples = |array| {
            fit::part(context, placement, array, Kinship::Companion).ok().filter(Part::is_exact)
        };
        let source = match arrays.iter().map(at_samples).collect() {
            Some(parts) => Ok(MaskSource::Samples(parts)),
            None => {
                sites::place_beside(context, arrays[0].clone(), goal, precedent).and_then(|own| {
                    let part = fit::part(context, &own, &arrays[0], Kinship::Companion)?;
                    Ok(MaskSource::Overlay(Box::new((part, own.site))))
                })
            }
        };
        match source {
            Ok(source) => masks.push(Mask { source, test, evidence, reason }),
            Err(fault) if evidence == Evidence::Given => return Err(fault),
            // An array of a known name that has no place belongs to some other field.
            Err(_) => {}
        }
    }
    Ok(masks)
}

fn given<'d>(context: &Context<'_, 'd>) -> Outcome<Option<Fact<Blanking<'d>>>> {
    let (name, threshold) = match (&context.selection.mask, context.selection.mask_below) {
        (None, None) => return Ok(None),
        (None, Some(_)) => {
            refuse!(Unstated, Setting::MaskBelow, " needs a variable; name it with ", Setting::Mask)
        }
        (Some(_), Some(threshold)) if threshold.is_nan() => {
            refuse!(OutOfRange, Setting::MaskBelow, " must be a number")
        }
        (Some(name), threshold) => (name, threshold),
    };
    let (test, words) = match threshold {
        Some(threshold) => (MaskTest::Below(threshold), format!("below {threshold}")),
        None => (MaskTest::Where(|value| value == 0.0 || value.is_nan()), "0".to_owned()),
    };
    let blanking = Blanking::new(context.find(name)?, test);
    Ok(Some(Fact { reason: format!("{name} is {words}"), ..Fact::given(blanking) }))
}
