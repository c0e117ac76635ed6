//! Particles that circulate over the streaks. A line has one in every `spacing` pixels, at a phase
//! of its own, and they all move on by that much in one loop.
//!
//! These lines are few, and are seeded over the whole plane by a hash. So one that crosses from
//! tile to tile is the same line in both.

use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_lines::engine::{Batch, Engine, Lines, Patch, Settings, Texels, Tile, Tracer};
use flowtex_raster::{Area, Counts, Levels, Pool, TileRenderer, View, hash};
use flowtex_simd::{LANES, Lanes};
use ndarray::{Array3, ArrayViewMut2, ArrayViewMut3, Zip, s};

use crate::Ris;
use crate::walk::Walk;

/// How far a particle's line runs either side of its seed, in pixels.
const HALF_LENGTH: usize = 48;
/// The area of the picture for each particle, in pixels.
const AREA_PER_PARTICLE: f64 = 420.0;
/// The length of a particle's tail, and of the ends of a line over which it fades, in pixels.
const TAIL: usize = 7;
/// A particle is white within the first radius, and has a black outline up to the second. One of
/// the two stands out against any colour.
const RADII: [f32; 2] = [1.5, 2.8];
/// The pixels either side of a particle's own that it may touch.
const REACH: usize = 3;
/// Under particles the streaks have this share of their contrast.
const STREAK_CONTRAST: f32 = 0.5;

pub(crate) struct Particles<F> {
    streaks: Engine<Arc<F>, Walk>,
    field: Arc<F>,
    seed: u64,
    spacing: f32,
    /// How far through the loop each frame is, from 0 to 1.
    phases: Vec<f32>,
    workspaces: Pool<Workspace>,
}

#[derive(Default)]
struct Workspace {
    patch: Patch,
    marks: Texels,
    samples: Vec<Lanes>,
    lines: Lines,
    /// The points of every line that reaches the tile, with the phase of its particles at the
    /// first.
    paths: Vec<(Vec<[f32; 2]>, f32)>,
}

impl<F: VectorField> Particles<F> {
    pub(crate) fn new(
        ris: Ris,
        field: Arc<F>,
        view: &View,
        spacing: f32,
        phases: Vec<f32>,
    ) -> Self {
        let streaks = ris.engine(field.clone(), view);
        Self { streaks, field, seed: ris.seed, spacing, phases, workspaces: Pool::default() }
    }

    /// One seed at a random place in each cell of a grid, with its phase. The grid fits a view that
    /// wraps, so that copies of the picture join.
    fn seeds(&self, patch: &Patch) -> Vec<([f32; 2], f32)> {
        let per_line = (2 * HALF_LENGTH) as f64 / f64::from(self.spacing);
        let side = (AREA_PER_PARTICLE * per_line).sqrt();
        let area = patch.tile().grown(HALF_LENGTH + REACH);
        let [columns, rows] = [0, 1].map(|axis| {
            let size = self.view().area().size()[axis] as f64;
            let count = (size / side).round().max(1.0);
            let (period, side) =
                if patch.wraps()[axis] { (count as i64, size / count) } else { (i64::MAX, side) };
            let first = (area.range(axis).start as f64 / side).floor() as i64;
            let end = (area.range(axis).end as f64 / side).ceil() as i64;
            let corner = patch.tile().corner()[axis] as f64;
            let cell = |index: i64| (index.rem_euclid(period), index as f64 * side - corner, side);
            (first..end).map(cell).collect::<Vec<_>>()
        });
        let fraction = |bits: u32| f64::from(bits as u16) / 65_536.0;
        let near = -((HALF_LENGTH + REACH) as f64)..(area.width().max(area.height())) as f64;
        let mut seeds = Vec::new();
        for &(row, bottom, height) in &rows {
            for &(column, left, width) in &columns {
                let bits = hash([column, row], self.seed);
                let position =
                    [left + width * fraction(bits), bottom + height * fraction(bits >> 16)];
                let phase = fraction(hash([column, row], !self.seed));
                if position.iter().all(|coordinate| near.contains(coordinate)) {
                    seeds.push((position.map(|coordinate| coordinate as f32), phase as f32));
                }
            }
        }
        seeds
    }

