//! Samples as the input of a convolution, and the fabric that two such pictures make.

use std::sync::Arc;

use flowtex_raster::{
    Area, Counts, Error, Levels, Pixel, Statistics, Texture, TileRenderer, View, hash,
};
use ndarray::{Array3, ArrayViewMut2, ArrayViewMut3};

use crate::Samples;

/// A texture with a bright dot in each sample, on black.
#[derive(Clone, Debug)]
pub struct Dots {
    samples: Arc<Samples>,
    scale: f64,
}

/// Dots differ in brightness, from this to 1, so that neighbouring streaks can be told apart.
const DIMMEST: f32 = 0.4;

impl Dots {
    /// Each dot is its ellipse times `scale`, which is held between 0.1 and 1.
    pub fn new(samples: impl Into<Arc<Samples>>, scale: f64) -> Self {
        Self { samples: samples.into(), scale: if scale > 0.1 { scale.min(1.0) } else { 0.1 } }
    }
}

impl Texture for Dots {
    fn fill(&self, view: &View, area: Area, _: usize, mut out: ArrayViewMut2<'_, f32>) {
        let (lattice, step) = (view.lattice(area), view.step());
        let corners = [[0, 1].map(|i| area.range(i).start), [0, 1].map(|i| area.range(i).end)];
        let mut near = Vec::new();
        self.samples.index.any_near(
            corners.map(|corner| view.to_data(Pixel(corner.map(|c| c as f64)))),
            |entry| {
                near.push(*entry);
                false
            },
        );
        near.sort_by_key(|entry| (entry.id, entry.ellipse.center().map(f64::to_bits)));
        near.dedup_by_key(|entry| entry.ellipse.center());
        out.fill(0.0);
        for entry in near {
            let (ellipse, shade) =
                (entry.ellipse, hash([entry.id as i64, 0], 0) as f32 / u32::MAX as f32);
            let [min, max] =
                ellipse.bounds(1.0).map(|corner| view.to_pixel(corner).0.map(|c| c.floor() as i64));
            let spot =
                Area::new(min, [0, 1].map(|i| (max[i] - min[i]) as usize + 1)).intersection(&area);
            let sharpness = ellipse.semi_axes()[1] / step[0].max(step[1]);
            let [rows, columns] = area.place_of(&spot);
            for (row, column) in
                rows.flat_map(|row| columns.clone().map(move |column| (row, column)))
            {
                let depth = (self.scale - ellipse.distance([lattice.x(column), lattice.y(row)]))
                    * sharpness;
                let value = (depth + 0.5).min(1.0) as f32 * (DIMMEST + (1.0 - DIMMEST) * shade);
                out[[row, column]] = out[[row, column]].max(value);
            }
        }
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        let ellipses = self.samples.ellipses();
        let share = (self.samples.coverage() * self.scale * self.scale) as f32;
        let (shade, square) = (DIMMEST.midpoint(1.0), (1.0 + DIMMEST + DIMMEST * DIMMEST) / 3.0);
        let levels = Levels::new(share * shade, (share * square - (share * shade).powi(2)).sqrt())
            .bounded(0.0, 1.0);
        let area = ellipses.iter().map(|ellipse| ellipse.area()).sum::<f64>()
            / ellipses.len().max(1) as f64;
        // Even spacing cancels about half of what dots at random would leave in a streak.
        Ok(Statistics::new(
            levels,
            (0.6 * self.scale * (area / view.step()[0] / view.step()[1]).sqrt()).max(1.0),
        ))
    }
}

/// Two pictures of one view, with whichever is brighter at each pixel on top. Streaks of [`Dots`]
/// along both eigenvectors of a tensor make a fabric.
pub struct Weave<'a>([Box<dyn TileRenderer + 'a>; 2]);

impl<'a> Weave<'a> {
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

    /// Those of the larger of two independent normal values.
    fn levels(&self) -> Levels {
        let levels = self.0[0].levels();
        let [min, max] = levels.bounds();
        Levels::new(levels.mean() + 0.564 * levels.deviation(), 0.826 * levels.deviation())
            .bounded(min, max)
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        let mut weft = Array3::zeros((self.0[1].channels(), tile.height(), tile.width()));
        let mut counts = self.0[0].render_tile(tile, out.view_mut());
        counts += self.0[1].render_tile(tile, weft.view_mut());
        out.iter_mut().zip(weft).for_each(|(warp, weft)| *warp = warp.max(weft));
        counts
    }
}
