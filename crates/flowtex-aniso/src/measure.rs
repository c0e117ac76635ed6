//! Measures of the quality of a packing. Holes in the metric are left out of all of them.

use std::f64::consts::TAU;

use ndarray::Array2;

use crate::Samples;

impl Samples {
    /// The fraction of the domain that lies within an ellipse, estimated on a grid of probes. Holes
    /// do not count.
    pub fn coverage(&self) -> f64 {
        let is_covered = |point: &&[f64; 2]| {
            self.index.any_near([**point; 2], |entry| entry.ellipse.distance(**point) <= 1.0)
        };
        self.probes.iter().filter(is_covered).count() as f64 / self.probes.len().max(1) as f64
    }

    /// The 99th percentile of the distance from a point to the nearest centre, in that ellipse's
    /// metric. Relaxation lowers it.
    pub fn largest_gaps(&self) -> f64 {
        let distance = |&point: &[f64; 2]| {
            self.index.nearest(point).map_or(f64::INFINITY, |(_, distance)| distance)
        };
        let mut gaps: Vec<f64> = self.probes.iter().map(distance).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        gaps.get(gaps.len() * 99 / 100).copied().unwrap_or(0.0)
    }

    /// The number of Voronoi cells that a straight line crosses per unit of length, at an angle in
    /// radians from the x axis.
    pub fn density(&self, angle: f64) -> f64 {
        let (mut crossings, mut length, (sin, cos)) = (0.0, 0.0, angle.sin_cos());
        for &point in self.probes.iter().step_by(7) {
            let Some((mut cell, _)) = self.index.nearest(point) else { continue };
            let step = self.ellipses[cell].semi_axes()[1] / 8.0;
            let points = (1..=8).map(|i| {
                [point[0] + f64::from(i) * step * cos, point[1] + f64::from(i) * step * sin]
            });
            for (next, _) in points
                .take_while(|&point| self.window().contains(point))
                .map_while(|point| self.index.nearest(point))
            {
                // Short steps stand for as much of the domain as long ones.
                crossings += f64::from(next != cell) / step;
                (cell, length) = (next, length + 1.0);
            }
        }
        crossings / f64::max(length, 1.0)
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
