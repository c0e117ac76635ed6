//! Moving a kernel is the same as reading the still picture further up the line. So a line is
//! convolved once, and each frame blends two of its values.

use std::sync::Arc;

use flowtex_field::{Speed, VectorField};
use flowtex_lic::engine::{self, Convolver, Lines, Shader, Tile};
use flowtex_raster::Levels;
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, dispatch, f32x16, flatten, gather, i32x16, u32x16};

/// A field's speed, and the value at which streaks travel furthest.
type Speeds<'a> = (Speed<Arc<dyn VectorField + 'a>>, f64);

pub(super) struct Blended<'a> {
    still: Arc<Convolver<'a>>,
    phases: Vec<f32>,
    /// The furthest that a kernel moves in a loop, in pixels.
    travel: f32,
    speeds: Option<Speeds<'a>>,
    /// For each distance, 1 less the correlation of two values that far apart. It is 0 throughout
    /// for a photograph, whose colours must not be stretched.
    independence: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Scratch {
    still: engine::Scratch,
    /// How far the kernel moves at each pixel, and at each point.
    travel_table: Vec<f32>,
    travels: Vec<Lanes>,
    values: Vec<Lanes>,
}

impl<'a> Blended<'a> {
    pub(super) fn new(
        still: Arc<Convolver<'a>>,
        phases: &[f64],
        travel: f64,
        speeds: Option<Speeds<'a>>,
    ) -> Self {
        let (filter, scale) = (still.filter(), f64::from(still.is_noise()));
        let variance = still.covariance(filter, 0);
        let independence = (0..travel as usize + 3)
            .map(|lag| (scale * (1.0 - still.covariance(filter, lag) / variance)) as f32);
        let (independence, phases) =
            (independence.collect(), phases.iter().map(|&phase| phase as f32).collect());
        Self { still, phases, travel: travel as f32, speeds, independence }
    }

    fn margin(&self) -> usize {
        self.travel as usize + 1
    }

    /// `values` has `margin` more rows at each end than `travels`, and `ends` count among those.
    #[inline(always)]
    fn blend<S: Simd>(
        &self,
        simd: S,
        values: &[f32],
        ends: [[i32; LANES]; 2],
        travels: &[Lanes],
        out: &mut [Lanes],
        stride: usize,
    ) {
        let (first, last) = (i32x16::load_array(simd, ends[0]), i32x16::load_array(simd, ends[1]));
        let lanes = u32x16::from_fn(simd, |lane| lane as u32);
        for (index, travel) in travels.iter().enumerate() {
            let row = i32x16::splat(simd, (index + self.margin()) as i32);
            let travel = travel.load(simd);
            let whole: i32x16<S> = (travel + 0.5).to_int();
            let mut independence = gather(&self.independence, whole.bitcast());
            let on_line = row.simd_ge(first) & row.simd_le(last);
            let is_near_end =
                (on_line & ((row - whole).simd_lt(first) | (row + whole).simd_gt(last))).any_true();
            for (frame, &phase) in self.phases.iter().enumerate() {
                let mut old = row - (travel * phase + 0.5).to_int::<i32x16<S>>();
                let mut new = old + whole;
                if is_near_end {
                    (old, new) = (mirrored(old, first, last), mirrored(new, first, last));
                    independence = gather(&self.independence, (new - old).max(old - new).bitcast());
                }
                let old = gather(values, old.bitcast::<u32x16<S>>() * LANES as u32 + lanes);
                let new = gather(values, new.bitcast::<u32x16<S>>() * LANES as u32 + lanes);
                let variance: f32x16<S> = independence * (-2.0 * phase * (1.0 - phase)) + 1.0;
                out[frame * stride + index] =
                    ((old + (new - old) * phase) / variance.sqrt()).into();
            }
        }
    }
}

/// Beyond its ends a line goes on as its mirror image, so streaks flow in and out at full speed.
#[inline(always)]
fn mirrored<S: Simd>(row: i32x16<S>, first: i32x16<S>, last: i32x16<S>) -> i32x16<S> {
    row.max(first + first - row).min(last + last - row).max(first).min(last)
}

impl Shader for Blended<'_> {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        self.still.reach() + self.margin()
    }

    fn channels(&self) -> usize {
        self.phases.len() * self.still.channels()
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

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        let Scratch { still, travel_table, travels, values } = scratch;
        let (len, channels) = (lines.drawn().len(), self.still.channels());
        match self.speeds {
            Some(_) => lines.look_up(tile, travel_table, travels),
            None => travels.resize(len, Lanes([self.travel; LANES])),
        }
        let wide = len + 2 * self.margin();
        values.resize(channels * wide, Lanes::default());
        let ends = lines.widened(self.margin(), |lines| {
            self.still.shade(tile, lines, still, values);
            lines.ends()
        });
        for (channel, values) in values.chunks_exact(wide).enumerate() {
            dispatch!(tile.level(), simd => self.blend(simd, flatten(values), ends, travels, &mut out[channel * len..], channels * len));
        }
    }
}
