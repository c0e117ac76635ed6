use crate::{Colormap, Error};
use flowtex_field::{Direction, ScalarField, VectorField};
use flowtex_raster::View;
use std::sync::Arc;

/// How values are spread over a colour map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Evenly.
    #[default]
    Linear,
    /// By their logarithm. Zeros take the lowest colour.
    Log,
    /// With zero at the middle colour; or the middle of the range, if that does not hold zero.
    Diverging,
}

flowtex_field::named!(Scale, "scale", { Linear => "linear", Log => "log", Diverging => "diverging" });

/// A scalar to colour by, and how.
#[derive(Clone)]
pub struct Coloring<'a> {
    pub(crate) scalar: Arc<dyn ScalarField + 'a>,
    /// Values that count in the range besides those in view.
    pub(crate) samples: Arc<[f64]>,
    colormap: Option<Colormap>,
    reversed: bool,
    scale: Scale,
    range: Option<[f64; 2]>,
    least_width: f64,
    label: String,
}

impl std::fmt::Debug for Coloring<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Coloring")
            .field("label", &self.label)
            .field("colormap", &self.colormap)
            .field("scale", &self.scale)
            .field("range", &self.range)
            .finish_non_exhaustive()
    }
}

/// The share of values at each end that the default range leaves out, so outliers do not set it.
const OUTLIERS: f64 = 0.01;
/// The most cells of a mesh that are surveyed. Forty of them lie beyond each percentile.
const SURVEYED_CELLS: usize = 4096;

impl<'a> Coloring<'a> {
    /// Colours by `scalar`, linearly from the 1st to the 99th percentile of its values in view.
    ///
    /// On a mesh or an uneven grid, the range also spans those percentiles of the cells in view,
    /// whatever their areas. So small cells round a body count as much as a wide far field.
    pub fn by(scalar: impl ScalarField + 'a) -> Self {
        let scalar = Arc::new(scalar);
        Self {
            scalar,
            samples: Arc::default(),
            colormap: None,
            reversed: false,
            scale: Scale::Linear,
            range: None,
            least_width: 0.0,
            label: String::new(),
        }
    }

    /// Colours by the direction of `field`, round a circle of hues.
    pub fn by_direction(field: impl VectorField + 'a) -> Self {
        let direction = Direction::of(field);
        let period = direction.period();
        Self::by(direction)
            .colormap(Colormap::Phase)
            .range(0.0, period)
            .label("direction", "degrees")
    }

    /// Chooses the colours. The default is `Viridis`, or `BlueRed` on a diverging scale.
    #[must_use]
    pub fn colormap(self, colormap: Colormap) -> Self {
        Self { colormap: Some(colormap), ..self }
    }

