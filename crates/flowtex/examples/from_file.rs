//! Draws the files that are named, with axes and a colour bar.

use flowtex::prelude::*;

fn main() -> flowtex::Result<()> {
    let reading = Dataset::open(std::env::args_os().skip(1))?.read(&Selection::new())?;
    reading.notes().iter().for_each(|note| eprintln!("note: {note}"));

    let (field, [x, y]) = (reading.field(), reading.axes());
    let view = View::of(&field)?;
    let speed = Coloring::by(Speed::of(&field)).label("speed", reading.units());
    let painter = Paint::new().coloring(speed).painter(&view)?;
    let picture = painter.apply(&Lic::new().render(&field, &view)?);
    let legend = Legend::new().axes(x, y).geographic(field.domain().is_geographic());
    Ok(legend.around(&picture, &view, &painter).save("from_file.png")?)
}
