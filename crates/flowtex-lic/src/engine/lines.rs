//! Sample: a batch of traced lines, and the texels along them.

use super::Tile;
use super::trace::Cubic;
use flowtex_kernel::Rows;
use flowtex_raster::patch::{Heading, Patch, Texels};
use flowtex_simd::prelude::*;
use flowtex_simd::{LANES, Lanes, dispatch, f32x16, gather, gather_sums, i32x16, mask32x16};
use std::ops::Range;

/// A line in each lane, as rows of points one pixel apart, running downstream.
#[derive(Debug, Default)]
pub struct Lines {
    points: Vec<[Lanes; 2]>,
    /// The row of the seeds.
    center: usize,
    /// Rows either side of the seeds that are traced, and that are drawn.
    traced: usize,
    drawn: usize,
    /// Each lane's first and last row with a texel.
    sampled: [[i32; LANES]; 2],
    /// Each lane's first and last row that follows the field.
    followed: [[i32; LANES]; 2],
    seeds: usize,
    /// The texels under each row's subsamples, and the sum of those for each row.
    indices: Vec<Lanes>,
    sums: Vec<Lanes>,
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y]: &[Lanes; 2]) -> Heading<S> {
    Heading { x: x.load(simd), y: y.load(simd) }
}

impl Lines {
    #[inline(always)]
    pub(super) fn begin<S: Simd>(&mut self, longest: usize, seeds: Heading<S>, count: usize) {
        (self.center, self.seeds) = (longest + 1, count);
        self.points.resize(2 * self.center + 1, Default::default());
        self.points[self.center - 1..=self.center + 1].fill([seeds.x.into(), seeds.y.into()]);
    }

    /// Sets one coordinate of the `length` points after the first `traced`, upstream (side 0) or
    /// downstream (side 1) of the seeds.
    #[inline(always)]
    pub(super) fn extend<S: Simd>(
        &mut self,
        side: usize,
        axis: usize,
        traced: usize,
        length: usize,
        mut curve: Cubic<S>,
    ) {
        if side == 0 {
            for point in self.points[self.center - traced - length..][..length].iter_mut().rev() {
                point[axis] = curve.advance().into();
            }
        } else {
            for point in &mut self.points[self.center + traced + 1..][..length] {
                point[axis] = curve.advance().into();
            }
        }
    }

    #[inline(always)]
    pub(super) fn end<S: Simd>(
        &mut self,
        traced: usize,
        drawn: usize,
        ended: [i32x16<S>; 2],
        stop: bool,
    ) {
        (self.traced, self.drawn) = (traced, drawn);
        let center = self.center as i32;
        // A seed with no direction has no way to run straight on.
        let stuck = (ended[0] | ended[1]).simd_eq(0);
        for (side, sign) in [-1, 1].into_iter().enumerate() {
            let followed = ended[side].min(traced as i32);
            let all = i32x16::splat(followed.simd, traced as i32);
            let sampled = if stop { followed } else { stuck.select(followed, all) };
            self.followed[side] = (followed * sign + center).to_array();
            self.sampled[side] = (sampled * sign + center).to_array();
        }
    }

    /// The rows that hold points.
    #[inline]
    pub fn traced(&self) -> Range<usize> {
        self.center - self.traced..self.center + self.traced + 1
    }

    /// The rows that are deposited.
    #[inline]
    pub fn drawn(&self) -> Range<usize> {
        self.center - self.drawn..self.center + self.drawn + 1
    }

    /// Runs `work` as if `more` rows were drawn at each end. The shader's reach must cover them.
    pub fn widened<R>(&mut self, more: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        self.drawn += more;
        // Lines that could not move at all have no rows to spare, and get some that are never used.
        self.traced = self.traced.max(self.drawn);
        let result = work(self);
        self.drawn -= more;
        result
    }

