//! The settings of a loop, for a renderer outside this crate.

use flowtex_kernel::Kernel;

use super::Motion;
use crate::Error;

/// The checked settings of a loop, from [`Loop::plan`](crate::Loop::plan).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoopPlan {
    /// The number of frames.
    pub frames: usize,
    /// How the kernel moves.
    pub motion: Motion,
    /// The pixels that the fastest streaks move in one loop, under [`Motion::Blend`].
    pub travel: f64,
    /// Whether all streaks move that far, and not in proportion to the field's speed.
    pub constant_speed: bool,
}

impl LoopPlan {
    /// The kernel at a phase of the loop from 0 to 1, with x in streak lengths. [`Motion::Blend`]
    /// has none of its own, since it moves the kernel of the still picture.
    ///
    /// # Errors
    ///
    /// [`Error::Kernel`] if the phase is not finite.
    pub fn kernel(&self, phase: f64) -> Result<Option<Kernel>, Error> {
        (self.motion != Motion::Blend).then(|| self.motion.kernel(phase)).transpose()
    }
}
