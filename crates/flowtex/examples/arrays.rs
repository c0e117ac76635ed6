//! Arrays on an uneven grid: a picture, and one streamline.

use flowtex::ndarray::Array2;
use flowtex::prelude::*;

fn main() -> flowtex::Result<()> {
    // Axes may be uneven, and may rise or fall.
    let (xs, ys) = ([0.0, 0.5, 1.5, 3.0], [2.0, 1.0, 0.0]);
    let u = Array2::from_shape_fn((3, 4), |(row, _)| 1.0 - ys[row]);
    let v = Array2::from_shape_fn((3, 4), |(_, column)| xs[column] - 1.5);
    let field = GridField::new(Grid::new(Axis::new(xs)?, Axis::new(ys)?), &u, &v)?;

    let view = Framing::new().size(Size::Width(900)).view(&field.domain())?;
    let lic = Lic::new().length(25.0).kernel(Kernel::triangle()).passes(2);
    let image = Schedule::with_threads(2)?.render(&*lic.renderer(&field, &view)?)?;
    Paint::new().color_by(Speed::of(&field)).apply(&image)?.save("arrays.png")?;

    let line = Tracer::new().trace(&field, [2.0, 1.0], 3.0)?;
    line.samples(0.5).for_each(|[x, y]| println!("{x:.3} {y:.3}"));
    Ok(())
}
