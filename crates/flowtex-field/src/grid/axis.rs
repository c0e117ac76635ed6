use crate::Error;

/// The coordinates of a grid's rows or columns. There are always at least two, finite and strictly
/// monotonic.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// Ascending, whichever way they were given.
    coordinates: Vec<f64>,
    descending: bool,
    /// The spacing, if it is even.
    step: Option<f64>,
    /// What the axis covers when it is not periodic; may reach past the outer samples.
    extent: [f64; 2],
    period: Option<f64>,
    longitude: bool,
}

/// A position between two samples. On a sample, `low == high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cell {
    pub low: usize,
    pub high: usize,
    /// The weight of `high`; outside 0..1 in the margin past the outer samples.
    pub t: f64,
}

/// Rounding in a pixel's position stays below this share of a cell.
const SNAP: f64 = 1e-9;

impl Axis {
    /// Makes the axis through `coordinates`, which may ascend or descend. It ends at the outer
    /// ones.
    ///
    /// Coordinates that are evenly spaced to within the rounding of `f32` are treated as exactly
    /// even.
    ///
    /// # Errors
    ///
    /// [`Error::ShortAxis`], [`Error::NonFiniteCoordinate`] or [`Error::UnorderedCoordinate`] if
    /// there are fewer than two, or they are not finite or not strictly monotonic.
    pub fn new(coordinates: impl IntoIterator<Item = impl Into<f64>>) -> Result<Self, Error> {
        let mut coordinates: Vec<f64> = coordinates.into_iter().map(Into::into).collect();
        let descending = check_order(&coordinates)?;
        if descending {
            coordinates.reverse();
        }
        let extent = [coordinates[0], coordinates[coordinates.len() - 1]];
        let step = even_step(&coordinates);
        Ok(Self { coordinates, descending, step, extent, period: None, longitude: false })
    }

    /// Makes `len` evenly spaced samples from `first` to `last`, both included.
    ///
    /// # Errors
    ///
    /// The same as for [`new`](Self::new).
    pub fn even(first: f64, last: f64, len: usize) -> Result<Self, Error> {
        let steps = len.saturating_sub(1).max(1) as f64;
        Self::new((0..len).map(|i| first + (last - first) * (i as f64 / steps)))
    }

    /// Samples at 0, 1, 2 and so on, each the centre of a pixel.
    ///
    /// # Errors
    ///
    /// [`Error::ShortAxis`] if `len` is below 2.
    pub fn pixels(len: usize) -> Result<Self, Error> {
        Ok(Self::new((0..len).map(|i| i as f64))?.centered())
    }

    /// Treats the samples as the centres of cells, so the axis reaches half a cell past each end.
    #[must_use]
    pub fn centered(self) -> Self {
        let ([first, last], [below, above]) = (self.ends(), self.outer_steps());
        Self { extent: [first - below / 2.0, last + above / 2.0], ..self }
    }

    /// Sets whether the axis repeats, with the first sample one step after the last.
    ///
    /// An axis that is already periodic keeps its period.
    #[must_use]
    pub fn periodic(self, periodic: bool) -> Self {
        let ([first, last], [below, above]) = (self.ends(), self.outer_steps());
        let period = self.period.unwrap_or(last - first + below.midpoint(above));
        Self { period: periodic.then_some(period), ..self }
    }

    /// Makes the axis repeat after `period`. If the last sample repeats the first, the period is
    /// the distance between them.
    ///
    /// # Errors
    ///
    /// [`Error::Period`] if the period is not finite, or is shorter than the axis.
    pub fn with_period(self, period: f64) -> Result<Self, Error> {
        let [first, last] = self.ends();
        let span = last - first;
        if period.is_finite() && period >= span * (1.0 - 1e-6) {
            Ok(Self { period: Some(period), ..self })
        } else {
            Err(Error::Period { period, span })
        }
    }

