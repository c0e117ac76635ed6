//! Tables with one point to a line.

use super::dialect::{Dialect, split};
use super::{Column, MAX_COLUMNS, heading};
use crate::File;
use crate::calendar::{INSTANT_UNITS, parse_date};
use crate::error::{Result, bail};

/// The lines that are looked at to find the dialect, and the most that may stand above the data.
const SAMPLE: usize = 400;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    /// An ISO 8601 date, perhaps with a time of day.
    Date,
    /// The time of day of the date in the column before.
    Clock,
    Text,
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_ascii_start();
    (line.starts_with(['#', '%', '!']) && !line.starts_with("#N/A"))
        || line.starts_with("//")
        || line.starts_with("```")
}

fn is_blank(line: &str) -> bool {
    line.bytes().all(|byte| b" \t\r,;|\"\x1a".contains(&byte))
}

/// Lines from the start, the end and the parts between, which may all be written differently.
fn sample(text: &str) -> Vec<&str> {
    let from = |part: usize| {
        text[text.floor_char_boundary(part * (text.len() / 16))..].lines().skip(1).take(SAMPLE / 16)
    };
    let lines = text
        .lines()
        .take(SAMPLE)
        .chain((1..16).flat_map(from))
        .chain(text.lines().rev().take(SAMPLE / 16));
    lines.filter(|line| !is_blank(line) && !is_comment(line)).collect()
}

/// Which columns hold numbers, in the lines of the most usual width.
fn numeric_columns(lines: &[&str], dialect: Dialect) -> Vec<bool> {
    let (mut cells, mut widths) =
        (Vec::new(), std::collections::BTreeMap::<usize, (usize, Vec<i64>)>::new());
    for line in lines {
        split(line, dialect.separator, &mut cells);
        if cells
            .iter()
            .filter(|cell| dialect.number(cell).is_some_and(|value| !value.is_nan()))
            .count()
            >= 2
        {
            let (count, votes) =
                widths.entry(cells.len()).or_insert_with(|| (0, vec![0; cells.len()]));
            *count += 1;
            for (vote, cell) in votes.iter_mut().zip(&cells) {
                *vote += dialect.number(cell).map_or(-1, |value| i64::from(!value.is_nan()));
            }
        }
    }
    let usual = widths.into_iter().max_by_key(|(width, (count, _))| (*width > 3, *count));
    usual
        .map(|(_, (_, votes))| votes.into_iter().map(|vote| vote >= 0).collect())
        .unwrap_or_default()
}

pub(super) fn read(text: &str) -> Result<(File, Vec<Column>)> {
    let lines = sample(text);
    let dialect = Dialect::of(&lines);
    let numeric = numeric_columns(&lines, dialect);
    let is_data = |line: &str| {
        let mut cells = Vec::new();
        split(line, dialect.separator, &mut cells);
        let numbers: Option<Vec<f64>> = cells
            .iter()
            .zip(&numeric)
            .filter(|(_, numeric)| **numeric)
            .map(|(cell, _)| dialect.number(cell))
            .collect();
        let found =
            numbers.map_or(0, |numbers| numbers.iter().filter(|value| !value.is_nan()).count());
        !is_comment(line) && found >= 2
    };
    if numeric.len() > MAX_COLUMNS {
        bail!(Unsupported, "it has more columns than the limit of {MAX_COLUMNS}; export fewer");
    }
    let Some(start) = text.lines().take(SAMPLE).position(is_data).filter(|_| numeric.len() >= 3)
    else {
        bail!(
            Unsupported,
            "this is no format that is read, nor a table with 3 or more columns of numbers such as x, y, u and v"
        );
    };
    let mut above: Vec<&str> = text.lines().take(start).collect();
    // A first row with one bad cell must be reported, and not passed over as part of the header.
    if matches!(*above, [_, .., last] if has_one_bad_cell(last, dialect, &numeric)) {
        above.pop();
    }
    let titles = match heading::find(&above, numeric.len(), dialect.separator) {
        Ok(titles) => titles,
        Err((line, count)) => bail!(
            Unsupported,
            "line {} names {count} columns, but the rows have {}; if commas mark both columns and decimals, save it with semicolons, and otherwise mend that line",
            line + 1,
            numeric.len()
        ),
    };
    let kinds = kinds(text.lines().nth(start).unwrap_or_default(), dialect, &numeric);
    let values = body(text, &above, dialect, &kinds)?;
    let mut file = File::new(format_name(&above), Vec::new());
    let titles = titles.unwrap_or_else(|| guess_titles(&mut file, &above, &values));
    let is_spatial = |title: &String| {
        ["x", "y", "u", "v"].contains(&Column::new(title, Vec::new()).heading.key().as_str())
    };
    if let Some((title, _)) =
        titles.iter().zip(&numeric).find(|(title, numeric)| !**numeric && is_spatial(title))
    {
        bail!(
            Unsupported,
            "from line {} on, the column {title} holds text; keep just the numbers, with any units in the header",
            start + 1
        );
    }
    let mut columns = Vec::new();
    for ((title, values), kind) in titles.iter().zip(values).zip(kinds) {
        let mut column = Column::new(title, values);
        match kind {
            Kind::Number if !title.is_empty() => columns.push(column),
            Kind::Date => {
                INSTANT_UNITS.clone_into(&mut column.heading.units);
                columns.push(column);
            }
            _ => {}
        }
    }
    add_length_unit(&above, &mut columns);
    Ok((file, columns))
}

