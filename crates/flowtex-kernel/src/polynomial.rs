//! Polynomials as coefficients, lowest power first.

pub(crate) fn evaluate(p: &[f64], x: f64) -> f64 {
    p.iter().rev().fold(0.0, |sum, c| sum * x + c)
}

/// The integral from 0 to `x`.
pub(crate) fn integral(p: &[f64], x: f64) -> f64 {
    p.iter().enumerate().rev().fold(0.0, |sum, (j, c)| (sum + c / (j + 1) as f64) * x)
}

/// The polynomial q with q(x) = p(x + by).
pub(crate) fn shifted(p: &[f64], by: f64) -> Vec<f64> {
    let mut q = p.to_vec();
    for done in 0..q.len() {
        for j in (done..q.len() - 1).rev() {
            q[j] += by * q[j + 1];
        }
    }
    q
}

pub(crate) fn product(p: &[f64], q: &[f64]) -> Vec<f64> {
    let mut result = vec![0.0; p.len() + q.len()];
    for (i, a) in p.iter().enumerate() {
        for (j, b) in q.iter().enumerate() {
            result[i + j] += a * b;
        }
    }
    result
}

pub(crate) fn factorial(n: usize) -> f64 {
    (1..=n).map(|i| i as f64).product()
}

/// The pieces of the B-spline with knots 0, 1, ..., `order`, each about its own left knot.
pub(crate) fn bspline(order: usize) -> Vec<Vec<f64>> {
    let binomial = |n, k| factorial(n) / (factorial(k) * factorial(n - k));
    let degree = order - 1;
    let coefficient = |piece: usize, j: usize| {
        // Whole numbers throughout, so the sum is exact.
        let term = |i: usize| {
            let sign = if i.is_multiple_of(2) { 1.0 } else { -1.0 };
            sign * binomial(order, i) * ((piece - i) as f64).powi((degree - j) as i32)
        };
        (0..=piece).map(term).sum::<f64>() * binomial(degree, j) / factorial(degree)
    };
    (0..order).map(|piece| (0..order).map(|j| coefficient(piece, j)).collect()).collect()
}
