//! One pass's picture, high-pass filtered, as the texture of the next.

use flowtex_lines::engine::Patch;
use flowtex_raster::{Area, Error, Levels, Statistics, Texture, TileRenderer, View};
use ndarray::{Array2, Array3, ArrayViewMut2, Zip, s};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The high-pass takes away the mean of a square this many pixels either side.
const RADIUS: usize = 2;
/// Tiles kept in memory: 128 MiB of grey ones, or three rows of a picture 40,000 pixels wide.
const KEPT_TILES: usize = 512;

type Slot = Arc<OnceLock<Array3<f32>>>;

/// The earlier pass is drawn on demand, in its own tiles, so the next pass sees one picture
/// however it is cut up.
pub(crate) struct HighPass<'a> {
    source: Box<dyn TileRenderer + 'a>,
    /// All that the next pass can reach.
    extent: Area,
    /// The length of the source's streaks.
    length: f64,
    /// The correlation length across them.
    width: f64,
    /// The share of their contrast that the next pass loses across them.
    loss: f64,
    tiles: Mutex<VecDeque<(Area, Slot)>>,
}

impl<'a> HighPass<'a> {
    /// `source` is the last of `done` passes of `length` pixels over a texture like `input`.
    pub(crate) fn new(
        source: Box<dyn TileRenderer + 'a>,
        margin: usize,
        input: &Statistics,
        length: f64,
        done: usize,
    ) -> Self {
        let extent = source.view().area().grown(margin);
        let length = input.correlation_length().max(length * (done as f64).sqrt());
        let width = if input.is_dense_noise() { input.correlation_length() } else { f64::INFINITY };
        // Lines cross the pixels of a slanting streak off centre, which averages its finest detail
        // away. That happens once. The factor is measured.
        let loss = if done == 1 { 0.22 / width.max(1.0) } else { 0.0 };
        Self { source, extent, length, width, loss, tiles: Mutex::default() }
    }

    /// The margin that a pass with this reach needs of the one before.
    pub(crate) fn margin(reach: usize) -> usize {
        Patch::margin_for(reach) + RADIUS
    }

    fn slot(&self, tile: Area) -> Slot {
        let mut tiles = self.tiles.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, slot)) = tiles.iter().rev().find(|(area, _)| *area == tile) {
            return slot.clone();
        }
        if tiles.len() == KEPT_TILES {
            tiles.pop_front();
        }
        let slot = Slot::default();
        tiles.push_back((tile, slot.clone()));
        slot
    }

    /// The source less its mean, with zero where it has no data.
    fn read(&self, area: Area, channel: usize) -> Array2<f32> {
        let (mut values, mean) =
            (Array2::zeros((area.height(), area.width())), self.source.levels().mean());
        for tile in area.tiles().map(|tile| tile.intersection(&self.extent)) {
            let part = tile.intersection(&area);
            if part.size().contains(&0) {
                continue;
            }
            let slot = self.slot(tile);
            let drawn = slot.get_or_init(|| {
                let mut drawn = Array3::zeros((self.channels(), tile.height(), tile.width()));
                self.source.render_tile(tile, drawn.view_mut());
                drawn
            });
            let ([rows, columns], [to_rows, to_columns]) =
                (tile.place_of(&part), area.place_of(&part));
            Zip::from(values.slice_mut(s![to_rows, to_columns]))
                .and(drawn.slice(s![channel, rows, columns]))
                .for_each(|out, &value| *out = if value.is_nan() { 0.0 } else { value - mean });
        }
        values
    }

    /// The share of the deviation that passes the filter, for streaks of this width.
    fn passed(&self) -> f32 {
        let side = (2 * RADIUS + 1) as f64;
        let correlation = |lag: f64| (1.0 - lag.abs() / self.width.max(1.25)).max(0.0);
        let offsets = || (0..=2 * RADIUS).map(|i| i as f64 - RADIUS as f64);
        let cross = offsets().map(correlation).sum::<f64>() / side;
        let own = offsets().flat_map(|a| offsets().map(move |b| correlation(a - b))).sum::<f64>()
            / (side * side);
        (1.0 - 2.0 * cross + own).sqrt() as f32
    }
}

impl Texture for HighPass<'_> {
    fn fill(&self, _: &View, area: Area, channel: usize, mut out: ArrayViewMut2<'_, f32>) {
        let (wide, [width, height]) = (self.read(area.grown(RADIUS), channel), area.size());
        let mut across = Array2::<f32>::zeros((height + 2 * RADIUS, width));
        (0..=2 * RADIUS).for_each(|i| across += &wide.slice(s![.., i..i + width]));
        out.assign(&wide.slice(s![RADIUS..RADIUS + height, RADIUS..RADIUS + width]));
        // A picture keeps its own shading; of noise, only the fine detail is wanted.
        let kept = if self.width.is_finite() { 0.0 } else { 0.5 };
        let blur = (1.0 - kept) / (2 * RADIUS + 1).pow(2) as f32;
        (0..=2 * RADIUS).for_each(|i| out.scaled_add(-blur, &across.slice(s![i..i + height, ..])));
        let (gain, mean) = (
            if self.width.is_finite() { 1.0 / self.passed() } else { 2.0 },
            self.source.levels().mean(),
        );
        out.mapv_inplace(|detail| mean + gain * detail);
    }

    fn statistics(&self, _: &View) -> Result<Statistics, Error> {
        let levels = self.source.levels();
        let levels = if self.width.is_finite() {
            Levels::new(levels.mean(), levels.deviation())
        } else {
            levels
        };
        let levels = levels.scaled((1.0 - self.loss) as f32);
        // A cut kernel changes the contrast little, since the streaks are as long as it is.
        Ok(Statistics::new(levels, self.length))
    }

    fn channels(&self) -> usize {
        self.source.channels()
    }
}
