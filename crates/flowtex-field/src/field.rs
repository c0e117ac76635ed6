use crate::{Cells, Domain, Lattice};
use std::sync::Arc;

/// The callback of [`VectorField::sample`]. It receives the index of a row of the lattice, then the
/// u and the v of every point in that row.
pub type RowSink<'a> = dyn FnMut(usize, &[f64], &[f64]) + 'a;

/// A vector at each point of the plane.
///
/// Only [`at`](Self::at) is required. Give a [`domain`](Self::domain) too if the field has bounds,
/// so that a picture can frame it. References, `Box` and `Arc` of a field are fields.
///
/// ```
/// use flowtex_field::{Domain, VectorField, Window};
///
/// /// A Rankine vortex, which turns rigidly inside its core.
/// struct Vortex {
///     core_radius: f64,
///     bounds: Window,
/// }
///
/// impl VectorField for Vortex {
///     fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
///         if !self.bounds.contains([x, y]) {
///             return [f64::NAN; 2];
///         }
///         let radius = x.hypot(y).max(self.core_radius);
///         [-y / (radius * radius), x / (radius * radius)]
///     }
///
///     fn domain(&self) -> Domain {
///         Domain::new(self.bounds)
///     }
/// }
///
/// let vortex = Vortex { core_radius: 1.0, bounds: Window::new(-4.0, 4.0, -4.0, 4.0)? };
/// assert_eq!(vortex.at([2.0, 0.0]), [0.0, 0.5]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
pub trait VectorField: Send + Sync {
    /// The vector `[u, v]` at `[x, y]` in data coordinates. It is NaN in a gap and outside the
    /// domain.
    fn at(&self, point: [f64; 2]) -> [f64; 2];

    /// The bounds and the coordinate system of the field. The default is the whole plane.
    fn domain(&self) -> Domain {
        Domain::default()
    }

    /// Whether the vectors have a sign, which is the default. Return `false` if a vector and its
    /// opposite mean the same, as for polarisation or eigenvectors.
    fn is_signed(&self) -> bool {
        true
    }

    /// Evaluates the field on a lattice, and calls `sink(row, u, v)` for each row in order.
    ///
    /// The default calls [`at`](Self::at) for every point. Fast techniques read a field only
    /// through this method, so override it if whole rows are cheaper. It must agree with `at`.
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

    /// Evaluates the field at the points `[x, y]`, into `[u, v]`. All four have the same length.
    ///
    /// A map projection reads a field through this method, since its rows of pixels are curves in
    /// the data. The default calls [`at`](Self::at) for every point, and an override must agree.
    fn sample_points(&self, [x, y]: [&[f64]; 2], [u, v]: [&mut [f64]; 2]) {
        for i in 0..x.len() {
            [u[i], v[i]] = self.at([x[i], y[i]]);
        }
    }

    /// Whether any data is missing in the rectangle from `min` to `max`. Points outside the domain
    /// do not count.
    ///
    /// Techniques use this to stop at gaps that are thinner than a pixel, which sampling would
    /// miss. The default returns `false`.
    fn has_gap_within(&self, _min: [f64; 2], _max: [f64; 2]) -> bool {
        false
    }

    /// The grid or mesh on which the data is given, in the field's own coordinates. The default is
    /// `None`.
    fn cells(&self) -> Option<Cells<'_>> {
        None
    }
}

/// A number at each point of the plane, such as a speed or a temperature to colour by.
///
/// Only [`at`](Self::at) is required. [`scalar_from_fn`](crate::scalar_from_fn) makes one from a
/// closure.
pub trait ScalarField: Send + Sync {
    /// The value at `[x, y]` in data coordinates, or NaN where there is no data.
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

    /// The grid or mesh on which the data is given, in the field's own coordinates. The default is
    /// `None`.
    fn cells(&self) -> Option<Cells<'_>> {
        None
    }

    /// Evaluates the field at the points `[x, y]`, as [`VectorField::sample_points`] does.
    fn sample_points(&self, [x, y]: [&[f64]; 2], values: &mut [f64]) {
        for (i, value) in values.iter_mut().enumerate() {
            *value = self.at([x[i], y[i]]);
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

            fn sample_points(&self, points: [&[f64]; 2], out: [&mut [f64]; 2]) {
                (**self).sample_points(points, out);
            }

            fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
                (**self).has_gap_within(min, max)
            }

            fn cells(&self) -> Option<Cells<'_>> {
                (**self).cells()
            }
        }

        impl<T: ScalarField + ?Sized> ScalarField for $pointer {
            fn at(&self, point: [f64; 2]) -> f64 {
                (**self).at(point)
            }

            fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
                (**self).sample(lattice, sink);
            }

            fn cells(&self) -> Option<Cells<'_>> {
                (**self).cells()
}

            fn sample_points(&self, points: [&[f64]; 2], values: &mut [f64]) {
                (**self).sample_points(points, values);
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

/// Samples a field at points, with each vector passed through `map`.
pub(crate) fn sample_points_mapped(
    field: &dyn VectorField,
    points: [&[f64]; 2],
    [u, v]: [&mut [f64]; 2],
    map: impl Fn(f64, f64) -> [f64; 2],
) {
    field.sample_points(points, [u, v]);
    for (u, v) in u.iter_mut().zip(v) {
        [*u, *v] = map(*u, *v);
    }
}
