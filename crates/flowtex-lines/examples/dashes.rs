//! A technique of one's own on the fast tracer: comets that are brightest at their downstream end.
//!
//! `cargo run --example dashes > dashes.pgm`

use std::io::Write;

use flowtex_field::Example;
use flowtex_lines::{Line, LineShader, LineTechnique};
use flowtex_raster::{Levels, Technique, View};

#[derive(Clone)]
struct Dashes {
    /// The pixels from one dash to the next.
    period: usize,
}

impl LineShader for Dashes {
    fn levels(&self) -> Levels {
        Levels::new(0.5, 0.29).bounded(0.0, 1.0)
    }

    fn depends_on_seed(&self) -> bool {
        true
    }

    fn shade(&self, line: &Line<'_>, values: &mut [f32]) {
        // Counting from the seed gives a line the same dashes in every tile that draws it.
        let phase = i64::from(line.random_bits()) - line.seed() as i64;
        for (value, along) in values.iter_mut().zip(phase..) {
            *value = along.rem_euclid(self.period as i64) as f32 / self.period as f32;
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let view = View::fit(Example::Dipole.window(), 600)?;
    let image = LineTechnique::new(Dashes { period: 30 }).render(&Example::Dipole, &view)?;

    let mut out = std::io::stdout().lock();
    write!(out, "P5 {} {} 255 ", view.width(), view.height())?;
    for row in image.values().outer_iter().rev() {
        out.write_all(&row.iter().map(|value| (255.0 * value) as u8).collect::<Vec<_>>())?;
    }
    Ok(())
}
