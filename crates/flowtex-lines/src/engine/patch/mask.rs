//! Where lines may run.

use flowtex_field::VectorField;
use flowtex_raster::{Area, Pixel, View};
use flowtex_simd::{SimdLevel, dispatch};

use super::Patch;

/// What the field is at a pixel. Each state but the first is a bit of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum PixelState {
    /// It has a direction.
    Valid = 0,
    /// It is zero.
    Zero = 1,
    /// It has data, but a gap is so near that a line passing through might cross it.
    Barrier = 2,
    /// It is missing.
    Missing = 4,
    /// The pixel lies beyond the field's border.
    Outside = 8,
}

const GAPS: u8 = PixelState::Barrier as u8 | PixelState::Missing as u8;

impl PixelState {
    /// Whether the pixel has data, and so is drawn.
    #[inline(always)]
    pub fn has_data(self) -> bool {
        (self as u8) < Self::Missing as u8
    }

    #[inline(always)]
    fn is_gap(self) -> bool {
        self as u8 & GAPS != 0
    }
}

impl Patch {
    /// The state of each pixel of the tile and its margin.
    pub fn mask(&self) -> &[PixelState] {
        &self.mask
    }

    /// The states of one row of the tile itself.
    #[inline]
    pub fn tile_mask(&self, row: usize) -> &[PixelState] {
        &self.mask[(row + self.margin) * self.width() + self.margin..][..self.tile.width()]
    }

    /// Whether any pixel is other than valid.
    #[inline]
    pub fn has_obstacles(&self) -> bool {
        self.has_inner_obstacles() || self.inside != self.area()
    }

    /// Whether any pixel within the field's border is other than valid.
    pub fn has_inner_obstacles(&self) -> bool {
        self.states != 0
    }

    /// Whether any pixel has data, but may let no line through.
    pub(in crate::engine) fn has_isolated_pixels(&self) -> bool {
        self.states & (PixelState::Zero as u8 | PixelState::Barrier as u8) != 0
    }

    pub(super) fn clear_mask(&mut self) {
        let [width, height] = self.area().size();
        self.states = 0;
        self.mask.clear();
        self.mask.resize(width * height, PixelState::Outside);
        let [rows, columns] = self.area().place_of(&self.inside);
        for row in rows {
            self.mask[row * width..][columns.clone()].fill(PixelState::Valid);
        }
    }

    /// Bars the pixels through which a line could cross a gap unseen.
    pub(super) fn mark_barriers(&mut self, level: SimdLevel, field: &dyn VectorField, view: &View) {
        if let Some(finest) = field.domain().finest()
            && (0..2).any(|axis| view.step()[axis] > finest[axis] * (1.0 + 1e-6))
        {
            self.mark_thin_gaps(field, view, self.area());
        }
        if self.states & GAPS != 0 {
            self.mark_pinches(level);
        }
    }

    fn bar(&mut self, index: usize) {
        self.mask[index] = PixelState::Barrier;
        self.states |= PixelState::Barrier as u8;
    }

    /// Bars the pixels that hold a gap too small to show at their centres, by halving the area for
    /// as long as it holds both data and a gap.
    fn mark_thin_gaps(&mut self, field: &dyn VectorField, view: &View, area: Area) {
        let (corner, size) = (area.corner(), area.size());
        let width = self.width();
        let [rows, columns] = self.area().place_of(&area);
        let has_data =
            |row: usize| self.mask[row * width..][columns.clone()].iter().any(|s| s.has_data());
        let min = view.to_data(Pixel(corner.map(|c| c as f64 + 1e-3)));
        let max = view.to_data(Pixel([0, 1].map(|axis| area.range(axis).end as f64 - 1e-3)));
        if !rows.clone().any(has_data) || !field.has_gap_within(min, max) {
            return;
        }
        if size == [1, 1] {
            return self.bar(rows.start * width + columns.start);
        }
        let axis = usize::from(size[1] > size[0]);
        let (mut head, mut tail, mut middle) = (size, size, corner);
        head[axis] /= 2;
        tail[axis] -= head[axis];
        middle[axis] += head[axis] as i64;
        self.mark_thin_gaps(field, view, Area::new(corner, head));
        self.mark_thin_gaps(field, view, Area::new(middle, tail));
    }

    /// Bars both sides wherever two gaps meet only at a corner, which a line could slip through.
    fn mark_pinches(&mut self, level: SimdLevel) {
        let width = self.width();
        let mut pinched = Vec::new();
        let rows = self.mask.chunks_exact(width).zip(self.mask[width..].chunks_exact(width));
        dispatch!(level, _ => for (row, (low, high)) in rows.enumerate() {
            let squares = || low.iter().zip(&low[1..]).zip(high.iter().zip(&high[1..]));
            let mut has_pinch = false;
            for ((a, b), (c, d)) in squares() {
                has_pinch |= is_pinch([a.is_gap(), b.is_gap(), c.is_gap(), d.is_gap()]);
            }
            if !has_pinch {
                continue;
            }
            for (index, ((a, b), (c, d))) in (row * width..).zip(squares()) {
                if is_pinch([a, b, c, d].map(|state| state.is_gap())) {
                    let open = if a.is_gap() { [1, width] } else { [0, width + 1] };
                    pinched.extend(open.map(|offset| index + offset));
                }
            }
        });
        for index in pinched {
            if self.mask[index].has_data() {
                self.bar(index);
            }
        }
    }
}

/// Whether a square of four pixels, given row by row, has gaps on just one diagonal.
#[inline(always)]
fn is_pinch([a, b, c, d]: [bool; 4]) -> bool {
    (a == d) & (b == c) & (a != b)
}
