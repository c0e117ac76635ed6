//! Meshes in three dimensions, and flat slices through them.

mod cutter;

use crate::{Error, Mesh};
use cutter::Cutter;

/// A solid cell, with its corners in the order that VTK gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solid {
    /// Four corners.
    Tetrahedron,
    /// Four corners round the base, then the tip.
    Pyramid,
    /// Two triangles.
    Wedge,
    /// Four corners round the bottom, then four round the top.
    Hexahedron,
    /// A box whose corners are numbered with x fastest, then y, then z.
    Voxel,
    /// Any number of flat faces, which need not make a convex cell. In place of corners it lists
    /// the points round each face in turn, closing each face by repeating its first point.
    Polyhedron,
}

impl Solid {
    /// The number of corners; 0 for a polyhedron, which has no fixed number.
    pub fn corners(self) -> usize {
        match self {
            Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Hexahedron | Self::Voxel => 8,
            Self::Polyhedron => 0,
        }
    }

    /// The faces, each as the indices of its corners in order round it. A polyhedron has no
    /// fixed faces; see [`for_each_face`](Self::for_each_face).
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Self::Wedge => &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
            Self::Hexahedron => &[
                &[0, 3, 2, 1],
                &[4, 5, 6, 7],
                &[0, 1, 5, 4],
                &[1, 2, 6, 5],
                &[2, 3, 7, 6],
                &[3, 0, 4, 7],
            ],
            Self::Voxel => &[
                &[0, 2, 3, 1],
                &[4, 5, 7, 6],
                &[0, 1, 5, 4],
                &[1, 3, 7, 5],
                &[3, 2, 6, 7],
                &[2, 0, 4, 6],
            ],
            Self::Polyhedron => &[],
        }
    }

    /// Calls `visit` with the points round each face of the cell that has these `corners`.
    ///
    /// # Panics
    ///
    /// If there are fewer than [`corners`](Self::corners).
    pub fn for_each_face(self, corners: &[usize], mut visit: impl FnMut(&[usize])) {
        if self == Self::Polyhedron {
            let mut rest = corners;
            while let [first, others @ ..] = rest {
                let len = 1 + others.iter().take_while(|&point| point != first).count();
                visit(&rest[..len]);
                rest = rest.get(len + 1..).unwrap_or_default();
            }
        }
        for face in self.faces() {
            let points: [usize; 4] = std::array::from_fn(|i| corners[face[i % face.len()]]);
            visit(&points[..face.len()]);
        }
    }
}

/// A planar cut through solid cells, which maps their data on to the resulting flat [`Mesh`].
///
/// ```
/// use flowtex_field::{Slice, Solid};
///
/// let points = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
/// let (mesh, slice) = Slice::new(&points, [(Solid::Tetrahedron, [0, 1, 2, 3])], 2, 1.0)?;
/// assert_eq!(mesh.domain().bounds().unwrap().max(), [1.0, 1.0]);
/// assert_eq!(slice.point_values(&[0.0, 0.0, 0.0, 8.0]), [4.0; 3]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Slice {
    /// For each point of the mesh, the ends of the edge that it lies on, and how far along.
    cuts: Vec<([usize; 2], f64)>,
    /// For each cell of the mesh, the solid cell that it came from.
    cells: Vec<usize>,
}

impl Slice {
    /// Cuts `cells` where the coordinate along `axis` (0 to 2) is `position`. The two other axes,
    /// in order, become the mesh's x and y.
    ///
    /// # Errors
    ///
    /// - [`Error::Range`] if `axis` is above 2.
    /// - [`Error::SliceOutside`] or [`Error::EmptyMesh`] if the plane cuts no cell.
    /// - [`Error::CellCorners`] or [`Error::CellIndex`] if a cell is malformed.
    pub fn new(
        points: &[[f64; 3]],
        cells: impl IntoIterator<Item = (Solid, impl AsRef<[usize]>)>,
        axis: usize,
        position: f64,
    ) -> Result<(Mesh, Self), Error> {
        crate::check_range("axis", axis as f64, 0.0, 2.0)?;
        let (min, max) = points
            .iter()
            .fold((f64::MAX, f64::MIN), |(min, max), p| (min.min(p[axis]), max.max(p[axis])));
        // A plane on the outer face, to within the rounding of the file, still cuts the cells.
        let slack = 1e-6 * (max - min);
        if !(min - slack..=max + slack).contains(&position) {
            return Err(Error::SliceOutside { position, min, max });
        }
        let position = position.max(min + slack).min(max - slack);
        let mut cutter = Cutter::new(points, axis, position);
        for (cell, (solid, corners)) in cells.into_iter().enumerate() {
            cutter.cut(cell, solid, corners.as_ref())?;
        }
        cutter.finish()
    }

    /// Interpolates values at the points of the solid mesh linearly to the points of the slice.
    pub fn point_values(&self, values: &[f64]) -> Vec<f64> {
        let at = |index: usize| values.get(index).copied().unwrap_or(f64::NAN);
        self.cuts.iter().map(|&([a, b], t)| at(a) + t * (at(b) - at(a))).collect()
    }

    /// Given a value for each solid cell, returns the value for each cell of the slice.
    pub fn cell_values(&self, values: &[f64]) -> Vec<f64> {
        self.cells.iter().map(|&cell| values.get(cell).copied().unwrap_or(f64::NAN)).collect()
    }
}
