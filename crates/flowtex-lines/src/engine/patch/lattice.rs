//! The table that tracing reads: a node for every second pixel, small enough to stay in the cache.
//!
//! A node is one word: an angle in the high 16 bits, and its gradient along y and x in a byte each.
//! One look-up is then accurate to first order. A node is checked against the pixels round it, and
//! where it would misstate them, a look-up reads those pixels instead.

use flowtex_ode::batch::{Direction, OFFSET_BITS, QUARTER_TURN};
use flowtex_simd::prelude::*;
use flowtex_simd::{
    LANES, Pairs, Words, dispatch, gather_words, i16x32, i32x16, mask32x16, ones, u32x16,
};

use super::Patch;
use super::angles::{Angles, NO_ANGLE};
use crate::engine::Settings;

/// The gradient bytes of a node with no direction, and of one that leaves it to the pixels. No
/// gradient is −128.
const NO_DIRECTION: u32 = 0x0080;
const READ_PIXELS: u32 = 0x0180;
/// Set in a node within half a step of flow that turns fast. An angle's lowest bit is free.
const ROUGH: u32 = 1 << 16;

/// A gradient's unit is 2⁵ angle units for each pixel: 0.18°, up to 22°.
const GRADIENT_SHIFT: u32 = 5;
const STEEPEST: i32 = 127 << GRADIENT_SHIFT;
/// The largest second difference of angles that a node may leave out, for each pixel of the tracer's
/// tolerance, and the range of that (1.6° to 8°). A node misstates a pixel by half as much.
const MISFIT_PER_PIXEL: f32 = 2900.0;
const MISFITS: [f32; 2] = [300.0, 1456.0];
/// Flow that turns by more than this in a pixel (7°) may hide an eddy within one step.
const ROUGH_GRADIENT: i32 = 1274;
/// Roughness spreads to the neighbouring blocks of this many nodes on a side.
const BLOCK: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Lattice {
    nodes: Vec<u32>,
    pitch: usize,
    /// The last node's column and row.
    last: [i16; 2],
    /// For each row of blocks, and each run of [`LANES`] nodes, the nodes that are rough.
    rough: Vec<u16>,
}

/// What the lanes of a look-up found.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Found<S: Simd> {
    pub direction: Direction<S>,
    /// The lanes that were asked for, and have a direction.
    pub known: mask32x16<S>,
    pub rough: mask32x16<S>,
}

impl Lattice {
    pub(super) fn load(&mut self, settings: &Settings, angles: &Angles, is_signed: bool) {
        let max_misfit =
            (MISFIT_PER_PIXEL * settings.tolerance).clamp(MISFITS[0], MISFITS[1]) as i16;
        let [columns, rows] = angles.size.map(|side| side / 2 + 1);
        let runs = columns.div_ceil(LANES);
        self.pitch = runs * LANES;
        self.last = [columns as i16 - 1, rows as i16 - 1];
        self.nodes.resize(self.pitch * rows, 0);
        self.rough.clear();
        self.rough.resize(runs * rows.div_ceil(BLOCK), 0);
        dispatch!(settings.level, simd => {
            for (row, nodes) in self.nodes.chunks_exact_mut(self.pitch).enumerate() {
                let rough = &mut self.rough[row / BLOCK * runs..][..runs];
                let nodes = nodes.as_chunks_mut::<LANES>().0.iter_mut();
                for (run, (nodes, rough)) in nodes.zip(rough).enumerate() {
                    let pixel = [2 * LANES * run, 2 * row].map(|c| c as isize);
                    let (words, is_rough) = make_nodes(simd, angles, pixel, is_signed, max_misfit);
                    *nodes = words.to_array();
                    *rough |= is_rough.to_bitmask() as u16;
                }
            }
            self.spread_roughness(simd, runs);
        });
    }

