//! The words, lines and runs of numbers in a legacy file.

use crate::ErrorKind;
use crate::dataset::{Number, Values, check_memory};
use crate::error::{Result, bail, fault};

pub(super) struct Scanner<'b> {
    bytes: &'b [u8],
    at: usize,
    pub is_binary: bool,
}

impl<'b> Scanner<'b> {
    pub(super) fn new(bytes: &'b [u8]) -> Self {
        Self {
            bytes: bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start(),
            at: 0,
            is_binary: false,
        }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> ErrorKind {
        if self.is_binary {
            return fault!(Damaged, "at byte {}, {cause}", self.at);
        }
        let line =
            self.bytes[..self.at].trim_ascii_end().iter().filter(|&&byte| byte == b'\n').count()
                + 1;
        fault!(Damaged, "on line {line}, {cause}")
    }

    /// The rest of this line.
    pub(super) fn line(&mut self) -> String {
        let rest = &self.bytes[self.at..];
        let mut len =
            rest.iter().position(|byte| b"\r\n".contains(byte)).map_or(rest.len(), |end| end + 1);
        len += usize::from(rest[..len].ends_with(b"\r") && rest.get(len) == Some(&b'\n'));
        self.at += len;
        String::from_utf8_lossy(&rest[..len.min(1024)]).trim().to_owned()
    }

    fn token(&mut self) -> &'b [u8] {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let len = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.at = self.bytes.len() - rest.len() + len;
        &rest[..len]
    }

    /// The next word; empty at the end.
    pub(super) fn word(&mut self) -> String {
        let token = self.token();
        String::from_utf8_lossy(&token[..token.len().min(256)]).into_owned()
    }

    /// Passes over the next word if it is `keyword`.
    pub(super) fn take(&mut self, keyword: &str) -> bool {
        let before = self.at;
        let found = self.token().eq_ignore_ascii_case(keyword.as_bytes());
        if !found {
            self.at = before;
        }
        found
    }

    /// A name, with its `%20` and the like decoded.
    pub(super) fn name(&mut self) -> String {
        let (mut rest, mut name) = (self.token(), Vec::new());
        while let [first, tail @ ..] = rest {
            let code = tail
                .get(..2)
                .filter(|_| *first == b'%')
                .and_then(|hex| u8::from_str_radix(str::from_utf8(hex).ok()?, 16).ok());
            name.push(code.unwrap_or(*first));
            rest = &tail[if code.is_some() { 2 } else { 0 }..];
        }
        String::from_utf8_lossy(&name).into_owned()
    }

    /// A number that is written as text even in a binary file.
    pub(super) fn parse<T: std::str::FromStr>(&mut self, what: &str) -> Result<T> {
        let token = self.token();
        str::from_utf8(token).ok().and_then(|text| text.parse().ok()).ok_or_else(|| match token {
            [] => self.fault(format!("the file ends within {what}")),
            _ => self.fault(format!(
                "{what} has {:?} in place of a number",
                String::from_utf8_lossy(&token[..token.len().min(40)])
            )),
        })
    }

    /// Ends the line that announces an array.
    pub(super) fn end_header(&mut self) {
        if self.is_binary {
            self.line();
        }
    }

    fn bytes(&mut self, len: usize, what: &str) -> Result<&'b [u8]> {
        let Some(bytes) = self.bytes[self.at..].get(..len) else {
            return Err(self.fault(format!(
                "{what} needs {len} bytes, but {} are left",
                self.bytes.len() - self.at
            )));
        };
        self.at += len;
        Ok(bytes)
    }

    /// `count` values of a named type. Strings give none.
    pub(super) fn values(
        &mut self,
        kind: &str,
        count: usize,
        what: &str,
    ) -> Result<Option<Values>> {
        let kind = kind.to_lowercase();
        if count / 8 > self.bytes.len() - self.at {
            return Err(
                self.fault(format!("{what} claims {count} values, more than the file could hold"))
            );
        }
        check_memory(count, 2 * size_of::<f64>())?;
        let values = match (kind.as_str(), self.is_binary) {
            ("string" | "utf8_string" | "variant", _) => {
                self.skip_strings(count, what).map(|()| None)?
            }
            ("bit", true) => {
                let bytes = self.bytes(count.div_ceil(8), what)?;
                Some(
                    (0..count)
                        .map(|i| f64::from(bytes[i / 8] >> (7 - i % 8) & 1))
                        .collect::<Vec<_>>()
                        .into(),
                )
            }
            (_, true) => {
                let number = number(&kind, what)?;
                Some(number.decode(self.bytes(count * number.size(), what)?, true))
            }
            (_, false) => {
                let values: Values =
                    (0..count).map(|_| self.parse(what)).collect::<Result<Vec<f64>>>()?.into();
                Some(if number(&kind, what)? == Number::F32 {
                    values.into_single()
                } else {
                    values
                })
            }
        };
        Ok(values)
    }

    /// Passes over any metadata after an array, and returns the names of its components.
    pub(super) fn metadata(&mut self, components: usize) -> Vec<String> {
        let mut names = Vec::new();
        if self.take("METADATA") {
            self.line();
            loop {
                match self.line().as_str() {
                    "" => break,
                    // A component with no name has an empty line, which does not end the metadata.
                    "COMPONENT_NAMES" => {
                        let count = components.min(self.bytes.len() - self.at);
                        let name = |_| Scanner::new(self.line().as_bytes()).name();
                        names = (0..count).map(name).collect();
                    }
                    _ => {}
                }
            }
        }
        names
    }

    fn skip_strings(&mut self, count: usize, what: &str) -> Result<()> {
        if !self.is_binary {
            (0..=count).for_each(|_| drop(self.line()));
            return Ok(());
        }
        for _ in 0..count {
            // The top two bits of a length say how many bytes it has.
            let first = self.bytes(1, what)?[0];
            let rest = self.bytes([7, 3, 1, 0][usize::from(first >> 6)], what)?;
            self.bytes(
                rest.iter()
                    .fold(usize::from(first & 63), |len, &byte| len << 8 | usize::from(byte)),
                what,
            )?;
        }
        Ok(())
    }
}

fn number(kind: &str, what: &str) -> Result<Number> {
    Ok(match kind {
        "char" | "signed_char" | "vtktypeint8" => Number::I8,
        "bit" | "unsigned_char" | "vtktypeuint8" => Number::U8,
        "short" | "vtktypeint16" => Number::I16,
        "unsigned_short" | "vtktypeuint16" => Number::U16,
        "int" | "vtkidtype" | "vtktypeint32" => Number::I32,
        "unsigned_int" | "vtktypeuint32" => Number::U32,
        "long" | "vtktypeint64" => Number::I64,
        "unsigned_long" | "vtktypeuint64" => Number::U64,
        "float" | "vtktypefloat32" => Number::F32,
        "double" | "vtktypefloat64" => Number::F64,
        _ => bail!(Unsupported, "{what} has the type {kind:?}, which is not read"),
    })
}
