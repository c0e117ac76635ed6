//! Noise that fills space, so that it has no seams.

use flowtex_field::check_range;
use flowtex_kernel::Cut;
use flowtex_raster::{Levels, hash};
use flowtex_simd::prelude::*;
use flowtex_simd::{f32x16, i32x16};

use crate::Error;

/// The choice of noise, as the settings of a technique hold it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Texture {
    pub seed: u64,
    pub grain: Option<f64>,
    pub spacing: Option<f64>,
}

impl Texture {
    pub(crate) fn checked(&self) -> Result<Solid, Error> {
        check_range("grain", self.grain.unwrap_or(1.0), 1.0, 64.0)?;
        let noise = self.solid();
        if let Some(spacing) = self.spacing {
            check_range("spacing", spacing, noise.grain.into(), 100.0)?;
        }
        Ok(noise)
    }

    pub(crate) fn solid(&self) -> Solid {
        let usual_grain = if self.spacing.is_some() { DROPLET_DIAMETER } else { 1.0 };
        Solid {
            key: hash([0, 0], self.seed),
            grain: self.grain.unwrap_or(usual_grain) as f32,
            spacing: self.spacing.map(|spacing| spacing as f32),
        }
    }
}

/// Cubes, uniform about zero; or droplets on zero, one in each larger cube.
#[derive(Clone, Copy)]
pub(crate) struct Solid {
    key: u32,
    /// The side of a cube, or the diameter of a droplet.
    grain: f32,
    /// The distance between droplets, if the noise is sparse.
    spacing: Option<f32>,
}

const DROPLET_DIAMETER: f64 = 3.0;

impl Solid {
    /// How a kernel that the end of its line cuts short is made up for.
    pub(crate) fn cut(&self) -> Cut {
        if self.spacing.is_some() { Cut::KeepMean } else { Cut::KeepVariance }
    }

    #[inline(always)]
    fn bits(&self, [x, y, z]: [u32; 3]) -> u32 {
        let mix = |bits: u32, factor: u32| (bits ^ bits >> 16).wrapping_mul(factor);
        let bits = mix(mix(x.wrapping_add(self.key), 0x9e37_79b1).wrapping_add(y), 0x85eb_ca6b)
            .wrapping_add(z);
        mix(mix(bits, 0xc2b2_ae35), 0x27d4_eb2f)
    }

    /// [`at`](Self::at) in each lane.
    #[inline(always)]
    pub(crate) fn in_lanes<S: Simd>(&self, [x, y, z]: [f32x16<S>; 3]) -> f32x16<S> {
        if self.spacing.is_some() {
            return f32x16::from_fn(x.simd, |lane| self.at([x[lane], y[lane], z[lane]]));
        }
        let per_grain = self.grain.recip();
        let [x, y, z] = [x * per_grain, y * per_grain, z * per_grain];
        let (y, z) = (y.to_int::<i32x16<S>>().to_array(), z.to_int::<i32x16<S>>().to_array());
        let mut bits = x.to_int::<i32x16<S>>().to_array();
        for (lane, bits) in bits.iter_mut().enumerate() {
            *bits = self.bits([*bits as u32, y[lane] as u32, z[lane] as u32]) as i32;
        }
        i32x16::load_array(x.simd, bits).to_float::<f32x16<S>>() * (1.0 / 4_294_967_296.0)
    }

    /// The value at a point with no negative coordinate.
    #[inline(always)]
    pub(crate) fn at(&self, [x, y, z]: [f32; 3]) -> f32 {
        let Some(spacing) = self.spacing else {
            let cell = [x, y, z].map(|position| (position * self.grain.recip()) as u32);
            return self.bits(cell) as i32 as f32 / 4_294_967_296.0;
        };
        let cell = [(x / spacing) as u32, (y / spacing) as u32, (z / spacing) as u32];
        let radius = self.grain / 2.0;
        let (bits, mut square) = (self.bits(cell), 0.0);
        for (axis, position) in [x, y, z].into_iter().enumerate() {
            let within = radius
                + (bits >> (2 + 10 * axis) & 1023) as f32 / 1023.0 * (spacing - 2.0 * radius);
            square += (position - cell[axis] as f32 * spacing - within).powi(2);
        }
        (1.0 - square / (radius * radius)).max(0.0)
    }

    /// What is added to the noise, and the levels after a streak of `length`.
    pub(crate) fn levels(&self, length: f64) -> (f32, Levels) {
        match self.spacing {
            None => (
                0.5,
                Levels::new(
                    0.5,
                    ((0.9 * f64::from(self.grain) / length).min(1.0) / 12.0).sqrt() as f32,
                ),
            ),
            // The streak of a droplet is at most this bright, and is to be white.
            Some(_) => (
                0.0,
                Levels::new(0.0, 0.2 * (2.0 / 3.0 * self.grain / length as f32).min(1.0))
                    .bounded(0.0, 1.0),
            ),
        }
    }
}
