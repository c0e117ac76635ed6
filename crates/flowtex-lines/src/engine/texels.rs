//! Sample: a texture over a patch, and the texels along a batch of lines.
//!
//! Pixels that stop a line hold a mark in place of their texel, so one look-up both reads the
//! texture and finds the gaps.

use std::hint::select_unpredictable;

use flowtex_raster::patch::{Direct, NoiseBlock, periodic_parts};
use flowtex_raster::{Area, Levels, Texture};
use flowtex_simd::prelude::*;
use flowtex_simd::{
    LANES, Lanes, Pairs, Summand, dispatch, f32x16, gather_sums, i32x16, prefetch, u32x16,
};
use ndarray::ArrayViewMut2;

use super::lines::Neighborhoods;
use super::{Lines, PixelState, Tile};

/// Noise takes bytes if its values span no more than this many deviations, as uniform noise does.
const BYTE_DEVIATIONS: f32 = 4.0;
/// It takes 16 bits if they span no more than this many. Unbounded noise is expected to.
const SHORT_DEVIATIONS: f32 = 32.0;

/// How exactly texels must be kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    /// As `f32`.
    Full,
    /// To about a 30th of the deviation of noise with these levels. The errors are independent,
    /// so a streak averages them as it does the noise.
    Noise(Levels),
}

/// One channel of a texture over a patch, less its mean.
#[derive(Debug, Default)]
pub struct Texels {
    format: Format,
    bytes: Table<u8>,
    shorts: Table<u16>,
    floats: Table<f32>,
    /// What the texture wrote for one rectangle.
    filled: Vec<f32>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Format {
    /// White noise is hashed from each position, and lines stop at the edge of this rectangle.
    Hashed(NoiseBlock, Area, Scale),
    Bytes(Scale),
    Shorts(Scale),
    #[default]
    Floats,
}

/// A stored number n stands for `offset + n * step`.
#[derive(Clone, Copy, Debug)]
struct Scale {
    offset: f32,
    step: f32,
}

/// The mean texel over each pixel of a batch of lines.
#[derive(Clone, Copy, Debug)]
pub struct Samples<'a> {
    /// The rows of [`Lines::traced`]. A lane is zero beyond its ends.
    pub rows: &'a [Lanes],
    /// Each lane's first row among those.
    pub first: [i32; LANES],
    /// Each lane's last row.
    pub last: [i32; LANES],
}

trait Texel: Summand + Default {
    /// Stops a line. A sum of texels is at least this, or NaN, only if one of them is the mark.
    const MARK: Self;
    /// The highest texel of an integer type.
    const HIGHEST: f32;

    fn encode(scaled: f32) -> Self;
    fn to_f32(self) -> f32;
}

/// Adding 1.5 × 2²³ rounds a small number, and leaves it in the low bits.
pub(super) const ROUND: f32 = 12_582_912.0;

impl Texel for u8 {
    const MARK: Self = Self::MAX;
    const HIGHEST: f32 = 127.0;

    #[inline(always)]
    fn encode(scaled: f32) -> Self {
        (scaled + ROUND).to_bits() as Self
    }

    fn to_f32(self) -> f32 {
        self.into()
    }
}

impl Texel for u16 {
    const MARK: Self = Self::MAX;
    const HIGHEST: f32 = 16_383.0;

    #[inline(always)]
    fn encode(scaled: f32) -> Self {
        (scaled + ROUND).to_bits() as Self
    }

    fn to_f32(self) -> f32 {
        self.into()
    }
}

impl Texel for f32 {
    const MARK: Self = Self::NAN;
    const HIGHEST: f32 = Self::INFINITY;

    #[inline(always)]
    fn encode(scaled: f32) -> Self {
        scaled
    }

    fn to_f32(self) -> f32 {
        self
    }
}

#[derive(Debug, Default)]
struct Table<T> {
    marked: Vec<T>,
    /// The texels without marks, if a pixel that stops lines has data, and so seeds one.
    plain: Vec<T>,
}

impl Texels {
    /// Reads a channel of the texture. On a view that is one period of the field the texture
    /// repeats too, so that copies of the picture join without a seam.
    pub fn load(
        &mut self,
        tile: &Tile<'_>,
        texture: &dyn Texture,
        channel: usize,
        mean: f32,
        precision: Precision,
    ) {
        let source = Source { tile, texture, channel };
        if let Precision::Noise(levels) = precision {
            let half = SHORT_DEVIATIONS / 2.0 * levels.deviation();
            let [low, high] = match texture.direct(tile.view, channel) {
                Some(Direct::WhiteNoise { .. }) => [0.0, 1.0],
                _ => [levels.bounds()[0].max(mean - half), levels.bounds()[1].min(mean + half)],
            };
            let scale = |highest: f32| Scale { offset: low - mean, step: (high - low) / highest };
            // Three bytes could add up to the mark.
            let fits_bytes =
                high - low <= BYTE_DEVIATIONS * levels.deviation() && tile.settings.subsamples == 2;
            let (bytes, shorts) = (scale(u8::HIGHEST), scale(u16::HIGHEST));
            if let Some((block, open)) = source.hashed() {
                self.format = Format::Hashed(block, open, shorts);
                return;
            } else if fits_bytes && self.bytes.load(&source, low, bytes.step, &mut self.filled) {
                self.format = Format::Bytes(bytes);
                return;
            } else if self.shorts.load(&source, low, shorts.step, &mut self.filled) {
                self.format = Format::Shorts(shorts);
                return;
            }
        }
        self.floats.load(&source, mean, 1.0, &mut self.filled);
        self.format = Format::Floats;
    }

