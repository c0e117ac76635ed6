//! Arrays with a coordinate for each index of each dimension, or with none.

use super::chart::{self, Sources};
use super::context::Context;
use super::dimensions::{self, Direction};
use super::placement::{Goal, Placement, Request};
use super::{picks, section};
use crate::conventions::{fits, nifti};
use crate::dataset::checked_count;
use crate::error::{Outcome, fault, refuse};
use crate::interpretation::{Answer, Chart, Evidence, Line, Question, Samples, Section};
use crate::message::{Setting, message};
use crate::selection::Plane;
use crate::vocabulary;

pub(super) fn place<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
) -> Outcome<Placement<'d>> {
    let array = &request.template;
    let (name, shape) = (array.name(), array.shape());
    let mesh = array.variable.text("mesh");
    if !mesh.is_empty() && context.catalog.nearest(array.variable, mesh).is_none() {
        refuse!(
            NotFound,
            "{name} lies on the mesh {mesh:?}, which is not here; give the file with the mesh too"
        );
    } else if shape.len() < 2 {
        refuse!(
            Unstated,
            "{name} has shape {shape:?} and no x and y of that length; a field needs rows and \
             columns, or coordinates for each point, which ",
            Setting::Coordinates.with("X,Y"),
            " names"
        );
    }
    let directions = dimensions::assign(context, request)?;
    // The plane is counted before any coordinates are made for it.
    checked_count(directions.iter().take(2).map(|direction| shape[direction.position]))?;
    let mut lines = Vec::new();
    for direction in directions {
        lines.push((direction, line(context, request, direction)?));
    }
    if lines.iter().take(2).all(|(direction, _)| direction.coordinate.is_none()) {
        record_pixels(context, request);
    }
    let sources = sources(&lines);
    let chart = chart::of(context, request, sources)?;
    if let [(_, x), (_, y), ..] = &mut lines[..] {
        chart::normalize(context, chart, sources, [&mut x.coordinates, &mut y.coordinates]);
    }
    of_lines(context, request, chart, lines, false)
}

/// Says that there are no coordinates. That is a warning if the array names some that are not here,
/// or that are not recognised.
fn record_pixels(context: &Context<'_, '_>, request: &Request<'_, '_>) {
    let variable = request.template.variable;
    let answer =
        Answer::new(Question::Place, Evidence::Assumed, "the samples are taken as square pixels");
    let doubt = |name: &str| match context.catalog.nearest(variable, name) {
        None if vocabulary::is_coordinate(name) => Some((
            format!("the coordinate {name} is not here"),
            "give the file with the grid too, or ",
        )),
        Some(listed) if listed.dimensions.len() > 1 => {
            Some((format!("it is not known which axis {name} is"), ""))
        }
        _ => None,
    };
    if let Some((reason, cure)) = variable.text("coordinates").split_whitespace().find_map(doubt) {
        let advice = message!("{cure}name the coordinates with ", Setting::Coordinates);
        context.record.warn(answer.because(reason).advise(advice));
    } else if fits::sky(variable).is_some() {
        context.record.add(Answer::new(
            Question::Place,
            Evidence::Stated,
            "the image is drawn in its own pixels",
        ));
    } else {
        let answer = answer.because("there are no coordinates");
        context.record.add(if request.goal == Goal::Picture { answer.as_note() } else { answer });
    }
}

fn sources<'d>(lines: &[(Direction<'d>, Line)]) -> Sources<'d> {
    [0, 1, 2].map(|axis| lines.iter().find(|(direction, _)| direction.axis == axis)?.0.coordinate)
}

fn line<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    direction: Direction<'d>,
) -> Outcome<Line> {
    let array = &request.template;
    let len = checked_count([array.dimensions[direction.position].len])?;
    let axis = direction.axis;
    let Some(source) = direction.coordinate else {
        let coordinates = (0..len).map(|index| index as f64).collect();
        return Ok(Line { axis, coordinates, is_centered: true, name: "an axis".to_owned() });
    };
    let (name, stored) = (source.name.clone(), context.record.read_all(source)?);
    if stored.len() == len {
        return Ok(Line {
            axis,
            coordinates: stored,
            is_centered: source.text("location") == "cell",
            name,
        });
    } else if stored.len() != len + 1 {
        let (count, owner, shape) = (stored.len(), array.name(), array.shape());
        refuse!(
            Mismatch,
            "{name} has {count} coordinates, which does not fit {owner} of shape {shape:?}; if it lists points, name it and the others with ",
            Setting::Coordinates
        );
    }
    let answer = Answer::new(
        Question::Place,
        Evidence::Inferred,
        format!("{name} gives the edges of cells"),
    );
    context.record.note(answer.because("it has one entry more than the data"));
    let coordinates = stored.windows(2).map(|edges| edges[0].midpoint(edges[1])).collect();
    Ok(Line { axis, coordinates, is_centered: true, name })
}

