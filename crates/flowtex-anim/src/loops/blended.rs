//! Moving a kernel is the same as reading the still picture further up the line. So a line is
//! convolved once, and each frame blends two of its values.

use std::sync::Arc;

use flowtex_field::{Speed, VectorField};
use flowtex_lic::engine::{self, Convolver, Hit, Lines, Shader, Tile};
use flowtex_raster::Levels;
use flowtex_simd::{LANES, Lanes};

/// A field's speed, and the value at which streaks travel furthest.
type Speeds<'a> = (Speed<Arc<dyn VectorField + 'a>>, f64);

pub(super) struct Blended<'a> {
    still: Arc<Convolver<'a>>,
    frames: usize,
    /// Those of one frame.
    channels: usize,
    /// The furthest that a kernel moves in a loop, in pixels.
    travel: f32,
    /// The rows beyond those drawn that this takes.
    margin: usize,
    speeds: Option<Speeds<'a>>,
    /// For each distance between the two values, how they are blended.
    blends: Vec<Blend>,
}

/// Each list has an entry for every channel of every frame.
#[derive(Default)]
struct Blend {
    /// How many rows downstream of the point the new value lies, and how many numbers that is.
    rows: Vec<i32>,
    places: Vec<u32>,
    /// The new value's share, and the factor that brings the contrast back.
    shares: Vec<f32>,
    scales: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Scratch {
    still: engine::Scratch,
    /// How far the kernel moves at each pixel, and at each point.
    travel_table: Vec<f32>,
    travels: Vec<Lanes>,
    rows: Vec<Lanes>,
    /// The same values, a line after another and with the channels of a point together.
    lines: Vec<f32>,
    /// The numbers to a line, and each line's first and last point.
    pitch: usize,
    ends: [[i32; LANES]; 2],
}

impl<'a> Blended<'a> {
    pub(super) fn new(
        still: Arc<Convolver<'a>>,
        phases: &[f64],
        travel: f64,
        speeds: Option<Speeds<'a>>,
    ) -> Self {
        let blends = (0..travel as usize + 2).map(|lag| Blend::new(&still, phases, lag)).collect();
        let (frames, channels, margin) = (phases.len(), still.channels(), travel as usize + 1);
        Self { still, frames, channels, travel: travel as f32, margin, speeds, blends }
    }
}

impl Blend {
    fn new(still: &Convolver<'_>, phases: &[f64], lag: usize) -> Self {
        let (filter, channels, mut blend) = (still.filter(), still.channels(), Self::default());
        // The colours of a photograph must not be stretched.
        let independence = f64::from(still.is_noise())
            * (1.0 - still.covariance(filter, lag) / still.covariance(filter, 0));
        for &phase in phases {
            let scale = (1.0 - 2.0 * phase * (1.0 - phase) * independence).sqrt().recip();
            let row = lag - (lag as f64 * phase).round() as usize;
            for channel in 0..channels {
                blend.rows.push(row as i32);
                blend.places.push((row * channels + channel) as u32);
                blend.shares.push(phase as f32);
                blend.scales.push(scale as f32);
            }
        }
        blend
    }

    #[inline(always)]
    fn add(&self, [old, new]: [&[f32]; 2], weight: f32, sums: &mut [f32]) {
        let (new, whole) = (&new[..old.len()], sums.len() / 4 * 4);
        let (sums, rest) = sums.as_chunks_mut::<4>();
        let factors = self.shares.as_chunks::<4>().0.iter().zip(self.scales.as_chunks::<4>().0);
        for ((sums, places), (shares, scales)) in
            sums.iter_mut().zip(self.places.as_chunks::<4>().0).zip(factors)
        {
            let [i, j, k, l] = [0, 1, 2, 3].map(|index| places[index] as usize);
            let (old, new) = ([old[i], old[j], old[k], old[l]], [new[i], new[j], new[k], new[l]]);
            *sums = std::array::from_fn(|i| {
                sums[i] + weight * mix(old[i], new[i], shares[i], scales[i])
            });
        }
        for (sum, i) in rest.iter_mut().zip(whole..) {
            let place = self.places[i] as usize;
            *sum += weight * mix(old[place], new[place], self.shares[i], self.scales[i]);
        }
    }
}

/// In this form equal values keep their bits at any share, so still water does not shimmer.
#[inline(always)]
fn mix(old: f32, new: f32, share: f32, scale: f32) -> f32 {
    (old + share * (new - old)) * scale
}

impl Shader for Blended<'_> {
    type Scratch = Scratch;

    const DEFERS: bool = true;

    fn reach(&self) -> usize {
        self.still.reach() + self.margin
    }

    fn channels(&self) -> usize {
        self.frames * self.channels
    }

    fn levels(&self) -> Levels {
        self.still.levels()
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        self.still.load(tile, &mut scratch.still);
        if let Some((speed, top)) = &self.speeds {
            let travel = |speed: f64| {
                if speed > 0.0 { self.travel * (speed / top).min(1.0) as f32 } else { 0.0 }
            };
            tile.patch.load_scalar(speed, tile.view, &mut scratch.travel_table, travel);
        }
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, _: &mut [Lanes]) {
        let Scratch { still, travel_table, travels, rows, .. } = scratch;
        let (len, channels) = (lines.drawn().len(), self.channels);
        match self.speeds {
            Some(_) => lines.look_up(tile, travel_table, travels),
            None => travels.resize(len, Lanes([self.travel; LANES])),
        }
        let wide = len + 2 * self.margin;
        rows.resize(channels * wide, Lanes::default());
        scratch.ends = lines.widened(self.margin, |lines| {
            self.still.shade(tile, lines, still, rows);
            lines.ends()
        });
        scratch.pitch = channels * wide;
        scratch.lines.resize(LANES * scratch.pitch, 0.0);
        for (lane, line) in scratch.lines.chunks_exact_mut(scratch.pitch).enumerate() {
            for (channel, rows) in rows.chunks_exact(wide).enumerate() {
                let points = line.chunks_exact_mut(channels);
                points.zip(rows).for_each(|(point, row)| point[channel] = row.0[lane]);
            }
        }
    }

    #[inline(always)]
    fn add(&self, scratch: &Scratch, _: &[f32], hit: Hit, sums: &mut [f32]) {
        let (row, lane, channels) = (hit.point / LANES, hit.point % LANES, self.channels);
        let lag = (scratch.travels[row].0[lane] + 0.5) as i32;
        let (row, line) = ((row + self.margin) as i32, &scratch.lines[lane * scratch.pitch..]);
        let (blend, [first, last]) =
            (&self.blends[lag as usize], scratch.ends.map(|ends| ends[lane]));
        if first <= row - lag && row + lag <= last {
            let from = |row: i32| &line[row as usize * channels..][..(lag as usize + 1) * channels];
            return blend.add([from(row - lag), from(row)], hit.weight, sums);
        }
        // Beyond its ends a line goes on as its mirror image, so streaks flow in and out at full speed.
        let mirrored = |row: i32| row.max(2 * first - row).min(2 * last - row).max(first).min(last);
        for (index, sums) in (0..).step_by(channels).zip(sums.chunks_exact_mut(channels)) {
            let new = row + blend.rows[index];
            let [old, new] = [new - lag, new].map(|row| mirrored(row) as usize);
            let blend = &self.blends[old.abs_diff(new)];
            for (channel, sum) in sums.iter_mut().enumerate() {
                let [old, new] = [old, new].map(|row| line[row * channels + channel]);
                *sum += hit.weight * mix(old, new, blend.shares[index], blend.scales[index]);
            }
        }
    }
}
