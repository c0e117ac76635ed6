//! The shape of a spot, and the sweep over the pixels under it.

use std::f64::consts::PI;

use flowtex_simd::f32x8;
use flowtex_simd::prelude::*;

/// The shape of a spot, or of a kernel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spot {
    /// An ellipse that fades to its rim.
    #[default]
    Dome,
    /// A flat ellipse.
    Disc,
    /// A rectangle swept along the flow.
    Rectangle,
    /// A triangle swept along the flow: even along it, and fading to each side.
    Triangle,
    /// A line of one pixel's width and the full length, at any speed. As a kernel that is not
    /// bent, this is DDA convolution.
    Line,
}

flowtex_field::named!(Spot, "spot", { Dome => "dome", Disc => "disc", Rectangle => "rectangle", Triangle => "triangle", Line => "line" });

/// The radius of the disc that covers as many pixels as a LIC kernel of this length does.
pub fn radius_for_length(length: f64) -> f64 {
    (length / PI).sqrt()
}

/// The length of the LIC kernel that covers as many pixels as a disc of this radius does.
pub fn length_for_radius(radius: f64) -> f64 {
    PI * radius * radius
}

impl Spot {
    /// The integral of the shape and of its square, with semi-axes of 1.
    fn integrals(self) -> [f64; 2] {
        match self {
            Self::Dome => [PI / 2.0, PI / 3.0],
            Self::Disc => [PI; 2],
            Self::Rectangle | Self::Line => [4.0; 2],
            Self::Triangle => [2.0, 4.0 / 3.0],
        }
    }

    /// The semi-axis of the unstretched spot that has the contrast of a LIC box of this length,
    /// and the sum of its weights.
    pub(crate) fn size(self, length: f64) -> (f32, f32) {
        let [sum, power] = self.integrals();
        let radius = (length * power).sqrt() / sum;
        (radius as f32, (sum * radius * radius) as f32)
    }

    /// The weight at offsets along and across, in semi-axes.
    #[inline(always)]
    fn weight<S: Simd>(self, along: f32x8<S>, across: f32x8<S>) -> f32x8<S> {
        let (zero, one) = (f32x8::splat(along.simd, 0.0), f32x8::splat(along.simd, 1.0));
        match self {
            Self::Dome => (one - along * along - across * across).max(zero),
            Self::Disc => (along * along + across * across).simd_lt(one).select(one, zero),
            Self::Rectangle | Self::Line => {
                along.abs().max(across.abs()).simd_lt(one).select(one, zero)
            }
            Self::Triangle => along.abs().simd_lt(one).select((one - across.abs()).max(zero), zero),
        }
    }
}

/// A straight spot, or one straight piece of a bent one.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// Pixel centres are at whole numbers.
    pub center: [f32; 2],
    pub direction: [f32; 2],
    /// Those of the whole spot.
    pub semi_axes: [f32; 2],
    /// For a piece of a bent spot, how far along that its centre lies, and the distance over which
    /// it fades into the next.
    pub part: Option<[f32; 2]>,
}

/// About the whole part of a number below 2²², or zero if it is negative. Adding 2²³ needs none of
/// the checks that a cast makes.
#[inline(always)]
fn whole(value: f32) -> i32 {
    (((value - 0.5 + 12_582_912.0).to_bits() as i32).wrapping_sub(0x4b40_0000)).max(0)
}

/// Rows are swept this many pixels at a time.
pub(crate) const RUN: usize = 8;

impl Piece {
    /// Calls `visit` with the index and the weights of each run of pixels under the piece, in an
    /// image of `size` whose rows are `pitch` apart. A run may reach `RUN` past a row's end.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd>(
        &self,
        simd: S,
        spot: Spot,
        size: [usize; 2],
        pitch: usize,
        visit: impl FnMut(usize, f32x8<S>),
    ) {
        match (spot, self.part) {
            (Spot::Dome, None) => self.dome(simd, size, pitch, visit),
            _ => self.rows(simd, spot, size, pitch, visit),
        }
    }

    /// The slanted band that a whole ellipse lies in: half its height, half its width, and how far
    /// it leans for each row.
    #[inline(always)]
    fn band(&self) -> (f32, f32, f32) {
        let ([cos, sin], [long, short]) = (self.direction, self.semi_axes);
        let square = (long * sin).powi(2) + (short * cos).powi(2);
        let lean = (long * long - short * short) * sin * cos / square;
        (square.sqrt(), long * short / square.sqrt(), lean)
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
        let ([x, y], (height, width, lean)) = (self.center, self.band());
        let (half, extent) = (0.5 * size[0] as i32 as f32, width + lean.abs() * height);
        if (x - half).abs() > half + extent {
            return;
        }
        let rows = whole(y - height + 1.0)..whole(y + height + 1.0).min(size[1] as i32);
        let (lanes, per_width) = (f32x8::from_fn(simd, |lane| lane as f32), width.recip());
        let per_height = height.recip();
        for run in 0..=whole(2.0 * width) / RUN as i32 {
            let mut dy = rows.start as f32 - y;
            for row in rows.clone() {
                let middle = x + lean * dy;
                let column = (whole(middle - (width - 1.0)) + run * RUN as i32).min(size[0] as i32);
                let across = (lanes + (column as f32 - middle)) * per_width;
                let top = f32x8::splat(simd, 1.0 - (dy * per_height).powi(2));
                visit(row as usize * pitch + column as usize, (top - across * across).max(0.0));
                dy += 1.0;
            }
        }
    }

    #[inline(always)]
    fn rows<S: Simd>(
        &self,
        simd: S,
        spot: Spot,
        size: [usize; 2],
        pitch: usize,
        mut visit: impl FnMut(usize, f32x8<S>),
    ) {
        let ([x, y], [cos, sin], [long, short]) = (self.center, self.direction, self.semi_axes);
        let (offset, half) = self.part.map_or((0.0, long), |[offset, fade]| (offset, fade));
        let (height, width, lean) = if spot == Spot::Disc && self.part.is_none() {
            self.band()
        } else {
            let (height, boxed) =
                (half * sin.abs() + short * cos.abs(), half * cos.abs() + short * sin.abs());
            if short < boxed * sin.abs() {
                (height, short / sin.abs(), cos / sin)
            } else {
                (height, boxed, 0.0)
            }
        };
        let span = (whole(2.0 * width) as usize / RUN + 1) * RUN;
        let (per_long, per_short, per_half) = (long.recip(), short.recip(), half.recip());
        let lanes = f32x8::from_fn(simd, |lane| lane as f32) - x;
        for row in whole(y - height + 1.0)..whole(y + height + 1.0).min(size[1] as i32) {
            let dy = row as f32 - y;
            let mut column = whole(x - width + 1.0 + lean * dy) as usize;
            let end = size[0].min(column + span);
            while column < end {
                let dx = lanes + column as i32 as f32;
                let along = dx * (cos * per_long) + dy * (sin * per_long);
                let across = dx * (-sin * per_short) + dy * (cos * per_short);
                let weight = match self.part {
                    None => spot.weight(along, across),
                    Some(_) => {
                        spot.weight(along + offset * per_long, across)
                            * (-(along * (long * per_half)).abs() + 1.0).max(0.0)
                    }
                };
                visit(row as usize * pitch + column, weight);
                column += RUN;
            }
        }
    }
}
