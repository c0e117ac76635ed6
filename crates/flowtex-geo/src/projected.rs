use std::sync::Arc;

use flowtex_field::{
    Domain, Lattice, RowSink, ScalarField, TensorField, Unsteady, VectorField, scalar_from_fn,
};
use flowtex_simd::dispatch;

use crate::Map;
use crate::map::Local;
use crate::sphere::wrapped;
use crate::warp::Warp;

/// A vector, scalar or unsteady field as it appears on a [`Map`], from [`Map::project`].
///
/// A vector points the way that the flow goes on the map, and keeps its length, so a speed means
/// the same on every projection. Off the globe the field is NaN.
///
/// `at` is exact. `sample` interpolates the projection, and agrees with `at` to 0.02 of the
/// lattice's step in position and to a degree in direction, or two on Robinson's projection.
#[derive(Clone, Debug)]
pub struct Projected<F> {
    pub(crate) map: Map,
    pub(crate) field: F,
}

impl<F: VectorField> VectorField for Projected<F> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        if self.map.is_native {
            return self.field.at(point);
        }
        let turned = |local: Local| Local::turn(local.steps, self.field.at(local.position));
        self.map.local(point).map_or([f64::NAN; 2], turned)
    }

    fn domain(&self) -> Domain {
        self.map.domain
    }

    fn is_signed(&self) -> bool {
        self.field.is_signed()
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        if self.map.is_native {
            return self.field.sample(lattice, sink);
        }
        let mut warp = Warp::new(&self.map, lattice, true);
        let [mut u, mut v] = [(); 2].map(|()| vec![f64::NAN; lattice.columns()]);
        for row in 0..lattice.rows() {
            let present = warp.load(row);
            let points = warp.position.each_ref().map(|values| &values[present.clone()]);
            let steps = warp.steps.each_ref().map(|values| &values[present.clone()]);
            let [u_part, v_part] = [&mut u, &mut v].map(|values| blank_around(values, &present));
            self.field.sample_points(points, [u_part, v_part]);
            dispatch!(warp.level, _ => turn_all(steps, u_part, v_part));
            sink(row, &u, &v);
        }
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        if self.map.is_native {
            return self.field.has_gap_within(min, max);
        }
        let middle = [0, 1].map(|i| min[i].midpoint(max[i]));
        let points = [middle, min, max, [min[0], max[1]], [max[0], min[1]]];
        let mut found = points.map(|point| self.map.to_data(point));
        let Some(&[first_x, _]) = found.iter().find(|position| position[1].is_finite()) else {
            return false;
        };
        if self.map.source.is_angular() {
            found.iter_mut().for_each(|[x, _]| *x = wrapped(*x, first_x, 360.0));
        }
        let [[x0, x1], [y0, y1]] = [0, 1].map(|i| {
            let values = found.map(|position| position[i]);
            // The sides bulge by about as much as the middle is off the mean of the corners.
            let bulge = 2.0 * (values[1..].iter().sum::<f64>() / 4.0 - values[0]).abs();
            let [least, most] =
                [f64::min, f64::max].map(|pick| values.into_iter().fold(f64::NAN, pick));
            [least - bulge.max(0.0), most + bulge.max(0.0)]
        });
        self.field.has_gap_within([x0, y0], [x1, y1])
    }
}

impl<F: ScalarField> ScalarField for Projected<F> {
    fn at(&self, point: [f64; 2]) -> f64 {
        let position = self.map.to_data(point);
        if position[1].is_finite() { self.field.at(position) } else { f64::NAN }
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        if self.map.is_native {
            return self.field.sample(lattice, sink);
        }
        let mut warp = Warp::new(&self.map, lattice, false);
        let mut values = vec![f64::NAN; lattice.columns()];
        for row in 0..lattice.rows() {
            let present = warp.load(row);
            let [x, y] = warp.position.each_ref().map(|values| &values[present.clone()]);
            let part = blank_around(&mut values, &present);
            self.field.sample_points([x, y], part);
            // A formula has values even where it is given no position.
            part.iter_mut().zip(x).for_each(|(value, x)| *value += 0.0 * x);
            sink(row, &values);
        }
    }
}

impl<U: Unsteady + ?Sized> Unsteady for Projected<Arc<U>> {
    fn instant(&self, time: f64) -> Result<Arc<dyn VectorField + '_>, flowtex_field::Error> {
        Ok(Arc::new(self.map.project(self.field.instant(time)?)))
    }
}

impl Map {
    /// Tensors of the data as tensors of the map. The major eigenvector points as a projected vector
    /// does, and the eigenvalues are kept.
    pub fn project_tensors<'a>(&self, tensors: &TensorField<'a>) -> TensorField<'a> {
        if self.is_native {
            return tensors.clone();
        }
        let entry = |index: usize| {
            let (map, tensors) = (self.clone(), tensors.clone());
            let entries = move |point: [f64; 2]| {
                let local = map.local(point)?;
                let eigen = tensors.eigen(local.position)?;
                let [major, minor] = eigen.values;
                let [x, y] = Local::turn(local.steps, [eigen.angle.cos(), eigen.angle.sin()]);
                let excess = major - minor;
                Some([minor + excess * x * x, excess * x * y, minor + excess * y * y])
            };
            scalar_from_fn(move |x, y| entries([x, y]).map_or(f64::NAN, |entries| entries[index]))
        };
        TensorField::new(entry(0), entry(1), entry(2), self.domain).with_kind(tensors.kind())
    }
}

/// Fills all but a part with NaN, and returns that part.
fn blank_around<'v>(values: &'v mut [f64], part: &std::ops::Range<usize>) -> &'v mut [f64] {
    values[..part.start].fill(f64::NAN);
    values[part.end..].fill(f64::NAN);
    &mut values[part.clone()]
}

#[inline(always)]
fn turn_all([x_u, x_v, y_u, y_v]: [&[f64]; 4], u: &mut [f64], v: &mut [f64]) {
    let steps = x_u.iter().zip(x_v).zip(y_u.iter().zip(y_v));
    for ((u, v), ((&x_u, &x_v), (&y_u, &y_v))) in u.iter_mut().zip(v).zip(steps) {
        [*u, *v] = Local::turn([[x_u, x_v], [y_u, y_v]], [*u, *v]);
    }
}
