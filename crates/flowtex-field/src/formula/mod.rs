//! Fields written as text.

mod parse;

use crate::{Error, Lattice, RowSink, VectorField};
use std::str::FromStr;

/// A vector field written as two expressions in `x` and `y`, separated by a comma.
///
/// Expressions have `+ - * /`, `^` or `**` (so `-x^2` is `-(x^2)`), brackets, `pi`, `e`, the polar
/// coordinates `r` and `theta`, and the functions `sin cos tan asin acos atan sinh cosh tanh exp
/// ln log log10 sqrt abs sign floor ceil atan2 hypot min max pow`. `log` is the natural logarithm.
/// Where a value is not finite, the field has a gap. Parsing fails with [`Error::Formula`], which
/// gives the position of the fault.
///
/// ```
/// use flowtex_field::{Formula, VectorField};
///
/// let field: Formula = "y, (1 - x^2) * y - x".parse()?;
/// assert_eq!(field.at([2.0, 1.0]), [1.0, -5.0]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    /// In postfix order; leaves u and v on the stack.
    program: Vec<Op>,
}

#[derive(Clone, Copy, Debug)]
enum Op {
    Number(f64),
    X,
    Y,
    Add,
    Subtract,
    Multiply,
    Divide,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse::components(text).map(|program| Self { program })
    }
}

impl Formula {
    /// Runs the program on a whole row at a time, so that its own cost is spread over the row.
    fn evaluate<'s>(&self, xs: &[f64], y: f64, stack: &'s mut Vec<f64>) -> (&'s [f64], &'s [f64]) {
        let len = xs.len();
        stack.clear();
        for &op in &self.program {
            let top = stack.len();
            match op {
                Op::Number(value) => stack.resize(top + len, value),
                Op::X => stack.extend_from_slice(xs),
                Op::Y => stack.resize(top + len, y),
                Op::Add => combine(stack, len, |a, b| a + b),
                Op::Subtract => combine(stack, len, |a, b| a - b),
                Op::Multiply => combine(stack, len, |a, b| a * b),
                Op::Divide => combine(stack, len, |a, b| a / b),
                Op::Unary(function) => {
                    stack[top - len..].iter_mut().for_each(|a| *a = function(*a))
                }
                Op::Binary(function) => combine(stack, len, function),
            }
        }
        let (u, v) = stack.split_at_mut(len);
        for (u, v) in u.iter_mut().zip(v.iter_mut()) {
            if !(u.is_finite() && v.is_finite()) {
                (*u, *v) = (f64::NAN, f64::NAN);
            }
        }
        (u, v)
    }
}

/// Replaces the top two rows of the stack by one.
fn combine(stack: &mut Vec<f64>, len: usize, function: impl Fn(f64, f64) -> f64) {
    let rest = stack.len() - len;
    let (left, right) = stack[rest - len..].split_at_mut(len);
    left.iter_mut().zip(right).for_each(|(a, b)| *a = function(*a, *b));
    stack.truncate(rest);
}

impl VectorField for Formula {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let mut stack = Vec::with_capacity(16);
        let (u, v) = self.evaluate(&[x], y, &mut stack);
        [u[0], v[0]]
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        let xs: Vec<f64> = (0..lattice.columns()).map(|column| lattice.x(column)).collect();
        let mut stack = Vec::new();
        for row in 0..lattice.rows() {
            let (u, v) = self.evaluate(&xs, lattice.y(row), &mut stack);
            sink(row, u, v);
        }
    }
}
