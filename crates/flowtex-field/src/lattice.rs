/// Evenly spaced points in rows, such as the pixel centres of a tile.
///
/// A point's coordinates depend only on its own indices, so overlapping lattices of one picture
/// agree to the last bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    corner: [f64; 2],
    step: [f64; 2],
    first: [i64; 2],
    size: [usize; 2],
}

impl Lattice {
    /// The centres of `size` = `[columns, rows]` cells of `step` that begin at `corner`.
    pub fn new(corner: [f64; 2], step: [f64; 2], size: [usize; 2]) -> Self {
        Self { corner, step, first: [0, 0], size }
    }

    /// The same lattice moved by whole cells.
    #[must_use]
    pub fn shifted(self, cells: [i64; 2]) -> Self {
        Self { first: [0, 1].map(|axis| self.first[axis] + cells[axis]), ..self }
    }

    /// Points in each row.
    pub fn columns(&self) -> usize {
        self.size[0]
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.size[1]
    }

    /// The distance between neighbours along x and y.
    pub fn step(&self) -> [f64; 2] {
        self.step
    }

    /// The x of a column.
    pub fn x(&self, column: usize) -> f64 {
        self.coordinate(0, column)
    }

    /// The y of a row.
    pub fn y(&self, row: usize) -> f64 {
        self.coordinate(1, row)
    }

    fn coordinate(&self, axis: usize, index: usize) -> f64 {
        self.corner[axis] + ((self.first[axis] + index as i64) as f64 + 0.5) * self.step[axis]
    }
}
