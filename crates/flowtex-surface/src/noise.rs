//! Noise that fills space, so that it has no seams.

use flowtex_raster::{Levels, hash};
use flowtex_simd::prelude::*;
use flowtex_simd::{f32x16, i32x16};

/// Cubes of one unit, uniform about zero; or droplets on zero, one in each larger cube.
#[derive(Clone, Copy)]
pub(crate) struct Solid {
    key: u32,
    /// The distance between droplets, if the noise is sparse.
    pub spacing: Option<f32>,
}

const DROPLET_RADIUS: f32 = 1.5;

impl Solid {
    pub(crate) fn new(seed: u64, spacing: Option<f32>) -> Self {
        Self { key: hash([0, 0], seed), spacing }
    }

    #[inline(always)]
    fn bits(&self, [x, y, z]: [u32; 3]) -> u32 {
        let mix = |bits: u32, factor: u32| (bits ^ bits >> 16).wrapping_mul(factor);
        let bits = mix(mix(x.wrapping_add(self.key), 0x9e37_79b1).wrapping_add(y), 0x85eb_ca6b)
            .wrapping_add(z);
        mix(mix(bits, 0xc2b2_ae35), 0x27d4_eb2f)
    }

    /// [`at`](Self::at) in each lane, for noise that is not sparse.
    #[inline(always)]
    pub(crate) fn cubes<S: Simd>(&self, [x, y, z]: [f32x16<S>; 3]) -> f32x16<S> {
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
            return self.bits([x as u32, y as u32, z as u32]) as i32 as f32 / 4_294_967_296.0;
        };
        let cell = [(x / spacing) as u32, (y / spacing) as u32, (z / spacing) as u32];
        let (bits, mut square) = (self.bits(cell), 0.0);
        for (axis, position) in [x, y, z].into_iter().enumerate() {
            let within = DROPLET_RADIUS
                + (bits >> (2 + 10 * axis) & 1023) as f32 / 1023.0
                    * (spacing - 2.0 * DROPLET_RADIUS);
            square += (position - cell[axis] as f32 * spacing - within).powi(2);
        }
        (1.0 - square / (DROPLET_RADIUS * DROPLET_RADIUS)).max(0.0)
    }

    /// What is added to the noise, and the levels after a streak of `length`.
    pub(crate) fn levels(&self, length: f64) -> (f32, Levels) {
        match self.spacing {
            None => (0.5, Levels::new(0.5, (0.9 / 12.0 / length).sqrt() as f32)),
            // The streak of a droplet is at most this bright, and is to be white.
            Some(_) => (
                0.0,
                Levels::new(0.0, 0.2 * 4.0 / 3.0 * DROPLET_RADIUS / length as f32)
                    .bounded(0.0, 1.0),
            ),
        }
    }
}

/// A line's weight at the square of its distance from a texel's centre.
#[inline(always)]
pub(crate) fn nearness(square: f32) -> f32 {
    (1.0 - square * (1.0 / 0.6)).max(0.1).powi(8)
}

/// Every number below `count` once, in an order that jumps about.
pub(crate) fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let gcd = |mut a: usize, mut b: usize| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let stride = ((0.618_034 * count as f64) as usize..=count)
        .find(|&stride| gcd(stride, count) == 1)
        .unwrap_or(1);
    (0..count).scan(0, move |at, _| {
        *at += stride;
        *at -= if *at >= count { count } else { 0 };
        Some(*at)
    })
}
