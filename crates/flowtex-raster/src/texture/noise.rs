use super::hash::{NoiseBlock, hash, key, mix};
use super::{Direct, Statistics, TEXEL_LENGTH, Texture};
use crate::{Area, Error, Levels, View};
use flowtex_field::check_range;
use flowtex_simd::{SimdLevel, dispatch};
use ndarray::{Array2, ArrayViewMut2, s};
use std::f64::consts::PI;

/// The kinds of [`Noise`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoiseKind {
    /// Independent square texels, uniform from 0 to 1.
    #[default]
    White,
    /// Independent square texels, normal with the mean and variance of `White`.
    Gaussian,
    /// Smooth noise with no detail finer than its grain, with the mean and variance of `White`.
    BandLimited,
    /// Round droplets of 1, scattered over 0.
    Sparse,
}

flowtex_field::named!(NoiseKind, "noise", {
    White => "white",
    Gaussian => "gaussian",
    BandLimited => "band-limited",
    Sparse => "sparse",
});

/// Noise that is a hash of position and seed, so it needs no memory and never repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Noise {
    kind: NoiseKind,
    seed: u64,
    grain: Option<f64>,
    density: Option<f64>,
}

const UNIFORM_DEVIATION: f32 = 0.288_675_13;

impl Noise {
    /// Noise of the given kind.
    pub fn new(kind: NoiseKind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// White noise with one texel to a pixel.
    pub fn white() -> Self {
        Self::default()
    }

    /// Chooses among independent patterns.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the size of a texel, blob or droplet, from 1 to 64 pixels. By default these are 1, 2
    /// and 3 pixels.
    #[must_use]
    pub fn grain(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { grain: pixels.into(), ..self }
    }

    /// Sets the share of the plane that sparse droplets cover, up to 0.5. The default is 0.025.
    #[must_use]
    pub fn density(self, share: impl Into<Option<f64>>) -> Self {
        Self { density: share.into(), ..self }
    }

    /// The grain in pixels: the one that was set, or else the default of this kind of noise.
    pub fn grain_size(&self) -> f64 {
        self.grain.unwrap_or(match self.kind {
            NoiseKind::White | NoiseKind::Gaussian => 1.0,
            NoiseKind::BandLimited => 2.0,
            NoiseKind::Sparse => 3.0,
        })
    }

    fn share(&self) -> f64 {
        self.density.unwrap_or(0.025)
    }

    fn is_plain_white(&self) -> bool {
        self.kind == NoiseKind::White && self.grain_size() == 1.0
    }

    /// White noise with one texel to a pixel, as the line engine hashes it.
    fn plain_white(&self, area: Area, mut out: ArrayViewMut2<'_, f32>) {
        let level = SimdLevel::best();
        let mut texels = vec![0.0; area.width()];
        for (y, mut row) in area.range(1).zip(out.rows_mut()) {
            let mut x = area.corner()[0];
            let mut rest = &mut texels[..];
            while let Some(run) = rest.split_off_mut(..NoiseBlock::rest(x).min(rest.len()))
                && !run.is_empty()
            {
                let block = NoiseBlock::at([x, y], self.seed);
                dispatch!(level, _ => for (index, texel) in run.iter_mut().enumerate() {
                    *texel = uniform(block.bits([(x as u16).wrapping_add(index as u16), y as u16]));
                });
                x += run.len() as i64;
            }
            row.assign(&ndarray::aview1(&texels));
        }
    }

    fn texels(
        &self,
        area: Area,
        grain: f64,
        mut out: ArrayViewMut2<'_, f32>,
        value: impl Fn(u32) -> f32,
    ) {
        let texel = |pixel: i64| ((pixel as f64 + 0.5) / grain).floor() as i64;
        let columns: Vec<u32> = area.range(0).map(|x| key(texel(x), self.seed)).collect();
        for (y, mut row) in area.range(1).zip(out.rows_mut()) {
            let row_key = key(texel(y), !self.seed);
            row.zip_mut_with(&ndarray::aview1(&columns), |out, column| {
                *out = value(mix(column ^ row_key))
            });
        }
    }

    /// White noise blurred by a Gaussian, and scaled back to its variance.
    fn band_limited(&self, area: Area, mut out: ArrayViewMut2<'_, f32>) {
        let taps = gaussian_taps(self.grain_size());
        let wide = area.grown(taps.len() / 2);
        let mut white = Array2::zeros((wide.height(), wide.width()));
        self.texels(wide, 1.0, white.view_mut(), |bits| uniform(bits) - 0.5);
        let mut across = Array2::zeros((wide.height(), area.width()));
        for (i, &tap) in taps.iter().enumerate() {
            across.scaled_add(tap, &white.slice(s![.., i..i + area.width()]));
        }
        out.fill(0.5);
        for (i, &tap) in taps.iter().enumerate() {
            out.scaled_add(tap, &across.slice(s![i..i + area.height(), ..]));
        }
    }

    /// One droplet at a random place in each cell of a grid, which avoids clumps and voids.
    fn droplets(&self, area: Area, mut out: ArrayViewMut2<'_, f32>) {
        let radius = self.grain_size() / 2.0;
        let spacing = radius * (PI / self.share()).sqrt();
        let near = area.grown(radius as usize + 2);
        let cells = |axis| {
            let range = near.range(axis);
            (range.start as f64 / spacing).floor() as i64..=(range.end as f64 / spacing) as i64
        };
        out.fill(0.0);
        for (j, i) in cells(1).flat_map(|j| cells(0).map(move |i| (j, i))) {
            let bits = hash([i, j], self.seed);
            let place = |cell: i64, bits| (cell as f64 + f64::from(uniform(bits))) * spacing;
            let [x, y] = [place(i, bits), place(j, mix(bits))];
            let spot =
                Area::new([x.floor() as i64, y.floor() as i64], [1, 1]).grown(radius as usize + 2);
            let (spot, [left, top]) = (spot.intersection(&area), area.corner());
            for (row, column) in spot.range(1).flat_map(|r| spot.range(0).map(move |c| (r, c))) {
                let distance = (column as f64 + 0.5 - x).hypot(row as f64 + 0.5 - y);
                let texel = &mut out[[(row - top) as usize, (column - left) as usize]];
                *texel = texel.max((radius + 0.5 - distance).min(1.0) as f32);
            }
        }
    }
}

impl Texture for Noise {
    fn fill(&self, _: &View, area: Area, _: usize, out: ArrayViewMut2<'_, f32>) {
        match self.kind {
            NoiseKind::White if self.is_plain_white() => self.plain_white(area, out),
            NoiseKind::White => self.texels(area, self.grain_size(), out, uniform),
            NoiseKind::Gaussian => {
                self.texels(area, self.grain_size(), out, |bits| {
                    0.5 + UNIFORM_DEVIATION * normal(bits)
                });
            }
            NoiseKind::BandLimited => self.band_limited(area, out),
            NoiseKind::Sparse => self.droplets(area, out),
        }
    }

