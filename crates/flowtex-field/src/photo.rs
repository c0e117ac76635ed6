//! Fields from the edges in a picture.

use crate::{Error, GridField, Orientation, check_range};
use ndarray::{Array2, ArrayView2};

/// The edges of a picture as fields: a tensor field for their strength, and a direction field along
/// them.
///
/// The tensor is that of [`flowtex_photo::structure_tensor`]. The fields lie on the picture's
/// pixels, as [`Grid::pixels`](crate::Grid::pixels) places them.
///
/// ```
/// use flowtex_field::{StructureTensor, VectorField};
/// use ndarray::Array2;
///
/// let horizon = Array2::from_shape_fn((32, 32), |(row, _)| f32::from(row < 16));
/// let [u, v] = StructureTensor::new(horizon.view(), 2.0)?.contours()?.at([16.0, 16.0]);
/// assert!(v.abs() < 1e-3 * u.abs());
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StructureTensor {
    /// xx, xy and yy.
    components: [Array2<f32>; 3],
}

impl StructureTensor {
    /// Analyses `brightness`, indexed `[row, column]`. `blur` is the standard deviation of the
    /// smoothing, in pixels.
    ///
    /// # Errors
    ///
    /// [`Error::SmallArray`] if the picture is smaller than 2 × 2, and [`Error::Range`] unless
    /// `blur` is from 0 to 1000.
    pub fn new(brightness: ArrayView2<'_, f32>, blur: f64) -> Result<Self, Error> {
        let (rows, columns) = brightness.dim();
        crate::Grid::pixels([rows, columns])?;
        let blur = check_range("blur", blur, 0.0, 1000.0)?;
        Ok(Self { components: flowtex_photo::structure_tensor(brightness, blur) })
    }

    /// The components xx, xy and yy, each `[row, column]`.
    pub fn components(&self) -> [ArrayView2<'_, f32>; 3] {
        self.components.each_ref().map(|component| component.view())
    }

    /// The tensor as a field on the picture's pixels.
    ///
    /// # Errors
    ///
    /// [`Error::AllMissing`] if the brightness was not finite.
    pub fn field(&self) -> Result<crate::TensorField<'_>, Error> {
        let grid = crate::Grid::pixels(self.components[0].dim().into())?;
        let [xx, xy, yy] =
            self.components.each_ref().map(|values| crate::GridScalar::new(grid.clone(), values));
        Ok(crate::TensorField::new(xx?, xy?, yy?, grid.domain()))
    }

    /// The direction along the edges, which is at right angles to the gradient.
    ///
    /// # Errors
    ///
    /// [`Error::AllMissing`] if the brightness was not finite.
    pub fn contours(&self) -> Result<Orientation<GridField<'static>>, Error> {
        let [xx, xy, yy] = &self.components;
        // The tiny bias gives a direction even to a picture of one colour.
        Ok(Orientation::from_doubled(GridField::from_arrays(yy - xx, xy * -2.0 + 1e-9)?))
    }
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
