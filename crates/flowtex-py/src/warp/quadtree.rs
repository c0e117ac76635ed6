//! Interpolates a transform from as few evaluations as its curvature allows.
//!
//! A map projection costs more for each point than the streaks do for each pixel. So the screen is
//! cut into blocks, and a cell is quartered until bilinear interpolation fits it.

/// The side of the largest cells, in pixels.
pub(super) const BLOCK: usize = 32;
/// The side of the smallest. Where even those do not fit, as on the edge of the globe and at a pole,
/// a pixel takes the nearest corner that has a position.
const SMALLEST: usize = 2;
/// The errors allowed at the midpoints of a cell, in pixels and in radians. Its quarters are what is
/// interpolated, and they have a quarter of these errors.
const POSITION_TOLERANCE: f64 = 0.8;
const DIRECTION_TOLERANCE: f64 = 0.06;

/// x and y, their change for a pixel to the right, and their change for a pixel up.
pub(super) type Local = [f64; 6];
const NOWHERE: Local = [f64::NAN; 6];

/// The pixels that a small step in the data covers, to the right and up.
pub(super) fn on_screen(local: &Local, [dx, dy]: [f64; 2]) -> [f64; 2] {
    let [_, _, x_right, y_right, x_up, y_up] = *local;
    let scale = (x_right * y_up - x_up * y_right).recip();
    [(y_up * dx - x_up * dy) * scale, (x_right * dy - y_right * dx) * scale]
}

#[derive(Clone, Copy)]
struct Cell {
    /// The column and row of its first pixel, whose centre is its first corner.
    corner: [usize; 2],
    side: usize,
}

impl Cell {
    fn quarters(self) -> [Self; 4] {
        let ([column, row], side) = (self.corner, self.side / 2);
        [[0, 0], [side, 0], [0, side], [side, side]]
            .map(|[right, up]| Self { corner: [column + right, row + up], side })
    }

    /// The corners of its quarters, as halves of its side.
    fn nodes(self) -> impl Iterator<Item = ([usize; 2], [usize; 2])> {
        let halves = (0..9).map(|index| [index % 3, index / 3]);
        halves.map(move |half| (half, [0, 1].map(|i| self.corner[i] + half[i] * self.side / 2)))
    }
}

pub(super) struct Quadtree {
    size: [usize; 2],
    period: Option<f64>,
    /// For each possible node, row by row, its index in `locals`; 0 if it was not evaluated.
    indices: Vec<u32>,
    locals: Vec<Local>,
    /// The cells of each block, and whether interpolation fits them.
    leaves: Vec<Vec<(Cell, bool)>>,
}

impl Quadtree {
    /// Fits what `locate` gives for positions in pixels. It is called once for each size of cell.
    pub(super) fn fit<E>(
        size: [usize; 2],
        period: Option<f64>,
        mut locate: impl FnMut(&[[f64; 2]]) -> Result<Vec<Local>, E>,
    ) -> Result<Self, E> {
        let [columns, rows] = size.map(|side| side.div_ceil(BLOCK));
        let nodes = [columns, rows].map(|blocks| blocks * BLOCK / SMALLEST + 1);
        let mut tree = Self {
            size,
            period,
            indices: vec![0; nodes[0] * nodes[1]],
            locals: vec![NOWHERE],
            leaves: vec![Vec::new(); columns * rows],
        };
        let block = |i| Cell { corner: [i % columns * BLOCK, i / columns * BLOCK], side: BLOCK };
        let mut cells: Vec<Cell> = (0..columns * rows).map(block).collect();
        while !cells.is_empty() {
            let mut pixels = Vec::new();
            for (_, node) in cells.iter().flat_map(|cell| cell.nodes()) {
                let slot = tree.slot(node);
                if tree.indices[slot] == 0 {
                    tree.indices[slot] = (tree.locals.len() + pixels.len()) as u32;
                    pixels.push(node.map(|index| index as f64 + 0.5));
                }
            }
            tree.locals.extend(locate(&pixels)?);
            cells = tree.settle(&cells);
        }
        Ok(tree)
    }

    /// Keeps the quarters of the cells that fit, and returns those that must be divided further.
    fn settle(&mut self, cells: &[Cell]) -> Vec<Cell> {
        let mut unsettled = Vec::new();
        for &cell in cells {
            if cell.nodes().all(|(_, node)| self.at(node)[0].is_nan()) {
                continue;
            }
            let fits = self.fits(cell);
            if fits || cell.side == 2 * SMALLEST {
                let block = self.block(cell.corner.map(|index| index / BLOCK));
                self.leaves[block].extend(cell.quarters().map(|quarter| (quarter, fits)));
            } else {
                unsettled.extend(cell.quarters());
            }
        }
        unsettled
    }

