//! Values at a list of points, or at the points or cells of a mesh.

use std::borrow::Cow;

use flowtex_field::Location;

use super::chart::{self, Sources};
use super::context::{Array, Context};
use super::picks::{Kinship, Pick};
use super::placement::{Goal, Placement, Request};
use super::{columns, fit, section};
use crate::conventions::coordinates::geographic_role;
use crate::conventions::ugrid;
use crate::dataset::{CELL, Cells, Dimension, POINT, Variable};
use crate::error::{Outcome, fault};
use crate::interpretation::{Chart, Cloud, Samples, Section, Tap, extent};
use crate::selection::Plane;
use crate::vocabulary::{Role, SPACE};

/// A list that an array runs along.
pub(super) struct List<'d> {
    /// The position of the array's dimension that counts the points or the cells.
    pub position: usize,
    pub sources: Sources<'d>,
    pub cells: Option<Cow<'d, Cells>>,
    location: Location,
}

pub(super) fn place<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
) -> Outcome<Option<Placement<'d>>> {
    let array = &request.template;
    let Some(List { position, mut sources, cells, location }) = find(context, array)? else {
        return Ok(None);
    };
    let mut picks = request.picks(context, &[position])?;
    let chart = chart::of(context, request, sources)?;
    if chart == Chart::Geographic {
        sources[2] = None;
    }
    let mut coordinates = read(context, sources, &picks)?;
    let mut rows = None;
    if cells.is_none() {
        let mut pick =
            |steps| request.pick(context, steps).inspect(|pick| picks.push(pick.clone()));
        rows = columns::select_rows(context, (array, position), sources, &coordinates, &mut pick)?;
    }
    if let Some(rows) = &rows {
        coordinates = coordinates.map(|all| rows.iter().map(|&row| all[row]).collect());
    }
    let [x, y, _] = &mut coordinates;
    chart::normalize(context, chart, sources, [x, y]);
    let cloud = Cloud { coordinates, cells, location };
    if let Some(cells) = &cloud.cells {
        cells.check(cloud.len())?;
    }
    let (name, count) = (array.name(), array.dimensions[position].len);
    let wanted = cloud
        .cells
        .as_ref()
        .map(|cells| if location == Location::Cells { cells.len() } else { cloud.len() });
    if let Some(wanted) = wanted.filter(|&wanted| wanted != count) {
        return Err(
            fault!(Unsupported, "{name} has {count} values, but the mesh needs {wanted}").into()
        );
    } else if location == Location::Cells && !cloud.has_solids() && !cloud.has_polygons() {
        return Err(fault!(Unsupported, "{name} is given on cells that have no area").into());
    }
    let section = match request.goal {
        Goal::Picture => section::of_cloud(context, &cloud, sources)?,
        Goal::Space => Section::across(Plane::Z, None),
    };
    let (site, labels) =
        chart::site(context, request, Samples::Points(cloud), (chart, section, sources))?;
    let rows = rows.map(|rows| rows.into_iter().map(Tap::at).collect());
    let placement = Placement::new((site, labels), array, vec![position], picks, sources);
    Ok(Some(Placement { rows, ..placement }))
}

/// The list that an array runs along, if it runs along one.
pub(super) fn find<'d>(context: &Context<'_, 'd>, array: &Array<'d>) -> Outcome<Option<List<'d>>> {
    let named = |name: &str| array.dimensions.iter().position(|dimension| dimension.name == name);
    let cells = context.catalog.file(array.variable).cells.as_ref().map(Cow::Borrowed);
    if let Some(position) = named(CELL).filter(|_| cells.is_some()) {
        let sources = along(context, array, |dimension| dimension.name == POINT)?;
        return Ok(Some(List { position, sources, cells, location: Location::Cells }));
    } else if let Some(list) = on_faces(context, array)? {
        return Ok(Some(list));
    }
    let roles: Vec<_> =
        (0..array.rank()).map(|position| context.dimension_role(array, position)).collect();
    let last = array
        .dimensions
        .iter()
        .rposition(|dimension| dimension.len > 1)
        .or(array.rank().checked_sub(1));
    for position in (0..array.rank()).rev() {
        let own = &array.dimensions[position];
        let others = || (0..array.rank()).filter(move |&other| other != position);
        let may_be_list = if own.is_named {
            // The track of a storm has a longitude and a latitude for each time, but is not the grid.
            let is_alone = others().all(|other| !matches!(roles[other], Some(Role::X | Role::Y)));
            Some(position) == last || is_alone && roles[position] != Some(Role::Time)
        } else {
            // Without names, x and y as long as a row could as well be the axes of a square grid.
            Some(position) == last
                && others().all(|other| array.dimensions[other].len.abs_diff(own.len) > 1)
        };
        if may_be_list {
            let sources = along(context, array, |other| {
                // Coordinates that the user names may count the same points under another name.
                let by_length = !own.is_named
                    || !context.catalog.dataset.coordinates.is_empty()
                        && !array.dimensions.contains(other);
                if by_length { other.len == own.len } else { other == own }
            })?;
            if sources.iter().flatten().count() >= 2 {
                return Ok(Some(List { position, sources, cells, location: Location::Points }));
            }
        }
    }
    Ok(None)
}

