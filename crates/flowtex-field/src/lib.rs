//! Vector and scalar fields in the plane.
//!
//! A field is anything that implements [`VectorField`] or [`ScalarField`]:
//!
//! | Your data | Use |
//! |---|---|
//! | A closure or a formula | [`from_fn`], [`scalar_from_fn`], [`Formula`], [`Example`] |
//! | Arrays with no coordinates | [`GridField::from_arrays`] |
//! | Arrays with a coordinate for each row and column | [`GridField::new`], [`GridScalar::new`] on a [`Grid`] |
//! | Radii and angles | [`Polar`] |
//! | Polygons, or arrays with 2-D coordinates | [`MeshField`], [`MeshScalar`] on a [`Mesh`] |
//! | A list of points | [`GriddedPoints`], or `Mesh::scattered` with the `scatter` feature |
//! | Solid cells | [`Slice`] |
//! | Directions without a sign | [`Orientation`] |
//! | An even grid in space | [`Voxels`] |
//! | Symmetric tensors | [`TensorField`] |
//! | Fields at several times | [`Series`], or any [`Unsteady`] |
//! | A photograph, or lines drawn by hand | [`StructureTensor::contours`], [`Strokes`] |
//!
//! Arrays are indexed `[row, column]`, which is `[y, x]`. They hold `f32` or `f64` (see [`Real`])
//! in any memory order, and are borrowed rather than copied. Missing data is NaN, both in the
//! input and in the result. A region of missing data is called a *gap*.
//!
//! Positions are in *data coordinates*: the units of the grid or mesh, whatever those are.
//!
//! ```
//! use flowtex_field::{Axis, Grid, GridField, VectorField};
//! use ndarray::array;
//!
//! let grid = Grid::new(Axis::new([0.0, 1.0, 4.0])?, Axis::new([10.0, 0.0])?);
//! let u = array![[0.0, 1.0, 4.0], [0.0, 1.0, 4.0]];
//! let v = array![[1.0, 1.0, 1.0], [0.0, 0.0, 0.0]];
//! let field = GridField::new(grid, u.view(), v.view())?;
//! assert_eq!(field.at([2.5, 5.0]), [2.5, 0.5]);
//! assert!(field.at([5.0, 5.0])[0].is_nan());
//! # Ok::<(), flowtex_field::Error>(())
//! ```

mod cells;
mod closure;
mod derivative;
mod domain;
mod error;
mod example;
mod field;
mod formula;
mod grid;
mod lattice;
mod mesh;
mod orientation;
mod photo;
mod polar;
mod rotated;
mod scalars;
pub mod settings;
mod solid;
mod strokes;
mod tensor;
mod time;
mod voxels;
mod window;

pub use cells::Cells;
pub use closure::{FnField, FnScalar, from_fn, scalar_from_fn};
pub use derivative::Derivative;
pub use domain::Domain;
pub use error::Error;
pub use example::Example;
pub use field::{RowSink, ScalarField, VectorField};
pub use formula::Formula;
pub use grid::{Axis, Grid, GridField, GridScalar, GridValues, GriddedPoints, Real};
pub use lattice::Lattice;
pub use mesh::{Location, Mesh, MeshField, MeshScalar, visible_cells};
pub use orientation::Orientation;
pub use photo::StructureTensor;
pub use polar::Polar;
pub use rotated::Rotated;
pub use scalars::{Direction, Speed, quantiles};
pub use settings::{UnknownName, check_range};
pub use solid::{Slice, Solid};
pub use strokes::Strokes;
pub use tensor::{Eigen, TensorField, TensorKind, metric_fault};
pub use time::{Between, Series, Unsteady};
pub use voxels::Voxels;
pub use window::Window;
