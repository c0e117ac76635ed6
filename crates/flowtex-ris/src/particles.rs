//! Particles that circulate: each line has one in every `spacing` pixels, at a phase of its own.

use flowtex_lic::engine::Lines;
use flowtex_raster::patch::Patch;
use ndarray::ArrayViewMut3;

/// The length of a particle's tail, in pixels.
const TAIL: f32 = 7.0;
/// The length of line, on average, for each particle.
const SPARSENESS: f32 = 220.0;

pub(crate) struct Particles {
    pub spacing: f32,
    pub phases: Vec<f32>,
}

impl Particles {
    /// Raises each frame to the brightness, from 0 to 1, of one line's particles.
    pub(crate) fn draw(
        &self,
        patch: &Patch,
        lines: &Lines,
        lane: usize,
        key: u32,
        glow: &mut ArrayViewMut3<'_, f32>,
    ) {
        let [chance, offset] =
            [key as u16, (key >> 16) as u16].map(|bits| f32::from(bits) / 65_536.0);
        if chance > self.spacing / SPARSENESS {
            return;
        }
        let (rows, margin) = (lines.rows_of(lane), patch.margin() as f32 + 0.5);
        for row in rows {
            let [x, y] = lines.position(row, lane).map(|c| c - margin);
            let fade = ((row - lines.drawn().start).min(lines.drawn().end - 1 - row) as f32 / TAIL)
                .min(1.0);
            let along = (row as f32 - lines.center() as f32) / self.spacing;
            for (frame, phase) in self.phases.iter().enumerate() {
                let behind = (phase + offset - along).rem_euclid(1.0) * self.spacing;
                let brightness =
                    fade * behind.min(1.0 - (behind - 1.0) / TAIL.min(self.spacing - 1.0));
                for (j, i) in ndarray::indices((3, 3)).into_iter().filter(|_| brightness > 0.0) {
                    let [column, row] = [x.round() + i as f32 - 1.0, y.round() + j as f32 - 1.0];
                    if let Some(glow) =
                        glow.get_mut([frame, row as isize as usize, column as isize as usize])
                    {
                        *glow = glow.max(brightness * (1.5 - (column - x).hypot(row - y)).min(1.0));
                    }
                }
            }
        }
    }
}
