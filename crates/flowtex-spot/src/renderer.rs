//! The drawing of one tile: spots are scattered over it, or texels are gathered into it.

use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_raster::patch::Texels;
use flowtex_raster::{Area, Counts, Levels, Noise, Pool, TileRenderer, View};
use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, dispatch, f32x8};
use ndarray::{Array2, ArrayView2, ArrayViewMut2, ArrayViewMut3, s};

use crate::SpotNoise;
use crate::flow::Flow;
use crate::footprint::RUN;
use crate::shaping::{Profile, Shaping};
use crate::swarm::Swarm;

/// A spot's position in pixels, and its weight.
pub(crate) type Impulse = ([f32; 2], f32);

pub(crate) struct Renderer<'a> {
    pub settings: SpotNoise<'a>,
    pub field: Arc<dyn VectorField + 'a>,
    pub view: View,
    pub top_speed: f64,
    pub shaping: Shaping,
    pub profiles: Vec<Profile>,
    pub levels: Levels,
    /// The factor that makes up for the spots that are left out.
    pub gain: f32,
    /// The spots of a film's frame, in place of those of the texture.
    pub swarm: Option<Arc<Swarm>>,
    pub workspaces: Pool<Workspace>,
}

#[derive(Default)]
pub(crate) struct Workspace {
    flow: Flow,
    texels: Texels,
    /// A random number for each pixel, which decides whether it has a spot and where.
    lots: Texels,
    spots: Vec<Impulse>,
    /// An image and its transpose: of the sums when scattering, and of the texels when gathering.
    planes: [Vec<f32>; 2],
}

/// Spots are drawn in this many interleaved passes. Neighbours in the list write the same pixels,
/// and would wait for each other's stores.
const INTERLEAVE: usize = 7;
/// Sets the seed of the lots apart from that of the texture, whose noise they must not follow.
const LOTS_SEED: u64 = 0x5307_5307_5307_5307;
/// The number of places along each side of a pixel at which a spot may stand.
const PLACES: u32 = 64;

impl Renderer<'_> {
    /// Loads the texture, and unless it is gathered, puts a spot in each pixel that is chosen.
    fn place(&self, area: Area, channel: usize, work: &mut Workspace) {
        let SpotNoise { fraction, jitter, seed, gathers, .. } = self.settings;
        let wraps = self.view.wraps(&self.field.domain());
        let texture = &self.settings.texture;
        work.texels.load_area(area, wraps, texture, &self.view, channel, self.levels.mean());
        if gathers {
            return;
        }
        work.lots.load_area(
            area,
            wraps,
            &Noise::white().seed(seed ^ LOTS_SEED),
            &self.view,
            0,
            0.0,
        );
        let per_lot = (f64::from(PLACES * PLACES) / fraction) as f32;
        let offset = |place: u32| {
            if jitter { (place as f32 + 0.5) / PLACES as f32 - 0.5 } else { 0.0 }
        };
        work.spots.clear();
        let [lots, texels] = [&work.lots, &work.texels].map(|t| t.plain().chunks(area.width()));
        for (row, (lots, texels)) in lots.zip(texels).enumerate() {
            for (column, (&lot, &weight)) in lots.iter().zip(texels).enumerate() {
                // A lot that wins is still uniform below the fraction, so it also picks the place.
                if lot <= fraction as f32 {
                    let place = (lot * per_lot) as u32;
                    let x = column as f32 + offset(place % PLACES);
                    let y = row as f32 + offset(place / PLACES % PLACES);
                    work.spots.push(([x, y], weight));
                }
            }
        }
    }

    /// The sum of the spots, whose positions count from `margin` before the corner of the result.
    #[inline(always)]
    fn scatter<S: Simd>(
        &self,
        simd: S,
        Workspace { flow, spots, planes, .. }: &mut Workspace,
        [width, height]: [usize; 2],
        margin: usize,
    ) -> Array2<f32> {
        let sizes = [[width, height], [height, width]];
        for (plane, [columns, rows]) in planes.iter_mut().zip(sizes) {
            plane.clear();
            plane.resize((columns + RUN) * rows, 0.0);
        }
        let mut pieces = Vec::new();
        let stride = spots.len().div_ceil(INTERLEAVE);
        for &(center, weight) in (0..stride).flat_map(|first| spots[first..].iter().step_by(stride))
        {
            flow.pieces(&self.profiles, self.shaping.is_bent, center, &mut pieces);
            for piece in &pieces {
                let (mut piece, plane) = piece.levelled();
                piece.center = piece.center.map(|c| c - margin as f32);
                let weight = weight * piece.profile.amplitude;
                let sums = planes[plane].as_mut_slice();
                piece.sweep(
                    simd,
                    &self.shaping,
                    sizes[plane],
                    sizes[plane][0] + RUN,
                    #[inline(always)]
                    |index, shape| {
                        let run = &mut sums[index..index + RUN];
                        (f32x8::from_slice(simd, run) + shape * weight).store_slice(run);
                    },
                );
            }
        }
        let [level, steep] = [0, 1].map(|plane| {
            let [columns, rows] = sizes[plane];
            let padded = ArrayView2::from_shape((rows, columns + RUN), &planes[plane]);
            padded.expect("the planes were sized so").slice_move(s![.., ..columns])
        });
        let mut sums = level.to_owned();
        sums += &steep.t();
        sums
    }

    /// The sum of the texels under the kernel of each pixel.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        Workspace { flow, texels, planes, .. }: &mut Workspace,
        [width, height]: [usize; 2],
        margin: usize,
    ) -> Array2<f32> {
        let [columns, rows] = [width, height].map(|side| side + 2 * margin);
        let sizes = [[columns, rows], [rows, columns]];
        let texels = ArrayView2::from_shape((rows, columns), texels.plain());
        let texels = texels.expect("the texels were loaded for this area");
        for (plane, texels) in planes.iter_mut().zip([texels, texels.t()]) {
            plane.clear();
            texels.iter().for_each(|&texel| plane.push(texel));
            plane.extend([0.0; RUN]);
        }
        let mut pieces = Vec::new();
        let mut sums = Array2::zeros((height, width));
        for ((row, column), out) in sums.indexed_iter_mut() {
            let center = [column, row].map(|index| (index + margin) as f32);
            flow.pieces(&self.profiles, self.shaping.is_bent, center, &mut pieces);
            let mut sum = f32x8::splat(simd, 0.0);
            for piece in &pieces {
                let (piece, plane) = piece.levelled();
                let texels = planes[plane].as_slice();
                piece.sweep(
                    simd,
                    &self.shaping,
                    sizes[plane],
                    sizes[plane][0],
                    #[inline(always)]
                    |index, shape| {
                        sum += shape * f32x8::from_slice(simd, &texels[index..index + RUN]);
                    },
                );
            }
            *out = pieces[0].profile.amplitude * sum.to_array().iter().sum::<f32>();
        }
        sums
    }
}

