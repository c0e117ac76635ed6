use std::sync::Arc;

use crate::{Axis, Grid, Mesh, Window};

/// The grid or mesh on which a field's data is given.
///
/// A picture weights every part of a field by its area. A simulation puts small cells where
/// something happens, so statistics and derivatives are better taken on the cells themselves.
///
/// ```
/// use flowtex_field::{Location, Mesh, MeshField, VectorField, Window};
///
/// let mesh = Mesh::new(vec![[0.0, 0.0], [3.0, 0.0], [0.0, 3.0]], [[0, 1, 2]])?;
/// let field = MeshField::new(mesh, Location::Cells, &[1.0], &[0.0])?;
/// let centers = field.cells().unwrap().centers(Window::new(0.0, 3.0, 0.0, 3.0)?, 100);
/// assert_eq!(centers, [[1.0, 1.0]]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Cells<'a> {
    /// A rectilinear grid, with a sample in each cell.
    Grid(&'a Grid),
    /// Polygons.
    Mesh(&'a Arc<Mesh>),
}

impl Cells<'_> {
    /// Whether all cells are known to have one size, as those of an evenly spaced grid do.
    pub fn is_uniform(&self) -> bool {
        matches!(self, Self::Grid(grid) if grid.x().is_even() && grid.y().is_even())
    }

    /// The centres of the cells within `window`. If there are more than `limit`, they are thinned
    /// evenly to at most that many.
    pub fn centers(&self, window: Window, limit: usize) -> Vec<[f64; 2]> {
        match self {
            Self::Grid(grid) => {
                let along = |axis: &Axis, index: usize| {
                    let span = window.min()[index]..=window.max()[index];
                    let within = axis.coordinates().iter().copied().filter(|c| span.contains(c));
                    thinned(within.collect(), limit.isqrt())
                };
                let columns = along(grid.x(), 0);
                let rows = along(grid.y(), 1);
                rows.iter().flat_map(|&y| columns.iter().map(move |&x| [x, y])).collect()
            }
            Self::Mesh(mesh) => {
                thinned(mesh.centers().filter(|&center| window.contains(center)).collect(), limit)
            }
        }
    }
}

/// One item from each of `limit` equal runs of the list. Its place in the run follows the golden
/// ratio, because a fixed stride could pick the same column from every row of a structured mesh.
fn thinned<T: Copy>(items: Vec<T>, limit: usize) -> Vec<T> {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    if items.len() <= limit {
        return items;
    }
    let run = items.len() as f64 / limit as f64;
    let pick = |index: usize| {
        let place = index as f64 + (index as f64 * GOLDEN_RATIO).fract();
        items[(place * run) as usize]
    };
    (0..limit).map(pick).collect()
}
