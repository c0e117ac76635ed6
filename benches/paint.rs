//! Colouring and PNG encoding, in pixels a second.

use std::convert::Infallible;

use flowtex::prelude::*;
use flowtex_benches::{Suite, square_view};
use flowtex_testkit::Scene;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let scene = Scene::standard(512);
        let field = scene.field();
        for side in [256, 1024, 2048] {
            let view = square_view(&field, side)?;
            let image = Lic::new().render(&field, &view)?;
            let colored = || Paint::new().color_by(Speed::of(&field));
            let cases =
                [("grey", Paint::new()), ("colour", colored()), ("relief", colored().relief(1.0))];
            for (name, paint) in cases {
                let painter = paint.painter(&view)?;
                suite.time(["paint", name], side, side * side, |_| {
                    Ok::<_, Infallible>(painter.apply(&image))
                });
            }
            let picture = colored().apply(&image)?;
            suite.time(["paint", "png"], side, side * side, |_| {
                flowtex::io::write_png(&mut Vec::new(), &picture, &[])
            });
        }
        Ok(())
    })
}
