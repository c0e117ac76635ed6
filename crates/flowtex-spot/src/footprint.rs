//! The sweep over the pixels under a spot.

use flowtex_simd::f32x8;
use flowtex_simd::prelude::*;

use crate::Spot;
use crate::shaping::{Profile, Shaping};
use crate::spot::ripple;

/// Rows are swept this many pixels at a time.
pub(crate) const RUN: usize = 8;

/// A straight spot, or one straight piece of a bent one.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// Pixel centres are at whole numbers.
    pub center: [f32; 2],
    pub direction: [f32; 2],
    /// That of the whole spot.
    pub profile: Profile,
    /// For a piece of a bent spot, how far along that its centre lies, and the distance over which
    /// it fades into the next.
    pub part: Option<[f32; 2]>,
}

/// A parallelogram with level top and bottom, which holds a piece.
struct Band {
    half_height: f32,
    half_width: f32,
    /// How far its middle moves to the right for each row.
    lean: f32,
}

/// About the whole part of a number below 2²², or zero if it is negative. Adding 2²³ needs none of
/// the checks that a cast makes.
#[inline(always)]
fn whole(value: f32) -> i32 {
    (((value - 0.5 + 12_582_912.0).to_bits() as i32).wrapping_sub(0x4b40_0000)).max(0)
}

impl Piece {
    /// The piece laid along rows: itself and 0, or its transpose and 1. A steep spot would fill
    /// only a few pixels of each run, so it is swept in a transposed image.
    #[inline(always)]
    pub(crate) fn levelled(self) -> (Self, usize) {
        let axis = usize::from(self.direction[1].abs() > self.direction[0].abs());
        let swapped = |pair: [f32; 2]| [pair[axis], pair[1 - axis]];
        (Self { center: swapped(self.center), direction: swapped(self.direction), ..self }, axis)
    }

    /// Calls `visit` with the index and the weights of each run of pixels under the piece, in an
    /// image of `size` whose rows are `pitch` apart. A run may reach `RUN` past a row's end. The
    /// weights lack the profile's amplitude.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd>(
        &self,
        simd: S,
        shaping: &Shaping,
        size: [usize; 2],
        pitch: usize,
        visit: impl FnMut(usize, f32x8<S>),
    ) {
        match (shaping.spot, self.part, shaping.phase) {
            (Spot::Dome, None, None) => self.dome(simd, size, pitch, visit),
            // With constant arguments, the bent dome gets a loop with no choices in it.
            (Spot::Dome, _, None) => self.any_shape(simd, Spot::Dome, None, size, pitch, visit),
            (spot, _, phase) => self.any_shape(simd, spot, phase, size, pitch, visit),
        }
    }

    #[inline(always)]
    fn band_of_ellipse(&self) -> Band {
        let [cos, sin] = self.direction;
        let [long, short] = self.profile.semi_axes;
        let square = (long * sin).powi(2) + (short * cos).powi(2);
        Band {
            half_height: square.sqrt(),
            half_width: long * short / square.sqrt(),
            lean: (long * long - short * short) * sin * cos / square,
        }
    }

    /// The narrower of the rectangle's bounding box and the band between its long sides.
    #[inline(always)]
    fn band_of_rectangle(&self, half_length: f32) -> Band {
        let [cos, sin] = self.direction;
        let short = self.profile.semi_axes[1];
        let half_height = half_length * sin.abs() + short * cos.abs();
        let half_width = half_length * cos.abs() + short * sin.abs();
        if short < half_width * sin.abs() {
            Band { half_height, half_width: short / sin.abs(), lean: cos / sin }
        } else {
            Band { half_height, half_width, lean: 0.0 }
        }
    }

    /// The usual spot has a loop of its own. In its band it is upright, so a row is one parabola.
    #[inline(always)]
    fn dome<S: Simd>(
        &self,
        simd: S,
        size: [usize; 2],
        pitch: usize,
        mut visit: impl FnMut(usize, f32x8<S>),
    ) {
        let [x, y] = self.center;
        let Band { half_height, half_width, lean } = self.band_of_ellipse();
        let half_image = 0.5 * size[0] as i32 as f32;
        if (x - half_image).abs() > half_image + half_width + lean.abs() * half_height {
            return;
        }
        let rows = whole(y - half_height + 1.0)..whole(y + half_height + 1.0).min(size[1] as i32);
        let lanes = f32x8::from_fn(simd, |lane| lane as f32);
        let per_width = half_width.recip();
        let per_height = half_height.recip();
        for run in 0..=whole(2.0 * half_width) / RUN as i32 {
            let mut dy = rows.start as f32 - y;
            for row in rows.clone() {
                let middle = x + lean * dy;
                let first = whole(middle - (half_width - 1.0));
                let column = (first + run * RUN as i32).min(size[0] as i32);
                let across = (lanes + (column as f32 - middle)) * per_width;
                let top = f32x8::splat(simd, 1.0 - (dy * per_height).powi(2));
                visit(row as usize * pitch + column as usize, (top - across * across).max(0.0));
                dy += 1.0;
            }
        }
    }

    #[inline(always)]
    fn any_shape<S: Simd>(
        &self,
        simd: S,
        spot: Spot,
        phase: Option<f32>,
        size: [usize; 2],
        pitch: usize,
        mut visit: impl FnMut(usize, f32x8<S>),
    ) {
        let [x, y] = self.center;
        let [cos, sin] = self.direction;
        let [long, short] = self.profile.semi_axes;
        let [offset, half_length] = self.part.unwrap_or([0.0, long]);
        let Band { half_height, half_width, lean } = match (spot, self.part) {
            (Spot::Dome | Spot::Disc | Spot::LowPass, None) => self.band_of_ellipse(),
            _ => self.band_of_rectangle(half_length),
        };
        let [per_long, per_short] = [long, short].map(f32::recip);
        // A piece of a bent spot fades into its neighbours, and a whole spot does not.
        let fade = if self.part.is_some() { long / half_length } else { 0.0 };
        let lanes = f32x8::from_fn(simd, |lane| lane as f32) - x;
        let rows = whole(y - half_height + 1.0)..whole(y + half_height + 1.0).min(size[1] as i32);
        for run in 0..=whole(2.0 * half_width) / RUN as i32 {
            let mut dy = rows.start as f32 - y;
            for row in rows.clone() {
                let first = whole(x - half_width + 1.0 + lean * dy);
                let column = (first + run * RUN as i32).min(size[0] as i32);
                let dx = lanes + column as f32;
                let from_center = dx * (cos * per_long) + dy * (sin * per_long);
                let along = from_center + offset * per_long;
                let across = dx * (-sin * per_short) + dy * (cos * per_short);
                let mut weight = spot.weight(along, across, self.profile.sharpness)
                    * (-(from_center * fade).abs() + 1.0).max(0.0);
                if let Some(phase) = phase {
                    weight *= ripple(along * spot.waves() - phase);
                }
                visit(row as usize * pitch + column as usize, weight);
                dy += 1.0;
            }
        }
    }
}
