//! Line integral convolution, in pixels a second.

use flowtex::prelude::*;
use flowtex_benches::{LENGTH, Suite, square_view};
use flowtex_testkit::{Scene, white_noise};

const SIDE: usize = 1024;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        sizes(suite)?;
        settings(suite)
    })
}

fn sizes(suite: &mut Suite) -> flowtex::Result<()> {
    let lic = Lic::new().length(LENGTH);
    let two_threads = Schedule::with_threads(2)?;
    for side in [256, SIDE, 4096] {
        // The field has at most a sample for each pixel.
        let scene = Scene::standard(side.min(SIDE));
        suite.still(["lic", "standard"], &lic, &scene, side);
        let field = scene.field();
        let view = square_view(&field, side)?;
        suite.time(["lic", "two threads"], side, side * side, |_| {
            two_threads.draw(&lic, &field, &view)
        });
    }
    suite.still(["lic", "masked"], &lic, &Scene::masked(SIDE), SIDE);
    suite.still(["lic", "critical points"], &lic, &Scene::critical(SIDE), SIDE);
    Ok(())
}

fn settings(suite: &mut Suite) -> flowtex::Result<()> {
    let scene = Scene::standard(SIDE);
    let lic = || Lic::new().length(LENGTH);
    let cases = [
        ("stored texture", lic().texture(Bitmap::new(white_noise(SIDE, SIDE, 1))?)),
        ("draft quality", lic().quality(Quality::Draft)),
        ("high quality", lic().quality(Quality::High)),
        ("two passes", lic().passes(2)),
        ("length by speed", lic().length_by(Speed::of(scene.field()))),
        ("oriented", Lic::oriented().length(LENGTH)),
        ("warp", lic().warp(0.15)),
    ];
    for (name, lic) in &cases {
        suite.still(["lic", name], lic, &scene, SIDE);
    }
    for kernel in ["triangle", "bspline:4", "catmull-rom", "hann", "gaussian"] {
        suite.still(["lic", kernel], &lic().kernel(kernel.parse()?), &scene, SIDE);
    }
    // Exact LIC is hundreds of times slower, so it draws a smaller picture.
    suite.still(["lic", "exact"], &lic().exact(true), &scene, 128);
    Ok(())
}