fn has_one_bad_cell(line: &str, dialect: Dialect, numeric: &[bool]) -> bool {
    let mut cells = Vec::new();
    split(line, dialect.separator, &mut cells);
    let wanted = || cells.iter().zip(numeric).filter(|(_, numeric)| **numeric);
    let numbers =
        wanted().filter(|(cell, _)| dialect.number(cell).is_some_and(f64::is_finite)).count();
    !is_comment(line)
        && cells.len() == numeric.len()
        && numbers >= 3
        && numbers + 1 == wanted().count()
}

/// COMSOL states the unit of its first columns, the coordinates, on a line of the header.
fn add_length_unit(above: &[&str], columns: &mut [Column]) {
    let entry = |key: &str| {
        let value = above.iter().find_map(|line| line.strip_prefix("% ")?.strip_prefix(key));
        value.map(|value| value.trim_matches([':', ',', ' ', '\r']))
    };
    let count = entry("Dimension").and_then(|count| count.parse().ok()).unwrap_or(0);
    for column in columns.iter_mut().take(count).filter(|column| column.heading.units.is_empty()) {
        entry("Length unit").unwrap_or_default().clone_into(&mut column.heading.units);
    }
}

/// The kind of each column, given the first row.
fn kinds(row: &str, dialect: Dialect, numeric: &[bool]) -> Vec<Kind> {
    let mut cells = Vec::new();
    split(row, dialect.separator, &mut cells);
    cells.resize(numeric.len(), "");
    let mut kinds = Vec::new();
    for (cell, &is_number) in cells.iter().zip(numeric) {
        kinds.push(match () {
            () if is_number => Kind::Number,
            () if date(cell).is_some() => Kind::Date,
            () if kinds.last() == Some(&Kind::Date) && clock(cell).is_some() => Kind::Clock,
            () => Kind::Text,
        });
    }
    kinds
}

fn date(cell: &str) -> Option<f64> {
    // Without a year of four digits first, the order of day and month would be a guess.
    let cell = cell.trim_matches('"');
    parse_date(cell).filter(|_| cell.find('-') == Some(4))
}

/// The seconds since midnight.
fn clock(cell: &str) -> Option<f64> {
    parse_date(&format!("1970-01-01 {}", cell.trim_matches('"'))).filter(|_| cell.contains(':'))
}