/// The placement on two or three lines, given in the order x, y, z. `is_block` says that they came
/// from coordinates for each sample, so that the third is surely one of space.
pub(super) fn of_lines<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    chart: Chart,
    mut lines: Vec<(Direction<'d>, Line)>,
    is_block: bool,
) -> Outcome<Placement<'d>> {
    let array = &request.template;
    let (name, shape) = (array.name(), array.shape());
    let sources = sources(&lines);
    let section = match (request.goal, &lines[..]) {
        (Goal::Space, [_, _, _]) => Section::across(Plane::Z, None),
        (Goal::Space, _) => {
            return Err(fault!(
                Unsupported,
                "{name} has shape {shape:?}, and is neither on a 3-D grid nor on a mesh"
            )
            .into());
        }
        (Goal::Picture, [(x, _), (y, _)]) => {
            let is_all_flat = context.catalog.dataset.variables().all(|v| v.dimensions.len() < 3);
            if context.selection.slice.is_some() && is_all_flat {
                refuse!(
                    Conflict,
                    Setting::Slice,
                    " needs 3-D data, but {name} has shape {shape:?}"
                );
            }
            Section::across(Plane::ALL[3 - x.axis - y.axis], None)
        }
        (Goal::Picture, _) => plane_of_three(context, request, &lines, is_block),
    };
    if chart == Chart::Geographic && section.plane != Plane::Z {
        refuse!(
            Conflict,
            "an upright section of a map would mix degrees with heights; slice across z, or pick a level with ",
            Setting::Select
        );
    }
    if request.goal == Goal::Picture {
        let is_shown = |line: &Line| line.axis != section.plane as usize;
        if let Some((direction, _)) =
            lines.iter().find(|(_, line)| is_shown(line) && line.coordinates.len() < 2)
        {
            let along = &array.dimensions[direction.position].name;
            refuse!(
                Mismatch,
                "{name} has shape {shape:?}, with just one entry along {along}; a field needs at least 2 rows and 2 columns"
            );
        }
        warn_of_a_lone_index(
            context,
            request,
            lines.iter().filter(|(_, line)| is_shown(line)).map(|(direction, _)| direction),
        );
        lines.retain(|(_, line)| is_shown(line) || section.cut.is_some());
    }
    if nifti::is_oblique(array.variable) {
        let answer = Answer::new(
            Question::Place,
            Evidence::Stated,
            "the scan is drawn along its voxels, not the scanner's axes",
        );
        context.record.note(answer.because("it is oblique"));
    }
    let (space, lines): (Vec<usize>, Vec<Line>) =
        lines.into_iter().rev().map(|(direction, line)| (direction.position, line)).unzip();
    let picks = request.picks(context, &space)?;
    let (site, labels) =
        chart::site(context, request, Samples::Lattice(lines), (chart, section, sources))?;
    Ok(Placement::new((site, labels), array, space, picks, sources))
}

/// Warns if one of the picture's axes has coordinates and the other only counts its entries.
fn warn_of_a_lone_index<'a, 'd: 'a>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    shown: impl Iterator<Item = &'a Direction<'d>>,
) {
    let bare: Vec<_> = shown.filter(|direction| direction.coordinate.is_none()).collect();
    if let [direction] = bare[..] {
        let name = &request.template.dimensions[direction.position].name;
        let answer = Answer::new(
            Question::Place,
            Evidence::Assumed,
            format!("the entries of {name} are one unit apart"),
        );
        let advice = message!("name the coordinates with ", Setting::Coordinates);
        context.record.warn(answer.because("it has no coordinates").advise(advice));
    }
}

/// The plane of a lattice in three dimensions. Unless it is cut, one entry of the third is picked.
fn plane_of_three<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    lines: &[(Direction<'d>, Line)],
    is_block: bool,
) -> Section {
    let array = &request.template;
    let asked = context.selection.slice;
    let len = |axis: usize| lines[axis].1.coordinates.len();
    let is_flat = |plane: &Plane| {
        len(*plane as usize) == 1
            || picks::is_picked(context, array, lines[*plane as usize].0.position)
    };
    let is_volume = is_block
        || context.catalog.file(array.variable).is_volume
        || !array.dimensions[lines[2].0.position].is_named;
    match Plane::ALL.iter().copied().rev().find(is_flat) {
        Some(plane) if asked.is_none_or(|(axis, _)| axis == plane) => {
            if len(plane as usize) == 1 {
                context.uses(Setting::Slice);
            }
            Section::across(plane, None)
        }
        None if asked.is_none() && !is_volume => Section::across(Plane::Z, None),
        _ => {
            let extents = [0, 1, 2].map(|axis| lines[axis].1.extent());
            let slab = section::only(|axis| len(axis) == 2 && !lines[axis].1.is_centered);
            let usual = if is_block { section::thinnest(extents) } else { Plane::Z };
            section::cut(context, extents, slab.unwrap_or(usual))
        }
    }
}
