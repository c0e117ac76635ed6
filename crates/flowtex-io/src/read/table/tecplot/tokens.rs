use crate::ErrorKind;
use crate::error::{Result, fault};

/// Words, quoted strings and bracketed lists. Commas and equals signs only part them.
#[derive(Clone)]
pub(super) struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

pub(super) fn is_number(word: &str) -> bool {
    word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        || word.parse::<f64>().is_ok()
}

fn is_gap(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;=".contains(&byte)
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, rest: text }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> ErrorKind {
        let line = self.text[..self.text.len() - self.rest.len()].trim_end().lines().count();
        fault!(Damaged, "on line {line}, {cause}")
    }

    /// The number of bytes left.
    pub(super) fn left(&self) -> usize {
        self.rest.len()
    }

    /// Whether an equals sign comes next.
    pub(super) fn at_equals(&self) -> bool {
        self.rest.trim_start().starts_with('=')
    }

    pub(super) fn next(&mut self) -> Option<&'t str> {
        loop {
            let rest = &self.rest[self.rest.bytes().position(|byte| !is_gap(byte))?..];
            let through = |close: char| rest[1..].find(close).map_or(rest.len(), |at| at + 2);
            let len = match rest.as_bytes()[0] {
                b'"' => through('"'),
                b'(' => through(')'),
                b'#' => through('\n'),
                _ => rest.bytes().position(is_gap).unwrap_or(rest.len()),
            };
            self.rest = &rest[len..];
            if !rest.starts_with('#') {
                return Some(&rest[..len]);
            }
        }
    }

    pub(super) fn next_if(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'t str> {
        let mut ahead = self.clone();
        let word = ahead.next().filter(|word| wanted(word))?;
        *self = ahead;
        Some(word)
    }

    /// `count` numbers, or all that follow. `3*1.5` stands for three of them.
    pub(super) fn numbers(&mut self, count: Option<usize>) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        while count.is_none_or(|count| values.len() < count) {
            let Some(word) = self.next_if(|word| count.is_some() || is_number(word)) else { break };
            let parse = |text: &str| {
                text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse::<f64>()).ok()
            };
            let room = count.map_or(1, |count| count - values.len());
            let repeated = || {
                word.split_once('*').and_then(|(times, value)| {
                    Some((times.parse().ok().filter(|&times| times <= room)?, parse(value)?))
                })
            };
            let Some((times, value)) = parse(word).map(|value| (1, value)).or_else(repeated) else {
                return Err(self.fault(format!("{word:.40} stands where the zone needs a number")));
            };
            values.extend(std::iter::repeat_n(value, times));
        }
        match count {
            Some(count) if values.len() < count => {
                Err(self.fault(format!("the zone ends after {} of {count} numbers", values.len())))
            }
            _ => Ok(values),
        }
    }
}
