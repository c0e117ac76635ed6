use flowtex_field::{Axis, Lattice, Location, MeshScalar, ScalarField, Slice, Voxels};
use ndarray::{Array3, s};

use super::{Block, arrays, block};
use crate::choose::context::Context;
use crate::error::{Result, bail};
use crate::{Dataset, Error, Selection};

/// Vectors on an even grid in space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VolumeReading {
    /// The components along x, y and z.
    pub flow: [Voxels; 3],
    /// The scalars that were named, in order, on the same grid.
    pub scalars: Vec<Voxels>,
    /// Each assumption that was made, as a sentence.
    pub notes: Vec<String>,
}

/// The voxels on the longest side, for data that has no even grid of its own.
const USUAL_RESOLUTION: usize = 128;

/// The origin, the spacing and the size of a grid.
type Frame = ([f64; 3], [f64; 3], [usize; 3]);

impl Dataset {
    /// Reads vectors and any named scalars in 3-D, resampled to `resolution` voxels on the longest
    /// side. Without that, an even grid is kept as it is.
    pub fn read_volume(
        &self,
        selection: &Selection,
        scalars: &[&str],
        resolution: Option<usize>,
    ) -> Result<VolumeReading, Error> {
        read(&Context::new(self, selection), scalars, resolution).map_err(|kind| self.error(kind))
    }
}

fn read(
    context: &Context<'_>,
    scalars: &[&str],
    resolution: Option<usize>,
) -> Result<VolumeReading> {
    let (mut all, mut known, mut grids) = (arrays(context, None)?, None, Vec::new());
    for name in scalars {
        all.extend(arrays(context, Some(name))?.pop());
    }
    for array in all {
        let block = block(context, &array)?;
        let frame = *known.insert(known.map_or_else(|| frame(context, &block, resolution), Ok)?);
        let values = match block {
            Block::Lattice(axes, values) => resample(&axes, &values, frame),
            Block::Mesh(_, cells, _) if cells.solids().next().is_none() => {
                bail!(Selection, "the mesh has no solid cells; draw it with flowtex surface")
            }
            Block::Mesh(points, cells, values) => {
                let (origin, spacing, size) = frame;
                let mut out = Array3::from_elem((size[2], size[1], size[0]), f32::NAN);
                // The outer points are drawn in by a hair, so that they fall within the mesh.
                let step = [0, 1].map(|i| spacing[i] * (1.0 - 2e-6));
                let lattice = Lattice::new(
                    [0, 1].map(|i| {
                        origin[i] + 1e-6 * spacing[i] * (size[i] - 1) as f64 - step[i] / 2.0
                    }),
                    step,
                    [size[0], size[1]],
                );
                for layer in 0..size[2] {
                    // A layer may pass between the cells, or through missing values alone.
                    let slice = Slice::new(
                        &points,
                        cells.solids().map(|(_, solid)| solid),
                        2,
                        origin[2] + layer as f64 * spacing[2],
                    );
                    if let Ok(scalar) = slice.and_then(|(mesh, slice)| {
                        MeshScalar::new(mesh, Location::Points, &slice.point_values(&values))
                    }) {
                        scalar.sample(&lattice, &mut |row, values| {
                            out.slice_mut(s![layer, row, ..])
                                .iter_mut()
                                .zip(values)
                                .for_each(|(out, &value)| *out = value as f32)
                        });
                    }
                }
                out
            }
        };
        if !values.iter().any(|value| value.is_finite()) {
            return Err(flowtex_field::Error::AllMissing.into());
        }
        grids.push(Voxels::new(frame.0, frame.1, values)?);
    }
    let scalars = grids.split_off(3);
    Ok(VolumeReading {
        flow: grids.try_into().expect("a vector has three components"),
        scalars,
        notes: context.notes(),
    })
}

fn frame(context: &Context<'_>, block: &Block<'_>, resolution: Option<usize>) -> Result<Frame> {
    let extents = [0, 1, 2].map(|axis| match block {
        Block::Lattice(axes, _) => [axes[axis][0], axes[axis][axes[axis].len() - 1]],
        Block::Mesh(points, ..) => points.iter().fold([f64::MAX, f64::MIN], |[min, max], point| {
            [min.min(point[axis]), max.max(point[axis])]
        }),
    });
    let sides = extents.map(|[min, max]| max - min);
    let size = match block {
        Block::Lattice(axes, _)
            if resolution.is_none()
                && axes
                    .iter()
                    .all(|c| Axis::new(c.iter().copied()).is_ok_and(|axis| axis.is_even())) =>
        {
            axes.each_ref().map(Vec::len)
        }
        _ => {
            let steps = resolution.unwrap_or(USUAL_RESOLUTION).saturating_sub(1) as f64
                / sides.into_iter().fold(0.0, f64::max);
            let size = sides.map(|side| ((side * steps - 1e-6).ceil() as usize).saturating_add(1));
            context.note(format!(
                "the data is resampled to {} × {} × {} voxels; --resolution sets the longest side",
                size[0], size[1], size[2]
            ));
            size
        }
    };
    Voxels::check_size(size)?;
    Ok((
        extents.map(|[min, _]| min),
        [0, 1, 2].map(|axis| sides[axis] / (size[axis] - 1) as f64),
        size,
    ))
}

/// Interpolates linearly along each axis in turn.
fn resample(
    axes: &[Vec<f64>; 3],
    values: &Array3<f64>,
    (origin, spacing, size): Frame,
) -> Array3<f32> {
    (0..3).fold(values.mapv(|value| value as f32), |values, axis| {
        let (c, along, mut shape) = (&axes[axis], ndarray::Axis(2 - axis), values.raw_dim());
        shape[2 - axis] = size[axis];
        let mut out = Array3::zeros(shape);
        for (index, mut plane) in out.axis_iter_mut(along).enumerate() {
            let position = origin[axis] + index as f64 * spacing[axis];
            let low =
                c.partition_point(|&other| other <= position).clamp(1, c.len().max(2) - 1) - 1;
            let high = (low + 1).min(c.len() - 1);
            match ((position - c[low]) / (c[high] - c[low])) as f32 {
                0.9999.. => plane.assign(&values.index_axis(along, high)),
                t @ 1e-4.. => plane.assign(
                    &(&values.index_axis(along, low) * (1.0 - t)
                        + &values.index_axis(along, high) * t),
                ),
                _ => plane.assign(&values.index_axis(along, low)),
            }
        }
        out
    })
}
