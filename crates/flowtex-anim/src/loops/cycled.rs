//! A filter for each frame, over one set of samples.

use std::sync::Arc;

use flowtex_kernel::Filter;
use flowtex_lic::convolver::{self, Convolver};
use flowtex_lines::engine::{Channels, Lines, Output, Shader, Tile};
use flowtex_raster::Levels;
use flowtex_simd::{Lanes, Words};

use super::Motion;
use crate::Error;

pub(super) struct Cycled<'a> {
    still: Arc<Convolver<'a>>,
    /// Each frame's filter, and what brings its contrast to that of the still.
    filters: Vec<(Filter, f32)>,
    reach: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    still: convolver::Scratch,
    /// The frames of the latest batch, and of the whole tile.
    planes: Vec<Lanes>,
    frames: Channels,
}

impl<'a> Cycled<'a> {
    pub(super) fn new(
        still: Arc<Convolver<'a>>,
        phases: &[f64],
        motion: Motion,
    ) -> Result<Self, Error> {
        let filter = |&phase: &f64| -> Result<_, Error> {
            let kernel = motion.kernel(phase)?;
            let filter = Filter::new(&kernel, still.length() / kernel.variance())?;
            let gain = (still.covariance(still.filter(), 0) / still.covariance(&filter, 0)).sqrt();
            Ok((filter, if still.is_noise() { gain as f32 } else { 1.0 }))
        };
        let filters = phases.iter().map(filter).collect::<Result<_, _>>()?;
        Ok(Self { reach: (motion.reach() * still.length()) as usize + 2, still, filters })
    }
}

impl Shader for Cycled<'_> {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        self.reach
    }

    fn channels(&self) -> usize {
        self.filters.len() * self.still.channels()
    }

    fn levels(&self) -> Levels {
        self.still.levels()
    }

    fn output(&self) -> Output {
        Output::Tags
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        self.still.load(tile, &mut scratch.still);
        scratch.frames.clear();
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, tags: &mut [Lanes]) {
        let Scratch { still, planes, frames } = scratch;
        let len = tags.len();
        planes.resize(self.channels() * len, Lanes::default());
        self.still.each_channel(tile, lines, still, |channel, convolve| {
            let frames = planes.chunks_exact_mut(self.still.channels() * len);
            for ((filter, gain), frame) in self.filters.iter().zip(frames) {
                let out = &mut frame[channel * len..][..len];
                convolve(filter, out);
                out.iter_mut().flat_map(|lanes| &mut lanes.0).for_each(|value| *value *= gain);
            }
        });
        frames.store(lines, planes, tags);
    }

    fn read(
        &self,
        tile: &Tile<'_>,
        scratch: &Scratch,
        _: [usize; 2],
        tags: &Words,
        out: &mut [Lanes],
    ) {
        scratch.frames.read(tile.level(), tags, out);
    }
}
