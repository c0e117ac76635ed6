//! The shapes of spots, as functions of the position within them.

use std::f64::consts::PI;

use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, dispatch, f32x8};

/// The shape of a spot, or of a kernel, as in Figure 4 of de Leeuw and van Liere.
///
/// All but [`Line`](Self::Line) are antialiased: their edges fade over about a pixel, and they are
/// never drawn thinner than the pixels can resolve.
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
    /// A rasterised line of one pixel's width and the full length, at any speed. As a kernel that
    /// is not bent, this is DDA convolution.
    Line,
    /// An anisotropic low-pass filter: a peak within a negative ring. It passes low frequencies
    /// evenly and cuts off sharply, and covers five times the area of a dome.
    LowPass,
}

flowtex_field::named!(Spot, "spot", {
    Dome => "dome", Disc => "disc", Rectangle => "rectangle", Triangle => "triangle",
    Line => "line", LowPass => "low-pass",
});

/// The radius in pixels of the disc that covers as many pixels as a LIC kernel of this length does.
/// This is Eq. 9 of de Leeuw and van Liere.
pub fn radius_for_length(length: f64) -> f64 {
    (length / PI).sqrt()
}

/// The length of the LIC kernel that covers as many pixels as a disc of this radius does.
pub fn length_for_radius(radius: f64) -> f64 {
    PI * radius * radius
}

/// The slopes of the edges of a shape with a flat top, along and across, in units of its semi-axes.
/// At 1, an edge falls all the way from the middle.
pub(crate) type Sharpness = [f32; 2];

impl Spot {
    /// The thinnest semi-axis, in pixels, at which the samples of the shape add up to nearly the
    /// same total wherever it lies. A thinner spot would break into dashes and cause moiré.
    pub(crate) fn thinnest(self) -> f32 {
        match self {
            Self::Line => 0.0,
            Self::LowPass => 2.6,
            _ => 1.2,
        }
    }

    /// The sharpness at which the edges of a spot with these semi-axes are about a pixel wide.
    pub(crate) fn sharpness(self, [long, short]: [f32; 2]) -> Sharpness {
        if matches!(self, Self::Dome | Self::Triangle) { [long, 1.0] } else { [long, short] }
    }

    /// The integral of the shape and of its square, with semi-axes of 1.
    pub(crate) fn integrals(self, sharpness: Sharpness) -> [f64; 2] {
        // An edge of slope k loses these fractions of the two integrals of a flat top.
        let [along, across] =
            sharpness.map(|slope| [0.5, 2.0 / 3.0].map(|loss| 1.0 - loss / f64::from(slope)));
        match self {
            Self::Dome | Self::Disc => across.map(|kept| PI * kept),
            Self::Rectangle | Self::Triangle => [0, 1].map(|i| 4.0 * along[i] * across[i]),
            Self::Line => [4.0; 2],
            Self::LowPass => [PI / 10.0, PI / 14.0],
        }
    }

    /// The factors by which a ripple with this phase changes the two [integrals](Self::integrals).
    pub(crate) fn ripple_gains(self, sharpness: Sharpness, phase: f32) -> [f64; 2] {
        const STEPS: usize = 32;
        let mut plain = [0.0; 2];
        let mut rippled = [0.0; 2];
        dispatch!(SimdLevel::best(), simd => for step in 0..STEPS {
            let along = f32x8::splat(simd, (2 * step + 1) as f32 / STEPS as f32 - 1.0);
            let across = f32x8::from_fn(simd, |lane| (lane as f32 + 0.5) / 8.0);
            let weights = self.weight(along, across, sharpness);
            let waved = weights * ripple(along * self.waves() - phase);
            for (sums, weights) in [(&mut plain, weights), (&mut rippled, waved)] {
                sums[0] += weights.to_array().iter().sum::<f32>();
                sums[1] += (weights * weights).to_array().iter().sum::<f32>();
            }
        });
        [0, 1].map(|i| f64::from(rippled[i] / plain[i]))
    }

    /// The weight at offsets along and across, in semi-axes.
    #[inline(always)]
    pub(crate) fn weight<S: Simd>(
        self,
        along: f32x8<S>,
        across: f32x8<S>,
        sharpness: Sharpness,
    ) -> f32x8<S> {
        let zero = f32x8::splat(along.simd, 0.0);
        let one = f32x8::splat(along.simd, 1.0);
        let dome = (one - along * along - across * across).max(zero);
        match self {
            Self::Dome => dome,
            Self::Disc => (dome * sharpness[1]).min(one),
            Self::Rectangle | Self::Triangle => {
                let ends = ((one - along.abs()) * sharpness[0]).max(zero).min(one);
                ends * ((one - across.abs()) * sharpness[1]).max(zero).min(one)
            }
            Self::Line => along.abs().max(across.abs()).simd_lt(one).select(one, zero),
            // (1 − r²)³ (1 − 3r²) has no second moment, so its response is flat at low frequencies.
            Self::LowPass => dome * dome * dome * (dome * 3.0 - 2.0),
        }
    }

    /// The number of a ripple's waves along one semi-axis. The low-pass kernel has more, since its
    /// peak is only half its length.
    pub(crate) fn waves(self) -> f32 {
        if self == Self::LowPass { 2.0 } else { 1.0 }
    }
}

/// Nearly 1 + cos(2π · `turns`), the Hanning ripple, for `turns` above −16.
#[inline(always)]
pub(crate) fn ripple<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    let triangle = ((turns + 16.0).fract() * 2.0 - 1.0).abs();
    triangle * triangle * (triangle * -4.0 + 6.0)
}
