//! The canvas of [`Blend::Sum`](crate::engine::Blend::Sum).
//!
//! The high half of a pixel's word is the sum of its weighted values. The low half counts down from
//! all ones by the squares of the weights, so like a key it is high while the pixel is uncovered.

use std::hint::select_unpredictable;

use flowtex_simd::prelude::*;
use flowtex_simd::{Lanes, f32x16, i32x16, scatter_words, u32x16};

use super::aim::Aim;
use super::{EMPTY, NO_DATA};
use crate::engine::texels::ROUND;

/// The square of the weight of a line through a pixel's centre.
const UNIT_POWER: f32 = 4096.0;
/// A pixel takes no more lines after two of those, and counts each as at least a 64th of one. Its
/// weights then add up to under 17, however many lines converge on it.
const FULL: u32 = 0xffff - 2 * UNIT_POWER as u32;
const LEAST_POWER: f32 = UNIT_POWER / 64.0;
/// So this may stand for the end of the range, and a sum cannot overflow.
const UNIT_VALUE: f32 = 1900.0;

/// The low half of a pixel that has one line at this distance from its centre.
pub(super) fn power_at(distance: f32) -> u16 {
    u16::MAX - ((1.0 - distance).max(0.0).powi(2) * UNIT_POWER) as u16
}

#[inline(always)]
pub(super) fn deposit<S: Simd>(
    simd: S,
    pixels: &mut [u32],
    aim: &mut Aim<'_, S>,
    values: &[Lanes],
    range: f32,
) {
    let per_value = UNIT_VALUE / range.max(1e-20);
    scatter_words(
        pixels,
        values.len(),
        #[inline(always)]
        |row| {
            let value = (values[row].load(simd) * per_value).max(-UNIT_VALUE).min(UNIT_VALUE);
            let [(own, own_weight), (other, other_weight)] = aim.either_side(row);
            [[own, increment(own_weight, value)], [other, increment(other_weight, value)]]
        },
        |old, increment| {
            select_unpredictable(old & 0xffff > FULL, old.wrapping_add(increment), old)
        },
    );
}

#[inline(always)]
fn increment<S: Simd>(weight: f32x16<S>, value: f32x16<S>) -> u32x16<S> {
    let sum = (weight * value + ROUND).bitcast::<u32x16<S>>() << 16;
    let power = (weight * weight * UNIT_POWER).max(LEAST_POWER);
    sum - ((power + ROUND).bitcast::<u32x16<S>>() & 0xffff)
}

#[inline(always)]
pub(super) fn resolve<S: Simd>(words: u32x16<S>, range: f32, mean: f32) -> f32x16<S> {
    // An empty pixel is all ones, so its sum starts at −1.
    let sum = ((words.bitcast::<i32x16<S>>() >> 16) + 1).to_float::<f32x16<S>>();
    let power = ((words ^ EMPTY) & 0xffff).bitcast::<i32x16<S>>().to_float::<f32x16<S>>();
    let value = sum * (UNIT_POWER.sqrt() / UNIT_VALUE) / power.sqrt();
    let value = value.max(-1.0).min(1.0) * range + mean;
    words.simd_eq(NO_DATA).select(f32x16::splat(words.simd, f32::NAN), value)
}
