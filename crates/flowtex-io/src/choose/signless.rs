//! Angles, Stokes parameters and tensors, as directions with their angle doubled.

use super::context::{Array, Context};
use super::placement::{Placement, is_y_down};
use super::{Eigenvector, Stokes, TensorOrder, zip};
use crate::Variable;
use crate::dataset::Values;
use crate::error::{Result, bail};
use flowtex_field::Orientation;

/// Radians to one unit of a variable of angles.
pub(super) fn angle_unit<'v>(
    context: &Context<'_>,
    variable: &Variable,
    mut angles: impl Iterator<Item = &'v f64>,
) -> f64 {
    let units = variable.units().to_lowercase();
    let is_stated = units.starts_with("deg") || units.starts_with("rad");
    let in_degrees = if is_stated {
        units.starts_with("deg")
    } else {
        angles.any(|angle| angle.is_finite() && angle.abs() > 6.3)
    };
    if !is_stated {
        context.note(format!(
            "{} has no units; by its range it is in {}",
            variable.name,
            if in_degrees { "degrees" } else { "radians" }
        ));
    }
    if in_degrees { 1_f64.to_radians() } else { 1.0 }
}

pub(super) fn angle(
    context: &Context<'_>,
    placement: &Placement,
    arrays: &[Array],
) -> Result<[Values; 2]> {
    let angles = placement.read(context, &arrays[0])?.into_f64();
    let unit = angle_unit(context, &arrays[0].variable, angles.iter());
    Ok(zip([angles.clone(), angles].map(Values::Double), |[angle, _]| {
        Orientation::of_angle(angle * unit)
    }))
}

pub(super) fn stokes(
    context: &Context<'_>,
    placement: &Placement,
    arrays: &[Array],
) -> Result<[Values; 2]> {
    let q = &arrays[0].variable;
    let stated = context.file(q).attributes.get("POLCCONV").map(|name| name.text());
    let convention = match (context.selection.stokes, stated.and_then(|name| name.parse().ok())) {
        (Some(convention), _) | (_, Some(convention)) => convention,
        _ => bail!(
            Selection,
            "the Stokes convention {:?} is unknown; add --stokes iau or --stokes cosmo",
            stated.unwrap_or_default()
        ),
    };
    // Where north points in the picture, and whether east is anticlockwise from it.
    let (north, hand) = match *q.numbers("sky_matrix") {
        [east_x, east_y, north_x, north_y] => {
            let determinant = east_x * north_y - east_y * north_x;
            ((east_x / determinant).atan2(-east_y / determinant), -determinant.signum())
        }
        _ => (std::f64::consts::FRAC_PI_2, if is_y_down(context, &arrays[0]) { -1.0 } else { 1.0 }),
    };
    context.note(format!(
        "drawing the electric vector of Stokes Q and U in the {} convention, with north at {:.0}° from the x axis; --rotate 90 gives the magnetic field",
        convention.name().to_uppercase(),
        north.to_degrees(),
    ));
    let (sign, [cos, sin]) =
        (if convention == Stokes::Iau { hand } else { -hand }, Orientation::of_angle(north));
    let pair = [placement.read(context, &arrays[0])?, placement.read(context, &arrays[1])?];
    Ok(zip(pair, |[q, u]| [q * cos - sign * u * sin, q * sin + sign * u * cos]))
}

pub(super) fn eigenvector(
    context: &Context<'_>,
    placement: &Placement,
    arrays: &[Array],
) -> Result<([Values; 2], [Values; 3])> {
    let which = context.selection.eigenvector.unwrap_or_default();
    if !context.selection.is_metric {
        context.note(format!(
            "using the part of {} that lies in the plane; streaks follow its {which} eigenvector",
            arrays[0].variable.name
        ));
    }
    let entries = super::tensors::read(context, placement, arrays)?;
    let [xx, xy, yy] = entries.clone();
    // A metric's ellipse is longest where its eigenvalue is least.
    let sign =
        if (which == Eigenvector::Major) != context.selection.is_metric { 1.0 } else { -1.0 };
    let [difference, _] = zip([xx, yy], |[xx, yy]| [xx - yy, 0.0]);
    Ok((
        zip([difference, xy], |[difference, xy]| {
            Orientation::of_tensor(sign * difference, sign * xy, 0.0)
        }),
        entries,
    ))
}

/// The entries xx, xy, yx and yy in the picture's plane.
pub(super) fn entries(
    context: &Context<'_>,
    placement: &Placement,
    arrays: &[Array],
) -> Result<[Values; 4]> {
    let (mut plane, mut mirrored) = (placement.plane, false);
    let table = match arrays.len() {
        9 => [[0, 1, 2], [3, 4, 5], [6, 7, 8]],
        6 => {
            let order = order(context, placement, arrays)?;
            mirrored = order == TensorOrder::Fsl
                && plane[0] == 0
                && context.file(&arrays[0].variable).format().starts_with("NIfTI");
            indices(order)
        }
        count => {
            plane = [0, 1];
            if count == 3 {
                context.note("taking the tensor's three components as xx, xy and yy".to_owned());
            }
            [[0, 1, 0], [count - 2, count - 1, 0], [0; 3]]
        }
    };
    let read = |i: usize, j: usize| placement.read(context, &arrays[table[plane[i]][plane[j]]]);
    let [xy, yx] = zip([read(0, 1)?, read(1, 0)?], |pair| {
        pair.map(|entry| if mirrored { -entry } else { entry })
    });
    Ok([read(0, 0)?, xy, yx, read(1, 1)?])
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

/// The order that is given, or the only one that makes the tensors positive, as diffusion is.
fn order(context: &Context<'_>, placement: &Placement, arrays: &[Array]) -> Result<TensorOrder> {
    let variable = &arrays[0].variable;
    if let Some(order) =
        context.selection.tensor_order.or(variable.text("tensor_order").parse().ok())
    {
        return Ok(order);
    }
    let parts = arrays
        .iter()
        .map(|array| Ok(placement.read(context, array)?.into_vec()))
        .collect::<Result<Vec<_>>>()?;
    let present: Vec<usize> = (0..parts[0].len()).filter(|&i| parts[0][i].is_normal()).collect();
    let is_positive = |order: &TensorOrder| {
        let entry = |a: usize, b: usize, i: usize| parts[indices(*order)[a][b]][i];
        let holds = |&&i: &&usize| {
            [(0, 1), (1, 2), (2, 0)].iter().all(|&(a, b)| {
                entry(a, a, i) > 0.0 && entry(a, a, i) * entry(b, b, i) > entry(a, b, i).powi(2)
            })
        };
        5 * present.iter().filter(holds).count() > 4 * present.len()
    };
    match *[TensorOrder::Mrtrix, TensorOrder::Fsl, TensorOrder::Lower]
        .into_iter()
        .filter(is_positive)
        .collect::<Vec<_>>()
    {
        [order] => {
            context.note(format!("only the order {order} makes the tensors positive, so it is used; --tensor-order names another"));
            Ok(order)
        }
        _ => bail!(
            Selection,
            "the order of the six components of {} is not stated; add --tensor-order mrtrix, fsl, lower or vtk",
            variable.name
        ),
    }
}