    /// Holds zeros, for a technique that needs only to know where lines stop.
    pub fn load_marks(&mut self, tile: &Tile<'_>) {
        self.bytes.marked.clear();
        self.bytes.marked.resize(tile.patch.mask().len(), 0);
        self.bytes.mark(tile);
        self.format = Format::Bytes(Scale { offset: 0.0, step: 0.0 });
    }

    /// The texels that were loaded at full precision, with NaN wherever a line stops.
    pub fn marked(&self) -> &[f32] {
        &self.floats.marked
    }

    /// The same, with a number on every pixel that has data.
    pub fn plain(&self) -> &[f32] {
        self.floats.plain()
    }

    /// Reads the mean texel over each pixel of the lines, and ends each line at its first mark.
    pub fn sample<'s>(
        &self,
        tile: &Tile<'_>,
        lines: &mut Lines,
        out: &'s mut Vec<Lanes>,
    ) -> Samples<'s> {
        let len = lines.traced().len();
        out.resize(out.len().max(len), Lanes::default());
        let rows = &mut out[..len];
        // Subsamples are fractions of the chord, under a pixel apart so that none skips a gap.
        dispatch!(tile.level(), simd => match tile.settings.subsamples {
            2 => self.read::<_, 2>(simd, tile, lines, 32_768 / 8, rows),
            _ => self.read::<_, 3>(simd, tile, lines, 32_768 / 6, rows),
        });
        let center = (lines.center() - lines.traced().start) as i32;
        let first = lines.sampled[0].map(|distance| center - distance);
        Samples { rows, first, last: lines.sampled[1].map(|distance| center + distance) }
    }

    #[inline(always)]
    fn read<S: Simd, const N: usize>(
        &self,
        simd: S,
        tile: &Tile<'_>,
        lines: &mut Lines,
        spread: i32,
        out: &mut [Lanes],
    ) {
        let spread = Pairs::both(simd, spread as i16);
        let decoder = match self.format {
            Format::Hashed(block, open, scale) => {
                hash_sums::<S, N>(tile, lines, block, open, spread, out);
                Decoder::integers::<u16, N>(scale)
            }
            Format::Bytes(scale) => {
                self.bytes.sums::<S, N>(tile, lines, spread, out);
                Decoder::integers::<u8, N>(scale)
            }
            Format::Shorts(scale) => {
                self.shorts.sums::<S, N>(tile, lines, spread, out);
                Decoder::integers::<u16, N>(scale)
            }
            Format::Floats => {
                self.floats.sums::<S, N>(tile, lines, spread, out);
                let scale = Scale { offset: 0.0, step: 1.0 / N as f32 };
                Decoder { scale, mark: f32::INFINITY, is_integer: false }
            }
        };
        let center = lines.center() - lines.traced().start;
        let seeds = decoder.number(out[center].load(simd));
        let is_barred = !seeds.simd_lt(decoder.mark);
        decoder.cut(simd, lines, out);
        out[center] = decoder.value(seeds).into();
        // A line from a marked pixel may set out on the wrong side of the gap in it, so it draws
        // nothing but its seed.
        for lane in flowtex_simd::ones(is_barred.to_bitmask()) {
            let index = tile.patch.index(lines.point(simd, lines.center())).to_array()[lane];
            out[center].0[lane] = self.seed_texel(index as usize);
            lines.followed[0][lane] = 0;
            lines.followed[1][lane] = 0;
        }
    }

    fn seed_texel(&self, index: usize) -> f32 {
        let scaled = |texel: Option<f32>, scale: Scale| Some(scale.offset + texel? * scale.step);
        let texel = match self.format {
            Format::Hashed(..) => None,
            Format::Bytes(scale) => {
                scaled(self.bytes.plain().get(index).map(|t| t.to_f32()), scale)
            }
            Format::Shorts(scale) => {
                scaled(self.shorts.plain().get(index).map(|t| t.to_f32()), scale)
            }
            Format::Floats => self.floats.plain().get(index).copied(),
        };
        // Only a lane that draws nothing can lie on a pixel with no data.
        texel.filter(|texel| !texel.is_nan()).unwrap_or(0.0)
    }
}

