//! Streamlines by each integrator, in grid cells of arc length a second.

use flowtex::ode::Integrator;
use flowtex::prelude::*;
use flowtex_benches::Suite;
use flowtex_testkit::tabulate;

const SIDE: usize = 512;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        // The lines of a vortex are closed, so each one runs for its whole length.
        let center = SIDE as f64 / 2.0;
        let vortex = tabulate(SIDE, SIDE, |x, y| [center - y, x - center]);
        let field = vortex.field();
        let seed = [center + 100.0, center];
        for &integrator in Integrator::ALL {
            let tracer = Tracer::new().integrator(integrator);
            for length in [100, 1000, 10_000] {
                suite.time(["trace", integrator.name()], length, length, |_| {
                    tracer.trace(&field, seed, length as f64)
                });
            }
        }
        for length in [100, 10_000] {
            let line = Tracer::new().trace(&field, seed, length as f64)?;
            suite.time(["trace", "dense output"], length, length, |_| {
                flowtex::Result::<Vec<_>>::Ok(line.samples(1.0).collect())
            });
        }
        Ok(())
    })
}
