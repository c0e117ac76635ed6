//! Meshes in three dimensions, and flat slices through them.

use crate::{Error, Mesh};
use std::collections::HashMap;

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
}

impl Solid {
    /// The number of corners.
    pub fn corners(self) -> usize {
        match self {
            Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Hexahedron | Self::Voxel => 8,
        }
    }

    /// The faces, each as the indices of its corners in order round it.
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
        let height = |point: usize| points[point][axis] - position;
        let (mut slice, mut known, mut flat) = (Self::default(), HashMap::new(), Vec::new());
        let mut polygons = Vec::new();
        for (cell, (solid, corners)) in cells.into_iter().enumerate() {
            let corners = corners.as_ref();
            if corners.len() != solid.corners() {
                return Err(Error::CellCorners {
                    cell,
                    corners: corners.len(),
                    limit: solid.corners(),
                });
            } else if let Some(&index) = corners.iter().find(|&&index| index >= points.len()) {
                return Err(Error::CellIndex { cell, index, points: points.len() });
            } else if corners.iter().all(|&c| height(c) > 0.0)
                || corners.iter().all(|&c| height(c) <= 0.0)
            {
                continue;
            }
            // Each edge is in two faces, once each way, so taking it upwards takes it once.
            let edges = solid
                .faces()
                .iter()
                .flat_map(|face| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]));
            let crossed = edges
                .map(|edge| edge.map(|i| corners[i]))
                .filter(|&[a, b]| height(a) <= 0.0 && height(b) > 0.0);
            let mut cut = |[a, b]: [usize; 2]| {
                let edge = if height(a) == 0.0 { [a, a] } else { [a, b] };
                *known.entry(edge).or_insert_with(|| {
                    let t = height(a) / (height(a) - height(b));
                    let others = [usize::from(axis == 0), 2 - usize::from(axis == 2)];
                    flat.push(others.map(|i| points[a][i] + t * (points[b][i] - points[a][i])));
                    slice.cuts.push((edge, t));
                    flat.len() - 1
                })
            };
            let mut polygon: Vec<usize> = crossed.map(&mut cut).collect();
            sort_round(&mut polygon, &flat);
            if polygon.len() >= 3 {
                polygons.push(polygon);
                slice.cells.push(cell);
            }
        }
        Ok((Mesh::new(flat, polygons)?, slice))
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

fn sort_round(polygon: &mut Vec<usize>, points: &[[f64; 2]]) {
    let center =
        [0, 1].map(|i| polygon.iter().map(|&p| points[p][i]).sum::<f64>() / polygon.len() as f64);
    let angle = |&p: &usize| (points[p][1] - center[1]).atan2(points[p][0] - center[0]);
    polygon.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    polygon.dedup();
}
