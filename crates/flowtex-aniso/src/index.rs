//! Finds the ellipses near a place, in a time that does not depend on how their sizes vary.
//!
//! The window is halved until each block holds about a hundred ellipses. A block is a grid of bins
//! the size of its ellipses, and each ellipse is listed in every bin that its box touches.

use flowtex_field::Window;

use crate::ellipse::Bounds;
use crate::error::MAX_SAMPLES;
use crate::metric::ellipse_at;
use crate::{Ellipse, Error, Metric};

/// The most ellipse areas in a block.
pub(crate) const BLOCK_ROOM: f64 = 256.0;
/// There are at least 2⁶ blocks, so that a small island in a hole is not missed.
const DEPTHS: std::ops::Range<usize> = 6..60;
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub window: Window,
    pub periods: [Option<f64>; 2],
    nodes: Vec<Node>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    /// The lower half is the next node.
    Split {
        axis: usize,
        at: f64,
        upper: usize,
    },
    Block(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub bounds: Bounds,
    /// How many times its smallest ellipse's area goes into it.
    pub room: f64,
    side: usize,
    /// Bins to a unit of x and of y.
    scale: [f64; 2],
    heads: Vec<u32>,
    /// An entry, and the next link of the same bin.
    links: Vec<[u32; 2]>,
    entries: Vec<Entry>,
}

/// An ellipse, or its copy a period away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub ellipse: Ellipse,
    pub id: usize,
}

/// The centres of a grid of `side` × `side` cells.
pub(crate) fn probes([min, max]: Bounds, side: usize) -> impl Iterator<Item = [f64; 2]> {
    let along = move |axis: usize, i: usize| {
        min[axis] + (max[axis] - min[axis]) * (i as f64 + 0.5) / side as f64
    };
    (0..side * side).map(move |i| [along(0, i % side), along(1, i / side)])
}

fn area([min, max]: Bounds) -> f64 {
    (max[0] - min[0]) * (max[1] - min[1])
}

impl Index {
    pub(crate) fn new(
        metric: &(impl Metric + ?Sized),
        window: Window,
        periodic: [bool; 2],
    ) -> Result<Self, Error> {
        let (bounds, mut estimate) = ([window.min(), window.max()], 0.0);
        for point in probes(bounds, 48) {
            estimate += ellipse_at(metric, point)?
                .map_or(0.0, |ellipse| 0.5 * area(bounds) / (48.0 * 48.0) / ellipse.area());
        }
        if estimate > MAX_SAMPLES as f64 {
            return Err(Error::TooMany { estimate });
        }
        let periods = [0, 1].map(|axis| periodic[axis].then_some(window.size()[axis]));
        let mut index = Self { window, periods, nodes: Vec::new(), blocks: Vec::new() };
        index.divide(metric, bounds, 0)?;
        Ok(index)
    }

    fn divide(
        &mut self,
        metric: &(impl Metric + ?Sized),
        bounds: Bounds,
        depth: usize,
    ) -> Result<(), Error> {
        let mut room = 0.0_f64;
        for point in probes(bounds, 5) {
            room = room.max(
                ellipse_at(metric, point)?.map_or(0.0, |ellipse| area(bounds) / ellipse.area()),
            );
        }
        let size = [0, 1].map(|axis| bounds[1][axis] - bounds[0][axis]);
        if depth == DEPTHS.end || (depth >= DEPTHS.start && room <= BLOCK_ROOM) {
            // The first estimate misses a spike between its probes.
            if self.blocks.len() > MAX_SAMPLES / 32 {
                return Err(Error::TooMany { estimate: 64.0 * self.blocks.len() as f64 });
            }
            let (room, side) =
                (room.min(BLOCK_ROOM), (room.min(BLOCK_ROOM) / 2.0).sqrt() as usize + 1);
            self.nodes.push(Node::Block(self.blocks.len()));
            let (scale, heads) = (size.map(|len| side as f64 / len), vec![NONE; side * side]);
            self.blocks.push(Block {
                bounds,
                room,
                side,
                scale,
                heads,
                links: Vec::new(),
                entries: Vec::new(),
            });
            return Ok(());
        }
        let axis = usize::from(size[1] > size[0]);
        let (at, node, [mut lower, mut upper]) =
            (bounds[0][axis].midpoint(bounds[1][axis]), self.nodes.len(), [bounds; 2]);
        (lower[1][axis], upper[0][axis]) = (at, at);
        self.nodes.push(Node::Block(0));
        self.divide(metric, lower, depth + 1)?;
        self.nodes[node] = Node::Split { axis, at, upper: self.nodes.len() };
        self.divide(metric, upper, depth + 1)
    }

    /// Lists just these ellipses, each under its place in the list.
    pub(crate) fn refill(&mut self, ellipses: &[Ellipse]) {
        for block in &mut self.blocks {
            block.heads.fill(NONE);
            block.links.clear();
            block.entries.clear();
        }
        ellipses.iter().enumerate().for_each(|(id, &ellipse)| self.insert(Entry { ellipse, id }));
    }