    /// Each lane's first and last drawn row that has a texel, counted from the first that is drawn.
    pub fn ends(&self) -> [[i32; LANES]; 2] {
        let drawn = self.drawn();
        self.sampled
            .map(|ends| ends.map(|row| (row - drawn.start as i32).clamp(0, drawn.len() as i32 - 1)))
    }

    /// The row of the seeds.
    pub fn center(&self) -> usize {
        self.center
    }

    /// The points of a row.
    #[inline(always)]
    pub fn point<S: Simd>(&self, simd: S, row: usize) -> Heading<S> {
        load(simd, &self.points[row])
    }

    /// One lane's point of a row.
    pub fn position(&self, row: usize, lane: usize) -> [f32; 2] {
        self.points[row].each_ref().map(|axis| axis.0[lane])
    }

    /// The rows of one lane that are deposited.
    pub fn rows_of(&self, lane: usize) -> Range<usize> {
        let first = self.sampled[0][lane].max(self.followed[0][lane]) as usize;
        let last = self.sampled[1][lane].min(self.followed[1][lane]) as usize;
        first.max(self.drawn().start)..(last + 1).min(self.drawn().end)
    }

    /// Twice the unit tangent.
    #[inline(always)]
    pub(super) fn chord<S: Simd>(&self, simd: S, row: usize) -> Heading<S> {
        self.point(simd, row + 1).plus(-1.0, self.point(simd, row - 1))
    }

    /// Each lane's first and last row to deposit; none for an idle lane.
    #[inline(always)]
    pub fn valid<S: Simd>(&self, simd: S) -> [i32x16<S>; 2] {
        let first = i32x16::load_array(simd, self.sampled[0]).max(self.followed[0]);
        let last = i32x16::load_array(simd, self.sampled[1]).min(self.followed[1]);
        let busy = mask32x16::from_bitmask(simd, (1 << self.seeds) - 1);
        [first, busy.select(last, i32x16::splat(simd, -1))]
    }

    /// Reads the mean texel over each pixel of the lines, and ends them at the first gap.
    ///
    /// The rows that are returned count from the start of [`traced`](Self::traced).
    pub fn sample<'s>(
        &mut self,
        tile: &Tile<'_>,
        texels: &Texels,
        out: &'s mut Vec<Lanes>,
    ) -> Rows<'s> {
        let rows = self.traced();
        out.resize(out.len().max(rows.len()), Lanes::default());
        let out = &mut out[..rows.len()];
        dispatch!(tile.level(), simd => match tile.effort.subsamples {
            2 => self.read(simd, tile.patch, texels, [-0.125, 0.125], out),
            _ => self.read(simd, tile.patch, texels, [-1.0 / 6.0, 0.0, 1.0 / 6.0], out),
        });
        let [first, last] = self.sampled.map(|ends| ends.map(|row| row - rows.start as i32));
        Rows::new(out, first, last)
    }

    /// `offsets` place the subsamples along the chord, under a pixel apart so none skips a gap.
    #[inline(always)]
    fn read<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        patch: &Patch,
        texels: &Texels,
        offsets: [f32; N],
        out: &mut [Lanes],
    ) {
        // Indices are worked out ahead, so that the look-ups follow each other with no wait.
        let rows = self.traced();
        self.indices.resize(self.indices.len().max(N * rows.len()), Lanes::default());
        self.sums.resize(self.sums.len().max(rows.len()), Lanes::default());
        let indices = &mut self.indices.as_chunks_mut::<N>().0[..rows.len()];
        let neighbors = self.points[rows.start - 1..rows.end + 1].array_windows();
        for (indices, [before, here, after]) in indices.iter_mut().zip(neighbors) {
            let (point, chord) =
                (load(simd, here), load(simd, after).plus(-1.0, load(simd, before)));
            for (index, offset) in indices.iter_mut().zip(offsets) {
                let at = point.plus(offset, chord);
                *index = patch.index(at.x, at.y).bitcast::<f32x16<S>>().into();
            }
        }
        gather_sums(simd, texels.marked(), indices, &mut self.sums);
        let seeds = self.point(simd, self.center);
        let seeds = patch.index(seeds.x, seeds.y);
        // A line from a barrier may set out on the wrong side of the gap in it, so it draws
        // nothing but its seed.
        let (barred, center) =
            (self.sums[self.traced].load(simd).is_nan(), i32x16::splat(simd, self.center as i32));
        for ends in &mut self.followed {
            *ends = barred.select(center, i32x16::load_array(simd, *ends)).to_array();
        }
        out[self.traced] = gather(texels.plain(), seeds).into();
        self.cut(simd, 1.0 / N as f32, out);
    }

    /// Scales the sums into `out`, and ends each line at its first NaN with zeros beyond.
    #[inline(always)]
    fn cut<S: Simd>(&mut self, simd: S, scale: f32, out: &mut [Lanes]) {
        let (sums, zero) = (&self.sums[..out.len()], f32x16::splat(simd, 0.0));
        for (side, sign) in [-1, 1].into_iter().enumerate() {
            let allowed =
                (i32x16::load_array(simd, self.sampled[side]) - self.center as i32) * sign;
            let (mut open, mut left) = (allowed.simd_ge(0), allowed);
            for distance in 1..=self.traced {
                let row = if side == 0 { self.traced - distance } else { self.traced + distance };
                let sum = sums[row].load(simd) * scale;
                open &= sum.simd_eq(sum) & left.simd_gt(0);
                left = open.select(left - 1, left);
                out[row] = open.select(sum, zero).into();
            }
            self.sampled[side] = ((allowed - left) * sign + self.center as i32).to_array();
        }
    }

    /// Reads a table over the patch at each drawn point.
    pub fn look_up(&self, tile: &Tile<'_>, table: &[f32], out: &mut Vec<Lanes>) {
        out.clear();
        dispatch!(tile.level(), simd => for row in self.drawn() {
            let point = self.point(simd, row);
            out.push(gather(table, tile.patch.index(point.x, point.y)).into());
        });
    }
}

