//! How far pixels are from thin lines.
//!
//! A pixel's distance depends on the lines alone, and not on the area that is drawn. The strips of a
//! picture therefore join up exactly, which a scan converter that clips its paths does not promise.

use flowtex_geo::Polyline;
use flowtex_raster::{Area, View};

/// A line in the pixels of a view.
#[derive(Debug)]
pub(crate) struct Path {
    points: Vec<[f64; 2]>,
    /// The lowest and highest y, by which a band of rows skips most paths.
    span: [f64; 2],
}

impl Path {
    /// The paths of lines in the view's data coordinates.
    pub(crate) fn of_all<'l>(
        lines: impl IntoIterator<Item = &'l Polyline>,
        view: &View,
    ) -> Vec<Self> {
        let path = |line: &Polyline| {
            let points: Vec<_> = line.iter().map(|&point| view.to_pixel(point).0).collect();
            let span = [f64::min, f64::max]
                .map(|pick| points.iter().map(|point| point[1]).fold(f64::NAN, pick));
            Self { points, span }
        };
        lines.into_iter().map(path).collect()
    }

    /// The data of an SVG path, whose y grows downwards.
    pub(crate) fn svg(&self, view: &View) -> String {
        let down = |y: f64| if view.is_y_down() { y } else { view.height() as f64 - y };
        let points: Vec<_> =
            self.points.iter().map(|&[x, y]| format!("{x:.1},{:.1}", down(y))).collect();
        format!("M{}", points.join(" "))
    }
}

/// The pixels of an area that are within reach of some lines.
pub(crate) struct Distances {
    area: Area,
    is_y_down: bool,
    reach: f32,
    /// For each pixel, 0 at the reach or beyond, and 255 on a line. Empty until a line is met.
    nearness: Vec<u8>,
    touched: Vec<usize>,
}

impl Distances {
    /// `reach` is in pixels.
    pub(crate) fn new(paths: &[Path], view: &View, area: Area, reach: f32) -> Self {
        let is_y_down = view.is_y_down();
        let mut distances =
            Self { area, is_y_down, reach, nearness: Vec::new(), touched: Vec::new() };
        let bottom = area.range(1).start as f64 - f64::from(reach);
        let top = area.range(1).end as f64 + f64::from(reach);
        let near = paths.iter().filter(|path| path.span[0] <= top && path.span[1] >= bottom);
        for segment in near.flat_map(|path| path.points.windows(2)) {
            distances.add(segment[0], segment[1]);
        }
        distances
    }

    fn add(&mut self, start: [f64; 2], end: [f64; 2]) {
        let reach = f64::from(self.reach);
        let area = self.area;
        let pixels = |axis: usize, a: f64, b: f64| {
            let first = ((a.min(b) - reach + 0.5).floor() as i64).max(area.range(axis).start);
            first..((a.max(b) + reach + 0.5).floor() as i64).min(area.range(axis).end)
        };
        let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
        let per_square = (dx * dx + dy * dy).max(f64::MIN_POSITIVE).recip();
        for row in pixels(1, start[1], end[1]) {
            let y = row as f64 + 0.5 - start[1];
            // Only this part of a long slanted segment is near the row.
            let [from, to] = match dy.abs() > reach {
                true => [y - reach, y + reach].map(|y| start[0] + dx * (y / dy).clamp(0.0, 1.0)),
                false => [start[0], end[0]],
            };
            for column in pixels(0, from, to) {
                let x = column as f64 + 0.5 - start[0];
                let along = ((x * dx + y * dy) * per_square).clamp(0.0, 1.0);
                let distance = ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt();
                self.mark([column, row], (255.0 * (1.0 - distance / reach)) as u8);
            }
        }
    }

    fn mark(&mut self, pixel: [i64; 2], nearness: u8) {
        if self.nearness.is_empty() {
            self.nearness = vec![0; self.area.width() * self.area.height()];
        }
        let [column, row] = [0, 1].map(|axis| (pixel[axis] - self.area.corner()[axis]) as usize);
        let index = row * self.area.width() + column;
        if self.nearness[index] == 0 && nearness > 0 {
            self.touched.push(index);
        }
        self.nearness[index] = self.nearness[index].max(nearness);
    }

    /// Visits each pixel once, with its column and row in the area's picture, and its distance.
    pub(crate) fn for_each(&self, mut visit: impl FnMut([usize; 2], f32)) {
        let [width, height] = self.area.size();
        for &index in &self.touched {
            let row = if self.is_y_down { index / width } else { height - 1 - index / width };
            let distance = self.reach * (1.0 - f32::from(self.nearness[index]) / 255.0);
            visit([index % width, row], distance);
        }
    }
}
