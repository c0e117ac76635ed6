//! The measures of Feng, Hotz, Hamann and Joy, §V, on their two test metrics.

use std::f64::consts::FRAC_PI_2;

use anyhow::Result;
use flowtex::aniso::{Matrix, Sampler, Samples};
use flowtex::ndarray::{Array2, ArrayView2, s};
use flowtex::paint::Depth;
use flowtex::prelude::*;

use crate::table::heading;

const SIDE: f64 = 40.0;
/// The highest frequency of a spectrum, in cycles across the square.
const HIGHEST: u8 = 80;
/// The steps of relaxation before and after, as in the paper's Figures 8 and 9.
const STEPS: [usize; 2] = [0, 6];
/// Spectra are the mean over this many seeds.
const SEEDS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
enum TestMetric {
    /// Eigenvalues of 2 along x and 8 along y.
    Uniform,
    /// From left to right, the eigenvectors turn by a right angle and one eigenvalue rises from 2 to 8.
    Varying,
}

impl TestMetric {
    const ALL: [Self; 2] = [Self::Uniform, Self::Varying];

    fn at(self, x: f64) -> Matrix {
        let progress = x / SIDE;
        let [larger, angle] = match self {
            Self::Uniform => [8.0, 0.0],
            Self::Varying => [2.0 + 6.0 * progress, FRAC_PI_2 * progress],
        };
        let (sin, cos) = angle.sin_cos();
        let shear = (2.0 - larger) * sin * cos;
        [
            [2.0 * cos * cos + larger * sin * sin, shear],
            [shear, 2.0 * sin * sin + larger * cos * cos],
        ]
    }

    /// Like the paper, this skips the test for overlap while it relaxes.
    fn sample(self, steps: usize, seed: u64) -> Result<Samples> {
        let sampler = Sampler::new().periodic([self == Self::Uniform, true]).allow_overlap(true);
        let square = Window::new(0.0, SIDE, 0.0, SIDE)?;
        Ok(sampler.relax(steps).seed(seed).sample(&|x: f64, _: f64| self.at(x), square)?)
    }

    fn mean_spectrum(self, steps: usize) -> Result<Array2<f64>> {
        let mut sum = self.sample(steps, 0)?.spectrum(HIGHEST);
        for seed in 1..SEEDS {
            sum += &self.sample(steps, seed)?.spectrum(HIGHEST);
        }
        Ok(sum / SEEDS as f64)
    }
}

/// The frequency of the brightest part of a spectrum along its rows, in cycles per unit.
fn ring(power: ArrayView2<'_, f64>) -> f64 {
    let middle = usize::from(HIGHEST);
    let around = |cycles: usize| {
        power.slice(s![middle - 4..=middle + 4, middle + cycles - 1..=middle + cycles + 1]).sum()
    };
    (4..middle).max_by(|&a, &b| around(a).total_cmp(&around(b))).unwrap_or(0) as f64 / SIDE
}

pub(super) fn measures() -> Result<()> {
    heading(
        "Packed ellipses",
        "Metric | Steps | Coverage | Largest gaps | Cells a unit, along x and y | Ring, along x and y",
    );
    for (metric, steps) in TestMetric::ALL.into_iter().flat_map(|m| STEPS.map(|steps| (m, steps))) {
        let samples = metric.sample(steps, 0)?;
        let coverage = 100.0 * samples.coverage();
        let gaps = samples.largest_gaps();
        let [along_x, along_y] = [0.0, FRAC_PI_2].map(|angle| samples.density(angle));
        // A metric that varies smears the ring away.
        let ring = if metric == TestMetric::Uniform {
            let spectrum = metric.mean_spectrum(steps)?;
            format!("{:.2}, {:.2}", ring(spectrum.view()), ring(spectrum.t()))
        } else {
            String::new()
        };
        println!(
            "| {metric:?} | {steps} | {coverage:.1}% | {gaps:.2} | {along_x:.3}, {along_y:.3} | {ring} |"
        );
    }
    Ok(())
}

/// The spectra in a row: each metric before relaxation and after.
pub(crate) fn draw_spectra(path: &std::path::Path) -> Result<()> {
    const WHITE_POWER: f64 = 2.5;
    const GUTTER: usize = 4;
    let side = 2 * usize::from(HIGHEST) + 1;
    let width = 4 * (side + GUTTER) - GUTTER;
    let mut picture = Picture::filled(width, side, Depth::Eight, flowtex::paint::Color::WHITE);
    let panels = TestMetric::ALL.into_iter().flat_map(|metric| STEPS.map(|steps| (metric, steps)));
    for (panel, (metric, steps)) in panels.enumerate() {
        for ((row, column), power) in metric.mean_spectrum(steps)?.indexed_iter() {
            let [r, g, b] = Colormap::Magma.at(power / WHITE_POWER);
            picture.cover(panel * (side + GUTTER) + column, side - 1 - row, [r, g, b, 1.0]);
        }
    }
    Ok(picture.save(path)?)
}
