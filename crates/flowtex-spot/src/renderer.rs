use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_raster::patch::{Texels, wraps};
use flowtex_raster::{Area, Counts, Levels, Pool, TileRenderer, View, hash};
use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, dispatch, f32x8};
use ndarray::{ArrayViewMut3, s};

use crate::SpotNoise;
use crate::flow::{Flow, Shaping};
use crate::footprint::RUN;
use crate::swarm::Swarm;

pub(crate) struct Renderer<'a> {
    pub settings: SpotNoise<'a>,
    pub field: Arc<dyn VectorField + 'a>,
    pub view: View,
    pub shaping: Shaping,
    pub levels: Levels,
    /// From a sum of spots to an intensity.
    pub gain: f32,
    /// The spots of a film's frame, in place of those of the texture.
    pub swarm: Option<Arc<Swarm>>,
    pub workspaces: Pool<Workspace>,
}

#[derive(Default)]
pub(crate) struct Workspace {
    flow: Flow,
    texels: Texels,
    /// Each spot's position and weight.
    spots: Vec<([f32; 2], f32)>,
    sums: Vec<f32>,
}

impl Renderer<'_> {
    /// One spot somewhere in each pixel that is chosen, weighted by the texel there.
    fn place(&self, area: Area, texels: &[f32], spots: &mut Vec<([f32; 2], f32)>) {
        let SpotNoise { fraction, jitter, seed, .. } = self.settings;
        let (wraps, size, threshold) = (
            wraps(&self.field.domain(), &self.view),
            self.view.area().size(),
            (fraction * 65_536.0) as u32,
        );
        let [columns, rows] = [0, 1].map(|axis| {
            let key = |i: i64| {
                hash(
                    [if wraps[axis] { i.rem_euclid(size[axis] as i64) } else { i }, axis as i64],
                    seed,
                )
            };
            area.range(axis).map(key).collect::<Vec<_>>()
        });
        spots.clear();
        for ((row, row_key), texels) in
            rows.into_iter().enumerate().zip(texels.chunks(area.width()))
        {
            for (column, (column_key, &weight)) in columns.iter().zip(texels).enumerate() {
                let bits =
                    (u64::from(column_key ^ row_key) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let bits = ((bits ^ bits >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32;
                if bits >> 16 < threshold {
                    let [x, y] = [bits as u8, (bits >> 8) as u8]
                        .map(|byte| if jitter { (f32::from(byte) - 127.5) / 256.0 } else { 0.0 });
                    spots.push(([column as f32 + x, row as f32 + y], weight));
                }
            }
        }
    }

    /// Adds the spots, whose positions count from `margin` before the corner of `sums`.
    #[inline(always)]
    fn scatter<S: Simd>(
        &self,
        simd: S,
        Workspace { flow, spots, sums, .. }: &mut Workspace,
        size: [usize; 2],
        margin: usize,
    ) {
        let mut pieces = Vec::new();
        // Neighbours in the list write the same pixels, and would wait for each other.
        let stride = spots.len().div_ceil(7);
        for &(center, weight) in (0..stride).flat_map(|first| spots[first..].iter().step_by(stride))
        {
            flow.pieces(&self.shaping, center, &mut pieces);
            for piece in &mut pieces {
                piece.center = piece.center.map(|c| c - margin as f32);
                piece.sweep(
                    simd,
                    self.shaping.spot,
                    size,
                    size[0] + RUN,
                    #[inline(always)]
                    |index, shape| {
                        let run = &mut sums[index..index + RUN];
                        (f32x8::from_slice(simd, run) + shape * weight).store_slice(run);
                    },
                );
            }
        }
    }

    /// Sums the texels under the kernel of each pixel.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        Workspace { flow, texels, sums, .. }: &mut Workspace,
        size: [usize; 2],
        margin: usize,
    ) {
        let (mut pieces, wide) = (Vec::new(), size.map(|side| side + 2 * margin));
        let texels = [texels.plain(), &[0.0; RUN]].concat();
        for (row, column) in ndarray::indices((size[1], size[0])) {
            let mut sum = f32x8::splat(simd, 0.0);
            flow.pieces(
                &self.shaping,
                [(column + margin) as f32, (row + margin) as f32],
                &mut pieces,
            );
            for piece in &pieces {
                piece.sweep(
                    simd,
                    self.shaping.spot,
                    wide,
                    wide[0],
                    #[inline(always)]
                    |index, shape| {
                        sum += shape * f32x8::from_slice(simd, &texels[index..index + RUN]);
                    },
                );
            }
            sums[row * (size[0] + RUN) + column] = sum.to_array().iter().sum();
        }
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
            // A bent spot whose end reaches the tile reads the field as far again the other way,
            // but what it draws there is not kept.
            let (blur, margin) = (self.settings.blur_radius(), self.shaping.reach());
            let (drawn, mut counts) = (tile.grown(blur), Counts::default());
            let (area, size) = (drawn.grown(margin), drawn.size());
            work.flow.load(&self.field, &self.view, area, self.shaping.top_speed);
            for (channel, mut out) in out.outer_iter_mut().enumerate() {
                match &self.swarm {
                    Some(swarm) => swarm.within(area, &mut work.spots),
                    None => {
                        let wraps = wraps(&self.field.domain(), &self.view);
                        work.texels.load_area(
                            area,
                            wraps,
                            &self.settings.texture,
                            &self.view,
                            channel,
                            self.levels.mean(),
                        );
                        self.place(area, work.texels.plain(), &mut work.spots);
                    }
                }
                work.sums.clear();
                work.sums.resize((size[0] + RUN) * size[1], 0.0);
                dispatch!(SimdLevel::best(), simd => match self.settings.gathers {
                    true => self.gather(simd, work, size, margin),
                    false => self.scatter(simd, work, size, margin),
                });
                counts.lines += work.spots.len() as u64;

                let sums = ndarray::ArrayView2::from_shape((size[1], size[0] + RUN), &work.sums)
                    .expect("the sums were sized so");
                out.assign(&sums.slice(s![blur..blur + tile.height(), blur..blur + tile.width()]));
                if blur > 0 {
                    let mut across = ndarray::Array2::zeros((size[1], tile.width()));
                    (0..=2 * blur).for_each(|i| across += &sums.slice(s![.., i..i + tile.width()]));
                    let share = -((2 * blur + 1) as f32).powi(-2);
                    (0..=2 * blur).for_each(|i| {
                        out.scaled_add(share, &across.slice(s![i..i + tile.height(), ..]))
                    });
                }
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
