//! A tree of bounding boxes, packed in the order of a Z curve.

use std::ops::Range;

/// The corners with the smallest and the largest coordinates.
pub(super) type Bounds = [[f64; 2]; 2];

const FAN_OUT: usize = 8;

/// The most items that share a box.
const MAX_RUN: u32 = 8;
/// A run's box may be this many times as large as those of its items together.
const MAX_WASTE: f64 = 3.0;

/// Meshes mostly list neighbours one after another. Such a run of items has one box, which leaves
/// far fewer boxes to sort and to store.
#[derive(Debug)]
pub(super) struct BoxTree {
    /// The boxes of the runs, then the boxes of each `FAN_OUT` of the level before.
    levels: Vec<Vec<Bounds>>,
    runs: Vec<Range<u32>>,
}

#[inline]
pub(crate) fn bounds(points: impl IntoIterator<Item = [f64; 2]>) -> Bounds {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[min, max], point| {
        [
            [0, 1].map(|i| if point[i] < min[i] { point[i] } else { min[i] }),
            [0, 1].map(|i| if point[i] > max[i] { point[i] } else { max[i] }),
        ]
    })
}

#[inline]
pub(super) fn overlap(a: &Bounds, b: &Bounds) -> bool {
    (0..2).all(|i| a[0][i] <= b[1][i] && b[0][i] <= a[1][i])
}

impl BoxTree {
    pub(super) fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let runs = runs(boxes);
        let [min, max] = bounds(runs.iter().flat_map(|(bounds, _)| *bounds));
        let key = |(run, ([low, high], _)): (usize, &(Bounds, _))| {
            let [x, y] = [0, 1].map(|i| (low[i].midpoint(high[i]) - min[i]) / (max[i] - min[i]));
            (spread(x) | (spread(y) << 1), run)
        };
        let mut order: Vec<(u64, usize)> = runs.iter().enumerate().map(key).collect();
        order.sort_unstable_by_key(|&(key, _)| key);
        let (boxes, runs): (Vec<_>, _) = order.iter().map(|&(_, run)| runs[run].clone()).unzip();
        let mut levels = vec![boxes];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(
                level
                    .chunks(FAN_OUT)
                    .map(|group| bounds(group.iter().flatten().copied()))
                    .collect(),
            );
        }
        Self { levels, runs }
    }

    pub(super) fn bounds(&self) -> Bounds {
        bounds(self.levels[self.levels.len() - 1].iter().flatten().copied())
    }

    /// Calls `visit` on each item whose run's box, and every box round that, is `wanted`, until it
    /// returns something. The item's own box may not be wanted.
    pub(super) fn find<T>(
        &self,
        wanted: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        self.search(self.levels.len() - 1, 0, wanted, visit)
    }

    fn search<T>(
        &self,
        level: usize,
        first: usize,
        wanted: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        let group = self.levels[level][first..].iter().take(FAN_OUT).zip(first..);
        group.filter(|(bounds, _)| wanted(bounds)).find_map(|(_, index)| match level {
            0 => self.runs[index].clone().find_map(|item| visit(item as usize)),
            _ => self.search(level - 1, index * FAN_OUT, wanted, visit),
        })
    }
}

/// Groups consecutive items for as long as they lie close together.
fn runs(boxes: impl IntoIterator<Item = Bounds>) -> Vec<(Bounds, Range<u32>)> {
    let area = |[min, max]: &Bounds| (max[0] - min[0]) * (max[1] - min[1]);
    let mut runs: Vec<(Bounds, Range<u32>)> = Vec::new();
    let mut covered = 0.0;
    for (own, item) in boxes.into_iter().zip(0..) {
        covered += area(&own);
        if let Some((shared, run)) = runs.last_mut().filter(|(_, run)| item - run.start < MAX_RUN) {
            let grown = bounds([shared[0], shared[1], own[0], own[1]]);
            if overlap(shared, &own) && area(&grown) <= MAX_WASTE * covered {
                *shared = grown;
                run.end += 1;
                continue;
            }
        }
        covered = area(&own);
        runs.push((own, item..item + 1));
    }
    runs
}

/// A share from 0 to 1 as 32 bits, with a zero between each two.
fn spread(share: f64) -> u64 {
    let masks = [
        0x0000_ffff_0000_ffff,
        0x00ff_00ff_00ff_00ff,
        0x0f0f_0f0f_0f0f_0f0f,
        0x3333_3333_3333_3333,
        0x5555_5555_5555_5555,
    ];
    let bits = u64::from((share * f64::from(u32::MAX)) as u32);
    masks
        .iter()
        .zip([16, 8, 4, 2, 1])
        .fold(bits, |bits, (mask, shift)| (bits | (bits << shift)) & mask)
}