    /// Runs the colour map backwards.
    #[must_use]
    pub fn reversed(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    /// Chooses how values are spread.
    #[must_use]
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Sets the values at the two ends of the colour map.
    #[must_use]
    pub fn range(self, min: f64, max: f64) -> Self {
        Self { range: Some([min, max]), ..self }
    }

    /// Widens a default linear range to at least this fraction, from 0 to 1, of its largest value.
    ///
    /// This suits a quantity with a true zero, such as a speed. If that is nearly constant, the
    /// ripple of interpolation would otherwise be spread over the whole colour map.
    #[must_use]
    pub fn least_width(self, fraction: f64) -> Self {
        Self { least_width: fraction.clamp(0.0, 1.0), ..self }
    }

    /// Gives the data's own values, such as those at the points of a surface or in the voxels of a
    /// volume. The default range also spans their percentiles, and a legend marks an end that clips
    /// any of them.
    #[must_use]
    pub fn samples(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { samples: values.into_iter().collect(), ..self }
    }

    /// Names the scalar and its units, which may be empty, for a legend.
    #[must_use]
    pub fn label(self, name: &str, units: &str) -> Self {
        Self {
            label: if units.is_empty() { name.to_owned() } else { format!("{name} ({units})") },
            ..self
        }
    }

    /// The same colours and label for another scalar, such as the same one at a later time.
    #[must_use]
    pub fn with_scalar(self, scalar: impl ScalarField + 'a) -> Self {
        Self { scalar: Arc::new(scalar), ..self }
    }

    /// The scalar.
    pub fn scalar(&self) -> &(dyn ScalarField + 'a) {
        &*self.scalar
    }

    /// Settles the range for a view.
    ///
    /// # Errors
    ///
    /// - [`Error::ColorRange`] if the range that was set is empty or not finite.
    /// - [`Error::LogScale`] if a logarithmic scale meets negative values.
    /// - [`Error::NoColorValues`] if no range was set, and the scalar has no value in the view.
    pub fn key(&self, view: &View) -> Result<ColorKey, Error> {
        let [min, max] = match self.range {
            Some([min, max]) if min < max && (max - min).is_finite() => [min, max],
            Some([min, max]) => return Err(Error::ColorRange { min, max }),
            None => self.robust_range(view)?,
        };
        if self.scale == Scale::Log && min <= 0.0 {
            return Err(Error::LogScale { min });
        }
        let default =
            if self.scale == Scale::Diverging { Colormap::BlueRed } else { Colormap::default() };
        let colormap = self.colormap.unwrap_or(default);
        Ok(ColorKey {
            colormap,
            reversed: self.reversed,
            scale: self.scale,
            range: [min, max],
            label: self.label.clone(),
        })
    }

    fn robust_range(&self, view: &View) -> Result<[f64; 2], Error> {
        let spreads = [self.values_by_area(view), self.values_by_cell(view), self.samples.to_vec()]
            .map(spread);
        let [least, mut low, mut high, most] = (spreads.into_iter().flatten())
            .reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
            .ok_or(Error::NoColorValues)?;
        if high <= low {
            (low, high) = (least, most);
        }
        let flat = high - low <= 1e-6 * high.abs().max(low.abs());
        let size = high.abs().max(low.abs());
        let size = if size > 0.0 { size } else { 1.0 };
        Ok(match self.scale {
            Scale::Log if least < 0.0 || most <= 0.0 => return Err(Error::LogScale { min: least }),
            Scale::Log if flat => [size / 2.0, size * 2.0],
            Scale::Log => [if low > 0.0 { low } else { high * 1e-3 }, high],
            Scale::Diverging => [-size, size],
            // Rounding in a constant must not be blown up into a pattern.
            Scale::Linear if flat => [low - size, high + size],
            Scale::Linear if high - low < self.least_width * size => {
                [-0.5, 0.5].map(|side| low.midpoint(high) + side * self.least_width * size)
            }
            Scale::Linear => [low, high],
        })
    }

    fn values_by_area(&self, view: &View) -> Vec<f64> {
        let mut values = Vec::new();
        self.scalar.sample(&view.survey(), &mut |_, row| values.extend_from_slice(row));
        values
    }

    pub(crate) fn values_by_cell(&self, view: &View) -> Vec<f64> {
        let cells = self.scalar.cells().filter(|cells| !cells.is_uniform());
        let centers = cells.map(|cells| cells.centers(view.window(), SURVEYED_CELLS));
        centers.into_iter().flatten().map(|center| self.scalar.at(center)).collect()
    }
}

/// The least of the finite values, the percentiles that leave out the outliers, and the greatest.
fn spread(mut values: Vec<f64>) -> Option<[f64; 4]> {
    values.retain(|value| value.is_finite());
    let last = values.len().checked_sub(1)?;
    Some([0.0, OUTLIERS, 1.0 - OUTLIERS, 1.0].map(|share| {
        let rank = (share * last as f64).round() as usize;
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    }))
}

/// Which colour stands for which value.
#[derive(Clone, Debug, PartialEq)]
pub struct ColorKey {
    colormap: Colormap,
    reversed: bool,
    scale: Scale,
    range: [f64; 2],
    label: String,
}

impl ColorKey {
    /// The values at the two ends.
    pub fn range(&self) -> [f64; 2] {
        self.range
    }

    /// How values are spread.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The run of colours.
    pub fn colormap(&self) -> Colormap {
        self.colormap
    }

    /// The scalar's name and units.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Where a value lies, from 0 at the low end to 1 at the high end. NaN stays NaN.
    #[inline]
    pub fn position(&self, value: f64) -> f64 {
        self.unclamped(value).clamp(0.0, 1.0)
    }

    /// The position, which is below 0 or above 1 for a value beyond the range.
    #[inline]
    pub(crate) fn unclamped(&self, value: f64) -> f64 {
        let [min, max] = self.range;
        match self.scale {
            Scale::Log if value <= 0.0 => f64::NEG_INFINITY,
            Scale::Log => (value / min).ln() / (max / min).ln(),
            Scale::Diverging if min < 0.0 && max > 0.0 => {
                0.5 + 0.5 * value / if value < 0.0 { -min } else { max }
            }
            _ => (value - min) * (max - min).recip(),
        }
    }

    /// The value at position 0 and the change of position for each unit, if that is constant.
    #[inline]
    pub(crate) fn linear(&self) -> Option<[f64; 2]> {
        let [min, max] = self.range;
        match self.scale {
            Scale::Log => None,
            Scale::Diverging if min < 0.0 && max > 0.0 => None,
            _ => Some([min, (max - min).recip()]),
        }
    }

    /// The colour at a position, as red, green and blue from 0 to 1.
    pub fn color(&self, position: f64) -> [f32; 3] {
        self.colormap.at(if self.reversed { 1.0 - position } else { position })
    }
}
