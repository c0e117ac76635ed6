//! Components that lie on the faces of cells, each on a grid of its own.

use ndarray::Array2;

use super::auxiliary;
use super::context::{Array, Context};
use super::placement::Placement;
use crate::conventions;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Curves, Evidence, Question, Samples};
use crate::message::Setting;
use crate::selection::Layout;
use crate::vocabulary::Role;

/// Which of two of an array's dimensions, 0 or 1, is the grid's x.
pub(super) fn x_among<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    positions: [usize; 2],
) -> usize {
    match positions.map(|position| context.dimension_role(array, position)) {
        [Some(Role::X), _] | [_, Some(Role::Y)] => 0,
        [_, Some(Role::X)] | [Some(Role::Y), _] => 1,
        _ => {
            context.uses(Setting::Layout);
            let subject = context.subject(array.variable, None);
            let by_convention = || {
                conventions::ask(|convention| convention.is_x_first(subject))
                    .is_some_and(|fact| fact.value)
            };
            let is_first =
                context.selection.layout.map_or_else(by_convention, |layout| layout == Layout::Ij);
            usize::from(!is_first)
        }
    }
}

/// The first component with the dimensions of the cells' centres, if it and the second lie on faces.
pub(super) fn centers<'d>(
    context: &Context<'_, 'd>,
    [first, second]: [&Array<'d>; 2],
) -> Option<Array<'d>> {
    let rank = first.rank();
    if rank < 2 || rank != second.rank() {
        return None;
    }
    // Each component has a dimension of its own along its direction. The levels may differ too.
    let differing = (0..rank).rev().filter(|&p| first.dimensions[p] != second.dimensions[p]);
    let [columns, rows] = differing.take(2).collect::<Vec<_>>()[..] else { return None };
    let excess =
        [rows, columns].map(|p| first.dimensions[p].len as i64 - second.dimensions[p].len as i64);
    let is_shifted = |position| {
        let coordinates = [first, second].map(|array| context.coordinate(array, position));
        coordinates.into_iter().flatten().any(|axis| axis.attribute("c_grid_axis_shift").is_some())
    };
    let is_staggered = match excess {
        [1, -1] | [-1, 1] => true,
        // A part that is cut out of a model has as many faces as centres.
        [0, 0] => {
            let has_axes =
                [first, second].iter().all(|array| context.coordinate(array, columns).is_some());
            let has_known_faces = first
                .dimensions
                .iter()
                .any(|dimension| conventions::face_offset(dimension).is_some());
            has_known_faces
                || has_axes && (first.variable.file == second.variable.file || is_shifted(columns))
        }
        _ => false,
    };
    let is_time = |position| context.dimension_role(first, position) == Some(Role::Time);
    if !is_staggered || is_time(rows) {
        return None;
    }
    let along = [rows, columns][x_among(context, first, [rows, columns])];
    let mut centers = first.clone();
    centers.dimensions[along] = second.dimensions[along].clone();
    note(context, [first, second]);
    Some(centers)
}

fn note(context: &Context<'_, '_>, [first, second]: [&Array<'_>; 2]) {
    let value =
        format!("{} and {} are averaged to the centres of the cells", first.name(), second.name());
    context.record.note(
        Answer::new(Question::Place, Evidence::Inferred, value).because("they are staggered"),
    );
}

/// How far a component must be moved along one of the site's axes, in steps.
pub(super) type Shift = (usize, f64);

/// Moves a curvilinear site to the cells' centres, if the second component has coordinates of its
/// own that lie half a cell away, as in NEMO. Returns the shift of each component.
pub(super) fn by_coordinates<'d>(
    context: &Context<'_, 'd>,
    placement: &mut Placement<'d>,
    second: &Array<'d>,
) -> Outcome<Option<[Shift; 2]>> {
    let Placement { site, template, space, picks, sources, .. } = placement;
    let Samples::Curvilinear(curves) = &mut site.samples else { return Ok(None) };
    let own = auxiliary::find(context, second, |variable| context.role(variable));
    let Some(own) = own.filter(|own| sources[0].is_some_and(|x| !std::ptr::eq(x, own.x))) else {
        return Ok(None);
    };
    let other =
        auxiliary::curves(context, (second, &own.space), picks, site.chart, [own.x, own.y])?;
    if other.xy[0].dim() != curves.xy[0].dim() {
        return Ok(None);
    }
    let offset = median_offset(curves, &other);
    let (first, name) = (template.name(), second.name());
    if offset.iter().any(|steps| steps.abs() > 1.0) {
        refuse!(
            Mismatch,
            "{first} and {name} have coordinates that lie more than a cell apart; they must be on one grid"
        );
    } else if offset.iter().all(|steps| steps.abs() < 0.1) {
        return Ok(None);
    }
    // The centre is level with u along y, and with v along x. Half steps are the only ones in use.
    let x = x_among(context, template, [space[0], space[1]]);
    let [along_x, along_y] = [x, 1 - x].map(|axis| (offset[axis] * 2.0).round() / 2.0);
    let shifts = [(x, along_x), (1 - x, -along_y)];
    *curves = moved(curves, &other, shifts);
    note(context, [template, second]);
    placement.is_staggered = true;
    Ok(Some(shifts))
}

