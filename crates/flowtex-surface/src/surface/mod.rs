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

pub use atlas::{Atlas, Corner};
pub use mesh::Surface;

use crate::Error;
use crate::noise::Solid;

/// Settings for LIC on a surface. They are checked when it is drawn.
#[derive(Clone, Debug)]
pub struct SurfaceLic {
    length: f64,
    kernel: Kernel,
    resolution: usize,
    seed: u64,
}

impl Default for SurfaceLic {
    fn default() -> Self {
        Self { length: 40.0, kernel: Kernel::boxcar(), resolution: 1000, seed: 0 }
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

    /// Chooses among patterns of noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws the part of `vectors`, one for each point, that lies in the surface. Triangles with a
    /// vector that is not finite are left out. The threads do not change the result.
    pub fn render(&self, surface: &Surface, vectors: &[[f64; 3]]) -> Result<Atlas, Error> {
        check_range("resolution", self.resolution as f64, 1.0, 1e6)?;
        let (filter, noise) =
            (Filter::new(&self.kernel, self.length)?, Solid::new(self.seed, None));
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
        let values = draw::draw(&charts, &filter, noise);
        Atlas::new(surface, &charts, layout, &values, noise.levels(self.length).1)
    }
}
