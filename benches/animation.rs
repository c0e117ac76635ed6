//! Loops, zooms and unsteady flow, in pixels of all frames a second.

use std::sync::Arc;

use flowtex::field::{Rotated, Series, Unsteady};
use flowtex::prelude::*;
use flowtex_benches::{Suite, play, square_view};
use flowtex_testkit::Scene;

const FRAMES: usize = 20;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let Scene { u, v } = Scene::standard(512);
        let field = Arc::new(GridField::from_arrays(u, v)?);
        let target = Window::new(200.0, 264.0, 200.0, 264.0)?;
        let turning = turning(field.clone())?;
        for side in [256, 512] {
            let view = square_view(&field, side)?;
            let pixels = FRAMES * side * side;
            // The cost that the others are compared with.
            suite.time(["animation", "still"], side, side * side, |schedule| {
                schedule.draw(&Lic::new(), &field, &view)
            });
            for (name, is_constant) in [("loop", false), ("loop at constant speed", true)] {
                suite.time(["animation", name], side, pixels, |schedule| {
                    let film = Loop::new(FRAMES).constant_speed(is_constant);
                    play(film.render(Lic::new(), &field, &view, schedule)?)
                });
            }
            suite.time(["animation", "zoom"], side, pixels, |schedule| {
                play(Zoom::new(FRAMES, target).render(Lic::new(), &field, &view, schedule)?)
            });
            suite.time(["animation", "unsteady"], side, pixels, |schedule| {
                let film = Advection::new(FRAMES, [0.0, 1.0]);
                play(film.render(Lic::new(), turning.clone(), &view, schedule)?)
            });
        }
        Ok(())
    })
}

/// A flow whose vectors turn by 30° between the times 0 and 1.
fn turning(field: Arc<dyn VectorField>) -> flowtex::Result<Arc<dyn Unsteady>> {
    let steps: [Arc<dyn VectorField>; 2] = [field.clone(), Arc::new(Rotated::new(field, 30.0)?)];
    Ok(Arc::new(Series::new(vec![0.0, 1.0], move |step| Ok(Some(steps[step].clone())))?))
}
