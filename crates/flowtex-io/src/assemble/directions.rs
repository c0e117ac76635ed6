//! The directions in space that a slice is coloured by.

use ndarray::{Array2, ArrayView2};

use super::layer::Loader;
use crate::dataset::Values;
use crate::error::{Result, bail};
use crate::interpretation::Quantity;

/// A matrix is squared this often to find its principal eigenvector. That raises it to the power
/// 4096, which separates eigenvalues that differ by under 1%.
const SQUARINGS: usize = 12;

impl Loader<'_, '_> {
    /// The absolute x, y and z of each vector. A tensor gives those of its principal eigenvector,
    /// and then its fractional anisotropy.
    pub(super) fn directions(&self) -> Result<Vec<Values>> {
        let plan = self.plan;
        let is_plain = plan.basis.turn.is_none() && plan.site.projection.is_none();
        match &plan.quantity {
            Quantity::Vector { .. } if plan.site.projection.is_none() => {
                let mut components = self.in_space()?;
                components.iter_mut().for_each(|values| values.map(f64::abs));
                Ok(components)
            }
            Quantity::Tensor { parts, entries, is_metric: false, .. } if is_plain => {
                let stored =
                    parts.iter().map(|part| self.load(part)).collect::<Result<Vec<_>>>()?;
                let shape = stored[0].shape().to_vec();
                let stored: Vec<Vec<f64>> = stored.into_iter().map(Values::into_vec).collect();
                let basis = ndarray::arr2(&plan.basis.matrix);
                let of_sample = |sample: usize| {
                    let entry = |(row, column): (usize, usize)| {
                        entries[row][column].map_or(0.0, |part| stored[part][sample])
                    };
                    let tensor = basis.dot(&Array2::from_shape_fn((3, 3), entry)).dot(&basis.t());
                    principal(tensor.view())
                };
                let found: Vec<[f64; 4]> = (0..stored[0].len()).map(of_sample).collect();
                let column = |index: usize| {
                    let values: Vec<f64> = found.iter().map(|sample| sample[index]).collect();
                    Values::from(values).reshaped(&shape)
                };
                Ok((0..4).map(column).collect())
            }
            _ => bail!(
                Unsupported,
                "colouring by a direction in space needs vectors or tensors with Cartesian components"
            ),
        }
    }
}

/// The absolute components of the eigenvector of the greatest eigenvalue, and the fractional
/// anisotropy. A tensor of zeros gives zeros.
fn principal(tensor: ArrayView2<'_, f64>) -> [f64; 4] {
    let norm = |matrix: &Array2<f64>| matrix.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    let symmetric: Array2<f64> = &tensor + &tensor.t();
    let size = norm(&symmetric);
    if size == 0.0 {
        return [0.0; 4];
    }
    let unit: Array2<f64> = symmetric / size;
    let identity = Array2::<f64>::eye(3);
    let deviator: Array2<f64> = &unit - &(&identity * (unit.diag().sum() / 3.0));
    // The shift leaves no negative eigenvalue, so the powers tend to v vᵀ for the greatest.
    let mut power: Array2<f64> = &unit + &identity;
    for _ in 0..SQUARINGS {
        power = power.dot(&power);
        let trace = power.diag().sum();
        power /= trace;
    }
    let [x, y, z] = [0, 1, 2].map(|axis| power[[axis, axis]].sqrt());
    [x, y, z, 1.5_f64.sqrt() * norm(&deviator)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fibre_gives_its_direction_and_its_fractional_anisotropy() {
        let fibre = [2.0 / 7.0, -3.0 / 7.0, 6.0 / 7.0_f64];
        // The eigenvalues are 1.7, 0.3 and 0.3.
        let entry =
            |(i, j): (usize, usize)| 1.4 * fibre[i] * fibre[j] + if i == j { 0.3 } else { 0.0 };
        let found = principal(Array2::from_shape_fn((3, 3), entry).view());
        let expected = [2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0, 1.4 / 3.07_f64.sqrt()];
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
    }
}
