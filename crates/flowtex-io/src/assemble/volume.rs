//! Vectors and scalars resampled to voxels.

use flowtex_field::{Axis, Lattice, Location, MeshScalar, ScalarField, Slice, Voxels};
use ndarray::{Array3, s};
use std::sync::Arc;

use super::block::Block;
use crate::dataset::Cells;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Evidence, Plan, Question, Record, extent};
use crate::message::{Setting, message};

/// The voxels on the longest side, for data that has no even grid of its own.
const USUAL_RESOLUTION: usize = 128;

/// An even grid in space.
#[derive(Clone, Copy)]
struct Frame {
    origin: [f64; 3],
    spacing: [f64; 3],
    size: [usize; 3],
}

/// The three components, and then each scalar.
pub(crate) fn assemble(
    plan: &Plan<'_>,
    scalars: &[Plan<'_>],
    resolution: Option<usize>,
    record: &Record,
) -> Outcome<Vec<Voxels>> {
    let block = Block::of(plan, record)?;
    let frame = Frame::of(&block, resolution, record)?;
    let mut arrays = frame.resample(block)?;
    for overlay in Block::overlays(plan, record)? {
        let gaps = frame.resample(overlay)?.remove(0);
        arrays.iter_mut().for_each(|component| *component += &gaps);
    }
    for scalar in scalars {
        arrays.extend(frame.resample(Block::of(scalar, record)?)?);
    }
    if arrays.iter().any(|values| !values.iter().any(|value| value.is_finite())) {
        return Err(flowtex_field::Error::AllMissing.into());
    }
    arrays.into_iter().map(|values| Ok(Voxels::new(frame.origin, frame.spacing, values)?)).collect()
}

impl Frame {
    fn of(block: &Block<'_>, resolution: Option<usize>, record: &Record) -> Outcome<Self> {
        let extents = [0, 1, 2].map(|axis| match block {
            Block::Lattice(axes, _) => extent(axes[axis].iter().copied()),
            Block::Mesh(points, ..) => extent(points.iter().map(|point| point[axis])),
        });
        let sides = extents.map(|[min, max]| max - min);
        let is_even = |c: &Vec<f64>| Axis::new(c.iter().copied()).is_ok_and(|axis| axis.is_even());
        let size = match block {
            Block::Lattice(axes, _) if resolution.is_none() && axes.iter().all(is_even) => {
                axes.each_ref().map(Vec::len)
            }
            _ => {
                let longest = sides.into_iter().fold(0.0, f64::max);
                let density =
                    resolution.unwrap_or(USUAL_RESOLUTION).saturating_sub(1) as f64 / longest;
                let size =
                    sides.map(|side| ((side * density - 1e-6).ceil() as usize).saturating_add(1));
                let value = format!(
                    "the data is resampled to {} × {} × {} voxels",
                    size[0], size[1], size[2]
                );
                let answer = Answer::new(Question::Place, Evidence::Inferred, value);
                record.note(answer.advise(message!(Setting::Resolution, " sets the longest side")));
                size
            }
        };
        Voxels::check_size(size)?;
        let spacing = [0, 1, 2].map(|axis| sides[axis] / (size[axis] - 1) as f64);
        Ok(Self { origin: extents.map(|[min, _]| min), spacing, size })
    }

    fn resample(&self, block: Block<'_>) -> Outcome<Vec<Array3<f32>>> {
        Ok(match block {
            Block::Lattice(axes, arrays) => {
                arrays.into_iter().map(|values| self.on_lattice(&axes, &values)).collect()
            }
            Block::Mesh(_, cells, _) if cells.solids().next().is_none() => {
                refuse!(Conflict, "the mesh has no solid cells; draw it as a surface")
            }
            Block::Mesh(points, cells, lists) => self.on_mesh(&points, cells, &lists),
        })
    }

    /// Interpolates linearly along each axis in turn.
    fn on_lattice(&self, axes: &[Vec<f64>; 3], values: &Array3<f64>) -> Array3<f32> {
        (0..3).fold(values.mapv(|value| value as f32), |values, axis| {
            let (coordinates, along) = (&axes[axis], ndarray::Axis(2 - axis));
            let mut shape = values.raw_dim();
            shape[2 - axis] = self.size[axis];
            let mut out = Array3::zeros(shape);
            for (index, mut plane) in out.axis_iter_mut(along).enumerate() {
                let position = self.origin[axis] + index as f64 * self.spacing[axis];
                let above = coordinates.partition_point(|&other| other <= position);
                let low = above.clamp(1, coordinates.len().max(2) - 1) - 1;
                let high = (low + 1).min(coordinates.len() - 1);
                let [below, above] = [low, high].map(|index| values.index_axis(along, index));
                match ((position - coordinates[low]) / (coordinates[high] - coordinates[low]))
                    as f32
                {
                    0.9999.. => plane.assign(&above),
                    weight @ 1e-4.. => plane.assign(&(&below * (1.0 - weight) + &above * weight)),
                    _ => plane.assign(&below),
                }
            }
            out
        })
    }

    /// Cuts the mesh at each layer of voxels, and samples the cut.
    fn on_mesh(&self, points: &[[f64; 3]], cells: &Cells, lists: &[Vec<f64>]) -> Vec<Array3<f32>> {
        let Self { origin, spacing, size } = *self;
        let mut arrays =
            vec![Array3::from_elem((size[2], size[1], size[0]), f32::NAN); lists.len()];
        // The outer points are drawn in by a hair, so that they fall within the mesh.
        let step = [0, 1].map(|i| spacing[i] * (1.0 - 2e-6));
        let corner =
            [0, 1].map(|i| origin[i] + 1e-6 * spacing[i] * (size[i] - 1) as f64 - step[i] / 2.0);
        let lattice = Lattice::new(corner, step, [size[0], size[1]]);
        for layer in 0..size[2] {
            let height = origin[2] + layer as f64 * spacing[2];
            // A layer may pass between the cells, or through missing values alone.
            let Ok((mesh, slice)) =
                Slice::new(points, cells.solids().map(|(_, solid)| solid), 2, height)
            else {
                continue;
            };
            let mesh = Arc::new(mesh);
            for (out, values) in arrays.iter_mut().zip(lists) {
                let Ok(scalar) =
                    MeshScalar::new(mesh.clone(), Location::Points, &slice.point_values(values))
                else {
                    continue;
                };
                scalar.sample(&lattice, &mut |row, values| {
                    out.slice_mut(s![layer, row, ..])
                        .iter_mut()
                        .zip(values)
                        .for_each(|(out, &value)| *out = value as f32);
                });
            }
        }
        arrays
    }
}