    /// Flags every node in or next to a block that has a rough one.
    #[inline(always)]
    fn spread_roughness<S: Simd>(&mut self, simd: S, runs: usize) {
        let block_rows = self.rough.len() / runs;
        for (block_row, nodes) in self.nodes.chunks_mut(BLOCK * self.pitch).enumerate() {
            let near = block_row.saturating_sub(1)..block_rows.min(block_row + 2);
            let column = |run: usize| match run < runs {
                true => {
                    near.clone().fold(0, |all, row| all | u64::from(self.rough[row * runs + run]))
                }
                false => 0,
            };
            for run in 0..runs {
                // The bits of this run, between those of its two neighbours.
                let wide = column(run.wrapping_sub(1)) | column(run) << 16 | column(run + 1) << 32;
                let blocks = (wide | wide >> 1 | wide >> 2 | wide >> 3) & 0x1111_1111_1111;
                let spread = ((blocks | blocks << BLOCK | blocks >> BLOCK) * 0xf) >> 16 & 0xffff;
                if spread == 0 {
                    continue;
                }
                let flags = mask32x16::from_bitmask(simd, spread)
                    .select(u32x16::splat(simd, ROUGH), u32x16::splat(simd, 0));
                for nodes in nodes.chunks_exact_mut(self.pitch) {
                    let nodes = &mut nodes[run * LANES..][..LANES];
                    (u32x16::from_slice(simd, nodes) | flags).store_slice(nodes);
                }
            }
        }
    }
}

/// A run of nodes from a pixel onwards, and those among them that are rough.
#[inline(always)]
fn make_nodes<S: Simd>(
    simd: S,
    angles: &Angles,
    [column, row]: [isize; 2],
    is_signed: bool,
    max_misfit: i16,
) -> (u32x16<S>, mask32x16<S>) {
    // Each pair holds the angle of a node's column in y, and of the column before it in x.
    let below = load_pairs(simd, angles.from(column - 1, row - 1));
    let here = load_pairs(simd, angles.from(column - 1, row));
    let above = load_pairs(simd, angles.from(column - 1, row + 1));
    let right = load_pairs(simd, angles.from(column, row));
    let own = here.words() & 0xffff_0000;
    let own_twice = Pairs::from_words(own | (own >> 16));

    // The turns into the node along x and y, and out of it. Without a sign, they wrap after half
    // a turn.
    let spare = u32::from(!is_signed);
    let before = Pairs::from_words((here.words() & 0xffff) | (below.words() & 0xffff_0000));
    let after = Pairs::from_words((right.words() >> 16) | (above.words() & 0xffff_0000));
    let into = ((own_twice - before) << spare) >> spare;
    let out = ((after - own_twice) << spare) >> spare;
    let slope = into.0.saturating_add(out.0) >> 1;

    // The pixels whose centres a node serves are its own, those before it, and this diagonal one.
    let twist = ((below - here) << spare) >> spare;
    let twist = (twist.dot(Pairs::splat(simd, [1, -1])).abs() * 2).simd_gt(i32::from(max_misfit));
    let bend = Pairs(out.0.saturating_sub(into.0).abs());
    let is_misfit = twist | !bend.is_within(Pairs::both(simd, max_misfit));
    let size = Pairs(slope.abs());
    let is_steep = !size.is_within(Pairs::both(simd, STEEPEST as i16));

    let missing = Pairs::both(simd, NO_ANGLE).words();
    let any_missing = (here.words() | below.words() | after.words()) & missing;
    let is_whole = any_missing.simd_eq(0);
    let is_void = (here.words() & below.words() & after.words() & missing).simd_eq(missing);

    let gradient = ((slope + (1 << (GRADIENT_SHIFT - 1))) >> GRADIENT_SHIFT).bitcast::<u32x16<S>>();
    let node = own | (gradient & 0xff) | ((gradient >> 8) & 0xff00);
    let special =
        is_void.select(u32x16::splat(simd, NO_DIRECTION), u32x16::splat(simd, READ_PIXELS));
    let is_rough = is_misfit | !size.is_within(Pairs::both(simd, ROUGH_GRADIENT as i16));
    ((is_whole & !(is_misfit | is_steep)).select(node, special), is_whole & is_rough)
}

#[inline(always)]
fn load_pairs<S: Simd>(simd: S, angles: &[i16]) -> Pairs<S> {
    Pairs(i16x32::from_slice(simd, &angles[..2 * LANES]))
}

impl Patch {
    /// Counts a position from the corner of the first node's cell, which is two pixels wide and has
    /// the centre of the patch's first pixel in its middle.
    #[inline(always)]
    fn in_cells<S: Simd>(&self, position: Pairs<S>) -> Pairs<S> {
        position + Pairs::both(position.0.simd, 1 << (self.fraction_bits - 1))
    }

