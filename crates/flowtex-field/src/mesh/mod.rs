//! Flat meshes of triangles, quads and polygons, and the fields on them.
//!
//! A cell is interpolated linearly over the fan of triangles round its centre. That is exact for
//! a linear field, favours no diagonal of a quad, and honours data given at cell centres.

mod build;
mod fill;
mod globe;
mod locate;
mod nodes;
mod project;
#[cfg(feature = "scatter")]
mod scatter;
mod structured;
mod tree;

use crate::{Cells, Domain, Error, Lattice, RowSink, ScalarField, VectorField};
use nodes::Nodes;
pub use project::visible_cells;
use std::sync::{Arc, OnceLock};
use tree::BoxTree;
pub(crate) use tree::bounds;

/// Whether values belong to a mesh's points or to its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// One value for each point.
    #[default]
    Points,
    /// One value for each cell, at its centre.
    Cells,
}

/// Polygons in the plane, which may be concave, very thin, or wound either way.
///
/// Whatever no cell covers is a gap. Cells with no area, or with a point that is not finite, are
/// left out.
///
/// ```
/// use flowtex_field::{Location, Mesh, MeshField, VectorField};
///
/// let mesh = Mesh::new(vec![[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]], [[0, 1, 2]])?;
/// let field = MeshField::new(mesh, Location::Points, &[0.0, 4.0, 0.0], &[1.0, 1.0, 1.0])?;
/// assert!((field.at([1.0, 2.0])[0] - 1.0).abs() < 1e-12);
/// assert!(field.at([3.0, 3.0])[0].is_nan());
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Debug)]
pub struct Mesh {
    /// The points that were given, then copies of them moved across the date line or to a pole.
    points: Vec<[f64; 2]>,
    /// The point that each copy stands for.
    copies: Vec<u32>,
    /// Anticlockwise, and wholly visible from their centres.
    cells: Vec<Cell>,
    corners: Vec<u32>,
    /// The numbers of cells that were given, and that were left out.
    cell_count: usize,
    dropped: usize,
    tree: BoxTree,
    domain: Domain,
    /// For each corner, the cell across the edge that starts there.
    neighbors: OnceLock<Vec<u32>>,
}

#[derive(Clone, Debug)]
struct Cell {
    corners: std::ops::Range<u32>,
    center: [f64; 2],
    /// The cell that was given, of which this may be a part.
    parent: u32,
}

impl Mesh {
    /// Makes the mesh of `cells`, each a list of indices into `points` in order round the polygon.
    ///
    /// # Errors
    ///
    /// - [`Error::CellIndex`] if a cell refers to a point that does not exist.
    /// - [`Error::CellCorners`] if a cell has more than 512 corners.
    /// - [`Error::MeshSize`] if there are more than 2²⁹ points, cells or corners.
    /// - [`Error::EmptyMesh`] if no cell has an area.
    pub fn new(
        points: Vec<[f64; 2]>,
        cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        build::Builder::new(points, false)?.add_all(cells)?.finish()
    }

    /// Makes a mesh whose points are longitudes and latitudes in degrees, for eastward and
    /// northward components. Cells may cross the date line or contain a pole.
    ///
    /// # Errors
    ///
    /// [`Error::Latitude`] for latitudes beyond the poles, and the errors of [`new`](Self::new).
    pub fn geographic(
        points: Vec<[f64; 2]>,
        cells: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        build::Builder::new(points, true)?.add_all(cells)?.finish()
    }

    /// Sets whether y increases down the picture, as in an image.
    #[must_use]
    pub fn y_down(self, y_down: bool) -> Self {
        Self { domain: self.domain.y_down(y_down), ..self }
    }

    /// How many values a field at `location` needs.
    pub fn count(&self, location: Location) -> usize {
        if location == Location::Points {
            self.points.len() - self.copies.len()
        } else {
            self.cell_count
        }
    }

    /// The number of cells that were left out, for having no area or a point that is not finite.
    pub fn dropped_cells(&self) -> usize {
        self.dropped
    }

    /// The bounds and the coordinate system of fields on this mesh.
    pub fn domain(&self) -> Domain {
        self.domain
    }

    pub(crate) fn centers(&self) -> impl Iterator<Item = [f64; 2]> {
        self.cells.iter().map(|cell| cell.center)
    }

