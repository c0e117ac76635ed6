use crate::{Area, Error, View};
use ndarray::{Array3, ArrayView2, ArrayView3, Axis};

/// Raw intensities, before contrast and colour, with NaN where there is no data.
#[derive(Clone, Debug)]
pub struct Image {
    pub(crate) values: Array3<f32>,
    pub(crate) view: View,
    pub(crate) area: Area,
    pub(crate) levels: Levels,
    pub(crate) counts: Counts,
}

impl Image {
    /// The most values that one image holds in memory.
    pub const MAX_VALUES: usize = 1 << 30;

    pub(crate) fn blank(
        view: View,
        area: Area,
        channels: usize,
        levels: Levels,
    ) -> Result<Self, Error> {
        let values = allocate(area, channels)?;
        Ok(Self { values, view, area, levels, counts: Counts::default() })
    }

    /// The same memory, to be drawn over.
    pub(crate) fn reused(self, view: View, area: Area, levels: Levels) -> Self {
        Self { values: self.values, view, area, levels, counts: Counts::default() }
    }

    /// A renderer's whole image, from parts that `fill` fetches from elsewhere.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if the view is too large for memory, or the error of `fill`.
    pub fn assemble(
        renderer: &dyn crate::TileRenderer,
        fill: impl FnOnce(ndarray::ArrayViewMut3<'_, f32>) -> Result<Counts, Error>,
    ) -> Result<Self, Error> {
        let view = *renderer.view();
        let mut image = Self::blank(view, view.area(), renderer.channels(), renderer.levels())?;
        image.counts = fill(image.values.view_mut())?;
        Ok(image)
    }

    /// The image of intensities that were drawn without tiles, one for each pixel of the view. Unlike
    /// [`from_array`](Self::from_array), this takes the levels as given and makes no copy.
    ///
    /// # Panics
    ///
    /// Unless the array has the shape of the view and is in row order.
    pub fn from_values(view: View, values: ndarray::Array2<f32>, levels: Levels) -> Self {
        assert!(
            values.dim() == (view.height(), view.width()) && values.is_standard_layout(),
            "an array of {:?} does not hold the rows of a view of {:?}",
            values.dim(),
            (view.height(), view.width())
        );
        Self {
            values: values.insert_axis(Axis(0)),
            view,
            area: view.area(),
            levels,
            counts: Counts::default(),
        }
    }

    /// Wraps an array of your own, so that it can be painted or saved like any rendered image.
    ///
    /// `values` is indexed `[row, column]`, with row 0 at the smallest y. A value that is not
    /// finite is missing. The [`Levels`] are measured from the others.
    ///
    /// ```
    /// use flowtex_field::Window;
    /// use flowtex_raster::{Image, View};
    ///
    /// let view = View::new(Window::new(0.0, 3.0, 0.0, 1.0)?, 3, 1)?;
    /// let image = Image::from_array(ndarray::array![[1.0, f32::NAN, 3.0]], &view)?;
    /// assert_eq!((image.levels().mean(), image.levels().deviation()), (2.0, 1.0));
    /// # Ok::<(), flowtex_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ImageShape`] unless the array has the view's shape, and [`Error::Field`] if every
    /// value is missing.
    pub fn from_array(values: ndarray::Array2<f32>, view: &View) -> Result<Self, Error> {
        let shape = [view.height(), view.width()];
        if values.shape() != shape {
            return Err(Error::ImageShape { array: values.dim().into(), view: shape });
        }
        // The painter reads whole rows, so the copy is also put in row order.
        let values = ndarray::Array2::from_shape_fn(shape, |index| {
            if values[index].is_finite() { values[index] } else { f32::NAN }
        });
        let levels = Levels::measure(values.view()).ok_or(flowtex_field::Error::AllMissing)?;
        Ok(Self::from_values(*view, values, levels))
    }

    /// Replaces the levels, which set the contrast. Give the frames of a film the same ones.
    #[must_use]
    pub fn with_levels(self, levels: Levels) -> Self {
        Self { levels, ..self }
    }

    /// The intensities as `[row, column]`; of the first channel, if there are several.
    pub fn values(&self) -> ArrayView2<'_, f32> {
        self.values.index_axis(Axis(0), 0)
    }

    /// All intensities, as `[channel, row, column]`. A colour texture gives three channels.
    pub fn channels(&self) -> ArrayView3<'_, f32> {
        self.values.view()
    }

    /// Gives up the intensities, as `[channel, row, column]`.
    pub fn into_channels(self) -> Array3<f32> {
        self.values
    }

    /// The view that was drawn.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The part of the view that this image holds.
    pub fn area(&self) -> Area {
        self.area
    }

    /// The predicted brightness and contrast.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// How much work the image took.
    pub fn counts(&self) -> Counts {
        self.counts
    }
}

/// Zeros for an area, as `[channel, row, column]`.
pub(crate) fn allocate(area: Area, channels: usize) -> Result<Array3<f32>, Error> {
    let [width, height] = area.size();
    if width.saturating_mul(height).saturating_mul(channels) > Image::MAX_VALUES {
        return Err(Error::TooLarge { width, height, channels });
    }
    Ok(Array3::zeros((channels, height, width)))
}

/// The distribution of a set of intensities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Levels {
    mean: f32,
    deviation: f32,
    bounds: [f32; 2],
}

impl Levels {
    /// Intensities with this mean and standard deviation.
    pub fn new(mean: f32, deviation: f32) -> Self {
        Self { mean, deviation, bounds: [f32::NEG_INFINITY, f32::INFINITY] }
    }

    /// The levels of the values that are not NaN, if there are any.
    fn measure(values: ArrayView2<'_, f32>) -> Option<Self> {
        let present = || values.iter().copied().filter(|value| !value.is_nan());
        let min = present().reduce(f32::min)?;
        let max = present().reduce(f32::max)?;
        let count = present().count() as f64;
        let mean = present().map(f64::from).sum::<f64>() / count;
        let squares = present().map(|value| (f64::from(value) - mean).powi(2));
        let deviation = (squares.sum::<f64>() / count).sqrt();
        Some(Self::new(mean as f32, deviation as f32).bounded(min, max))
    }

    /// Says that no intensity lies outside `min` to `max`.
    #[must_use]
    pub fn bounded(self, min: f32, max: f32) -> Self {
        Self { bounds: [min, max], ..self }
    }

    /// The same, with the deviation multiplied by `factor`.
    #[must_use]
    pub fn scaled(self, factor: f32) -> Self {
        Self { deviation: self.deviation * factor, ..self }
    }

    /// The mean.
    pub fn mean(&self) -> f32 {
        self.mean
    }

    /// The standard deviation.
    pub fn deviation(&self) -> f32 {
        self.deviation
    }

    /// The lowest and highest possible intensity; infinite where there is no limit.
    pub fn bounds(&self) -> [f32; 2] {
        self.bounds
    }

    /// The intensities that are `deviations` either side of the mean, moved and cut to stay
    /// within the bounds. These serve as black and white.
    pub fn span(&self, deviations: f32) -> [f32; 2] {
        let (half, [min, max]) = (deviations * self.deviation, self.bounds);
        let low = (self.mean - half).min(max - 2.0 * half).max(min);
        [low, (low + 2.0 * half).min(max)]
    }
}

/// The work that went into an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Lines traced, or spots drawn.
    pub lines: u64,
    /// Values added to pixels.
    pub hits: u64,
    /// Pixel lengths traced, the lead-in of each line included.
    pub samples: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.lines += other.lines;
        self.hits += other.hits;
        self.samples += other.samples;
    }
}
