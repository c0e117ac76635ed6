//! A technique of your own: implement `Technique`, and get tiles, threads and paint for it.
//!
//! This one draws a needle along the flow in each square cell of the picture.

use std::sync::Arc;

use flowtex::ndarray::ArrayViewMut3;
use flowtex::prelude::*;
use flowtex::raster::{Area, Counts, Error, Levels, TileRenderer};

/// The settings.
#[derive(Clone, Copy)]
struct Needles {
    /// The side of a cell, in pixels.
    spacing: f64,
}

/// The settings, bound to a field and a view.
struct Renderer<'a> {
    needles: Needles,
    field: Arc<dyn VectorField + 'a>,
    view: View,
}

impl Technique for Needles {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        let view = view.oriented(&field.domain());
        Ok(Box::new(Renderer { needles: *self, field, view }))
    }
}

impl Renderer<'_> {
    /// How much of the pixel at `position` a needle covers, or NaN where there is no data.
    fn coverage(&self, position: [f64; 2]) -> f64 {
        let spacing = self.needles.spacing;
        let center = position.map(|c| ((c / spacing).floor() + 0.5) * spacing);
        let [origin, step] = [self.view.window().min(), self.view.step()];
        let [u, v] = self.field.at([0, 1].map(|axis| origin[axis] + center[axis] * step[axis]));
        let (sin, cos) = (v / step[1]).atan2(u / step[0]).sin_cos();
        let [dx, dy] = [position[0] - center[0], position[1] - center[1]];
        let beyond_tip = ((dx * cos + dy * sin).abs() - 0.35 * spacing).max(0.0);
        let distance = beyond_tip.hypot(dy * cos - dx * sin);
        (1.5 - distance).clamp(0.0, 1.0)
    }
}

impl TileRenderer for Renderer<'_> {
    fn view(&self) -> &View {
        &self.view
    }

    /// Paint maps 0 to black and 1 to white.
    fn levels(&self) -> Levels {
        Levels::new(0.5, 0.5).bounded(0.0, 1.0)
    }

    /// Tiles are drawn in any order and on any thread, so a pixel must depend only on its place.
    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        let [left, bottom] = tile.corner().map(|index| index as f64 + 0.5);
        for ((_channel, row, column), value) in out.indexed_iter_mut() {
            *value = self.coverage([left + column as f64, bottom + row as f64]) as f32;
        }
        Counts::default()
    }
}

fn main() -> flowtex::Result<()> {
    let field = Example::VanDerPol;
    let view = View::fit(field.window(), 800)?;
    let image = Needles { spacing: 16.0 }.render(&field, &view)?;
    Paint::new().color_by(Speed::of(field)).apply(&image)?.save("own_technique.png")?;
    Ok(())
}
