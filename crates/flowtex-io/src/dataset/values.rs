use crate::error::{Result, bail};
use flowtex_field::GridValues;
use ndarray::{Array2, ArrayD, ArrayViewD, Axis};
use std::io;

/// The most values that are read from one array at once.
const MAX_VALUES: usize = 1 << 30;

/// The number of values in an array of this shape, unless that is too many to read.
pub(crate) fn checked_count(shape: impl IntoIterator<Item = usize>) -> Result<usize> {
    let count = shape.into_iter().fold(1, usize::saturating_mul);
    if count > MAX_VALUES {
        bail!(
            Unsupported,
            "an array has more values than the limit of {MAX_VALUES}; cut out a part or thin it"
        );
    }
    Ok(count)
}

/// Refuses work for which the system will not give the memory.
///
/// An allocation that fails aborts the process, and many happen within other crates. So the whole
/// amount is asked for first, in the one way that can fail. It is never touched, which makes that
/// quick.
pub(crate) fn check_memory(count: usize, bytes_each: usize) -> Result<()> {
    const SMALL: usize = 1 << 20;
    let bytes = count.saturating_mul(bytes_each);
    let mut probe = Vec::<u8>::new();
    if bytes > SMALL && probe.try_reserve_exact(bytes).is_err() {
        let advice = "cut out a part of the data, or thin it";
        let cause = format!("there is no memory for {} MiB more; {advice}", bytes >> 20);
        return Err(io::Error::new(io::ErrorKind::OutOfMemory, cause).into());
    }
    // An allocation that is never used may be optimised away.
    std::hint::black_box(probe);
    Ok(())
}

/// Where an array's values come from.
pub(crate) trait Source: Send + Sync {
    /// Reads the part that has the given index on some dimensions, and all of the others.
    fn read(&self, indices: &[Option<usize>]) -> Result<Values>;
}

impl<F: Fn(&[Option<usize>]) -> Result<Values> + Send + Sync> Source for F {
    fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        self(indices)
    }
}

/// Numbers in memory. Single precision is kept, since large fields mostly come in it.
#[derive(Clone, Debug)]
pub(crate) enum Values {
    Single(ArrayD<f32>),
    Double(ArrayD<f64>),
}

impl Source for Values {
    fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        fn part<T: Clone>(mut view: ArrayViewD<'_, T>, indices: &[Option<usize>]) -> ArrayD<T> {
            for (axis, index) in indices.iter().enumerate().rev() {
                if let Some(index) = *index {
                    view = view.index_axis_move(Axis(axis), index);
                }
            }
            view.to_owned()
        }
        if indices.iter().all(Option::is_none) {
            check_memory(self.len(), size_of::<f64>())?;
        }
        Ok(match self {
            Self::Single(array) => Self::Single(part(array.view(), indices)),
            Self::Double(array) => Self::Double(part(array.view(), indices)),
        })
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self::Double(ndarray::Array1::from(values).into_dyn())
    }
}

impl Values {
    pub(crate) fn into_f64(self) -> ArrayD<f64> {
        match self {
            Self::Single(array) => array.mapv(f64::from),
            Self::Double(array) => array,
        }
    }

    pub(crate) fn into_single(self) -> Self {
        Self::Single(self.into_f64().mapv(|value| value as f32))
    }

    pub(crate) fn shape(&self) -> &[usize] {
        match self {
            Self::Single(array) => array.shape(),
            Self::Double(array) => array.shape(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Single(array) => array.len(),
            Self::Double(array) => array.len(),
        }
    }

    /// Gives a list a shape that holds as many values.
    pub(crate) fn reshaped(self, shape: &[usize]) -> Self {
        const CHECKED: &str = "the count was checked";
        match self {
            Self::Single(array) => Self::Single(array.into_shape_with_order(shape).expect(CHECKED)),
            Self::Double(array) => Self::Double(array.into_shape_with_order(shape).expect(CHECKED)),
        }
    }

    /// In row-major order.
    pub(crate) fn into_vec(self) -> Vec<f64> {
        let array = self.into_f64();
        if !array.is_standard_layout() {
            return array.iter().copied().collect();
        }
        let len = array.len();
        let (mut values, start) = array.into_raw_vec_and_offset();
        values.drain(..start.unwrap_or(0));
        values.truncate(len);
        values
    }

    pub(crate) fn transposed(self) -> Self {
        match self {
            Self::Single(array) => Self::Single(array.reversed_axes()),
            Self::Double(array) => Self::Double(array.reversed_axes()),
        }
    }

    pub(crate) fn into_grid_values(self) -> GridValues<'static> {
        fn plane<T>(array: ArrayD<T>) -> Array2<T> {
            array.into_dimensionality().expect("a grid leaves two dimensions free")
        }
        match self {
            Self::Single(array) => plane(array).into(),
            Self::Double(array) => plane(array).into(),
        }
    }

    /// Maps each value, in the precision that it has.
    pub(crate) fn map(&mut self, function: impl Fn(f64) -> f64) {
        match self {
            Self::Single(array) => array.mapv_inplace(|value| function(value.into()) as f32),
            Self::Double(array) => array.mapv_inplace(function),
        }
    }
}
