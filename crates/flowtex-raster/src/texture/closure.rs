use std::fmt;

use flowtex_field::check_range;
use ndarray::{Array2, ArrayViewMut2, s};

use super::{Bitmap, Statistics, Texture};
use crate::{Area, Error, Levels, View};

/// The statistics are measured on square blocks of pixels, spread evenly over the view. A block
/// must be several correlation lengths wide for the texture to be recognised as noise.
const BLOCK_SIDE: usize = 32;
const BLOCKS_PER_SIDE: usize = 8;

/// Makes a grey texture from a closure of x and y in data coordinates.
///
/// The closure is called at the centre of each pixel, and also somewhat beyond the view. The
/// mean, contrast and grain of the texture are measured on a sample of 65,536 pixels. A value
/// that is not finite is an [`Error::TextureValue`] within that sample, and counts as 0 elsewhere.
///
/// ```
/// use flowtex_field::Window;
/// use flowtex_raster::{Texture, View, texture_from_fn};
///
/// let checkerboard = texture_from_fn(|x, y| (x.floor() + y.floor()).rem_euclid(2.0) as f32);
/// let view = View::fit(Window::new(0.0, 2.0, 0.0, 2.0)?, 2)?;
/// assert_eq!(checkerboard.to_array(&view)?, ndarray::array![[[0.0, 1.0], [1.0, 0.0]]]);
/// # Ok::<(), flowtex_raster::Error>(())
/// ```
pub fn texture_from_fn<F: Fn(f64, f64) -> f32 + Send + Sync>(function: F) -> FnTexture<F> {
    FnTexture { function, bounds: [f32::NEG_INFINITY, f32::INFINITY] }
}

/// A texture that calls a closure. [`texture_from_fn`] makes one.
#[derive(Clone, Copy)]
pub struct FnTexture<F> {
    function: F,
    bounds: [f32; 2],
}

impl<F> FnTexture<F> {
    /// Clamps the values to `min` and `max`, and keeps black and white within them.
    ///
    /// Set this for a sparse texture, such as dots on black, so that its background stays black.
    #[must_use]
    pub fn bounded(self, min: f32, max: f32) -> Self {
        Self { bounds: [min, max], ..self }
    }
}

impl<F: Fn(f64, f64) -> f32> FnTexture<F> {
    /// Evaluates the closure at the pixel centres of `area`. NaN passes through the clamp.
    fn evaluate(&self, view: &View, area: Area, mut out: ArrayViewMut2<'_, f32>) {
        let lattice = view.lattice(area);
        let [min, max] = self.bounds;
        for ((row, column), out) in out.indexed_iter_mut() {
            let value = (self.function)(lattice.x(column), lattice.y(row));
            *out = if value.is_nan() { value } else { value.max(min).min(max) };
        }
    }

    /// The sampled blocks, laid side by side.
    fn sample(&self, view: &View) -> Result<Array2<f32>, Error> {
        let view_size = view.area().size();
        let block_size = view_size.map(|side| side.min(BLOCK_SIDE));
        let [width, height] = block_size;
        let mut sample = Array2::zeros((BLOCKS_PER_SIDE * height, BLOCKS_PER_SIDE * width));
        for (j, i) in ndarray::indices((BLOCKS_PER_SIDE, BLOCKS_PER_SIDE)) {
            let corner = [0, 1].map(|axis| {
                (view_size[axis] - block_size[axis]) * [i, j][axis] / (BLOCKS_PER_SIDE - 1)
            });
            let mut block =
                sample.slice_mut(s![j * height..(j + 1) * height, i * width..(i + 1) * width]);
            self.evaluate(view, Area::new(corner.map(|c| c as i64), block_size), block.view_mut());
            if let Some(((row, column), &value)) =
                block.indexed_iter().find(|(_, value)| !value.is_finite())
            {
                let [column, row] = [corner[0] + column, corner[1] + row];
                return Err(Error::TextureValue { row, column, value });
            }
        }
        Ok(sample)
    }
}

impl<F: Fn(f64, f64) -> f32 + Send + Sync> Texture for FnTexture<F> {
    fn fill(&self, view: &View, area: Area, _: usize, mut out: ArrayViewMut2<'_, f32>) {
        self.evaluate(view, area, out.view_mut());
        out.mapv_inplace(|value| if value.is_finite() { value } else { 0.0 });
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        let [min, max] = self.bounds;
        check_range("upper bound of the texture", max.into(), min.into(), f64::INFINITY)?;
        let measured = Bitmap::new(self.sample(view)?)?.texel_size(1.0).statistics(view)?;
        // The extremes of a sample do not bound the rest of the plane.
        let levels = Levels::new(measured.levels().mean(), measured.levels().deviation());
        let statistics = Statistics::new(levels.bounded(min, max), measured.correlation_length());
        Ok(statistics.dense_noise(measured.is_dense_noise()))
    }
}

impl<F> fmt::Debug for FnTexture<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnTexture").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}
