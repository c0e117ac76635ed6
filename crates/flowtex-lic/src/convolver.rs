//! Convolve: the shader that makes line integral convolution of the line engine.
//!
//! This module serves `flowtex-anim`, and is not a stable interface.

use std::fmt;
use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_kernel::{Cut, Filter, Rows, Sums};
use flowtex_lines::engine::{Channels, Lines, Output, Precision, Settings, Shader, Texels, Tile};
use flowtex_raster::{Levels, Statistics, Texture, View};
use flowtex_simd::{Lanes, Words};

use crate::lengths::Lengths;
use crate::{Error, Lic};

/// One pass of LIC: a texture, and the filters that run along lines through it.
pub struct Convolver<'a> {
    pub(crate) texture: Arc<dyn Texture + 'a>,
    pub(crate) lengths: Lengths<'a>,
    pub(crate) length: f64,
    /// Those of the texture.
    pub(crate) input: Statistics,
    pub(crate) is_noise: bool,
    pub(crate) cut: Cut,
    pub(crate) levels: Levels,
    pub(crate) settings: Settings,
}

/// What a [`Convolver`] keeps for a tile.
#[derive(Debug, Default)]
pub struct Scratch {
    texels: Vec<Texels>,
    samples: Vec<Lanes>,
    sums: Option<Sums>,
    /// Each pixel's and each point's level among the lengths.
    level_table: Vec<f32>,
    levels: Vec<Lanes>,
    partial: Vec<Lanes>,
    /// The latest batch and the whole tile, for a texture in colour.
    planes: Vec<Lanes>,
    colors: Channels,
}

/// The settings that draw what `lic` does of the `original` view, in a closer one.
pub fn magnified<'a>(lic: &Lic<'a>, original: &View, view: &View) -> Lic<'a> {
    lic.magnified(original, view)
}

impl<'a> Convolver<'a> {
    /// The last pass of `lic`, unless that needs more than the line engine and one filter.
    ///
    /// # Errors
    ///
    /// Those of [`Lic::renderer`].
    pub fn of(
        lic: &Lic<'a>,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Option<Self>, Error> {
        lic.plain_pass(field, view)
    }

    /// How the lines are to be traced.
    pub fn settings(&self) -> Settings {
        self.settings
    }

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
        let width = self.input.correlation_length().clamp(1.0, 256.0);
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
            let samples = texels.sample(tile, lines, &mut scratch.samples);
            let rows = Rows::new(samples.rows, samples.first, samples.last);
            work(channel, &mut |filter, out| {
                filter.convolve_lanes(rows, start, self.cut, sums, out);
            });
        }
    }

    /// Writes the streaks of the drawn rows, less their mean, for one channel after another.
    pub fn convolve(
        &self,
        tile: &Tile<'_>,
        lines: &mut Lines,
        scratch: &mut Scratch,
        out: &mut [Lanes],
    ) {
        let len = lines.drawn().len();
        if let [filter] = self.lengths.filters() {
            return self.each_channel(tile, lines, scratch, |channel, convolve| {
                convolve(filter, &mut out[channel * len..][..len]);
            });
        }
        let mut levels = std::mem::take(&mut scratch.levels);
        let mut partial = std::mem::take(&mut scratch.partial);
        levels.resize(len, Lanes::default());
        partial.resize(len, Lanes::default());
        lines.look_up(tile, &scratch.level_table, &mut levels);
        out.fill(Lanes::default());
        self.each_channel(tile, lines, scratch, |channel, convolve| {
            let out = &mut out[channel * len..][..len];
            for (level, filter) in self.lengths.filters().iter().enumerate() {
                convolve(filter, &mut partial);
                self.lengths.add(tile.level(), level, self.cut, &levels, &partial, out);
            }
        });
        scratch.levels = levels;
        scratch.partial = partial;
    }

    /// Whether the texture is so rough that rounding errors are lost in it. Anything smoother
    /// would show them as bands.
    fn hides_rounding(&self) -> bool {
        self.input.is_dense_noise() && self.input.correlation_length() < 4.0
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

    fn output(&self) -> Output {
        match self.channels() {
            1 if self.hides_rounding() => Output::Noise,
            1 => Output::Values,
            _ => Output::Tags,
        }
    }

    fn levels(&self) -> Levels {
        self.levels
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        let precision = match self.output() {
            Output::Noise => Precision::Noise(self.input.levels()),
            _ => Precision::Full,
        };
        scratch.texels.resize_with(self.channels(), Texels::default);
        for (channel, texels) in scratch.texels.iter_mut().enumerate() {
            texels.load(tile, &*self.texture, channel, self.levels.mean(), precision);
        }
        scratch.colors.clear();
        self.lengths.load(tile.patch, tile.view, &mut scratch.level_table);
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        if self.channels() == 1 {
            return self.convolve(tile, lines, scratch, out);
        }
        let mut planes = std::mem::take(&mut scratch.planes);
        planes.resize(self.channels() * out.len(), Lanes::default());
        self.convolve(tile, lines, scratch, &mut planes);
        scratch.colors.store(lines, &planes, out);
        scratch.planes = planes;
    }

    fn read(
        &self,
        tile: &Tile<'_>,
        scratch: &Scratch,
        _: [usize; 2],
        tags: &Words,
        out: &mut [Lanes],
    ) {
        scratch.colors.read(tile.level(), tags, out);
    }
}

impl fmt::Debug for Convolver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Convolver").field("length", &self.length).finish_non_exhaustive()
    }
}
