//! Values at a list of points or cells.

mod connectivity;
mod points;

use super::Plane;
use super::axes::{self, SPACE};
use super::context::{Array, Context};
use super::placement::{Arrange, Geometry, Placement, is_y_down, slice_plane};
use crate::Variable;
use crate::dataset::{CELL, Cells, POINT, Values};
use crate::error::{Result, bail, fault};
use flowtex_field::{Location, Mesh, Slice};
use std::sync::Arc;

pub(super) fn place(context: &Context<'_>, array: &Array) -> Result<Option<Placement>> {
    let (dimensions, owner) = (array.dimensions(), &array.variable);
    let Some(&last) = dimensions.last() else { return Ok(None) };
    let kept = [dimensions.len() - 1];
    let file_cells = context.file(owner).cells.as_ref();
    if let Some(cells) = file_cells.filter(|_| last.name == CELL) {
        let variables = along(context, owner, |dimension| dimension.name == POINT);
        return Cloud::read(context, &variables, Location::Cells)?
            .place(context, array, &kept, Some(cells))
            .map(Some);
    } else if let Some(found) = connectivity::find(context, array)? {
        let cloud = Cloud::read(context, &found.coordinates, found.location)?;
        return cloud.place(context, array, &[found.axis], Some(&found.cells)).map(Some);
    }
    // Without names, x and y as long as a row could as well be the axes of a square grid.
    let variables = along(context, owner, |dimension| {
        if last.is_named { dimension == last } else { dimension.len == last.len }
    });
    if variables.len() < 2
        || (!last.is_named
            && dimensions.len() > 1
            && dimensions[dimensions.len() - 2].len.abs_diff(last.len) <= 1)
    {
        return Ok(None);
    }
    Cloud::read(context, &variables, Location::Points)?
        .place(context, array, &kept, file_cells)
        .map(Some)
}

/// The variables that give x, y and perhaps z along one dimension, as far as there are any.
pub(super) fn along<'d>(
    context: &Context<'d>,
    owner: &Variable,
    wanted: impl Fn(&crate::Dimension) -> bool,
) -> Vec<&'d Variable> {
    let mut near = context.near(owner);
    near.retain(|variable| matches!(&*variable.dimensions, [only] if wanted(only)));
    let role_of = |variable: &Variable| {
        axes::polar_role(variable).filter(|_| context.selection.polar).or(axes::role(variable))
    };
    // Some models write both kinds of coordinates and fill just one; longitudes say more.
    let first = |role| {
        near.iter()
            .copied()
            .filter(|v| role_of(v) == Some(role))
            .min_by_key(|v| (axes::geographic_role(v).is_none(), v.text("axis").is_empty()))
    };
    let found: Vec<_> = SPACE.into_iter().filter_map(first).collect();
    let is_map =
        found.iter().filter(|variable| axes::geographic_role(variable).is_some()).count() == 2;
    found.into_iter().take(if is_map { 2 } else { 3 }).collect()
}

/// Points in space.
pub(super) struct Cloud {
    /// x, y and z; zeros for a z that is not given.
    coordinates: [Vec<f64>; 3],
    labels: [String; 3],
    geographic: bool,
    location: Location,
}

impl Cloud {
    pub(super) fn new(
        mut coordinates: Vec<Vec<f64>>,
        variables: &[&Variable],
        location: Location,
    ) -> Self {
        coordinates.resize(3, vec![0.0; coordinates[0].len()]);
        Self {
            coordinates: std::array::from_fn(|axis| std::mem::take(&mut coordinates[axis])),
            labels: std::array::from_fn(|axis| {
                variables.get(axis).map_or("z".to_owned(), |variable| axes::label(variable))
            }),
            geographic: variables[..2]
                .iter()
                .all(|variable| axes::geographic_role(variable).is_some()),
            location,
        }
    }

    pub(super) fn read(
        context: &Context<'_>,
        variables: &[&Variable],
        location: Location,
    ) -> Result<Self> {
        if variables.len() < 2
            || variables.iter().any(|variable| variable.shape() != variables[0].shape())
        {
            bail!(
                Unsupported,
                "the mesh's points have no x and y, or longitude and latitude, of one length"
            );
        }
        Ok(Self::new(
            variables.iter().map(|variable| context.read_all(variable)).collect::<Result<_>>()?,
            variables,
            location,
        ))
    }

    fn extents(&self) -> [[f64; 2]; 3] {
        self.coordinates.each_ref().map(|values| {
            values
                .iter()
                .filter(|c| c.is_finite())
                .fold([f64::MAX, f64::MIN], |[min, max], &c| [min.min(c), max.max(c)])
        })
    }

