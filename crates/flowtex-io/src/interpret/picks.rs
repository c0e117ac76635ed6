//! Picks one time, level or member, and finds the same one in other arrays by its value.

use super::context::{Array, Context};
use super::steps::{self, Steps};
use crate::error::{Fault, Outcome, list, refusal, refuse};
use crate::interpretation::{Answer, Evidence, Question, extent};
use crate::message::{Setting, message};
use crate::units;
use crate::vocabulary::Role;

/// The most entries that are tried in the search for one that two components share.
const MOST_TRIALS: usize = 1000;

/// One entry of some steps.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub(super) steps: Steps,
    pub(super) index: usize,
    /// The second component's name for the same steps.
    alias: Option<String>,
}

/// How closely an array must follow a pick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kinship {
    /// A component, which is meaningless at any other time or level.
    Component,
    /// A colour, a mask or a coordinate, for which the nearest will do.
    Companion,
}

/// Whether the selection picks an entry of one of an array's dimensions.
pub(super) fn is_picked(context: &Context<'_, '_>, array: &Array<'_>, position: usize) -> bool {
    let role = context.dimension_role(array, position);
    names(context).any(|(_, name)| steps::is_called(&array.dimensions[position].name, role, name))
}

/// The dimensions that the selection names, each with its setting.
fn names<'c>(context: &Context<'c, '_>) -> impl Iterator<Item = (Setting, &'c str)> {
    let by_index = context.selection.indices.iter().map(|(name, _)| (Setting::Select, &**name));
    by_index.chain(context.selection.values.iter().map(|(name, _)| (Setting::At, &**name)))
}

/// Picks the entry that the selection asks for, or else the first that `other` has too.
///
/// `other` is the second component's counterpart of `steps`.
pub(super) fn choose(
    context: &Context<'_, '_>,
    steps: Steps,
    other: Option<&Steps>,
) -> Outcome<Pick> {
    let same_in = |from: &Steps, index: usize, to: &Steps| match from.value_in(index, to) {
        Some(value) => to.nearest(value).filter(|&(_, is_exact)| is_exact).map(|(index, _)| index),
        None => (index < to.len).then_some(index),
    };
    let mut index = asked(context, &steps)?;
    if let (None, Some(other)) = (index, other) {
        index = asked(context, other)?
            .map(|own| same_in(other, own, &steps).ok_or_else(|| lacks(other, own, &steps)))
            .transpose()?;
    }
    let is_given = index.is_some();
    // Each trial searches all of the other's entries, so only those within its range are tried.
    let shared = |other: &Steps| {
        let [min, max] = extent(other.values.iter().flatten().copied());
        let slack = 1e-5 * min.abs().max(max.abs());
        let is_within = |&index: &usize| {
            steps
                .value_in(index, other)
                .is_none_or(|value| (min - slack..=max + slack).contains(&value))
        };
        (0..steps.len)
            .filter(is_within)
            .take(MOST_TRIALS)
            .find(|&index| same_in(&steps, index, other).is_some())
    };
    let index = index.or_else(|| shared(other?)).unwrap_or(0);
    let pick = Pick { steps, index, alias: other.map(|other| other.name.clone()) };
    pick.record(context, is_given);
    Ok(pick)
}

/// The index that the selection gives for some steps.
fn asked(context: &Context<'_, '_>, steps: &Steps) -> Outcome<Option<usize>> {
    let Steps { name, len, .. } = steps;
    let by_index = context.selection.indices.iter().find(|(given, _)| steps.is_called(given));
    let by_value = context.selection.values.iter().find(|(given, _)| steps.is_called(given));
    match (by_index, by_value) {
        (Some(&(_, index)), _) if index >= *len => refuse!(
            OutOfRange,
            Setting::Select.with(format!("{name}={index}")),
            " is out of range: {name} has {len} entries, counted from 0"
        ),
        (Some(_), Some(_)) => {
            refuse!(Conflict, Setting::Select, " and ", Setting::At, " both pick {name}; give one")
        }
        (Some(&(_, index)), None) => Ok(Some(index)),
        (None, Some((_, text))) => by_text(context, steps, text).map(Some),
        (None, None) => Ok(None),
    }
}

fn by_text(context: &Context<'_, '_>, steps: &Steps, text: &str) -> Outcome<usize> {
    let name = &steps.name;
    let setting = || Setting::At.with(format!("{name}={text}"));
    let Some(values) = &steps.values else {
        refuse!(
            Unstated,
            setting(),
            " needs the values of {name}, which the file does not give; use ",
            Setting::Select.with(format!("{name}=0"))
        );
    };
    let range = steps.range();
    let value = parse(steps, text.trim());
    let Some((value, (index, is_exact))) =
        value.and_then(|value| Some((value, steps.nearest(value)?)))
    else {
        refuse!(OutOfRange, setting(), " is not a value of {name}, which has {range}");
    };
    if !is_exact {
        let [min, max] = extent(values.iter().copied());
        let reach = if steps.len > 1 { steps.spacing(index) } else { 0.0 };
        if value < min - reach || value > max + reach {
            refuse!(OutOfRange, setting(), " is out of range: {name} has {range}");
        }
        let nearest = steps.label(index).unwrap_or_default();
        let value = format!("{name} has no entry at {text}, so the nearest is drawn");
        let advice = message!(
            "ask for it with ",
            Setting::At.with(format!("{name}={}", nearest.replace(' ', "")))
        );
        context
            .record
            .warn(Answer::new(Question::Section, Evidence::Assumed, value).advise(advice));
    }
    Ok(index)
}

