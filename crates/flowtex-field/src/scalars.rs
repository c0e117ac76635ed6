//! Scalar fields derived from a vector field.

use flowtex_simd::{SimdLevel, dispatch};

use crate::{Cells, Lattice, ScalarField, VectorField};

/// The magnitude of a field's vectors, as a scalar field.
///
/// ```
/// use flowtex_field::{ScalarField, Speed, from_fn};
///
/// assert_eq!(Speed::of(from_fn(|x, y| [x, y])).at([3.0, 4.0]), 5.0);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Speed<F>(F);

impl<F: VectorField> Speed<F> {
    /// The speed of `field`.
    pub fn of(field: F) -> Self {
        Self(field)
    }
}

/// Writes the length of each vector. Returns whether a square may have overflowed or vanished.
#[inline(always)]
fn magnitudes(u: &[f64], v: &[f64], out: &mut [f64]) -> bool {
    let mut extremes = 0_u64;
    for (out, (u, v)) in out.iter_mut().zip(u.iter().zip(v)) {
        *out = (u * u + v * v).sqrt();
        extremes |= u64::from((*out > 1e150) | ((*out < 1e-150) & ((*u != 0.0) | (*v != 0.0))));
    }
    extremes != 0
}

impl<F: VectorField> ScalarField for Speed<F> {
    fn at(&self, point: [f64; 2]) -> f64 {
        let [u, v] = self.0.at(point);
        u.hypot(v)
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        let mut speeds = vec![0.0; lattice.columns()];
        let level = SimdLevel::best();
        self.0.sample(lattice, &mut |row, u, v| {
            exact_magnitudes(level, u, v, &mut speeds);
            sink(row, &speeds);
        });
    }

    fn sample_points(&self, points: [&[f64]; 2], speeds: &mut [f64]) {
        let mut components = vec![0.0; 2 * speeds.len()];
        let (u, v) = components.split_at_mut(speeds.len());
        self.0.sample_points(points, [u, v]);
        exact_magnitudes(SimdLevel::best(), u, v, speeds);
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.0.cells()
    }
}

fn exact_magnitudes(level: SimdLevel, u: &[f64], v: &[f64], speeds: &mut [f64]) {
    let extreme = dispatch!(level, _ => magnitudes(u, v, speeds));
    // `hypot` survives squares that overflow, but takes several times as long.
    if extreme {
        for (speed, (u, v)) in speeds.iter_mut().zip(u.iter().zip(v)) {
            *speed = u.hypot(*v);
        }
    }
}

/// The angle of a field's vectors in degrees, from the x axis towards the y axis: 0 to 360, or
/// 0 to 180 for a field without a sign.
#[derive(Clone, Copy, Debug)]
pub struct Direction<F>(F);

impl<F: VectorField> Direction<F> {
    /// The direction of `field`.
    pub fn of(field: F) -> Self {
        Self(field)
    }

    /// The angle in degrees after which directions repeat: 360, or 180 for a field without a sign.
    pub fn period(&self) -> f64 {
        if self.0.is_signed() { 360.0 } else { 180.0 }
    }
}

fn angle(u: f64, v: f64, period: f64) -> f64 {
    v.atan2(u).to_degrees().rem_euclid(period)
}

impl<F: VectorField> ScalarField for Direction<F> {
    fn at(&self, point: [f64; 2]) -> f64 {
        let [u, v] = self.0.at(point);
        angle(u, v, self.period())
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        let (mut angles, period) = (Vec::new(), self.period());
        self.0.sample(lattice, &mut |row, u, v| {
            angles.clear();
            angles.extend(u.iter().zip(v).map(|(&u, &v)| angle(u, v, period)));
            sink(row, &angles);
        });
    }
}

/// The quantiles of a scalar's finite values on `lattice`, by nearest rank.
///
/// Each of `shares` is from 0 (the minimum) to 1 (the maximum). Returns `None` if no value is
/// finite.
pub fn quantiles<const N: usize>(
    scalar: &dyn ScalarField,
    lattice: &Lattice,
    shares: [f64; N],
) -> Option<[f64; N]> {
    let mut values: Vec<f64> = Vec::new();
    scalar
        .sample(lattice, &mut |_, row| values.extend(row.iter().filter(|value| value.is_finite())));
    let last = values.len().checked_sub(1)?;
    Some(shares.map(|share| {
        let rank = (share.clamp(0.0, 1.0) * last as f64).round() as usize;
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    }))
}
