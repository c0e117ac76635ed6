//! Picks the arrays that make the field.

use super::context::{Array, Context};
use super::{axes, names};
use crate::Variable;
use crate::dataset::COMPONENT;
use crate::error::{Result, bail, fault, list, quoted};

#[derive(Clone)]
pub(super) enum Choice {
    /// Two or three components.
    Vector(Vec<Array>),
    /// Q and U.
    Stokes(Vec<Array>),
    /// One array.
    Angle(Vec<Array>),
    /// Three, four, six or nine components.
    Tensor(Vec<Array>),
}

impl Choice {
    pub(super) fn arrays(&self) -> &[Array] {
        let (Self::Vector(arrays)
        | Self::Stokes(arrays)
        | Self::Angle(arrays)
        | Self::Tensor(arrays)) = self;
        arrays
    }

    pub(super) fn label(&self) -> String {
        let mut names: Vec<&Variable> = self.arrays().iter().map(|array| &array.variable).collect();
        names.dedup_by_key(|variable| (&variable.name, variable.file));
        list(names.iter().map(|variable| &variable.name))
    }

    /// The options that would make this choice, and their values.
    pub(super) fn flags(&self) -> Vec<(&'static str, String)> {
        let name = |i: usize| self.arrays()[i].variable.name.clone();
        match self {
            Self::Tensor(_) => vec![("tensor", name(0))],
            _ if name(0) == name(1) => vec![("vectors", name(0))],
            _ => vec![("u", name(0)), ("v", name(1))],
        }
    }

    fn options(&self) -> String {
        let flags = self.flags().into_iter();
        flags
            .map(|(flag, name)| format!("--{flag} {}", quoted(&name)))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

pub(super) fn choose(context: &Context<'_>) -> Result<Choice> {
    let selection = context.selection;
    let named = [
        selection.components.iter().flatten().next(),
        selection.vectors.as_ref(),
        selection.tensor.as_ref(),
        selection.angle.as_ref(),
    ];
    if named.iter().flatten().count() > 1 {
        bail!(Selection, "give just one of --u with --v, --vectors, --tensor and --angle");
    }
    let choice = if let Some(name) = &selection.tensor {
        let variable = context.find(name)?;
        let shape = variable.shape();
        Choice::Tensor(tensor(variable, true).ok_or_else(|| {
            fault!(
                Selection,
                "{name} has shape {shape:?}, which does not end in 3, 6, 2 × 2 or 3 × 3 components"
            )
        })?)
    } else if let Some(name) = &selection.angle {
        Choice::Angle(vec![Array::whole(context.find(name)?)])
    } else if let Some(name) = &selection.vectors {
        let variable = context.find(name)?;
        let shape = variable.shape();
        Choice::Vector(split(context, variable, true).ok_or_else(|| fault!(Selection, "{name} has shape {shape:?}, with no 2 or 3 components at either end; use --u and --v"))?)
    } else if named[0].is_some() {
        Choice::Vector(by_name(context)?)
    } else {
        guess(context)?
    };
    match choice {
        Choice::Vector(arrays) if selection.stokes.is_some() => {
            Ok(Choice::Stokes(arrays[arrays.len() - 2..].to_vec()))
        }
        Choice::Vector(_) | Choice::Angle(_)
            if selection.eigenvector.is_some() || selection.tensor_order.is_some() =>
        {
            bail!(
                Selection,
                "--eigenvector and --tensor-order need a tensor; name it with --tensor"
            )
        }
        choice => Ok(choice),
    }
}

fn by_name(context: &Context<'_>) -> Result<Vec<Array>> {
    let find = |component: usize| {
        context.selection.components[component]
            .as_deref()
            .map(|name| context.find(name))
            .transpose()
    };
    let missing = || fault!(Selection, "give both --u and --v, from {}", context.candidates());
    let u = find(0)?.ok_or_else(missing)?;
    let v = find(1)?.or_else(|| partner(context, u, 1)).ok_or_else(missing)?;
    let is_usual = partner(context, u, 1).is_some_and(|usual| std::ptr::eq(usual, v))
        && context.selection.stokes.is_none();
    let w = find(2)?.or_else(|| partner(context, u, 2).filter(|_| is_usual));
    Ok([Some(u), Some(v), w].into_iter().flatten().map(Array::whole).collect())
}

/// The second or third component that goes with `first`.
fn partner<'d>(context: &Context<'d>, first: &Variable, component: usize) -> Option<&'d Variable> {
    let keys: Vec<String> = names::successors(&first.key(), component).collect();
    let standards: Vec<String> =
        names::successors(first.text("standard_name"), component).collect();
    let fitting = || {
        context.dataset.variables().filter(|other| {
            other.group() == first.group() && other.dimensions.len() == first.dimensions.len()
        })
    };
    let by_key = fitting()
        .filter(|other| keys.contains(&other.key()))
        .min_by_key(|other| other.file != first.file);
    by_key.or_else(|| {
        fitting().find(|other| standards.iter().any(|name| name == other.text("standard_name")))
    })
}