    fn direct(&self, _: &View, _: usize) -> Option<Direct<'_>> {
        self.is_plain_white().then_some(Direct::WhiteNoise { seed: self.seed })
    }

    fn statistics(&self, _: &View) -> Result<Statistics, Error> {
        let grain = check_range("grain", self.grain_size(), 1.0, 64.0)?;
        let share = check_range("density", self.share(), 1e-4, 0.5)?;
        let dense =
            |length| Statistics::new(Levels::new(0.5, UNIFORM_DEVIATION), length).dense_noise(true);
        Ok(match self.kind {
            NoiseKind::White | NoiseKind::Gaussian => dense(TEXEL_LENGTH * grain),
            NoiseKind::BandLimited => {
                dense(f64::from(gaussian_taps(grain).iter().sum::<f32>().powi(2)))
            }
            NoiseKind::Sparse => {
                // The soft rim adds a little to a droplet's area, and takes from its square's.
                let mean = share * (1.0 + 1.0 / (3.0 * grain * grain));
                let variance = mean * (1.0 - 2.0 / (3.0 * grain + 1.0) - mean);
                let levels = Levels::new(mean as f32, variance.sqrt() as f32).bounded(0.0, 1.0);
                Statistics::new(levels, 0.85 * grain + 0.3)
            }
        })
    }
}

/// A Gaussian whose blur has a correlation length of `grain`, scaled so that its squares sum to 1.
fn gaussian_taps(grain: f64) -> Vec<f32> {
    let sigma = grain / (2.0 * PI.sqrt());
    let reach = (3.5 * sigma).ceil() as i32;
    let taps: Vec<f64> =
        (-reach..=reach).map(|i| (-0.5 * (f64::from(i) / sigma).powi(2)).exp()).collect();
    let norm = taps.iter().map(|tap| tap * tap).sum::<f64>().sqrt();
    taps.iter().map(|tap| (tap / norm) as f32).collect()
}

#[inline]
fn uniform(bits: u32) -> f32 {
    (bits >> 8) as i32 as f32 / 16_777_216.0
}

/// The Box-Muller transform.
fn normal(bits: u32) -> f32 {
    (-2.0 * (1.0 - uniform(bits)).ln()).sqrt() * (std::f32::consts::TAU * uniform(mix(!bits))).cos()
}
