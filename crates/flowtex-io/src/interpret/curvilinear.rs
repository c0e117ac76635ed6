//! Arrays with coordinates for every sample.

use std::borrow::Cow;

use flowtex_field::Location;
use ndarray::{ArrayViewD, Axis};

use super::auxiliary::{self, Auxiliary};
use super::chart::Sources;
use super::context::Context;
use super::dimensions::Direction;
use super::placement::{Goal, Placement, Request};
use super::{chart, lattice, section};
use crate::conventions::coordinates::geographic_role;
use crate::conventions::{self, cf};
use crate::dataset::{Cells, Variable};
use crate::error::{Outcome, refuse};
use crate::interpretation::{
    Answer, Chart, Cloud, Curves, Evidence, Line, Question, Samples, Section,
};
use crate::selection::{ComponentFrame, Plane};
use crate::vocabulary::Role;

pub(super) fn place<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
) -> Outcome<Option<Placement<'d>>> {
    let array = &request.template;
    if array.rank() < 2 {
        return Ok(None);
    }
    let Some(found) = auxiliary::find(context, array, |variable| context.role(variable)) else {
        let strays = auxiliary::with_area(context, array, |v| context.role(v) == Some(Role::X));
        if let Some(stray) =
            strays.first().filter(|_| context.coordinate(array, array.rank() - 1).is_none())
        {
            return Err(auxiliary::misfit(array, stray));
        }
        return Ok(None);
    };
    let Auxiliary { x, y, plane, z, space } = found;
    let has_own_axes =
        context.catalog.given_role(x).is_none() && has_true_axes(context, request, &space);
    if has_own_axes && !wants_map(context, request) {
        return Ok(None);
    }
    let is_block = |(z, _): &(&Variable, _)| {
        let is_wanted = request.goal == Goal::Space || context.selection.slice.is_some();
        geographic_role(x).is_none() && (is_wanted || !z.dimensions[0].is_named)
    };
    if let Some((z, space)) = z.filter(is_block) {
        return block(context, request, [x, y, z], space).map(Some);
    } else if request.goal == Goal::Space {
        let name = array.name();
        refuse!(
            Unstated,
            "{name} has an x and a y for each sample, but no z for each; add one to the file"
        );
    }
    let (axes, mut sources) = (plane.others(), [None; 3]);
    (sources[axes[0]], sources[axes[1]]) = (Some(x), Some(y));
    let picks = request.picks(context, &space)?;
    let is_map = chart::stated_map(context, request, [x, y]).is_some_and(|fact| fact.value);
    if has_own_axes
        && is_map
        && request.precedent.is_none()
        && request.frame != Some(ComponentFrame::Axes)
    {
        let curves =
            auxiliary::curves(context, (array, &space), &picks, Chart::Geographic, [x, y])?;
        if holds_pole(&curves) {
            let answer = Answer::new(
                Question::Place,
                Evidence::Inferred,
                "the picture is on the grid's own axes",
            );
            context.record.note(answer.because("the grid holds a pole"));
            return Ok(None);
        }
    }
    let chart = chart::of(context, request, sources)?;
    let curves = auxiliary::curves(context, (array, &space), &picks, chart, [x, y])?;
    let views = curves.xy.each_ref().map(|coordinates| coordinates.view().into_dyn());
    if let Some(lines) =
        as_lines(&views, sources, &space).filter(|lines| !is_turned(context, request, lines))
    {
        return lattice::of_lines(context, request, chart, lines, true).map(Some);
    }
    let unplaced =
        curves.xy[0].iter().zip(&curves.xy[1]).filter(|(x, y)| !(*x + *y).is_finite()).count();
    if unplaced > 0 {
        let answer = Answer::new(
            Question::Missing,
            Evidence::Inferred,
            format!("{unplaced} samples are left out"),
        );
        context.record.note(answer.because("their coordinates are missing or only fill the space"));
    }
    let section = Section::across(plane, None);
    let (site, labels) =
        chart::site(context, request, Samples::Curvilinear(curves), (chart, section, sources))?;
    Ok(Some(Placement::new((site, labels), array, space, picks, sources)))
}

/// Whether the dimensions have coordinates of their own that measure the plane, as those of a
/// projection do. Indices do not, and nor do the nominal longitudes of a tripolar grid.
fn has_true_axes<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    space: &[usize],
) -> bool {
    let array = &request.template;
    let [Some(rows), Some(columns)] = [0, 1].map(|i| context.coordinate(array, space[i])) else {
        return false;
    };
    let axes = if context.role(rows) == Some(Role::X) { [rows, columns] } else { [columns, rows] };
    let is_mapped = cf::grid_mapping(context.subject(array.variable, None)).is_some();
    let is_nominal = chart::stated_map(context, request, axes).is_some_and(|fact| fact.value);
    context.role(columns).is_some()
        && !is_nominal
        && (is_mapped || !matches!(columns.units(), "" | "1"))
}

