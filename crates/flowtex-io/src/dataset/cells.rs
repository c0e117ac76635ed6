use crate::error::{Result, bail};
use flowtex_field::Solid;

/// The shape of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellKind {
    /// Points and lines, which cover nothing.
    Thin,
    Polygon,
    /// Triangles, each made of three points in a row.
    Strip,
    Solid(Solid),
}

/// A list of cells, each with the indices of its points.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    kinds: Vec<CellKind>,
    ends: Vec<usize>,
    corners: Vec<usize>,
    /// Whether cells of higher order have been made linear.
    pub is_simplified: bool,
}

impl Cells {
    pub(crate) fn push(&mut self, kind: CellKind, corners: impl IntoIterator<Item = usize>) {
        self.kinds.push(kind);
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    /// Adds the boxes, or on a flat block the quads, between points numbered from `first` with
    /// the first of `size` fastest.
    pub(crate) fn push_block(&mut self, size: [usize; 3], first: usize) {
        let strides = [1, size[0], size[0] * size[1]];
        let steps: Vec<usize> =
            (0..3).filter(|&axis| size[axis] > 1).map(|axis| strides[axis]).collect();
        let (kind, offsets) = match *steps.as_slice() {
            [a, b, c] => {
                (CellKind::Solid(Solid::Voxel), vec![0, a, b, a + b, c, a + c, b + c, a + b + c])
            }
            [a, b] => (CellKind::Polygon, vec![0, a, a + b, b]),
            _ => (CellKind::Thin, Vec::new()),
        };
        let [columns, rows, layers] = size.map(|len| len.saturating_sub(1).max(1));
        for (k, j, i) in ndarray::indices((layers, rows, columns)) {
            self.push(
                kind,
                offsets.iter().map(|offset| first + i + j * strides[1] + k * strides[2] + offset),
            );
        }
    }

    /// Adds cells whose points are numbered from `first`.
    pub(crate) fn append(&mut self, other: &Self, first: usize) {
        other.iter().for_each(|(kind, corners)| {
            self.push(kind, corners.iter().map(|corner| first + corner))
        });
        self.is_simplified |= other.is_simplified;
    }

    pub(crate) fn check(&self, points: usize) -> Result<()> {
        for (cell, (_, corners)) in self.iter().enumerate() {
            if let Some(index) = corners.iter().find(|&&index| index >= points) {
                bail!(
                    Damaged,
                    "cell {cell} uses point {index}, but there are only {points} points"
                );
            }
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (CellKind, &[usize])> {
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        self.kinds
            .iter()
            .zip(starts.zip(&self.ends))
            .map(|(&kind, (start, &end))| (kind, &self.corners[start..end]))
    }

    /// Each solid, and the index of its cell.
    pub(crate) fn solids(&self) -> impl Iterator<Item = (usize, (Solid, &[usize]))> {
        self.iter().enumerate().filter_map(|(cell, (kind, corners))| match kind {
            CellKind::Solid(solid) => Some((cell, (solid, corners))),
            _ => None,
        })
    }

    /// Each flat piece, and the index of its cell.
    pub(crate) fn polygons(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.iter().enumerate().flat_map(|(cell, (kind, corners))| {
            let size = match kind {
                CellKind::Polygon => corners.len().max(1),
                CellKind::Strip => 3,
                CellKind::Thin | CellKind::Solid(_) => usize::MAX,
            };
            corners.windows(size).map(move |polygon| (cell, polygon))
        })
    }
}
