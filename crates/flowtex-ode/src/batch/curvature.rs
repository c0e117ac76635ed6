//! Integration of a batch of streamlines in 16-bit fixed point, with one look-up for each step.
//!
//! The field gives an angle θ and its gradient, so a look-up also gives the curvature κ. A step of
//! length h predicts its mean direction as θ₀ + κ₀h/2 and looks up the field where that leads. It
//! then corrects the mean direction to (θ₀ + θ₁)/2 + h(κ₀ − κ₁)/12, which is the trapezoid rule
//! with Euler and Maclaurin's end correction. The size of the correction estimates the error.
//!
//! | Quantity | Type | Unit |
//! |---|---|---|
//! | Angle | `i32`, wrapping | 2⁻³² turns |
//! | Unit tangent | pair of `i16` | 2⁻¹⁴ |
//! | Displacement within a step | pair of `i16` | 2⁻⁹ pixels |
//! | Position | pair of `i16`, wrapping | 2^−`fraction_bits` pixels |
//! | Gradient of the angle | pair of `i16` | 2⁻¹⁹ turns for each pixel |

use flowtex_simd::prelude::*;
use flowtex_simd::{Pairs, i32x16, mask32x16, u32x16};

/// The longest step in pixels. Longer ones would overflow the length of a chord.
pub const MAX_STEP: usize = 16;
/// A right angle.
pub const QUARTER_TURN: i32 = 1 << 30;
/// The binary places of an offset whose product with a gradient is an angle.
pub const OFFSET_BITS: u32 = 13;
const DISPLACEMENT_BITS: u32 = 9;
/// A curvature is kept this many bits short, so that its product with a step cannot overflow.
const CURVATURE_SHIFT: u32 = 5;

/// The direction of a field at a point in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Direction<S: Simd> {
    /// The angle from the x axis.
    pub angle: i32x16<S>,
    /// The gradient of that angle.
    pub gradient: Pairs<S>,
}

/// The leading end of a line in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Front<S: Simd> {
    /// Where the line has reached.
    pub position: Pairs<S>,
    /// The displacement that was too small for the position to hold. Carrying it on keeps
    /// rounding from adding up along the line.
    residual: Pairs<S>,
    /// The direction of travel.
    pub angle: i32x16<S>,
    tangent: Pairs<S>,
    curvature: i32x16<S>,
    fraction_bits: u32,
}

/// The first half of a step: where to look up the field.
#[derive(Clone, Copy, Debug)]
pub struct Prediction<S: Simd> {
    /// The predicted end of the step.
    pub position: Pairs<S>,
    /// The predicted direction there.
    pub angle: i32x16<S>,
    half_turn: i32x16<S>,
    /// The length of the chord, as a factor for a unit tangent.
    chord: Pairs<S>,
    length: i32,
}

/// A step that is yet to be accepted.
#[derive(Clone, Copy, Debug)]
pub struct Step<S: Simd> {
    /// The front at its end.
    pub end: Front<S>,
    /// The estimated error of its mean direction, as an angle.
    pub error: u32x16<S>,
    displacement: Pairs<S>,
}

impl<S: Simd> Front<S> {
    /// Lines that set out from `position`, which has `fraction_bits` binary places, up to 8.
    #[inline(always)]
    pub fn new(position: Pairs<S>, direction: Direction<S>, fraction_bits: u32) -> Self {
        // Starting half way between two positions turns later truncation into rounding.
        let half = 1 << (DISPLACEMENT_BITS - fraction_bits - 1);
        let residual = Pairs::both(position.0.simd, half);
        let tangent = unit_vector(direction.angle);
        let curvature = curvature(direction.gradient, tangent);
        Self { position, residual, angle: direction.angle, tangent, curvature, fraction_bits }
    }

    /// Predicts the end of a step of `length` pixels, along the osculating circle.
    #[inline(always)]
    pub fn predict(&self, length: usize) -> Prediction<S> {
        let length = length as i32;
        let half_turn = (self.curvature * length) << (CURVATURE_SHIFT - 1);
        let chord = chord_length(half_turn, length);
        let displacement = unit_vector(self.angle + half_turn).scaled(chord);
        let position = self.position + ((self.residual + displacement) >> self.spare_bits());
        Prediction { position, angle: self.angle + half_turn + half_turn, half_turn, chord, length }
    }

