//! The pixels of HEALPix, after Górski and others, "HEALPix: a framework for high-resolution
//! discretization and fast analysis of data distributed on the sphere".

use std::f64::consts::TAU;

use crate::read::ring::interpolate;

/// A ring with no more pixels than this is interpolated by its Fourier series.
///
/// Round a pole, Q and U follow the turning meridians, and vary as twice the longitude. Straight
/// lines between a few pixels would bend and shorten them. From 64 pixels on, that is below 0.01°.
const FOURIER_PIXELS: usize = 64;

/// The division of the sphere into 12 × `nside`² pixels, which lie on 4 × `nside` − 1 parallels.
#[derive(Clone, Copy)]
pub(super) struct Sphere {
    pub nside: u64,
}

/// One parallel.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    /// The number of its first pixel in the RING scheme.
    pub first: u64,
    pub len: usize,
    /// How far east of the prime meridian that pixel is: 0 or half a pixel.
    pub shift: f64,
    pub latitude: f64,
}

impl Sphere {
    pub(super) fn pixels(self) -> u64 {
        12 * self.nside * self.nside
    }

    /// The ring with this number, from 1 next to the north pole. A pole is a ring of no pixels.
    pub(super) fn ring(self, number: u64) -> Ring {
        let n = self.nside;
        let from_pole = number.min(4 * n - number);
        if from_pole >= n {
            let sine = 2.0 * (2.0 * n as f64 - number as f64) / (3.0 * n as f64);
            let shift = if (number - n).is_multiple_of(2) { 0.5 } else { 0.0 };
            let first = 2 * n * (n - 1) + 4 * n * (number - n);
            return Ring { first, len: 4 * n as usize, shift, latitude: sine.asin().to_degrees() };
        }
        let latitude =
            90.0 - 2.0 * (from_pole as f64 / (6_f64.sqrt() * n as f64)).asin().to_degrees();
        let (first, latitude) = match number == from_pole {
            true => (2 * from_pole * from_pole.saturating_sub(1), latitude),
            false => (self.pixels() - 2 * from_pole * (from_pole + 1), -latitude),
        };
        Ring { first, len: 4 * from_pole as usize, shift: 0.5, latitude }
    }

    /// The number of the ring that holds a pixel of the RING scheme.
    pub(super) fn ring_of(self, pixel: u64) -> u64 {
        let n = self.nside;
        let cap = 2 * n * (n - 1);
        let from_pole = |pixel: u64| (1 + 2 * pixel).isqrt().div_ceil(2);
        match pixel {
            _ if pixel < cap => from_pole(pixel),
            _ if pixel < self.pixels() - cap => n + (pixel - cap) / (4 * n),
            _ => 4 * n - from_pole(self.pixels() - 1 - pixel),
        }
    }

    /// The number in the RING scheme of a pixel of the NESTED one, whose `nside` is a power of two.
    pub(super) fn unnested(self, pixel: u64) -> u64 {
        let n = self.nside;
        let bits = 2 * n.trailing_zeros();
        let (face, within) = (pixel >> bits, pixel & ((1 << bits) - 1));
        // The bits of the steps north-east and north-west from the face's south corner alternate.
        let [x, y] = [within, within >> 1].map(even_bits);
        let number = (face / 4 + 2) * n - x - y - 1;
        let quarter = number.min(4 * n - number).min(n);
        let first = match number {
            _ if number < n => 2 * number * (number - 1),
            _ if number <= 3 * n => 2 * n * (n - 1) + 4 * n * (number - n),
            _ => self.pixels() - 2 * quarter * (quarter + 1),
        };
        // The middle of a face is at this many eighths of a turn, and a pixel is two steps wide.
        let eighths = 2 * (face % 4) + u64::from(face / 4 != 1);
        let steps = (8 + eighths) * quarter + x - y;
        first + (steps / 2) % (4 * quarter)
    }
}

fn even_bits(bits: u64) -> u64 {
    let masks = [
        0x3333_3333_3333_3333,
        0x0f0f_0f0f_0f0f_0f0f,
        0x00ff_00ff_00ff_00ff,
        0x0000_ffff_0000_ffff,
        0xffff_ffff,
    ];
    let squeeze = |bits: u64, (mask, step): (u64, u32)| (bits | bits >> (1 << step)) & mask;
    masks.into_iter().zip(0..).fold(bits & 0x5555_5555_5555_5555, squeeze)
}

impl Ring {
    /// Interpolates the ring's `values` at longitudes in degrees from −360 on.
    ///
    /// `next` are the values of the neighbouring ring on the side of the equator.
    pub(super) fn resample(
        &self,
        values: &[f32],
        next: &[f32],
        longitudes: &[f64],
        out: &mut [f32],
    ) {
        let is_whole = |values: &[f32]| values.iter().all(|value| value.is_finite());
        if self.len > FOURIER_PIXELS || !is_whole(values) {
            for (out, longitude) in out.iter_mut().zip(longitudes) {
                *out = interpolate(
                    values,
                    (longitude / 360.0 + 2.0) * self.len as f64 - self.shift,
                    true,
                );
            }
            return;
        }
        let mut series: Vec<_> =
            (0..=self.len / 2).map(|order| harmonic(values, self.shift, order)).collect();
        if self.len == 4 && next.len() == 8 && is_whole(next) {
            // The four pixels round a pole all lie where cos 2φ is 0, so that term is the next ring's.
            series[2][0] = harmonic(next, 0.5, 2)[0];
            // They also take cos 3φ for −cos φ, and sin 3φ for sin φ. In Q and U those terms grow with
            // the distance from the pole, so they are half of the next ring's.
            let [a, b] = harmonic(next, 0.5, 3).map(|coefficient| coefficient / 2.0);
            series[1] = [series[1][0] + a, series[1][1] - b];
            series.push([a, b]);
        }
        for (out, longitude) in out.iter_mut().zip(longitudes) {
            let (sin, cos) = longitude.to_radians().sin_cos();
            // Horner's rule for the real part of the sum of (a − ib) exp(imφ).
            let step = |[re, im]: [f64; 2], &[a, b]: &[f64; 2]| {
                [re * cos - im * sin + a, re * sin + im * cos - b]
            };
            *out = series.iter().rfold([0.0; 2], step)[0] as f32;
        }
    }
}

/// The coefficients of cos mφ and sin mφ in the series through a ring's values.
fn harmonic(values: &[f32], shift: f64, order: usize) -> [f64; 2] {
    let count = values.len() as f64;
    let weight = if order == 0 || 2 * order == values.len() { 1.0 } else { 2.0 } / count;
    values.iter().enumerate().fold([0.0; 2], |[a, b], (index, &value)| {
        let (sin, cos) = (TAU * order as f64 * (index as f64 + shift) / count).sin_cos();
        [a + weight * f64::from(value) * cos, b + weight * f64::from(value) * sin]
    })
}