/// Lines whose lanes are a square of 4 × 4 seeds, as a quad of a mesh.
impl Lines {
    /// Whether every line runs its full length, and lies within `tolerance` of where the four
    /// at the corners would put it.
    pub(crate) fn is_bilinear(&self, shares: &[Lanes; 2], tolerance: f32) -> bool {
        let rows = self.traced();
        let is_near = |lanes: &Lanes| {
            between(lanes, shares).0.iter().zip(lanes.0).all(|(a, b)| (a - b).abs() <= tolerance)
        };
        self.traced > 0
            && self.followed == [[rows.start as i32; LANES], [rows.end as i32 - 1; LANES]]
            && self.points[rows].iter().step_by(2).flatten().all(is_near)
    }

    /// Becomes the lines at `shares` of the way between those at the corners of `quad`.
    pub(crate) fn interpolate(&mut self, tile: &Tile<'_>, quad: &Self, shares: &[Lanes; 2]) {
        (self.center, self.traced, self.drawn, self.seeds) =
            (quad.center, quad.traced, quad.drawn, quad.seeds);
        (self.sampled, self.followed) = (quad.followed, quad.followed);
        self.points.resize(quad.points.len(), Default::default());
        let rows = quad.traced().start - 1..quad.traced().end + 1;
        dispatch!(tile.level(), _ => for (point, corners) in self.points[rows.clone()].iter_mut().zip(&quad.points[rows]) {
            *point = [between(&corners[0], shares), between(&corners[1], shares)];
        });
    }
}

#[inline(always)]
fn between(Lanes(values): &Lanes, [s, t]: &[Lanes; 2]) -> Lanes {
    let [a, b, c, d] = [values[0], values[3], values[12], values[15]];
    let mut out = Lanes::default();
    for (out, (s, t)) in out.0.iter_mut().zip(s.0.iter().zip(&t.0)) {
        *out = a + s * (b - a) + t * ((c - a) + s * ((d - c) - (b - a)));
    }
    out
}
