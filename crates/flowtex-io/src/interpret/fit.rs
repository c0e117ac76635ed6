//! Lays any array on a site, matching dimensions by name and values by coordinate.

use std::collections::HashMap;
use std::sync::Arc;

use super::context::{Array, Context};
use super::picks::{self, Kinship, Pick};
use super::placement::Placement;
use super::steps::Steps;
use crate::conventions::{self, coordinates::geographic_role};
use crate::dataset::{CELL, Dimension, POINT, Variable};
use crate::error::{Fault, Outcome, refusal, refuse};
use crate::interpretation::{Along, Part, Samples, Tap};
use crate::units;
use crate::vocabulary::{Role, SPACE};

/// The part of an array that lies at a site's samples.
pub(super) fn part<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    array: &Array<'d>,
    kinship: Kinship,
) -> Outcome<Part<'d>> {
    let Placement { template, space, .. } = placement;
    let positions =
        positions(context, template, space, array).ok_or_else(|| mismatch(template, array))?;
    if kinship == Kinship::Component && positions.contains(&None) {
        return Err(mismatch(template, array));
    }
    if kinship == Kinship::Component && array.variable.attribute("flag_values").is_some() {
        let name = array.name();
        refuse!(
            Conflict,
            "{name} holds the numbers of classes, not values; export the values themselves"
        );
    }
    let mut part = as_stored(context, array, &positions, &placement.picks, kinship)?;
    for ((along, &wanted), own) in part.axes.iter_mut().zip(space).zip(positions) {
        if let Some(own) = own {
            along.taps = taps(context, placement, wanted, array, own)?;
        }
        along.len = along.taps.as_ref().map_or(template.dimensions[wanted].len, |taps| taps.len());
    }
    Ok(part)
}

/// The part of an array that has its dimensions at `positions` whole, at the picked entries of the
/// others.
pub(super) fn as_stored<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    positions: &[Option<usize>],
    picks: &[Pick],
    kinship: Kinship,
) -> Outcome<Part<'d>> {
    let mut indices = array.fixed.clone();
    for position in (0..array.rank()).filter(|&position| !positions.contains(&Some(position))) {
        let steps = Steps::along(context, array, position)?;
        let index = match picks::follow(context, array.name(), &steps, picks, kinship)? {
            Some(index) => index,
            None if steps.len == 1 => 0,
            None => picks::choose(context, steps, None)?.index,
        };
        indices[array.stored(position)] = Some(index);
    }
    let along = |position: &Option<usize>| Along {
        dimension: position.map(|position| array.stored(position)),
        len: position.map_or(1, |position| array.dimensions[position].len),
        taps: None,
    };
    Ok(Part {
        closed: None,
        variable: array.variable,
        indices,
        axes: positions.iter().map(along).collect(),
        scale: 1.0,
    })
}

/// The positions in `array` of the dimensions that are at `space` in the template.
///
/// Only the first of three may be missing, since a mask or an angle is the same at every level.
pub(super) fn positions(
    context: &Context<'_, '_>,
    template: &Array<'_>,
    space: &[usize],
    array: &Array<'_>,
) -> Option<Vec<Option<usize>>> {
    let by_name = |&wanted: &usize| {
        let dimension = &template.dimensions[wanted];
        let is_same = |other: &Dimension| {
            dimension.is_named && other.is_named && other.name == dimension.name
        };
        // A square array may have one dimension twice.
        let earlier = template.dimensions[..wanted].iter().filter(|other| is_same(other)).count();
        (0..array.rank()).filter(|&own| is_same(&array.dimensions[own])).nth(earlier)
    };
    let mut found: Vec<Option<usize>> = space.iter().map(by_name).collect();
    for (axis, &wanted) in space.iter().enumerate().rev() {
        if found[axis].is_some() {
            continue;
        }
        let is_free = |&own: &usize| {
            let names = [&array.dimensions[own].name, &template.dimensions[wanted].name];
            let is_elsewhere = array.dimensions[own].is_named
                && template.dimensions.iter().any(|other| &other.name == names[0]);
            !found.contains(&Some(own))
                && !is_elsewhere
                && names != [POINT, CELL]
                && names != [CELL, POINT]
        };
        let role = context.dimension_role(template, wanted).filter(|role| SPACE.contains(role));
        let has_role = |&own: &usize| role.is_some() && context.dimension_role(array, own) == role;
        let by_role = (0..array.rank()).filter(is_free).rfind(has_role);
        let from_the_end = (array.rank() + wanted).checked_sub(template.rank()).filter(is_free);
        let is_spatial =
            |&own: &usize| context.dimension_role(array, own) != Some(Role::Time) || role.is_none();
        // A list of points may be a row in one array and a column in another.
        let by_length = || {
            let count = array.shape().into_iter().fold(1, usize::saturating_mul);
            let is_list = |&own: &usize| count == array.dimensions[own].len;
            (0..array.rank()).filter(is_free).find(is_list).filter(|_| space.len() == 1)
        };
        found[axis] = by_role.or_else(by_length).or(from_the_end.filter(is_spatial));
    }
    found.iter().skip(usize::from(space.len() == 3)).all(Option::is_some).then_some(found)
}

