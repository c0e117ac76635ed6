//! Arithmetic on points of any dimension.

/// `a + factor * b`.
pub(crate) fn add<const N: usize>(a: [f64; N], factor: f64, b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|i| a[i] + factor * b[i])
}

pub(crate) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    (0..N).map(|i| a[i] * b[i]).sum()
}

pub(crate) fn norm<const N: usize>(a: [f64; N]) -> f64 {
    dot(a, a).sqrt()
}

/// The direction of a finite vector of any magnitude, unless it is zero.
pub(crate) fn unit<const N: usize>(a: [f64; N]) -> Option<[f64; N]> {
    let largest = a.iter().fold(0.0, |max: f64, value| max.max(value.abs()));
    (largest > 0.0).then(|| {
        let scaled = a.map(|value| value / largest);
        let length = norm(scaled);
        scaled.map(|value| value / length)
    })
}