    pub(super) fn longitudes(degrees: &[f64]) -> Result<Self, Error> {
        let mut unwrapped = degrees.to_vec();
        if check_order(degrees).is_err() {
            for i in 1..unwrapped.len() {
                unwrapped[i] -= 360.0 * ((unwrapped[i] - unwrapped[i - 1]) / 360.0).round();
            }
        }
        let axis = Self::new(unwrapped)?;
        let ([first, last], [below, above]) = (axis.ends(), axis.outer_steps());
        let global = 360.0 - (last - first) < 1.5 * below.max(above);
        Ok(Self { period: global.then_some(360.0), longitude: true, ..axis })
    }

    pub(super) fn latitudes(degrees: &[f64], global: bool) -> Result<Self, Error> {
        let axis = Self::new(degrees.iter().copied())?;
        let ([min, max], [below, above]) = (axis.ends(), axis.outer_steps());
        if min < -90.001 || max > 90.001 {
            return Err(Error::Latitude { min, max });
        }
        let south = if global && min + 90.0 < 0.99 * below { -90.0 } else { min };
        let north = if global && 90.0 - max < 0.99 * above { 90.0 } else { max };
        Ok(Self { extent: [south, north], ..axis })
    }

    /// The coordinates, in ascending order.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// Whether the samples are evenly spaced.
    pub fn is_even(&self) -> bool {
        self.step.is_some()
    }

    /// Whether the coordinates were given in descending order.
    pub fn is_descending(&self) -> bool {
        self.descending
    }

    /// Whether the axis repeats.
    pub fn is_periodic(&self) -> bool {
        self.period.is_some()
    }

    /// The smallest and largest coordinate covered; one period, if the axis repeats.
    pub fn extent(&self) -> [f64; 2] {
        self.period.map_or(self.extent, |period| [self.extent[0], self.extent[0] + period])
    }

    pub(super) fn finest(&self) -> f64 {
        let steps = self.coordinates.windows(2).map(|pair| pair[1] - pair[0]);
        self.step.unwrap_or_else(|| steps.fold(f64::INFINITY, f64::min))
    }

    fn ends(&self) -> [f64; 2] {
        [self.coordinates[0], self.coordinates[self.coordinates.len() - 1]]
    }

    fn outer_steps(&self) -> [f64; 2] {
        let (c, last) = (&self.coordinates, self.coordinates.len() - 1);
        self.step.map_or([c[1] - c[0], c[last] - c[last - 1]], |step| [step; 2])
    }

    /// Finds the samples either side of `position`, unless it is off the axis.
    pub(super) fn locate(&self, position: f64) -> Option<Cell> {
        let ([first, last], top) = (self.ends(), self.coordinates.len() - 1);
        let position = self.wrap(position)?;
        let (low, high, t) = match (self.period, self.step) {
            (Some(period), _) if position > last => {
                (top, 0, (position - last) / (first + period - last))
            }
            (_, Some(step)) => {
                let index = (position - first) / step;
                let low = (index as usize).min(top - 1);
                (low, low + 1, index - low as f64)
            }
            _ => {
                let c = &self.coordinates;
                let low = c[1..top].partition_point(|&x| x <= position);
                (low, low + 1, (position - c[low]) / (c[low + 1] - c[low]))
            }
        };
        Some(if t.abs() < SNAP {
            Cell { low, high: low, t: 0.0 }
        } else if (t - 1.0).abs() < SNAP {
            Cell { low: high, high, t: 0.0 }
        } else {
            Cell { low, high, t }
        })
    }

