//! Fields in three dimensions: on a surface, or resampled to voxels.

mod surface;
mod volume;

use flowtex_field::Location;
use ndarray::{Array3, Ix3};

pub use surface::SurfaceReading;
pub use volume::VolumeReading;

use super::components::{self, Choice};
use super::context::{Array, Context};
use super::{rectilinear, unstructured};
use crate::dataset::{CELL, Cells, POINT};
use crate::error::{Result, bail};

/// The values of one array, where they lie.
enum Block<'d> {
    /// The rising coordinates along x, y and z, and the values as `[z, y, x]`.
    Lattice([Vec<f64>; 3], Array3<f64>),
    /// The points, the cells, and a value for each point.
    Mesh(Vec<[f64; 3]>, &'d Cells, Vec<f64>),
}

/// The three components of the vectors, and then the scalar that is named, if any.
fn arrays(context: &Context<'_>, scalar: Option<&str>) -> Result<Vec<Array>> {
    let mut arrays = match components::choose(context)? {
        Choice::Vector(arrays) if arrays.len() == 3 => arrays,
        other => bail!(
            Selection,
            "{} is not a vector of three components; name those with --u, --v and --w, or --vectors",
            other.label()
        ),
    };
    arrays.extend(scalar.map(|name| context.find(name)).transpose()?.map(Array::whole));
    Ok(arrays)
}

fn block<'d>(context: &Context<'d>, array: &Array) -> Result<Block<'d>> {
    let (dimensions, name) = (array.dimensions(), &array.variable.name);
    if let (Some(cells), [only]) = (&context.file(&array.variable).cells, &*dimensions)
        && [POINT, CELL].contains(&&*only.name)
    {
        context.check_selection(array, &[])?;
        let variables =
            unstructured::along(context, &array.variable, |dimension| dimension.name == POINT);
        let points =
            unstructured::Cloud::read(context, &variables, Location::Points)?.points([0, 1, 2]);
        let values = context.read(array, &[None])?.into_vec();
        let values = if only.name == CELL {
            at_points(context, cells, &values, points.len())
        } else {
            values
        };
        return Ok(Block::Mesh(points, cells, values));
    }
    let lines = if dimensions.len() < 3 {
        Vec::new()
    } else {
        rectilinear::find_lines(context, array, true)?
    };
    let [x, y, z] = *lines else {
        bail!(
            Unsupported,
            "{name} has shape {:?}, and is neither on a 3-D grid nor on a VTK or Tecplot mesh",
            array.shape()
        );
    };
    if [x, y].iter().any(|(_, variable)| variable.and_then(super::axes::geographic_role).is_some())
    {
        bail!(
            Unsupported,
            "{name} is on a map, where degrees and heights do not mix; draw one level with flowtex render"
        );
    }
    let kept = [z.0, y.0, x.0];
    let extra = dimensions
        .iter()
        .enumerate()
        .filter(|(axis, _)| !kept.contains(axis))
        .map(|(_, dimension)| (*dimension).clone());
    context.check_selection(array, &extra.collect::<Vec<_>>())?;
    let values = context
        .read(array, &context.indices(array, &kept)?)?
        .into_f64()
        .into_dimensionality::<Ix3>()
        .expect("three dimensions were kept");
    let mut values =
        values.permuted_axes(kept.map(|axis| kept.iter().filter(|&&other| other < axis).count()));
    let mut axes: [Vec<f64>; 3] = Default::default();
    for (axis, (dimension, variable)) in [x, y, z].into_iter().enumerate() {
        let line = rectilinear::Line::new(context, array, dimension, variable)?;
        axes[axis] = if line.coordinates.len() == 1 {
            line.coordinates.clone()
        } else {
            line.axis()?.coordinates().to_vec()
        };
        if line.coordinates.first() > line.coordinates.last() {
            values.invert_axis(ndarray::Axis(2 - axis));
        }
    }
    Ok(Block::Lattice(axes, values))
}

fn at_points(context: &Context<'_>, cells: &Cells, values: &[f64], points: usize) -> Vec<f64> {
    context.note("the values belong to the cells, and are averaged to their points".to_owned());
    let mut sums = vec![[0.0; 2]; points];
    for ((_, corners), value) in cells.iter().zip(values).filter(|(_, value)| value.is_finite()) {
        corners
            .iter()
            .for_each(|&point| sums[point] = [sums[point][0] + value, sums[point][1] + 1.0]);
    }
    sums.into_iter().map(|[sum, count]| sum / count).collect()
}
