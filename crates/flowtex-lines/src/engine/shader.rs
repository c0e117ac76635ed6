use flowtex_raster::{Levels, View};
use flowtex_simd::{Lanes, SimdLevel, Words};
use ndarray::ArrayViewMut3;

use super::{Lines, Patch, PixelState, Settings};

/// The tile being drawn, and the settings that it is drawn with.
#[derive(Clone, Copy, Debug)]
pub struct Tile<'a> {
    /// The field over the tile and its margin.
    pub patch: &'a Patch,
    /// The whole picture.
    pub view: &'a View,
    /// How lines are traced.
    pub settings: &'a Settings,
}

impl Tile<'_> {
    /// The instructions in use.
    pub fn level(&self) -> SimdLevel {
        self.settings.level
    }

    /// Writes `mean` on the pixels where the field is zero, if the settings ask for that.
    pub fn blank_zeros(&self, mean: f32, mut out: ArrayViewMut3<'_, f32>) {
        if !(self.settings.blanks_zeros && self.patch.has_isolated_pixels()) {
            return;
        }
        for mut channel in out.outer_iter_mut() {
            for (row, mut values) in channel.outer_iter_mut().enumerate() {
                for (value, &state) in values.iter_mut().zip(self.patch.tile_mask(row)) {
                    *value = if state == PixelState::Zero { mean } else { *value };
                }
            }
        }
    }
}

/// What a [`Shader`] writes for each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// The value less its mean, where rounding to a 128th of the deviation cannot show.
    Noise,
    /// The value less its mean, to be kept in full.
    Values,
    /// Bits of the shader's choice, from which [`Shader::read`] finds the value of each channel.
    ///
    /// Only the points that end up nearest to a pixel are read, so a shader with many channels
    /// saves work by leaving it until then.
    Tags,
}

/// Gives a value to each point of a batch of lines.
pub trait Shader: Send + Sync {
    /// What the shader keeps for a tile.
    type Scratch: Default + Send;

    /// How far along a line a point's value looks, in pixels.
    fn reach(&self) -> usize;

    /// The number of values in each pixel. More than one need [`Output::Tags`].
    fn channels(&self) -> usize {
        1
    }

    /// What [`shade`](Self::shade) writes.
    fn output(&self) -> Output;

    /// The distribution of the values.
    fn levels(&self) -> Levels;

    /// Reads what a tile needs.
    fn load(&self, tile: &Tile<'_>, scratch: &mut Self::Scratch);

    /// Writes a row of `out` for each row in `lines.drawn()`.
    fn shade(
        &self,
        tile: &Tile<'_>,
        lines: &mut Lines,
        scratch: &mut Self::Scratch,
        out: &mut [Lanes],
    );

    /// Writes each channel, less its mean, of the points with these `tags`. They lie in a run of
    /// the tile's pixels that starts at `first`. A lane whose pixel has no line holds any tag.
    fn read(
        &self,
        _tile: &Tile<'_>,
        _scratch: &Self::Scratch,
        _first: [usize; 2],
        _tags: &Words,
        _out: &mut [Lanes],
    ) {
    }
}
