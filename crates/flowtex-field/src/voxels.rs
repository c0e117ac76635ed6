use ndarray::Array3;

use crate::Error;

/// Scalar values on a uniform 3-D grid, indexed `[z, y, x]`, with NaN for missing data.
///
/// ```
/// use flowtex_field::Voxels;
///
/// let voxels = Voxels::from_fn([0.0; 3], [1.0, 1.0, 0.5], [4, 3, 2], |[x, _, z]| x + z)?;
/// assert_eq!(voxels.values().shape(), [2, 3, 4]);
/// assert_eq!(voxels.at_index([1.5, 0.0, 1.0]), 2.0);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Voxels {
    origin: [f64; 3],
    spacing: [f64; 3],
    values: Array3<f32>,
}

impl Voxels {
    /// The most voxels in a grid.
    pub const MAX_COUNT: usize = 1 << 27;

    /// Wraps an array. `origin` is the x, y and z of the first value, and `spacing` is the step
    /// along each axis.
    ///
    /// # Errors
    ///
    /// [`Error::Range`] unless the origin is finite and the spacing is positive, and the errors of
    /// [`check_size`](Self::check_size).
    pub fn new(origin: [f64; 3], spacing: [f64; 3], values: Array3<f32>) -> Result<Self, Error> {
        let (layers, rows, columns) = values.dim();
        Self::check_size([columns, rows, layers])?;
        for (origin, spacing) in origin.into_iter().zip(spacing) {
            crate::check_range("origin", origin, -1e300, 1e300)?;
            crate::check_range("spacing", spacing, 1e-300, 1e300)?;
        }
        let values = if values.is_standard_layout() {
            values
        } else {
            values.as_standard_layout().into_owned()
        };
        Ok(Self { origin, spacing, values })
    }

    /// Evaluates a function of `[x, y, z]` at `size` points along x, y and z.
    ///
    /// # Errors
    ///
    /// The same as for [`new`](Self::new).
    pub fn from_fn(
        origin: [f64; 3],
        spacing: [f64; 3],
        size: [usize; 3],
        function: impl Fn([f64; 3]) -> f64,
    ) -> Result<Self, Error> {
        Self::check_size(size)?;
        let value =
            |(k, j, i)| {
                function([(0, i), (1, j), (2, k)].map(|(axis, index): (usize, usize)| {
                    origin[axis] + index as f64 * spacing[axis]
                })) as f32
            };
        Self::new(origin, spacing, Array3::from_shape_fn((size[2], size[1], size[0]), value))
    }

    /// Checks the number of samples along x, y and z, before any memory is spent on them.
    ///
    /// # Errors
    ///
    /// [`Error::FlatVolume`] if a side is below 2, and [`Error::LargeVolume`] if there would be
    /// more than [`MAX_COUNT`](Self::MAX_COUNT) voxels.
    pub fn check_size(size: [usize; 3]) -> Result<(), Error> {
        let count = size.iter().map(|&len| len as f64).product::<f64>();
        let fits = (size.into_iter().max().unwrap_or(0) as f64
            * (Self::MAX_COUNT as f64 / count).cbrt()) as usize;
        match size {
            _ if size.iter().any(|&len| len < 2) => Err(Error::FlatVolume { size }),
            _ if count > Self::MAX_COUNT as f64 => Err(Error::LargeVolume { size, fits }),
            _ => Ok(()),
        }
    }

    /// Makes new values on the same grid. The function receives each `(z, y, x)` index and the
    /// value there.
    #[must_use]
    pub fn map(&self, mut function: impl FnMut((usize, usize, usize), f32) -> f32) -> Self {
        Self {
            values: Array3::from_shape_fn(self.values.dim(), |index| {
                function(index, self.values[index])
            }),
            ..*self
        }
    }

    /// The position of the first value.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The step along x, y and z.
    pub fn spacing(&self) -> [f64; 3] {
        self.spacing
    }

    /// The number of values along x, y and z.
    pub fn size(&self) -> [usize; 3] {
        [2, 1, 0].map(|axis| self.values.shape()[axis])
    }

    /// The values, as `[z, y, x]`.
    pub fn values(&self) -> &Array3<f32> {
        &self.values
    }

    /// Interpolates trilinearly at a fractional index along x, y and z. An index outside the grid
    /// is clamped to it.
    #[inline]
    pub fn at_index(&self, index: [f32; 3]) -> f32 {
        let size = self.size();
        let [(i, r), (j, s), (k, t)] = [0, 1, 2].map(|axis| {
            let low = (index[axis] as u32).min(size[axis] as u32 - 2);
            (low as usize, (index[axis] - low as f32).clamp(0.0, 1.0))
        });
        let values = &self.values.as_slice().unwrap_or_default()[(k * size[1] + j) * size[0] + i..];
        let mix = |a: f32, b: f32, t: f32| a + t * (b - a);
        let row = |first: usize| mix(values[first], values[first + 1], r);
        let layer = |first: usize| mix(row(first), row(first + size[0]), s);
        mix(layer(0), layer(size[0] * size[1]), t)
    }
}
