//! A seamless loop, as an animated PNG.

use flowtex::io::FilmWriter;
use flowtex::prelude::*;

fn main() -> flowtex::Result<()> {
    let (field, count) = (Example::Cylinder, 20);
    let view = View::fit(field.window(), 480)?;
    let painter = Paint::new().color_by(Speed::of(field)).painter(&view)?;
    let frames = Loop::new(count).render(Lic::new(), field, &view, &Schedule::new())?;
    FilmWriter::new("film.png", count).pictures(frames.map(|frame| Ok(painter.apply(&frame?))))
}
