//! LIC as a sum of image warps, after Cabral and Leedom.
//!
//! Only the vertices of a mesh are moved along the flow. The pixels between them follow by
//! interpolation, and each step of the mesh is one warp of the texture.

use flowtex_field::VectorField;
use flowtex_lines::engine::{Batch, Lines, Patch, Settings, Shader, Tile, Tracer};
use flowtex_raster::{Area, Counts, Levels, Pool, TILE_SIZE, TileRenderer, View};
use flowtex_simd::{LANES, Lanes};
use ndarray::ArrayViewMut3;

use crate::Error;
use crate::convolver::{Convolver, Scratch};

/// The side of the coarsest quad.
const COARSEST: usize = TILE_SIZE / 8;
/// Lines are traced as closely as the mesh must follow them, but no closer than this, in pixels.
const FINEST_TOLERANCE: f32 = 0.03;
/// A batch is a square of this many points on a side.
const SIDE: usize = LANES.isqrt();

pub(crate) struct Warp<'a, F> {
    field: F,
    view: View,
    convolver: Convolver<'a>,
    /// How far a warped pixel may stray from its own streamline.
    tolerance: f32,
    workspaces: Pool<Workspace>,
}

#[derive(Default)]
struct Workspace {
    patch: Patch,
    vertices: Lines,
    pixels: Lines,
    scratch: Scratch,
}

impl<'a, F: VectorField> Warp<'a, F> {
    pub(crate) fn new(
        field: F,
        view: &View,
        convolver: Convolver<'a>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (view, tolerance) = (
            view.oriented(&field.domain()),
            flowtex_field::check_range("mesh error", tolerance, 0.0, 100.0)? as f32,
        );
        Ok(Self { field, view, convolver, tolerance, workspaces: Pool::default() })
    }
}

/// Each lane's share of the way across and up a square of points.
fn shares(corner: [usize; 2], step: f32) -> [Lanes; 2] {
    [0, 1].map(|axis| {
        Lanes(std::array::from_fn(|lane| {
            (corner[axis] + [lane % SIDE, lane / SIDE][axis]) as f32 * step
        }))
    })
}

impl<F: VectorField> TileRenderer for Warp<'_, F> {
    fn view(&self) -> &View {
        &self.view
    }

    fn channels(&self) -> usize {
        self.convolver.channels()
    }

    fn levels(&self) -> Levels {
        self.convolver.levels
    }

    fn render_tile(&self, area: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        self.workspaces.with(|Workspace { patch, vertices, pixels, scratch }| {
            let reach = self.convolver.reach();
            // A quad may hang over the edge of a small tile.
            let whole =
                Area::new(area.corner(), area.size().map(|side| side.next_multiple_of(COARSEST)));
            // Every pixel has a line of its own, so only sampling and tracing limit the fidelity.
            let tolerance =
                self.tolerance.clamp(FINEST_TOLERANCE, self.convolver.settings.tolerance);
            let settings = &Settings { subsamples: 3, tolerance, ..self.convolver.settings };
            patch.load(settings, &self.field, &self.view, whole, reach);
            let tile = Tile { patch, view: &self.view, settings };
            self.convolver.load(&tile, scratch);
            let (mut tracer, mut counts) = (Tracer::new(&tile, reach), Counts::default());
            let mut values = vec![Lanes::default(); self.channels()];

            let mut quads: Vec<_> =
                squares([0, 0], whole.size(), COARSEST).map(|corner| (corner, COARSEST)).collect();
            while let Some((corner, side)) = quads.pop() {
                let spread = shares([0, 0], (side - 1) as f32 / (SIDE - 1) as f32);
                let seed = |lane: usize| {
                    [0, 1].map(|axis| spread[axis].0[lane] + corner[axis] as f32 + 0.5)
                };
                tracer.follow(&Batch::new(patch, (0..LANES).map(seed)), 0, vertices);
                counts.lines += LANES as u64;
                // The twelve points between the corners show whether the corners alone will do.
                if side > SIDE
                    && !vertices.is_bilinear(
                        &tile,
                        &shares([0, 0], 1.0 / (SIDE - 1) as f32),
                        self.tolerance,
                    )
                {
                    quads.extend(
                        squares(corner, [side; 2], side / 2).map(|corner| (corner, side / 2)),
                    );
                    continue;
                }
                for [left, top] in squares([0, 0], [side; 2], SIDE) {
                    if side > SIDE {
                        pixels.interpolate(
                            &tile,
                            vertices,
                            &shares([left, top], 1.0 / (side - 1) as f32),
                        );
                    }
                    self.convolver.convolve(
                        &tile,
                        if side > SIDE { pixels } else { vertices },
                        scratch,
                        &mut values,
                    );
                    for lane in 0..LANES {
                        let (column, row) =
                            (corner[0] + left + lane % SIDE, corner[1] + top + lane / SIDE);
                        for (channel, values) in values
                            .iter()
                            .enumerate()
                            .filter(|_| column < area.width() && row < area.height())
                        {
                            let has_data = patch.tile_mask(row)[column].has_data();
                            out[[channel, row, column]] = if has_data {
                                self.levels().mean() + values.0[lane]
                            } else {
                                f32::NAN
                            };
                        }
                    }
                    counts.hits += LANES as u64;
                    counts.samples += (LANES * vertices.traced().len()) as u64;
                }
            }
            tile.blank_zeros(self.levels().mean(), out);
            counts
        })
    }
}

/// The corners of the squares of `side` that fill a rectangle.
fn squares(
    [left, top]: [usize; 2],
    [width, height]: [usize; 2],
    side: usize,
) -> impl Iterator<Item = [usize; 2]> {
    (top..top + height)
        .step_by(side)
        .flat_map(move |y| (left..left + width).step_by(side).map(move |x| [x, y]))
}
