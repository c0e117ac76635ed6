use crate::retouch::Retouch;
use crate::tone::Tone;
use crate::{Color, ColorKey, Depth, Equalize, Error, Paint, Picture, relief};
use flowtex_field::check_range;
use flowtex_raster::{Area, Image, Levels, View};
use flowtex_simd::fearless_simd::{f32x4, u8x16, u32x4, u32x8};
use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, dispatch};
use ndarray::s;
use rayon::prelude::*;

/// A [`Paint`] that has been checked, with its colour range settled.
#[derive(Clone)]
pub struct Painter<'a> {
    paint: Paint<'a>,
    key: Option<ColorKey>,
    /// For each step of the colour map, the colour at tone 0 and its change up to tone 1. The last
    /// entry is the grey of a pixel with no colour.
    ramps: Vec<[[f32; 4]; 2]>,
}

impl std::fmt::Debug for Painter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Painter").field("key", &self.key).finish_non_exhaustive()
    }
}

const STEPS: usize = 1024;
/// Rows that one thread paints at a time.
const BAND: usize = 64;

impl<'a> Painter<'a> {
    pub(crate) fn new(paint: Paint<'a>, view: &View) -> Result<Self, Error> {
        check_range("contrast", paint.contrast, 0.01, 100.0)?;
        check_range("relief", paint.relief, 0.0, 10.0)?;
        let strength = paint.strength.unwrap_or(paint.blend.default_strength());
        let strength = check_range("strength", strength, 0.0, 1.0)? as f32;
        let key = paint.coloring.as_ref().map(|coloring| coloring.key(view)).transpose()?;
        let colors =
            key.iter().flat_map(|key| (0..STEPS).map(|i| key.color(i as f64 / (STEPS - 1) as f64)));
        let ends =
            colors.map(|color| paint.blend.ends(color, strength)).chain([[[0.0; 3], [1.0; 3]]]);
        let ramp = |[a, b]: [[f32; 3]; 2]| {
            [[a[0], a[1], a[2], 1.0], [b[0] - a[0], b[1] - a[1], b[2] - a[2], 0.0]]
        };
        let ramps = ends.map(ramp).collect();
        Ok(Self { paint, key, ramps })
    }

    /// Which colour stands for which value, unless the picture is grey.
    pub fn key(&self) -> Option<&ColorKey> {
        self.key.as_ref()
    }

