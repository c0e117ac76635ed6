//! Finds the components that are stacked in one variable.

use super::context::{Array, Context};
use crate::conventions::{fits, names, nifti};
use crate::dataset::{COMPONENT, Variable};
use crate::error::{Outcome, refuse};

const COMPONENT_DIMENSIONS: [&str; 10] =
    [COMPONENT, "components", "comp", "vector", "dim", "ndim", "uv", "xy", "xyz", "stokes"];

fn along(variable: &Variable, position: usize) -> Vec<Array<'_>> {
    let whole = Array::whole(variable);
    (0..whole.dimensions[position].len).map(|index| whole.at(position, index)).collect()
}

/// The components of a variable that holds a whole vector. `surely` is set if the user says so.
pub(super) fn vector<'d>(
    context: &Context<'_, 'd>,
    variable: &'d Variable,
    surely: bool,
) -> Option<Vec<Array<'d>>> {
    let dimensions = &variable.dimensions;
    let counts_points = |len: usize| {
        let lists_them = |other: &&Variable| {
            context.role(other).is_some() && other.shape().into_iter().filter(|&n| n > 1).eq([len])
        };
        len > 3 && context.catalog.coordinates_near(variable, dimensions).iter().any(lists_them)
    };
    let is_called_so = |position: usize| {
        COMPONENT_DIMENSIONS.contains(&&*dimensions[position].name.to_lowercase())
    };
    let counts_components = |&position: &usize| {
        let dimension = &dimensions[position];

        let by_shape = || match dimensions.len() {
            2 => counts_points(dimensions[1 - position].len),
            rank => position == 0 || position == rank - 1,
        };
        (2..=3).contains(&dimension.len)
            && dimensions.len() > 1
            && (is_called_so(position) || (surely || !dimension.is_named) && by_shape())
    };
    let positions = (0..dimensions.len()).rev().filter(counts_components);
    Some(along(
        variable,
        positions.min_by_key(|&position| (!is_called_so(position), dimensions[position].len))?,
    ))
}

/// The components of a tensor, row after row if it is stored as a matrix.
pub(super) fn tensor(variable: &Variable, surely: bool) -> Option<Vec<Array<'_>>> {
    let surely = surely || nifti::holds_tensor(variable);
    let shape = variable.shape();
    match (variable.dimensions.iter().position(|dimension| dimension.name == COMPONENT), &*shape) {
        (Some(position), _) => {
            let fits =
                matches!(shape[position], 6 | 9) || surely && matches!(shape[position], 3 | 4);
            fits.then(|| along(variable, position))
        }
        (None, &[_, .., rows @ (2 | 3), columns])
            if rows == columns && (surely || shape.len() > 3) =>
        {
            let position = shape.len() - 2;
            let rows = along(variable, position).into_iter();
            Some(rows.flat_map(|row| (0..columns).map(move |i| row.at(position, i))).collect())
        }
        (None, &[_, .., 3 | 4 | 6 | 9]) if surely => Some(along(variable, shape.len() - 1)),
        _ => None,
    }
}

/// Q and U, as planes of a cube or by their names.
pub(super) fn stokes<'d>(context: &Context<'_, 'd>) -> Outcome<Option<[Array<'d>; 2]>> {
    let mut lacking = None;
    for q in context.catalog.data() {
        match fits::stokes_planes(q) {
            Some((position, Some(planes))) => {
                return Ok(Some(planes.map(|plane| Array::whole(q).at(position, plane))));
            }
            // A cube of one plane may be Q or U, with the other in a second file.
            Some((position, None)) if q.dimensions[position].len > 1 => lacking = Some(q),
            _ => {}
        }
        let key = q.key();
        let mut partners =
            names::swaps(&key, "q", "u").flat_map(|key| context.catalog.with_key(&key));
        if let Some(u) = partners.find(|u| u.shape() == q.shape()) {
            return Ok(Some([q, u].map(Array::whole)));
        }
    }
    if let Some(name) = lacking.map(|cube| &cube.name) {
        refuse!(
            NotFound,
            "the Stokes axis of {name} has no Q or no U, so there is no direction to draw; export \
             a cube with both"
        );
    }
    Ok(None)
}
