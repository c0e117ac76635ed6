//! The intensities of a volume, made ready for rays.

use flowtex_field::Voxels;
use flowtex_raster::Levels;
use ndarray::{Array3, s};
use rayon::prelude::*;

use crate::Error;

/// The density at which a thread begins to show, and that at which it is opaque. The ramp between
/// them antialiases its silhouette.
pub(super) const SKIN: [f32; 2] = [0.15, 0.2];
/// The side of the bricks that a ray passes over if they are empty, in voxels.
const BRICK: usize = 4;
/// A ray may safely leap this many voxels from a point in an empty brick.
pub(super) const LEAP: usize = 2;

/// A smooth density, in which threads are what lies above [`SKIN`].
pub(super) struct Density {
    pub(super) voxels: Voxels,
    is_filled: Array3<bool>,
}

impl Density {
    /// What is brighter than the mean of `levels` has a density, which is 1 at white.
    pub(super) fn new(intensities: &Voxels, levels: Levels) -> Result<Self, Error> {
        let [black, white] = levels.span(2.5);
        let clear = levels.mean().max(black);
        let gain = (white - clear).recip();
        // Unlike a clamp, `max` also clears NaN.
        let mut values = intensities.values().mapv(|value| ((value - clear) * gain).max(0.0));
        blur(&mut values);

        let bricks = [2, 1, 0].map(|axis| intensities.size()[axis] / BRICK + 2);
        let mut is_filled = Array3::from_elem(bricks, false);
        let near =
            |index: usize| index.saturating_sub(LEAP + 1) / BRICK..=(index + LEAP + 1) / BRICK;
        for ((k, j, i), _) in values.indexed_iter().filter(|(_, density)| **density > SKIN[0]) {
            is_filled.slice_mut(s![near(k), near(j), near(i)]).fill(true);
        }
        let voxels = Voxels::new(intensities.origin(), intensities.spacing(), values)?;
        Ok(Self { voxels, is_filled })
    }

    /// Whether a thread may lie within [`LEAP`] of a fractional index.
    #[inline]
    pub(super) fn is_near_thread(&self, index: [f32; 3]) -> bool {
        self.is_filled[[2, 1, 0].map(|axis| index[axis] as usize / BRICK)]
    }

    /// The direction in which the density falls, in space. Differences over two voxels give normals
    /// that turn smoothly, where those of the interpolant would show every voxel.
    pub(super) fn outward(&self, index: [f32; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            let beside = |offset: f32| {
                let mut index = index;
                index[axis] += offset;
                self.voxels.at_index(index)
            };
            f64::from(beside(-1.0) - beside(1.0)) / self.voxels.spacing()[axis]
        })
    }
}

/// Convolves with [1 2 1] / 4 along each axis. A thread is only three voxels wide, and without this
/// its surface would be lumpy. Beyond the border the density is zero, which rounds off its ends.
fn blur(values: &mut Array3<f32>) {
    let (_, rows, columns) = values.dim();
    let all = values.as_slice_mut().expect("voxels are in standard layout");
    all.par_chunks_mut(rows * columns).for_each(|layer| {
        layer.chunks_mut(columns).for_each(|row| blur_across(row, 1));
        blur_across(layer, columns);
    });
    blur_across(all, rows * columns);
}

/// Blurs between values that are `stride` apart.
fn blur_across(values: &mut [f32], stride: usize) {
    let original = values.to_vec();
    values.iter_mut().for_each(|value| *value *= 0.5);
    values[stride..].iter_mut().zip(&original).for_each(|(value, before)| *value += 0.25 * before);
    values.iter_mut().zip(&original[stride..]).for_each(|(value, after)| *value += 0.25 * after);
}
