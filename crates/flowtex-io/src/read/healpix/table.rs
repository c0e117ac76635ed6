//! The columns of a binary table in FITS.

use crate::dataset::{Blob, Number};
use crate::error::{Result, bail, fault};
use crate::read::fits::Header;

/// The bytes that are read at a time.
const BATCH_BYTES: usize = 1 << 22;

#[derive(Clone)]
pub(super) struct Column {
    pub name: String,
    pub units: String,
    pub number: Number,
    blob: Blob,
    /// The offset of the table, its rows, and the bytes of each.
    start: u64,
    rows: usize,
    row_bytes: usize,
    /// Where the column starts in a row, and its values in each.
    offset: usize,
    repeat: usize,
    null: Option<f64>,
    scale: f64,
    zero: f64,
}

/// The columns of numbers in the table whose data is at `start`.
pub(super) fn columns(header: &Header, blob: &Blob, start: u64) -> Result<Vec<Column>> {
    let [row_bytes, rows] = [header.count("NAXIS1")?, header.count("NAXIS2")?];
    let end = start.saturating_add((row_bytes as u64).saturating_mul(rows as u64));
    blob.read(end..end)?;
    let mut columns = Vec::new();
    let mut offset = 0_usize;
    for index in 1..=header.count("TFIELDS")?.min(999) {
        let key = |stem: &str| format!("{stem}{index}");
        let format = header.text(&key("TFORM"));
        let damaged = || fault!(Damaged, "{} is {format:?}", key("TFORM"));
        let (repeat, kind) =
            format.split_at(format.find(|c: char| !c.is_ascii_digit()).ok_or_else(damaged)?);
        let repeat: usize =
            if repeat.is_empty() { 1 } else { repeat.parse().map_err(|_| damaged())? };
        let (number, bits) = match kind.as_bytes()[0] {
            b'B' => (Some(Number::U8), 8),
            b'I' => (Some(Number::I16), 16),
            b'J' => (Some(Number::I32), 32),
            b'K' => (Some(Number::I64), 64),
            b'E' => (Some(Number::F32), 32),
            b'D' => (Some(Number::F64), 64),
            b'X' => (None, 1),
            b'A' | b'L' => (None, 8),
            b'C' | b'P' => (None, 64),
            b'M' | b'Q' => (None, 128),
            _ => return Err(damaged()),
        };
        columns.extend(number.filter(|_| repeat > 0).map(|number| Column {
            name: header.text(&key("TTYPE")).to_owned(),
            units: header.text(&key("TUNIT")).to_owned(),
            number,
            blob: blob.clone(),
            start,
            rows,
            row_bytes,
            offset,
            repeat,
            null: header.number(&key("TNULL")),
            scale: header.number(&key("TSCAL")).unwrap_or(1.0),
            zero: header.number(&key("TZERO")).unwrap_or(0.0),
        }));
        offset = offset.saturating_add(repeat.saturating_mul(bits).div_ceil(8));
    }
    if offset != row_bytes {
        bail!(Damaged, "its columns take {offset} bytes of a row of {row_bytes}");
    }
    Ok(columns)
}

impl Column {
    pub(super) fn len(&self) -> usize {
        self.rows * self.repeat
    }

    /// Visits every value in order, without holding the table in memory.
    pub(super) fn for_each(&self, mut visit: impl FnMut(f64)) -> Result<()> {
        let batch = (BATCH_BYTES / self.row_bytes).max(1);
        for first in (0..self.rows).step_by(batch) {
            let [from, to] = [first, self.rows.min(first + batch)]
                .map(|row| self.start + row as u64 * self.row_bytes as u64);
            let rows = self.blob.read(from..to)?;
            let mut bytes = Vec::new();
            for row in rows.chunks_exact(self.row_bytes) {
                bytes.extend_from_slice(&row[self.offset..][..self.repeat * self.number.size()]);
            }
            for raw in self.number.decode(&bytes, true).into_vec() {
                visit(if Some(raw) == self.null { f64::NAN } else { self.zero + self.scale * raw });
            }
        }
        Ok(())
    }
}
