//! Antialiasing of the edges of gaps.
//!
//! A technique decides at each pixel's centre whether it has data. Here the pixels on either side
//! of an edge are sampled more finely, and blended with the background by their coverage.

use std::ops::Range;

use flowtex_field::VectorField;
use flowtex_raster::{Image, Pixel};
use rayon::prelude::*;

/// Points within a pixel, in eighths of its side. No two share a row or a column, so an edge that
/// is nearly level or upright still passes through eight levels of coverage.
const SUBSAMPLES: [[u8; 2]; 8] = [[0, 3], [1, 6], [2, 1], [3, 4], [4, 7], [5, 2], [6, 5], [7, 0]];

/// A pixel that is partly in a gap.
pub(crate) struct EdgePixel {
    /// Its column and row in the image.
    pub(crate) place: [usize; 2],
    /// The fraction of it that has data.
    pub(crate) coverage: f32,
    /// A point of it that has data, in data coordinates, if its centre has none.
    pub(crate) data_point: Option<[f64; 2]>,
}

/// The pixels in `rows` of an image of `field` that are partly in a gap.
pub(crate) fn find(field: &dyn VectorField, image: &Image, rows: Range<usize>) -> Vec<EdgePixel> {
    let search = Search { field, image };
    rows.into_par_iter().flat_map_iter(|row| search.in_row(row)).collect()
}

struct Search<'a> {
    field: &'a dyn VectorField,
    image: &'a Image,
}

impl Search<'_> {
    fn in_row(&self, row: usize) -> Vec<EdgePixel> {
        let [below, here, above] = [-1, 0, 1].map(|offset| self.gaps_in(row as i64 + offset));
        // A fold has no early exit, so unlike a search it vectorises.
        let has_gap = |gaps: &[bool]| gaps.iter().fold(false, |any, is_gap| any | is_gap);
        if !(has_gap(&below) || has_gap(&here) || has_gap(&above)) {
            return Vec::new();
        }
        let is_at_edge =
            |&i: &usize| [here[i - 1], here[i + 1], below[i], above[i]] != [here[i]; 4];
        (1..here.len() - 1)
            .filter(is_at_edge)
            .filter_map(|i| self.measure([i - 1, row], here[i]))
            .collect()
    }

    /// Which pixels of a row are missing, with one more at each end. Beyond the image the field
    /// decides, so that a part of a picture gets the same edges as the whole.
    fn gaps_in(&self, row: i64) -> Vec<bool> {
        let (area, view) = (self.image.area(), self.image.view());
        // The border of the view is no edge, so its outermost pixels stand for those beyond.
        let in_view = |axis: usize, index: i64| {
            let corner = area.corner()[axis];
            (corner + index).clamp(0, view.area().size()[axis] as i64 - 1) - corner
        };
        let row = in_view(1, row);
        let values = self.image.values();
        let is_gap = |column: i64| {
            let column = in_view(0, column);
            match values.get([row as usize, column as usize]) {
                Some(value) => value.is_nan(),
                None => !self.has_data(self.point([column, row], [0.5; 2])),
            }
        };
        let width = area.width() as i64;
        let mut gaps = vec![is_gap(-1)];
        if (0..area.height() as i64).contains(&row) {
            let values = values.row(row as usize);
            let values = values.to_slice().expect("an image's rows are contiguous");
            gaps.extend(values.iter().map(|value| value.is_nan()));
        } else {
            let corner = [area.corner()[0], area.corner()[1] + row];
            let lattice = view.lattice(flowtex_raster::Area::new(corner, [area.width(), 1]));
            self.field.sample(&lattice, &mut |_, u, v| {
                gaps.extend(u.iter().zip(v).map(|(u, v)| !(u.is_finite() && v.is_finite())));
            });
        }
        gaps.push(is_gap(width));
        gaps
    }

    fn measure(&self, place: [usize; 2], is_gap: bool) -> Option<EdgePixel> {
        let pixel = place.map(|index| index as i64);
        // An image may have gaps that the field does not, and those keep their hard edges.
        if self.has_data(self.point(pixel, [0.5; 2])) == is_gap {
            return None;
        }
        let points = SUBSAMPLES.map(|at| self.point(pixel, at.map(|c| (f64::from(c) + 0.5) / 8.0)));
        let mut with_data = points.into_iter().filter(|&point| self.has_data(point)).peekable();
        let data_point = with_data.peek().copied().filter(|_| is_gap);
        let coverage = with_data.count() as f32 / SUBSAMPLES.len() as f32;
        // A pixel whose centre has data never vanishes, however small its island.
        let coverage = if is_gap { coverage } else { coverage.max(0.5) };
        (coverage > 0.0 && coverage < 1.0).then_some(EdgePixel { place, coverage, data_point })
    }

    fn point(&self, pixel: [i64; 2], within: [f64; 2]) -> [f64; 2] {
        let corner = self.image.area().corner();
        self.image.view().to_data(Pixel([0, 1].map(|i| (corner[i] + pixel[i]) as f64 + within[i])))
    }

    fn has_data(&self, point: [f64; 2]) -> bool {
        self.field.at(point).iter().all(|component| component.is_finite())
    }
}
