//! Packs a field's directions, and reads them back for a batch of points.
//!
//! Look-ups are what tracing spends its time on. So each pixel holds, in one word, the angle at its
//! corner (high 16 bits) and that angle's gradient along y and x (8 bits each). One look-up is then
//! accurate to first order, as four would be for bilinear interpolation.

use super::{Ground, Heading, Patch};
use crate::View;
use flowtex_field::VectorField;
use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, dispatch, f32x16, gather, i32x16, mask32x16};

/// Angles count 2³² to a turn, so that they wrap as integers do.
const QUARTER: i32 = 1 << 30;
/// A gradient's unit is 2²² of those to a pixel: 0.35°, up to 45°.
const GRADIENT_SHIFT: u32 = 22;
/// Marks a pixel with no direction. No gradient is −128.
const NONE: u32 = 0x80;

impl Patch {
    pub(super) fn load_directions(
        &mut self,
        level: SimdLevel,
        field: &dyn VectorField,
        view: &View,
    ) {
        let (lattice, domain) = (view.lattice(self.area()), field.domain());
        let ([step_x, step_y], width) = (view.step(), self.width());
        let inside: Vec<bool> =
            (0..width).map(|column| domain.spans(0, lattice.x(column))).collect();
        field.sample(&lattice, &mut |row, u, v| {
            let y = lattice.y(row);
            let v_scale = domain.v_scale(y) * (step_x / step_y);
            let angles = &mut self.angles[row % 3 * width..][..width];
            if !dispatch!(level, _ => to_angles(u, v, v_scale, angles)) {
                self.has_obstacles = true;
                let ground = &mut self.ground[row * width..][..width];
                let gap = if domain.spans(1, y) { Ground::Missing } else { Ground::Outside };
                self.has_gaps |=
                    dispatch!(level, _ => classify(angles, [u, v], &inside, gap, ground));
            }
            if row > 0 {
                self.pack_row(level, row - 1);
            }
        });
        self.pack_row(level, self.height() - 1);
    }

    /// Adds gradients to a row of angles, once the rows either side are known.
    fn pack_row(&mut self, level: SimdLevel, row: usize) {
        let (width, last) = (self.width(), self.height() - 1);
        let angles = |row: usize| &self.angles[row % 3 * width..][..width];
        let (below, here, above) =
            (angles(row.saturating_sub(1)), angles(row), angles(last.min(row + 1)));
        let out = &mut self.directions[row * width..][..width];
        // Without a sign, angles wrap after half a turn.
        let spare = u32::from(!self.signed);
        (out[0], out[width - 1]) = (f32::from_bits(here[0]), f32::from_bits(here[width - 1]));
        dispatch!(level, _ => {
            let across = here.iter().zip(&here[1..]).zip(&here[2..]);
            let up = below[1..].iter().zip(&above[1..]);
            for ((out, ((&left, &own), &right)), (&below, &above)) in out[1..].iter_mut().zip(across).zip(up) {
                let (x, y) = (gradient(left, own, right, spare), gradient(below, own, above, spare));
                let corner = own.wrapping_sub((x + y).cast_unsigned() << (GRADIENT_SHIFT - 1));
                let word = corner | (x & 0xff).cast_unsigned() | (y & 0xff).cast_unsigned() << 8;
                *out = f32::from_bits(if own == NONE { NONE } else { word });
            }
        });
    }

    /// The word under each position, or the nearest, and the position within its pixel. This is
    /// apart from [`direction`](Self::direction) so that several can wait on memory at once.
    #[inline(always)]
    pub fn look_up<S: Simd>(&self, at: Heading<S>) -> (i32x16<S>, Heading<S>) {
        let (x, y) = (
            at.x.max(0.0).min(self.width() as f32 - 1.0),
            at.y.max(0.0).min(self.height() as f32 - 1.0),
        );
        (
            gather(&self.directions, self.index(x, y)).bitcast(),
            Heading { x: fraction(x), y: fraction(y) },
        )
    }

    /// The unit direction at each position that was looked up, and the lanes that have one.
    ///
    /// A field without a sign is turned to agree with `reference`.
    #[inline(always)]
    pub fn direction<S: Simd>(
        &self,
        (word, offset): (i32x16<S>, Heading<S>),
        reference: Heading<S>,
    ) -> (Heading<S>, mask32x16<S>) {
        // The gradients are taken to the top of the word, and their sum is scaled back.
        let gradient = Heading { x: (word << 24).to_float(), y: ((word >> 8) << 24).to_float() };
        let turn = gradient.dot(offset) * (1.0 / (1 << (24 - GRADIENT_SHIFT)) as f32);
        let angle = (word & !0xffff) + turn.to_int::<i32x16<S>>();
        let mut heading = Heading { x: sine(angle + QUARTER), y: sine(angle) };
        if !self.signed {
            heading = heading.scaled(-1.0).or(heading.dot(reference).simd_lt(0.0), heading);
        }
        (heading, !word.simd_eq(NONE as i32))
    }
}