/// Copies the middle of `sums`, which has a border of `radius`. If there is a border, the mean over
/// a square of that radius is subtracted.
fn high_pass(sums: &Array2<f32>, radius: usize, out: &mut ArrayViewMut2<'_, f32>) {
    let (height, width) = out.dim();
    out.assign(&sums.slice(s![radius..radius + height, radius..radius + width]));
    if radius == 0 {
        return;
    }
    let side = 2 * radius + 1;
    let mut across = Array2::zeros((sums.nrows(), width));
    for left in 0..side {
        across += &sums.slice(s![.., left..left + width]);
    }
    for top in 0..side {
        out.scaled_add(-(side as f32).powi(-2), &across.slice(s![top..top + height, ..]));
    }
}

impl TileRenderer for Renderer<'_> {
    fn view(&self) -> &View {
        &self.view
    }

    fn channels(&self) -> usize {
        if self.swarm.is_some() { 1 } else { self.settings.texture.channels() }
    }

    fn levels(&self) -> Levels {
        self.levels
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        self.workspaces.with(|work| {
            let blur = self.settings.blur_radius();
            // A bent spot whose end reaches the tile reads the field as far again the other way,
            // but what it draws there is not kept.
            let margin = self.shaping.reach();
            let size = tile.grown(blur).size();
            let area = tile.grown(blur + margin);
            let mut counts = Counts::default();
            work.flow.load(&self.field, &self.view, area, self.top_speed);
            for (channel, mut out) in out.outer_iter_mut().enumerate() {
                match &self.swarm {
                    Some(swarm) => swarm.within(area, &mut work.spots),
                    None => self.place(area, channel, work),
                }
                let sums = dispatch!(SimdLevel::best(), simd => match self.settings.gathers {
                    true => self.gather(simd, work, size, margin),
                    false => self.scatter(simd, work, size, margin),
                });
                let spots = if self.settings.gathers { sums.len() } else { work.spots.len() };
                counts.lines += spots as u64;

                high_pass(&sums, blur, &mut out);
                for ((row, column), value) in out.indexed_iter_mut() {
                    let has_data = work.flow.has_data(column + blur + margin, row + blur + margin);
                    *value =
                        if has_data { self.levels.mean() + self.gain * *value } else { f32::NAN };
                }
            }
            counts
        })
    }
}