/// The components of a variable that holds a whole vector. `surely` is set if the user says so.
pub(super) fn split(
    context: &Context<'_>,
    variable: &Variable,
    surely: bool,
) -> Option<Vec<Array>> {
    let dimensions = &variable.dimensions;
    let is_point_list = || {
        context
            .near(variable)
            .iter()
            .any(|other| axes::role(other).is_some() && other.shape() == [dimensions[0].len])
    };
    let counts = |&axis: &usize| {
        let dimension = &dimensions[axis];
        let by_name =
            [COMPONENT, "components", "comp", "vector", "dim", "ndim", "uv", "xy", "xyz", "stokes"]
                .contains(&dimension.name.to_lowercase().as_str());
        let by_shape = match dimensions.len() {
            2 => axis == 1 && dimensions[0].len > 3 && is_point_list(),
            _ => axis == 0 || axis == dimensions.len() - 1,
        };
        (2..=3).contains(&dimension.len)
            && dimensions.len() > 1
            && (by_name || (by_shape && (surely || !dimension.is_named)))
    };
    let axis =
        (0..dimensions.len()).rev().filter(counts).min_by_key(|&axis| dimensions[axis].len)?;
    Some((0..dimensions[axis].len).map(|index| Array::whole(variable).at(axis, index)).collect())
}

/// The components of a tensor, row after row if it is stored as a matrix.
pub(super) fn tensor(variable: &Variable, surely: bool) -> Option<Vec<Array>> {
    let (whole, shape) = (Array::whole(variable), variable.shape());
    let axis = variable.dimensions.iter().position(|dimension| dimension.name == COMPONENT);
    let along = |axis: usize| (0..shape[axis]).map(|index| whole.at(axis, index)).collect();
    match (axis, &*shape) {
        (Some(axis), _)
            if matches!(shape[axis], 6 | 9) || (surely && matches!(shape[axis], 3 | 4)) =>
        {
            Some(along(axis))
        }
        (None, &[_, .., rows @ (2 | 3), columns])
            if rows == columns && (surely || shape.len() > 3) =>
        {
            Some(
                (0..rows * rows)
                    .map(|i| whole.at(shape.len() - 1, i % rows).at(shape.len() - 2, i / rows))
                    .collect(),
            )
        }
        (None, &[_, .., 3 | 4 | 6 | 9]) if surely => Some(along(shape.len() - 1)),
        _ => None,
    }
}

fn guess(context: &Context<'_>) -> Result<Choice> {
    let data = || context.dataset.variables().filter(|variable| axes::is_data(variable));
    if let Some(arrays) = stokes_pair(context) {
        let stated = context.file(&arrays[0].variable).attributes.contains_key("POLCCONV");
        let is_sky = context.file(&arrays[0].variable).format() == "FITS";
        if context.selection.stokes.is_some() || stated {
            return Ok(Choice::Stokes(arrays));
        } else if is_sky || data().all(|variable| partner(context, variable, 1).is_none()) {
            bail!(
                Selection,
                "this looks like Stokes Q and U, whose sign convention the file does not give; add --stokes iau, or --stokes cosmo for Planck and HEALPix maps"
            );
        }
    }
    pick(context, &candidates(context))
}

