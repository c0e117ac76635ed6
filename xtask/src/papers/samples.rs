use std::f64::consts::FRAC_PI_2;

use anyhow::Result;
use flowtex::aniso::{Metric, Sampler, Samples, Sizes};
use flowtex::paint::Depth;
use flowtex::prelude::*;

use crate::table::heading;

const SIDE: f64 = 40.0;
const HIGHEST: u8 = 80;

/// The two metrics of Feng, Hotz, Hamann and Joy, with eigenvalues 2 and 8.
fn metrics() -> Result<[(&'static str, Box<dyn Metric>); 2]> {
    let (sizes, axes) =
        (Sizes::new(0.1, 1.0, 2.0)?, [2.0_f64, 8.0].map(|value| value.sqrt().recip()));
    let rotating = move |x: f64, y: f64| sizes.matrix(axes, (y - SIDE / 2.0).atan2(x - SIDE / 2.0));
    Ok([
        ("Uniform", Box::new(move |_, _| sizes.matrix(axes, 0.0))),
        ("Rotating", Box::new(rotating)),
    ])
}

fn sample(metric: &dyn Metric, steps: usize, seed: u64) -> Result<Samples> {
    Ok(Sampler::new()
        .periodic([true; 2])
        .relax(steps)
        .seed(seed)
        .sample(metric, Window::new(0.0, SIDE, 0.0, SIDE)?)?)
}

fn mean_spectrum(metric: &dyn Metric, steps: usize) -> Result<flowtex::ndarray::Array2<f64>> {
    (1..8).try_fold(sample(metric, steps, 0)?.spectrum(HIGHEST) / 8.0, |sum, seed| {
        Ok(sum + sample(metric, steps, seed)?.spectrum(HIGHEST) / 8.0)
    })
}

pub(super) fn measures() -> Result<()> {
    heading(
        "Packed ellipses",
        "Metric | Steps | Coverage | Largest gaps | Cells a unit, along x and y | Ring, along x and y",
    );
    for ((name, metric), steps) in metrics()?.iter().flat_map(|metric| [(metric, 0), (metric, 6)]) {
        let (samples, spectrum, middle) =
            (sample(&**metric, steps, 0)?, mean_spectrum(&**metric, steps)?, usize::from(HIGHEST));
        let [x, y] = [spectrum.view(), spectrum.t()].map(|power| {
            let around = |cycles: usize| {
                power
                    .slice(flowtex::ndarray::s![
                        middle - 4..=middle + 4,
                        middle + cycles - 1..=middle + cycles + 1
                    ])
                    .sum()
            };
            (4..middle).max_by(|&a, &b| around(a).total_cmp(&around(b))).unwrap_or(0) as f64 / SIDE
        });
        let (coverage, gaps, densities) = (
            100.0 * samples.coverage(),
            samples.largest_gaps(),
            [0.0, FRAC_PI_2].map(|angle| samples.density(angle)),
        );
        // A metric that turns smears the ring away.
        let ring = if *name == "Uniform" { format!("{x:.2}, {y:.2}") } else { String::new() };
        println!(
            "| {name} | {steps} | {coverage:.1}% | {gaps:.2} | {:.2}, {:.2} | {ring} |",
            densities[0], densities[1]
        );
    }
    Ok(())
}

/// The spectra of the two metrics, side by side.
pub(crate) fn draw_spectra(path: &std::path::Path) -> Result<()> {
    let spectra = metrics()?
        .iter()
        .map(|(_, metric)| mean_spectrum(&**metric, 0))
        .collect::<Result<Vec<_>>>()?;
    let side = 2 * spectra[0].nrows();
    let pixel = |index: usize| {
        let (row, column) = (index / (2 * side), index % (2 * side));
        let [r, g, b] = Colormap::Magma
            .at(spectra[column / side][[row / 2, column % side / 2]] / 2.5)
            .map(|c| (255.0 * c) as u8);
        [r, g, b, 255]
    };
    Ok(Picture::from_bytes(
        2 * side,
        side,
        Depth::Eight,
        (0..2 * side * side).flat_map(pixel).collect(),
    )?
    .save(path)?)
}
