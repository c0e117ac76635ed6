//! The size of a spot at each speed.

use crate::Spot;
use crate::spot::Sharpness;

/// The number of speeds, evenly spaced from zero to the top speed, that have a size of their own.
const SPEEDS: usize = 255;
/// The fraction of the full stretch that the slowest flow gets. More shows its direction better,
/// and leaves less of the range to show speed.
const LEAST_STRETCH: f32 = 0.3;

/// The size of a spot.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    /// Along the flow and across it, in pixels.
    pub semi_axes: [f32; 2],
    pub sharpness: Sharpness,
    /// The factor on its weights that gives spots of every size one contrast.
    pub amplitude: f32,
}

/// What decides a spot's shape, apart from the field.
#[derive(Clone, Copy)]
pub(crate) struct Shaping {
    pub spot: Spot,
    /// The length of the LIC box that has the same contrast.
    pub length: f64,
    /// How much longer a spot is at the top speed, in radii.
    pub stretch: f32,
    pub is_proportional: bool,
    pub is_bent: bool,
    /// The phase of a ripple along the spot in turns, from 0 to 1.
    pub phase: Option<f32>,
    /// Whether the texture is noise, whose variance must be kept, or a picture, whose mean must.
    pub is_noise: bool,
}

/// The index among [`Shaping::profiles`] for a speed, which is given as a fraction of the top speed.
/// Still water has the first, and so has a gap.
#[inline(always)]
pub(crate) fn profile_index(speed: f32) -> u8 {
    if speed > 0.0 { (1.5 + speed.min(1.0) * (SPEEDS - 1) as f32) as u8 } else { 0 }
}

impl Shaping {
    /// The round spot of still water, and then the spot of each speed.
    pub(crate) fn profiles(&self) -> Vec<Profile> {
        let least = if self.is_proportional { 0.0 } else { LEAST_STRETCH };
        let stretch_at = |index: usize| least + (1.0 - least) * index as f32 / (SPEEDS - 1) as f32;
        let stretches = std::iter::once(0.0).chain((0..SPEEDS).map(stretch_at));
        stretches.map(|share| self.profile(1.0 + self.stretch * share)).collect()
    }

    /// The spot at the top speed.
    pub(crate) fn longest(&self) -> Profile {
        self.profile(1.0 + self.stretch)
    }

    /// How many pixels from its centre a spot may reach.
    pub(crate) fn reach(&self) -> usize {
        self.longest().semi_axes[0].hypot(self.profile(1.0).semi_axes[1]) as usize + 2
    }

    /// The spot that is `factor` times as long as the round one. It is as many times narrower, until
    /// it is as thin as the pixels allow.
    fn profile(&self, factor: f32) -> Profile {
        let [sum, power] = self.spot.integrals(self.spot.sharpness([f32::INFINITY; 2]));
        let radius = ((self.length * power).sqrt() / sum) as f32;
        let factor = if self.spot == Spot::Line { 2.0 * radius } else { factor };
        let semi_axes =
            [radius * factor, radius / factor].map(|axis| axis.max(self.spot.thinnest()));
        let sharpness = self.spot.sharpness(semi_axes);

        let area = f64::from(semi_axes[0] * semi_axes[1]);
        let integrals = self.spot.integrals(sharpness);
        let gains = self.phase.map_or([1.0; 2], |phase| self.spot.ripple_gains(sharpness, phase));
        let [sum, power] = [0, 1].map(|i| area * integrals[i] * gains[i]);
        // A box of length L has a sum of 1, and a sum of squares of 1/L.
        let amplitude = if self.is_noise { self.length * power } else { sum * sum }.sqrt().recip();
        Profile { semi_axes, sharpness, amplitude: amplitude as f32 }
    }
}