/// A channel of a texture over a patch.
struct Source<'a> {
    tile: &'a Tile<'a>,
    texture: &'a dyn Texture,
    channel: usize,
}

impl Source<'_> {
    /// The pixels that a line can read.
    fn readable(&self) -> Area {
        let patch = self.tile.patch;
        if self.tile.settings.stops_at_border { patch.inside() } else { patch.area() }
    }

    /// The noise and the rectangle that lines keep to, if the patch needs no table.
    fn hashed(&self) -> Option<(NoiseBlock, Area)> {
        let Tile { patch, view, .. } = self.tile;
        let Direct::WhiteNoise { seed } = self.texture.direct(view, self.channel)? else {
            return None;
        };
        let area = self.readable();
        let is_plain = !patch.has_inner_obstacles()
            && periodic_parts(view, area, patch.wraps()).all(|(part, _)| part == area);
        Some((NoiseBlock::around(area, seed).filter(|_| is_plain)?, area))
    }

    /// Calls `found` with the pixel of the patch at which each row of texels starts, and the row.
    #[inline(always)]
    fn each_row(&self, filled: &mut Vec<f32>, mut found: impl FnMut(usize, &[f32])) {
        let Tile { patch, view, .. } = self.tile;
        let start_of = |part: &Area| {
            let [rows, columns] = patch.area().place_of(part);
            rows.start * patch.width() + columns.start
        };
        for (source, part) in periodic_parts(view, self.readable(), patch.wraps()) {
            if let Some(Direct::Array(array)) = self.texture.direct(view, self.channel)
                && let whole = Area::new([0, 0], [array.ncols(), array.nrows()])
                && whole.intersection(&source) == source
                && let Some(texels) = array.to_slice()
            {
                let [rows, columns] = whole.place_of(&source);
                let row = |row: usize| texels.get(row * whole.width()..)?.get(columns.clone());
                for (index, start) in rows.zip((start_of(&part)..).step_by(patch.width())) {
                    prefetch(row(index + 4).unwrap_or_default());
                    found(start, row(index).unwrap_or_default());
                }
                continue;
            }
            let [width, height] = part.size();
            filled.resize(filled.len().max(width * height), 0.0);
            let out = ArrayViewMut2::from_shape((height, width), &mut filled[..width * height])
                .expect("the buffer was sized for the part");
            self.texture.fill(view, source, self.channel, out);
            let starts = (start_of(&part)..).step_by(patch.width());
            for (row, start) in filled.chunks_exact(width).take(height).zip(starts) {
                found(start, row);
            }
        }
    }
}

impl<T: Texel> Table<T> {
    /// Stores each texel less `low`, in units of `step`. Returns whether all of them fit.
    fn load(&mut self, source: &Source<'_>, low: f32, step: f32, filled: &mut Vec<f32>) -> bool {
        self.marked.resize(source.tile.patch.mask().len(), T::default());
        let per_step = step.recip();
        let mut all_fit = per_step.is_finite();
        dispatch!(source.tile.level(), _ => source.each_row(filled, #[inline(always)] |start, row| {
            let mut fits = true;
            for (texel, value) in self.marked[start..].iter_mut().zip(row) {
                let scaled = (value - low) * per_step;
                fits &= (scaled - T::HIGHEST / 2.0).abs() < T::HIGHEST / 2.0 + 0.4;
                *texel = T::encode(scaled);
            }
            all_fit &= fits;
        }));
        self.mark(source.tile);
        all_fit
    }

    /// Marks the gaps, and the border and the zeros if lines stop there.
    fn mark(&mut self, tile: &Tile<'_>) {
        self.plain.clear();
        if tile.patch.has_isolated_pixels() {
            self.plain.extend_from_slice(&self.marked);
        }
        if !tile.patch.has_obstacles() {
            return;
        }
        let passes_border = !tile.settings.stops_at_border;
        let passes_zeros = !tile.settings.stops_at_zero;
        let passed = PixelState::Outside as u8 * u8::from(passes_border)
            + PixelState::Zero as u8 * u8::from(passes_zeros);
        dispatch!(tile.level(), _ => mark(&mut self.marked, tile.patch.mask(), !passed));
    }

    fn plain(&self) -> &[T] {
        if self.plain.is_empty() { &self.marked } else { &self.plain }
    }

    #[inline(always)]
    fn sums<S: Simd, const N: usize>(
        &self,
        tile: &Tile<'_>,
        lines: &Lines,
        spread: Pairs<S>,
        out: &mut [Lanes],
    ) {
        let rows = lines.neighborhoods(lines.traced());
        let indexer = tile.patch.indexer(spread.0.simd);
        gather_sums(
            &self.marked,
            out,
            #[inline(always)]
            move |row| {
                let points = subsamples::<S, N>(rows, row, spread);
                let mut indices = [indexer.of(points[0]); N];
                for index in 1..N {
                    indices[index] = indexer.of(points[index]);
                }
                indices
            },
        );
    }
}

