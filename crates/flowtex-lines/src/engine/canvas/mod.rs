//! Deposit: each pixel keeps the nearest line on each side of its centre, and ends up with the
//! interpolation between the two. Taking one line alone would show as stair steps.
//!
//! A side is a 16-bit key, whose high 5 bits are the line's distance from the centre. For noise
//! the other 11 hold the value, so that a tile's canvas takes half of a 512 KB cache.

mod aim;
mod sums;

use std::hint::select_unpredictable;

use flowtex_raster::TILE_SIZE;
use flowtex_simd::prelude::*;
use flowtex_simd::{
    LANES, Lanes, Pairs, Words, dispatch, f32x16, flatten, gather_words, i32x16, mask32x16, ones,
    prefetch, scatter, u32x16,
};
use ndarray::{ArrayViewMut3, Axis, aview1};

use self::aim::Aim;
use super::texels::ROUND;
use super::{Blend, Lines, PixelState, Tile};

/// Rows are padded, or the pixels of one column would all fall in the same few cache sets.
const PITCH: usize = TILE_SIZE + LANES;
/// The pixel that takes the points off the tile, with one more for each lane after it. Writing
/// there is cheaper than sorting those points out.
const SPARE: usize = PITCH * TILE_SIZE;

const VALUE_BITS: u32 = 11;
const VALUE_MASK: u32 = (1 << VALUE_BITS) - 1;
/// The packed value of the mean, and the furthest that one may lie from it.
const PACKED_MEAN: f32 = 1024.0;
const PACKED_REACH: f32 = 1022.0;
/// Distances count 32nds of a pixel. No line through a pixel is further than 23 from its centre.
const DISTANCE_BITS: u32 = 5;
const NO_LINE: u32 = 31;
/// A pixel that no line has crossed, and one that takes no line. A key in use is never zero.
const EMPTY: u32 = u32::MAX;
const NO_DATA: u32 = 0;

/// Where the canvas keeps the value of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Storage {
    /// In the key, for values within `range` of the mean.
    Packed { range: f32 },
    /// In full, beside the keys.
    #[default]
    Floats,
    /// With the shader. The canvas keeps the shader's tag beside the keys.
    Tags,
    /// Added up in place of the keys, for values within `range` of the mean.
    Sums { range: f32 },
}

/// Writes every channel of some points, given the first of their pixels and their tags.
type Reader<'a> = dyn Fn([usize; 2], &Words, &mut [Lanes]) + 'a;

#[derive(Debug, Default)]
pub(super) struct Canvas {
    /// The two keys of each pixel.
    keys: Vec<u32>,
    /// The bits of the value, or the tag, that goes with each key.
    payloads: Vec<u32>,
    storage: Storage,
    /// A pixel needs a line while neither of its keys is below these.
    thresholds: [u16; 2],
    has_overflowed: bool,
}

impl Canvas {
    pub(super) fn clear(&mut self, tile: &Tile<'_>, storage: Storage) {
        self.storage = storage;
        self.thresholds = match storage {
            Storage::Sums { .. } => [sums::power_at(tile.settings.max_distance), 0],
            _ => [key_at(tile.settings.max_distance); 2],
        };
        self.has_overflowed = false;
        self.keys.resize(SPARE + LANES, NO_DATA);
        if matches!(storage, Storage::Floats | Storage::Tags) {
            self.payloads.resize(2 * self.keys.len(), 0);
        }
        let [width, height] = tile.patch.tile().size();
        self.keys[height * PITCH..].fill(NO_DATA);
        for (row, keys) in self.keys.chunks_exact_mut(PITCH).take(height).enumerate() {
            keys[width..].fill(NO_DATA);
            if tile.patch.has_obstacles() {
                let pixels = keys.iter_mut().zip(tile.patch.tile_mask(row));
                let blanks_zeros = tile.settings.blanks_zeros;
                dispatch!(tile.level(), _ => for (keys, &state) in pixels {
                    let is_blank = blanks_zeros & (state == PixelState::Zero);
                    *keys = if state.has_data() & !is_blank { EMPTY } else { NO_DATA };
                });
            } else {
                keys[..width].fill(EMPTY);
            }
        }
    }

    /// Whether a value was too large to pack, so that the canvas is wrong.
    pub(super) fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// Whether a pixel has data, and no line near enough to its centre.
    #[inline(always)]
    pub(super) fn is_uncovered(&self, [column, row]: [u8; 2]) -> bool {
        let keys = self.keys[usize::from(row) * PITCH + usize::from(column)];
        (keys as u16 >= self.thresholds[0]) & ((keys >> 16) as u16 >= self.thresholds[1])
    }

