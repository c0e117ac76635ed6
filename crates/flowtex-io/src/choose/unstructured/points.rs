//! Points with nothing to join them: a grid if they make one, and otherwise triangles.

use super::{Cloud, on_mesh, pick};
use crate::choose::context::{Array, Context};
use crate::choose::placement::{Geometry, Placement, slice_plane};
use crate::choose::{Plane, rectilinear};
use crate::dataset::Values;
use crate::error::{Result, bail};
use flowtex_field::{Grid, GriddedPoints, Location, Mesh, Polar};

pub(super) fn place(
    context: &Context<'_>,
    array: &Array,
    kept: &[usize],
    cloud: &Cloud,
) -> Result<(Placement, Plane)> {
    let (plane, layer) = match cloud.flat_across() {
        Some(plane) if context.selection.slice.is_some_and(|(axis, _)| axis != plane) => {
            bail!(
                Selection,
                "--slice needs 3-D data, but these points lie in one plane across {plane}"
            )
        }
        Some(plane) => (plane, None),
        None => {
            let (plane, position) = slice_plane(context, cloud.extents(), false);
            (plane, Some((position, nearest_layer(context, cloud, plane, position)?)))
        }
    };
    let position = layer.as_ref().map(|&(position, _)| position);
    let in_layer = move |values: Values| match &layer {
        Some((_, members)) => pick(values, members),
        None => values.into_vec(),
    };
    let [x, y] = plane.others().map(|axis| in_layer(cloud.coordinates[axis].clone().into()));
    let check = |repeats: &[[usize; 2]]| -> Result<()> {
        if repeats.is_empty() {
            return Ok(());
        }
        let values = in_layer(context.read(array, &context.indices(array, kept)?)?);
        let spread = values
            .iter()
            .filter(|value| value.is_finite())
            .fold(0.0, |most: f64, value| most.max(value.abs()));
        if let Some(&[a, b]) =
            repeats.iter().find(|&&[a, b]| (values[a] - values[b]).abs() > 1e-3 * spread)
        {
            bail!(
                Unsupported,
                "entries {} and {} of {} are both at ({}, {}) but differ; keep one time step or plane in each file",
                a + 1,
                b + 1,
                array.variable.name,
                x[a],
                y[a]
            );
        }
        context.note(format!("{} points repeat others, and are left out", repeats.len()));
        Ok(())
    };
    let placement = if let Some(points) = GriddedPoints::recognize(&x, &y) {
        check(points.repeats())?;
        if points.vacancies() > 0 {
            context.note(format!(
                "{} nodes of the grid have no point, and are drawn as gaps",
                points.vacancies()
            ));
        }
        let (xs, ys) = (points.grid().x().coordinates(), points.grid().y().coordinates());
        let (geometry, description) = match (context.selection.polar, cloud.geographic) {
            (true, _) => (
                Geometry::Polar(Polar::grid(xs, ys)?),
                format!("a polar grid of {} × {}", xs.len(), ys.len()),
            ),
            (_, true) => rectilinear::describe(context, array, Grid::geographic(xs, ys)?),
            _ => rectilinear::describe(context, array, points.grid().clone()),
        };
        let arrange =
            Box::new(move |values| Values::Double(points.arrange(&in_layer(values)).into_dyn()));
        Placement { arrange, ..Placement::new(context, array, kept, geometry, description)? }
    } else {
        check(&repeats(&x, &y))?;
        context.note("the points are not on a grid, so they are triangulated; holes and bays wider than a few spacings stay empty".to_owned());
        let mesh =
            Mesh::scattered(x.iter().zip(&y).map(|(&x, &y)| [x, y]).collect(), cloud.geographic)?;
        let placement = on_mesh(
            context,
            array,
            kept,
            mesh,
            Location::Points,
            format!("{} scattered points", x.len()),
        )?;
        Placement { arrange: Box::new(move |values| in_layer(values).into()), ..placement }
    };
    Ok((Placement { slice: position.map(|position| (plane, position)), ..placement }, plane))
}

/// The points of the layer that is nearest to a slice.
fn nearest_layer(
    context: &Context<'_>,
    cloud: &Cloud,
    plane: Plane,
    position: f64,
) -> Result<Vec<usize>> {
    let (heights, [min, max]) =
        (&cloud.coordinates[plane as usize], cloud.extents()[plane as usize]);
    let slack = 1e-6 * (max - min);
    if !(min - slack..=max + slack).contains(&position) {
        return Err(flowtex_field::Error::SliceOutside { position, min, max }.into());
    }
    let level = heights
        .iter()
        .copied()
        .min_by(|a, b| (a - position).abs().total_cmp(&(b - position).abs()))
        .unwrap_or(position);
    let members: Vec<usize> =
        (0..heights.len()).filter(|&i| (heights[i] - level).abs() <= slack).collect();
    // A layer of a block holds about the count to the power 2/3; a line across a tilted plane, 1/2.
    if members.len() < 4 || (members.len() as f64) < 1.5 * (heights.len() as f64).sqrt() {
        bail!(
            Unsupported,
            "the points are scattered in 3-D, with no cells and no layers across {plane}; export a plane or a mesh"
        );
    }
    if (level - position).abs() > slack {
        context
            .note(format!("the points lie in layers, so the nearest is drawn, at {plane}={level}"));
    }
    Ok(members)
}

fn repeats(x: &[f64], y: &[f64]) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (0..x.len()).collect();
    order.sort_by(|&a, &b| x[a].total_cmp(&x[b]).then(y[a].total_cmp(&y[b])));
    order
        .windows(2)
        .map(|pair| [pair[0], pair[1]])
        .filter(|&[a, b]| (x[a], y[a]) == (x[b], y[b]))
        .collect()
}