    /// For each given point, the weighted mean of a value over the cells that meet there.
    /// `of_cell` takes a cell's centre and corners, and returns its value and its weight.
    pub(crate) fn mean_at_points(
        &self,
        of_cell: impl Fn([f64; 2], &[[f64; 2]]) -> (f64, f64),
    ) -> Vec<f64> {
        let mut sums = vec![[0.0; 2]; self.count(Location::Points)];
        for cell in &self.cells {
            let points = || self.corners(cell).iter().map(|&point| point as usize);
            let corners: Vec<[f64; 2]> = points().map(|point| self.points[point]).collect();
            let (value, weight) = of_cell(cell.center, &corners);
            for point in points().filter(|_| value.is_finite()) {
                let [sum, total] = &mut sums[self.original(point)];
                *sum += weight * value;
                *total += weight;
            }
        }
        sums.into_iter().map(|[sum, total]| sum / total).collect()
    }

    fn corners(&self, cell: &Cell) -> &[u32] {
        &self.corners[cell.corners.start as usize..cell.corners.end as usize]
    }

    /// The two points of each edge of a cell, in order.
    fn edges(&self, cell: &Cell) -> impl Iterator<Item = [usize; 2]> {
        edges(self.corners(cell))
    }

    /// The given point that a point or a copy stands for.
    fn original(&self, point: usize) -> usize {
        point
            .checked_sub(self.count(Location::Points))
            .map_or(point, |copy| self.copies[copy] as usize)
    }

    /// What to add to the x of the cells to bring some of them between `min` and `max`.
    fn turns(&self, min: f64, max: f64) -> impl Iterator<Item = f64> + use<> {
        let [low, high] = self.tree.bounds();
        let turns = match self.domain.is_geographic() {
            true => {
                ((min - high[0]) / 360.0).ceil() as i64..=((max - low[0]) / 360.0).floor() as i64
            }
            false => 0..=0,
        };
        // No picture of the Earth goes round it more often than this.
        turns.take(64).map(|turn| 360.0 * turn as f64)
    }
}

fn edges(corners: &[u32]) -> impl Iterator<Item = [usize; 2]> {
    let next = corners.iter().skip(1).chain(corners.first());
    corners.iter().zip(next).map(|(&a, &b)| [a as usize, b as usize])
}

/// Twice the area of a triangle; negative if it is wound clockwise.
#[inline]
fn cross(origin: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])
}

/// A vector field on a [`Mesh`].
///
/// Each cell is interpolated linearly over the fan of triangles round its centre, which is exact
/// for a linear field.
///
/// Sampling a lattice rasterises the cells in view, in time proportional to cells plus points. This
/// is the mesh unit filling (MUFP) of the paper on random increment streamlines. A single point is
/// found by walking from the cell that this thread found last, or else in a tree of bounding boxes.
#[derive(Debug)]
pub struct MeshField(Nodes);

impl MeshField {
    /// The field with components `u` and `v` at `location`. A value that is not finite is missing.
    ///
    /// # Errors
    ///
    /// [`Error::ValueCount`] unless each component has [`Mesh::count`] values, and
    /// [`Error::AllMissing`] if none is finite.
    pub fn new(
        mesh: impl Into<Arc<Mesh>>,
        location: Location,
        u: &[f64],
        v: &[f64],
    ) -> Result<Self, Error> {
        Nodes::new(mesh.into(), location, u, v).map(Self)
    }
}

impl VectorField for MeshField {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        self.0.at(point)
    }

    fn domain(&self) -> Domain {
        self.0.mesh.domain
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        fill::sample(&self.0, lattice, sink);
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.0.has_wall_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        Some(Cells::Mesh(&self.0.mesh))
    }
}

/// A scalar field on a [`Mesh`], interpolated as a [`MeshField`] is.
#[derive(Debug)]
pub struct MeshScalar(Nodes);

impl MeshScalar {
    /// The field with `values` at `location`.
    ///
    /// # Errors
    ///
    /// The same as for [`MeshField::new`].
    pub fn new(
        mesh: impl Into<Arc<Mesh>>,
        location: Location,
        values: &[f64],
    ) -> Result<Self, Error> {
        Nodes::new(mesh.into(), location, values, values).map(Self)
    }
}

impl ScalarField for MeshScalar {
    fn at(&self, point: [f64; 2]) -> f64 {
        self.0.at(point)[0]
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        fill::sample(&self.0, lattice, &mut |row, values, _| sink(row, values));
    }

    fn cells(&self) -> Option<Cells<'_>> {
        Some(Cells::Mesh(&self.0.mesh))
    }
}