/// Beside true axes, longitude and latitude are used only for a file of eastward vectors.
fn wants_map<'d>(context: &Context<'_, 'd>, request: &Request<'_, 'd>) -> bool {
    if let Some(precedent) = request.precedent {
        return precedent.is_geographic;
    }
    let is_eastward = |variable: &'d Variable| {
        let frame = conventions::ask(|convention| {
            convention.frame(context.subject(variable, Some(variable)))
        });
        variable.dimensions.len() > 1
            && frame.is_some_and(|frame| frame.value == ComponentFrame::EastNorth)
    };
    let is_asked = matches!(request.frame, Some(ComponentFrame::Axes | ComponentFrame::EastNorth));
    request.goal == Goal::Picture && (is_asked || context.catalog.data().any(is_eastward))
}

/// Whether the longitudes make a whole turn along the grid's outline.
fn holds_pole(curves: &Curves) -> bool {
    let longitudes = &curves.xy[0];
    let (rows, columns) = longitudes.dim();
    let outline = (0..columns)
        .map(|column| (0, column))
        .chain((0..rows).map(|row| (row, columns - 1)))
        .chain((0..columns).rev().map(|column| (rows - 1, column)))
        .chain((0..rows).rev().map(|row| (row, 0)));
    let known: Vec<f64> =
        outline.map(|index| longitudes[index]).filter(|c| c.is_finite()).collect();
    let steps = known.iter().zip(known.iter().cycle().skip(1)).map(|(from, to)| to - from);
    steps.map(|step| step - 360.0 * (step / 360.0).round()).sum::<f64>().abs() > 180.0
}

/// What `meshgrid` makes is rectilinear, and is faster and smoother as such.
fn as_lines<'d>(
    coordinates: &[ArrayViewD<'_, f64>],
    sources: Sources<'d>,
    space: &[usize],
) -> Option<Vec<(Direction<'d>, Line)>> {
    let mut lines: Vec<(Direction<'d>, Line)> = Vec::new();
    let sources =
        sources.into_iter().enumerate().filter_map(|(axis, source)| Some((axis, source?)));
    for (values, (axis, source)) in coordinates.iter().zip(sources) {
        let is_free =
            |&along: &usize| lines.iter().all(|(direction, _)| direction.position != space[along]);
        let common_lane = |along: usize| {
            let mut lanes = values.lanes(Axis(along)).into_iter();
            let first = lanes.next()?;
            lanes.all(|lane| lane == first).then(|| (along, first.to_vec()))
        };
        let (along, coordinates) = (0..space.len()).rev().filter(is_free).find_map(common_lane)?;
        let direction = Direction { axis, position: space[along], coordinate: Some(source) };
        lines.push((
            direction,
            Line { axis, coordinates, is_centered: false, name: source.name.clone() },
        ));
    }
    Some(lines)
}

/// Whether components run along a grid whose x is the picture's y, as on some faces of a cubed sphere.
fn is_turned<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    lines: &[(Direction<'d>, Line)],
) -> bool {
    let along_x = context.dimension_role(&request.template, lines[0].0.position);
    request.frame == Some(ComponentFrame::Grid) && along_x == Some(Role::Y)
}

/// A grid with an x, a y and a z for each node.
fn block<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    variables: [&'d Variable; 3],
    space: Vec<usize>,
) -> Outcome<Placement<'d>> {
    let array = &request.template;
    let sources = variables.map(Some);
    let picks = request.picks(context, &space)?;
    let chart = chart::of(context, request, sources)?;
    let [x, y, z] =
        variables.map(|variable| auxiliary::read(context, (array, &space), &picks, variable));
    let coordinates = [x?, y?, z?];
    let shape = coordinates[2].shape().to_vec();
    if let Some(index) = coordinates.iter().position(|values| values.shape() != shape) {
        let (name, z) = (&variables[index].name, &variables[2].name);
        refuse!(Mismatch, "the coordinates {name} and {z} differ in shape; they must be equal");
    }
    if let Some(lines) =
        as_lines(&coordinates.each_ref().map(|values| values.view()), sources, &space)
    {
        return lattice::of_lines(context, request, chart, lines, true);
    }
    let mut cells = Cells::default();
    cells.push_block([shape[2], shape[1], shape[0]], 0);
    let cloud = Cloud {
        coordinates: coordinates.map(|values| values.into_iter().collect()),
        cells: Some(Cow::Owned(cells)),
        location: Location::Points,
    };
    let section = match request.goal {
        Goal::Picture => section::of_cloud(context, &cloud, sources)?,
        Goal::Space => Section::across(Plane::Z, None),
    };
    let (site, labels) =
        chart::site(context, request, Samples::Points(cloud), (chart, section, sources))?;
    Ok(Placement::new((site, labels), array, space, picks, sources))
}
