//! Fields from the edges in a picture.

use crate::{Error, GridField, Orientation, check_range};
use ndarray::{Array2, ArrayView2, Axis};

/// A picture's gradient times itself, blurred.
///
/// Blurring the gradient itself would cancel the two sides of a thin line; their squares agree.
#[derive(Clone, Debug)]
pub struct StructureTensor {
    /// xx, xy and yy.
    components: [Array2<f32>; 3],
}

impl StructureTensor {
    /// The tensor of `brightness`, `[row, column]`, blurred over about `blur` pixels.
    pub fn new(brightness: ArrayView2<'_, f32>, blur: f64) -> Result<Self, Error> {
        let (rows, columns) = brightness.dim();
        crate::Grid::pixels([rows, columns])?;
        let blur = check_range("blur", blur, 0.0, 1000.0)?;
        let smooth = blurred(brightness.to_owned(), 1.0);
        let gradient = Array2::from_shape_fn((rows, columns), |(r, c)| {
            let x = smooth[[r, (c + 1).min(columns - 1)]] - smooth[[r, c.saturating_sub(1)]];
            let y = smooth[[(r + 1).min(rows - 1), c]] - smooth[[r.saturating_sub(1), c]];
            [x / 2.0, y / 2.0]
        });
        let components = [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
            let near = blurred(gradient.mapv(|g| g[i] * g[j]), blur);
            // Flat parts have only noise to follow, so they take after the edges further off.
            blurred(near.clone(), 5.0 * blur) * 0.1 + near
        });
        Ok(Self { components })
    }

    /// The components xx, xy and yy, each `[row, column]`.
    pub fn components(&self) -> [ArrayView2<'_, f32>; 3] {
        self.components.each_ref().map(|component| component.view())
    }

    /// The tensor as a field on the picture's pixels.
    pub fn field(&self) -> Result<crate::TensorField<'_>, Error> {
        let grid = crate::Grid::pixels(self.components[0].dim().into())?;
        let [xx, xy, yy] =
            self.components.each_ref().map(|values| crate::GridScalar::new(grid.clone(), values));
        Ok(crate::TensorField::new(xx?, xy?, yy?, grid.domain()))
    }

    /// The gradient turned by a right angle: the direction along the edges.
    pub fn contours(&self) -> Result<Orientation<GridField<'static>>, Error> {
        let [xx, xy, yy] = &self.components;
        // The tiny bias gives a direction even to a picture of one colour.
        Ok(Orientation::from_doubled(GridField::from_arrays(yy - xx, xy * -2.0 + 1e-9)?))
    }
}

/// Three box blurs on each axis, which come close to a Gaussian at a cost that ignores `sigma`.
fn blurred(mut values: Array2<f32>, sigma: f64) -> Array2<f32> {
    let radius = ((sigma * sigma + 0.25).sqrt() - 0.5).round() as usize;
    let mut sums = Vec::new();
    for axis in [0, 0, 0, 1, 1, 1] {
        for mut line in values.lanes_mut(Axis(axis)) {
            sums.clear();
            sums.push(0.0);
            line.iter().for_each(|&value| sums.push(sums[sums.len() - 1] + f64::from(value)));
            for (i, value) in line.iter_mut().enumerate() {
                let (from, to) = (i.saturating_sub(radius), (i + radius + 1).min(sums.len() - 1));
                *value = ((sums[to] - sums[from]) / (to - from) as f64) as f32;
            }
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::VectorField;

    #[test]
    fn contours_run_along_a_thin_line() {
        let line = Array2::from_shape_fn((64, 64), |(row, column)| f32::from(row + column == 63));
        let field = StructureTensor::new(line.view(), 3.0).unwrap().contours().unwrap();
        for point in [[31.5, 31.5], [36.0, 33.0]] {
            let [u, v] = field.at(point);
            assert!((u / v + 1.0).abs() < 0.02, "{u} {v}");
        }
    }
}
