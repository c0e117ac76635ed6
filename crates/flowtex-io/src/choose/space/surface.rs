use super::{Block, arrays, block};
use crate::choose::context::Context;
use crate::dataset::Cells;
use crate::error::{Result, bail};
use crate::{Dataset, Error, Selection};

/// Vectors on polygons in space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceReading {
    /// The positions of the points.
    pub points: Vec<[f64; 3]>,
    /// The points round each polygon.
    pub polygons: Vec<Vec<usize>>,
    /// The vector at each point.
    pub vectors: Vec<[f64; 3]>,
    /// The scalar at each point, if one was named.
    pub scalar: Option<Vec<f64>>,
    /// Each assumption that was made, as a sentence.
    pub notes: Vec<String>,
}

impl Dataset {
    /// Reads the polygons of a mesh, or the outer faces of its solid cells, with their vectors.
    pub fn read_surface(
        &self,
        selection: &Selection,
        scalar: Option<&str>,
    ) -> Result<SurfaceReading, Error> {
        read(&Context::new(self, selection), scalar).map_err(|kind| self.error(kind))
    }
}

fn read(context: &Context<'_>, scalar: Option<&str>) -> Result<SurfaceReading> {
    let (mut mesh, mut columns) = (None, Vec::new());
    for array in arrays(context, scalar)? {
        let values = match block(context, &array)? {
            Block::Mesh(points, cells, values) => {
                mesh.get_or_insert_with(|| (points, faces(context, cells)));
                values
            }
            Block::Lattice([xs, ys, zs], values) => {
                mesh.get_or_insert_with(|| {
                    let mut cells = Cells::default();
                    cells.push_block([xs.len(), ys.len(), zs.len()], 0);
                    (
                        values.indexed_iter().map(|((k, j, i), _)| [xs[i], ys[j], zs[k]]).collect(),
                        faces(context, &cells),
                    )
                });
                values.into_iter().collect()
            }
        };
        if columns.first().is_some_and(|first: &Vec<f64>| first.len() != values.len()) {
            bail!(Selection, "{} is not at the points of the first component", array.variable.name);
        }
        columns.push(values);
    }
    let (points, polygons) = mesh.unwrap_or_default();
    let vectors: Vec<_> =
        (0..points.len()).map(|i| [0, 1, 2].map(|axis| columns[axis][i])).collect();
    let is_still = |face: &&Vec<usize>| face.iter().all(|&i| vectors.get(i) == Some(&[0.0; 3]));
    let percent = 100 * polygons.iter().filter(is_still).count() / polygons.len().max(1);
    if percent >= 10 {
        context.note(format!(
            "the vectors are zero on {percent}% of the faces, which show plain noise; on walls \
             with no slip, draw the shear stress"
        ));
    }
    Ok(SurfaceReading {
        points,
        polygons,
        vectors,
        scalar: columns.into_iter().nth(3),
        notes: context.notes(),
    })
}

/// The faces that belong to just one solid; or if there are no solids, the polygons.
fn faces(context: &Context<'_>, cells: &Cells) -> Vec<Vec<usize>> {
    let mut faces: Vec<([usize; 4], &[usize], &[usize])> = Vec::new();
    for (_, (solid, corners)) in cells.solids() {
        for &face in solid.faces() {
            let mut key: [usize; 4] =
                std::array::from_fn(|i| face.get(i).map_or(usize::MAX, |&corner| corners[corner]));
            key.sort_unstable();
            faces.push((key, face, corners));
        }
    }
    if faces.is_empty() {
        return cells.polygons().map(|(_, polygon)| polygon.to_vec()).collect();
    }
    context.note("the cells are solid, so their outer surface is drawn".to_owned());
    faces.sort_unstable_by_key(|face| face.0);
    let outer = faces.chunk_by(|a, b| a.0 == b.0).filter(|shared| shared.len() == 1);
    outer.map(|shared| shared[0].1.iter().map(|&corner| shared[0].2[corner]).collect()).collect()
}
