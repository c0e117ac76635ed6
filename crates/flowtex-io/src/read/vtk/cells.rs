//! The lists of numbers by which every VTK format gives its cells.

use super::piece::Array;
use super::shapes::{self, LAGRANGE_HEXAHEDRON, Layout, Misfit, POLYHEDRON};
use crate::dataset::{CellKind, Cells, check_memory};
use crate::error::{Result, bail, fault};
use flowtex_field::Solid;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// The types that stand for the four lists of polygonal data, in the order of their cells.
pub(super) const POLY_TYPES: [f64; 4] = [2.0, 4.0, 7.0, 6.0];

/// Runs of indices, of which run `i` is `items[ends[i - 1]..ends[i]]`.
#[derive(Default)]
pub(super) struct Runs {
    pub items: Vec<f64>,
    pub ends: Vec<f64>,
}

/// Where polyhedra have their faces.
#[derive(Default)]
pub(super) enum Faces {
    /// A cell's own run is its number of faces, then each face's length and points.
    #[default]
    Inline,
    /// The same, in runs of their own. Other cells have an end of -1.
    Streams(Runs),
    /// The points of each face, and the faces of each cell.
    Shared { points: Runs, of_cells: Runs },
}

#[derive(Default)]
pub(super) struct Topology {
    pub points: Runs,
    pub types: Vec<f64>,
    pub faces: Faces,
}

/// A type, a number of nodes and the stated degrees.
type Key = (i64, usize, Option<[usize; 3]>);

impl Runs {
    fn get(&self, run: usize) -> Option<&[f64]> {
        let start = run.checked_sub(1).map_or(Some(&0.0), |before| self.ends.get(before))?;
        self.items.get(index(*start)?..index(*self.ends.get(run)?)?)
    }
}

fn index(number: f64) -> Option<usize> {
    Some(number as usize).filter(|&index| index as f64 == number)
}

impl Topology {
    /// Adds cells that are all of one type, as a list of polygonal data has.
    pub(super) fn extend(&mut self, runs: Runs, code: f64) {
        let before = self.points.items.len() as f64;
        self.types.resize(self.types.len() + runs.ends.len(), code);
        self.points.ends.extend(runs.ends.iter().map(|end| before + end));
        let used = runs.ends.last().map_or(0, |&end| end as usize);
        self.points.items.extend(runs.items.into_iter().take(used));
    }

    /// The cells, given x, y and z of each point, and the arrays at the cells.
    pub(super) fn into_cells(mut self, positions: &[f64], arrays: &[Array]) -> Result<Cells> {
        if self.points.ends.len() != self.types.len() {
            bail!(
                Damaged,
                "there are {} cells but {} cell types",
                self.points.ends.len(),
                self.types.len()
            );
        }
        check_memory(self.points.items.len(), 2 * size_of::<usize>())?;
        if let Faces::Streams(streams) = &mut self.faces {
            (1..streams.ends.len())
                .for_each(|i| streams.ends[i] = streams.ends[i].max(streams.ends[i - 1]));
            streams.ends.iter_mut().for_each(|end| *end = end.max(0.0));
        }
        let degrees = arrays.iter().find(|array| array.name == "HigherOrderDegrees");
        let degrees = degrees.map(|array| array.values.clone().into_vec()).unwrap_or_default();
        let mut layouts = Layouts::default();
        let mut cells = Cells::default();
        let mut nodes = Vec::new();
        let mut room = self.room_for_faces();
        for (cell, &code) in self.types.iter().enumerate() {
            let Some(run) = self.points.get(cell) else {
                bail!(
                    Damaged,
                    "cell {cell} runs beyond the {} entries of the connectivity",
                    self.points.items.len()
                );
            };
            nodes.clear();
            if code as i64 == POLYHEDRON {
                self.faces_of(cell, run, &mut nodes, &mut room).ok_or_else(|| {
                    fault!(Damaged, "the faces of cell {cell}, a polyhedron, make no sense")
                })?;
                cells.push(CellKind::Solid(Solid::Polyhedron), nodes.iter().copied());
                continue;
            }
            for &number in run {
                nodes.push(
                    index(number)
                        .ok_or_else(|| fault!(Damaged, "cell {cell} uses point {number}"))?,
                );
            }
            let stated = degrees
                .as_chunks()
                .0
                .get(cell)
                .map(|degrees: &[f64; 3]| degrees.map(|d| d as usize));
            let layout = layouts.get((code as i64, nodes.len(), stated)).map_err(|misfit| match misfit {
                Misfit::Count => fault!(Damaged, "cell {cell} has {} points, which does not fit its type {code}", run.len()),
                Misfit::Type => fault!(
                    Unsupported,
                    "cell {cell} has the VTK type {code}, which is not read; convert the mesh, for example with ParaView's Tetrahedralize"
                ),
            })?;
            if code as i64 == LAGRANGE_HEXAHEDRON {
                renumber_old_hexahedron(&mut nodes, stated, positions);
            }
            cells.push(layout.whole.0, layout.whole.1.iter().map(|&node| nodes[node]));
            for (kind, corners) in &layout.parts {
                cells.push_part(*kind, corners.iter().map(|&node| nodes[node]));
            }
            cells.is_simplified |= layout.is_simplified;
        }
        Ok(cells)
    }

