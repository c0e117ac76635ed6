//! LIC on a mesh of triangles.
//!
//! Each triangle is a flat chart with its own texels. A line is traced in the chart that it is
//! in, and unfolded over each edge into the next.

mod atlas;
mod chart;
mod draw;
mod lines;
mod mesh;

use flowtex_field::check_range;
use flowtex_kernel::{Filter, Kernel};
use flowtex_lic::Quality;

pub use atlas::{Atlas, Corner};
pub use mesh::Surface;

use crate::Error;
use crate::noise::Texture;
use crate::threads::on_threads;

/// Settings for LIC on a surface. They are checked when it is drawn.
#[derive(Clone, Debug)]
pub struct SurfaceLic {
    length: f64,
    kernel: Kernel,
    resolution: usize,
    texture: Texture,
    quality: Quality,
    threads: Option<usize>,
}

impl Default for SurfaceLic {
    fn default() -> Self {
        Self {
            length: 40.0,
            kernel: Kernel::boxcar(),
            resolution: 1000,
            texture: Texture::default(),
            quality: Quality::default(),
            threads: None,
        }
    }
}

impl SurfaceLic {
    /// White noise, a box of 40 texels, and 1000 texels across the surface.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the whole length of a streak, in texels.
    #[must_use]
    pub fn length(self, texels: f64) -> Self {
        Self { length: texels, ..self }
    }

    /// Sets the shape of a streak.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets the number of texels along the diagonal of the box round the surface.
    #[must_use]
    pub fn resolution(self, resolution: usize) -> Self {
        Self { resolution, ..self }
    }

    /// Smears droplets this many texels apart, from their diameter to 100, in place of dense noise.
    /// With a ramp as the kernel, their streaks show which way the flow goes.
    #[must_use]
    pub fn sparse(self, spacing: impl Into<Option<f64>>) -> Self {
        Self { texture: Texture { spacing: spacing.into(), ..self.texture }, ..self }
    }

    /// Sets the side of a cube of noise, or the diameter of a droplet, from 1 to 64 texels. By default
    /// these are 1 and 3.
    #[must_use]
    pub fn grain(self, texels: impl Into<Option<f64>>) -> Self {
        Self { texture: Texture { grain: texels.into(), ..self.texture }, ..self }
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

    /// Draws the part of `vectors`, one for each point, that lies in the surface. Triangles with a
    /// vector that is not finite are left out. The threads do not change the result.
    ///
    /// # Errors
    ///
    /// [`Error::LargeAtlas`] or [`Error::ManyTriangles`] if the texels do not fit an atlas, and
    /// another variant if a setting is out of range or the vectors do not suit the surface.
    pub fn render(&self, surface: &Surface, vectors: &[[f64; 3]]) -> Result<Atlas, Error> {
        on_threads(self.threads, || self.draw(surface, vectors))
    }

    fn draw(&self, surface: &Surface, vectors: &[[f64; 3]]) -> Result<Atlas, Error> {
        check_range("resolution", self.resolution as f64, 1.0, 1e6)?;
        let filter = Filter::new(&self.kernel, self.length)?;
        let noise = self.texture.checked()?;
        let charts = chart::Charts::new(surface, vectors, self.resolution)?;
        let layout = atlas::Layout::new(&charts).ok_or_else(|| {
            let smaller = std::iter::successors(Some(self.resolution), |&resolution| {
                Some(resolution * 3 / 4).filter(|&r| r > 0)
            });
            let fits = |&resolution: &usize| {
                chart::Charts::new(surface, vectors, resolution)
                    .is_ok_and(|charts| atlas::Layout::new(&charts).is_some())
            };
            smaller
                .skip(1)
                .find(fits)
                .map_or(Error::ManyTriangles { triangles: charts.all.len() }, |fits| {
                    Error::LargeAtlas { fits }
                })
        })?;
        let values = draw::draw(&charts, &filter, noise, self.quality);
        Atlas::new(surface, &charts, layout, &values, noise.levels(self.length).1)
    }
}
