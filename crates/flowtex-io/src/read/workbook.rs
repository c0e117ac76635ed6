//! Excel and OpenDocument workbooks. A sheet is written out as text, and read as any table is.

use super::archive::{Archive, damaged};
use super::{MAX_BYTES, table};
use crate::dataset::check_memory;
use crate::error::{Result, bail, fault};
use crate::{ErrorKind, File, vocabulary};
use calamine::{Data, Ods, Reader, Xlsx};
use std::fmt::Display;

/// The cells that are not empty, each with its row and column.
type Sheet = Vec<([u32; 2], Data)>;

pub(super) fn read_xlsx(archive: Archive) -> Result<File> {
    let mut book = Xlsx::new(measured(archive)?.into_inner()).map_err(unreadable)?;
    let names = book.sheet_names();
    // One stray cell far from the others would make a dense range take all memory.
    let sheet = |name: &str| {
        let mut cells = Sheet::new();
        // A sheet that is only a chart has no cells to read.
        let Ok(mut reader) = book.worksheet_cells_reader(name) else { return Ok(cells) };
        let mut bytes = 0;
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let value = Data::from(cell.get_value().clone());
            // Any number of cells may refer to one long string.
            if let Data::String(text) = &value {
                bytes += text.len();
                check_size(bytes)?;
            }
            cells.extend((value != Data::Empty).then(|| (cell.get_position().into(), value)));
        }
        Ok(cells)
    };
    first_table("Excel workbook", &names, sheet)
}

pub(super) fn read_ods(archive: Archive) -> Result<File> {
    let mut book = Ods::new(measured(archive)?.into_inner()).map_err(unreadable)?;
    let names = book.sheet_names();
    let sheet = |name: &str| {
        let range = book.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        let cell = |(row, column, value): (usize, usize, &Data)| {
            ([top + row as u32, left + column as u32], value.clone())
        };
        Ok(range.used_cells().map(cell).collect())
    };
    first_table("OpenDocument workbook", &names, sheet)
}

fn unreadable(cause: impl Display) -> ErrorKind {
    fault!(Unsupported, "the workbook cannot be read ({cause}); save its sheet as CSV")
}

fn check_size(bytes: usize) -> Result<()> {
    /// Excel's million rows fit in this with dozens of columns.
    const LIMIT: u64 = MAX_BYTES / 4;
    if bytes as u64 > LIMIT {
        bail!(
            Unsupported,
            "the workbook unpacks to more than the limit of {LIMIT} bytes; save its sheet as CSV"
        );
    }
    Ok(())
}

/// Refuses an archive that unpacks to too much, before any of it is unpacked.
fn measured(mut archive: Archive) -> Result<Archive> {
    let mut bytes = 0_usize;
    for index in 0..archive.len() {
        bytes = bytes.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size() as usize);
    }
    check_size(bytes)?;
    check_memory(bytes, 3)?;
    Ok(archive)
}

/// The first sheet that is a table with coordinates, or else the first that is a table at all.
fn first_table(
    format: &str,
    names: &[String],
    mut sheet: impl FnMut(&str) -> Result<Sheet>,
) -> Result<File> {
    let has_coordinates = |file: &File| {
        file.variables.iter().filter(|v| vocabulary::is_coordinate(&v.name)).count() >= 2
    };
    // The best so far: how likely it is to be meant, its name, and what came of reading it.
    let mut best: Option<(usize, &str, Result<File>)> = None;
    for name in names {
        let text = as_text(sheet(name)?)?;
        let table = table::read(text.as_bytes());
        let rank = match &table {
            Ok(file)
                if has_coordinates(file)
                    && file.notes.iter().all(|note| !note.contains("no names")) =>
            {
                usize::MAX
            }
            _ => text.len(),
        };
        if best.as_ref().is_none_or(|(best, ..)| rank > *best) {
            best = Some((rank, name, table));
        }
        if rank == usize::MAX {
            break;
        }
    }
    let Some((_, name, table)) = best else { bail!(Unsupported, "the workbook has no sheets") };
    let mut file = table.map_err(|kind| match kind {
        ErrorKind::Damaged(cause) | ErrorKind::Unsupported(cause) => {
            fault!(Unsupported, "in the sheet {name}, {cause}")
        }
        other => other,
    })?;
    if names.len() > 1 {
        file.notes.push(format!(
            "of {} sheets, {name} is read; to read another, move it to the front",
            names.len()
        ));
    }
    // The name of a program that exported the table says more than that of the workbook.
    if file.format == "text table" {
        format.clone_into(&mut file.format);
    }
    Ok(file)
}

/// The sheet with tabs between its cells, and with its rows on lines of the same numbers.
fn as_text(mut cells: Sheet) -> Result<String> {
    cells.sort_by_key(|&(place, _)| place);
    let mut columns: Vec<u32> = cells.iter().map(|([_, column], _)| *column).collect();
    columns.sort_unstable();
    columns.dedup();
    // Numbers that are stored as text may have decimal commas, and the others must then match.
    let is_comma_number = |(_, value): &(_, Data)| matches!(value, Data::String(text) if text.contains(',') && text.trim().replacen(',', ".", 1).parse::<f64>().is_ok());
    let point = if cells.iter().any(is_comma_number) { "," } else { "." };
    let mut text = String::new();
    let mut lines = 0;
    for row in cells.chunk_by(|a, b| a.0[0] == b.0[0]) {
        let gap = (row[0].0[0] - lines) as usize;
        check_size(text.len() + gap + columns.len())?;
        text.try_reserve(gap + columns.len()).map_err(std::io::Error::from)?;
        text.extend(std::iter::repeat_n('\n', gap));
        lines = row[0].0[0];
        let mut tabs = 0;
        for ([_, column], value) in row {
            let place = columns.partition_point(|other| other < column);
            text.extend(std::iter::repeat_n('\t', place - tabs));
            tabs = place;
            text += &spelled(value, point);
        }
        text.extend(std::iter::repeat_n('\t', columns.len() - 1 - tabs));
    }
    Ok(text)
}

fn spelled(value: &Data, point: &str) -> String {
    match value {
        Data::Float(number) => format!("{number:?}").replace('.', point),
        Data::DateTime(date) if date.is_duration() => {
            spelled(&Data::Float(86_400.0 * date.as_f64()), point)
        }
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        Data::Error(_) => "NaN".to_owned(),
        other => other.to_string().replace(char::is_control, " "),
    }
}
