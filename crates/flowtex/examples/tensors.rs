//! Ellipses packed by a metric that turns round the origin, as rows of CSV.

use flowtex::aniso::Sampler;
use flowtex::prelude::*;

fn main() -> flowtex::Result<()> {
    let metric = |x: f64, y: f64| {
        let (sin, cos) = (2.0 * y.atan2(x)).sin_cos();
        [[5.0 + 3.0 * cos, 3.0 * sin], [3.0 * sin, 5.0 - 3.0 * cos]]
    };
    let samples = Sampler::new().relax(5).sample(&metric, Window::new(-4.0, 4.0, -4.0, 4.0)?)?;
    println!("x,y,angle");
    for ellipse in samples.ellipses() {
        println!("{:.3},{:.3},{:.3}", ellipse.center()[0], ellipse.center()[1], ellipse.angle());
    }
    Ok(())
}
