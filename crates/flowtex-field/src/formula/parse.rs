//! Recursive descent from a formula's text to its postfix program.

use super::Op;
use crate::Error;
use std::f64::consts::{E, PI};

const MAX_BYTES: usize = 10_000;
/// Keeps the recursion far from the end of the stack.
const MAX_DEPTH: usize = 100;

const NAMES: &[(&str, &[Op])] = &[
    ("x", &[Op::X]),
    ("y", &[Op::Y]),
    ("r", &[Op::X, Op::Y, Op::Binary(f64::hypot)]),
    ("theta", &[Op::Y, Op::X, Op::Binary(f64::atan2)]),
    ("pi", &[Op::Number(PI)]),
    ("e", &[Op::Number(E)]),
];

const FUNCTIONS: &[(&str, Op)] = &[
    ("sin", Op::Unary(f64::sin)),
    ("cos", Op::Unary(f64::cos)),
    ("tan", Op::Unary(f64::tan)),
    ("asin", Op::Unary(f64::asin)),
    ("acos", Op::Unary(f64::acos)),
    ("atan", Op::Unary(f64::atan)),
    ("sinh", Op::Unary(f64::sinh)),
    ("cosh", Op::Unary(f64::cosh)),
    ("tanh", Op::Unary(f64::tanh)),
    ("exp", Op::Unary(f64::exp)),
    ("ln", Op::Unary(f64::ln)),
    ("log", Op::Unary(f64::ln)),
    ("log10", Op::Unary(f64::log10)),
    ("sqrt", Op::Unary(f64::sqrt)),
    ("abs", Op::Unary(f64::abs)),
    ("sign", Op::Unary(|a| if a == 0.0 { 0.0 } else { a.signum() })),
    ("floor", Op::Unary(f64::floor)),
    ("ceil", Op::Unary(f64::ceil)),
    ("atan2", Op::Binary(f64::atan2)),
    ("hypot", Op::Binary(f64::hypot)),
    ("min", Op::Binary(f64::min)),
    ("max", Op::Binary(f64::max)),
    ("pow", Op::Binary(power)),
];

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

pub(super) fn components(text: &str) -> Result<Vec<Op>, Error> {
    let mut parser = Parser { text, rest: text, depth: 0, program: Vec::new() };
    if text.len() > MAX_BYTES {
        return Err(parser.error(format!("it is longer than the limit of {MAX_BYTES} bytes")));
    }
    parser.sum()?;
    parser.expect(",", "an operator, or a comma between u and v")?;
    parser.sum()?;
    if parser.rest.trim().is_empty() {
        Ok(parser.program)
    } else {
        Err(parser.unexpected("an operator or the end"))
    }
}

struct Parser<'t> {
    text: &'t str,
    rest: &'t str,
    depth: usize,
    program: Vec<Op>,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<(), Error> {
        self.chain([("+", Op::Add), ("-", Op::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<(), Error> {
        self.chain([("*", Op::Multiply), ("/", Op::Divide)], Self::signed)
    }

    /// Operands joined from left to right.
    fn chain(
        &mut self,
        operators: [(&str, Op); 2],
        operand: fn(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        operand(self)?;
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            operand(self)?;
            self.program.push(op);
        }
        Ok(())
    }

    /// Every cycle of the recursion passes through here.
    fn signed(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(format!("it nests deeper than the limit of {MAX_DEPTH}")));
        }
        if self.take("-") {
            self.signed()?;
            self.program.push(Op::Unary(|a| -a));
        } else if self.take("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.take("^") || self.take("**") {
                self.signed()?;
                self.program.push(Op::Binary(power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), Error> {
        if self.take("(") {
            self.sum()?;
            return self.expect(")", "an operator or a closing bracket");
        }
        match self.rest.chars().next() {
            Some(c) if c.is_ascii_digit() || c == '.' => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            _ => Err(self.unexpected("a number, a name or a bracket")),
        }
    }

    fn number(&mut self) -> Result<(), Error> {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.');
        let mut end = digits(self.rest).unwrap_or(self.rest.len());
        if let Some(tail) = self.rest[end..].strip_prefix(['e', 'E']) {
            let exponent = tail.strip_prefix(['+', '-']).unwrap_or(tail);
            let len = digits(exponent).unwrap_or(exponent.len());
            if len > 0 {
                end = self.rest.len() - exponent.len() + len;
            }
        }
        let (word, rest) = self.rest.split_at(end);
        let value = word.parse().map_err(|_| self.error(format!("{word:?} is not a number")))?;
        self.program.push(Op::Number(value));
        self.rest = rest;
        Ok(())
    }

    fn name(&mut self) -> Result<(), Error> {
        let end = self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        if let Some((_, ops)) = NAMES.iter().find(|(name, _)| *name == word) {
            self.rest = rest;
            self.program.extend_from_slice(ops);
            return Ok(());
        }
        let Some(&(_, op)) = FUNCTIONS.iter().find(|(name, _)| *name == word) else {
            let known: Vec<_> =
                NAMES.iter().map(|n| n.0).chain(FUNCTIONS.iter().map(|f| f.0)).collect();
            return Err(self.error(format!("unknown name {word:?}; use {}", known.join(", "))));
        };
        self.rest = rest;
        self.expect("(", "a bracket after the function's name")?;
        self.sum()?;
        if matches!(op, Op::Binary(_)) {
            self.expect(",", "a comma and a second argument")?;
            self.sum()?;
        }
        self.program.push(op);
        self.expect(")", "an operator or a closing bracket")
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, symbol: &str, wanted: &str) -> Result<(), Error> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = self.rest.trim_start().chars().next();
        let found = found.map_or("the end".to_owned(), |c| format!("{c:?}"));
        self.error(format!("expected {wanted}, found {found}"))
    }

    fn error(&self, cause: String) -> Error {
        let read = &self.text[..self.text.len() - self.rest.trim_start().len()];
        Error::Formula { position: read.chars().count() + 1, cause }
    }
}
