//! The grid or the mesh of a picture, and the fields on it.

use std::sync::Arc;

use flowtex_field::{
    Axis, Grid, GridField, GridScalar, Location, Mesh, MeshField, MeshScalar, Orientation, Polar,
    ScalarField, VectorField, Window,
};

use crate::dataset::Values;
use crate::error::Result;
use crate::interpretation::{Answer, Chart, Evidence, Question, Record, Site};

pub(super) enum Shape {
    Grid(Grid),
    Polar(Grid),
    Mesh(Arc<Mesh>, Location),
}

pub(super) struct Geometry {
    pub shape: Shape,
    pub description: String,
    /// Brings the values of a layer into the order of the shape.
    pub arrange: Box<dyn Fn(Values) -> Values>,
    /// Pairs of samples that are at one place.
    pub repeats: Vec<[usize; 2]>,
}

impl Geometry {
    fn new(shape: Shape, description: String) -> Self {
        Self { shape, description, arrange: Box::new(|values| values), repeats: Vec::new() }
    }

    pub(super) fn of_mesh(
        site: &Site<'_>,
        mesh: Mesh,
        location: Location,
        description: String,
    ) -> Self {
        Self::new(Shape::Mesh(Arc::new(mesh.y_down(site.y_down)), location), description)
    }

    /// The grid through these coordinates. `cartesian` makes it if they are plain x and y.
    pub(super) fn of_grid(
        site: &Site<'_>,
        [x, y]: [&[f64]; 2],
        cartesian: impl FnOnce() -> Result<Grid>,
    ) -> Result<Self> {
        let size = format!("{} × {}", x.len(), y.len());
        let grid = match site.chart {
            Chart::Polar => {
                return Ok(Self::new(
                    Shape::Polar(Polar::grid(x, y)?),
                    format!("a polar grid of {size}"),
                ));
            }
            Chart::Geographic => Grid::geographic(x, y)?,
            Chart::Cartesian => round_rotated_pole(site, [x, y]).map_or_else(cartesian, Ok)?,
        };
        let mut grid = grid.y_down(site.y_down);
        if let Some(periodic) = site.periodic {
            grid = grid.periodic(periodic);
        }
        let spacing =
            if grid.x().is_even() && grid.y().is_even() { "an even" } else { "an uneven" };
        let kind = match (grid.domain().is_geographic(), grid.x().is_periodic()) {
            (true, true) => " of longitude and latitude, which wraps",
            (true, false) => " of longitude and latitude",
            _ => "",
        };
        Ok(Self::new(Shape::Grid(grid), format!("{spacing} {size} grid{kind}")))
    }

    /// On a periodic axis with coordinates, a last column that repeats the first is the seam itself.
    pub(super) fn close_seams(
        &mut self,
        site: &Site<'_>,
        values: &Values,
        record: &Record,
    ) -> Result<()> {
        let (Some(periodic), Shape::Grid(grid), Chart::Cartesian) =
            (site.periodic, &mut self.shape, site.chart)
        else {
            return Ok(());
        };
        let values = values.clone().into_f64();
        let mut axes: [Axis; 2] = [grid.x().clone(), grid.y().clone()];
        for (i, axis) in axes.iter_mut().enumerate().filter(|&(i, _)| periodic[i]) {
            let line = |index: usize| values.index_axis(ndarray::Axis(1 - i), index);
            let change = |index: usize| {
                (&line(index) - &line(0))
                    .iter()
                    .map(|d| d.abs())
                    .filter(|d| !d.is_nan())
                    .sum::<f64>()
            };
            let c = axis.coordinates();
            if change(c.len() - 1) < 1e-3 * change(1) {
                let answer = Answer::new(
                    Question::Place,
                    Evidence::Inferred,
                    format!("the last {} is the seam", ["column", "row"][i]),
                );
                record.note(answer.because("it repeats the first"));
                *axis = axis.clone().with_period(c[c.len() - 1] - c[0])?;
            }
        }
        let [x, y] = axes;
        *grid = Grid::new(x, y).y_down(site.y_down);
        Ok(())
    }

    pub(super) fn bounds(&self) -> Option<Window> {
        match &self.shape {
            Shape::Grid(grid) => grid.domain().bounds(),
            Shape::Polar(_) => None,
            Shape::Mesh(mesh, _) => mesh.domain().bounds(),
        }
    }

    /// Without a sign, `a` and `b` hold the direction with its angle doubled.
    pub(super) fn field(
        &self,
        [a, b]: [Values; 2],
        is_signed: bool,
    ) -> Result<Arc<dyn VectorField>> {
        let mut field: Arc<dyn VectorField> = match &self.shape {
            Shape::Grid(grid) | Shape::Polar(grid) => {
                Arc::new(GridField::new(grid.clone(), a.into_grid_values(), b.into_grid_values())?)
            }
            Shape::Mesh(mesh, location) => {
                Arc::new(MeshField::new(mesh.clone(), *location, &a.into_vec(), &b.into_vec())?)
            }
        };
        if !is_signed {
            field = Arc::new(Orientation::from_doubled(field));
        }
        Ok(if matches!(self.shape, Shape::Polar(_)) { Arc::new(Polar::new(field)) } else { field })
    }

    pub(super) fn scalar(&self, values: Values) -> Result<Arc<dyn ScalarField>> {
        let on_grid =
            |grid: &Grid, values: Values| GridScalar::new(grid.clone(), values.into_grid_values());
        Ok(match &self.shape {
            Shape::Grid(grid) => Arc::new(on_grid(grid, values)?),
            Shape::Polar(grid) => Arc::new(Polar::scalar(on_grid(grid, values)?, grid)),
            Shape::Mesh(mesh, location) => {
                Arc::new(MeshScalar::new(mesh.clone(), *location, &values.into_vec())?)
            }
        })
    }
}

/// A grid whose rotated longitudes circle the globe wraps and reaches its poles, as a true one does.
fn round_rotated_pole(site: &Site<'_>, [x, y]: [&[f64]; 2]) -> Option<Grid> {
    site.projection.as_ref().filter(|projection| projection.is_angular())?;
    let globe = Grid::geographic(x, y).ok().filter(|grid| grid.x().is_periodic())?;
    Some(Grid::new(globe.x().clone(), globe.y().clone()))
}