    fn trace(&self, area: Area, workspace: &mut Workspace) {
        let Workspace { patch, marks, samples, lines, paths } = workspace;
        // Two tiles must agree on a line to a fraction of a pixel.
        let settings = Settings::high();
        // All of each line is needed, since its particles fade towards its ends.
        patch.load(&settings, &*self.field, self.view(), area, 2 * HALF_LENGTH + REACH);
        let tile = Tile { patch, view: self.view(), settings: &settings };
        marks.load_marks(&tile);
        let mut tracer = Tracer::new(&tile, 0);
        paths.clear();
        for seeds in self.seeds(patch).chunks(LANES) {
            tracer.follow(&Batch::new(patch, seeds.iter().map(|seed| seed.0)), HALF_LENGTH, lines);
            marks.sample(&tile, lines, samples);
            for (lane, &(_, phase)) in seeds.iter().enumerate() {
                let rows = lines.drawn_rows(lane);
                let phase = phase + (lines.center() - rows.start) as f32 / self.spacing;
                paths.push((rows.map(|row| lines.position(row, lane)).collect(), phase));
            }
        }
    }

    /// Calls `found` with each point of each particle in a frame, and its strength from 0 to 1.
    fn each_point(&self, path: &[[f32; 2]], phase: f32, mut found: impl FnMut([f32; 2], f32)) {
        let tail = TAIL.min((self.spacing / 2.0) as usize).max(1);
        let last = (path.len() - 1) as f32;
        let heads = (0..).map(|index| (phase.fract() + index as f32) * self.spacing);
        for head in heads.take_while(|&head| head < last) {
            let fade = (head.min(last - head) / TAIL as f32).min(1.0);
            for behind in (0..tail).take_while(|&behind| behind as f32 <= head) {
                let along = head - behind as f32;
                let [from, to] = [path[along as usize], path[along as usize + 1]];
                let point = [0, 1].map(|axis| from[axis] + along.fract() * (to[axis] - from[axis]));
                found(point, fade * (1.0 - behind as f32 / tail as f32));
            }
        }
    }
}

/// Moves the pixels of a disc towards `level`, but never away from it. Missing ones stay missing.
fn stamp(frame: &mut ArrayViewMut2<'_, f32>, [x, y]: [f32; 2], radius: f32, level: f32) {
    let span = |center: f32, len: usize| {
        (center - radius).max(0.0) as usize..((center + radius + 1.0).max(0.0) as usize).min(len)
    };
    for row in span(y, frame.nrows()) {
        for column in span(x, frame.ncols()) {
            let [across, up] = [column as f32 + 0.5 - x, row as f32 + 0.5 - y];
            let coverage = radius + 0.5 - (across * across + up * up).sqrt();
            // A disc that is smaller than a pixel fades out as it shrinks.
            let coverage = coverage.clamp(0.0, radius.min(1.0));
            let pixel = &mut frame[[row, column]];
            *pixel += coverage * (level - *pixel);
        }
    }
}

impl<F: VectorField> TileRenderer for Particles<F> {
    fn view(&self) -> &View {
        self.streaks.view()
    }

    fn channels(&self) -> usize {
        self.phases.len()
    }

    fn levels(&self) -> Levels {
        self.streaks.levels()
    }

    fn render_tile(&self, area: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        let mut streaks = Array3::zeros((1, area.height(), area.width()));
        let counts = self.streaks.render_tile(area, streaks.view_mut());
        streaks.mapv_inplace(|streak| 0.5 + STREAK_CONTRAST * (streak - 0.5));
        // The painter shows 2.5 deviations by default, and these stay black and white at less contrast.
        let [black, white] = self.levels().span(4.0);
        self.workspaces.with(|workspace| {
            self.trace(area, workspace);
            for (mut frame, phase) in out.outer_iter_mut().zip(&self.phases) {
                Zip::from(&mut frame)
                    .and(streaks.slice(s![0, .., ..]))
                    .for_each(|out, &streak| *out = streak);
                // All outlines come first, so that none covers another particle.
                for (radius, level) in [(RADII[1], black), (RADII[0], white)] {
                    for (path, offset) in &workspace.paths {
                        self.each_point(path, phase + offset, |point, strength| {
                            stamp(&mut frame, point, radius * strength, level);
                        });
                    }
                }
            }
        });
        counts
    }
}
