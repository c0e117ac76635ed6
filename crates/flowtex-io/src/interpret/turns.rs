//! How a site lies against east and north, and the turns that follow from that.

use super::context::{Array, Context};
use super::picks::Kinship;
use super::placement::Placement;
use super::{angles, auxiliary, fit, staggering};
use crate::conventions::coordinates::geographic_role;
use crate::conventions::{self, GridAngle, Subject, fits};
use crate::error::Outcome;
use crate::interpretation::{Answer, Chart, Curves, Evidence, Question, Samples, Turn, extent};
use crate::selection::Plane;
use crate::vocabulary::Role;

/// The turn from east and north to the site's axes. There is none where those are the same, and
/// none where the site has no place on a globe.
pub(super) fn from_east_and_north<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
) -> Outcome<Option<Turn<'d>>> {
    let site = &placement.site;
    if site.chart != Chart::Cartesian || site.section.plane != Plane::Z {
        return Ok(None);
    } else if let Some(projection) = &site.projection {
        return Ok(Some(Turn::Projection(projection.clone())));
    } else if let Some((sky, fault)) = fits::sky(placement.template.variable) {
        if let Some(fault) = fault {
            let answer = Answer::new(
                Question::Basis,
                Evidence::Assumed,
                "north is the same all over the image",
            );
            context.record.warn(
                answer
                    .because(fault.to_string())
                    .advise("if the image is wide, reproject it to TAN".into()),
            );
        }
        return Ok(Some(Turn::Sky(sky)));
    }
    // Longitudes and latitudes that are not drawn on still show where north is.
    let role = |variable: &_| {
        geographic_role(variable).filter(|_| context.catalog.stated_role(variable) != Some(Role::Z))
    };
    let (Samples::Lattice(_), Some(found)) =
        (&site.samples, auxiliary::find(context, &placement.template, role))
    else {
        return Ok(None);
    };
    let plane = (&placement.template, &placement.space[placement.space.len() - 2..]);
    let curves =
        auxiliary::curves(context, plane, &placement.picks, Chart::Geographic, [found.x, found.y])?;
    Ok(Some(Turn::Graticule(curves)))
}

/// The turn from the grid's own x and y to the site's axes, and what it is taken from.
pub(super) fn from_grid<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    placement: &Placement<'d>,
) -> Outcome<Option<(Turn<'d>, String)>> {
    let site = &placement.site;
    // In a section that follows the terrain, "along the grid" still means level and upright.
    if site.section.plane != Plane::Z && context.selection.frame.is_none() {
        return Ok(None);
    }
    let is_curved = matches!(site.samples, Samples::Curvilinear(_));
    if let Some(stored) = stored_angle(context, subject, placement)
        .filter(|_| is_curved || site.chart == Chart::Geographic)
    {
        return Ok(Some(stored));
    }
    Ok(match &site.samples {
        Samples::Curvilinear(curves) => Some((
            Turn::Tangents(directions(context, placement, curves)?),
            "the grid's shape".to_owned(),
        )),
        _ => None,
    })
}

/// The turn by an angle that the file stores for each sample, and the names of its variables.
pub(super) fn stored_angle<'d>(
    context: &Context<'_, 'd>,
    subject: Subject<'_, 'd>,
    placement: &Placement<'d>,
) -> Option<(Turn<'d>, String)> {
    // An array that does not fit the grid is some other angle.
    let part =
        |variable| fit::part(context, placement, &Array::whole(variable), Kinship::Companion).ok();
    match conventions::ask(|convention| convention.grid_angle(subject))? {
        GridAngle::Angle(angle) => {
            let part = angles::in_radians(context, part(angle)?, false).ok()?;
            Some((Turn::Angle(part), angle.name.clone()))
        }
        GridAngle::CosineAndSine([cosine, sine]) => Some((
            Turn::CosineAndSine([part(cosine)?, part(sine)?]),
            format!("{} and {}", cosine.name, sine.name),
        )),
    }
}

/// The axis of the arrays that the grid's x runs along, and 1 or −1 as it runs with or against the
/// index. Then the same for y.
fn directions<'d>(
    context: &Context<'_, 'd>,
    placement: &Placement<'d>,
    curves: &Curves,
) -> Outcome<[(usize, f64); 2]> {
    let Placement { template, space, .. } = placement;
    let x = staggering::x_among(context, template, [space[0], space[1]]);
    let stated_sign = |axis: usize| -> Outcome<Option<f64>> {
        let Some(coordinate) = context.coordinate(template, space[axis]) else { return Ok(None) };
        let values = context.record.read_all(coordinate)?;
        Ok(values.get(..2).map(|first| (first[1] - first[0]).signum()))
    };
    let handedness = || {
        let turn = |index| {
            let [along, across] = [x, 1 - x].map(|axis| curves.tangent(index, axis));
            along[0] * across[1] - along[1] * across[0]
        };
        curves.probes().map(turn).filter(|turn| turn.is_finite()).sum::<f64>().signum()
    };
    // On a map, y lies anticlockwise from x, in whichever order the rows are stored.
    let [along_x, along_y] = match (stated_sign(x)?, stated_sign(1 - x)?) {
        (Some(along_x), Some(along_y)) => [along_x, along_y],
        (along_x, along_y) if !curves.is_geographic => {
            [along_x, along_y].map(|sign| sign.unwrap_or(1.0))
        }
        (None, Some(along_y)) => [along_y * handedness(), along_y],
        (along_x, None) => [along_x.unwrap_or(1.0), along_x.unwrap_or(1.0) * handedness()],
    };
    Ok([(x, along_x), (1 - x, along_y)])
}

/// The greatest angle in degrees between the grid's x and east, or x if the site has no place.
pub(super) fn greatest<'d>(context: &Context<'_, 'd>, placement: &Placement<'d>) -> Outcome<f64> {
    let of_curves = |curves: &Curves, (axis, sign): (usize, f64)| -> Vec<f64> {
        let angle = |index| {
            let [x, y] = curves.tangent(index, axis);
            (sign * y).atan2(sign * x).to_degrees()
        };
        curves.probes().map(angle).collect()
    };
    let angles = match (&placement.site.samples, from_east_and_north(context, placement)?) {
        (Samples::Curvilinear(curves), _) => {
            of_curves(curves, directions(context, placement, curves)?[0])
        }
        (Samples::Lattice(lines), Some(Turn::Graticule(curves))) => {
            let x = &lines[lines.len() - 1].coordinates;
            of_curves(&curves, (1, (x[x.len() - 1] - x[0]).signum()))
        }
        (samples, Some(Turn::Projection(projection))) => {
            let [x, y, _] = samples.extents();
            let at = |[min, max]: [f64; 2], step: usize| min + (max - min) * step as f64 / 8.0;
            let angle = |(i, j)| projection.compass([at(x, i), at(y, j)]).x_angle();
            ndarray::indices((9, 9)).into_iter().map(angle).collect()
        }
        _ => Vec::new(),
    };
    Ok(extent(angles.into_iter().map(f64::abs))[1].max(0.0))
}
