//! Random increment streamlines, in pixels a second.

use flowtex::prelude::*;
use flowtex_benches::{LENGTH, Suite, play, square_view};
use flowtex_testkit::Scene;

const FRAMES: usize = 10;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let scene = Scene::standard(1024);
        let ris = Ris::new().length(LENGTH);
        for side in [256, 1024, 2048] {
            suite.still(["ris", "ris"], &ris, &scene, side);
            suite.still(["ris", "sris"], &Ris::simplified(0.35).length(LENGTH), &scene, side);
        }
        let field = scene.field();
        for side in [256, 512] {
            let view = square_view(&field, side)?;
            suite.time(["ris", "particles"], side, FRAMES * side * side, |schedule| {
                play(ris.particles(&field, &view, FRAMES, 2.0, schedule)?)
            });
        }
        Ok(())
    })
}
