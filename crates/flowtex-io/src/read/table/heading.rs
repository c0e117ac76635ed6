//! The names and units of columns.

use super::dialect::{SEPARATORS, split};

const UNITS: [&str; 14] =
    ["m", "mm", "cm", "km", "um", "µm", "px", "pix", "pixel", "pixels", "deg", "ms", "mps", "m_s"];

pub(super) struct Heading {
    /// As the file has it.
    pub title: String,
    pub name: String,
    pub units: String,
}

impl Heading {
    /// Reads `x`, `x [m]`, `U (m/s)`, `U m/s`, `x/mm` or `x_mm`.
    pub(super) fn new(title: &str) -> Self {
        let title =
            title.trim().trim_matches(['"', '\'']).split_whitespace().collect::<Vec<_>>().join(" ");
        let bracketed = title.strip_suffix([']', ')']).and_then(|rest| rest.split_once(['[', '(']));
        let trailing = || {
            let mut splits = title
                .match_indices([' ', '_', '/'])
                .map(|(at, _)| (&title[..at], &title[at + 1..]));
            splits.find(|(_, units)| {
                !units.contains(' ')
                    && (UNITS.contains(&units.to_lowercase().as_str())
                        || units.to_lowercase().ends_with("/s"))
            })
        };
        let is_component =
            |units: &str| ["x", "y", "z", "0", "1", "2"].contains(&units.to_lowercase().as_str());
        let found = bracketed
            .or_else(trailing)
            .filter(|(name, units)| !name.is_empty() && !is_component(units));
        let (name, units) = found.unwrap_or((&title, ""));
        Self { name: name.trim().replace('/', "_"), units: units.trim().to_owned(), title }
    }

    /// The name's letters and digits, in lower case.
    pub(super) fn key(&self) -> String {
        self.name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
    }

    pub(super) fn is_coordinate(&self) -> bool {
        crate::vocabulary::is_coordinate(&self.name)
    }
}

/// The titles of `width` columns, from whichever of the lines above the data is most like them.
///
/// If none has that many, the error is the best line's index and its number of titles.
pub(super) fn find(
    lines: &[&str],
    width: usize,
    separator: u8,
) -> Result<Option<Vec<String>>, (usize, usize)> {
    let readings = lines.iter().enumerate().flat_map(|(index, line)| {
        [separator]
            .into_iter()
            .chain(SEPARATORS)
            .rev()
            .map(move |separator| (index, titles(line, separator, width)))
    });
    let coordinates = |titles: &[String]| {
        titles.iter().filter(|title| Heading::new(title).is_coordinate()).count().min(2)
    };
    let fits = |titles: &[String]| titles.len() == width;
    match readings.max_by_key(|(_, titles)| (coordinates(titles), fits(titles))) {
        Some((_, titles)) if fits(&titles) && (coordinates(&titles) > 0 || separator != b' ') => {
            Ok(Some(titles))
        }
        Some((index, titles))
            if coordinates(&titles) == 2
                && titles.len() >= 3
                && !lines[index].starts_with("#DaVis") =>
        {
            Err((index, titles.len()))
        }
        _ => Ok(None),
    }
}

fn titles(line: &str, separator: u8, width: usize) -> Vec<String> {
    let (mut cells, mut titles) = (Vec::new(), Vec::<String>::new());
    split(line.trim_start_matches(['#', '%', '!', '/', ' ']), separator, &mut cells);
    for cell in cells {
        let is_open =
            |title: &String| title.matches(['[', '(']).count() > title.matches([']', ')']).count();
        match titles.last_mut() {
            Some(last) if separator == b' ' && (cell.starts_with(['[', '(']) || is_open(last)) => {
                *last += &format!(" {cell}")
            }
            _ => titles.push(cell.to_owned()),
        }
    }
    while titles.len() > width && titles.last().is_some_and(String::is_empty) {
        titles.pop();
    }
    titles
}