/// The rows and the columns from a node of one grid to the same node of another.
fn median_offset(curves: &Curves, other: &Curves) -> [f64; 2] {
    let offset = |index: [usize; 2]| {
        let [a, b] = [0, 1].map(|axis| {
            let [before, after] = curves.neighbors(index, axis);
            let steps =
                f64::from(before != curves.at(index)) + f64::from(after != curves.at(index));
            curves.offset(before, after).map(|length| length / steps)
        });
        let [x, y] = curves.offset(curves.at(index), other.at(index));
        let determinant = a[0] * b[1] - a[1] * b[0];
        [(x * b[1] - y * b[0]) / determinant, (a[0] * y - a[1] * x) / determinant]
    };
    let offsets: Vec<[f64; 2]> =
        curves.probes().map(offset).filter(|o| (o[0] + o[1]).is_finite()).collect();
    [0, 1].map(|axis| {
        let mut steps: Vec<f64> = offsets.iter().map(|offset| offset[axis]).collect();
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().unwrap_or(0.0)
    })
}

/// The places of the centres. One that lies beside a face with no place has none either.
fn moved(u: &Curves, v: &Curves, [(x, along_x), (y, along_y)]: [Shift; 2]) -> Curves {
    let shape = u.xy[0].raw_dim();
    let beside = |mut index: [usize; 2], axis: usize, towards: f64| {
        index[axis] = index[axis].checked_add_signed(towards.signum() as isize)?;
        (index[axis] < shape[axis]).then_some(index)
    };
    let center = |(row, column): (usize, usize)| {
        let index = [row, column];
        let faces = [Some(index), beside(index, y, along_y)];
        if faces.into_iter().flatten().any(|face| v.at(face).iter().any(|c| c.is_nan())) {
            return [f64::NAN; 2];
        }
        // At the edge of the grid, the centre lies beyond the last face.
        let (other, weight) = match beside(index, x, along_x) {
            Some(other) => (other, along_x.abs()),
            None => (beside(index, x, -along_x).unwrap_or(index), -along_x.abs()),
        };
        between(u.at(index), u.at(other), weight, u.is_geographic)
    };
    let centers = Array2::from_shape_fn(shape, center);
    Curves {
        xy: [0, 1].map(|axis| centers.map(|center| center[axis])),
        is_geographic: u.is_geographic,
    }
}

fn between(from: [f64; 2], to: [f64; 2], weight: f64, is_geographic: bool) -> [f64; 2] {
    let blend = |from: f64, to: f64| from + weight * (to - from);
    // A step of few degrees is straight enough. Across the date line or near a pole it is not.
    if !is_geographic || (to[0] - from[0]).abs() < 5.0 {
        return [blend(from[0], to[0]), blend(from[1], to[1])];
    }
    let [a, b] = [from, to].map(|place| {
        let [longitude, latitude] = place.map(f64::to_radians);
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    });
    let [x, y, z] = [0, 1, 2].map(|axis| blend(a[axis], b[axis]));
    let longitude = y.atan2(x).to_degrees();
    [longitude - 360.0 * ((longitude - from[0]) / 360.0).round(), z.atan2(x.hypot(y)).to_degrees()]
}