fn body(text: &str, above: &[&str], dialect: Dialect, kinds: &[Kind]) -> Result<Vec<Vec<f64>>> {
    let width = kinds.len();
    let mut columns = vec![Vec::new(); width];
    let mut cells = Vec::new();
    let mut row = vec![0.0; width];
    let is_all_numbers = kinds.iter().all(|&kind| kind == Kind::Number);
    for (line, number) in text.lines().zip(1_usize..).skip(above.len()) {
        if is_all_numbers && dialect.plain_row(line, &mut row).is_some() && !above.contains(&line) {
            columns.iter_mut().zip(&row).for_each(|(column, &value)| column.push(value));
            continue;
        }
        if is_blank(line) || is_comment(line) || above.contains(&line) {
            continue;
        }
        split(line, dialect.separator, &mut cells);
        if cells.len() != width {
            mend_row(line, dialect, width, &mut cells);
        }
        if cells.len() != width {
            bail!(
                Damaged,
                "line {number} has {} cells, where the others have {width}",
                cells.len()
            );
        }
        for (index, (cell, kind)) in cells.iter().zip(kinds).enumerate() {
            match kind {
                Kind::Number => match dialect.number(cell) {
                    Some(value) => columns[index].push(value),
                    None => bail!(
                        Unsupported,
                        "line {number} has {:?} in column {}, which is not a number; mend or remove that line",
                        format!("{cell:.40}"),
                        index + 1
                    ),
                },
                Kind::Date => columns[index].push(date(cell).unwrap_or(f64::NAN)),
                Kind::Clock => {
                    if let Some(instant) = columns[index - 1].last_mut() {
                        *instant += clock(cell).unwrap_or(f64::NAN);
                    }
                }
                Kind::Text => {}
            }
        }
    }
    Ok(columns)
}

/// Finds the empty cells of a row that seems too short, or drops those of one too long.
fn mend_row<'t>(line: &'t str, dialect: Dialect, width: usize, cells: &mut Vec<&'t str>) {
    if dialect.separator == b' ' && line.split(' ').count() == width {
        *cells = line.split(' ').map(str::trim).collect();
    } else if cells.len() == 2
        || cells.get(width..).is_some_and(|rest| rest.iter().all(|cell| cell.is_empty()))
    {
        cells.resize(width, "");
    }
}

fn format_name(above: &[&str]) -> &'static str {
    let has = |word: &str| above.iter().any(|line| line.contains(word));
    match () {
        () if has("#DaVis") => "DaVis text",
        () if has("COMSOL") => "COMSOL text",
        () if has(">>*HEADER*<<") || has("DynamicStudio") => "Dantec text",
        () if has("PIVlab") => "PIVlab text",
        () if has("FACE_DATA") || has("POINT_DATA") => "OpenFOAM raw",
        () => "text table",
    }
}

fn guess_titles(file: &mut File, above: &[&str], columns: &[Vec<f64>]) -> Vec<String> {
    let is_flag = |column: &Vec<f64>| column.iter().all(|&value| value == 0.0 || value == 1.0);
    let is_layered =
        |column: &Vec<f64>| column.chunk_by(|a, b| a == b).count().pow(2) <= column.len();
    let is_rare = |column: &Vec<f64>| 2.0 * column.iter().sum::<f64>() < column.len() as f64;
    let names: &[&str] = match columns {
        [_, _, _, _, flags] if is_flag(flags) && is_rare(flags) => &["x", "y", "u", "v", "flags"],
        [_, _, _, _, flags, mask] if is_flag(flags) && is_flag(mask) => {
            &["x", "y", "u", "v", "flags", "mask"]
        }
        [_, _, _, _] | [_, _, _, _, _] => &["x", "y", "u", "v"],
        [_, _, z, _, _, _] if is_layered(z) => &["x", "y", "z", "u", "v", "w"],
        _ => &["x", "y"],
    };
    // DaVis quotes a quantity and its units for x, for y and for the vectors.
    let units: Vec<&str> = above
        .iter()
        .filter(|line| line.starts_with("#DaVis"))
        .flat_map(|line| line.split('"').skip(3).step_by(4))
        .collect();
    if units.is_empty() {
        file.notes.push(format!(
            "the columns have no names, so the first are taken as {}",
            names.join(", ")
        ));
    }
    let title = |index: usize| match (names.get(index), units.first().zip(units.last())) {
        (Some(name), Some((length, speed))) => {
            format!("{name} [{}]", if "xyz".contains(name) { length } else { speed })
        }
        (Some(name), None) => (*name).to_owned(),
        (None, _) => format!("column{}", index + 1),
    };
    (0..columns.len()).map(title).collect()
}