/// The list of the nodes or the faces of a mesh that a table of indices describes.
fn on_faces<'d>(context: &Context<'_, 'd>, array: &Array<'d>) -> Outcome<Option<List<'d>>> {
    let Some(topology) = ugrid::topology(context.subject(array.variable, None)) else {
        return Ok(None);
    };
    let faces = topology.faces;
    let sources = match topology.coordinates[..] {
        [y, x, ..] if context.role(y) == Some(Role::Y) => [Some(x), Some(y), None],
        [x, y, ..] if context.catalog.dataset.coordinates.is_empty() => [Some(x), Some(y), None],
        _ => {
            let is_node = |other: &Dimension| {
                if faces.is_named { other != faces } else { other.len != faces.len }
            };
            let [x, y, _] = along(context, &Array::whole(topology.table), is_node)?;
            [x, y, None]
        }
    };
    let Some(nodes) = sources[0].and_then(|x| x.dimensions.last()).filter(|_| sources[1].is_some())
    else {
        return Ok(None);
    };
    let position = |wanted: &Dimension| {
        array
            .dimensions
            .iter()
            .rposition(|own| own.len == wanted.len && (own.name == wanted.name || !own.is_named))
    };
    let (location, position) = match (position(nodes), position(faces)) {
        (Some(position), _) => (Location::Points, position),
        (_, Some(position)) => (Location::Cells, position),
        _ if array.variable.text("location") == "edge" => {
            let name = array.name();
            return Err(fault!(
                Unsupported,
                "{name} is given on the mesh's edges; use components at its nodes or faces"
            )
            .into());
        }
        _ => return Ok(None),
    };
    let indices = context.record.read(topology.table, &[None, None])?;
    let indices = if topology.is_transposed { indices.transposed() } else { indices };
    let cells = topology.cells(&indices.into_vec(), nodes.len)?;
    Ok(Some(List { position, sources, cells: Some(Cow::Owned(cells)), location }))
}

/// The position of the one dimension along which a coordinate lists places. It may also vary in time.
fn list_position<'d>(context: &Context<'_, 'd>, coordinate: &Array<'d>) -> Option<usize> {
    if coordinate.rank() == 1 {
        return Some(0);
    }
    let mut extents = (0..coordinate.rank()).filter(|&position| {
        coordinate.dimensions[position].len > 1
            && context.dimension_role(coordinate, position) != Some(Role::Time)
    });
    extents.next().filter(|_| extents.next().is_none())
}

/// The variables that give x, y and z along a `wanted` dimension, as far as there are any.
fn along<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    wanted: impl Fn(&Dimension) -> bool,
) -> Outcome<Sources<'d>> {
    let mut near = context.coordinates_near(array);
    near.retain(|variable| {
        let position = list_position(context, &Array::whole(variable));
        position.is_some_and(|position| wanted(&variable.dimensions[position]))
    });
    let first = |is_geographic: bool| {
        SPACE.map(|role| {
            let fitting =
                near.iter().copied().filter(|variable| context.role(variable) == Some(role));
            // Where a table has two columns called x, the one with no units counts the vectors.
            fitting.min_by_key(|variable| {
                (
                    geographic_role(variable).is_some() != is_geographic,
                    variable.text("axis").is_empty(),
                    variable.units().is_empty(),
                )
            })
        })
    };
    // Longitudes say more than x does, but some models write both kinds and fill just one.
    let (geographic, cartesian) = (first(true), first(false));
    let is_filled = match (geographic[0], cartesian[0]) {
        (Some(longitude), Some(x)) if !std::ptr::eq(longitude, x) => {
            let [min, max] = extent(context.record.read_all(longitude)?);
            min < max
        }
        _ => true,
    };
    Ok(if is_filled { geographic } else { cartesian })
}

/// x, y and z of each point, with zeros for one that is not given.
pub(super) fn read<'d>(
    context: &Context<'_, 'd>,
    sources: Sources<'d>,
    picks: &[Pick],
) -> Outcome<[Vec<f64>; 3]> {
    let read = |source: &'d Variable| -> Outcome<Vec<f64>> {
        let coordinate = Array::whole(source);
        let positions = [list_position(context, &coordinate).or(coordinate.rank().checked_sub(1))];
        let part = fit::as_stored(context, &coordinate, &positions, picks, Kinship::Companion)?;
        Ok(part.read(context.record, None, &|_| {})?.into_vec())
    };
    let [x, y, z] = sources.map(|source| source.map(read).transpose());
    let lists = [x?, y?, z?];
    let lengths: Vec<usize> = lists.iter().flatten().map(Vec::len).collect();
    if lengths.len() < 2 || lengths.iter().any(|&len| len != lengths[0]) {
        return Err(fault!(
            Unsupported,
            "the mesh's points have no x and y, or longitude and latitude, of one length"
        )
        .into());
    }
    Ok(lists.map(|list| list.unwrap_or_else(|| vec![0.0; lengths[0]])))
}
