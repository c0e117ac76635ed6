use crate::{Cells, Domain, Lattice, RowSink, ScalarField, VectorField};

/// A linear interpolation in time between two vector or scalar fields.
/// [`Series::at_time`](crate::Series::at_time) makes one.
///
/// Where only one of the two has data, the result is that of the one nearer in time.
#[derive(Clone, Debug)]
pub struct Between<F> {
    pub(super) fields: [F; 2],
    /// The weight of the second.
    pub(super) weight: f64,
}

impl<F> Between<F> {
    fn nearest(&self) -> usize {
        usize::from(self.weight >= 0.5)
    }

    fn blend<const N: usize>(&self, a: [f64; N], b: [f64; N], is_signed: bool) -> [f64; N] {
        let flip = !is_signed && (0..N).map(|i| a[i] * b[i]).sum::<f64>() < 0.0;
        let blend: [f64; N] =
            std::array::from_fn(|i| a[i] + self.weight * (if flip { -b[i] } else { b[i] } - a[i]));
        if blend.iter().all(|value| value.is_finite()) { blend } else { [a, b][self.nearest()] }
    }
}

impl<F: VectorField> VectorField for Between<F> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        self.blend(self.fields[0].at(point), self.fields[1].at(point), self.is_signed())
    }

    fn domain(&self) -> Domain {
        self.fields[0].domain()
    }

    fn is_signed(&self) -> bool {
        self.fields[0].is_signed()
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        if self.weight == 0.0 {
            return self.fields[0].sample(lattice, sink);
        }
        let (mut first, is_signed) = (Vec::with_capacity(lattice.rows()), self.is_signed());
        self.fields[0].sample(lattice, &mut |_, u, v| first.push([u.to_vec(), v.to_vec()]));
        self.fields[1].sample(lattice, &mut |row, later_u, later_v| {
            let [u, v] = &mut first[row];
            for i in 0..u.len() {
                [u[i], v[i]] = self.blend([u[i], v[i]], [later_u[i], later_v[i]], is_signed);
            }
            sink(row, u, v);
        });
    }

    fn sample_points(&self, points: [&[f64]; 2], [u, v]: [&mut [f64]; 2]) {
        self.fields[0].sample_points(points, [u, v]);
        if self.weight == 0.0 {
            return;
        }
        let [mut later_u, mut later_v] = [u.to_vec(), v.to_vec()];
        self.fields[1].sample_points(points, [&mut later_u, &mut later_v]);
        let is_signed = self.is_signed();
        for i in 0..u.len() {
            [u[i], v[i]] = self.blend([u[i], v[i]], [later_u[i], later_v[i]], is_signed);
        }
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.fields[self.nearest()].has_gap_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.fields[self.nearest()].cells()
    }
}

impl<F: ScalarField> ScalarField for Between<F> {
    fn at(&self, point: [f64; 2]) -> f64 {
        self.blend([self.fields[0].at(point)], [self.fields[1].at(point)], true)[0]
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        let mut first = Vec::with_capacity(lattice.rows());
        self.fields[0].sample(lattice, &mut |_, values| first.push(values.to_vec()));
        self.fields[1].sample(lattice, &mut |row, later| {
            first[row].iter_mut().zip(later).for_each(|(a, &b)| [*a] = self.blend([*a], [b], true));
            sink(row, &first[row]);
        });
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.fields[self.nearest()].cells()
    }
}
