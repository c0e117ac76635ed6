//! The stages of the loop on one tile of a picture.

use std::fmt;

use flowtex_field::VectorField;
use flowtex_raster::{Area, Counts, Levels, Pool, TileRenderer, View};
use flowtex_simd::Lanes;
use ndarray::ArrayViewMut3;

use super::canvas::{Canvas, Storage};
use super::seeds::Seeder;
use super::{
    Batch, Blend, Lines, Output, Patch, Settings, Shader, Stages, Tile, Tracer, anchors, cover,
};

/// Packed values span this many deviations either side of the mean.
const PACKED_DEVIATIONS: f32 = 8.0;

/// Draws tiles by covering them with shaded lines.
pub struct Engine<F, S: Shader> {
    field: F,
    view: View,
    settings: Settings,
    shader: S,
    workspaces: Pool<Workspace<S::Scratch>>,
}

#[derive(Default)]
struct Workspace<T> {
    patch: Patch,
    canvas: Canvas,
    lines: Lines,
    /// What the shader wrote for the latest batch.
    values: Vec<Lanes>,
    scratch: T,
}

impl<F: VectorField, S: Shader> Engine<F, S> {
    /// The renderer of `field` with `shader`.
    pub fn new(field: F, view: &View, settings: Settings, shader: S) -> Self {
        let view = view.oriented(&field.domain());
        Self { field, view, settings, shader, workspaces: Pool::default() }
    }

    /// The most compact storage that suits the shader.
    fn storage(&self) -> Storage {
        if let Blend::Sum { range } = self.settings.blend {
            return Storage::Sums { range };
        }
        let range = PACKED_DEVIATIONS * self.shader.levels().deviation();
        match self.shader.output() {
            Output::Noise if range.is_normal() => Storage::Packed { range },
            Output::Noise | Output::Values => Storage::Floats,
            Output::Tags => Storage::Tags,
        }
    }
}

impl<F: VectorField, S: Shader> TileRenderer for Engine<F, S> {
    fn view(&self) -> &View {
        &self.view
    }

    fn channels(&self) -> usize {
        self.shader.channels()
    }

    fn levels(&self) -> Levels {
        self.shader.levels()
    }

    fn is_divisible(&self) -> bool {
        true
    }

    fn render_tile(&self, area: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        self.workspaces.with(|Workspace { patch, canvas, lines, values, scratch }| {
            let Self { shader, settings, view, .. } = self;
            let furthest_seed = if settings.anchors_lines { anchors::HALF_LENGTH } else { 0 };
            patch.load(settings, &self.field, view, area, shader.reach().max(furthest_seed));
            let tile = Tile { patch, view, settings };
            shader.load(&tile, scratch);

            let mut counts = Counts::default();
            for storage in [self.storage(), Storage::Floats] {
                canvas.clear(&tile, storage);
                cover(&mut TileStages {
                    seeder: Seeder::new(&tile),
                    tracer: Tracer::new(&tile, shader.reach()),
                    counts: &mut counts,
                    tile: &tile,
                    shader,
                    canvas,
                    lines,
                    values,
                    scratch,
                });
                // A value too large to pack is rare enough to draw the tile again for.
                if !canvas.has_overflowed() {
                    break;
                }
            }
            canvas.resolve(&tile, self.levels().mean(), out.view_mut(), &|first, tags, out| {
                shader.read(&tile, scratch, first, tags, out);
            });
            tile.blank_zeros(self.levels().mean(), out);
            counts
        })
    }
}

impl<F, S: Shader> fmt::Debug for Engine<F, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("Engine");
        debug.field("view", &self.view).field("settings", &self.settings).finish_non_exhaustive()
    }
}

struct TileStages<'a, S: Shader> {
    tile: &'a Tile<'a>,
    shader: &'a S,
    seeder: Seeder,
    tracer: Tracer<'a>,
    canvas: &'a mut Canvas,
    lines: &'a mut Lines,
    values: &'a mut Vec<Lanes>,
    scratch: &'a mut S::Scratch,
    counts: &'a mut Counts,
}

impl<S: Shader> Stages for TileStages<'_, S> {
    type Seeds = Batch;

    fn seed(&mut self) -> Option<Batch> {
        self.seeder.next_batch(self.tile, self.canvas)
    }

    fn trace(&mut self, seeds: &Batch) {
        self.tracer.trace(seeds, self.canvas, self.lines);
        self.counts.lines += seeds.len() as u64;
        self.counts.samples += (seeds.len() * self.lines.traced().len()) as u64;
    }

    fn shade(&mut self) {
        let len = self.lines.drawn().len();
        self.values.resize(self.values.len().max(len), Lanes::default());
        self.shader.shade(self.tile, self.lines, self.scratch, &mut self.values[..len]);
    }

    fn deposit(&mut self) {
        let values = &self.values[..self.lines.drawn().len()];
        self.counts.hits += self.canvas.deposit(self.tile, self.lines, values);
    }
}