    /// The most points that the faces of all polyhedra may have. A face has two sides, so a file
    /// that uses its faces more often than that is not sound, and could fill the memory.
    fn room_for_faces(&self) -> usize {
        match &self.faces {
            Faces::Shared { points, .. } => 2 * points.items.len(),
            _ => usize::MAX,
        }
    }

    /// Lists a polyhedron's faces as [`Solid::Polyhedron`] wants them.
    fn faces_of(
        &self,
        cell: usize,
        run: &[f64],
        out: &mut Vec<usize>,
        room: &mut usize,
    ) -> Option<()> {
        let mut add = |face: &[f64]| {
            *room = room.checked_sub(face.len())?;
            if let [first, others @ ..] = face {
                let others = others.iter().filter(|&point| point != first);
                for &point in [first].into_iter().chain(others).chain([first]) {
                    out.push(index(point)?);
                }
            }
            Some(())
        };
        let mut stream = match &self.faces {
            Faces::Inline => run,
            Faces::Streams(streams) => streams.get(cell)?,
            Faces::Shared { points, of_cells } => {
                return of_cells
                    .get(cell)?
                    .iter()
                    .try_for_each(|&face| add(points.get(index(face)?)?));
            }
        };
        for _ in 0..index(*stream.split_off_first()?)? {
            let len = index(*stream.split_off_first()?)?;
            add(stream.split_off(..len)?)?;
        }
        Some(())
    }
}

/// The layouts that have been made. Cells mostly come in long runs of one kind.
#[derive(Default)]
struct Layouts {
    all: Vec<(Key, Layout)>,
    places: HashMap<Key, usize>,
    last: usize,
}

impl Layouts {
    fn get(&mut self, key: Key) -> Result<&Layout, Misfit> {
        if self.all.get(self.last).is_none_or(|(last, _)| *last != key) {
            self.last = match self.places.entry(key) {
                Entry::Occupied(place) => *place.get(),
                Entry::Vacant(place) => {
                    self.all.push((key, shapes::layout(key.0, key.1, key.2)?));
                    *place.insert(self.all.len() - 1)
                }
            };
        }
        Ok(&self.all[self.last].1)
    }
}

/// Before VTK 9, the last two upright edges of a Lagrange hexahedron came the other way round.
/// Writers do not all mark which order they use, but the positions of the nodes show it.
fn renumber_old_hexahedron(nodes: &mut [usize], stated: Option<[usize; 3]>, positions: &[f64]) {
    let degrees = super::lagrange::Family::Hexahedron.degrees(nodes.len(), stated);
    let Some([i, j, k @ (1..)]) = degrees.map(|degrees| degrees.map(|degree| degree - 1)) else {
        return;
    };
    let third = 8 + 4 * (i + j) + 2 * k;
    let distance = |a: usize, b: usize| {
        let at = |node: usize| {
            positions.as_chunks::<3>().0.get(nodes[node]).copied().unwrap_or_default()
        };
        at(a).iter().zip(at(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
    };
    if distance(third, 3) + distance(third + k, 2) < distance(third, 2) + distance(third + k, 3) {
        nodes[third..third + 2 * k].rotate_left(k);
    }
}
