//! How the values of one array come to lie at the samples of a site.

use std::sync::Arc;

use ndarray::{ArrayD, Axis, Zip};

use super::record::Record;
use super::site::Layer;
use crate::dataset::{Values, Variable};
use crate::error::Result;

/// One array, or one component of it, at one time and level.
#[derive(Clone, Debug)]
pub(crate) struct Part<'d> {
    pub variable: &'d Variable,
    /// The index on each of the variable's dimensions that is not one of space.
    pub indices: Vec<Option<usize>>,
    /// One entry for each axis of the site, slowest first.
    pub axes: Vec<Along>,
    /// The factor that converts the units.
    pub scale: f64,
    /// An array with the variable's last dimensions, which is 0 at the faces that no flow crosses.
    pub closed: Option<&'d Variable>,
}

/// How an array lies along one axis of a site.
#[derive(Clone, Debug)]
pub(crate) struct Along {
    /// The variable's dimension, or `None` if its values are the same all along this axis.
    pub dimension: Option<usize>,
    /// The number of samples.
    pub len: usize,
    /// Where each sample lies among the stored values, unless those are the samples already.
    pub taps: Option<Arc<[Tap]>>,
}

/// A place between two stored values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tap {
    pub low: usize,
    pub high: usize,
    /// The weight of `high`.
    pub weight: f64,
}

impl Tap {
    pub(crate) fn at(index: usize) -> Self {
        Self { low: index, high: index, weight: 0.0 }
    }

    /// The tap at a fractional index among `len` values. Beyond the ends, it extrapolates.
    pub(crate) fn between(position: f64, len: usize) -> Self {
        if len < 2 || position.fract() == 0.0 {
            return Self::at((position as usize).min(len - 1));
        }
        let low = (position as usize).min(len - 2);
        Self { low, high: low + 1, weight: position - low as f64 }
    }

    /// Where one value is missing, as on the landward face of a cell, the other stands alone.
    fn blend(self, low: f64, high: f64) -> f64 {
        match (low.is_finite(), high.is_finite()) {
            (true, true) => low + self.weight * (high - low),
            (true, false) if self.weight < 1.0 => low,
            (false, true) if self.weight > 0.0 => high,
            _ => f64::NAN,
        }
    }
}

impl Part<'_> {
    /// Whether every sample is one stored value.
    pub(crate) fn is_exact(&self) -> bool {
        let mut taps = self.axes.iter().filter_map(|along| along.taps.as_deref()).flatten();
        taps.all(|tap| tap.low == tap.high)
    }

    /// Reads the values, with the site's axes in order.
    ///
    /// `screen` sees the stored values before any are blended.
    pub(crate) fn read(
        &self,
        record: &Record,
        layer: Layer,
        screen: &dyn Fn(&mut Values),
    ) -> Result<Values> {
        let Some((axis, index)) = layer else { return self.read_whole(record, screen) };
        let mut rest = self.clone();
        let along = rest.axes.remove(axis);
        let Some(dimension) = along.dimension else { return rest.read_whole(record, screen) };
        let tap = along.taps.map_or(Tap::at(index), |taps| taps[index]);
        let mut read = |index: usize| {
            rest.indices[dimension] = Some(index);
            rest.read_whole(record, screen)
        };
        if tap.low == tap.high {
            return read(tap.low);
        }
        let mut values = read(tap.low)?.into_f64();
        values.zip_mut_with(&read(tap.high)?.into_f64(), |low, &high| *low = tap.blend(*low, high));
        Ok(Values::Double(values))
    }

    fn read_whole(&self, record: &Record, screen: &dyn Fn(&mut Values)) -> Result<Values> {
        let mut values = record.read(self.variable, &self.indices)?;
        screen(&mut values);
        if let Some(closed) = self.closed {
            let first = self.indices.len() - closed.dimensions.len();
            let is_open = record.read(closed, &self.indices[first..])?.into_f64();
            let mut faces = values.into_f64();
            faces.zip_mut_with(&is_open, |value, &is_open| *value *= f64::from(is_open != 0.0));
            values = Values::Double(faces);
        }
        let stored: Vec<usize> = self.axes.iter().filter_map(|along| along.dimension).collect();
        let rank = |dimension: &usize| stored.iter().filter(|&other| other < dimension).count();
        let order: Vec<usize> = stored.iter().map(rank).collect();
        values = match values {
            Values::Single(array) => Values::Single(array.permuted_axes(order)),
            Values::Double(array) => Values::Double(array.permuted_axes(order)),
        };
        for (axis, along) in self.axes.iter().enumerate() {
            values = match (along.dimension, &along.taps) {
                (None, _) => {
                    let single = values.into_f64().insert_axis(Axis(axis));
                    resample(&single, axis, &vec![Tap::at(0); along.len])
                }
                (_, Some(taps)) => resample(&values.into_f64(), axis, taps),
                (_, None) => values,
            };
        }
        if self.scale != 1.0 {
            values.map(|value| value * self.scale);
        }
        Ok(values)
    }
}

fn resample(stored: &ArrayD<f64>, axis: usize, taps: &[Tap]) -> Values {
    let mut shape = stored.raw_dim();
    shape[axis] = taps.len();
    let mut samples = ArrayD::zeros(shape);
    Zip::from(samples.lanes_mut(Axis(axis))).and(stored.lanes(Axis(axis))).for_each(
        |samples, stored| {
            for (sample, tap) in samples.into_iter().zip(taps) {
                *sample = tap.blend(stored[tap.low], stored[tap.high]);
            }
        },
    );
    Values::Double(samples)
}
