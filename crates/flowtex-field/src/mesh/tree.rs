//! A tree of bounding boxes, packed in the order of a Z curve.

/// The corners with the smallest and the largest coordinates.
pub(super) type Bounds = [[f64; 2]; 2];

const FAN_OUT: usize = 8;

#[derive(Debug)]
pub(super) struct BoxTree {
    /// The items' own boxes, then the boxes of each `FAN_OUT` of the level before.
    levels: Vec<Vec<Bounds>>,
    items: Vec<u32>,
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
    pub(super) fn new(boxes: &[Bounds]) -> Self {
        let [min, max] = bounds(boxes.iter().flatten().copied());
        let key = |(item, [low, high]): (usize, &Bounds)| {
            let [x, y] = [0, 1].map(|i| (low[i].midpoint(high[i]) - min[i]) / (max[i] - min[i]));
            (spread(x) | (spread(y) << 1), item as u32)
        };
        let mut order: Vec<(u64, u32)> = boxes.iter().enumerate().map(key).collect();
        order.sort_unstable_by_key(|&(key, _)| key);
        let mut levels =
            vec![order.iter().map(|&(_, item)| boxes[item as usize]).collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(
                level
                    .chunks(FAN_OUT)
                    .map(|group| bounds(group.iter().flatten().copied()))
                    .collect(),
            );
        }
        Self { levels, items: order.into_iter().map(|(_, item)| item).collect() }
    }

    pub(super) fn bounds(&self) -> Bounds {
        bounds(self.levels[self.levels.len() - 1].iter().flatten().copied())
    }

    /// Calls `visit` on each item whose box, and every box round that, is `wanted`, until it
    /// returns something.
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
            0 => visit(self.items[index] as usize),
            _ => self.search(level - 1, index * FAN_OUT, wanted, visit),
        })
    }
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
