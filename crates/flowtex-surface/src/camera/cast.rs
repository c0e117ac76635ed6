use flowtex_field::Voxels;
use flowtex_raster::Levels;
use ndarray::Array3;
use rayon::prelude::*;

use super::{Camera, LIGHT, bytes};
use crate::Error;
use crate::vector::{Point, dot, norm, plus};

/// The step along a ray, and the side of the bricks that are passed over if empty, in voxels.
const STEP: f64 = 0.5;
const BRICK: usize = 4;

impl Camera {
    /// A picture of a volume by ray casting. What is brighter than the middle of `levels` is
    /// solid and lit, and has the colour that `color` gives for a fractional index along x, y, z.
    pub fn volume(
        &self,
        voxels: &Voxels,
        levels: Levels,
        color: impl Fn([f32; 3]) -> [f32; 3] + Sync,
    ) -> Result<Vec<[u8; 4]>, Error> {
        let (size, spacing, [black, white]) = (voxels.size(), voxels.spacing(), levels.span(2.5));
        let clear =
            if levels.mean() > black { levels.mean() } else { black + 0.25 * (white - black) };
        let density = voxels
            .map(|_, value| if value > clear { (value - clear) / (white - clear) } else { 0.0 });
        let mut is_filled = Array3::from_elem([2, 1, 0].map(|axis| size[axis] / BRICK + 2), false);
        for ((k, j, i), _) in density.values().indexed_iter().filter(|(_, density)| **density > 0.0)
        {
            // A leap over an empty brick must not pass anything.
            let near = |index: usize| index.saturating_sub(2) / BRICK..=(index + 2) / BRICK;
            is_filled.slice_mut(ndarray::s![near(k), near(j), near(i)]).fill(true);
        }
        let corners = (0..8).map(|corner| {
            [0, 1, 2].map(|i| ((corner >> i & 1) * (size[i] - 1)) as f64 * spacing[i])
        });
        let projection = self.projection(corners.clone())?;
        let deepest = corners.map(|corner| projection.place(corner)[2]).fold(0.0, f64::max);
        let in_voxels =
            |vector: Point| [0, 1, 2].map(|i| vector[i] / spacing[i] / projection.scale);
        let [right, down, away] = projection.axes.map(in_voxels);
        let step = STEP / norm(away);

        let ray = |x: f64, y: f64| {
            let start = plus(
                plus(
                    plus([0.0; 3], x - projection.offset[0], right),
                    y - projection.offset[1],
                    down,
                ),
                -projection.offset[2],
                away,
            );
            let (mut depth, mut end, mut sum) = (-deepest, deepest, [0.0_f32; 4]);
            for axis in 0..3 {
                let [a, b] =
                    [0.0, (size[axis] - 1) as f64].map(|wall| (wall - start[axis]) / away[axis]);
                (depth, end) = (depth.max(a.min(b)), end.min(a.max(b)));
            }
            while depth < end && sum[3] < 0.98 {
                let at = plus(start, depth, away).map(|c| c as f32);
                let is_filled = is_filled[[2, 1, 0].map(|axis| at[axis] as usize / BRICK)];
                let opacity =
                    if is_filled { (1.6 * density.at_index(at) - 0.1).min(1.0) } else { 0.0 };
                if opacity > 0.0 {
                    let slope = projection.turn([0, 1, 2].map(|axis| {
                        let beside = |by: f32| {
                            density.at_index(std::array::from_fn(|i| {
                                at[i] + if i == axis { by } else { 0.0 }
                            }))
                        };
                        f64::from(beside(-0.7) - beside(0.7)) / spacing[axis]
                    }));
                    // What lies deeper is darker, which tells the threads apart.
                    let light = (0.45 + 0.7 * (dot(slope, LIGHT) / norm(slope)).max(0.0))
                        * (0.9 - 0.3 * depth / deepest);
                    let ([r, g, b], share) =
                        (color(at).map(|channel| channel * light as f32), opacity * (1.0 - sum[3]));
                    sum = [0, 1, 2, 3].map(|i| sum[i] + share * [r, g, b, 1.0][i]);
                }
                depth += if is_filled { step } else { 3.0 * step };
            }
            bytes(sum)
        };
        let width = self.size[0];
        Ok((0..width * self.size[1])
            .into_par_iter()
            .map(|at| ray((at % width) as f64 + 0.5, (at / width) as f64 + 0.5))
            .collect())
    }
}
