//! Steppers for the inner loops of the other flowtex crates. They are not a stable interface.
//!
//! [`Front`] follows planar streamlines in fixed point. [`Midpoint`] serves any space and any
//! number type, SIMD lanes included.

mod curvature;
mod midpoint;

pub use curvature::{
    DenseOutput, Direction, Front, HermiteWeights, MAX_STEP, OFFSET_BITS, Prediction, QUARTER_TURN,
    Step, hermite_weights,
};
pub use midpoint::Midpoint;
