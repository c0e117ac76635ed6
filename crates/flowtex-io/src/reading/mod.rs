//! The methods of [`Dataset`](crate::Dataset) that interpret it and assemble a field, and what they give.

mod planar;
mod space;
mod steps;
mod work;

pub use planar::{Reading, ScalarReading};
pub use space::{SurfaceReading, VolumeReading};
pub use steps::{FurtherDimension, TimeAxis};
