//! Components that lie on the faces of cells, each on a grid of its own.

use super::Layout;
use super::axes::{self, Role};
use super::components::Choice;
use super::context::{Array, Context};
use super::placement::{Geometry, Placement};
use super::rectilinear;
use crate::Variable;
use crate::dataset::Values;
use crate::error::{Result, bail};
use flowtex_field::{Axis, Grid, GridScalar, ScalarField};
use ndarray::{Array2, ArrayD};

/// Brings u and v to the centres, if each has one entry more or fewer along its own direction.
pub(super) fn centered(context: &Context<'_>, choice: Choice) -> Result<Choice> {
    let Choice::Vector(arrays) = &choice else { return Ok(choice) };
    let (u, v, rank) = (&arrays[0].variable, &arrays[1].variable, arrays[0].shape().len());
    let (u_shape, v_shape) = (u.shape(), v.shape());
    if u_shape == v_shape {
        return Ok(choice);
    }
    let is_x = |axis: usize| axes::dimension_role(context, u, &u.dimensions[axis]) == Some(Role::X);
    let fits = rank >= 2 && rank == v_shape.len() && u_shape[..rank - 2] == v_shape[..rank - 2];
    let more = |axis: usize| u_shape[axis] as i64 - v_shape[axis] as i64;
    if !fits
        || more(rank - 1).abs() != 1
        || more(rank - 1) != -more(rank - 2)
        || u_shape.contains(&0)
        || v_shape.contains(&0)
    {
        bail!(
            Selection,
            "{} has shape {u_shape:?} but {} has shape {v_shape:?}; they must be equal, or staggered by one",
            u.name,
            v.name
        );
    }
    let swapped = context.selection.layout.map_or(is_x(rank - 2), |layout| layout == Layout::Ij);
    let (x, y) = if swapped { (rank - 2, rank - 1) } else { (rank - 1, rank - 2) };
    context.note(format!(
        "{} and {} are staggered, so they are averaged to the centres of the cells",
        u.name, v.name
    ));
    let mask = context
        .near(u)
        .into_iter()
        .find(|mask| mask.key() == "mask_rho" && mask.shape() == [u_shape[y], v_shape[x]]);
    let mask = mask.map(Variable::values).transpose()?;
    Ok(Choice::Vector(vec![
        Array::whole(&average(u, v, x, mask.clone())),
        Array::whole(&average(v, u, y, mask)),
    ]))
}

/// `faces` with the length of `other` along `axis`, which is one of the last two.
fn average(faces: &Variable, other: &Variable, axis: usize, mask: Option<ArrayD<f64>>) -> Variable {
    let mut dimensions = faces.dimensions.clone();
    dimensions[axis] = other.dimensions[axis].clone();
    let (source, len, rank) = (faces.clone(), dimensions[axis].len, dimensions.len());
    let read = move |indices: &[Option<usize>]| {
        use crate::dataset::Source;
        let values = source.read(&[&indices[..rank - 2], &[None; 2]].concat())?.into_f64();
        let axis = values.ndim() - (rank - axis);
        let mut shape = values.shape().to_vec();
        let is_outer = std::mem::replace(&mut shape[axis], len) > len;
        let mut centers = ArrayD::from_shape_fn(shape, |index| {
            let face = |offset: usize| {
                let mut index = index.clone();
                index[axis] = (index[axis] + offset).checked_sub(usize::from(!is_outer))?;
                values.get(index).copied().filter(|value| value.is_finite())
            };
            face(0)
                .zip(face(1))
                .map(|(a, b)| a.midpoint(b))
                .or(face(0))
                .or(face(1))
                .unwrap_or(f64::NAN)
        });
        if let Some(mask) = mask.as_ref().filter(|mask| centers.shape().ends_with(mask.shape())) {
            centers.zip_mut_with(mask, |value, &wet| {
                *value = if wet == 0.0 { f64::NAN } else { *value }
            });
        }
        Values::Double(centers)
            .read(&[&vec![None; values.ndim() - 2], &indices[rank - 2..]].concat())
    };
    let variable = Variable { file: faces.file, ..Variable::new(&faces.name, dimensions, read) };
    variable.with_text("units", faces.units()).with_text("frame", "grid")
}

/// Reads u and v. Where they have one shape but each its own coordinates, half a cell apart, both
/// are moved to the centres and the placement with them.
pub(super) fn on_one_grid(
    context: &Context<'_>,
    placement: &mut Placement,
    [u, v]: [&Array; 2],
) -> Result<[Values; 2]> {
    let first = placement.read(context, u)?;
    if u.variable.file == v.variable.file && u.dimensions() == v.dimensions() {
        return Ok([first, placement.read(context, v)?]);
    }
    let other = Placement::of(context, v, placement.slice.is_some())?;
    let second = other.read(context, v)?;
    let (a, b) = match (&placement.geometry, &other.geometry) {
        (Geometry::Grid(a), Geometry::Grid(b)) if a != b => (a.clone(), b.clone()),
        (Geometry::Mesh(a, _), Geometry::Mesh(b, _))
            if a.domain() != b.domain() && placement.curves.is_some() =>
        {
            context.note(format!(
                "{} has coordinates of its own, but is drawn at those of {}",
                v.variable.name, u.variable.name
            ));
            return Ok([first, second]);
        }
        (a, b) if a.bounds() == b.bounds() && placement.description == other.description => {
            return Ok([first, second]);
        }
        _ => bail!(
            Selection,
            "{} is on {} but {} is on {}",
            u.variable.name,
            placement.description,
            v.variable.name,
            other.description
        ),
    };
    let is_beside = |a: &Axis, b: &Axis| {
        let (a, b) = (a.coordinates(), b.coordinates());
        a.len() == b.len()
            && (a[0] - b[0]).abs() <= a[1] - a[0]
            && (a[a.len() - 1] - b[a.len() - 1]).abs() <= a[a.len() - 1] - a[a.len() - 2]
    };
    if !is_beside(a.x(), b.x()) || !is_beside(a.y(), b.y()) {
        let [a, b] = [a, b].map(|grid| {
            grid.domain().bounds().map(|bounds| bounds.to_string()).unwrap_or_default()
        });
        bail!(
            Selection,
            "{} covers {a} but {} covers {b}; they must be on one grid",
            u.variable.name,
            v.variable.name
        );
    }
    context.note(format!(
        "{} and {} have coordinates of their own, so they are interpolated to common ones",
        u.variable.name, v.variable.name
    ));
    let (xs, ys) = (b.x().coordinates().to_vec(), a.y().coordinates().to_vec());
    let grid = if a.domain().is_geographic() {
        Grid::geographic(&xs, &ys)?
    } else {
        Grid::new(Axis::new(xs.clone())?, Axis::new(ys.clone())?)
    };
    let resample = |grid: Grid, values: Values| -> Result<Values> {
        let within = |axis: &Axis, c: f64| {
            if axis.is_periodic() { c } else { c.clamp(axis.extent()[0], axis.extent()[1]) }
        };
        let scalar = GridScalar::new(grid.clone(), values.into_grid_values())?;
        let at = |(row, column): (usize, usize)| {
            scalar.at([within(grid.x(), xs[column]), within(grid.y(), ys[row])])
        };
        Ok(Values::Double(Array2::from_shape_fn((ys.len(), xs.len()), at).into_dyn()))
    };
    (placement.geometry, placement.description) = rectilinear::describe(context, u, grid);
    Ok([resample(a, first)?, resample(b, second)?])
}