fn mismatch(template: &Array<'_>, array: &Array<'_>) -> Fault {
    let [(first, wanted), (name, shape)] =
        [template, array].map(|array| (array.name(), array.shape()));
    refusal!(
        Mismatch,
        "{first} has shape {wanted:?} but {name} has shape {shape:?}; they must be on one grid, or \
         staggered by one"
    )
}

/// Where the samples along the template's dimension `wanted` lie on the array's dimension `own`.
fn taps<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    wanted: usize,
    array: &Array<'d>,
    own: usize,
) -> Outcome<Option<Arc<[Tap]>>> {
    let template = &placement.template;
    let (from, to) = (&array.dimensions[own], &template.dimensions[wanted]);
    if placement.space.len() == 1 {
        return match from.len == to.len {
            true => same_points(context, placement, array),
            false => Err(mismatch(template, array)),
        };
    }
    let coordinates = context.coordinate(array, own).zip(context.coordinate(template, wanted));
    let are_faces =
        placement.is_staggered || coordinates.is_none() && from.is_named && from.name != to.name;
    if are_faces && from.len.abs_diff(to.len) == 1 && from.len > 0 {
        // With one more, the faces lie round the centres. With one fewer, they lie between them.
        let offset = if from.len > to.len { 0.5 } else { -0.5 };
        return Ok(Some(shifted(offset, from.len, to.len)));
    }
    if let (Some(offset), None) = (conventions::face_offset(from), conventions::face_offset(to))
        && from.len == to.len
    {
        return Ok(Some(shifted(-offset, from.len, to.len)));
    }
    match coordinates {
        Some((from, to)) if !std::ptr::eq(from, to) => {
            by_coordinate(context, [array, template], from, to)
        }
        _ if from.len == to.len => Ok(None),
        _ => Err(mismatch(template, array)),
    }
}

/// Taps for `len` samples that lie `offset` entries along from the `stored` ones.
pub(super) fn shifted(offset: f64, stored: usize, len: usize) -> Arc<[Tap]> {
    (0..len).map(|index| Tap::between(index as f64 + offset, stored)).collect()
}

