//! The line engine: seed, trace, shade and deposit, for a batch of lines at a time.
//!
//! Techniques differ only in their [`Shader`], which turns traced lines into values. This is
//! shared by the flowtex crates, and is not a stable interface.

mod canvas;
mod lines;
mod seeds;
mod trace;

pub use crate::convolver::{Convolver, Scratch};
pub use lines::Lines;
pub use seeds::Batch;
pub use trace::Tracer;

use crate::Tracing;
use crate::tracing::Effort;
use canvas::Canvas;
use flowtex_field::VectorField;
use flowtex_raster::patch::{Patch, Texels};
use flowtex_raster::{Area, Counts, Error, Levels, Pool, TileRenderer, View};
use flowtex_simd::{Lanes, SimdLevel};
use ndarray::ArrayViewMut3;
use seeds::Seeds;
/// Gives a value to each point of a batch of lines.
pub trait Shader: Send + Sync {
    /// What the shader keeps for a tile.
    type Scratch: Default + Send;

    /// Whether `shade` writes nothing, and leaves the values to [`add`](Self::add).
    const DEFERS: bool = false;

    /// How far along a line a point's value looks, in pixels.
    fn reach(&self) -> usize;

    /// The number of values for each point.
    fn channels(&self) -> usize;

    /// The distribution of the values. The shader gives them less their mean.
    fn levels(&self) -> Levels;

    /// Reads what a tile needs.
    fn load(&self, tile: &Tile<'_>, scratch: &mut Self::Scratch);

    /// Writes the values of the rows in `lines.drawn()`, one channel after another.
    fn shade(
        &self,
        tile: &Tile<'_>,
        lines: &mut Lines,
        scratch: &mut Self::Scratch,
        out: &mut [Lanes],
    );

    /// Adds a hit's weighted values to the `sums` of its pixel. `shaded` is what `shade` wrote.
    #[inline(always)]
    fn add(&self, _: &Self::Scratch, shaded: &[f32], hit: Hit, sums: &mut [f32]) {
        let mut place = hit.point;
        for sum in sums {
            *sum += hit.weight * shaded[place];
            place += hit.points;
        }
    }
}

/// A point of a line that lies on the tile.
#[derive(Clone, Copy)]
pub struct Hit {
    /// Its place in the drawn rows, counted lane by lane and then row by row.
    pub point: usize,
    /// The number of points in those rows.
    pub points: usize,
    /// Its share in its pixel.
    pub weight: f32,
}

/// The tile being drawn, and the settings that it is drawn with.
pub struct Tile<'a> {
    /// The field over the tile and its margin.
    pub patch: &'a Patch,
    /// The whole picture.
    pub view: &'a View,
    tracing: &'a Tracing,
    effort: Effort,
}

impl<'a> Tile<'a> {
    /// The tile of a patch that has been loaded.
    pub fn new(patch: &'a Patch, view: &'a View, tracing: &'a Tracing) -> Self {
        Self { patch, view, tracing, effort: tracing.effort() }
    }
    /// The instructions in use.
    pub fn level(&self) -> SimdLevel {
        self.tracing.level
    }

    /// Marks the texels at which lines stop.
    pub fn mark(&self, texels: &mut Texels) {
        let (border, zeros) = self.tracing.stops();
        texels.mark(self.patch, border, zeros);
    }
}

/// Draws tiles by covering them with shaded lines.
pub struct Engine<F, S: Shader> {
    field: F,
    view: View,
    tracing: Tracing,
    shader: S,
    workspaces: Pool<Workspace<S::Scratch>>,
}

#[derive(Default)]
struct Workspace<T> {
    patch: Patch,
    canvas: Canvas,
    lines: Lines,
    values: Vec<Lanes>,
    scratch: T,
}

impl<F: VectorField, S: Shader> Engine<F, S> {
    /// The renderer of `field` with `shader`.
    pub fn new(field: F, view: &View, tracing: Tracing, shader: S) -> Result<Self, Error> {
        tracing.check()?;
        Ok(Self {
            view: view.oriented(&field.domain()),
            field,
            tracing,
            shader,
            workspaces: Pool::default(),
        })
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

    fn render_tile(&self, area: Area, out: ArrayViewMut3<'_, f32>) -> Counts {
        self.workspaces.with(|Workspace { patch, canvas, lines, values, scratch }| {
            let (reach, channels) = (self.shader.reach(), self.channels());
            patch.load(self.tracing.level, &self.field, &self.view, area, reach + 2);
            let tile = Tile::new(patch, &self.view, &self.tracing);
            self.shader.load(&tile, scratch);
            canvas.clear(&tile, channels);

            let mut counts = Counts::default();
            let mut seeds = Seeds::new(self.tracing.seed_order);
            let mut tracer = Tracer::new(&tile, reach);
            while let Some(batch) = seeds.next_batch(&tile, canvas) {
                tracer.trace(&batch, canvas, lines);
                let len = channels * lines.drawn().len();
                values.resize(values.len().max(len), Lanes::default());
                self.shader.shade(&tile, lines, scratch, &mut values[..len]);
                counts.hits += canvas.deposit(&tile, lines, &values[..len], &self.shader, scratch);
                counts.lines += batch.len as u64;
                counts.samples += (batch.len * lines.traced().len()) as u64;
            }
            canvas.resolve(&tile, self.levels().mean(), out);
            counts
        })
    }
}

impl Tracing {
    /// The distribution of a texture after a streak of `length` pixels and the deposit.
    pub(crate) fn levels(&self, texture: &flowtex_raster::Statistics, length: f64) -> Levels {
        // Lines within a pixel are more alike in a coarse texture, so averaging them loses less.
        let loss = (1.0 - self.effort().contrast) / texture.correlation_length().max(1.0);
        texture.averaged(length).scaled((1.0 - loss) as f32)
    }
}
