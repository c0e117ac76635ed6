//! Ray casting of the threads in a volume.

use flowtex_field::Voxels;
use flowtex_raster::Levels;
use rayon::prelude::*;

use super::density::{Density, LEAP, SKIN};
use super::outline::Outline;
use super::{Camera, LIGHT, Projection, bytes};
use crate::Error;
use crate::vector::{Point, dot, norm, plus, unit};

/// The step along a ray, in voxels.
const STEP: f64 = 0.5;
/// How far the core of a thread lies under its skin, in voxels.
const CORE_DEPTH: f32 = 1.3;
/// A ray ends at this opacity.
const OPAQUE: f32 = 0.99;
/// The light that reaches every side of a thread, that of the lamp, and that from the camera. The
/// last darkens the rims, which sets each thread off from those behind it.
const AMBIENT: f64 = 0.3;
const DIFFUSE: f64 = 0.5;
const HEADLIGHT: f64 = 0.35;
/// The strength and the exponent of the Blinn–Phong highlight.
const SPECULAR: f64 = 0.22;
const SHININESS: i32 = 32;
/// The fraction of the light that is lost from the nearest corner to the furthest.
const DEPTH_CUE: f64 = 0.4;

impl Camera {
    /// A picture of a volume by ray casting. What is brighter than the mean of `levels` is smoothed
    /// into solid, lit threads. They have the colour that `color` gives for a fractional index along
    /// x, y and z.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if the size or an angle of the camera is out of range.
    pub fn volume(
        &self,
        voxels: &Voxels,
        levels: Levels,
        color: impl Fn([f32; 3]) -> [f32; 3] + Sync,
    ) -> Result<Vec<[u8; 4]>, Error> {
        let extent = [0, 1, 2].map(|i| (voxels.size()[i] - 1) as f64 * voxels.spacing()[i]);
        let corners: [Point; 8] =
            std::array::from_fn(|corner| [0, 1, 2].map(|i| (corner >> i & 1) as f64 * extent[i]));
        let projection = self.projection(corners.into_iter())?;
        let outline = self.has_outline.then(|| Outline::new(corners, &projection, self.size));
        let in_voxels =
            |vector: Point| [0, 1, 2].map(|i| vector[i] / voxels.spacing()[i] / projection.scale);
        let caster = Caster {
            density: Density::new(voxels, levels)?,
            axes: projection.axes.map(in_voxels),
            deepest: corners.iter().map(|&corner| projection.place(corner)[2]).fold(0.0, f64::max),
            projection,
            color,
        };

        let [width, height] = self.size;
        let pixel = |index: usize| {
            let center = [index % width, index / width].map(|c| c as f64 + 0.5);
            let seen = caster.cast(center);
            bytes(outline.as_ref().map_or(seen, |outline| outline.around(center, seen)))
        };
        Ok((0..width * height).into_par_iter().map(pixel).collect())
    }
}

struct Caster<C> {
    density: Density,
    projection: Projection,
    /// A pixel's step to the right, down and away, in voxels.
    axes: [Point; 3],
    /// The depth of the furthest corner in pixels. That of the nearest is its opposite.
    deepest: f64,
    color: C,
}

impl<C: Fn([f32; 3]) -> [f32; 3]> Caster<C> {
    /// The premultiplied colour along the ray through a point of the picture.
    fn cast(&self, [x, y]: [f64; 2]) -> [f32; 4] {
        let from_origin = plus([x, y, 0.0], -1.0, self.projection.offset);
        let start = (0..3).fold([0.0; 3], |sum, i| plus(sum, from_origin[i], self.axes[i]));
        let away = self.axes[2];
        let index_at = |depth: f64| plus(start, depth, away).map(|c| c as f32);
        let per_voxel = norm(away).recip();
        let [mut depth, end] = self.within_box(start);

        let mut sum = [0.0_f32; 4];
        let mut previous = 0.0_f32;
        // The opacity so far of the thread that the ray is in. It is that of the highest density
        // on the way through, so it does not depend on where the steps fall.
        let mut reached = 0.0;
        while depth < end && sum[3] < OPAQUE {
            if !self.density.is_near_thread(index_at(depth)) {
                depth += LEAP as f64 * per_voxel;
                continue;
            }
            let density = self.density.voxels.at_index(index_at(depth));
            let opacity = ((density - SKIN[0]) / (SKIN[1] - SKIN[0])).min(1.0);
            if opacity > reached {
                // Shading where the ray met the skin, between two steps, leaves no contour lines.
                let skin = previous.max(SKIN[0]).midpoint(density.min(SKIN[1]));
                let overshoot = ((density - skin) / (density - previous)).clamp(0.0, 1.0);
                let hit = depth - f64::from(overshoot) * STEP * per_voxel;
                let [r, g, b] = self.shade(index_at(hit), hit);
                let share = (1.0 - sum[3]) * (opacity - reached) / (1.0 - reached);
                sum = [0, 1, 2, 3].map(|i| sum[i] + share * [r, g, b, 1.0][i]);
                reached = opacity;
            } else if opacity < 0.0 {
                reached = 0.0;
            }
            previous = density;
            depth += STEP * per_voxel;
        }
        sum
    }

    /// The depths at which the ray through `start` enters the volume and leaves it.
    fn within_box(&self, start: Point) -> [f64; 2] {
        let size = self.density.voxels.size();
        (0..3).fold([-self.deepest, self.deepest], |[enter, leave], axis| {
            let walls = [0.0, (size[axis] - 1) as f64];
            let [a, b] = walls.map(|wall| (wall - start[axis]) / self.axes[2][axis]);
            [enter.max(a.min(b)), leave.min(a.max(b))]
        })
    }

    fn shade(&self, index: [f32; 3], depth: f64) -> [f32; 3] {
        const TO_CAMERA: Point = [0.0, 0.0, -1.0];
        let outward = self.density.outward(index);
        let normal = unit(self.projection.turn(outward));
        // A normal that is NaN, where the density is flat, faces nothing.
        let facing = |direction: Point| dot(normal, direction).max(0.0);
        let fade = 1.0 - DEPTH_CUE * (depth / self.deepest + 1.0) / 2.0;
        let light = fade * (AMBIENT + DIFFUSE * facing(LIGHT) + HEADLIGHT * facing(TO_CAMERA));
        let highlight = fade * SPECULAR * facing(unit(plus(LIGHT, 1.0, TO_CAMERA))).powi(SHININESS);
        // The colour is that at the core of the thread, since its skin may lie in the wall of a vessel.
        let inward = unit([0, 1, 2].map(|i| -outward[i] / self.density.voxels.spacing()[i]));
        let last = self.density.voxels.size().map(|side| (side - 1) as f32);
        let core =
            [0, 1, 2].map(|i| (index[i] + CORE_DEPTH * inward[i] as f32).clamp(0.0, last[i]));
        (self.color)(if core[0].is_nan() { index } else { core })
            .map(|channel| (channel * light as f32 + highlight as f32).min(1.0))
    }
}
