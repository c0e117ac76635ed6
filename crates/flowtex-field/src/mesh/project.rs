use super::{Location, Mesh, MeshScalar};
use crate::Error;

/// The indices of the polygons of a 3-D surface whose centres are visible from far up the z axis.
///
/// With z dropped, these polygons make a [`Mesh`] of the surface in that orthographic view.
///
/// # Errors
///
/// The errors of [`Mesh::new`], and [`Error::AllMissing`] if no z is finite.
pub fn visible_cells(
    points: &[[f64; 3]],
    cells: &[impl AsRef<[usize]>],
) -> Result<Vec<usize>, Error> {
    let mesh = Mesh::new(points.iter().map(|&[x, y, _]| [x, y]).collect(), cells)?;
    let heights: Vec<f64> = points.iter().map(|point| point[2]).collect();
    let MeshScalar(nodes) = MeshScalar::new(mesh, Location::Points, &heights)?;
    let mesh = &nodes.mesh;
    let is_hidden = |index: usize| {
        let (center, own) = (mesh.cells[index].center, nodes.center(index)[0]);
        let covers = |other: usize| {
            let place = mesh
                .place_in(other, center)
                .filter(|place| other != index && place.weights[0] >= 0.0)?;
            // Of two faces in one place, the first is kept.
            let height = nodes.blend(&place)[0];
            (height > own || (height == own && other < index)).then_some(())
        };
        mesh.tree
            .find(&|bounds| super::tree::overlap(bounds, &[center; 2]), &mut { covers })
            .is_some()
    };
    let mut visible: Vec<usize> = (0..mesh.cells.len())
        .filter(|&index| !is_hidden(index))
        .map(|index| mesh.cells[index].parent as usize)
        .collect();
    visible.dedup();
    Ok(visible)
}
