//! How a table parts its cells and writes its numbers.

/// A space stands for any run of blanks.
pub(super) const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub separator: u8,
    pub decimal_comma: bool,
}

impl Dialect {
    /// The dialect that finds the most numbers, and the least else, in some lines.
    pub(super) fn of(lines: &[&str]) -> Self {
        let score = |dialect: &Self| {
            let worth =
                |cell| dialect.number(cell).map_or(-1, |value| 2 * i64::from(!value.is_nan()));
            dialect.cells(lines).map(worth).sum::<i64>()
        };
        // Where commas could group thousands throughout, they are still taken as decimal.
        let all = SEPARATORS.into_iter().flat_map(|separator| {
            [true, false].map(|decimal_comma| Self { separator, decimal_comma })
        });
        let best =
            all.rev().max_by_key(score).unwrap_or(Self { separator: b',', decimal_comma: false });
        let has_comma = |cell: &str| cell.contains(',') && best.number(cell).is_some();
        Self { decimal_comma: best.decimal_comma && best.cells(lines).any(has_comma), ..best }
    }

    fn cells<'t>(self, lines: &[&'t str]) -> impl Iterator<Item = &'t str> {
        lines.iter().flat_map(move |line| {
            let mut cells = Vec::new();
            split(line, self.separator, &mut cells);
            cells
        })
    }

    /// A cell's number; NaN if it says that there is none.
    #[inline]
    pub(super) fn number(self, cell: &str) -> Option<f64> {
        if !self.decimal_comma
            && let Ok(value) = cell.parse()
        {
            return Some(value);
        }
        self.unusual(cell)
    }

    /// Fills `row` from a line of just that many plain numbers, as most are, without splitting it.
    pub(super) fn plain_row(self, line: &str, row: &mut [f64]) -> Option<()> {
        let mut rest = Some(line.as_bytes()).filter(|_| !self.decimal_comma)?;
        for (index, value) in row.iter_mut().enumerate() {
            if index > 0 {
                rest = rest.strip_prefix(&[self.separator])?;
            }
            while let [b' ', tail @ ..] = rest {
                rest = tail;
            }
            let (number, length) = fast_float2::parse_partial(rest).ok()?;
            (*value, rest) = (number, &rest[length..]);
        }
        rest.is_empty().then_some(())
    }

    fn unusual(self, cell: &str) -> Option<f64> {
        let (point, group) = if self.decimal_comma { (',', '.') } else { ('.', ',') };
        let cell = cell.trim().trim_start_matches(['=', '\'']).trim_matches('"').trim();
        let is_group = |c: char| c == group || matches!(c, '\u{a0}' | '\u{202f}' | '\'');
        let whole = cell.split(point).next().unwrap_or_default();
        let mut groups = whole.trim_start_matches(['-', '+', '−']).split(is_group);
        let first = groups.next().unwrap_or_default();
        let is_grouped = groups.all(|digits| {
            digits.len() == 3 && (1..=3).contains(&first.len()) && !first.starts_with('0')
        });
        let plain = |c: char| match c {
            '−' => '-',
            'D' | 'd' => 'e',
            _ if c == point => '.',
            _ if c == group => '?',
            _ => c,
        };
        let text: String = cell
            .char_indices()
            .filter(|&(at, c)| !(is_grouped && at < whole.len() && is_group(c)))
            .map(|(_, c)| plain(c))
            .collect();
        text.parse().ok().or_else(|| match cell.trim_start_matches('-').to_lowercase().as_str() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            "" | "na" | "n/a" | "#n/a" | "null" | "none" | "nan(ind)" | "1.#qnan" | "1.#ind"
            | "#num!" | "#div/0!" => Some(f64::NAN),
            _ => None,
        })
    }
}

/// Parts a line at each separator that is not within quotes.
pub(super) fn split<'t>(line: &'t str, separator: u8, cells: &mut Vec<&'t str>) {
    cells.clear();
    let (mut start, mut quoted) = (0, false);
    for (at, byte) in line.bytes().enumerate() {
        if byte == b'"' {
            quoted = !quoted;
        } else if (byte == separator || (separator == b' ' && byte == b'\t')) && !quoted {
            if separator != b' ' || at > start {
                cells.push(line[start..at].trim_ascii());
            }
            start = at + 1;
        }
    }
    if separator != b' ' || !line[start..].trim_ascii().is_empty() {
        cells.push(line[start..].trim_ascii());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_rows_read_as_split_ones_do() {
        let pieces =
            ["", " ", "\t", ",", ";", "1", "-2.5", ".", "e", "E+3", "nan", "inf", "(1)", "D2"];
        let (mut row, mut plain) = ([0.0; 2], 0);
        for choice in 0..pieces.len().pow(5) {
            let piece = |place| pieces[choice / pieces.len().pow(place) % pieces.len()];
            let line: String = (0..5).map(piece).collect();
            for separator in SEPARATORS {
                let dialect = Dialect { separator, decimal_comma: false };
                if dialect.plain_row(&line, &mut row).is_some() {
                    let lines = [line.as_str()];
                    let numbers =
                        dialect.cells(&lines).map(|cell| dialect.number(cell).map(f64::to_bits));
                    assert!(numbers.eq(row.map(|value| Some(value.to_bits()))), "{line:?}");
                    plain += 1;
                }
            }
        }
        assert!(plain > 1000, "{plain}");
    }
}