/// How far a position that is not negative lies past the centre of its pixel.
#[inline(always)]
pub fn off_center<S: Simd>(position: f32x16<S>) -> f32x16<S> {
    fraction(position) - 0.5
}

#[inline(always)]
fn fraction<S: Simd>(position: f32x16<S>) -> f32x16<S> {
    position - position.to_int::<i32x16<S>>().to_float::<f32x16<S>>()
}

/// Good to 0.0001, and exact at each quarter turn, so level and upright lines stay in their row.
#[inline(always)]
fn sine<S: Simd>(angle: i32x16<S>) -> f32x16<S> {
    let shifted = (angle + QUARTER).to_float::<f32x16<S>>().abs();
    let t = shifted * (1.0 / QUARTER as f32) - 1.0;
    let square = t * t;
    t + t * (-square + 1.0) * (square * -0.071_4 + 0.570_24)
}

/// Takes each vector's angle from the ratio of its components, which holds for any magnitude.
/// Returns whether every vector has one.
#[inline(always)]
fn to_angles(u: &[f64], v: &[f64], v_scale: f64, angles: &mut [u32]) -> bool {
    // Adding 1.5 × 2²³ rounds a small number and leaves it in the low bits.
    const ROUND: f32 = 12_582_912.0;
    let mut all = true;
    // Neither component grows, and their sum cannot overflow.
    let [u_scale, v_scale] = [0.5, 0.5 * v_scale].map(|scale| scale / v_scale.max(1.0));
    for (angle, (&u, &v)) in angles.iter_mut().zip(u.iter().zip(v)) {
        let (u, v) = (u * u_scale, v * v_scale);
        // The tangent of the angle from the diagonal, times the signs that place its quadrant.
        let t = ((v.abs() - u.abs()) / (v.abs() + u.abs())) as f32;
        let (u_sign, v_sign) = ((u.to_bits() >> 63) as u32, (v.to_bits() >> 63) as u32);
        let s = t * t;
        let arctangent = t * (10_429.0 + s * (-3_445.1 + s * (1_879.0 + s * (-888.0 + s * 217.1))));
        let first = (arctangent + 8192.0 + ROUND).to_bits() << 16;
        let mirrored = if u_sign == v_sign { first } else { first.wrapping_neg() };
        let usable = s <= 1.0;
        *angle = if usable { mirrored.wrapping_add(u_sign << 31) } else { NONE };
        all &= usable;
    }
    all
}

/// Finds what a row stands on, where `gap` is for the pixels `inside` that have no vector. Returns
/// whether any is missing.
#[inline(always)]
fn classify(
    angles: &[u32],
    [u, v]: [&[f64]; 2],
    inside: &[bool],
    gap: Ground,
    out: &mut [Ground],
) -> bool {
    let mut any = false;
    for ((out, (&angle, &inside)), (u, v)) in
        out.iter_mut().zip(angles.iter().zip(inside)).zip(u.iter().zip(v))
    {
        let absent = if inside { gap } else { Ground::Outside };
        let stopped = if u.is_finite() & v.is_finite() { Ground::Still } else { absent };
        *out = if angle == NONE { stopped } else { Ground::Open };
        any |= *out == Ground::Missing;
    }
    any
}

/// The central difference of three angles as a byte. A side that has no direction, or lies across
/// a jump, is left out.
#[inline(always)]
fn gradient(before: u32, own: u32, after: u32, spare: u32) -> i32 {
    const STEEPEST: u32 = 127 << GRADIENT_SHIFT;
    let turn = |from: u32, to: u32| (to.wrapping_sub(from) << spare) as i32 >> spare;
    let (into, out) = (turn(before, own), turn(own, after));
    let (into_holds, out_holds) = (
        (before != NONE) & (into.unsigned_abs() < STEEPEST),
        (after != NONE) & (out.unsigned_abs() < STEEPEST),
    );
    let (into, out) = (if into_holds { into } else { 0 }, if out_holds { out } else { 0 });
    let twice = if into_holds & out_holds { into + out } else { 2 * (into + out) };
    (twice + (1 << GRADIENT_SHIFT)) >> (GRADIENT_SHIFT + 1)
}
