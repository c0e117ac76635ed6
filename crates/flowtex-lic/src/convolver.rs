//! Convolve: the shader that makes line integral convolution of the line engine.

use crate::engine::{Lines, Shader, Tile};
use crate::lengths::Lengths;
use flowtex_kernel::{Cut, Sums};
use flowtex_raster::patch::Texels;
use flowtex_raster::{Levels, Texture};
use flowtex_simd::Lanes;
use std::sync::Arc;

/// What fast and exact LIC both need.
pub(crate) struct Convolver<'a> {
    pub texture: Arc<dyn Texture + 'a>,
    pub lengths: Lengths<'a>,
    pub cut: Cut,
    pub levels: Levels,
}

#[derive(Default)]
pub(crate) struct Scratch {
    texels: Vec<Texels>,
    samples: Vec<Lanes>,
    sums: Option<Sums>,
    /// Each pixel's and each point's place on the ladder of lengths.
    rung_table: Vec<f32>,
    rungs: Vec<Lanes>,
    partial: Vec<Lanes>,
}

impl Shader for Convolver<'_> {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        self.lengths.reach()
    }

    fn channels(&self) -> usize {
        self.texture.channels()
    }

    fn levels(&self) -> Levels {
        self.levels
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        scratch.texels.resize_with(self.channels(), Texels::default);
        for (channel, texels) in scratch.texels.iter_mut().enumerate() {
            texels.load(tile.patch, &self.texture, tile.view, channel, self.levels.mean());
            tile.mark(texels);
        }
        self.lengths.load(tile.patch, tile.view, &mut scratch.rung_table);
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        let Scratch { texels, samples, sums, rung_table, rungs, partial } = scratch;
        let sums = sums.get_or_insert_with(|| Sums::new(tile.level()));
        let start = lines.drawn().start - lines.traced().start;
        if !rung_table.is_empty() {
            lines.look_up(tile, rung_table, rungs);
        }
        for (texels, out) in texels.iter().zip(out.chunks_exact_mut(lines.drawn().len())) {
            let rows = lines.sample(tile, texels, samples);
            if let [filter] = self.lengths.filters() {
                filter.convolve_lanes(rows, start, self.cut, sums, out);
                continue;
            }
            out.fill(Lanes::default());
            partial.resize(out.len(), Lanes::default());
            for (rung, filter) in self.lengths.filters().iter().enumerate() {
                filter.convolve_lanes(rows, start, self.cut, sums, partial);
                for ((out, partial), rungs) in out.iter_mut().zip(&*partial).zip(&*rungs) {
                    for ((out, value), &place) in out.0.iter_mut().zip(partial.0).zip(&rungs.0) {
                        *out += value * self.lengths.share(rung, place, self.cut);
                    }
                }
            }
        }
    }
}
