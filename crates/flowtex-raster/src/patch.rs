//! What the other flowtex crates share with this one. It is not a stable interface.

use ndarray::{ArrayViewMut2, s};

pub use crate::texture::{Direct, NoiseBlock};
use crate::{Area, Texture, View};

/// Whether a view is one period of a field, along x and y.
pub fn wraps(domain: &flowtex_field::Domain, view: &View) -> [bool; 2] {
    view.wraps(domain)
}

/// Cuts `area` wherever it crosses an edge of a view that `wraps` along that axis. Each item is the
/// pixels of the view that a part repeats, and the part itself.
pub fn periodic_parts(
    view: &View,
    area: Area,
    wraps: [bool; 2],
) -> impl Iterator<Item = (Area, Area)> + use<> {
    let size = view.area().size();
    let runs = move |axis: usize| {
        let std::ops::Range { mut start, end } = area.range(axis);
        let period = size[axis] as i64;
        std::iter::from_fn(move || {
            let first = start;
            let source = if wraps[axis] { first.rem_euclid(period) } else { first };
            start = if wraps[axis] { end.min(first + period - source) } else { end };
            (first < end).then_some((source, first, (start - first) as usize))
        })
    };
    runs(1).flat_map(move |(source_row, row, height)| {
        runs(0).map(move |(source_column, column, width)| {
            let size = [width, height];
            (Area::new([source_column, source_row], size), Area::new([column, row], size))
        })
    })
}

/// One channel of a texture over an area, less its mean.
#[derive(Debug, Default)]
pub struct Texels(Vec<f32>);

impl Texels {
    /// Reads the texture. It repeats along the axes on which the view `wraps`, so that copies of
    /// the picture join without a seam.
    pub fn load_area(
        &mut self,
        area: Area,
        wraps: [bool; 2],
        texture: &dyn Texture,
        view: &View,
        channel: usize,
        mean: f32,
    ) {
        self.0.resize(area.width() * area.height(), 0.0);
        let mut texels = ArrayViewMut2::from_shape((area.height(), area.width()), &mut self.0)
            .expect("the texels were sized for the area");
        for (source, part) in periodic_parts(view, area, wraps) {
            let [rows, columns] = area.place_of(&part);
            texture.fill(view, source, channel, texels.slice_mut(s![rows, columns]));
        }
        self.0.iter_mut().for_each(|texel| *texel -= mean);
    }

    /// The texels, row by row.
    #[inline]
    pub fn plain(&self) -> &[f32] {
        &self.0
    }
}