    /// The lanes whose pixel is on the tile and uncovered.
    #[inline(always)]
    pub(super) fn are_uncovered<S: Simd>(&self, pixels: Pairs<S>) -> mask32x16<S> {
        let simd = pixels.0.simd;
        let is_on_tile = pixels.is_within(Pairs::both(simd, TILE_SIZE as i16 - 1));
        let index = is_on_tile.select(index_of(pixels), u32x16::splat(simd, SPARE as u32));
        self.are_far(gather_words(&self.keys, index))
    }

    #[inline(always)]
    fn are_far<S: Simd>(&self, keys: u32x16<S>) -> mask32x16<S> {
        Pairs::splat(keys.simd, self.thresholds.map(u16::cast_signed))
            .is_within(Pairs::from_words(keys))
    }

    /// Calls `found` with the column and the row of each uncovered pixel.
    pub(super) fn each_uncovered(&self, tile: &Tile<'_>, mut found: impl FnMut([u8; 2])) {
        let rows = self.keys.chunks_exact(PITCH).take(tile.patch.tile().height());
        dispatch!(tile.level(), simd => for (row, keys) in rows.enumerate() {
            for (first, keys) in (0..).step_by(64).zip(keys.as_chunks::<64>().0) {
                let mut uncovered = 0;
                for (part, keys) in keys.as_chunks::<LANES>().0.iter().enumerate() {
                    let are_far = self.are_far(u32x16::load_array_ref(simd, keys));
                    uncovered |= are_far.to_bitmask() << (part * LANES);
                }
                ones(uncovered).for_each(|column| found([(first + column) as u8, row as u8]));
            }
        });
    }

    /// Offers each drawn point to the pixel that it lies in, and returns how many are on the tile.
    pub(super) fn deposit(&mut self, tile: &Tile<'_>, lines: &Lines, values: &[Lanes]) -> u64 {
        // Values take no part in the comparison, or ties would favour dark lines.
        let is_nearer = |old: u32, new: u32| (new | VALUE_MASK) < old;
        let is_as_near = |old: u32, new: u32| (new & !VALUE_MASK) < old;
        dispatch!(tile.level(), simd => match tile.settings.blend {
            Blend::Sum { range } => {
                let mut aim = Aim::new(simd, tile, lines);
                sums::deposit(simd, &mut self.keys, &mut aim, values, range);
                aim.hits.reduce_sum() as u64
            }
            Blend::Last => self.offer(simd, tile, lines, values, is_as_near),
            _ => self.offer(simd, tile, lines, values, is_nearer),
        })
    }

    #[inline(always)]
    fn offer<S: Simd>(
        &mut self,
        simd: S,
        tile: &Tile<'_>,
        lines: &Lines,
        values: &[Lanes],
        replaces: impl Fn(u32, u32) -> bool,
    ) -> u64 {
        let mut aim = Aim::new(simd, tile, lines);
        if let Storage::Packed { range } = self.storage {
            let per_value = PACKED_REACH / range;
            // The bits of positive floats are in the order of their values, and quicker to compare.
            let mut largest = i32x16::splat(simd, 0);
            scatter(
                &mut self.keys,
                values.len(),
                #[inline(always)]
                |row| {
                    let ([side, distance], is_hit) = aim.at(row);
                    let value = values[row].load(simd) * per_value;
                    largest = largest.max(value.abs().bitcast::<i32x16<S>>() & is_hit.to_vector());
                    let packed = (value + (PACKED_MEAN + ROUND)).bitcast::<u32x16<S>>();
                    [side, distance | (packed & VALUE_MASK)]
                },
                |old, new, _, _| select_unpredictable(replaces(old, new), new, old),
            );
            self.has_overflowed |= largest.reduce_max() > PACKED_REACH.to_bits() as i32;
        } else {
            let (floats, payloads) = (flatten(values), &mut self.payloads[..]);
            scatter(
                &mut self.keys,
                values.len(),
                #[inline(always)]
                |row| {
                    let ([side, distance], _) = aim.at(row);
                    [side, distance | 1]
                },
                move |old, new, point, side| {
                    let replaces = replaces(old, new);
                    payloads[select_unpredictable(replaces, side, 2 * SPARE)] =
                        floats[point].to_bits();
                    select_unpredictable(replaces, new, old)
                },
            );
        }
        aim.hits.reduce_sum() as u64
    }

