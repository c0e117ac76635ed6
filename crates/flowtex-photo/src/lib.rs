//! Analysis of photographs, on plain `[row, column]` arrays of brightness.
//!
//! [`structure_tensor`] finds the direction and the strength of the edges in a picture.
//! `flowtex_field::StructureTensor` turns its result into fields that can be drawn.
//!
//! ```
//! use ndarray::Array2;
//!
//! // Brightness changes only along x, so the edges are vertical.
//! let ramp = Array2::from_shape_fn((32, 32), |(_, column)| column as f32);
//! let [xx, xy, yy] = flowtex_photo::structure_tensor(ramp.view(), 1.0);
//! assert!(xx[[16, 16]] > 1.0);
//! assert_eq!([xy[[16, 16]], yy[[16, 16]]], [0.0, 0.0]);
//! ```

mod blur;
mod structure;

pub use blur::blur;
pub use structure::structure_tensor;
