//! Values in three dimensions, at the points of a lattice or of a mesh.

use flowtex_field::Location;
use ndarray::{Array3, Axis};

use super::layer::{self, Loader};
use crate::dataset::{Cells, Values};
use crate::error::{Result, bail};
use crate::interpretation::{Answer, Evidence, MaskSource, Plan, Question, Record, Samples, Site};

pub(super) enum Block<'p> {
    /// The rising coordinates along x, y and z, and arrays of `[z, y, x]`.
    Lattice([Vec<f64>; 3], Vec<Array3<f64>>),
    /// The points, the cells, and lists of a value for each point.
    Mesh(Vec<[f64; 3]>, &'p Cells, Vec<Vec<f64>>),
}

impl<'p> Block<'p> {
    /// A plan's scalar, or the three components of its vector.
    pub(super) fn of(plan: &'p Plan<'_>, record: &Record) -> Result<Self> {
        let values = Loader { plan, record, layer: None }.in_space()?;
        Self::new(&plan.site, values, record)
    }

    /// For each of a plan's masks that is on other samples, zero where it shows and NaN where it hides.
    pub(super) fn overlays(plan: &'p Plan<'_>, record: &Record) -> Result<Vec<Self>> {
        let mut blocks = Vec::new();
        for mask in &plan.masks {
            let MaskSource::Overlay(overlay) = &mask.source else { continue };
            let (part, site) = &**overlay;
            if let Some(hidden) = layer::hidden(mask, std::slice::from_ref(part), None, record)? {
                let gaps = Values::Double(hidden.mapv(|hides| if hides { f64::NAN } else { 0.0 }));
                blocks.push(Self::new(site, vec![gaps], record)?);
            }
        }
        Ok(blocks)
    }

    fn new(site: &'p Site<'_>, values: Vec<Values>, record: &Record) -> Result<Self> {
        match &site.samples {
            Samples::Lattice(lines) => {
                let solid = |values: Values| {
                    values.into_f64().into_dimensionality().expect("there are three lines")
                };
                let mut arrays: Vec<Array3<f64>> = values.into_iter().map(solid).collect();
                let mut axes: [Vec<f64>; 3] = Default::default();
                for (axis, line) in lines.iter().enumerate() {
                    axes[line.axis] = match line.coordinates[..] {
                        [only] => vec![only],
                        _ => line.to_axis()?.coordinates().to_vec(),
                    };
                    if line.coordinates.first() > line.coordinates.last() {
                        arrays.iter_mut().for_each(|array| array.invert_axis(Axis(axis)));
                    }
                }
                Ok(Self::Lattice(axes, arrays))
            }
            Samples::Points(cloud) if let Some(cells) = cloud.cells.as_deref() => {
                let mut lists: Vec<Vec<f64>> = values.into_iter().map(Values::into_vec).collect();
                if cloud.location == Location::Cells {
                    let answer = Answer::new(
                        Question::Place,
                        Evidence::Stated,
                        "the values are averaged to the points",
                    );
                    record.note(answer.because("they belong to the cells"));
                    lists =
                        lists.iter().map(|values| at_points(cells, values, cloud.len())).collect();
                }
                Ok(Self::Mesh(cloud.points().collect(), cells, lists))
            }
            _ => bail!(
                Unsupported,
                "the points are neither on a 3-D grid nor joined by cells; export a mesh"
            ),
        }
    }
}

fn at_points(cells: &Cells, values: &[f64], points: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); points];
    for ((_, corners), value) in cells.iter().zip(values).filter(|(_, value)| value.is_finite()) {
        for &point in corners {
            sums[point].0 += value;
            sums[point].1 += 1.0;
        }
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}
