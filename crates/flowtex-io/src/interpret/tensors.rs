//! The order of a tensor's components.

use super::context::{Array, Context};
use super::fit;
use super::picks::Kinship;
use super::placement::Placement;
use crate::conventions::{self, Fact, Subject, nifti};
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Evidence, Part, Quantity, Question};
use crate::message::{Setting, message};
use crate::selection::{ComponentFrame, TensorOrder};

/// The tensor, and the frame that goes with its order if it is from a scan.
pub(super) fn quantity<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    placement: &Placement<'d>,
    arrays: &[Array<'d>],
) -> Outcome<(Quantity<'d>, Option<Fact<ComponentFrame>>)> {
    let selection = context.selection;
    let part = |array| fit::part(context, placement, array, Kinship::Component);
    let parts = arrays.iter().map(part).collect::<Outcome<Vec<_>>>()?;
    let is_scan = nifti::is_scan(subject.first);
    let mut frame = None;
    let entries = match parts.len() {
        9 => [[0, 1, 2], [3, 4, 5], [6, 7, 8]].map(|row| row.map(Some)),
        6 => {
            let order = order(context, subject, placement, &parts)?;
            let reason = format!("programs that write the order {order} use that frame");
            frame = is_scan.then(|| Fact::inferred(nifti::frame_of(order), reason));
            indices(order).map(|row| row.map(Some))
        }
        count => {
            let stored = match is_diagonal_first(context, subject, placement, &parts)? {
                true => [0, count - 1, count - 1, 1],
                false => [0, 1, count - 2, count - 1],
            };
            let [x, y] = placement.site.section.plane.others();
            let mut entries = [[None; 3]; 3];
            [entries[x][x], entries[x][y], entries[y][x], entries[y][y]] = stored.map(Some);
            entries
        }
    };
    let eigenvector = selection.eigenvector.unwrap_or_default();
    if !selection.is_metric {
        context.uses(Setting::TensorKind);
        let evidence =
            if selection.eigenvector.is_some() { Evidence::Given } else { Evidence::Assumed };
        let name = &subject.first.name;
        let value = format!(
            "streaks follow the {eigenvector} eigenvector of the part of {name} that lies in the plane"
        );
        context.record.note(Answer::new(Question::Components, evidence, value));
    }
    Ok((
        Quantity::Tensor { parts, entries, eigenvector, is_metric: selection.is_metric, is_scan },
        frame,
    ))
}

/// Whether three or four components are xx, yy, perhaps zz, and xy, rather than row after row.
fn is_diagonal_first<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    placement: &Placement<'d>,
    parts: &[Part<'d>],
) -> Outcome<bool> {
    if subject.first.shape().ends_with(&[2, 2]) && parts.len() == 4 {
        return Ok(false);
    }
    context.uses(Setting::TensorOrder);
    let layer = placement.site.layers()?[0].0;
    let read = |index: usize| {
        parts[index].read(context.record, layer, &|_| {}).map(|values| values.into_vec())
    };
    let differs = |(a, b): (f64, f64)| (a - b).abs() > 1e-4 * (a.abs() + b.abs());
    let fact = match context.selection.tensor_order {
        Some(order) => Fact::given(matches!(order, TensorOrder::Vtk | TensorOrder::Mrtrix)),
        None if nifti::holds_tensor(subject.first) => {
            Fact::stated(false, "the intent code is 1005")
        }
        None if parts.len() == 3 => Fact::assumed(false, "the file does not say"),
        None if read(1)?.into_iter().zip(read(2)?).any(differs) => {
            Fact::assumed(true, "the second and the third differ")
        }
        None => Fact::inferred(false, "the second and the third are equal"),
    };
    let words = match (fact.value, parts.len()) {
        (true, 3) => "xx, yy and xy",
        (true, _) => "xx, yy, zz and xy",
        (false, 3) => "xx, xy and yy",
        (false, _) => "xx, xy, yx and yy",
    };
    let answer = fact.answer(Question::Components, format!("the tensor's components are {words}"));
    if fact.evidence == Evidence::Assumed {
        let [diagonal, rows] =
            [TensorOrder::Vtk, TensorOrder::Fsl].map(|order| Setting::TensorOrder.with(order));
        context.record.warn(answer.advise(message!(
            "say ",
            diagonal,
            " if the diagonal comes first, or ",
            rows,
            " if they go row by row"
        )));
    } else {
        context.record.add(answer);
    }
    Ok(fact.value)
}

