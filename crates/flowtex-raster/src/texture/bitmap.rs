use super::{Direct, Statistics, TEXEL_LENGTH, Texture};
use crate::{Area, Error, Levels, View};
use flowtex_field::check_range;
use flowtex_simd::{LANES, SimdLevel, dispatch, f32x16, prelude::*};
use ndarray::{ArrayView2, ArrayViewMut2, Axis, CowArray, Ix2, Ix3, s};
use std::borrow::Cow;

/// How a [`Bitmap`] goes on beyond its border.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// As its mirror image.
    #[default]
    Mirrored,
    /// From its other side.
    Periodic,
}

flowtex_field::named!(Wrap, "wrap", { Mirrored => "mirrored", Periodic => "periodic" });

impl Wrap {
    fn apply(self, index: i64, len: usize) -> usize {
        let (len, folded) = (len as i64, index.rem_euclid(2 * len as i64));
        (match self {
            Self::Periodic => folded % len,
            Self::Mirrored => folded.min(2 * len - 1 - folded),
        }) as usize
    }
}

/// An array or a photograph as a texture, stretched over the view. Row 0 is at the smallest y.
///
/// Each pixel takes the mean of the texels under it.
///
/// ```
/// let texture = flowtex_raster::Bitmap::new(ndarray::array![[0.0, 1.0], [1.0, 0.0]])?;
/// assert_eq!(texture.texels().dim(), (1, 2, 2));
/// # Ok::<(), flowtex_raster::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bitmap<'a> {
    values: CowArray<'a, f32, Ix3>,
    wrap: Wrap,
    texel_size: Option<f64>,
    levels: Levels,
    /// In texels.
    correlation_length: f64,
}

/// Runs of this many texels show how far the values stay alike.
const RUN: usize = 32;

impl<'a> Bitmap<'a> {
    /// A grey texture from `[row, column]`, borrowed or owned.
    ///
    /// # Errors
    ///
    /// Those of [`from_channels`](Self::from_channels).
    pub fn new(values: impl Into<CowArray<'a, f32, Ix2>>) -> Result<Self, Error> {
        Self::from_channels(values.into().insert_axis(Axis(0)))
    }

    /// A texture from `[channel, row, column]`: one channel, or red, green and blue from 0 to 1.
    ///
    /// # Errors
    ///
    /// [`Error::TextureShape`] if the array is empty or has another number of channels, and
    /// [`Error::TextureValue`] for a value that is NaN or not below 10³⁰ in magnitude.
    pub fn from_channels(values: impl Into<CowArray<'a, f32, Ix3>>) -> Result<Self, Error> {
        let values = values.into();
        if values.is_empty() || ![1, 3].contains(&values.len_of(Axis(0))) {
            return Err(Error::TextureShape { shape: values.dim().into() });
        }
        let usable = |value: &f32| value.abs() < 1e30;
        let bounds = bounds(values.view());
        if !bounds.iter().all(usable)
            && let Some(((_, row, column), &value)) =
                values.indexed_iter().find(|(_, v)| !usable(v))
        {
            return Err(Error::TextureValue { row, column, value });
        }
        let (levels, correlation_length) = measure(values.index_axis(Axis(0), 0), bounds);
        Ok(Self { values, wrap: Wrap::default(), texel_size: None, levels, correlation_length })
    }

    /// Chooses how the texture goes on beyond its border.
    #[must_use]
    pub fn wrap(self, wrap: Wrap) -> Self {
        Self { wrap, ..self }
    }

    /// Repeats the texture with texels of this many pixels, rather than stretching it.
    #[must_use]
    pub fn texel_size(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { texel_size: pixels.into(), ..self }
    }