    fn fits(&self, cell: Cell) -> bool {
        let [a, b, c, d] = self.corners(cell);
        cell.nodes().all(|(half, node)| {
            let [right, up] = half.map(|halves| halves as f64 / 2.0);
            let guess = mix(&mix(&a, &b, right), &mix(&c, &d, right), up);
            let exact = self.unwrapped(self.at(node), a[0]);
            let error = |i: usize| {
                let [x, y] = on_screen(&exact, [guess[i] - exact[i], guess[i + 1] - exact[i + 1]]);
                x.abs() + y.abs()
            };
            error(0) < POSITION_TOLERANCE
                && error(2) < DIRECTION_TOLERANCE
                && error(4) < DIRECTION_TOLERANCE
        })
    }

    fn slot(&self, [column, row]: [usize; 2]) -> usize {
        let stride = self.size[0].next_multiple_of(BLOCK) / SMALLEST + 1;
        row / SMALLEST * stride + column / SMALLEST
    }

    fn block(&self, [column, row]: [usize; 2]) -> usize {
        row * self.size[0].div_ceil(BLOCK) + column
    }

    fn at(&self, node: [usize; 2]) -> Local {
        self.locals[self.indices[self.slot(node)] as usize]
    }

    /// The same place, with its x within half a period of `near`.
    fn unwrapped(&self, mut local: Local, near: f64) -> Local {
        if let Some(period) = self.period.filter(|&period| (local[0] - near).abs() > period / 2.0) {
            local[0] -= period * ((local[0] - near) / period).round();
        }
        local
    }

    fn corners(&self, Cell { corner: [column, row], side }: Cell) -> [Local; 4] {
        let first = self.at([column, row])[0];
        [[0, 0], [side, 0], [0, side], [side, side]]
            .map(|[right, up]| self.unwrapped(self.at([column + right, row + up]), first))
    }

    pub(super) fn size(&self) -> [usize; 2] {
        self.size
    }

    pub(super) fn period(&self) -> Option<f64> {
        self.period
    }

    /// What lies at a position, counted in pixels from the centre of the first.
    pub(super) fn local(&self, position: [f64; 2]) -> Local {
        let position = [0, 1].map(|i| position[i].clamp(0.0, (self.size[i] - 1) as f64));
        let pixel = position.map(|pixels| pixels as usize);
        let holds = |(cell, _): &&(Cell, bool)| {
            (0..2).all(|i| (cell.corner[i]..cell.corner[i] + cell.side).contains(&pixel[i]))
        };
        let leaves = &self.leaves[self.block(pixel.map(|index| index / BLOCK))];
        let Some(&(cell, fits)) = leaves.iter().find(holds) else { return NOWHERE };
        let [right, up] = [0, 1].map(|i| (position[i] - cell.corner[i] as f64) / cell.side as f64);
        let corners @ [a, b, c, d] = &self.corners(cell);
        if fits {
            mix(&mix(a, b, right), &mix(c, d, right), up)
        } else {
            nearest(corners, right, up)
        }
    }

    /// Writes every pixel of the block in a column and row of blocks.
    pub(super) fn fill(&self, place: [usize; 2], out: &mut [Local]) {
        let leaves = &self.leaves[self.block(place)];
        if leaves.iter().map(|(cell, _)| cell.side.pow(2)).sum::<usize>() < out.len() {
            out.fill(NOWHERE);
        }
        for &(cell, fits) in leaves {
            let corners @ [a, b, c, d] = &self.corners(cell);
            let [left, bottom] = cell.corner.map(|index| index % BLOCK);
            let step = (cell.side as f64).recip();
            for row in 0..cell.side {
                let up = row as f64 * step;
                let (first, last) = (mix(a, c, up), mix(b, d, up));
                let out = &mut out[(bottom + row) * BLOCK + left..][..cell.side];
                for (column, out) in out.iter_mut().enumerate() {
                    let right = column as f64 * step;
                    *out =
                        if fits { mix(&first, &last, right) } else { nearest(corners, right, up) };
                }
            }
        }
    }
}

fn mix(a: &Local, b: &Local, share: f64) -> Local {
    std::array::from_fn(|i| a[i] + share * (b[i] - a[i]))
}

/// The nearest corner that has a position.
fn nearest(corners: &[Local; 4], right: f64, up: f64) -> Local {
    let distance = |&i: &usize| (right - (i % 2) as f64).abs() + (up - (i / 2) as f64).abs();
    let known = (0..4).filter(|&i| !corners[i][0].is_nan());
    known.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(NOWHERE, |i| corners[i])
}
