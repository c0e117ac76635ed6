//! Convolution of one row, in samples a second. The rate should not depend on the kernel's length.

use std::convert::Infallible;

use flowtex::kernel::Filter;
use flowtex::prelude::*;
use flowtex_benches::Suite;
use flowtex_testkit::white_noise;

const SAMPLES: usize = 1 << 15;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let row: Vec<f32> = white_noise(1, SAMPLES, 1).into_iter().collect();
        for name in ["box", "triangle", "bspline:4", "gaussian"] {
            let kernel: Kernel = name.parse()?;
            for length in [6.0, 60.0, 600.0] {
                let filter = Filter::new(&kernel, length)?;
                suite.time(["convolve", name], length, SAMPLES, |_| {
                    Ok::<_, Infallible>(filter.convolve(&row))
                });
                suite.time(["make a filter", name], length, filter.taps().count(), |_| {
                    Filter::new(&kernel, length)
                });
            }
        }
        Ok(())
    })
}
