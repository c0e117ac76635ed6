//! Vectors that a PIV program marks as bad are missing, not zero.

use super::Column;
use crate::File;

/// A test of a flag, in words and in code.
type Rule = (&'static str, fn(f64) -> bool);

/// What marks a bad row in a column of flags, if this is one.
fn rule(column: &Column) -> Option<Rule> {
    let is_small = || {
        column
            .values
            .iter()
            .all(|value| value.is_nan() || (value.fract() == 0.0 && value.abs() < 16.0))
    };
    match column.heading.key().as_str() {
        "chc" => Some(("is not above 0", |value| value <= 0.0)),
        "valid" | "isvalid" | "typevector" | "vectortype" => Some(("is 0", |value| value == 0.0)),
        "flag" | "flags" | "mask" | "masked" | "invalid" | "outlier" if is_small() => {
            Some(("is not 0", |value| value.abs() > 0.0))
        }
        _ => None,
    }
}

pub(super) fn blank(file: &mut File, columns: &mut [Column]) {
    let rows = columns.first().map_or(0, |column| column.values.len());
    let mut marks: Vec<(String, Vec<bool>)> = Vec::new();
    for column in columns.iter().filter(|column| column.values.len() == rows) {
        if let Some((words, is_bad)) = rule(column) {
            marks.push((
                format!("{} {words}", column.heading.name),
                column.values.iter().map(|&value| is_bad(value)).collect(),
            ));
        }
    }
    let named = |name: &str| columns.iter().find(|column| column.heading.key() == name);
    if let (true, Some(u), Some(v)) = (file.format().starts_with("DaVis"), named("u"), named("v")) {
        marks.push((
            "both components are 0".to_owned(),
            u.values.iter().zip(&v.values).map(|(&u, &v)| u == 0.0 && v == 0.0).collect(),
        ));
    }
    for (reason, bad) in marks {
        match bad.iter().filter(|&&bad| bad).count() {
            0 => {}
            count if count == rows => file
                .notes
                .push(format!("{reason} in every row, so it is not taken to mark bad vectors")),
            count => {
                file.notes.push(format!("{count} of {rows} vectors are missing, because {reason}"));
                let is_measured = |column: &&mut Column| {
                    !column.heading.is_coordinate()
                        && rule(column).is_none()
                        && column.values.len() == rows
                };
                for column in columns.iter_mut().filter(is_measured) {
                    column
                        .values
                        .iter_mut()
                        .zip(&bad)
                        .filter(|(_, bad)| **bad)
                        .for_each(|(value, _)| *value = f64::NAN);
                }
            }
        }
    }
}
