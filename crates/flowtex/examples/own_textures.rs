//! A texture of your own: from a closure, or by implementing `Texture`.

use flowtex::ndarray::ArrayViewMut2;
use flowtex::prelude::*;
use flowtex::raster::{Area, Error, Levels, Statistics, Texture};

/// White squares on black, fixed to the pixels rather than to the data.
struct Dots {
    /// The side of a square and the distance between two, in pixels.
    side: i64,
    spacing: i64,
}

impl Texture for Dots {
    /// `area` can reach beyond the view, so its columns and rows can be negative.
    fn fill(&self, _: &View, area: Area, _channel: usize, mut out: ArrayViewMut2<'_, f32>) {
        let [first_column, first_row] = area.corner();
        let is_in_dot = |index: i64| index.rem_euclid(self.spacing) < self.side;
        for ((row, column), value) in out.indexed_iter_mut() {
            let is_white =
                is_in_dot(first_column + column as i64) && is_in_dot(first_row + row as i64);
            *value = f32::from(is_white);
        }
    }

    /// Techniques predict the contrast of their result from these.
    fn statistics(&self, _: &View) -> Result<Statistics, Error> {
        let white_share = (self.side as f32 / self.spacing as f32).powi(2);
        let deviation = (white_share * (1.0 - white_share)).sqrt();
        let levels = Levels::new(white_share, deviation).bounded(0.0, 1.0);
        Ok(Statistics::new(levels, self.side as f64))
    }
}

fn main() -> flowtex::Result<()> {
    let field = Example::VanDerPol;
    let view = View::fit(field.window(), 800)?;

    let dashes = Lic::oriented().length(16.0).texture(Dots { side: 2, spacing: 14 });
    Paint::new().apply(&dashes.render(&field, &view)?)?.save("own_texture.png")?;

    // A closure takes data coordinates, and its statistics are measured for you.
    let checkerboard = texture_from_fn(|x, y| (x.floor() + y.floor()).rem_euclid(2.0) as f32);
    let image =
        Lic::new().length(60.0).texture(checkerboard.bounded(0.0, 1.0)).render(&field, &view)?;
    Paint::new().apply(&image)?.save("closure_texture.png")?;
    Ok(())
}
