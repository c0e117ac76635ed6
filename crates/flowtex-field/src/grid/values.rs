use ndarray::{Array2, ArrayView2, CowArray, Ix2};

/// The floating-point types that a grid can store: `f32` and `f64`.
///
/// Use it as a bound to write code that works in either precision. Values stay in the precision
/// that they came in, and are interpolated in `f64`. This trait is sealed.
///
/// ```
/// use flowtex_field::{Error, GridField, Real, VectorField};
/// use ndarray::Array2;
///
/// fn eastward<T: Real>() -> Result<GridField<'static>, Error> {
///     GridField::from_arrays(Array2::<T>::ones((2, 2)), Array2::<T>::zeros((2, 2)))
/// }
/// assert_eq!(eastward::<f32>()?.at([0.5, 0.5]), eastward::<f64>()?.at([0.5, 0.5]));
/// # Ok::<(), Error>(())
/// ```
pub trait Real: num_traits::Float + Into<f64> + Send + Sync + 'static + sealed::Store {}

impl Real for f32 {}
impl Real for f64 {}

mod sealed {
    use super::{CowArray, GridValues, Ix2, Storage};

    pub trait Store: Sized {
        fn store(array: CowArray<'_, Self, Ix2>) -> GridValues<'_>;
    }

    impl Store for f32 {
        fn store(array: CowArray<'_, Self, Ix2>) -> GridValues<'_> {
            GridValues(Storage::Single(array))
        }
    }

    impl Store for f64 {
        fn store(array: CowArray<'_, Self, Ix2>) -> GridValues<'_> {
            GridValues(Storage::Double(array))
        }
    }
}

/// A two-dimensional array of any [`Real`] type, borrowed or owned, in any memory order.
///
/// Functions take `impl Into<GridValues>`, so pass an `Array2`, a reference to one, a view or a
/// `CowArray`. The data is never copied.
#[derive(Clone, Debug)]
pub struct GridValues<'a>(pub(super) Storage<'a>);

/// The element type is erased here, because the two components of one field may differ in it. A
/// match costs less than a virtual call would for each value read.
#[derive(Clone, Debug)]
pub(super) enum Storage<'a> {
    Single(CowArray<'a, f32, Ix2>),
    Double(CowArray<'a, f64, Ix2>),
}

/// Evaluates `$body` with `$array` bound to the storage of either precision.
macro_rules! with_array {
    ($storage:expr, $array:ident => $body:expr) => {
        match $storage {
            $crate::grid::values::Storage::Single($array) => $body,
            $crate::grid::values::Storage::Double($array) => $body,
        }
    };
}
pub(super) use with_array;

impl GridValues<'_> {
    /// The shape, as `[rows, columns]`.
    pub fn shape(&self) -> [usize; 2] {
        with_array!(&self.0, array => [array.nrows(), array.ncols()])
    }

    /// Copies the values into an array of `f64`.
    pub fn to_array(&self) -> Array2<f64> {
        Array2::from_shape_fn(self.shape(), |(row, column)| self.get(row, column))
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        match &self.0 {
            Storage::Single(array) => f64::from(array[[row, column]]),
            Storage::Double(array) => array[[row, column]],
        }
    }
}

impl<'a, T: Real> From<CowArray<'a, T, Ix2>> for GridValues<'a> {
    fn from(array: CowArray<'a, T, Ix2>) -> Self {
        T::store(array)
    }
}

impl<T: Real> From<Array2<T>> for GridValues<'_> {
    fn from(array: Array2<T>) -> Self {
        T::store(array.into())
    }
}

impl<'a, T: Real> From<ArrayView2<'a, T>> for GridValues<'a> {
    fn from(array: ArrayView2<'a, T>) -> Self {
        T::store(array.into())
    }
}

impl<'a, T: Real> From<&'a Array2<T>> for GridValues<'a> {
    fn from(array: &'a Array2<T>) -> Self {
        array.view().into()
    }
}