/// Marks the texels whose state has one of the bits of `stopping`.
#[inline(always)]
fn mark<T: Texel>(texels: &mut [T], mask: &[PixelState], stopping: u8) {
    for (texel, &state) in texels.iter_mut().zip(mask) {
        *texel = select_unpredictable(state as u8 & stopping == 0, *texel, T::MARK);
    }
}

/// The points at which a row reads texels: one each side of it, and for three its own.
#[inline(always)]
fn subsamples<S: Simd, const N: usize>(
    rows: Neighborhoods<'_>,
    row: usize,
    spread: Pairs<S>,
) -> [Pairs<S>; N] {
    let (point, chord) = rows.at(spread.0.simd, row);
    let offset = chord.scaled(spread);
    let mut points = [point; N];
    points[0] = point - offset;
    points[N - 1] = point + offset;
    points
}

/// Sums white noise as a table of `u16` would, with the mark for points outside `open`.
#[inline(always)]
fn hash_sums<S: Simd, const N: usize>(
    tile: &Tile<'_>,
    lines: &Lines,
    block: NoiseBlock,
    open: Area,
    spread: Pairs<S>,
    out: &mut [Lanes],
) {
    let simd = spread.0.simd;
    let corner = tile.patch.tile().corner();
    // Only the low 16 bits of a coordinate count within a block.
    let origin = Pairs::splat(simd, corner.map(|c| c as i16));
    let first = Pairs::splat(simd, [0, 1].map(|i| (open.corner()[i] - corner[i]) as i16));
    let last = Pairs::splat(simd, open.size().map(|side| side as i16 - 1));
    let has_border = open != tile.patch.area();
    let mark = u32x16::splat(simd, u16::MARK.into());
    let rows = lines.neighborhoods(lines.traced());
    let fraction_bits = lines.fraction_bits();
    for (row, out) in out.iter_mut().enumerate() {
        let mut sum = u32x16::splat(simd, 0);
        for &point in &subsamples::<S, N>(rows, row, spread) {
            let pixel = point >> fraction_bits;
            let texel = block.high_bits(pixel + origin) >> 18;
            sum += match has_border {
                true => (pixel - first).is_within(last).select(texel, mark),
                false => texel,
            };
        }
        *out = sum.bitcast::<f32x16<S>>().into();
    }
}

/// Turns sums of stored texels into mean values.
#[derive(Clone, Copy)]
struct Decoder {
    scale: Scale,
    /// A sum that is not below this holds a mark.
    mark: f32,
    is_integer: bool,
}

impl Decoder {
    fn integers<T: Texel, const N: usize>(scale: Scale) -> Self {
        let scale = Scale { step: scale.step / N as f32, ..scale };
        Self { scale, mark: T::MARK.to_f32(), is_integer: true }
    }

    #[inline(always)]
    fn number<S: Simd>(&self, bits: f32x16<S>) -> f32x16<S> {
        if self.is_integer { bits.bitcast::<i32x16<S>>().to_float() } else { bits }
    }

    #[inline(always)]
    fn value<S: Simd>(&self, sum: f32x16<S>) -> f32x16<S> {
        sum * self.scale.step + self.scale.offset
    }

    /// Decodes the rows outwards from the seeds, and ends each line at its first mark.
    #[inline(always)]
    fn cut<S: Simd>(&self, simd: S, lines: &mut Lines, rows: &mut [Lanes]) {
        let (upstream, rest) = rows.split_at_mut(lines.center() - lines.traced().start);
        self.cut_side(simd, upstream.iter_mut().rev(), &mut lines.sampled[0]);
        self.cut_side(simd, rest[1..].iter_mut(), &mut lines.sampled[1]);
    }

    #[inline(always)]
    fn cut_side<'r, S: Simd>(
        &self,
        simd: S,
        rows: impl Iterator<Item = &'r mut Lanes>,
        ends: &mut [i32; LANES],
    ) {
        let allowed = i32x16::load_array(simd, *ends);
        let mut is_open = allowed.simd_ge(0);
        let mut reached = i32x16::splat(simd, 0);
        for (row, distance) in rows.zip(0..) {
            let sum = self.number(row.load(simd));
            is_open &= sum.simd_lt(self.mark) & allowed.simd_gt(distance);
            // An open lane is all ones, which is −1.
            let open = is_open.to_vector();
            reached -= open;
            *row = (self.value(sum).bitcast::<i32x16<S>>() & open).bitcast::<f32x16<S>>().into();
        }
        *ends = reached.to_array();
    }
}
