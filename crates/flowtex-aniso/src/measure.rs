//! Measures of the quality of a packing. Holes in the metric are left out of all of them.

use std::f64::consts::TAU;

use ndarray::Array2;
use rayon::prelude::*;

use crate::Samples;

/// The number of lines along which density is counted.
const LINES: usize = 256;
/// A step that ends in another cell is halved this often, to find the corners of cells between.
const BISECTIONS: u32 = 8;

/// The number of borders between two places on a line, each given with its cell.
fn borders_between(
    from: (f64, Option<usize>),
    to: (f64, Option<usize>),
    bisections: u32,
    cell_at: &impl Fn(f64) -> Option<usize>,
) -> usize {
    if from.1 == to.1 || bisections == 0 {
        return usize::from(from.1 != to.1);
    }
    let halfway = from.0.midpoint(to.0);
    let middle = (halfway, cell_at(halfway));
    borders_between(from, middle, bisections - 1, cell_at)
        + borders_between(middle, to, bisections - 1, cell_at)
}

impl Samples {
    /// The fraction of the domain that lies within an ellipse, estimated on a grid of probes. Holes
    /// do not count.
    pub fn coverage(&self) -> f64 {
        let is_covered = |point: &[f64; 2]| {
            self.index.any_near([*point; 2], |entry| entry.ellipse.distance(*point) <= 1.0)
        };
        let probes = || self.probes.points();
        probes().filter(is_covered).count() as f64 / probes().count().max(1) as f64
    }

    /// The 99th percentile of the distance from a point to the nearest centre, in that ellipse's
    /// metric. Relaxation lowers it.
    pub fn largest_gaps(&self) -> f64 {
        let distance = |point: [f64; 2]| {
            self.index.nearest(point).map_or(f64::INFINITY, |(_, distance)| distance)
        };
        let mut gaps: Vec<f64> = self.probes.points().map(distance).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        gaps.get(gaps.len() * 99 / 100).copied().unwrap_or(0.0)
    }

    /// The number of Voronoi cells that a straight line crosses per unit of length, at an angle in
    /// radians from the x axis. This is the anisotropic density of Feng, Hotz, Hamann and Joy.
    ///
    /// The crossings are counted on 256 parallel lines through the window, which is accurate to
    /// about 1%.
    pub fn density(&self, angle: f64) -> f64 {
        let (sin, cos) = angle.sin_cos();
        let window = self.window();
        let [width, height] = window.size();
        let breadth = width * sin.abs() + height * cos.abs();
        let lines: Vec<(usize, f64)> = (0..LINES)
            .into_par_iter()
            .map(|line| {
                let offset = breadth * ((line as f64 + 0.5) / LINES as f64 - 0.5);
                let [x, y] = window.center();
                self.crossings_along([x - offset * sin, y + offset * cos], [cos, sin])
            })
            .collect();
        let crossings: usize = lines.iter().map(|line| line.0).sum();
        let length: f64 = lines.iter().map(|line| line.1).sum();
        if length > 0.0 { crossings as f64 / length } else { 0.0 }
    }

    /// The borders of cells on the line through a point, and the length of it that lies in cells.
    fn crossings_along(&self, through: [f64; 2], direction: [f64; 2]) -> (usize, f64) {
        let window = self.window();
        let mut start = f64::NEG_INFINITY;
        let mut end = f64::INFINITY;
        for axis in 0..2 {
            let [a, b] = [window.min(), window.max()]
                .map(|corner| (corner[axis] - through[axis]) / direction[axis]);
            start = start.max(a.min(b));
            end = end.min(a.max(b));
        }
        let point_at = |t: f64| [0, 1].map(|axis| through[axis] + t * direction[axis]);
        let cell_at = |t: f64| self.index.nearest(point_at(t)).map(|(cell, _)| cell);

        let probe_step = window.size()[0].min(window.size()[1]) / self.probes.side as f64;
        let mut crossings = 0;
        let mut length = 0.0;
        let mut here = (start, cell_at(start));
        while here.0 < end {
            let step = here.1.map_or(probe_step, |cell| self.ellipses[cell].semi_axes()[1]);
            // The floor on the step keeps rounding from stalling the walk.
            let t = end.min(here.0 + step.min(probe_step).max((end - start) * 1e-5));
            let next = (t, cell_at(t));
            if self.probes.has_metric(point_at(here.0.midpoint(t))) {
                crossings += borders_between(here, next, BISECTIONS, &cell_at);
                length += t - here.0;
            }
            here = next;
        }
        (crossings, length)
    }

    /// The power spectrum of the centres, at each whole number of cycles across the window from
    /// `-highest` to `highest`. It is indexed `[y, x]`. Independent random points would give 1 on
    /// average.
    ///
    /// The time is proportional to the number of samples times the square of `highest`.
    pub fn spectrum(&self, highest: u8) -> Array2<f64> {
        let (highest, window) = (i32::from(highest), self.window());
        let mut sums = Array2::from_elem([2 * highest as usize + 1; 2], [0.0; 2]);
        for ellipse in &self.ellipses {
            let [xs, ys] = [0, 1].map(|i| {
                let phase = TAU * (ellipse.center()[i] - window.min()[i]) / window.size()[i];
                (-highest..=highest)
                    .map(|cycles| (f64::from(cycles) * phase).sin_cos())
                    .collect::<Vec<_>>()
            });
            for (mut row, (sin_y, cos_y)) in sums.rows_mut().into_iter().zip(ys) {
                for (sum, (sin_x, cos_x)) in row.iter_mut().zip(&xs) {
                    *sum = [
                        sum[0] + cos_x * cos_y - sin_x * sin_y,
                        sum[1] + sin_x * cos_y + cos_x * sin_y,
                    ];
                }
            }
        }
        sums.mapv(|[real, imaginary]| {
            (real * real + imaginary * imaginary) / self.ellipses.len().max(1) as f64
        })
    }
}
