use super::{Ground, Patch};
use crate::{Area, Texture, View};
use ndarray::{ArrayViewMut2, s};

/// One channel of a texture over a [`Patch`], less its mean.
///
/// Pixels that stop a line hold NaN, so that one look-up reads the texture and finds the gaps.
#[derive(Debug, Default)]
pub struct Texels {
    plain: Vec<f32>,
    /// Empty if nothing stops a line.
    marked: Vec<f32>,
}

impl Texels {
    /// Reads the texture. On a view that is one period of the field, it repeats too, so that
    /// copies of the picture join without a seam.
    pub fn load(
        &mut self,
        patch: &Patch,
        texture: &dyn Texture,
        view: &View,
        channel: usize,
        mean: f32,
    ) {
        self.load_area(patch.area(), patch.wraps, texture, view, channel, mean);
    }

    /// The same for any area, on a view that wraps along these axes.
    pub fn load_area(
        &mut self,
        area: Area,
        wraps: [bool; 2],
        texture: &dyn Texture,
        view: &View,
        channel: usize,
        mean: f32,
    ) {
        self.plain.resize(area.width() * area.height(), 0.0);
        let mut plain = ArrayViewMut2::from_shape((area.height(), area.width()), &mut self.plain)
            .expect("the texels were sized for the patch");
        let runs = |axis| runs(area.range(axis), wraps[axis].then_some(view.area().size()[axis]));
        for (y, rows) in runs(1) {
            for (x, columns) in runs(0) {
                let part = Area::new([x, y], [columns.len(), rows.len()]);
                texture.fill(view, part, channel, plain.slice_mut(s![rows.clone(), columns]));
            }
        }
        self.plain.iter_mut().for_each(|texel| *texel -= mean);
        self.marked.clear();
    }

    /// Holds zeros, for a technique that needs only the gaps.
    pub fn clear(&mut self, patch: &Patch) {
        self.plain.clear();
        self.plain.resize(patch.ground.len(), 0.0);
        self.marked.clear();
    }

    /// Marks the gaps, and if asked the border and the zeros.
    pub fn mark(&mut self, patch: &Patch, border: bool, zeros: bool) {
        self.marked.clear();
        if patch.has_obstacles {
            self.marked.extend(self.plain.iter().zip(&patch.ground).map(|(&texel, &ground)| {
                let passes = (ground == Ground::Open)
                    | ((ground == Ground::Outside) & !border)
                    | ((ground == Ground::Still) & !zeros);
                if passes { texel } else { f32::NAN }
            }));
        }
    }

    /// The texels with no marks. A line may start on any pixel that has data.
    #[inline]
    pub fn plain(&self) -> &[f32] {
        &self.plain
    }

    /// The texels with NaN wherever a line stops.
    #[inline]
    pub fn marked(&self) -> &[f32] {
        if self.marked.is_empty() { &self.plain } else { &self.marked }
    }
}

/// Cuts `range` at each multiple of `period`: where each run reads from, and where it goes.
fn runs(
    range: std::ops::Range<i64>,
    period: Option<usize>,
) -> impl Iterator<Item = (i64, std::ops::Range<usize>)> {
    let (len, mut done) = ((range.end - range.start) as usize, 0);
    std::iter::from_fn(move || {
        let (start, at) = (done, range.start + done as i64);
        let source = period.map_or(at, |period| at.rem_euclid(period as i64));
        done = period.map_or(len, |period| len.min(done + period - source as usize));
        (start < len).then_some((source, start..done))
    })
}
