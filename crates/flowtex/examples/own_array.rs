//! Paint for an array of your own: here, the mean of two pictures of one field.

use flowtex::prelude::*;

fn main() -> flowtex::Result<()> {
    let field = Example::Turbulence;
    let view = View::fit(field.window(), 800)?;
    let fine = Lic::new().render(&field, &view)?;
    let coarse =
        Lic::new().length(80.0).texture(Noise::white().grain(4.0)).render(&field, &view)?;

    // Any `[row, column]` array of the view's shape will do. Its contrast is measured.
    let image = Image::from_array((&fine.values() + &coarse.values()) / 2.0, &view)?;
    Paint::new().color_by(Speed::of(field)).apply(&image)?.save("own_array.png")?;
    Ok(())
}
