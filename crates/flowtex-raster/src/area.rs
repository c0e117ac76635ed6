/// The side of a tile in pixels. Tiles start at multiples of it, whatever draws them.
pub const TILE_SIZE: usize = 256;

/// A rectangle of a view's pixels. It may reach beyond the view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Area {
    corner: [i64; 2],
    size: [usize; 2],
}

impl Area {
    /// `size` = `[width, height]` pixels from `corner` = `[column, row]`.
    #[inline]
    pub fn new(corner: [i64; 2], size: [usize; 2]) -> Self {
        Self { corner, size }
    }

    /// The first `[column, row]`.
    #[inline]
    pub fn corner(&self) -> [i64; 2] {
        self.corner
    }

    /// `[width, height]`.
    #[inline]
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The number of columns.
    #[inline]
    pub fn width(&self) -> usize {
        self.size[0]
    }

    /// The number of rows.
    #[inline]
    pub fn height(&self) -> usize {
        self.size[1]
    }

    /// The columns (axis 0) or rows (axis 1).
    pub fn range(&self, axis: usize) -> std::ops::Range<i64> {
        self.corner[axis]..self.corner[axis] + self.size[axis] as i64
    }

    /// The area with `margin` more pixels on every side.
    #[must_use]
    #[inline]
    pub fn grown(&self, margin: usize) -> Self {
        Self::new(self.corner.map(|c| c - margin as i64), self.size.map(|s| s + 2 * margin))
    }

    /// The pixels that are in both areas.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let corner = [0, 1].map(|axis| self.corner[axis].max(other.corner[axis]));
        let end = |axis: usize| self.range(axis).end.min(other.range(axis).end);
        Self::new(corner, [0, 1].map(|axis| (end(axis) - corner[axis]).max(0) as usize))
    }

    /// Where `part` lies in an array that holds this area, as its rows and its columns. It must
    /// lie within the area.
    pub fn place_of(&self, part: &Self) -> [std::ops::Range<usize>; 2] {
        [1, 0].map(|axis| {
            let start = (part.corner[axis] - self.corner[axis]) as usize;
            start..start + part.size[axis]
        })
    }

    /// The area, cut between rows of tiles into strips of `rows` such rows each.
    pub fn strips(&self, rows: usize) -> Vec<Self> {
        let (range, height) = (self.range(1), rows.max(1) * TILE_SIZE);
        let first = range.start.div_euclid(TILE_SIZE as i64) * TILE_SIZE as i64;
        let strip = |y| Self::new([self.corner[0], y], [self.size[0], height]).intersection(self);
        (first..range.end).step_by(height).map(strip).collect()
    }

    /// The whole tiles that the area touches, row by row.
    pub fn tiles(&self) -> impl Iterator<Item = Self> + use<> {
        let side = TILE_SIZE as i64;
        let starts =
            |r: std::ops::Range<i64>| (r.start.div_euclid(side) * side..r.end).step_by(TILE_SIZE);
        let columns = starts(self.range(0));
        starts(self.range(1))
            .flat_map(move |y| columns.clone().map(move |x| Self::new([x, y], [TILE_SIZE; 2])))
    }
}
