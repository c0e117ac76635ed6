//! Where an array's values lie in the picture's plane.

use super::context::{Array, Context};
use super::{Plane, curvilinear, rectilinear, unstructured};
use crate::dataset::{Dimension, Values};
use crate::error::{Result, bail};
use flowtex_field::*;
use std::sync::Arc;

pub(super) enum Geometry {
    Grid(Grid),
    Polar(Grid),
    Mesh(Arc<Mesh>, Location),
}

/// Brings the values that were read into the order of the geometry.
pub(super) type Arrange = Box<dyn Fn(Values) -> Values>;

pub(super) struct Placement {
    pub geometry: Geometry,
    /// The indices to read, and the weight of each part. A slice between two planes has two.
    pub parts: Vec<(Vec<Option<usize>>, f64)>,
    pub arrange: Arrange,
    /// Which of x, y and z are the picture's axes.
    pub plane: [usize; 2],
    pub slice: Option<(Plane, f64)>,
    /// The shape of the array that this was made for, and its dimensions that are not of space.
    pub shape: Vec<usize>,
    pub extra: Vec<Dimension>,
    /// On a curvilinear grid, its coordinates.
    pub curves: Option<curvilinear::Curves>,
    pub description: String,
    pub labels: [String; 2],
}

impl Placement {
    /// `is_spatial` says that the array is part of a vector with three components.
    pub(super) fn of(context: &Context<'_>, array: &Array, is_spatial: bool) -> Result<Self> {
        if array.shape().contains(&0) {
            bail!(
                Unsupported,
                "{} has shape {:?}, so it holds no values",
                array.variable.name,
                array.variable.shape()
            );
        }
        let placement = match unstructured::place(context, array)? {
            Some(placement) => placement,
            None => match curvilinear::place(context, array)? {
                Some(placement) => placement,
                None => rectilinear::place(context, array, is_spatial)?,
            },
        };
        let selection = context.selection;
        if let Geometry::Mesh(mesh, _) = &placement.geometry {
            if selection.polar
                || selection.periodic.is_some_and(|periodic| {
                    periodic != mesh.domain().periods().map(|p| p.is_some())
                })
            {
                bail!(
                    Selection,
                    "--polar and --periodic need a grid of rows and columns, but this is {}",
                    placement.description
                );
            }
        } else if selection.projection.is_some() {
            bail!(
                Selection,
                "--project is for curved surfaces, but this is {}",
                placement.description
            );
        }
        Ok(placement)
    }

    /// A placement that reads all of the dimensions `kept`, as they are.
    pub(super) fn new(
        context: &Context<'_>,
        array: &Array,
        kept: &[usize],
        geometry: Geometry,
        description: String,
    ) -> Result<Self> {
        let extra =
            array.dimensions().into_iter().enumerate().filter(|(axis, _)| !kept.contains(axis));
        Ok(Self {
            geometry,
            parts: vec![(context.indices(array, kept)?, 1.0)],
            arrange: Box::new(|values| values),
            plane: [0, 1],
            slice: None,
            shape: array.shape(),
            extra: extra.map(|(_, dimension)| dimension.clone()).collect(),
            curves: None,
            description,
            labels: ["x", "y"].map(str::to_owned),
        })
    }

    /// Reads an array of the shape that this was made for.
    pub(super) fn read(&self, context: &Context<'_>, array: &Array) -> Result<Values> {
        if array.shape() != self.shape {
            bail!(
                Selection,
                "{} has shape {:?}, but the first component has shape {:?}; they must be on one grid",
                array.variable.name,
                array.shape(),
                self.shape
            );
        }
        let mut values = context.read(array, &self.parts[0].0)?;
        if let Some((indices, weight)) = self.parts.get(1) {
            let other = context.read(array, indices)?;
            [values, _] = super::zip([values, other], |[a, b]| {
                // As within a plane, a gap reaches half way to the next sample.
                let (blend, nearest) = (a + weight * (b - a), if *weight < 0.5 { a } else { b });
                [if blend.is_finite() { blend } else { nearest }, 0.0]
            });
        }
        Ok((self.arrange)(values))
    }
}

/// Which way is down, and which axes repeat, as the selection and the file say.
pub(super) fn is_y_down(context: &Context<'_>, array: &Array) -> bool {
    context.selection.y_down || context.file(&array.variable).y_down
}

/// The plane to cut: the one asked for, or else through the middle of the thinnest extent.
pub(super) fn slice_plane(
    context: &Context<'_>,
    extents: [[f64; 2]; 3],
    prefer_z: bool,
) -> (Plane, f64) {
    context.selection.slice.unwrap_or_else(|| {
        let depth = |plane: &&Plane| extents[**plane as usize][1] - extents[**plane as usize][0];
        let thinnest = Plane::ALL.iter().rev().min_by(|a, b| depth(a).total_cmp(&depth(b)));
        let plane = *thinnest.filter(|_| !prefer_z).unwrap_or(&Plane::Z);
        let [min, max] = extents[plane as usize];
        let middle = min.midpoint(max);
let [at, from, to] = [middle, min, max].map(|c| if c.abs() < 1e-9 * (max - min) { 0.0 } else { c as f32 });
context.note(format!("the data is 3-D, so this is the slice {plane}={at}; choose another with --slice, from {plane}={from} to {to}"));
(plane, middle)
    })
}

impl Geometry {
    pub(super) fn bounds(&self) -> Option<Window> {
        match self {
            Self::Grid(grid) => grid.domain().bounds(),
            Self::Polar(_) => None,
            Self::Mesh(mesh, _) => mesh.domain().bounds(),
        }
    }

    /// Without a sign, `a` and `b` hold the direction with its angle doubled.
    pub(super) fn field(
        &self,
        a: Values,
        b: Values,
        is_signed: bool,
    ) -> Result<Arc<dyn VectorField>> {
        let mut field: Arc<dyn VectorField> = match self {
            Self::Grid(grid) | Self::Polar(grid) => {
                Arc::new(GridField::new(grid.clone(), a.into_grid_values(), b.into_grid_values())?)
            }
            Self::Mesh(mesh, location) => {
                Arc::new(MeshField::new(mesh.clone(), *location, &a.into_vec(), &b.into_vec())?)
            }
        };
        if !is_signed {
            field = Arc::new(Orientation::from_doubled(field));
        }
        Ok(if matches!(self, Self::Polar(_)) { Arc::new(Polar::new(field)) } else { field })
    }

    pub(super) fn scalar(&self, values: Values) -> Result<Arc<dyn ScalarField>> {
        Ok(match self {
            Self::Grid(grid) => Arc::new(GridScalar::new(grid.clone(), values.into_grid_values())?),
            Self::Polar(grid) => Arc::new(Polar::scalar(
                GridScalar::new(grid.clone(), values.into_grid_values())?,
                grid,
            )),
            Self::Mesh(mesh, location) => {
                Arc::new(MeshScalar::new(mesh.clone(), *location, &values.into_vec())?)
            }
        })
    }
}