    /// The fractional index of each position. It is from 0 to the last index only for positions
    /// between the outer samples, and may be anything else, or NaN, for the others.
    #[inline(always)]
    pub(super) fn indices(&self, positions: &[f64], indices: &mut [f64]) {
        let first = self.coordinates[0];
        let turn = self.period.or(self.longitude.then_some(360.0));
        // Without a period, no turns are counted.
        let [period, frequency] = turn.map_or([0.0; 2], |period| [period, period.recip()]);
        let scale = self.step.map_or(1.0, f64::recip);
        for (index, position) in indices.iter_mut().zip(positions) {
            let offset = position - first;
            *index = (offset - period * (offset * frequency).floor()) * scale;
        }
        if self.step.is_some() {
            return;
        }
        // Neighbouring positions mostly share a cell, so the last one is tried before a search.
        let c = &self.coordinates;
        let mut low = 0;
        for index in indices {
            let position = first + *index;
            if position < c[low] || position > c[low + 1] {
                low = c[1..c.len() - 1].partition_point(|&x| x <= position);
            }
            *index = low as f64 + (position - c[low]) / (c[low + 1] - c[low]);
        }
    }

    /// Brings `position` on to the axis by whole periods, or whole turns of longitude.
    fn wrap(&self, position: f64) -> Option<f64> {
        let within = |start: f64, period: f64| {
            let inside = (start..start + period).contains(&position);
            if inside { position } else { start + (position - start).rem_euclid(period) }
        };
        if let Some(period) = self.period {
            return position.is_finite().then(|| within(self.coordinates[0], period));
        }
        let [min, max] = self.extent;
        let slack = SNAP * (max - min);
        let position = if self.longitude { within(min - slack, 360.0) } else { position };
        (min - slack..=max + slack).contains(&position).then_some(position)
    }

    /// The samples that are nearest to some point from `min` to `max`, as up to two runs.
    pub(super) fn nearest_between(&self, min: f64, max: f64) -> [std::ops::Range<usize>; 2] {
        let len = self.coordinates.len();
        let [start, end] = self.extent();
        let nearest = |position| self.locate(position).map(Cell::nearest);
        let (from, to) = match (nearest(min), nearest(max)) {
            _ if self.is_periodic() && max - min >= (end - start) / 2.0 => (0, len - 1),
            (Some(from), Some(to)) => (from, to),
            (Some(from), None) => (from, len - 1),
            (None, Some(to)) => (0, to),
            (None, None) if max - min >= end - start => (0, len - 1),
            (None, None) => return [0..0, 0..0],
        };
        if from <= to { [from..to + 1, 0..0] } else { [from..len, 0..to + 1] }
    }
}

impl Cell {
    pub(super) fn nearest(self) -> usize {
        if self.t < 0.5 { self.low } else { self.high }
    }
}

/// Returns whether the coordinates descend.
fn check_order(coordinates: &[f64]) -> Result<bool, Error> {
    if coordinates.len() < 2 {
        return Err(Error::ShortAxis { len: coordinates.len() });
    }
    // The bound leaves room to add and subtract coordinates.
    if let Some(index) = coordinates.iter().position(|c| c.is_nan() || c.abs() > 1e300) {
        return Err(Error::NonFiniteCoordinate { index, value: coordinates[index] });
    }
    let descending = coordinates[1] < coordinates[0];
    match coordinates.windows(2).position(|c| c[0] == c[1] || (c[1] < c[0]) != descending) {
        Some(i) => Err(Error::UnorderedCoordinate {
            index: i + 1,
            value: coordinates[i + 1],
            previous: coordinates[i],
        }),
        None => Ok(descending),
    }
}

fn even_step(coordinates: &[f64]) -> Option<f64> {
    let (first, last) = (coordinates[0], coordinates[coordinates.len() - 1]);
    let step = (last - first) / (coordinates.len() - 1) as f64;
    let single = coordinates.iter().all(|&c| f64::from(c as f32) == c);
    let rounding = if single { f64::from(f32::EPSILON) * first.abs().max(last.abs()) } else { 0.0 };
    let tolerance = rounding.clamp(1e-6 * step, 0.1 * step);
    let on_step = |(i, &c): (usize, &f64)| (c - (first + i as f64 * step)).abs() <= tolerance;
    coordinates.iter().enumerate().all(on_step).then_some(step)
}