/// Where each entry of the matrix is among the six components.
fn indices(order: TensorOrder) -> [[usize; 3]; 3] {
    match order {
        TensorOrder::Vtk => [[0, 3, 5], [3, 1, 4], [5, 4, 2]],
        TensorOrder::Mrtrix => [[0, 3, 4], [3, 1, 5], [4, 5, 2]],
        TensorOrder::Fsl => [[0, 1, 2], [1, 3, 4], [2, 4, 5]],
        TensorOrder::Lower => [[0, 1, 3], [1, 2, 4], [3, 4, 5]],
    }
}

fn order<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    placement: &Placement<'d>,
    parts: &[Part<'d>],
) -> Outcome<TensorOrder> {
    context.uses(Setting::TensorOrder);
    let answer = |fact: &Fact<TensorOrder>| {
        fact.answer(Question::Components, format!("the tensor's order is {}", fact.value))
    };
    let stated = conventions::ask(|convention| convention.tensor_order(subject));
    if let Some(given) = context.selection.tensor_order {
        if let Some(stated) = stated.filter(|stated| stated.value != given) {
            context.record.warn(
                answer(&stated)
                    .advise(message!(Setting::TensorOrder.with(given), " overrides that")),
            );
        }
        context.record.add(answer(&Fact::given(given)));
        return Ok(given);
    } else if let Some(stated) = stated {
        context.record.add(answer(&stated));
        return Ok(stated.value);
    }
    let Some(order) = only_positive_order(context, placement, parts)? else {
        let name = &subject.first.name;
        refuse!(
            Unstated,
            "the order of the six components of {name} is not stated; add ",
            Setting::TensorOrder.with("mrtrix"),
            ", fsl, lower or vtk"
        );
    };
    let fact = Fact::inferred(order, "only that makes the tensors positive");
    context.record.note(answer(&fact).advise(message!(Setting::TensorOrder, " names another")));
    Ok(order)
}

/// The only order in which most tensors are positive, as those of diffusion are.
fn only_positive_order<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    parts: &[Part<'d>],
) -> Outcome<Option<TensorOrder>> {
    let layer = placement.site.layers()?[0].0;
    let read = |part: &Part<'d>| Ok(part.read(context.record, layer, &|_| {})?.into_vec());
    let values = parts.iter().map(read).collect::<Outcome<Vec<_>>>()?;
    let present: Vec<usize> =
        (0..values[0].len()).filter(|&sample| values[0][sample].is_normal()).collect();
    let is_positive = |order: &TensorOrder| {
        let holds = |&&sample: &&usize| {
            let entry = |a: usize, b: usize| values[indices(*order)[a][b]][sample];
            let minor_is_positive = |&(a, b): &(usize, usize)| {
                entry(a, a) > 0.0 && entry(a, a) * entry(b, b) > entry(a, b).powi(2)
            };
            [(0, 1), (1, 2), (2, 0)].iter().all(minor_is_positive)
        };
        // Noise spoils some tensors of any scan.
        5 * present.iter().filter(holds).count() > 4 * present.len()
    };
    let mut positive =
        [TensorOrder::Mrtrix, TensorOrder::Fsl, TensorOrder::Lower].into_iter().filter(is_positive);
    Ok(positive.next().filter(|_| positive.next().is_none()))
}
