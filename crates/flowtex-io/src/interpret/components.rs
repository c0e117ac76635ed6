//! Picks the arrays that make the field.

use super::context::{Array, Context};
use super::stacks;
use crate::conventions::{self, Fact, cf, fits, names};
use crate::dataset::{File, Variable};
use crate::error::{Outcome, list, quoted, refusal, refuse};
use crate::interpretation::{Answer, Evidence, Question};
use crate::message::{Message, Setting, message};

#[derive(Clone, Debug)]
pub(super) enum Choice<'d> {
    /// The components along x, y and z, of which at least two are there.
    Vector([Option<Array<'d>>; 3]),
    /// The angle, and the speed if there is one.
    Angle(Array<'d>, Option<Array<'d>>),
    /// Q and U.
    Stokes([Array<'d>; 2]),
    /// Three, four, six or nine components.
    Tensor(Vec<Array<'d>>),
}

/// A way to find the field that starts with a variable.
type Search<'s, 'd> = dyn Fn(&&'d Variable) -> Option<Choice<'d>> + 's;

/// The rank of tensors, which are drawn only if there are no vectors.
const TENSOR_RANK: usize = 100;

impl<'d> Choice<'d> {
    fn of_vector(components: Vec<Array<'d>>) -> Self {
        let mut components = components.into_iter();
        Self::Vector(std::array::from_fn(|_| components.next()))
    }

    fn of_variables(components: [Option<&'d Variable>; 3]) -> Self {
        Self::Vector(components.map(|component| component.map(Array::whole)))
    }

    pub(super) fn arrays(&self) -> Vec<&Array<'d>> {
        match self {
            Self::Vector(components) => components.iter().flatten().collect(),
            Self::Angle(angle, speed) => std::iter::once(angle).chain(speed).collect(),
            Self::Stokes(arrays) => arrays.iter().collect(),
            Self::Tensor(arrays) => arrays.iter().collect(),
        }
    }

    pub(super) fn label(&self) -> String {
        let mut variables: Vec<&Variable> =
            self.arrays().iter().map(|array| array.variable).collect();
        variables.dedup_by_key(|variable| (&variable.name, variable.file));
        list(variables.iter().map(|variable| &variable.name))
    }

    /// The settings that would make this choice, and their values.
    pub(super) fn settings(&self) -> Vec<(Setting, String)> {
        let name = |index: usize| self.arrays()[index].name().to_owned();
        match self {
            Self::Tensor(_) => vec![(Setting::Tensor, name(0))],
            Self::Angle(_, None) => vec![(Setting::Angle, name(0))],
            Self::Angle(..) => vec![(Setting::Speed, name(1)), (Setting::Direction, name(0))],
            _ if name(0) == name(1) => vec![(Setting::Vectors, name(0))],
            _ => vec![(Setting::U, name(0)), (Setting::V, name(1))],
        }
    }

    fn options(&self) -> Message {
        Message::join(self.settings().into_iter().map(|(setting, name)| setting.with(name)), " ")
    }
}

pub(super) fn choose<'d>(context: &Context<'_, 'd>) -> Outcome<Choice<'d>> {
    let selection = context.selection;
    let Fact { value: choice, evidence, reason } = match named(context)? {
        Some(choice) => Fact::given(choice),
        None => guess(context)?,
    };
    let choice = match choice {
        Choice::Vector(components) if selection.stokes.is_some() => {
            // Three planes are I, Q and U.
            let mut last = components.into_iter().flatten().rev();
            let [u, q] = [(); 2].map(|()| last.next().expect("a vector has two components"));
            Choice::Stokes([q, u])
        }
        Choice::Vector(_) | Choice::Angle(..)
            if selection.eigenvector.is_some() || selection.tensor_order.is_some() =>
        {
            refuse!(
                Conflict,
                Setting::Eigenvector,
                " and ",
                Setting::TensorOrder,
                " need a tensor; name it with ",
                Setting::Tensor
            )
        }
        choice => choice,
    };
    let value = format!("the field is made of {}", choice.label());
    context.record.add(Answer::new(Question::Components, evidence, value).because(reason));
    Ok(choice)
}

/// The field that the selection names, if it names one.
fn named<'d>(context: &Context<'_, 'd>) -> Outcome<Option<Choice<'d>>> {
    let selection = context.selection;
    let ways = [
        selection.components.iter().flatten().next(),
        selection.vectors.as_ref(),
        selection.tensor.as_ref(),
        selection.angle.as_ref(),
        selection.direction.as_ref().or(selection.speed.as_ref()),
    ];
    if ways.iter().flatten().count() > 1 {
        refuse!(
            Conflict,
            "give just one of ",
            Setting::U,
            " with ",
            Setting::V,
            ", ",
            Setting::Vectors,
            ", ",
            Setting::Tensor,
            ", ",
            Setting::Angle,
            " and ",
            Setting::Speed,
            " with ",
            Setting::Direction
        );
    }
    Ok(Some(if let Some(name) = &selection.tensor {
        let variable = context.find(name)?;
        let shape = variable.shape();
        Choice::Tensor(stacks::tensor(variable, true).ok_or_else(|| {
            refusal!(
                Mismatch,
                "{name} has shape {shape:?}, which does not end in 3, 6, 2 × 2 or 3 × 3 components"
            )
        })?)
    } else if let Some(name) = &selection.vectors {
        let variable = context.find(name)?;
        let shape = variable.shape();
        Choice::of_vector(stacks::vector(context, variable, true).ok_or_else(|| {
            refusal!(
                Mismatch,
                "{name} has shape {shape:?}, with no 2 or 3 components at either end; use ",
                Setting::U,
                " and ",
                Setting::V
            )
        })?)
    } else if let Some(name) = &selection.angle {
        let angle = context.find(name)?;
        bearing(context, angle).unwrap_or_else(|| Choice::Angle(Array::whole(angle), None))
    } else if ways[4].is_some() {
        let (Some(speed), Some(direction)) = (&selection.speed, &selection.direction) else {
            refuse!(Unstated, "give both ", Setting::Speed, " and ", Setting::Direction);
        };
        Choice::Angle(
            Array::whole(context.find(direction)?),
            Some(Array::whole(context.find(speed)?)),
        )
    } else if ways[0].is_some() {
        named_components(context)?
    } else {
        return Ok(None);
    }))
}

fn named_components<'d>(context: &Context<'_, 'd>) -> Outcome<Choice<'d>> {
    let find = |component: usize| {
        context.selection.components[component]
            .as_deref()
            .map(|name| context.find(name))
            .transpose()
    };
    let missing = || {
        refusal!(
            Unstated,
            "give both ",
            Setting::U,
            " and ",
            Setting::V,
            ", from ",
            context.data_names()
        )
    };
    let u = find(0)?.ok_or_else(missing)?;
    let partner = |component: usize| names::partner(&context.catalog, u, [0, component]);
    let v = find(1)?.or_else(|| partner(1)).ok_or_else(missing)?;
    let is_partner =
        |component: usize| partner(component).is_some_and(|usual| std::ptr::eq(usual, v));
    Ok(Choice::of_variables(match find(2)? {
        Some(w) => [Some(u), Some(v), Some(w)],
        None if context.selection.stokes.is_some() => [Some(u), Some(v), None],
        None if is_partner(1) => [Some(u), Some(v), partner(2)],
        None if is_partner(2) => [Some(u), None, Some(v)],
        None => [Some(u), Some(v), None],
    }))
}

/// The field of a compass direction and its speed.
fn bearing<'d>(context: &Context<'_, 'd>, direction: &'d Variable) -> Option<Choice<'d>> {
    let speed = names::speed_of(&context.catalog, direction)?;
    Some(Choice::Angle(Array::whole(direction), Some(Array::whole(speed))))
}

fn guess<'d>(context: &Context<'_, 'd>) -> Outcome<Fact<Choice<'d>>> {
    let by_names = |choice| Fact::inferred(choice, "the names and shapes fit");
    if let Some(pair) = stacks::stokes(context)? {
        let subject = context.subject(pair[0].variable, None);
        let has_partner = |variable| names::partner(&context.catalog, variable, [0, 1]).is_some();
        let is_known =
            fits::stokes_convention(subject).is_some() || fits::is_healpix(subject.first);
        if context.selection.stokes.is_some() || is_known {
            return Ok(by_names(Choice::Stokes(pair)));
        } else if subject.file.format() == "FITS" || !context.catalog.data().any(has_partner) {
            refuse!(
                Unstated,
                "this looks like Stokes Q and U, whose sign convention the file does not give; add ",
                Setting::Stokes.with("iau"),
                ", or ",
                Setting::Stokes.with("cosmo"),
                " for maps from Planck"
            );
        }
    }
    let found = candidates(context);
    let options = |found: &[(usize, Choice<'_>)]| {
        const MOST: usize = 40;
        let mut options: Vec<_> =
            found.iter().take(MOST).map(|(_, choice)| choice.options()).collect();
        options.dedup();
        options
    };
    match &found[..] {
        [] => by_order(context),
        [(best, choice), (second, _), ..] if best == second => match &options(&found)[..] {
            [_] => {
                refuse!(Ambiguous, "several files hold ", choice.label(), "; give just one of them")
            }
            options => refuse!(
                Ambiguous,
                "there are several fields; choose one with ",
                Message::join(options.to_vec(), ", ")
            ),
        },
        [(_, choice), others @ ..] => {
            if !others.is_empty() {
                let value = format!("drawing {}", choice.label());
                let advice =
                    message!("the other fields are ", Message::join(options(others), ", "));
                let answer = Answer::new(Question::Components, Evidence::Assumed, value);
                context.record.note(answer.advise(advice));
            }
            Ok(by_names(choice.clone()))
        }
    }
}

/// Every field that the names suggest, likeliest first, with its rank.
pub(super) fn candidates<'d>(context: &Context<'_, 'd>) -> Vec<(usize, Choice<'d>)> {
    let catalog = &context.catalog;
    let drawable: Vec<_> =
        catalog.data().filter(|variable| !names::is_ancillary(variable)).collect();
    let ranked = |choice: Choice<'d>| {
        let first = choice.arrays()[0].variable;
        let by_name = conventions::ask(|convention| convention.rank(context.subject(first, None)));
        // A field in the root group comes before any in a group within it.
        let depth = 4 * first.group().matches('/').count();
        let is_tensor = matches!(choice, Choice::Tensor(_));
        (if is_tensor { TENSOR_RANK } else { depth + by_name.unwrap_or(0) }, choice)
    };
    let partner = |variable, components| names::partner(catalog, variable, components);
    let whole = |&u: &&'d Variable| match partner(u, [0, 1]) {
        Some(v) => Some(Choice::of_variables([Some(u), Some(v), partner(u, [0, 2])])),
        // The second of a pair, such as v with two time steps, is not a vector on its own.
        None if partner(u, [1, 0]).or_else(|| partner(u, [2, 0])).is_some() => None,
        None => (stacks::tensor(u, false).map(Choice::Tensor))
            .or_else(|| stacks::vector(context, u, false).map(Choice::of_vector)),
    };
    let upright = |&first: &&'d Variable| {
        let with_u = partner(first, [0, 2]).map(|w| [Some(first), None, Some(w)]);
        let with_v = || partner(first, [1, 2]).map(|w| [None, Some(first), Some(w)]);
        with_u.or_else(with_v).map(Choice::of_variables)
    };
    let by_direction = |&direction: &&'d Variable| {
        let is_direction = cf::is_direction(direction) || direction.key().contains("dir");
        bearing(context, direction).filter(|_| is_direction)
    };
    let searches: [&Search<'_, 'd>; 3] = [&whole, &upright, &by_direction];
    let mut results = searches
        .into_iter()
        .map(|search| -> Vec<_> { drawable.iter().filter_map(search).map(ranked).collect() });
    let mut found = results.find(|found| !found.is_empty()).unwrap_or_default();
    found.sort_by_key(|&(rank, _)| rank);
    found
}