/// Every field that the names suggest, likeliest first, with its rank.
pub(super) fn candidates(context: &Context<'_>) -> Vec<(usize, Choice)> {
    let mut found: Vec<(usize, Choice)> = Vec::new();
    for variable in
        context.dataset.variables().filter(|variable| axes::is_data(variable)).filter(|variable| {
            !["mask", "normal", "tcoord"].iter().any(|word| variable.key().contains(word))
        })
    {
        let rank = names::rank(variable);
        if let Some(v) = partner(context, variable, 1) {
            let all = [Some(variable), Some(v), partner(context, variable, 2)];
            found.push((
                rank,
                Choice::Vector(all.into_iter().flatten().map(Array::whole).collect()),
            ));
        } else if let Some(arrays) = tensor(variable, false) {
            found.push((100, Choice::Tensor(arrays)));
        } else if let Some(arrays) = split(context, variable, false) {
            found.push((rank, Choice::Vector(arrays)));
        }
    }
    // The second of a pair, such as v with two time steps, is not a vector on its own.
    let paired: Vec<_> = found
        .iter()
        .flat_map(|(_, c)| c.arrays()[1..].iter().filter(|a| a.fixed.iter().all(Option::is_none)))
        .map(|a| a.variable.name.clone())
        .collect();
    found.retain(|(_, choice)| {
        choice.arrays()[0].fixed.iter().all(Option::is_none)
            || !paired.contains(&choice.arrays()[0].variable.name)
    });
    found.sort_by_key(|&(rank, _)| rank);
    found
}

fn pick(context: &Context<'_>, found: &[(usize, Choice)]) -> Result<Choice> {
    match found {
        [] => by_order(context),
        [(best, _), (second, _), ..] if best == second => {
            let mut options: Vec<String> =
                found.iter().map(|(_, choice)| choice.options()).collect();
            options.dedup();
            if options.len() == 1 {
                bail!(
                    Selection,
                    "several files hold {}; give just one of them",
                    found[0].1.label()
                );
            }
            bail!(Selection, "there are several fields; choose one with {}", list(options))
        }
        [(_, choice), others @ ..] => {
            if !others.is_empty() {
                context.note(format!(
                    "drawing {}; the other fields are {}",
                    choice.label(),
                    list(others.iter().map(|(_, c)| c.options()))
                ));
            }
            Ok(choice.clone())
        }
    }
}

/// Q and U, by their names or as planes of a cube.
fn stokes_pair(context: &Context<'_>) -> Option<Vec<Array>> {
    context.dataset.variables().find_map(|q| {
        if let Some(axis) = q.dimensions.iter().position(|dimension| dimension.name == "stokes") {
            let first = q
                .number("stokes_q")
                .map(|index| index as usize)
                .filter(|first| first + 1 < q.dimensions[axis].len);
            if let Some(first) = first {
                return Some(vec![
                    Array::whole(q).at(axis, first),
                    Array::whole(q).at(axis, first + 1),
                ]);
            }
        }
        let keys: Vec<String> = names::swaps(&q.key(), "q", "u").collect();
        let u = context
            .dataset
            .variables()
            .find(|u| keys.contains(&u.key()) && u.shape() == q.shape())?;
        Some(vec![Array::whole(q), Array::whole(u)])
    })
}

/// Files that hold one array each, with names that say nothing, are u and v in the order given.
fn by_order(context: &Context<'_>) -> Result<Choice> {
    let only = |file: &crate::File| {
        let rank = file.variables.iter().map(|variable| variable.dimensions.len()).max()?;
        let mut data = file
            .variables
            .iter()
            .filter(|variable| axes::is_data(variable) && variable.dimensions.len() == rank);
        data.next().filter(|_| data.next().is_none()).map(Array::whole)
    };
    let arrays: Vec<Array> = context.dataset.files().iter().filter_map(only).take(2).collect();
    if let [u, v] = &*arrays {
        let [u, v] = [u, v].map(|array| context.file(&array.variable).path().display());
        context.note(format!("taking the first component from {u} and the second from {v}"));
        return Ok(Choice::Vector(arrays));
    }
    let shapes = context
        .dataset
        .variables()
        .filter(|v| axes::is_data(v))
        .map(|v| format!("{} {:?}", quoted(&v.name), v.shape()));
    if arrays.len() == 1 {
        bail!(
            Selection,
            "there is just one array, {}; give the file with the other component too, or use --angle",
            list(shapes)
        );
    }
    bail!(
        Selection,
        "no vector field was recognised; name its components with --u and --v, from {}",
        list(shapes)
    )
}
