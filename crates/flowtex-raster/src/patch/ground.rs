//! Where lines may run.

use super::Patch;
use crate::{Area, Pixel, View};
use flowtex_field::VectorField;

/// What lies under a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// A direction.
    Open,
    /// A vector of zero.
    Still,
    /// Data, but with a gap so near that a line passing through might cross it.
    Barrier,
    /// A gap.
    Missing,
    /// The plane beyond the field's border.
    Outside,
}

impl Ground {
    /// Whether the pixel has data, and so is drawn.
    #[inline]
    pub fn has_data(self) -> bool {
        !matches!(self, Self::Missing | Self::Outside)
    }
}

impl Patch {
    /// Bars the pixels that hold a gap too small to show at their centres.
    pub(super) fn mark_thin_gaps(&mut self, field: &dyn VectorField, view: &View) {
        let Some(finest) = field.domain().finest() else { return };
        if (0..2).any(|axis| view.step()[axis] > finest[axis] * (1.0 + 1e-6)) {
            self.search(field, view, self.area());
        }
    }

    /// Halves the area for as long as it holds both data and a gap.
    fn search(&mut self, field: &dyn VectorField, view: &View, area: Area) {
        let (corner, size, width) = (area.corner(), area.size(), self.width());
        let [rows, columns] = self.area().place_of(&area);
        let has_data =
            |row: usize| self.ground[row * width..][columns.clone()].iter().any(|g| g.has_data());
        let min = view.to_data(Pixel(corner.map(|c| c as f64 + 1e-3)));
        let max = view.to_data(Pixel([0, 1].map(|axis| area.range(axis).end as f64 - 1e-3)));
        if !rows.clone().any(has_data) || !field.has_gap_within(min, max) {
            return;
        }
        if size == [1, 1] {
            self.ground[rows.start * width + columns.start] = Ground::Barrier;
            (self.has_obstacles, self.has_gaps) = (true, true);
            return;
        }
        let axis = usize::from(size[1] > size[0]);
        let (mut head, mut tail, mut middle) = (size, size, corner);
        head[axis] /= 2;
        tail[axis] -= head[axis];
        middle[axis] += head[axis] as i64;
        self.search(field, view, Area::new(corner, head));
        self.search(field, view, Area::new(middle, tail));
    }

    /// Bars both sides wherever two gaps meet only at a corner, which a line could slip through.
    pub(super) fn mark_pinches(&mut self) {
        let width = self.width();
        let is_gap = |ground: Ground| ground == Ground::Missing || ground == Ground::Barrier;
        let mut pinched = Vec::new();
        for (row, pair) in self
            .ground
            .chunks_exact(width)
            .zip(self.ground[width..].chunks_exact(width))
            .enumerate()
        {
            let (low, high) = (pair.0.iter().zip(&pair.0[1..]), pair.1.iter().zip(&pair.1[1..]));
            let is_pinch = |[a, b, c, d]: [bool; 4]| (a == d) & (b == c) & (a != b);
            if !low
                .zip(high)
                .fold(false, |any, ((&a, &b), (&c, &d))| any | is_pinch([a, b, c, d].map(is_gap)))
            {
                continue;
            }
            for (column, (low, high)) in pair.0.windows(2).zip(pair.1.windows(2)).enumerate() {
                let index = row * width + column;
                match [low[0], low[1], high[0], high[1]].map(is_gap) {
                    [true, false, false, true] => pinched.extend([index + 1, index + width]),
                    [false, true, true, false] => pinched.extend([index, index + width + 1]),
                    _ => {}
                }
            }
        }
        for index in pinched {
            if self.ground[index].has_data() {
                self.ground[index] = Ground::Barrier;
            }
        }
    }
}