    /// The axis along which all points are level, if there is one.
    fn flat_across(&self) -> Option<Plane> {
        let depths = self.extents().map(|[min, max]| max - min);
        Plane::ALL
            .iter()
            .rev()
            .copied()
            .find(|&plane| depths[plane as usize] <= 1e-6 * depths.into_iter().fold(0.0, f64::max))
    }

    pub(super) fn points<const N: usize>(&self, axes: [usize; N]) -> Vec<[f64; N]> {
        (0..self.coordinates[0].len()).map(|i| axes.map(|axis| self.coordinates[axis][i])).collect()
    }

    /// `kept` are the array's dimensions that count the points, or the cells.
    pub(super) fn place(
        self,
        context: &Context<'_>,
        array: &Array,
        kept: &[usize],
        cells: Option<&Cells>,
    ) -> Result<Placement> {
        let (mut placement, plane) = match cells {
            Some(cells) if cells.solids().next().is_some() => {
                self.slice(context, array, kept, cells)?
            }
            Some(cells) if cells.polygons().next().is_some() => {
                self.surface(context, array, kept, cells)?
            }
            _ if self.location == Location::Cells => {
                bail!(Unsupported, "{} is given on cells that have no area", array.variable.name)
            }
            _ => points::place(context, array, kept, &self)?,
        };
        placement.plane = plane.others();
        placement.labels = plane.others().map(|axis| self.labels[axis].clone());
        Ok(placement)
    }

    fn slice(
        &self,
        context: &Context<'_>,
        array: &Array,
        kept: &[usize],
        cells: &Cells,
    ) -> Result<(Placement, Plane)> {
        let (plane, position) = slice_plane(context, self.extents(), false);
        let solids = cells.solids().map(|(_, solid)| solid);
        let (mesh, slice) = Slice::new(&self.points([0, 1, 2]), solids, plane as usize, position)?;
        let (owners, location): (Vec<usize>, _) =
            (cells.solids().map(|(cell, _)| cell).collect(), self.location);
        let description = format!("a slice through {} solid cells", owners.len());
        let arrange: Arrange = Box::new(move |values| match location {
            Location::Cells => slice.cell_values(&pick(values, &owners)).into(),
            _ => slice.point_values(&values.into_vec()).into(),
        });
        let placement = on_mesh(context, array, kept, mesh, self.location, description)?;
        Ok((Placement { arrange, slice: Some((plane, position)), ..placement }, plane))
    }

    fn surface(
        &self,
        context: &Context<'_>,
        array: &Array,
        kept: &[usize],
        cells: &Cells,
    ) -> Result<(Placement, Plane)> {
        let (mut owners, mut polygons): (Vec<usize>, Vec<&[usize]>) = cells.polygons().unzip();
        let (flat, extents) = (self.flat_across(), self.extents());
        let plane = context.selection.projection.or(flat).ok_or_else(|| {
            let depth = |plane: &&Plane| extents[**plane as usize][1] - extents[**plane as usize][0];
            let thinnest = Plane::ALL.iter().min_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(&Plane::Z);
            fault!(Selection, "the mesh is a curved or tilted surface; to draw it as seen along an axis, add --project {thinnest}")
        })?;
        if context.selection.slice.is_some_and(|(axis, _)| Some(axis) != flat) {
            bail!(Selection, "--slice needs solid cells, but this mesh is a surface");
        }
        let [x, y] = plane.others();
        if flat != Some(plane) {
            let visible =
                flowtex_field::visible_cells(&self.points([x, y, plane as usize]), &polygons)?;
            (owners, polygons) = visible.into_iter().map(|i| (owners[i], polygons[i])).unzip();
        }
        let mesh = if self.geographic {
            Mesh::geographic(self.points([x, y]), &polygons)?
        } else {
            Mesh::new(self.points([x, y]), &polygons)?
        };
        if mesh.dropped_cells() > 0 {
            context.note(format!("{} cells have no area, and are left out", mesh.dropped_cells()));
        }
        let description = format!("a mesh of {} cells", polygons.len());
        let mut placement = on_mesh(context, array, kept, mesh, self.location, description)?;
        if self.location == Location::Cells {
            context.note(
                "the values belong to the cells, and are interpolated between their centres"
                    .to_owned(),
            );
            placement.arrange = Box::new(move |values| pick(values, &owners).into());
        }
        Ok((placement, plane))
    }
}

fn on_mesh(
    context: &Context<'_>,
    array: &Array,
    kept: &[usize],
    mesh: Mesh,
    location: Location,
    description: String,
) -> Result<Placement> {
    let geometry = Geometry::Mesh(Arc::new(mesh.y_down(is_y_down(context, array))), location);
    Placement::new(context, array, kept, geometry, description)
}

fn pick(values: Values, indices: &[usize]) -> Vec<f64> {
    let values = values.into_vec();
    indices.iter().map(|&index| values.get(index).copied().unwrap_or(f64::NAN)).collect()
}
