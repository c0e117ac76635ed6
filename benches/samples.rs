//! Packing and relaxing ellipses, in ellipses a second.

use flowtex::aniso::{Metric, Sampler};
use flowtex::prelude::*;
use flowtex_benches::Suite;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let disks = |_: f64, _: f64| [[4.0, 0.0], [0.0, 4.0]];
        for side in [40.0, 127.0, 401.0] {
            pack(suite, "equal disks", Sampler::new(), &disks, side)?;
        }
        let graded = |x: f64, _: f64| {
            let eigenvalue = 1e4_f64.powf(x / 12.5);
            [[eigenvalue, 0.0], [0.0, eigenvalue]]
        };
        pack(suite, "sizes that differ 100-fold", Sampler::new(), &graded, 12.5)?;
        for side in [20.0, 80.0] {
            pack(suite, "turning ellipses", Sampler::new(), &turning, side)?;
            pack(suite, "ten steps of relaxation", Sampler::new().relax(10), &turning, side)?;
        }
        Ok(())
    })
}

/// A metric with the eigenvalues 2 and 8, whose axes turn about the origin.
fn turning(x: f64, y: f64) -> [[f64; 2]; 2] {
    let (sin, cos) = y.atan2(x).sin_cos();
    [[2.0 + 6.0 * cos * cos, 6.0 * cos * sin], [6.0 * cos * sin, 2.0 + 6.0 * sin * sin]]
}

fn pack(
    suite: &mut Suite,
    name: &str,
    sampler: Sampler,
    metric: &dyn Metric,
    side: f64,
) -> flowtex::Result<()> {
    let window = Window::new(0.0, side, 0.0, side)?;
    let count = sampler.sample(metric, window)?.ellipses().len();
    suite.time(["samples", name], count, count, |_| sampler.sample(metric, window));
    Ok(())
}