    /// What the colour stands for, unless the picture is grey.
    pub fn coloring(&self) -> Option<&crate::Coloring<'a>> {
        self.paint.coloring.as_ref()
    }

    /// The colouring by a direction in space, if that takes the place of a scalar.
    pub fn direction_colors(&self) -> Option<&crate::DirectionColors<'a>> {
        self.paint.direction_colors.as_ref()
    }

    /// The colour where there is no data.
    pub fn background(&self) -> Color {
        self.paint.background
    }

    /// What is drawn over the picture, if it is a map.
    pub fn basemap(&self) -> Option<&crate::Basemap> {
        self.paint.basemap.as_ref()
    }

    /// The bits in each channel.
    pub fn depth(&self) -> Depth {
        self.paint.depth
    }

    /// Whether parts of an image would not join up if they were painted apart.
    pub fn needs_whole_image(&self) -> bool {
        self.paint.equalize != Equalize::None
    }

    /// The pixels beyond an area that [`apply_within`](Self::apply_within) looks at.
    pub fn margin(&self) -> usize {
        usize::from(self.paint.relief > 0.0)
    }

    /// The intensities that are painted darkest and lightest, in an image with these levels and
    /// this many channels. The tone is linear between them.
    ///
    /// There are none with relief or equalisation, where a pixel's tone depends on other pixels.
    pub fn tone_range(&self, levels: Levels, channels: usize) -> Option<[f32; 2]> {
        let is_local = self.margin() == 0 && !self.needs_whole_image();
        is_local.then(|| self.linear_tone(levels, channels).range())
    }

    fn linear_tone(&self, levels: Levels, channels: usize) -> Tone {
        let unit_range = Levels::new(0.5, 1.0).bounded(0.0, 1.0);
        let levels = if self.paint.stretch { levels } else { unit_range };
        Tone::linear(levels, channels, self.paint.contrast as f32)
    }

    /// Paints the part of an image within `area`. If the image also holds the
    /// [`margin`](Self::margin), the pixels are those of the whole picture.
    pub fn apply_within(&self, image: &Image, area: Area) -> Picture {
        let (whole, area) = (image.area(), area.intersection(&image.area()));
        if area.size().contains(&0) {
            return Picture::filled(0, 0, self.paint.depth, Color::TRANSPARENT);
        }
        let [rows, columns] = whole.place_of(&area);
        self.paint(image, image, rows.clone()).cropped([0..rows.len(), columns])
    }

    /// Every colour with every tone, to choose a palette from.
    pub fn swatch(&self) -> Picture {
        if self.paint.direction_colors.is_some() {
            return crate::direction_colors::swatch();
        }
        let ramps: Vec<_> = self.ramps[..(self.ramps.len() - 1).max(1)].iter().step_by(4).collect();
        let mut swatch = Picture::filled(64, ramps.len(), Depth::Eight, Color::TRANSPARENT);
        for (row, column) in ndarray::indices((ramps.len(), 64)) {
            let [base, change] = ramps[row];
            swatch.cover(
                column,
                row,
                std::array::from_fn(|i| {
                    (base[i] + change[i] * column as f32 / 63.0).clamp(0.0, 1.0)
                }),
            );
        }
        swatch
    }

    /// Paints an image, or the part of one that it holds.
    pub fn apply(&self, image: &Image) -> Picture {
        self.paint(image, image, 0..image.area().height())
    }

    /// Paints an image, with relief from the streaks of another.
    ///
    /// # Errors
    ///
    /// [`Error::ReliefSize`] unless the two images cover the same area.
    pub fn apply_with_heights(&self, image: &Image, heights: &Image) -> Result<Picture, Error> {
        if heights.area() != image.area() {
            return Err(Error::ReliefSize {
                heights: heights.area().size(),
                image: image.area().size(),
            });
        }
        Ok(self.paint(image, heights, 0..image.area().height()))
    }

    fn paint(&self, image: &Image, heights: &Image, part: std::ops::Range<usize>) -> Picture {
        let tone = match self.paint.equalize {
            Equalize::None => self.linear_tone(image.levels(), image.channels().dim().0),
            other => Tone::equalized(image, other == Equalize::Adaptive),
        };
        let (width, level) = (image.area().width(), SimdLevel::best());
        let job = Job {
            painter: self,
            image,
            tone,
            heights,
            height_tone: Tone::linear(heights.levels(), 1, 1.0),
        };
        let mut picture = Picture::filled(width, part.len(), self.paint.depth, Color::TRANSPARENT);
        let stride = picture.stride();
        let mut rows: Vec<&mut [u8]> =
            picture.bytes_mut().chunks_exact_mut(stride.max(1)).collect();
        if !image.view().is_y_down() {
            rows.reverse();
        }
        rows.par_chunks_mut(BAND)
            .enumerate()
            .for_each(|(band, rows)| job.band(level, part.start + band * BAND, rows));
        Retouch { paint: &self.paint, key: self.key(), image, rows: part.clone() }
            .apply(&mut picture);
        if let Some(basemap) = &self.paint.basemap {
            let [left, bottom] = image.area().corner();
            let area = Area::new([left, bottom + part.start as i64], [width, part.len()]);
            basemap.draw(&mut picture, image.view(), area);
        }
        picture
    }
}

/// The painting of one image.
struct Job<'j> {
    painter: &'j Painter<'j>,
    image: &'j Image,
    tone: Tone,
    heights: &'j Image,
    height_tone: Tone,
}

/// One row on its way to the picture.
struct Row {
    /// Each channel's tones, one channel after another.
    tones: Vec<f32>,
    ramps: Vec<u32>,
    light: Vec<f32>,
}