    /// The texels, as `[channel, row, column]`.
    pub fn texels(&self) -> ndarray::ArrayView3<'_, f32> {
        self.values.view()
    }

    /// The brightness of each texel, as `[row, column]`.
    pub fn brightness(&self) -> ndarray::Array2<f32> {
        self.values.map_axis(Axis(0), |texel| match texel.len() {
            1 => texel[0],
            _ => 0.299 * texel[0] + 0.587 * texel[1] + 0.114 * texel[2],
        })
    }

    fn len(&self, axis: usize) -> usize {
        self.values.len_of(Axis(2 - axis))
    }

    /// Texels to a pixel.
    fn scale(&self, view: &View, axis: usize) -> f64 {
        let stretched = self.len(axis) as f64 / view.area().size()[axis] as f64;
        self.texel_size.map_or(stretched, f64::recip)
    }

    fn wrapped(&self, texel: i64, axis: usize) -> usize {
        self.wrap.apply(texel, self.len(axis))
    }

    /// The distinct pixels of a range, and the place of each pixel among them. Stretched over a
    /// small view, the texture repeats many times in a tile's margin, and is averaged only once.
    fn distinct(&self, view: &View, area: Area, axis: usize) -> (Vec<i64>, Vec<usize>) {
        let source = |pixel: i64| match self.texel_size {
            None => self.wrap.apply(pixel, view.area().size()[axis]) as i64,
            Some(_) => pixel,
        };
        let mut pixels: Vec<_> = area.range(axis).map(source).collect();
        pixels.sort_unstable();
        pixels.dedup();
        let place = |pixel| pixels.partition_point(|&other| other < source(pixel));
        let places = area.range(axis).map(place).collect();
        (pixels, places)
    }

    /// The texels under a pixel along one axis, and the share of the pixel that each covers.
    fn footprint(&self, view: &View, axis: usize, pixel: i64) -> Vec<(usize, f32)> {
        let scale = self.scale(view, axis);
        let (from, to) = (pixel as f64 * scale, (pixel + 1) as f64 * scale);
        let share = |texel: i64| ((texel + 1) as f64).min(to) - (texel as f64).max(from);
        let texels = from.floor() as i64..to.ceil() as i64;
        texels.map(|texel| (self.wrapped(texel, axis), (share(texel) / scale) as f32)).collect()
    }

    /// One texel to a pixel: the part over the texture is a plain copy.
    fn copy(&self, plane: ArrayView2<'_, f32>, area: Area, mut out: ArrayViewMut2<'_, f32>) {
        let over = area.intersection(&Area::new([0, area.corner()[1]], [self.len(0), 1]));
        let inside = if over.width() > 0 { area.place_of(&over)[1].clone() } else { 0..0 };
        let outside = (0..inside.start).chain(inside.end..area.width());
        let source = |column: usize| self.wrapped(area.corner()[0] + column as i64, 0);
        let outside: Vec<_> = outside.map(|column| (column, source(column))).collect();
        let first = source(inside.start).min(self.len(0) - inside.len());
        for (y, mut out) in area.range(1).zip(out.rows_mut()) {
            let ahead = plane.slice(s![self.wrapped(y + 4, 1), first..first + inside.len()]);
            flowtex_simd::prefetch(ahead.to_slice().unwrap_or_default());
            let row = plane.row(self.wrapped(y, 1));
            out.slice_mut(s![inside.clone()]).assign(&row.slice(s![first..first + inside.len()]));
            outside.iter().for_each(|&(column, source)| out[column] = row[source]);
        }
    }
}