fn by_coordinate(
    context: &Context<'_, '_>,
    [array, template]: [&Array<'_>; 2],
    from: &Variable,
    to: &Variable,
) -> Outcome<Option<Arc<[Tap]>>> {
    let ratio = units::ratio(from.units(), to.units()).unwrap_or(1.0);
    let stored: Vec<f64> =
        context.record.read_all(from)?.iter().map(|value| value * ratio).collect();
    let wanted = context.record.read_all(to)?;
    if stored == wanted {
        // xgcm numbers faces and centres alike, and says in an attribute how they differ.
        let [from, to] = [from, to].map(|axis| axis.number("c_grid_axis_shift").unwrap_or(0.0));
        return Ok((from != to).then(|| shifted(to - from, stored.len(), wanted.len())));
    }
    let turn = units::degrees_in(to.units()).map_or(360.0, |degrees| 360.0 / degrees);
    let period = (geographic_role(to) == Some(Role::X)).then_some(turn);
    let Some(taps) = interpolation(&stored, &wanted, period) else {
        let cover = |values: &[f64]| {
            let [min, max] = crate::interpretation::extent(values.iter().copied());
            format!("{} from {} to {}", to.name, min as f32, max as f32)
        };
        let (first, name) = (template.name(), array.name());
        refuse!(
            Mismatch,
            "{first} covers ",
            cover(&wanted),
            " but {name} covers ",
            cover(&stored),
            "; they must be on one grid"
        );
    };
    let is_same =
        stored.len() == wanted.len() && taps.iter().enumerate().all(|(i, &tap)| tap == Tap::at(i));
    Ok((!is_same).then_some(taps))
}

/// Taps for each wanted coordinate, unless one lies more than a step beyond the stored ones.
fn interpolation(stored: &[f64], wanted: &[f64], period: Option<f64>) -> Option<Arc<[Tap]>> {
    /// The share of a step within which rounding may leave equal coordinates.
    const SNAP: f64 = 1e-3;
    let mut nodes: Vec<(f64, usize)> = stored.iter().copied().zip(0..).collect();
    if let Some(period) = period {
        for i in 1..nodes.len() {
            nodes[i].0 -= period * ((nodes[i].0 - nodes[i - 1].0) / period).round();
        }
    }
    nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, second) = (*nodes.first()?, *nodes.get(1)?);
    let step = second.0 - first.0;
    let mut start = first.0 - step;
    if let Some(period) =
        period.filter(|period| first.0 + period - nodes[nodes.len() - 1].0 < 1.5 * step)
    {
        nodes.push((first.0 + period, first.1));
        start = first.0;
    }
    let tap = |&position: &f64| {
        let position =
            period.map_or(position, |period| start + (position - start).rem_euclid(period));
        let above = nodes.partition_point(|node| node.0 <= position).clamp(1, nodes.len() - 1);
        let (low, high) = (nodes[above - 1], nodes[above]);
        match (position - low.0) / (high.0 - low.0) {
            weight if !(-1.0..=2.0).contains(&weight) => None,
            weight if weight < SNAP => Some(Tap::at(low.1)),
            weight if weight > 1.0 - SNAP => Some(Tap::at(high.1)),
            weight => Some(Tap { low: low.1, high: high.1, weight }),
        }
    };
    wanted.iter().map(tap).collect()
}

/// Taps for a list of values from another file, which may list the same points in another order.
fn same_points<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    array: &Array<'d>,
) -> Outcome<Option<Arc<[Tap]>>> {
    let (mut stored, mut wanted) = (Vec::new(), Vec::new());
    let lists_points =
        matches!(&placement.site.samples, Samples::Points(cloud) if cloud.cells.is_none());
    for &source in placement.sources.iter().flatten().filter(|_| lists_points) {
        let own = context.catalog.nearest(array.variable, &source.key());
        if let Some(own) =
            own.filter(|own| own.file != source.file && own.shape() == source.shape())
        {
            stored.push(context.record.read_all(own)?);
            wanted.push(context.record.read_all(source)?);
        }
    }
    let place = |lists: &[Vec<f64>], row: usize| -> Vec<u32> {
        lists.iter().map(|list| (list[row] as f32 + 0.0).to_bits()).collect()
    };
    let len = wanted.first().map_or(0, Vec::len);
    if stored == wanted || (0..len).all(|row| place(&stored, row) == place(&wanted, row)) {
        return Ok(placement.rows.clone());
    }
    let rows: HashMap<_, _> = (0..len).map(|row| (place(&stored, row), row)).collect();
    let taps: Option<Arc<[Tap]>> =
        (0..len).map(|row| rows.get(&place(&wanted, row)).copied().map(Tap::at)).collect();
    if taps.is_none() || placement.rows.is_some() {
        let (first, name) = (placement.template.name(), array.name());
        refuse!(Mismatch, "{name} is given at other points than {first}; they must be on one grid");
    }
    Ok(taps)
}