    /// Corrects a prediction with the direction that was `found` at its end. Lanes that are not
    /// `known` there keep to the prediction, and run straight afterwards.
    #[inline(always)]
    pub fn correct(
        &self,
        prediction: &Prediction<S>,
        found: Direction<S>,
        known: mask32x16<S>,
    ) -> Step<S> {
        let simd = self.angle.simd;
        let zero = i32x16::splat(simd, 0);
        let angle = known.select(found.angle, prediction.angle);
        let gradient = found.gradient.or(known, Pairs::both(simd, 0));
        let tangent = unit_vector(angle);
        let curvature = curvature(gradient, tangent);

        // 85/32 is 2⁵/12, which also restores the bits that the curvatures lack.
        let end_correction = ((self.curvature - curvature) >> 5) * (85 * prediction.length);
        let mean_turn = ((angle - self.angle) >> 1) + end_correction;
        let correction = known.select(mean_turn - prediction.half_turn, zero);
        let mean_angle = self.angle + prediction.half_turn + correction;
        let displacement = unit_vector(mean_angle).scaled(prediction.chord);

        let moved = self.residual + displacement;
        let position = self.position + (moved >> self.spare_bits());
        let residual = Pairs(moved.0 & ((1 << self.spare_bits()) - 1));
        // The gradient carries the direction from the predicted end to the corrected one.
        let offset = (position - prediction.position) << (OFFSET_BITS - self.fraction_bits);
        let angle = angle + gradient.dot(offset);

        // A cubic leaves a long arc even where the prediction is right, so a 32nd of the half turn
        // counts as an error too.
        let bend = (prediction.half_turn >> 5).abs().bitcast::<u32x16<S>>();
        let error = correction.abs().bitcast::<u32x16<S>>().max(bend);
        let end = Self { position, residual, angle, tangent, curvature, ..*self };
        Step { end, error, displacement }
    }

    /// The dense output of an accepted step of `length` pixels from this front.
    #[inline(always)]
    pub fn dense_output(&self, step: &Step<S>, length: usize) -> DenseOutput<S> {
        let excess = step.displacement;
        DenseOutput {
            start: *self,
            chord: step.displacement,
            first_excess: displacement(self.tangent, length as i32) - excess,
            last_excess: displacement(step.end.tangent, length as i32) - excess,
        }
    }

    /// The bits that a displacement has beyond those of a position.
    #[inline(always)]
    fn spare_bits(&self) -> u32 {
        DISPLACEMENT_BITS - self.fraction_bits
    }
}

/// The cubic Hermite curve over a step: its chord, bent by how far the tangents at its two ends
/// differ from that.
#[derive(Clone, Copy, Debug)]
pub struct DenseOutput<S: Simd> {
    start: Front<S>,
    chord: Pairs<S>,
    first_excess: Pairs<S>,
    last_excess: Pairs<S>,
}

impl<S: Simd> DenseOutput<S> {
    /// The position at one of the [`hermite_weights`].
    #[inline(always)]
    pub fn at(&self, weights: &HermiteWeights) -> Pairs<S> {
        let simd = self.chord.0.simd;
        let [chord, first, last] = weights.0;
        let moved = self.start.residual
            + self.chord.scaled(Pairs::from_words(u32x16::splat(simd, chord)))
            + self.first_excess.scaled(Pairs::from_words(u32x16::splat(simd, first)))
            + self.last_excess.scaled(Pairs::from_words(u32x16::splat(simd, last)));
        self.start.position + (moved >> self.start.spare_bits())
    }
}

/// The basis t, t(1 − t)² and −t²(1 − t) at one point of a step, each for both coordinates.
#[derive(Clone, Copy, Debug)]
pub struct HermiteWeights([u32; 3]);

/// The weights of the points 1, 2, ... `length` pixels into a step of that length.
#[inline(always)]
pub fn hermite_weights(length: usize) -> &'static [HermiteWeights] {
    static TABLE: [[HermiteWeights; MAX_STEP]; MAX_STEP + 1] = {
        const fn fraction(value: f64) -> u32 {
            ((value * 32_768.0) as i16).cast_unsigned() as u32 * 0x1_0001
        }
        let mut table = [[HermiteWeights([0; 3]); MAX_STEP]; MAX_STEP + 1];
        let mut index = MAX_STEP;
        while index < MAX_STEP * (MAX_STEP + 1) {
            let (length, point) = (index / MAX_STEP, index % MAX_STEP);
            let t = (point + 1) as f64 / length as f64;
            let rest = 1.0 - t;
            table[length][point].0 =
                [fraction(t), fraction(t * rest * rest), fraction(-t * t * rest)];
            index += 1;
        }
        table
    };
    &TABLE[length][..length]
}

/// `length` pixels along a unit tangent.
#[inline(always)]
fn displacement<S: Simd>(tangent: Pairs<S>, length: i32) -> Pairs<S> {
    tangent.scaled(Pairs::both(tangent.0.simd, (length << (DISPLACEMENT_BITS + 1)) as i16))
}

