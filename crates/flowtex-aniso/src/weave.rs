use std::fmt;
use std::sync::Arc;

use flowtex_field::{Rotated, VectorField};
use flowtex_raster::{Area, Counts, Error, Levels, Technique, TileRenderer, View};
use ndarray::{Array3, ArrayViewMut3};

/// The larger of two independent normal values has its mean 1/√π standard deviations higher, and
/// √(1 − 1/π) of their standard deviation.
const MEAN_SHIFT: f32 = 0.564;
const DEVIATION_FACTOR: f32 = 0.826;

/// Combines two renderers of one view, by taking the brighter at each pixel.
///
/// Streaks of [`Dots`](crate::Dots) along both eigenvectors of a tensor then look like a fabric.
pub struct Weave<'a>([Box<dyn TileRenderer + 'a>; 2]);

impl<'a> Weave<'a> {
    /// Draws by `technique` along `field`, and again at right angles to it.
    ///
    /// # Errors
    ///
    /// Those of [`Technique::prepare`].
    pub fn crossing(
        technique: &(impl Technique + ?Sized + 'a),
        field: impl VectorField + 'a,
        view: &View,
    ) -> Result<Self, Error> {
        let along = Arc::new(field);
        let across = Arc::new(Rotated::new(along.clone(), 90.0)?);
        Ok(Self::new(technique.prepare(along, view)?, technique.prepare(across, view)?))
    }

    /// The two must have the same view and channels, and should have the same levels.
    pub fn new(warp: Box<dyn TileRenderer + 'a>, weft: Box<dyn TileRenderer + 'a>) -> Self {
        Self([warp, weft])
    }
}

impl TileRenderer for Weave<'_> {
    fn view(&self) -> &View {
        self.0[0].view()
    }

    fn channels(&self) -> usize {
        self.0[0].channels()
    }

    fn levels(&self) -> Levels {
        let levels = self.0[0].levels();
        let [min, max] = levels.bounds();
        Levels::new(
            levels.mean() + MEAN_SHIFT * levels.deviation(),
            DEVIATION_FACTOR * levels.deviation(),
        )
        .bounded(min, max)
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        let mut weft = Array3::zeros((self.0[1].channels(), tile.height(), tile.width()));
        let mut counts = self.0[0].render_tile(tile, out.view_mut());
        counts += self.0[1].render_tile(tile, weft.view_mut());
        out.iter_mut().zip(weft).for_each(|(warp, weft)| *warp = warp.max(weft));
        counts
    }

    fn status(&self) -> Result<(), Error> {
        self.0.iter().try_for_each(|renderer| renderer.status())
    }
}

impl fmt::Debug for Weave<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Weave").field("view", self.view()).finish_non_exhaustive()
    }
}
