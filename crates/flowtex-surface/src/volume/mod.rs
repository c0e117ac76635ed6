//! LIC in a grid of voxels. Positions count voxels, with centres at whole numbers.

mod block;
mod directions;
mod exact;

use flowtex_field::Voxels;
use flowtex_kernel::{Cut, Filter, Kernel};
use flowtex_lic::Quality;
use flowtex_raster::Levels;
use ndarray::{Array3, s};
use rayon::prelude::*;

use crate::Error;
use crate::noise::{Solid, Texture};
use crate::threads::on_threads;

/// A block is to a volume what a tile is to a picture.
const BLOCK: usize = 64;

/// Settings for LIC in a volume. They are checked when it is drawn.
#[derive(Clone, Debug)]
pub struct VolumeLic<'a> {
    length: f64,
    kernel: Kernel,
    texture: Texture,
    quality: Quality,
    threads: Option<usize>,
    exact: bool,
    region: Option<(&'a Voxels, f32)>,
}

impl Default for VolumeLic<'_> {
    fn default() -> Self {
        Self {
            length: 30.0,
            kernel: Kernel::boxcar(),
            texture: Texture::default(),
            quality: Quality::default(),
            threads: None,
            exact: false,
            region: None,
        }
    }
}

/// What each block is drawn from.
struct Job<'a> {
    flow: &'a [Voxels; 3],
    filter: Filter,
    noise: Solid,
    cut: Cut,
    quality: Quality,
}

impl<'a> VolumeLic<'a> {
    /// Dense noise, and a box of 30 voxels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the whole length of a streak, in voxels.
    #[must_use]
    pub fn length(self, voxels: f64) -> Self {
        Self { length: voxels, ..self }
    }

    /// Sets the shape of a streak.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Smears droplets this many voxels apart, from their diameter to 100, in place of dense noise. They make
    /// threads that can be seen between.
    #[must_use]
    pub fn sparse(self, spacing: impl Into<Option<f64>>) -> Self {
        Self { texture: Texture { spacing: spacing.into(), ..self.texture }, ..self }
    }

    /// Sets the side of a cube of noise, or the diameter of a droplet, from 1 to 64 voxels. By default
    /// these are 1 and 3.
    #[must_use]
    pub fn grain(self, voxels: impl Into<Option<f64>>) -> Self {
        Self { texture: Texture { grain: voxels.into(), ..self.texture }, ..self }
    }

    /// Trades speed for fidelity, by how near a line must pass for a cell to need none of its own.
    #[must_use]
    pub fn quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Draws on this many threads, in place of rayon's current pool. The result is the same.
    #[must_use]
    pub fn threads(self, threads: impl Into<Option<usize>>) -> Self {
        Self { threads: threads.into(), ..self }
    }

    /// Chooses among patterns of noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { texture: Texture { seed, ..self.texture }, ..self }
    }

    /// Traces a line from every voxel, in double precision. This is slow, and is the reference.
    #[must_use]
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Draws only where `scalar`, which is on the field's grid, is at least `threshold`.
    #[must_use]
    pub fn region(self, scalar: &'a Voxels, threshold: f32) -> Self {
        Self { region: Some((scalar, threshold)), ..self }
    }

    /// The predicted brightness and contrast.
    pub fn levels(&self) -> Levels {
        self.texture.solid().levels(self.length).1
    }

    /// Draws the field with these components along x, y and z, on its own grid. Voxels with no
    /// vector, or outside the region, are NaN. The threads do not change the result.
    ///
    /// # Errors
    ///
    /// [`Error::VolumeSizes`] if the arrays differ in size, and another variant if a setting is out
    /// of range.
    pub fn render(&self, flow: &[Voxels; 3]) -> Result<Voxels, Error> {
        on_threads(self.threads, || self.draw(flow))
    }

    fn draw(&self, flow: &[Voxels; 3]) -> Result<Voxels, Error> {
        let size = flow[0].size();
        if let Some(other) = flow
            .iter()
            .chain(self.region.map(|(scalar, _)| scalar))
            .find(|other| other.size() != size)
        {
            return Err(Error::VolumeSizes { first: size, other: other.size() });
        }
        let noise = self.texture.checked()?;
        let filter = Filter::new(&self.kernel, self.length)?;
        let job = Job { flow, filter, noise, cut: noise.cut(), quality: self.quality };
        let directions = (!self.exact).then(|| directions::Directions::new(flow));
        let is_wanted = |index: [usize; 3]| {
            flow.iter().all(|component| component.values()[index].is_finite())
                && self.region.is_none_or(|(scalar, least)| scalar.values()[index] >= least)
        };

        let corners: Vec<_> = ndarray::indices([2, 1, 0].map(|axis| size[axis].div_ceil(BLOCK)))
            .into_iter()
            .map(|(k, j, i)| [i, j, k].map(|c| c * BLOCK))
            .collect();
        let block = |&corner: &[usize; 3]| {
            let shape = [2, 1, 0].map(|axis| BLOCK.min(size[axis] - corner[axis]));
            let wanted = Array3::from_shape_fn(shape, |(k, j, i)| {
                is_wanted([corner[2] + k, corner[1] + j, corner[0] + i])
            });
            match &directions {
                Some(directions) => block::draw(&job, directions, corner, &wanted),
                None => exact::draw(&job, corner, &wanted),
            }
        };
        let (blocks, mut values): (Vec<Array3<f32>>, _) =
            (corners.par_iter().map(block).collect(), Array3::zeros(flow[0].values().dim()));
        for ([x, y, z], block) in corners.into_iter().zip(blocks) {
            let (layers, rows, columns) = block.dim();
            values
                .slice_mut(s![z..z + layers, y..y + rows, x..x + columns])
                .assign(&(block + noise.levels(self.length).0));
        }
        Ok(Voxels::new(flow[0].origin(), flow[0].spacing(), values)?)
    }
}