impl Job<'_> {
    fn band(&self, level: SimdLevel, first: usize, out: &mut [&mut [u8]]) {
        let (area, paint) = (self.image.area(), &self.painter.paint);
        let (width, rows) = (area.width(), out.len());
        let tones = vec![0.0; width * self.image.channels().dim().0];
        let mut row = Row { tones, ramps: vec![0; width], light: vec![1.0; width] };
        let is_plain =
            row.tones.len() == width && paint.relief == 0.0 && paint.depth == Depth::Eight;
        let mut paint_row = |index: usize, colors: &[f64]| {
            if paint.relief > 0.0 {
                relief::light(
                    self.heights,
                    &self.height_tone,
                    paint.relief as f32,
                    first + index,
                    &mut row.light,
                );
            }
            dispatch!(level, simd => {
                self.prepare(first + index, colors, &mut row);
                if is_plain {
                    self.write_plain(simd, &row, out[index]);
                } else {
                    self.write(simd, &row, out[index]);
                }
            });
        };
        let band = Area::new([area.corner()[0], area.corner()[1] + first as i64], [width, rows]);
        match &paint.coloring {
            Some(coloring) => {
                coloring.scalar.sample(&self.image.view().lattice(band), &mut paint_row)
            }
            None => (0..rows).for_each(|index| paint_row(index, &[])),
        }
    }

    #[inline(always)]
    fn prepare(&self, index: usize, colors: &[f64], row: &mut Row) {
        for (channel, tones) in row.tones.chunks_exact_mut(row.ramps.len()).enumerate() {
            let values = self.image.channels().slice_move(s![channel, index, ..]);
            self.tone.apply(
                index,
                values.to_slice().expect("an image's rows are contiguous"),
                tones,
            );
        }
        if let Some(key) = &self.painter.key {
            let ramp_at = |position: f64| {
                let step = position.clamp(0.0, 1.0) as f32 * (STEPS - 1) as f32;
                rounded(if step.is_nan() { STEPS as f32 } else { step })
            };
            // The usual scale gets a loop of its own, with no branch to keep it from vectorising.
            let pixels = row.ramps.iter_mut().zip(colors);
            match key.linear() {
                Some([min, per_unit]) => {
                    for (ramp, value) in pixels {
                        *ramp = ramp_at((value - min) * per_unit);
                    }
                }
                None => pixels.for_each(|(ramp, &value)| *ramp = ramp_at(key.position(value))),
            }
        }
    }

    /// The usual case of [`write`](Self::write), four pixels at a time: grey streaks, no relief,
    /// and eight bits.
    #[inline(always)]
    fn write_plain<S: Simd>(&self, simd: S, row: &Row, out: &mut [u8]) {
        let ramps = &self.painter.ramps[..];
        let background = self.painter.paint.background;
        let (quads, rest) = out.as_chunks_mut::<16>();
        let pixels = row.tones.as_chunks::<4>().0.iter().zip(row.ramps.as_chunks::<4>().0);
        for (out, (tones, steps)) in quads.iter_mut().zip(pixels) {
            *out = four_pixels(simd, ramps, tones, steps, background);
        }
        let done = 4 * quads.len();
        let mut tones = [0.0; 4];
        let mut steps = [0; 4];
        tones[..rest.len() / 4].copy_from_slice(&row.tones[done..]);
        steps[..rest.len() / 4].copy_from_slice(&row.ramps[done..]);
        rest.copy_from_slice(&four_pixels(simd, ramps, &tones, &steps, background)[..rest.len()]);
    }

    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, row: &Row, out: &mut [u8]) {
        let (width, paint) = (row.ramps.len(), &self.painter.paint);
        let background = f32x4::load_array(simd, paint.background.to_floats());
        let is_grey = row.tones.len() == width;
        for (column, out) in out.chunks_exact_mut(paint.depth.pixel_bytes()).enumerate() {
            let (first, light) = (row.tones[column], row.light[column]);
            let tone = if is_grey {
                f32x4::splat(simd, first)
            } else {
                [first, row.tones[width + column], row.tones[2 * width + column], 0.0]
                    .simd_into(simd)
            };
            let [base, change] = &self.painter.ramps[row.ramps[column] as usize];
            let (base, change) =
                (f32x4::load_array_ref(simd, base), f32x4::load_array_ref(simd, change));
            let color =
                (tone * change + base) * f32x4::load_array(simd, [light, light, light, 1.0]);
            let color = if first.is_nan() { background } else { color.max(0.0).min(1.0) };
            match paint.depth {
                Depth::Eight => {
                    out.copy_from_slice(&(color * 255.0).to_array().map(|c| rounded(c) as u8))
                }
                Depth::Sixteen => {
                    let words =
                        (color * 65_535.0).to_array().map(|c| (rounded(c) as u16).to_be_bytes());
                    out.copy_from_slice(words.as_flattened());
                }
            }
        }
    }
}

/// The bytes of four pixels, from their tones and the steps of their colours.
#[inline(always)]
fn four_pixels<S: Simd>(
    simd: S,
    ramps: &[[[f32; 4]; 2]],
    tones: &[f32; 4],
    steps: &[u32; 4],
    background: Color,
) -> [u8; 16] {
    let mut halves = [u32x8::splat(simd, 0); 2];
    for (half, bits) in halves.iter_mut().enumerate() {
        let [a, b] = [&ramps[steps[2 * half] as usize], &ramps[steps[2 * half + 1] as usize]];
        let base = f32x4::load_array_ref(simd, &a[0]).combine(f32x4::load_array_ref(simd, &b[0]));
        let change = f32x4::load_array_ref(simd, &a[1]).combine(f32x4::load_array_ref(simd, &b[1]));
        let tone =
            f32x4::splat(simd, tones[2 * half]).combine(f32x4::splat(simd, tones[2 * half + 1]));
        let color = (tone * change + base).max(0.0).min(1.0);
        // As in `rounded`, the sum has the byte in its lowest bits.
        *bits = (color * 255.0 + 8_388_608.0).bitcast();
    }
    let (low, high) = halves[0].narrow(halves[1]).split();
    let pixels: u32x4<S> = low.narrow(high).bitcast();
    let tones = f32x4::load_array_ref(simd, tones);
    let background = u32x4::splat(simd, u32::from_ne_bytes(background.0));
    tones.simd_eq(tones).select(pixels, background).bitcast::<u8x16<S>>().to_array()
}

/// Rounds a number from 0 to 2²² by adding 2²³, which unlike a cast needs no checks and vectorises.
#[inline(always)]
fn rounded(value: f32) -> u32 {
    (value + 8_388_608.0).to_bits() & 0x3f_ffff
}
