//! Carrying noise from frame to frame would blur it. So each pixel carries where its contents
//! came from, which is smooth, and reads fresh noise there. Two layers take turns to start again
//! before the flow has stretched them too far.

use std::sync::Arc;

use flowtex_field::Window;
use flowtex_raster::{
    Area, Drift, Error, Levels, Noise, NoiseKind, Statistics, Texture, View, hash,
};
use ndarray::{Array2, ArrayViewMut2, Axis};

/// The frames that a layer lasts.
const LIFE: usize = 24;
/// The noise's correlation length in pixels, and its texels to a pixel. With fewer, its contrast
/// would depend on where between them the pixels fall.
const GRAIN: f64 = 1.7;
const FINENESS: f32 = 3.0;
const SIDE: usize = 1024;

#[derive(Clone)]
pub(super) struct Layers {
    noise: Arc<Array2<f32>>,
    /// Each layer's drift since it started, unless it has just done so.
    drifts: [Option<Arc<Drift>>; 2],
    frame: usize,
}

impl Layers {
    pub(super) fn new(seed: u64) -> Result<Self, Error> {
        let noise =
            Noise::new(NoiseKind::BandLimited).seed(seed).grain(GRAIN * f64::from(FINENESS));
        let view = View::new(Window::new(0.0, 1.0, 0.0, 1.0)?, SIDE + 1, SIDE + 1)?;
        let noise = noise.to_array(&view)?.index_axis_move(Axis(0), 0) - 0.5;
        Ok(Self { noise: Arc::new(noise), drifts: [None, None], frame: 0 })
    }

    /// A layer's generation and age.
    fn life(&self, layer: usize) -> (usize, usize) {
        let frames = self.frame + layer * LIFE / 2;
        (frames / LIFE, frames % LIFE)
    }

    pub(super) fn advanced(&self, step: &Drift) -> Self {
        let next = Self { noise: self.noise.clone(), drifts: [None, None], frame: self.frame + 1 };
        let drift = |layer: usize| {
            Arc::new(
                self.drifts[layer].as_ref().map_or_else(|| step.clone(), |drift| drift.then(step)),
            )
        };
        Self { drifts: [0, 1].map(|layer| (next.life(layer).1 > 0).then(|| drift(layer))), ..next }
    }

    /// The noise goes on as its mirror image.
    fn noise_at(&self, position: [f32; 2]) -> f32 {
        let [(i, s), (j, t)] = position.map(|c| {
            let turns = (c * (FINENESS / (2 * SIDE) as f32)).abs();
            let folded = (2.0 * (turns - turns as u32 as f32) - 1.0).abs() * (SIDE as f32 - 0.01);
            ((folded as usize).min(SIDE - 1), folded - folded as u32 as f32)
        });
        let along =
            |j: usize| self.noise[[j, i]] + s * (self.noise[[j, i + 1]] - self.noise[[j, i]]);
        along(j) + t * (along(j + 1) - along(j))
    }
}

impl Texture for Layers {
    fn fill(&self, _: &View, area: Area, _: usize, mut out: ArrayViewMut2<'_, f32>) {
        out.fill(0.5);
        for (layer, drift) in self.drifts.iter().enumerate() {
            let Some(drift) = drift else { continue };
            let (generation, age) = self.life(layer);
            let weight = (std::f32::consts::PI * age as f32 / LIFE as f32).sin();
            let shift =
                [0, 1].map(|axis| (hash([generation as i64, layer as i64], axis) >> 22) as f32);
            for ((row, column), out) in out.indexed_iter_mut() {
                let pixel = [area.corner()[0] + column as i64, area.corner()[1] + row as i64];
                let moved = drift.at_pixel(pixel);
                *out +=
                    weight * self.noise_at([0, 1].map(|i| pixel[i] as f32 - moved[i] + shift[i]));
            }
        }
    }

    fn statistics(&self, _: &View) -> Result<Statistics, Error> {
        Ok(Statistics::new(Levels::new(0.5, 0.288_675_13), GRAIN).dense_noise(true))
    }
}
