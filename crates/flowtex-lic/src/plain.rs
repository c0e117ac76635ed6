//! The settings of LIC, for a renderer outside this crate.

use std::fmt;
use std::sync::Arc;

use flowtex_kernel::Kernel;
use flowtex_ode::Continuation;
use flowtex_raster::Texture;

use crate::Quality;

/// One convolution with streaks of one length, from [`Lic::to_plain`](crate::Lic::to_plain). It is
/// all that a renderer of your own needs to draw the same picture.
#[derive(Clone)]
#[non_exhaustive]
pub struct PlainLic<'a> {
    /// The whole length of a streak in pixels, as a box would draw it. It has not been checked.
    pub length: f64,
    /// The shape of a streak.
    pub kernel: Kernel,
    /// What is smeared.
    pub texture: Arc<dyn Texture + 'a>,
    /// How closely the picture should match exact LIC.
    pub quality: Quality,
    /// What a line does at the field's border.
    pub at_border: Continuation,
    /// What a line does at a critical point, or where the field is zero.
    pub at_zero: Continuation,
}

impl fmt::Debug for PlainLic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PlainLic")
            .field("length", &self.length)
            .field("kernel", &self.kernel)
            .field("quality", &self.quality)
            .finish_non_exhaustive()
    }
}