/// The chord of an arc of `length` pixels that turns by twice the angle φ: `length` × (1 − φ²/6).
#[inline(always)]
fn chord_length<S: Simd>(half_turn: i32x16<S>, length: i32) -> Pairs<S> {
    let simd = half_turn.simd;
    let half_turn = in_both_halves(half_turn);
    // The square counts half turns squared, so π²/6 of it is wanted: 1684 for each 1024.
    let shortfall = half_turn.scaled(half_turn).scaled(Pairs::both(simd, (1684 * length) as i16));
    Pairs::both(simd, (length << (DISPLACEMENT_BITS + 1)) as i16) - shortfall
}

/// The high 16 bits of an angle, as both coordinates of a pair.
#[inline(always)]
fn in_both_halves<S: Simd>(angle: i32x16<S>) -> Pairs<S> {
    let high = angle.bitcast::<u32x16<S>>() & 0xffff_0000;
    Pairs::from_words(high | (high >> 16))
}

/// The rate at which the angle changes along a unit tangent.
#[inline(always)]
fn curvature<S: Simd>(gradient: Pairs<S>, tangent: Pairs<S>) -> i32x16<S> {
    // A tangent has one binary place more than an offset.
    gradient.dot(tangent) >> (CURVATURE_SHIFT + 1)
}

/// The cosine and the sine. They are good to 0.0002, and the smaller is exactly zero at each
/// quarter turn, so level and upright lines stay in their row.
#[inline(always)]
fn unit_vector<S: Simd>(angle: i32x16<S>) -> Pairs<S> {
    let simd = angle.simd;
    // The sine is the cosine a quarter turn earlier, so one polynomial gives both.
    let phases = in_both_halves(angle) - Pairs::splat(simd, [0, 16_384]);
    // Folding the phase gives a triangle wave from −1 to 1, which an odd quintic rounds off.
    let half = Pairs::both(simd, 16_384).0 - phases.0.abs();
    let t = Pairs(half.saturating_add(half));
    let square = t.scaled(Pairs(t.0.max(-32_767)));
    let inner = Pairs::both(simd, 10_538) - square.scaled(Pairs::both(simd, 1_191));
    t.scaled(Pairs::both(simd, 25_730) - square.scaled(inner))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use flowtex_simd::{SimdLevel, Words, dispatch};
    use proptest::prelude::*;

    use super::{
        Direction, Front, Pairs, SimdBase, SimdMask, hermite_weights, i32x16, mask32x16,
        unit_vector,
    };

    /// The direction of a rigid rotation about the origin, at a position with 6 binary places.
    fn rotation<S: super::Simd>(at: Pairs<S>) -> Direction<S> {
        let [x, y] = Words::from(at).pair(0).map(|c| f64::from(c) / 64.0);
        let angle = (x.atan2(-y) / TAU * 2_f64.powi(32)) as i64 as i32;
        let gradient = [-y, x].map(|c| (c / (x * x + y * y) / TAU * 2_f64.powi(19)).round() as i16);
        let simd = at.0.simd;
        Direction { angle: i32x16::splat(simd, angle), gradient: Pairs::splat(simd, gradient) }
    }

    proptest! {
        #![proptest_config(flowtex_testkit::properties(64))]

        #[test]
        fn a_unit_vector_is_the_cosine_and_the_sine(angle: i32) {
            let found = dispatch!(SimdLevel::best(), simd => {
                Words::from(unit_vector(i32x16::splat(simd, angle))).pair(0)
            });
            let (sine, cosine) = (f64::from(angle) / 2_f64.powi(32) * TAU).sin_cos();
            prop_assert!((f64::from(found[0]) / 16_384.0 - cosine).abs() < 4e-4);
            prop_assert!((f64::from(found[1]) / 16_384.0 - sine).abs() < 4e-4);
        }

        #[test]
        fn every_point_of_a_rotation_stays_on_its_circle(radius in 30_i16..200, length in 2_usize..12) {
            dispatch!(SimdLevel::best(), simd => {
                let seed = Pairs::splat(simd, [64 * radius, 0]);
                let mut front = Front::new(seed, rotation(seed), 6);
                for _ in 0..200 / length {
                    let prediction = front.predict(length);
                    let known = mask32x16::from_bitmask(simd, 0xffff);
                    let step = front.correct(&prediction, rotation(prediction.position), known);
                    for weights in hermite_weights(length) {
                        let point = Words::from(front.dense_output(&step, length).at(weights));
                        let [x, y] = point.pair(0).map(|c| f64::from(c) / 64.0);
                        assert!((x.hypot(y) - f64::from(radius)).abs() < 0.06, "{x}, {y}");
                    }
                    front = step.end;
                }
            });
        }
    }
}
