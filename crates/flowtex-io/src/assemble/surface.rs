//! Vectors on polygons in space.

use super::block::Block;
use crate::dataset::Cells;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Evidence, Plan, Question, Record};

pub(crate) struct Surface {
    pub points: Vec<[f64; 3]>,
    pub polygons: Vec<Vec<usize>>,
    pub vectors: Vec<[f64; 3]>,
    pub scalar: Option<Vec<f64>>,
}

pub(crate) fn assemble(
    plan: &Plan<'_>,
    scalar: Option<&Plan<'_>>,
    record: &Record,
) -> Outcome<Surface> {
    let block = Block::of(plan, record)?;
    let (points, polygons) = match &block {
        Block::Mesh(points, cells, _) => (points.clone(), faces(cells, record)),
        Block::Lattice([xs, ys, zs], _) => {
            let mut cells = Cells::default();
            cells.push_block([xs.len(), ys.len(), zs.len()], 0);
            let indices = ndarray::indices((zs.len(), ys.len(), xs.len()));
            (
                indices.into_iter().map(|(k, j, i)| [xs[i], ys[j], zs[k]]).collect(),
                faces(&cells, record),
            )
        }
    };
    let components = lists(block);
    let mut vectors: Vec<_> =
        (0..points.len()).map(|i| [0, 1, 2].map(|axis| components[axis][i])).collect();
    for gaps in Block::overlays(plan, record)?.into_iter().flat_map(lists) {
        if gaps.len() == vectors.len() {
            vectors
                .iter_mut()
                .zip(gaps)
                .for_each(|(vector, gap)| *vector = vector.map(|c| c + gap));
        } else {
            let answer = Answer::new(Question::Missing, Evidence::Assumed, "a mask is not applied");
            record.warn(answer.because("it is not given at the points of the surface"));
        }
    }
    let mut values = None;
    if let Some(scalar) = scalar {
        values = lists(Block::of(scalar, record)?).pop();
        if values.as_ref().is_some_and(|values| values.len() != points.len()) {
            let name = &scalar.quantity.first().variable.name;
            refuse!(Mismatch, "{name} is not at the points of the first component");
        }
    }
    let is_still =
        |face: &&Vec<usize>| face.iter().all(|&point| vectors.get(point) == Some(&[0.0; 3]));
    let percent = 100 * polygons.iter().filter(is_still).count() / polygons.len().max(1);
    if percent >= 10 {
        let value =
            format!("the vectors are zero on {percent}% of the faces, which show plain noise");
        record.note(
            Answer::new(Question::Content, Evidence::Stated, value)
                .advise("on walls with no slip, draw the shear stress".into()),
        );
    }
    Ok(Surface { points, polygons, vectors, scalar: values })
}

fn lists(block: Block<'_>) -> Vec<Vec<f64>> {
    match block {
        Block::Lattice(_, arrays) => {
            arrays.into_iter().map(|array| array.into_iter().collect()).collect()
        }
        Block::Mesh(_, _, lists) => lists,
    }
}

/// The faces that belong to just one solid; or if there are no solids, the polygons.
fn faces(cells: &Cells, record: &Record) -> Vec<Vec<usize>> {
    let outer = cells.outer_faces();
    if outer.is_empty() {
        return cells.polygons().map(|(_, polygon)| polygon.to_vec()).collect();
    }
    record.note(
        Answer::new(Question::Section, Evidence::Inferred, "the outer surface is drawn")
            .because("the cells are solid"),
    );
    outer
}