    /// The shifts by whole periods that bring some of `bounds` on to the window.
    pub(crate) fn shifts(&self, bounds: Bounds) -> impl Iterator<Item = [f64; 2]> + use<> {
        let [xs, ys] = [0, 1].map(|axis| {
            let period = self.periods[axis].unwrap_or(0.0);
            let wraps = [
                bounds[0][axis] < self.window.min()[axis],
                bounds[1][axis] > self.window.max()[axis],
            ];
            [(0.0, true), (period, period > 0.0 && wraps[0]), (-period, period > 0.0 && wraps[1])]
        });
        let used = |all: [(f64, bool); 3]| {
            all.into_iter().filter_map(|(shift, used)| used.then_some(shift))
        };
        used(ys).flat_map(move |y| used(xs).map(move |x| [x, y]))
    }

    pub(crate) fn insert(&mut self, entry: Entry) {
        let Self { nodes, .. } = &*self;
        let mut places = Vec::new();
        for shift in self.shifts(entry.ellipse.bounds(1.0)) {
            let ellipse = entry.ellipse.shifted(shift);
            any_block(nodes, 0, ellipse.bounds(1.0), &mut |block| {
                places.push((block, ellipse));
                false
            });
        }
        for (block, ellipse) in places {
            let block = &mut self.blocks[block];
            for bin in block.bins(ellipse.bounds(1.0)) {
                block.links.push([block.entries.len() as u32, block.heads[bin]]);
                block.heads[bin] = block.links.len() as u32 - 1;
            }
            block.entries.push(Entry { ellipse, ..entry });
        }
    }

    /// Whether `test` holds for any entry whose box may meet `bounds`. An entry may be tested
    /// more than once. On a periodic domain, it is first moved to where the bounds are.
    pub(crate) fn any_near(&self, bounds: Bounds, mut test: impl FnMut(&Entry) -> bool) -> bool {
        self.shifts(bounds).any(|shift| {
            let bounds = bounds.map(|corner| [corner[0] + shift[0], corner[1] + shift[1]]);
            any_block(&self.nodes, 0, bounds, &mut |block| {
                let block = &self.blocks[block];
                let mut entries = block.bins(bounds).flat_map(|bin| block.bin(bin));
                entries.any(|entry| {
                    test(&Entry {
                        ellipse: entry.ellipse.shifted([-shift[0], -shift[1]]),
                        ..*entry
                    })
                })
            })
        })
    }

    /// Whether an ellipse overlaps neither its own periodic copies nor an entry that `counts`.
    pub(crate) fn is_free(&self, ellipse: &Ellipse, counts: impl Fn(&Entry) -> bool) -> bool {
        let bounds = ellipse.bounds(1.0);
        let fits = |axis: usize| {
            self.periods[axis].is_none_or(|period| bounds[1][axis] - bounds[0][axis] < period)
        };
        fits(0)
            && fits(1)
            && !self.any_near(bounds, |entry| counts(entry) && ellipse.overlaps(&entry.ellipse))
    }

    /// The ellipse that is nearest to a point in its own metric, and that distance, if there is
    /// one within a few times the size of those round about.
    pub(crate) fn nearest(&self, point: [f64; 2]) -> Option<(usize, f64)> {
        let (mut reach, mut best) = ([0.0; 2], None::<(usize, f64)>);
        any_block(&self.nodes, 0, [point; 2], &mut |block| {
            reach = self.blocks[block].scale.map(|scale| 2.0 / scale);
            true
        });
        self.any_near(
            [-1.0, 1.0].map(|side| [0, 1].map(|i| point[i] + side * reach[i])),
            |entry| {
                let distance = entry.ellipse.distance(point);
                best = best.filter(|&(_, least)| least <= distance).or(Some((entry.id, distance)));
                false
            },
        );
        best
    }
}

fn any_block(
    nodes: &[Node],
    mut node: usize,
    bounds: Bounds,
    test: &mut impl FnMut(usize) -> bool,
) -> bool {
    loop {
        node = match nodes[node] {
            Node::Block(block) => return test(block),
            Node::Split { axis, at, .. } if bounds[1][axis] < at => node + 1,
            Node::Split { axis, at, .. }
                if bounds[0][axis] < at && any_block(nodes, node + 1, bounds, test) =>
            {
                return true;
            }
            Node::Split { upper, .. } => upper,
        }
    }
}

impl Block {
    fn line(&self, axis: usize, position: f64) -> usize {
        (((position - self.bounds[0][axis]) * self.scale[axis]) as u32 as usize).min(self.side - 1)
    }

    fn bins(&self, [min, max]: Bounds) -> impl Iterator<Item = usize> + use<> {
        let ([columns, rows], side) = (
            [0, 1].map(|axis| self.line(axis, min[axis])..self.line(axis, max[axis]) + 1),
            self.side,
        );
        rows.flat_map(move |row| columns.clone().map(move |column| row * side + column))
    }

    fn bin(&self, bin: usize) -> impl Iterator<Item = &Entry> {
        let link = |index: u32| self.links.get(index as usize);
        std::iter::successors(link(self.heads[bin]), move |[_, next]| link(*next))
            .map(|[entry, _]| &self.entries[*entry as usize])
    }

    /// The entries whose boxes may hold a point of this block.
    pub(crate) fn at(&self, [x, y]: [f64; 2]) -> impl Iterator<Item = &Entry> {
        self.bin(self.line(1, y) * self.side + self.line(0, x))
    }
}
