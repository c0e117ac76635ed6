use crate::error::{Result, bail};
use flowtex_field::Solid;
use std::borrow::Cow;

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
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cells {
    kinds: Vec<CellKind>,
    ends: Vec<usize>,
    corners: Vec<usize>,
    parts: Option<Box<Parts>>,
    /// Whether cells of higher order have been made linear.
    pub is_simplified: bool,
}

/// The linear cells into which those of higher order are divided, so that every node counts.
#[derive(Clone, Debug, Default, PartialEq)]
struct Parts {
    cells: Cells,
    /// The index of the whole cell that each part belongs to, in ascending order.
    owners: Vec<usize>,
}

impl Cells {
    pub(crate) fn push(&mut self, kind: CellKind, corners: impl IntoIterator<Item = usize>) {
        self.kinds.push(kind);
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    /// Adds a part of the cell that was pushed last, which is then drawn as its parts.
    pub(crate) fn push_part(&mut self, kind: CellKind, corners: impl IntoIterator<Item = usize>) {
        let parts = self.parts.get_or_insert_default();
        parts.cells.push(kind, corners);
        parts.owners.push(self.kinds.len() - 1);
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

    /// Adds the cells of `other` whose indices are `wanted`, with their points renumbered.
    pub(crate) fn append(
        &mut self,
        other: &Self,
        wanted: impl Fn(usize) -> bool,
        renumber: impl Fn(usize) -> usize,
    ) {
        let mut parts = other.parts().peekable();
        for (cell, (kind, corners)) in other.iter().enumerate().filter(|(cell, _)| wanted(*cell)) {
            self.push(kind, corners.iter().map(|&corner| renumber(corner)));
            while let Some((owner, (kind, corners))) = parts.next_if(|(owner, _)| *owner <= cell) {
                if owner == cell {
                    self.push_part(kind, corners.iter().map(|&corner| renumber(corner)));
                }
            }
        }
        self.is_simplified |= other.is_simplified;
    }

    pub(crate) fn check(&self, points: usize) -> Result<()> {
        for (cell, (_, corners)) in self.iter().enumerate().chain(self.parts()) {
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

    fn parts(&self) -> impl Iterator<Item = (usize, (CellKind, &[usize]))> {
        self.parts.iter().flat_map(|parts| parts.owners.iter().copied().zip(parts.cells.iter()))
    }

    /// The cells that are not divided and the parts of the others, each with its cell's index.
    fn shapes(&self) -> impl Iterator<Item = (usize, (CellKind, &[usize]))> {
        let divided = self.parts.as_ref().map_or(&[][..], |parts| &parts.owners);
        let is_whole = move |cell: &usize| divided.binary_search(cell).is_err();
        self.iter().enumerate().filter(move |(cell, _)| is_whole(cell)).chain(self.parts())
    }

    /// The same cells with one shape each, as suits values that belong to the cells.
    pub(crate) fn undivided(&self) -> Cow<'_, Self> {
        match self.parts {
            Some(_) => Cow::Owned(Self { parts: None, ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }

    /// Each solid, and the index of its cell.
    pub(crate) fn solids(&self) -> impl Iterator<Item = (usize, (Solid, &[usize]))> {
        self.shapes().filter_map(|(cell, (kind, corners))| match kind {
            CellKind::Solid(solid) => Some((cell, (solid, corners))),
            _ => None,
        })
    }

    /// Each flat piece, and the index of its cell.
    pub(crate) fn polygons(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.shapes().flat_map(|(cell, (kind, corners))| {
            let size = match kind {
                CellKind::Polygon => corners.len().max(1),
                CellKind::Strip => 3,
                CellKind::Thin | CellKind::Solid(_) => usize::MAX,
            };
            corners.windows(size).map(move |polygon| (cell, polygon))
        })
    }

    /// The faces that belong to just one solid; none if there are no solids.
    pub(crate) fn outer_faces(&self) -> Vec<Vec<usize>> {
        let mut keys = Vec::new();
        self.for_each_face(|ring| keys.push((face_key(ring), keys.len())));
        let mut is_outer = vec![false; keys.len()];
        keys.sort_unstable();
        for shared in keys.chunk_by(|a, b| a.0 == b.0) {
            is_outer[shared[0].1] = shared.len() == 1;
        }
        let mut is_outer = is_outer.into_iter();
        let mut faces = Vec::new();
        self.for_each_face(|ring| {
            if is_outer.next() == Some(true) {
                faces.push(ring.to_vec());
            }
        });
        faces
    }

    /// Visits the faces that have an area, without their repeated points. Some programs write
    /// every solid as a brick, and repeat corners to make tetrahedra, wedges and pyramids.
    fn for_each_face(&self, mut visit: impl FnMut(&[usize])) {
        let mut ring = Vec::new();
        for (_, (solid, corners)) in self.solids() {
            solid.for_each_face(corners, |face| {
                face.clone_into(&mut ring);
                ring.dedup();
                if ring.first() == ring.last() {
                    ring.pop();
                }
                let is_folded = matches!(*ring, [a, b, c, d] if a == c || b == d);
                if ring.len() >= 3 && !is_folded {
                    visit(&ring);
                }
            });
        }
    }
}

/// What a face has in common with its twin: its three lowest points, and the sum of them all.
fn face_key(ring: &[usize]) -> [usize; 4] {
    let mut key = [usize::MAX; 4];
    for &point in ring {
        key[3] = point;
        key.sort_unstable();
    }
    key[3] = ring.iter().sum();
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn collapsed_bricks_have_the_outer_faces_of_the_solids_that_they_stand_for() {
        // Two tetrahedra on the two sides of one triangle, collapsed in different ways.
        let mut cells = Cells::default();
        cells.push(CellKind::Solid(Solid::Hexahedron), [0, 1, 2, 2, 3, 3, 3, 3]);
        cells.push(CellKind::Solid(Solid::Hexahedron), [0, 0, 2, 1, 4, 4, 4, 4]);
        let faces = cells.outer_faces();
        assert_eq!(faces.len(), 6);
        assert!(faces.iter().all(|face| face.len() == 3 && face.iter().any(|&point| point > 2)));
    }

    #[test]
    fn a_divided_cell_is_drawn_as_its_parts_unless_it_is_wanted_whole() {
        let mut cells = Cells::default();
        cells.push(CellKind::Polygon, [0, 1, 2, 3]);
        cells.push_part(CellKind::Polygon, [0, 1, 2]);
        cells.push_part(CellKind::Polygon, [0, 2, 3]);
        cells.push(CellKind::Polygon, [1, 4, 2]);
        let owners = |cells: &Cells| cells.polygons().map(|(cell, _)| cell).collect::<Vec<_>>();
        assert_eq!(owners(&cells), [1, 0, 0]);
        assert_eq!(owners(&cells.undivided()), [0, 1]);
        assert!(cells.outer_faces().is_empty());
    }
}
