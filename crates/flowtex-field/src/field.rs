use crate::{Domain, Lattice};
use std::sync::Arc;

/// Takes the index of a row of points, and the u and the v at each of them.
pub type RowSink<'a> = dyn FnMut(usize, &[f64], &[f64]) + 'a;

/// A vector at each point of the plane. Only [`at`](Self::at) is required.
pub trait VectorField: Send + Sync {
    /// The vector `[u, v]` at `[x, y]`; NaN in a gap and beyond the border.
    fn at(&self, point: [f64; 2]) -> [f64; 2];

    /// Where the field lives.
    fn domain(&self) -> Domain {
        Domain::default()
    }

    /// False if a vector and its opposite mean the same, as for polarisation or eigenvectors.
    fn is_signed(&self) -> bool {
        true
    }

    /// Calls `sink(row, u, v)` for each row of the lattice, in order.
    ///
    /// Pictures read a field only through this method, so it is the one to make fast.
    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        let mut u = vec![0.0; lattice.columns()];
        let mut v = u.clone();
        for row in 0..lattice.rows() {
            for column in 0..lattice.columns() {
                [u[column], v[column]] = self.at([lattice.x(column), lattice.y(row)]);
            }
            sink(row, &u, &v);
        }
    }

    /// Whether any data is missing in the rectangle between two corners, the border aside.
    ///
    /// This finds gaps too thin for sampling. The default knows of none.
    fn has_gap_within(&self, _min: [f64; 2], _max: [f64; 2]) -> bool {
        false
    }
}

/// A number at each point of the plane. Only [`at`](Self::at) is required.
pub trait ScalarField: Send + Sync {
    /// The value at `[x, y]`; NaN where there is none.
    fn at(&self, point: [f64; 2]) -> f64;

    /// Calls `sink(row, values)` for each row of the lattice, in order.
    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        let mut values = vec![0.0; lattice.columns()];
        for row in 0..lattice.rows() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = self.at([lattice.x(column), lattice.y(row)]);
            }
            sink(row, &values);
        }
    }
}

macro_rules! forward {
    ($($pointer:ty),+) => {$(
        impl<T: VectorField + ?Sized> VectorField for $pointer {
            fn at(&self, point: [f64; 2]) -> [f64; 2] {
                (**self).at(point)
            }

            fn domain(&self) -> Domain {
                (**self).domain()
            }

            fn is_signed(&self) -> bool {
                (**self).is_signed()
            }

            fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
                (**self).sample(lattice, sink);
            }

            fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
                (**self).has_gap_within(min, max)
            }
        }

        impl<T: ScalarField + ?Sized> ScalarField for $pointer {
            fn at(&self, point: [f64; 2]) -> f64 {
                (**self).at(point)
            }

            fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
                (**self).sample(lattice, sink);
            }
        }
    )+};
}

forward!(&T, Box<T>, Arc<T>);

/// Samples a field, with each vector passed through `map`.
pub(crate) fn sample_mapped(
    field: &dyn VectorField,
    lattice: &Lattice,
    sink: &mut RowSink<'_>,
    map: impl Fn(f64, f64) -> [f64; 2],
) {
    let [mut new_u, mut new_v] = [(); 2].map(|()| vec![0.0; lattice.columns()]);
    field.sample(lattice, &mut |row, u, v| {
        for ((new_u, new_v), (&u, &v)) in new_u.iter_mut().zip(&mut new_v).zip(u.iter().zip(v)) {
            [*new_u, *new_v] = map(u, v);
        }
        sink(row, &new_u, &new_v);
    });
}