/// Files that hold one array each, with names that say nothing, are u and v in the order given.
fn by_order<'d>(context: &Context<'_, 'd>) -> Outcome<Fact<Choice<'d>>> {
    let only = |file: &'d File| {
        let rank = file.variables.iter().map(|variable| variable.dimensions.len()).max()?;
        let mut data = (file.variables.iter()).filter(|variable| {
            context.catalog.is_data(variable) && variable.dimensions.len() == rank
        });
        data.next().filter(|_| data.next().is_none())
    };
    let variables: Vec<_> =
        context.catalog.dataset.files().iter().filter_map(only).take(2).collect();
    let shapes = context.catalog.data().map(|v| format!("{} {:?}", quoted(&v.name), v.shape()));
    match variables[..] {
        [u, v] => {
            let [first, second] = [u, v].map(|array| context.catalog.file(array).path().display());
            let value =
                format!("taking the first component from {first} and the second from {second}");
            context.record.note(Answer::new(Question::Components, Evidence::Assumed, value));
            let choice = Choice::of_variables([Some(u), Some(v), None]);
            Ok(Fact::assumed(choice, "the files are given in that order"))
        }
        [_] if context.catalog.data().count() == 1 => refuse!(
            NotFound,
            "there is just one array, ",
            list(shapes),
            "; give the file with the other component too, or use ",
            Setting::Angle
        ),
        _ => refuse!(
            NotFound,
            "no vector field was recognised; name its components with ",
            Setting::U,
            " and ",
            Setting::V,
            ", from ",
            list(shapes)
        ),
    }
}
