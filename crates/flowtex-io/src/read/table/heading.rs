//! The names and units of columns.

use super::dialect::{SEPARATORS, split};
use crate::{Variable, units};

const UNITS: [&str; 14] =
    ["m", "mm", "cm", "km", "um", "µm", "px", "pix", "pixel", "pixels", "deg", "ms", "mps", "m_s"];

/// The bytes of a title that are kept.
const MAX_TITLE: usize = 256;

#[derive(Clone)]
pub(super) struct Heading {
    /// As the file has it.
    pub title: String,
    pub name: String,
    pub units: String,
}

impl Heading {
    /// Reads `x`, `x [m]`, `U (m/s)`, `U m/s`, `x/mm`, `x_mm` or `Velocity[i] (m/s)`.
    pub(super) fn new(title: &str) -> Self {
        let title = title[..title.floor_char_boundary(MAX_TITLE)].trim().trim_matches(['"', '\'']);
        let title = title.split_whitespace().collect::<Vec<_>>().join(" ");
        // Dantec gives the units twice, as in `x (mm)[mm]`.
        let bracketed = last_brackets(&title).map(|(name, units)| match last_brackets(name) {
            Some((shorter, same)) if same == units => (shorter, units),
            _ => (name, units),
        });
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
        // A capital K is the kelvin.
        let is_component = |units: &str| units.len() == 1 && "xyzXYZijkIJ012".contains(units);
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

    pub(super) fn describe(&self, variable: Variable) -> Variable {
        variable.with_text("units", &self.units).with_text("original_name", &self.title)
    }

    pub(super) fn is_coordinate(&self) -> bool {
        crate::vocabulary::is_coordinate(&self.name)
    }
}

/// The text before the brackets that end a title, and the text within them.
fn last_brackets(title: &str) -> Option<(&str, &str)> {
    let rest = title.trim_end().strip_suffix([']', ')'])?;
    let mut depth = 1;
    let start = rest.rfind(|c| {
        depth -= nesting(c);
        depth == 0
    })?;
    Some((&rest[..start], &rest[start + 1..]))
}

fn nesting(c: char) -> isize {
    isize::from(matches!(c, '[' | '(')) - isize::from(matches!(c, ']' | ')'))
}

/// The titles of `width` columns, from whichever of the lines above the data is most like them.
/// They include the units, if those have a line of their own.
///
/// If no line has that many, the error is the best line's index and its number of titles.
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
        Some((index, titles))
            if fits(&titles) && (coordinates(&titles) > 0 || separator != b' ') =>
        {
            let below = lines[index + 1..].iter().find_map(|line| units(line, separator, width));
            let joined =
                |(title, units): (&String, String)| match Heading::new(title).units.is_empty()
                    && !units.is_empty()
                {
                    false => title.clone(),
                    true => format!("{} [{units}]", title.trim_matches('"')),
                };
            Ok(Some(
                below.map(|units| titles.iter().zip(units).map(joined).collect()).unwrap_or(titles),
            ))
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

/// The cells of a line that gives the units of each column, as ERDDAP writes below its titles.
fn units(line: &str, separator: u8, width: usize) -> Option<Vec<String>> {
    let mut cells = Vec::new();
    split(line.trim_start_matches(['#', '%', ' ']), separator, &mut cells);
    let bare = |cell: &str| {
        let cell = cell.trim_matches('"');
        last_brackets(cell)
            .filter(|(before, _)| before.is_empty())
            .map_or(cell, |(_, inner)| inner)
            .to_owned()
    };
    let cells: Vec<String> = cells.into_iter().map(bare).collect();
    let is_known = |cell: &&String| {
        UNITS.contains(&cell.as_str())
            || units::ratio(cell, cell).or(units::degrees_in(cell)).is_some()
    };
    (cells.len() == width && cells.iter().filter(is_known).count() >= 2).then_some(cells)
}

fn titles(line: &str, separator: u8, width: usize) -> Vec<String> {
    let line = line.trim_start_matches(['#', '%', '!', '/', ' ']);
    // In aligned columns, a single blank is part of a title.
    let aligned: Vec<&str> =
        line.split("  ").map(str::trim).filter(|title| !title.is_empty()).collect();
    if separator == b' ' && aligned.len() == width {
        return aligned.into_iter().map(str::to_owned).collect();
    }
    let mut cells = Vec::new();
    split(line, separator, &mut cells);
    let mut titles = Vec::<String>::new();
    let mut depth = 0;
    let mut has_parameters = false;
    for cell in cells {
        // Blanks do not part a name from its units, nor from COMSOL's `@ t=0.5, q=4`.
        let is_parameter = has_parameters
            && (cell.contains('=') && !cell.contains('@')
                || titles.last().is_some_and(|last| last.ends_with('@')));
        let is_continued = separator == b' ' && (depth > 0 || cell.starts_with(['[', '(', '@']));
        match titles.last_mut() {
            Some(last) if is_continued || is_parameter => *last += &format!(" {cell}"),
            _ => {
                titles.push(cell.to_owned());
                depth = 0;
                has_parameters = false;
            }
        }
        depth += cell.chars().map(nesting).sum::<isize>();
        has_parameters |= cell.starts_with('@') || cell.contains(" @ ");
    }
    while titles.len() > width && titles.last().is_some_and(String::is_empty) {
        titles.pop();
    }
    titles
}
