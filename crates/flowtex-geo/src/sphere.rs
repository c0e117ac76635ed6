//! Points on the unit sphere as vectors, which have no seam and no special case at a pole.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};
use std::hint::select_unpredictable;

/// A vector from the centre of the sphere, with z towards the north pole.
pub(crate) type Vector = [f64; 3];

pub(crate) fn to_vector([longitude, latitude]: [f64; 2]) -> Vector {
    let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
    let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

pub(crate) fn to_degrees([x, y, z]: Vector) -> [f64; 2] {
    [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()]
}

#[inline(always)]
pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn difference(to: Vector, from: Vector) -> Vector {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

/// The unit vectors towards east and north. At a pole they are those of the prime meridian.
pub(crate) fn east_and_north([x, y, z]: Vector) -> [Vector; 2] {
    let cos_lat = (x * x + y * y).sqrt();
    let [cos_lon, sin_lon] = if cos_lat == 0.0 { [1.0, 0.0] } else { [x / cos_lat, y / cos_lat] };
    [[-sin_lon, cos_lon, 0.0], [-z * cos_lon, -z * sin_lon, cos_lat]]
}

/// A change from one system of longitude and latitude to another with a different pole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    rows: [Vector; 3],
}

impl Rotation {
    /// The change to the system whose north pole is at `new_pole`, and in which the old north pole
    /// has the longitude `old_pole_longitude`.
    pub(crate) fn to_pole(new_pole: [f64; 2], old_pole_longitude: f64) -> Self {
        let [longitude, latitude] = new_pole;
        // These stay defined when the two poles coincide, as `east_and_north` would not.
        let north = to_vector([longitude, latitude + 90.0]);
        let west = to_vector([longitude - 90.0, 0.0]);
        let (sin, cos) = old_pole_longitude.to_radians().sin_cos();
        let mix = |a: f64, b: f64| [0, 1, 2].map(|i| a * north[i] + b * west[i]);
        Self { rows: [mix(cos, -sin), mix(sin, cos), to_vector(new_pole)] }
    }

    pub(crate) fn apply(&self, vector: Vector) -> Vector {
        self.rows.map(|row| dot(row, vector))
    }

    pub(crate) fn undo(&self, vector: Vector) -> Vector {
        [0, 1, 2].map(|column| dot(self.rows.map(|row| row[column]), vector))
    }
}

/// The angle between two unit vectors, in degrees.
pub(crate) fn angle(a: Vector, b: Vector) -> f64 {
    let chord = difference(a, b);
    2.0 * (dot(chord, chord).sqrt() / 2.0).min(1.0).asin().to_degrees()
}

/// Moves `value` by whole periods to within half a period of `near`.
pub(crate) fn wrapped(value: f64, near: f64, period: f64) -> f64 {
    // Rounding is a call on some processors, and most values are in range already.
    if (value - near).abs() < period / 2.0 {
        return value;
    }
    value - period * ((value - near) / period).round()
}

/// [`f64::atan2`] to within a few roundings, in arithmetic that vectorises. It is NaN at the origin.
#[inline(always)]
pub(crate) fn atan2(y: f64, x: f64) -> f64 {
    /// atan(t) / t as a polynomial in t², through the Chebyshev nodes for t up to tan(π/8).
    const TERMS: [f64; 10] = [
        1.0,
        -0.333_333_333_332_946_7,
        0.199_999_999_864_796_8,
        -0.142_857_130_186_504_45,
        0.111_110_568_738_059_33,
        -0.090_896_307_826_116_8,
        0.076_742_611_069_261_3,
        -0.065_088_541_365_393_35,
        0.050_301_557_886_240_33,
        -0.025_345_761_550_124_298,
    ];
    let is_steep = y.abs() > x.abs();
    let short = select_unpredictable(is_steep, x.abs(), y.abs());
    let long = select_unpredictable(is_steep, y.abs(), x.abs());
    // Past π/8 the angle is measured from the diagonal.
    let is_diagonal = short > (SQRT_2 - 1.0) * long;
    let tangent = select_unpredictable(is_diagonal, short - long, short)
        / select_unpredictable(is_diagonal, short + long, long);
    let square = tangent * tangent;
    // Taking the terms in pairs halves the chain of products that wait for each other.
    let mut series = 0.0;
    for [even, odd] in TERMS.as_chunks().0.iter().rev() {
        series = series * (square * square) + (even + odd * square);
    }
    let in_octant = tangent * series + select_unpredictable(is_diagonal, FRAC_PI_4, 0.0);
    let in_quadrant = select_unpredictable(is_steep, FRAC_PI_2 - in_octant, in_octant);
    select_unpredictable(x < 0.0, PI - in_quadrant, in_quadrant).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arctangent_is_that_of_the_standard_library() {
        for step in -4000..=4000 {
            let (y, x) = (f64::from(step) * PI / 4000.0).sin_cos();
            assert!((atan2(3.0 * y, 3.0 * x) - y.atan2(x)).abs() < 2e-15, "{step}");
        }
        assert!(atan2(f64::NAN, 1.0).is_nan() && atan2(1.0, f64::NAN).is_nan());
    }
}
