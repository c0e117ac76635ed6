use flowtex_field::VectorField;
use flowtex_lic::engine::{Batch, Lines, Tile, Tracer};
use flowtex_lic::{Quality, Tracing};
use flowtex_raster::patch::{Patch, Texels};
use flowtex_raster::{Area, Counts, Levels, Pool, TileRenderer, View, hash};
use flowtex_simd::{LANES, Lanes, SimdLevel, dispatch};
use ndarray::{ArrayViewMut3, s};

use crate::Ris;
use crate::canvas::Canvas;
use crate::particles::Particles;
use crate::walk::walk;

/// Under particles the streaks are this many times fainter.
const DIMMING: f32 = 1.8;

pub(crate) struct Renderer<F> {
    ris: Ris,
    field: F,
    view: View,
    particles: Option<Particles>,
    workspaces: Pool<Workspace>,
}

#[derive(Default)]
struct Workspace {
    patch: Patch,
    gaps: Texels,
    lines: Lines,
    canvas: Canvas,
    values: Vec<Lanes>,
}

impl<F: VectorField> Renderer<F> {
    pub(crate) fn new(ris: Ris, field: F, view: &View, particles: Option<Particles>) -> Self {
        Self {
            ris,
            view: view.oriented(&field.domain()),
            field,
            particles,
            workspaces: Pool::default(),
        }
    }

    /// How far a line runs either side of its seed.
    fn half(&self) -> usize {
        (0.6 * self.ris.length).ceil() as usize
    }

    /// The seeds in a patch: one at a random place in each cell of a grid over the plane, with the
    /// key to its values. The grid fits a view that wraps, so that copies of it join.
    fn seeds(&self, patch: &Patch) -> Vec<([f32; 2], u32)> {
        let spacing = ((2 * self.half() + 1) as f64 / self.ris.overlap.density()).sqrt();
        let (area, size) = (patch.area(), self.view.area().size());
        let [columns, rows] = [0, 1].map(|axis| {
            let count = (size[axis] as f64 / spacing).round().max(1.0);
            let (period, side) = if patch.wraps()[axis] {
                (count as i64, size[axis] as f64 / count)
            } else {
                (i64::MAX, spacing)
            };
            let [start, end] = [area.range(axis).start, area.range(axis).end].map(|c| c as f64);
            let cell = |i: i64| (i.rem_euclid(period), i as f64 * side - start, side);
            ((start / side).floor() as i64..(end / side).ceil() as i64)
                .map(cell)
                .collect::<Vec<_>>()
        });
        let seed =
            |(&(i, left, width), &(j, top, height)): (&(i64, f64, f64), &(i64, f64, f64))| {
                let bits = hash([i, j], self.ris.seed);
                let at = [
                    left + width * f64::from(bits as u16) / 65_536.0,
                    top + height * f64::from(bits >> 16) / 65_536.0,
                ];
                (at.map(|c| c as f32), hash([i, j], !self.ris.seed))
            };
        let reaches = |([x, y], _): &([f32; 2], u32)| {
            let beyond = |c: f32, len: usize| {
                (patch.margin() as f32 - c).max(c - (patch.margin() + len) as f32).max(0.0)
            };
            let [x, y] = [beyond(*x, patch.tile().width()), beyond(*y, patch.tile().height())];
            x * x + y * y < ((self.half() + 1) as f32).powi(2)
        };
        rows.iter()
            .flat_map(|row| columns.iter().map(move |column| (column, row)))
            .map(seed)
            .filter(reaches)
            .collect()
    }
}

impl<F: VectorField> TileRenderer for Renderer<F> {
    fn view(&self) -> &View {
        &self.view
    }

    fn channels(&self) -> usize {
        self.particles.as_ref().map_or(1, |particles| particles.phases.len())
    }

    fn levels(&self) -> Levels {
        self.ris.levels()
    }

    fn render_tile(&self, area: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        self.workspaces.with(|Workspace { patch, gaps, lines, canvas, values }| {
            let (level, tracing, overlap) = (SimdLevel::best(), Tracing::new().quality(Quality::Standard), self.ris.overlap);
            patch.load(level, &self.field, &self.view, area, self.half() + 3);
            let tile = Tile::new(patch, &self.view, &tracing);
            if patch.has_gaps() {
                gaps.clear(patch);
                tile.mark(gaps);
            }
            canvas.clear(patch);
            if self.particles.is_some() {
                out.fill(0.0);
            }

            let (mut tracer, mut counts) = (Tracer::new(&tile, 0), Counts::default());
            for seeds in self.seeds(patch).chunks(LANES) {
                let lane = |lane: usize| seeds[lane.min(seeds.len() - 1)];
                let (at, keys) = ([0, 1].map(|axis| Lanes(std::array::from_fn(|i| lane(i).0[axis]))), std::array::from_fn(|i| lane(i).1));
                tracer.follow(&Batch { at, len: seeds.len() }, self.half(), lines);
                if patch.has_gaps() {
                    lines.sample(&tile, gaps, values);
                }
                values.resize(lines.drawn().len(), Lanes::default());
                counts.hits += dispatch!(level, simd => {
                    walk(simd, &self.ris, keys, values);
                    canvas.deposit(simd, patch, lines, values, overlap, &keys)
                });
                counts.lines += seeds.len() as u64;
                counts.samples += (seeds.len() * values.len()) as u64;
                if let Some(particles) = &self.particles {
                    (0..seeds.len()).for_each(|lane| particles.draw(patch, lines, lane, keys[lane].wrapping_mul(0x9e37_79b1), &mut out));
                }
            }

            let (mut streaks, most) = (vec![0.0; area.width()], self.ris.range.unwrap_or(0.5) as f32);
            let (most, white) = (if self.ris.increments == crate::Increments::None { most } else { 0.5 }, self.levels().span(2.5)[1]);
            for row in 0..area.height() {
                dispatch!(level, _ => {
                    canvas.resolve(row, overlap, &mut streaks);
                    for (value, ground) in streaks.iter_mut().zip(patch.tile_ground(row)) {
                        *value = if ground.has_data() { 0.5 + value.max(-most).min(most) } else { f32::NAN };
                    }
                });
                let (mut frames, streaks) = (out.slice_mut(s![.., row, ..]), ndarray::aview1(&streaks));
                match self.particles {
                    None => frames.assign(&streaks),
                    Some(_) => frames.zip_mut_with(&streaks, |glow, &streak| {
                        let dim = 0.5 + (streak - white.midpoint(0.5)) / DIMMING;
                        *glow = dim + *glow * (white - dim);
                    }),
                }
            }
            counts
        })
    }
}
