//! Makes fields from plans. It knows nothing of names or attributes.
//!
//! `layer` reads the values and brings them to the picture's axes, `geometry` builds the grid or
//! the mesh, and `picture` joins the two. `surface` and `volume` do the same in three dimensions.

mod algebra;
mod block;
mod directions;
mod geometry;
mod layer;
mod masked;
mod meshes;
pub(crate) mod picture;
mod screening;
pub(crate) mod surface;
mod turn;
pub(crate) mod volume;