impl Texture for Bitmap<'_> {
    fn fill(&self, view: &View, area: Area, channel: usize, mut out: ArrayViewMut2<'_, f32>) {
        let plane = self.values.index_axis(Axis(0), channel);
        if self.scale(view, 0) == 1.0 && self.scale(view, 1) == 1.0 {
            return self.copy(plane, area, out);
        }
        let [(xs, across), (ys, up)] = [0, 1].map(|axis| self.distinct(view, area, axis));
        let columns: Vec<_> = xs.iter().map(|&x| self.footprint(view, 0, x)).collect();
        // Sums are taken about the mean, so that a constant comes back to the last bit.
        let mean = self.levels.mean();
        let mut means = ndarray::Array2::from_elem((ys.len(), xs.len()), mean);
        for (&y, mut out) in ys.iter().zip(means.rows_mut()) {
            for (row, share) in self.footprint(view, 1, y) {
                let row = plane.row(row);
                for (out, texels) in out.iter_mut().zip(&columns) {
                    *out += share * texels.iter().map(|&(i, s)| s * (row[i] - mean)).sum::<f32>();
                }
            }
        }
        for (mut out, &row) in out.rows_mut().into_iter().zip(&up) {
            let means = means.row(row);
            out.iter_mut().zip(&across).for_each(|(out, &column)| *out = means[column]);
        }
    }

    fn direct(&self, view: &View, channel: usize) -> Option<Direct<'_>> {
        let is_unscaled = self.scale(view, 0) == 1.0 && self.scale(view, 1) == 1.0;
        is_unscaled.then(|| Direct::Array(self.values.index_axis(Axis(0), channel)))
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        check_range("texel size", self.texel_size.unwrap_or(1.0), 0.25, 1e6)?;
        let [across, up] = [0, 1].map(|axis| self.correlation_length / self.scale(view, axis));
        // Detail finer than a pixel is averaged away.
        let kept = across.min(1.0) * up.min(1.0);
        let length = TEXEL_LENGTH * (across.max(1.0) * up.max(1.0)).sqrt();
        let is_noise =
            self.correlation_length < RUN as f64 / 8.0 && self.len(0).min(self.len(1)) >= RUN;
        let [black, white] = self.levels.bounds();
        let off_center = (self.levels.mean() - black.midpoint(white)).abs() / (white - black);
        let statistics = Statistics::new(self.levels.scaled(kept.sqrt() as f32), length);
        Ok(statistics.dense_noise(is_noise && off_center < 0.25))
    }

    fn channels(&self) -> usize {
        self.values.len_of(Axis(0))
    }
}

/// The least and the greatest value; not finite unless all values are.
fn bounds(values: ndarray::ArrayView3<'_, f32>) -> [f32; 2] {
    let values = values
        .as_slice_memory_order()
        .map_or_else(|| Cow::Owned(values.iter().copied().collect()), Cow::Borrowed);
    let (chunks, rest) = values.as_chunks::<LANES>();
    let last = std::array::from_fn(|lane| *rest.get(lane).unwrap_or(&values[0]));
    dispatch!(SimdLevel::best(), simd => {
        let last = f32x16::load_array(simd, last);
        let (mut min, mut max, mut spoiled) = (last, last, last * 0.0);
        for chunk in chunks {
            let chunk = f32x16::load_array_ref(simd, chunk);
            (min, max, spoiled) = (min.min(chunk), max.max(chunk), spoiled + chunk * 0.0);
        }
        [min.reduce_min() + spoiled.reduce_sum(), max.reduce_max()]
    })
}

/// Estimates the levels and the correlation length from a few dozen rows and columns.
fn measure(plane: ArrayView2<'_, f32>, [min, max]: [f32; 2]) -> (Levels, f64) {
    let every = |len: usize| len.div_ceil(32) | 1;
    let rows = plane.rows().into_iter().step_by(every(plane.nrows()));
    let columns = plane.columns().into_iter().step_by(every(plane.ncols()));
    let lines: [Vec<Vec<f32>>; 2] =
        [rows, columns].map(|lines| lines.map(|line| line.to_vec()).collect());
    let all = || lines.iter().flatten().flatten().map(|&value| f64::from(value));
    let mean = if min == max { f64::from(min) } else { average(all()) };
    let variance = average(all().map(|value| (value - mean).powi(2)));
    // The mean of a run varies in proportion to the correlation length.
    let length = |lines: &[Vec<f32>]| {
        let run = RUN.min(lines[0].len());
        let runs = lines.iter().flat_map(|line| line.chunks_exact(run));
        let means = runs.map(|run| average(run.iter().map(|&value| f64::from(value))));
        run as f64 * average(means.map(|value| (value - mean).powi(2))) / variance
    };
    let length = length(&lines[0]).max(length(&lines[1])).max(1.0);
    // Runs that vary as much as texels do are shorter than the features, whose size is unknown.
    let length = if length > RUN as f64 / 2.0 {
        1e6
    } else if length < 1.2 {
        1.0
    } else {
        length
    };
    (Levels::new(mean as f32, variance.sqrt() as f32).bounded(min, max), length)
}

fn average(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