/// A date, a number, or a number with units, in the units of the steps.
fn parse(steps: &Steps, text: &str) -> Option<f64> {
    if let Some(epoch) = steps.epoch
        && let Some(instant) = epoch.calendar.parse(text)
    {
        return Some(epoch.value(instant));
    }
    let is_exact = |value: &f64| steps.nearest(*value).is_some_and(|(_, is_exact)| is_exact);
    if let Ok(value) = text.parse::<f64>() {
        // Forecasters say 500 for 500 hPa, whichever unit the file has.
        let in_hectopascals = units::ratio("hPa", &steps.units).map(|ratio| value * ratio);
        let readings = [Some(value), in_hectopascals].into_iter().flatten();
        return readings.clone().find(is_exact).or(Some(value)).filter(|value| value.is_finite());
    }
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
    let unit = text[number.len()..].trim();
    let ratio =
        if unit == steps.units.replace(' ', "") { 1.0 } else { units::ratio(unit, &steps.units)? };
    Some(number.parse::<f64>().ok()? * ratio)
}

/// The entry of `steps` that goes with what has been picked, unless nothing corresponds to them.
pub(super) fn follow(
    context: &Context<'_, '_>,
    owner: &str,
    steps: &Steps,
    picks: &[Pick],
    kinship: Kinship,
) -> Outcome<Option<usize>> {
    let by_name = picks.iter().find(|pick| pick.steps.name == steps.name);
    let Some(pick) = by_name.or_else(|| picks.iter().find(|pick| pick.steps.corresponds_to(steps)))
    else {
        return Ok(None);
    };
    let is_constant = steps.len == 1 && kinship == Kinship::Companion;
    let by_value = pick.steps.value_in(pick.index, steps).and_then(|value| steps.nearest(value));
    Ok(Some(match by_value {
        Some((index, true)) => index,
        _ if is_constant => 0,
        Some((index, false)) if kinship == Kinship::Companion => {
            let [wanted, nearest] =
                [pick.label(), steps.label(index)].map(Option::unwrap_or_default);
            let value = format!("{owner} is not given at {wanted}, so it is taken at {nearest}");
            let advice = message!("pick an entry that both have with ", Setting::At);
            context
                .record
                .warn(Answer::new(Question::Section, Evidence::Assumed, value).advise(advice));
            index
        }
        None if units::are_incompatible(&pick.steps.units, &steps.units)
            && kinship == Kinship::Companion =>
        {
            return Ok(None);
        }
        None if pick.index < steps.len
            && !units::are_incompatible(&pick.steps.units, &steps.units) =>
        {
            pick.index
        }
        _ => return Err(lacks(&pick.steps, pick.index, steps)),
    }))
}

fn lacks(from: &Steps, index: usize, to: &Steps) -> Fault {
    let name = &from.name;
    let wanted = from.label(index).unwrap_or_else(|| format!("the index {index}"));
    let other = if to.values.is_some() { to.range() } else { format!("{} entries", to.len) };
    refusal!(
        Mismatch,
        "one array has {name} at {wanted}, but another that goes with it has {other}; pick an \
         entry that both have with ",
        Setting::At
    )
}

/// Refuses a setting for anything but the picked steps, which would be passed over.
pub(super) fn check(context: &Context<'_, '_>, owner: &str, picks: &[Pick]) -> Outcome<()> {
    let is_known = |name: &str| {
        picks.iter().any(|pick| pick.steps.is_called(name) || pick.alias.as_deref() == Some(name))
    };
    if let Some((setting, name)) = names(context).find(|(_, name)| !is_known(name)) {
        let known =
            list(picks.iter().map(|pick| format!("{} ({})", pick.steps.name, pick.steps.len)));
        refuse!(
            NotFound,
            setting.with(name),
            " is not a further dimension of {owner}; it has: {known}"
        );
    }
    Ok(())
}

impl Pick {
    pub(super) fn new(steps: Steps, index: usize) -> Self {
        Self { steps, index, alias: None }
    }

    fn label(&self) -> Option<String> {
        self.steps.label(self.index)
    }

    fn record(&self, context: &Context<'_, '_>, is_given: bool) {
        let Steps { name, len, role, .. } = &self.steps;
        let index = self.index;
        match (role, self.label()) {
            (Some(Role::Time), Some(label)) => context.record.set_time(label),
            (Some(Role::Z), Some(label)) => context.record.set_level(label),
            _ => {}
        }
        let entry = self.label().unwrap_or_else(|| format!("at the index {index}"));
        let answer =
            |evidence| Answer::new(Question::Section, evidence, format!("{name} is {entry}"));
        if is_given {
            context.record.add(answer(Evidence::Given));
        } else if *len > 1 {
            let shared = if index > 0 { " that both components have" } else { "" };
            let mut advice = message!(
                "choose another with ",
                Setting::Select.with(format!("{name}={}", (index + 1) % len))
            );
            if self.steps.values.is_some() {
                advice = advice + message!(", or by value with ", Setting::At);
            }
            let reason = format!("that is the first of {len} entries{shared}");
            context.record.note(answer(Evidence::Assumed).because(reason).advise(advice));
        } else if self.label().is_some() {
            context.record.add(answer(Evidence::Stated).because("the file has no other"));
        }
    }
}
