//! The texture of one view, seen from a closer one.

use std::sync::Arc;

use flowtex_raster::{Area, Error, Statistics, Texture, View};
use ndarray::{Array2, ArrayViewMut2};

/// Each pixel takes the mean of the texels under it, of which there are at most two along an axis.
pub(crate) struct Magnified<'a> {
    pub texture: Arc<dyn Texture + 'a>,
    pub original: View,
    /// The mean, if the texture is noise so fine that averaging two texels lowers its contrast.
    pub noise_mean: Option<f32>,
}

impl Magnified<'_> {
    /// For each pixel along an axis, the first texel under it and the share of the next.
    fn footprints(&self, view: &View, area: Area, axis: usize) -> Vec<(i64, f32)> {
        let corner = self.original.to_pixel(view.window().min()).0[axis];
        let width = view.step()[axis] / self.original.step()[axis];
        let footprint = |pixel: i64| {
            let start = corner + pixel as f64 * width;
            let share = (start + width - start.floor() - 1.0) / width;
            (start.floor() as i64, share.clamp(0.0, 1.0) as f32)
        };
        area.range(axis).map(footprint).collect()
    }
}

impl Texture for Magnified<'_> {
    fn fill(&self, view: &View, area: Area, channel: usize, mut out: ArrayViewMut2<'_, f32>) {
        let [columns, rows] = [0, 1].map(|axis| self.footprints(view, area, axis));
        let (Some(left), Some(right), Some(low), Some(high)) =
            (columns.first(), columns.last(), rows.first(), rows.last())
        else {
            return;
        };
        let size = [right.0 - left.0, high.0 - low.0].map(|span| span as usize + 2);
        let mut texels = Array2::zeros((size[1], size[0]));
        let source = Area::new([left.0, low.0], size);
        self.texture.fill(&self.original, source, channel, texels.view_mut());
        for (mut out, &(row, up)) in out.rows_mut().into_iter().zip(&rows) {
            let [below, above] = [0, 1].map(|offset| texels.row((row - low.0) as usize + offset));
            for (out, &(column, across)) in out.iter_mut().zip(&columns) {
                let column = (column - left.0) as usize;
                let [a, b] = [column, column + 1].map(|i| below[i] + up * (above[i] - below[i]));
                *out = a + across * (b - a);
                if let Some(mean) = self.noise_mean {
                    // Only the averaging across a streak costs contrast, and that is half of it.
                    let variance = [up, across].map(|share| 1.0 - 2.0 * share * (1.0 - share));
                    *out = mean + (*out - mean) / (variance[0] * variance[1]).sqrt().sqrt();
                }
            }
        }
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        let original = self.texture.statistics(&self.original)?;
        let magnification = self.original.step()[0] / view.step()[0];
        let magnified =
            Statistics::new(original.levels(), original.correlation_length() * magnification);
        Ok(magnified.dense_noise(original.is_dense_noise()))
    }

    fn channels(&self) -> usize {
        self.texture.channels()
    }
}
