//! Reads the values of one layer of a site, and brings them to the picture's axes.

use flowtex_field::{Orientation, metric_fault};
use ndarray::{ArrayD, Dimension, azip};

use super::algebra::{Array, combine, congruent, map_pair, matrix_at, standard, times};
use super::screening;
use super::turn::{self, Planar};
use crate::dataset::Values;
use crate::error::{Result, bail};
use crate::interpretation::{
    Answer, Evidence, Layer, Mask, MaskSource, Part, Plan, Quantity, Question, Record, Turn,
};
use crate::selection::Eigenvector;

pub(super) struct Loader<'l, 'd> {
    pub plan: &'l Plan<'d>,
    pub record: &'l Record,
    pub layer: Layer,
}

impl Loader<'_, '_> {
    /// The values in the picture's plane, with NaN where a mask hides them.
    ///
    /// They are a scalar, or a vector's x and y, doubled if it has no sign. A tensor gives its
    /// eigenvector in that form, and then its xx, xy and yy.
    pub(super) fn in_plane(&self) -> Result<Vec<Values>> {
        let axes = self.plan.site.section.axes;
        let doubled = |pair: Vec<Values>| match self.plan.quantity.is_signed() {
            true => pair,
            false => map_pair(pair, |_, vector| Orientation::double(vector)),
        };
        let values = match &self.plan.quantity {
            Quantity::Vector { components, .. } => {
                doubled(self.turned(self.load_each(components)?, &axes)?)
            }
            Quantity::Angle { angle, length, .. } => {
                let angles = self.load(angle)?;
                let ones = || Ok(Values::Double(Array::ones(angles.shape())));
                let lengths = length.as_ref().map_or_else(ones, |length| self.load(length))?;
                let pair = map_pair(vec![angles, lengths], |_, [angle, length]| {
                    [length * angle.cos(), length * angle.sin()]
                });
                doubled(self.turned(pair.into_iter().map(Some).collect(), &axes)?)
            }
            Quantity::Stokes([q, u]) => self.stokes(vec![self.load(q)?, self.load(u)?])?,
            Quantity::Tensor { .. } => self.tensor()?,
            Quantity::Scalar(parts) => vec![self.length(parts)?],
        };
        self.masked(values)
    }

    /// A scalar, or a vector's x, y and z.
    pub(super) fn in_space(&self) -> Result<Vec<Values>> {
        match &self.plan.quantity {
            Quantity::Vector { components, .. } => self.masked(
                self.turned(self.load_each(components)?, &crate::interpretation::IDENTITY)?,
            ),
            _ => self.in_plane(),
        }
    }

    pub(super) fn load(&self, part: &Part<'_>) -> Result<Values> {
        let screen = |values: &mut Values| {
            screening::drop_sentinels(self.record, &part.variable.name, values)
        };
        part.read(self.record, self.layer, &screen)
    }

