//! Tecplot ASCII, which TSI Insight writes too: ordered and finite-element zones, by point or block.

mod tokens;
mod zone;

use super::{Column, MAX_COLUMNS};
use crate::File;
use crate::dataset::{CELL, Cells};
use crate::error::{Result, bail};
use crate::read::steps;
use flowtex_field::GriddedPoints;
use std::collections::HashSet;
use tokens::Tokens;
use zone::{Data, Zone};

pub(super) fn recognizes(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(4096)].to_uppercase();
    let mut records = head.lines().filter(|line| !line.trim_start().starts_with('#'));
    records.any(|line| {
        line.split_once("VARIABLES").is_some_and(|(_, rest)| rest.trim_start().starts_with('='))
    })
}

pub(super) fn read(text: &str) -> Result<File> {
    let mut tokens = Tokens::new(text);
    let mut columns = variables(&mut tokens)?;
    let mut zones: Vec<(Zone, Data)> = Vec::new();
    while let Some(zone) = Zone::read_header(&mut tokens, columns.len(), zones.is_empty())? {
        if zones.first().is_some_and(|(first, _)| first.at_cells != zone.at_cells) {
            bail!(Unsupported, "its zones differ in VARLOCATION; export them alike");
        }
        let data = zone.read_data(&mut tokens)?;
        zones.push((zone, data));
    }
    let Some((first, _)) = zones.first() else {
        bail!(Damaged, "it has no data after its VARIABLES")
    };
    for (column, _) in columns.iter_mut().zip(&first.at_cells).filter(|(_, at_cells)| **at_cells) {
        column.dimension = CELL;
    }
    // A zone that is in no strand, beside some that are, is there at every time.
    let has_strands = zones.iter().any(|(zone, _)| zone.strand > Some(0));
    let is_static = |zone: &Zone| zone.time.is_none() || (has_strands && zone.strand == Some(0));
    let (always, mut timed): (Vec<_>, Vec<_>) =
        zones.into_iter().partition(|(zone, _)| is_static(zone));
    if timed.is_empty() {
        return Ok(joined(columns, always.iter()));
    }
    let time = |(zone, _): &(Zone, Data)| zone.time.unwrap_or_default();
    timed.sort_by(|a, b| time(a).total_cmp(&time(b)));
    let mut times: Vec<f64> = timed.iter().map(time).collect();
    times.dedup();
    let is_place = |(index, column): &(usize, &Column)| {
        *index < 2 || (column.heading.is_coordinate() && !column.heading.key().starts_with("time"))
    };
    let places = columns.iter().enumerate().filter(is_place);
    let places: HashSet<String> = places.map(|(_, column)| column.heading.name.clone()).collect();
    let all_times = times.clone();
    let load = move |step: usize| {
        let now = timed.iter().filter(|zone| time(zone) == all_times[step]);
        Ok(joined(columns.clone(), always.iter().chain(now)))
    };
    steps::in_time(times, load, move |variable| places.contains(&variable.name))
}

/// Reads the names of the variables, as empty columns.
fn variables(tokens: &mut Tokens<'_>) -> Result<Vec<Column>> {
    const RECORDS: [&str; 5] = ["ZONE", "TITLE", "FILETYPE", "DATASETAUXDATA", "VARAUXDATA"];
    while tokens.next().is_some_and(|word| !word.eq_ignore_ascii_case("VARIABLES")) {}
    let is_record = |word: &str| RECORDS.iter().any(|record| word.eq_ignore_ascii_case(record));
    let mut columns = Vec::new();
    while let Some(title) = tokens.next_if(|word| !is_record(word) && !tokens::is_number(word)) {
        if columns.len() == MAX_COLUMNS {
            bail!(
                Unsupported,
                "it has more VARIABLES than the limit of {MAX_COLUMNS}; export fewer"
            );
        }
        columns.push(Column::new(title, Vec::new()));
    }
    if columns.len() < 3 {
        bail!(
            Unsupported,
            "it has {} VARIABLES, too few for coordinates and a field",
            columns.len()
        );
    }
    Ok(columns)
}

/// The zones that are shown together, as one mesh.
fn joined<'z>(mut columns: Vec<Column>, zones: impl Iterator<Item = &'z (Zone, Data)>) -> File {
    let mut cells = Cells::default();
    let mut is_one_block = true;
    for (index, (zone, data)) in zones.enumerate() {
        let first = columns[0].values.len();
        cells.append(&data.cells, |_| true, |point| first + point);
        for (column, values) in columns.iter_mut().zip(&data.values) {
            column.values.extend(values);
        }
        is_one_block = index == 0 && zone.element.is_none() && !zone.at_cells.contains(&true);
    }
    // A plain grid is drawn faster and smoother as one than as a mesh.
    let is_grid = is_one_block
        && GriddedPoints::recognize(&columns[0].values, &columns[1].values)
            .is_some_and(|grid| grid.vacancies() + grid.repeats().len() == 0);
    let file =
        File { cells: (!is_grid).then_some(cells), ..File::new("Tecplot ASCII", Vec::new()) };
    super::with_columns(file, columns)
}
