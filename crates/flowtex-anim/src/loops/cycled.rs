//! A filter for each frame, over one set of samples.

use std::sync::Arc;

use flowtex_kernel::Filter;
use flowtex_lic::engine::{Convolver, Lines, Scratch, Shader, Tile};
use flowtex_raster::Levels;
use flowtex_simd::Lanes;

use super::Motion;
use crate::Error;

pub(super) struct Cycled<'a> {
    still: Arc<Convolver<'a>>,
    /// Each frame's filter, and what brings its contrast to that of the still.
    filters: Vec<(Filter, f32)>,
    reach: usize,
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

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        self.still.load(tile, scratch);
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        let (len, channels) = (lines.drawn().len(), self.still.channels());
        self.still.each_channel(tile, lines, scratch, |channel, convolve| {
            for ((filter, gain), frame) in
                self.filters.iter().zip(out.chunks_exact_mut(channels * len))
            {
                let out = &mut frame[channel * len..][..len];
                convolve(filter, out);
                out.iter_mut().flat_map(|lanes| &mut lanes.0).for_each(|value| *value *= gain);
            }
        });
    }
}