    fn load_each(&self, parts: &[Option<Part<'_>>]) -> Result<Vec<Option<Values>>> {
        parts.iter().map(|part| part.as_ref().map(|part| self.load(part)).transpose()).collect()
    }

    fn length(&self, parts: &[Part<'_>]) -> Result<Values> {
        parts[1..].iter().try_fold(self.load(&parts[0])?, |length, part| {
            Ok(map_pair(vec![length, self.load(part)?], |_, [a, b]| [a.hypot(b), 0.0])
                .swap_remove(0))
        })
    }

    /// The stored components, along each of the unit vectors `axes`.
    fn turned(&self, mut stored: Vec<Option<Values>>, axes: &[[f64; 3]]) -> Result<Vec<Values>> {
        let basis = &self.plan.basis;
        let shape =
            stored.iter().flatten().next().expect("a vector has a component").shape().to_vec();
        if let Some(turn) = basis.turn.as_ref().filter(|turn| turn.is_spatial()) {
            let stored: Vec<_> =
                stored.into_iter().map(|values| values.map(Values::into_vec)).collect();
            let positions = self.plan.site.samples.positions(self.layer);
            let along = |axis: &[f64; 3]| {
                let component = |(sample, &point): (usize, &[f64; 3])| {
                    let weights = times(times(*axis, turn::spatial(turn, point)), basis.matrix);
                    let terms = stored.iter().zip(weights).filter(|(_, weight)| *weight != 0.0);
                    terms
                        .filter_map(|(values, weight)| Some(weight * values.as_ref()?[sample]))
                        .sum()
                };
                Values::from(positions.iter().enumerate().map(component).collect::<Vec<f64>>())
                    .reshaped(&shape)
            };
            return Ok(axes.iter().map(along).collect());
        }
        let rows: Vec<Vec<f64>> =
            axes.iter().map(|&axis| times(axis, basis.matrix).to_vec()).collect();
        let mut values = combine(&rows, &mut stored, &shape);
        if let Some(turn) = &basis.turn {
            let matrices = turn::planar(turn, &self.plan.site.samples, self.layer, self.record)?;
            // A projection distorts lengths, but a speed must mean the same on every one.
            let keeps_length =
                !matches!(turn, Turn::Tangents(_) | Turn::Angle(_) | Turn::CosineAndSine(_));
            let rest = values.split_off(2);
            values = map_pair(values, |sample, [u, v]| {
                let [x, y] = matrix_at(&matrices, sample).map(|row| row[0] * u + row[1] * v);
                let square = x * x + y * y;
                let scale = if keeps_length && square > 0.0 {
                    ((u * u + v * v) / square).sqrt()
                } else {
                    1.0
                };
                [x * scale, y * scale]
            });
            values.extend(rest);
        }
        Ok(values)
    }

    /// The matrices in the plane that follow the constant one.
    fn planar_turns(&self) -> Result<Option<Vec<Planar>>> {
        let samples = &self.plan.site.samples;
        let in_plane = |turn: &Turn<'_>| {
            let [x, y] = self.plan.site.section.plane.others();
            let matrix = |point| {
                let matrix = turn::spatial(turn, point);
                [x, y].map(|row| [x, y].map(|column| matrix[row][column] as f32))
            };
            samples.positions(self.layer).into_iter().map(matrix).collect()
        };
        match &self.plan.basis.turn {
            Some(turn) if turn.is_spatial() && !self.plan.site.section.is_horizontal() => bail!(
                Unsupported,
                "tensors and Stokes parameters in polar components are read only in a plane across z"
            ),
            Some(turn) if turn.is_spatial() => Ok(Some(in_plane(turn))),
            Some(turn) => turn::planar(turn, samples, self.layer, self.record).map(Some),
            None => Ok(None),
        }
    }

    /// Q and U describe the tensor of their direction with itself, and are turned as that is.
    fn stokes(&self, pair: Vec<Values>) -> Result<Vec<Values>> {
        let constant = self.plan.basis.shown(&self.plan.site.section).map(|row| [row[0], row[1]]);
        let matrices = self.planar_turns()?.unwrap_or_else(|| vec![[[1.0, 0.0], [0.0, 1.0]]]);
        Ok(map_pair(pair, |sample, [q, u]| {
            let intensity = (q * q + u * u).sqrt();
            let tensor = congruent(constant, [intensity + q, u, intensity - q]);
            let [xx, xy, yy] = congruent(matrix_at(&matrices, sample), tensor);
            let scale = if intensity == 0.0 { 0.0 } else { intensity / (xx + yy) };
            Orientation::of_tensor(xx, xy, yy).map(|entry| entry * scale)
        }))
    }

    fn tensor(&self) -> Result<Vec<Values>> {
        let Quantity::Tensor { parts, entries, eigenvector, is_metric, is_scan } =
            &self.plan.quantity
        else {
            unreachable!("the caller has matched a tensor");
        };
        let shown = self.plan.basis.shown(&self.plan.site.section);
        let weights = |[row, column]: [usize; 2]| {
            let mut weights = vec![0.0; parts.len()];
            for (i, j) in ndarray::indices((3, 3)) {
                if let Some(part) = entries[i][j] {
                    weights[part] += shown[row][i] * shown[column][j];
                }
            }
            weights
        };
        let rows = [[0, 0], [0, 1], [1, 0], [1, 1]].map(weights);
        let needed = |(index, part)| {
            rows.iter().any(|row: &Vec<f64>| row[index] != 0.0).then(|| self.load(part)).transpose()
        };
        let mut stored = parts.iter().enumerate().map(needed).collect::<Result<Vec<_>>>()?;
        let shape = stored.iter().flatten().next().expect("a plane has entries").shape().to_vec();
        let combined: Vec<Array> =
            combine(&rows, &mut stored, &shape).into_iter().map(standard).collect();
        let [mut xx, xy, yx, mut yy] =
            <[Array; 4]>::try_from(combined).expect("there are four rows");
        if *is_metric {
            check_metric(&parts[0].variable.name, [&xx, &xy, &yx, &yy])?;
        }
        let mut xy = (xy + yx) / 2.0;
        if let Some(matrices) = self.planar_turns()? {
            for (sample, ((a, b), c)) in xx.iter_mut().zip(&mut xy).zip(&mut yy).enumerate() {
                [*a, *b, *c] = congruent(matrix_at(&matrices, sample), [*a, *b, *c]);
            }
        }
        // In a scan, zeros are background. In a stress, they are values like any other.
        let count =
            |test: fn(f64) -> bool| xx.iter().chain(&yy).filter(|&&entry| test(entry)).count();
        if *is_metric || *is_scan && count(|entry| entry > 0.0) > 9 * count(|entry| entry < 0.0) {
            azip!((a in &mut xx, b in &mut xy, c in &mut yy) if [*a, *b, *c] == [0.0; 3] { [*a, *b, *c] = [f64::NAN; 3] });
        }
        // A metric's ellipse is longest where its eigenvalue is least.
        let sign = if (*eigenvector == Eigenvector::Major) != *is_metric { 1.0 } else { -1.0 };
        Ok([(&xx - &yy) * sign, &xy * (2.0 * sign), xx, xy, yy].map(Values::Double).into())
    }

    /// Applies the masks that lie at the samples.
    fn masked(&self, mut values: Vec<Values>) -> Result<Vec<Values>> {
        // Of the two layers round a slice, the first stands for both in the record.
        let unheard = Record::new();
        let is_second =
            self.plan.site.layers()?.get(1).is_some_and(|(layer, _)| *layer == self.layer);
        let record = if is_second { &unheard } else { self.record };
        for mask in &self.plan.masks {
            let MaskSource::Samples(parts) = &mask.source else { continue };
            let Some(hidden) = hidden(mask, parts, self.layer, record)? else { continue };
            for values in &mut values {
                match values {
                    Values::Single(array) => {
                        azip!((value in array, &hides in &hidden) if hides { *value = f32::NAN })
                    }
                    Values::Double(array) => {
                        azip!((value in array, &hides in &hidden) if hides { *value = f64::NAN })
                    }
                }
            }
        }
        Ok(values)
    }
}

/// The samples that a mask hides, unless it hides none.
pub(super) fn hidden(
    mask: &Mask<'_>,
    parts: &[Part<'_>],
    layer: Layer,
    record: &Record,
) -> Result<Option<ArrayD<bool>>> {
    let marks = |part: &Part<'_>| {
        Ok(part.read(record, layer, &|_| {})?.into_f64().mapv(|value| mask.test.hides(value)))
    };
    let marks = parts.iter().map(marks).collect::<Result<Vec<_>>>()?;
    let hidden = marks.into_iter().reduce(|all, next| all & next).expect("a mask has a part");
    let (count, total) = (hidden.iter().filter(|&&hides| hides).count(), hidden.len());
    let answer = |value: String| Answer::new(Question::Missing, mask.evidence, value);
    if count == total && mask.evidence == Evidence::Inferred {
        record.note(answer(format!(
            "{} in every row, so that is not taken to mark bad vectors",
            mask.reason
        )));
        return Ok(None);
    }
    if count > 0 {
        record
            .note(answer(format!("{count} of {total} samples are missing")).because(&mask.reason));
    }
    Ok((count > 0).then_some(hidden))
}

fn check_metric(name: &str, [xx, xy, yx, yy]: [&Array; 4]) -> Result<()> {
    for ((index, &a), ((&b, &c), &d)) in xx.indexed_iter().zip(xy.iter().zip(yx).zip(yy)) {
        let matrix = [[a, b], [c, d]];
        if let Some(fault) = metric_fault(matrix).filter(|_| matrix != [[0.0; 2]; 2]) {
            bail!(
                Unsupported,
                "the metric {name} is {matrix:?} at index {:?}, which is {fault}",
                index.slice()
            );
        }
    }
    Ok(())
}
