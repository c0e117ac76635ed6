use ndarray::{Array2, ArrayView2, CowArray, Ix2};

/// A two-dimensional array of `f32` or `f64`, borrowed or owned, in any memory order.
///
/// Functions take `impl Into<GridValues>`, so pass an `Array2`, a reference to one, or a view.
#[derive(Clone, Debug)]
pub struct GridValues<'a>(pub(super) Storage<'a>);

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
    /// `[rows, columns]`.
    pub fn shape(&self) -> [usize; 2] {
        with_array!(&self.0, array => [array.nrows(), array.ncols()])
    }

    /// A copy in double precision.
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

macro_rules! convert {
    ($($number:ty => $variant:ident),+) => {$(
        impl From<Array2<$number>> for GridValues<'_> {
            fn from(array: Array2<$number>) -> Self {
                Self(Storage::$variant(array.into()))
            }
        }

        impl<'a> From<ArrayView2<'a, $number>> for GridValues<'a> {
            fn from(array: ArrayView2<'a, $number>) -> Self {
                Self(Storage::$variant(array.into()))
            }
        }

        impl<'a> From<&'a Array2<$number>> for GridValues<'a> {
            fn from(array: &'a Array2<$number>) -> Self {
                array.view().into()
            }
        }
    )+};
}

convert!(f32 => Single, f64 => Double);
