//! Convolve: the shader that makes line integral convolution of the line engine.

use std::sync::Arc;

use flowtex_kernel::{Cut, Filter, Sums};
use flowtex_raster::patch::Texels;
use flowtex_raster::{Levels, Texture};
use flowtex_simd::Lanes;

use crate::engine::{Lines, Shader, Tile};
use crate::lengths::Lengths;

/// What fast and exact LIC both need.
pub struct Convolver<'a> {
    pub(crate) texture: Arc<dyn Texture + 'a>,
    pub(crate) lengths: Lengths<'a>,
    pub(crate) length: f64,
    /// That of the texture, in pixels.
    pub(crate) correlation_length: f64,
    pub(crate) is_noise: bool,
    pub(crate) cut: Cut,
    pub(crate) levels: Levels,
}

/// What a [`Convolver`] keeps for a tile.
#[derive(Default)]
pub struct Scratch {
    texels: Vec<Texels>,
    samples: Vec<Lanes>,
    sums: Option<Sums>,
    /// Each pixel's and each point's place on the ladder of lengths.
    rung_table: Vec<f32>,
    rungs: Vec<Lanes>,
    partial: Vec<Lanes>,
}

impl Convolver<'_> {
    /// The length of the longest streak.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The filter of the longest streak.
    pub fn filter(&self) -> &Filter {
        &self.lengths.filters()[self.lengths.filters().len() - 1]
    }

    /// Whether the texture started out as noise, whose contrast may be scaled, or as a picture.
    pub fn is_noise(&self) -> bool {
        self.is_noise
    }

    /// The covariance of values that are `lag` apart on a line, after `filter`, up to a factor.
    pub fn covariance(&self, filter: &Filter, lag: usize) -> f64 {
        let width = self.correlation_length.clamp(1.0, 256.0);
        let term = |offset: isize| {
            (1.0 - offset.abs() as f64 / width)
                * filter.autocorrelation((lag as isize + offset).unsigned_abs())
        };
        (-(width as isize)..=width as isize).map(term).sum::<f64>() * filter.variance()
    }

    /// Samples each channel, and lets `work` convolve it with any filters over the drawn rows.
    pub fn each_channel(
        &self,
        tile: &Tile<'_>,
        lines: &mut Lines,
        scratch: &mut Scratch,
        mut work: impl FnMut(usize, &mut dyn FnMut(&Filter, &mut [Lanes])),
    ) {
        let sums = scratch.sums.get_or_insert_with(|| Sums::new(tile.level()));
        let start = lines.drawn().start - lines.traced().start;
        for (channel, texels) in scratch.texels.iter().enumerate() {
            let rows = lines.sample(tile, texels, &mut scratch.samples);
            work(channel, &mut |filter, out| {
                filter.convolve_lanes(rows, start, self.cut, sums, out)
            });
        }
    }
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
        let len = lines.drawn().len();
        if let [filter] = self.lengths.filters() {
            return self.each_channel(tile, lines, scratch, |channel, convolve| {
                convolve(filter, &mut out[channel * len..][..len])
            });
        }
        let (mut rungs, mut partial) =
            (std::mem::take(&mut scratch.rungs), std::mem::take(&mut scratch.partial));
        lines.look_up(tile, &scratch.rung_table, &mut rungs);
        partial.resize(len, Lanes::default());
        out.fill(Lanes::default());
        self.each_channel(tile, lines, scratch, |channel, convolve| {
            for (rung, filter) in self.lengths.filters().iter().enumerate() {
                convolve(filter, &mut partial);
                for ((out, partial), rungs) in
                    out[channel * len..].iter_mut().zip(&partial).zip(&rungs)
                {
                    for ((out, value), &place) in out.0.iter_mut().zip(partial.0).zip(&rungs.0) {
                        *out += value * self.lengths.share(rung, place, self.cut);
                    }
                }
            }
        });
        (scratch.rungs, scratch.partial) = (rungs, partial);
    }
}