    /// The node for each position.
    #[inline(always)]
    fn fetch<S: Simd>(&self, position: Pairs<S>) -> u32x16<S> {
        let simd = position.0.simd;
        let cell = self.in_cells(position) >> (self.fraction_bits + 1);
        let cell = cell + Pairs::both(simd, (self.margin / 2) as i16);
        // Positions off the patch get a last node, which has no direction or defers to the pixels.
        let cell = cell.capped(Pairs::splat(simd, self.lattice.last));
        let index = cell.dot(Pairs::splat(simd, [1, self.lattice.pitch as i16]));
        gather_words(&self.lattice.nodes, index.bitcast())
    }

    /// The direction at each position in the `wanted` lanes.
    ///
    /// A field without a sign is turned to agree with `reference`.
    #[inline(always)]
    pub(in crate::engine) fn direction<S: Simd>(
        &self,
        position: Pairs<S>,
        wanted: mask32x16<S>,
        reference: i32x16<S>,
    ) -> Found<S> {
        let nodes = self.fetch(position);
        // Shifting out the cell leaves the position within it as 16 bits, and flipping the top one
        // counts that from the node.
        let within = self.in_cells(position) << (15 - self.fraction_bits);
        let offset = Pairs(within.0 ^ i16::MIN) >> (15 - OFFSET_BITS);
        let gradient = Pairs::from_words(((nodes << 8) & 0xff00) | ((nodes << 16) & 0xff00_0000));
        let angle = (nodes & 0xfffe_0000).bitcast::<i32x16<S>>() + gradient.dot(offset);
        let mut direction = Direction { angle, gradient };
        let mut known = wanted & !(nodes & 0xffff).simd_eq(NO_DIRECTION);

        let deferred = (wanted & (nodes & 0xffff).simd_eq(READ_PIXELS)).to_bitmask();
        if deferred != 0 {
            let simd = nodes.simd;
            let mut exact = [angle.bitcast::<u32x16<S>>().into(), gradient.into()];
            let missing = self.read_pixels(&position.into(), deferred, &mut exact);
            direction =
                Direction { angle: exact[0].load(simd).bitcast(), gradient: exact[1].pairs(simd) };
            known &= !mask32x16::from_bitmask(simd, missing);
        }
        if !self.is_signed {
            direction.angle ^= (direction.angle - reference + QUARTER_TURN) & i32::MIN;
        }
        Found { direction, known, rough: (nodes & ROUGH).simd_eq(ROUGH) }
    }

    /// Writes the angle and the gradient in some `lanes` from the pixels round their positions.
    /// Returns those lanes that have no direction.
    #[cold]
    fn read_pixels(
        &self,
        positions: &Words,
        lanes: u64,
        [angles, gradients]: &mut [Words; 2],
    ) -> u64 {
        let bits = self.fraction_bits;
        let mut missing = 0;
        for lane in ones(lanes).map(|lane| lane % LANES) {
            let position = positions.pair(lane).map(i32::from);
            let [column, row] = position.map(|c| (c >> bits) + self.margin as i32);
            let Some(own) = self.angles.at([column, row]) else {
                missing |= 1 << lane;
                continue;
            };
            let at =
                |x: isize, y: isize| self.angles.from(column as isize + x, row as isize + y)[0];
            let gradient =
                [self.slope(at(-1, 0), own, at(1, 0)), self.slope(at(0, -1), own, at(0, 1))];
            let offset = position.map(|c| {
                ((c & ((1 << bits) - 1)) << (OFFSET_BITS - bits)) - (1 << (OFFSET_BITS - 1))
            });
            let turn = gradient[0] * offset[0] + gradient[1] * offset[1];
            angles.0[lane] = (i32::from(own) << 16).wrapping_add(turn).cast_unsigned();
            gradients.set_pair(lane, gradient.map(|c| c as i16));
        }
        missing
    }

    /// The central difference of three angles, as a gradient. A side that has no direction, or
    /// lies across a jump of over 45°, is left out.
    #[inline(always)]
    fn slope(&self, before: i16, own: i16, after: i16) -> i32 {
        let spare = u32::from(!self.is_signed);
        let side = |other: i16, turn: i16| {
            let turn = i32::from((turn << spare) >> spare);
            let holds = (other != NO_ANGLE) & (turn.abs() < 8192);
            (turn * i32::from(holds), holds)
        };
        let (into, into_holds) = side(before, own.wrapping_sub(before));
        let (out, out_holds) = side(after, after.wrapping_sub(own));
        let slope = (into + out) >> u32::from(into_holds & out_holds);
        slope.clamp(-STEEPEST, STEEPEST) << (8 - GRADIENT_SHIFT)
    }
}