    /// Writes each pixel's value, with the mean added back.
    pub(super) fn resolve(
        &self,
        tile: &Tile<'_>,
        mean: f32,
        mut out: ArrayViewMut3<'_, f32>,
        read: &Reader<'_>,
    ) {
        const RUNS: usize = TILE_SIZE / LANES;
        let (channels, _, width) = out.dim();
        let mut resolved = vec![Lanes::default(); channels * RUNS];
        let mut sides = [(); 2].map(|()| vec![Lanes::default(); channels]);
        for (row, mut out) in out.axis_iter_mut(Axis(1)).enumerate() {
            // The picture is seldom in the cache, and can come while the row is worked out.
            out.outer_iter().for_each(|row| prefetch(row.to_slice().unwrap_or_default()));
            dispatch!(tile.level(), simd => for run in 0..width.div_ceil(LANES) {
                let first = row * PITCH + run * LANES;
                let keys = u32x16::from_slice(simd, &self.keys[first..][..LANES]);
                if let Storage::Sums { range } = self.storage {
                    resolved[run] = sums::resolve(keys, range, mean).into();
                    continue;
                }
                let mix = Mix::new(keys, mean);
                if let Storage::Packed { range } = self.storage {
                    let [a, b] = [unpack(keys, range), unpack(keys >> 16, range)];
                    resolved[run] = mix.of(a, b).into();
                    continue;
                }
                let payloads = &self.payloads[2 * first..][..2 * LANES];
                let low = u32x16::from_slice(simd, &payloads[..LANES]);
                let high = u32x16::from_slice(simd, &payloads[LANES..]);
                let [a, b] = mix.present(low.unzip_low(high), low.unzip_high(high));
                if self.storage == Storage::Floats {
                    resolved[run] = mix.of(a.bitcast(), b.bitcast()).into();
                } else if keys.simd_eq(NO_DATA).all_true() {
                    resolved[run..].iter_mut().step_by(RUNS).for_each(|run| run.0.fill(f32::NAN));
                } else {
                    read([run * LANES, row], &a.into(), &mut sides[0]);
                    read([run * LANES, row], &b.into(), &mut sides[1]);
                    for (channel, (a, b)) in sides[0].iter().zip(&sides[1]).enumerate() {
                        resolved[channel * RUNS + run] = mix.of(a.load(simd), b.load(simd)).into();
                    }
                }
            });
            for (mut out, resolved) in out.outer_iter_mut().zip(resolved.chunks(RUNS)) {
                let resolved = &flatten(resolved)[..width];
                match out.as_slice_mut() {
                    Some(out) => out.copy_from_slice(resolved),
                    None => out.assign(&aview1(resolved)),
                }
            }
        }
    }
}

/// The lowest key of a line that is `distance` pixels from a centre. A line through the centre
/// lies below that of any distance.
fn key_at(distance: f32) -> u16 {
    let distance = (distance * (1 << DISTANCE_BITS) as f32).round();
    (distance.clamp(1.0, NO_LINE as f32) as u16) << VALUE_BITS
}

#[inline(always)]
fn index_of<S: Simd>(pixels: Pairs<S>) -> u32x16<S> {
    pixels.dot(Pairs::splat(pixels.0.simd, [1, PITCH as i16])).bitcast()
}

#[inline(always)]
fn unpack<S: Simd>(key: u32x16<S>, range: f32) -> f32x16<S> {
    let packed = (key & VALUE_MASK).bitcast::<i32x16<S>>().to_float::<f32x16<S>>();
    (packed - PACKED_MEAN) * (range / PACKED_REACH)
}

/// How the two sides of some pixels make their values.
struct Mix<S: Simd> {
    is_present: [mask32x16<S>; 2],
    /// The share of the second side.
    share: f32x16<S>,
    /// The mean, or NaN where there is no data.
    offset: f32x16<S>,
}

impl<S: Simd> Mix<S> {
    #[inline(always)]
    fn new(keys: u32x16<S>, mean: f32) -> Self {
        let simd = keys.simd;
        let a = ((keys & 0xffff) >> VALUE_BITS).bitcast::<i32x16<S>>();
        let b = (keys >> (16 + VALUE_BITS)).bitcast::<i32x16<S>>();
        let is_present = [a.simd_lt(NO_LINE as i32), b.simd_lt(NO_LINE as i32)];
        // Distances were rounded down, so each stands for half a unit more.
        let share = (a.to_float::<f32x16<S>>() + 0.5) / ((a + b).to_float::<f32x16<S>>() + 1.0);
        let share = (is_present[0] & is_present[1]).select(share, f32x16::splat(simd, 0.0));
        let missing = f32x16::splat(simd, f32::NAN);
        let offset = keys.simd_eq(NO_DATA).select(missing, f32x16::splat(simd, mean));
        Self { is_present, share, offset }
    }

    /// Lets a side that has a line stand in for one that has none.
    #[inline(always)]
    fn present(&self, a: u32x16<S>, b: u32x16<S>) -> [u32x16<S>; 2] {
        [self.is_present[0].select(a, b), self.is_present[1].select(b, a)]
    }

    #[inline(always)]
    fn of(&self, a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
        let a = self.is_present[0].select(a, b);
        // In this form equal values keep their bits at any share.
        self.offset + (a + self.share * (b - a))
    }
}
