//! Chooses the plane of a list of points or of a mesh that the picture shows.

use super::chart::Sources;
use super::context::Context;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Cloud, Evidence, Question, Section};
use crate::message::{Setting, message};
use crate::selection::Plane;

/// Points are level if they differ by less than this share of their extent.
const FLAT: f64 = 1e-6;
/// The same for a tilted plane, where the rounding of all three coordinates counts.
const FLAT_IF_TILTED: f64 = 1e-4;

type Vector = [f64; 3];

/// The cut that was asked for, or else the one through the middle of `extents` across `plane`.
pub(super) fn cut(context: &Context<'_, '_>, extents: [[f64; 2]; 3], plane: Plane) -> Section {
    context.uses(Setting::Slice);
    if let Some((plane, position)) = context.selection.slice {
        let value = format!("this is the slice {plane}={position}");
        context.record.add(Answer::new(Question::Section, Evidence::Given, value));
        return Section::across(plane, Some(position));
    }
    let [min, max] = extents[plane as usize];
    let middle = min.midpoint(max);
    let rounded = |c: f64| if c.abs() < 1e-9 * (max - min) { 0.0 } else { c as f32 };
    let [at, from, to] = [middle, min, max].map(rounded);
    let answer = Answer::new(
        Question::Section,
        Evidence::Assumed,
        format!("this is the slice {plane}={at}"),
    );
    let advice = message!("choose another with ", Setting::Slice, ", from {plane}={from} to {to}");
    context.record.note(answer.because("the data is 3-D").advise(advice));
    Section::across(plane, Some(middle))
}

/// The axis along which the data reaches least far. Of equals, it is the last.
pub(super) fn thinnest(extents: [[f64; 2]; 3]) -> Plane {
    let depth = |plane: &Plane| extents[*plane as usize][1] - extents[*plane as usize][0];
    Plane::ALL
        .iter()
        .copied()
        .rev()
        .min_by(|a, b| depth(a).total_cmp(&depth(b)))
        .unwrap_or(Plane::Z)
}

/// The one axis that passes a test, if exactly one does.
pub(super) fn only(test: impl Fn(usize) -> bool) -> Option<Plane> {
    let mut passing = Plane::ALL.iter().copied().filter(|&plane| test(plane as usize));
    passing.next().filter(|_| passing.next().is_none())
}

pub(super) fn of_cloud(
    context: &Context<'_, '_>,
    cloud: &Cloud<'_>,
    sources: Sources<'_>,
) -> Outcome<Section> {
    let selection = context.selection;
    let extents = cloud.extents();
    let size = extents.iter().map(|[min, max]| max - min).fold(0.0, f64::max);
    let thinnest = thinnest(extents);
    // A 2-D run of a 3-D solver is one cell thick, and that cell may be of any depth.
    let slab = || {
        only(|axis| {
            let is_at_an_end =
                |c: &f64| extents[axis].iter().any(|end| (c - end).abs() <= FLAT * size);
            cloud.coordinates[axis].iter().all(is_at_an_end)
        })
    };
    if cloud.has_solids() {
        return Ok(cut(context, extents, slab().unwrap_or(thinnest)));
    }
    let is_level =
        |plane: &Plane| extents[*plane as usize][1] - extents[*plane as usize][0] <= FLAT * size;
    let flat = Plane::ALL.iter().copied().rev().find(is_level);
    let is_surface = cloud.has_polygons();
    match selection.slice {
        Some((plane, _)) if Some(plane) == flat => context.uses(Setting::Slice),
        Some(_) if is_surface => {
            refuse!(Conflict, Setting::Slice, " needs solid cells, but this mesh is a surface")
        }
        Some(_) => {
            if let Some(plane) = flat {
                refuse!(
                    Conflict,
                    Setting::Slice,
                    " needs 3-D data, but these points lie in one plane across {plane}"
                );
            }
            return Ok(cut(context, extents, thinnest));
        }
        None => {}
    }
    if let Some(plane) = selection.projection.filter(|_| is_surface) {
        context.uses(Setting::Project);
        context.record.add(Answer::new(
            Question::Section,
            Evidence::Given,
            format!("the surface is seen along {plane}"),
        ));
        return Ok(Section { is_projected: flat != Some(plane), ..Section::across(plane, None) });
    }
    let units = sources.map(|source| source.map(|source| source.units()));
    let has_one_unit = units.iter().all(|own| *own == units[0]);
    if let Some(plane) = flat {
        Ok(Section::across(plane, None))
    } else if let Some(section) = tilted(cloud, size).filter(|_| has_one_unit) {
        let [x, y] = section.axes.map(|axis| axis.map(|c| (c * 1e3).round() / 1e3 + 0.0));
        let value = format!("the picture's x runs along {x:?} and its y along {y:?}");
        let answer = Answer::new(Question::Section, Evidence::Inferred, value);
        context
            .record
            .note(answer.because("the points lie in a tilted plane, which is seen square on"));
        Ok(section)
    } else if is_surface {
        refuse!(
            Unstated,
            "the mesh is a curved surface; to draw it as seen along an axis, add ",
            Setting::Project.with(thinnest)
        )
    } else {
        Ok(cut(context, extents, thinnest))
    }
}

/// The square view of the plane that all points lie in, if there is one.
fn tilted(cloud: &Cloud<'_>, size: f64) -> Option<Section> {
    let points = || cloud.points().filter(|point| point.iter().all(|c| c.is_finite()));
    let origin = points().next()?;
    let offsets = || points().map(|point| minus(point, origin, 1.0));
    let longest = |vectors: &mut dyn Iterator<Item = Vector>| {
        vectors.max_by(|a, b| dot(*a, *a).total_cmp(&dot(*b, *b))).map(unit)
    };
    let along = longest(&mut offsets())?;
    let normal = longest(&mut offsets().map(|offset| cross(along, offset)))?;
    if !offsets().all(|offset| dot(offset, normal).abs() <= FLAT_IF_TILTED * size) {
        return None;
    }
    // The picture's axes are those of the nearest plane of the axes, tipped into this one.
    let steepness = |plane: &Plane| normal[*plane as usize].abs();
    let plane = Plane::ALL.iter().copied().max_by(|a, b| steepness(a).total_cmp(&steepness(b)))?;
    let [x, y] =
        Section::across(plane, None).axes.map(|axis| minus(axis, normal, dot(axis, normal)));
    let x = unit(x);
    Some(Section { axes: [x, unit(minus(y, x, dot(y, x)))], ..Section::across(plane, None) })
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// `a` less `factor` times `b`.
fn minus(a: Vector, b: Vector, factor: f64) -> Vector {
    [0, 1, 2].map(|i| a[i] - factor * b[i])
}

fn unit(vector: Vector) -> Vector {
    vector.map(|c| c / dot(vector, vector).sqrt())
}
