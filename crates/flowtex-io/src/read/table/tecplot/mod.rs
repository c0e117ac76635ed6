//! Tecplot ASCII, which TSI Insight writes too: ordered and finite-element zones, by point or block.

mod tokens;
mod zone;

use super::Column;
use crate::File;
use crate::dataset::{Attribute, CELL, Cells};
use crate::error::{Result, bail};
use flowtex_field::GriddedPoints;
use tokens::Tokens;
use zone::Zone;

pub(super) fn recognizes(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(4096)].to_uppercase();
    let mut records = head.lines().filter(|line| !line.trim_start().starts_with('#'));
    records.any(|line| {
        line.split_once("VARIABLES").is_some_and(|(_, rest)| rest.trim_start().starts_with('='))
    })
}

pub(super) fn read(text: &str) -> Result<(File, Vec<Column>)> {
    let mut tokens = Tokens::new(text);
    while tokens.next().is_some_and(|word| !word.eq_ignore_ascii_case("VARIABLES")) {}
    let is_record = |word: &str| {
        ["ZONE", "TITLE", "FILETYPE", "DATASETAUXDATA", "VARAUXDATA"]
            .contains(&word.to_uppercase().as_str())
    };
    let mut columns = Vec::new();
    while let Some(title) = tokens.next_if(|word| !is_record(word) && !tokens::is_number(word)) {
        columns.push(Column::new(title, Vec::new()));
    }
    if columns.len() < 3 {
        bail!(
            Unsupported,
            "it has {} VARIABLES, too few for coordinates and a field",
            columns.len()
        );
    }
    let (mut file, mut cells, mut zones) =
        (File::new("Tecplot ASCII", Vec::new()), Cells::default(), Vec::<Zone>::new());
    while let Some(zone) = Zone::read_header(&mut tokens, columns.len(), zones.is_empty())? {
        if zones.first().is_some_and(|first| first.time != zone.time) {
            file.notes.push(
                "the zones have several solution times, so just those of the first are drawn"
                    .to_owned(),
            );
            break;
        } else if zones.first().is_some_and(|first| first.at_cells != zone.at_cells) {
            bail!(Unsupported, "its zones differ in VARLOCATION; export them alike");
        }
        zone.read_data(&mut tokens, &mut columns, &mut cells)?;
        zones.push(zone);
    }
    let Some(first) = zones.first() else { bail!(Damaged, "it has no data after its VARIABLES") };
    columns
        .iter_mut()
        .zip(&first.at_cells)
        .filter(|(_, at_cells)| **at_cells)
        .for_each(|(column, _)| column.dimension = CELL);
    file.attributes
        .extend(first.time.map(|time| ("time".to_owned(), Attribute::Reals(vec![time]))));
    // A plain grid is drawn faster and smoother as one than as a mesh.
    let is_grid = || {
        GriddedPoints::recognize(&columns[0].values, &columns[1].values)
            .is_some_and(|grid| grid.vacancies() + grid.repeats().len() == 0)
    };
    let is_plain =
        zones.len() == 1 && first.element.is_none() && !first.at_cells.contains(&true) && is_grid();
    file.cells = (!is_plain).then_some(cells);
    Ok((file, columns))
}
