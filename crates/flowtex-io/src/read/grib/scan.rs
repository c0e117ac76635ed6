//! Finds the messages of a file, and reads their headers.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use super::layer::{Layer, Parameter};
use super::{edition1, edition2};
use crate::ErrorKind;
use crate::dataset::Blob;
use crate::error::{Result, bail};

/// The cure for what is not read.
pub(super) const CONVERT: &str = "convert the file to NetCDF, for example with cdo -f nc copy";
/// The bytes that are fetched at a time. They hold all headers of most messages.
const READ_AHEAD: u64 = 1024;
/// The longest header. A list of the lengths of rows is the most that one holds.
const MAX_HEADER: u64 = 1 << 22;

#[derive(Default)]
pub(super) struct Index {
    pub layers: Vec<Layer>,
    pub skipped: Vec<Skipped>,
}

/// A layer whose grid or product is of a kind that is not read.
pub(super) struct Skipped {
    pub is_component: bool,
    pub reason: String,
}

pub(super) struct Scanner<'b> {
    pub blob: &'b Blob,
    /// The latest bytes that were fetched, and where they start.
    buffer: (u64, Vec<u8>),
    /// The latest grid and its section, which the next layer mostly shares.
    grid: Option<(Vec<u8>, Arc<Grid>)>,
    index: Index,
}

pub(super) fn index(blob: &Blob) -> Result<Index> {
    let mut scanner =
        Scanner { blob, buffer: (0, Vec::new()), grid: None, index: Index::default() };
    let mut offset = 0;
    while let Some(start) = scanner.next_message(offset)? {
        let end = match scanner.bytes(start + 7..start + 8)?[0] {
            1 => edition1::index(&mut scanner, start),
            2 => edition2::index(&mut scanner, start),
            edition => bail!(Unsupported, "GRIB edition {edition} is not read, only 1 and 2"),
        };
        offset = end.map_err(|kind| match kind {
            ErrorKind::Damaged(cause) => {
                ErrorKind::Damaged(format!("in the message at byte {start}, {cause}"))
            }
            other => other,
        })?;
    }
    Ok(scanner.index)
}

impl Scanner<'_> {
    pub(super) fn bytes(&mut self, range: Range<u64>) -> Result<&[u8]> {
        let (start, held) = &self.buffer;
        if range.end - range.start > MAX_HEADER {
            bail!(Damaged, "a header is {} bytes long", range.end - range.start);
        } else if range.start < *start || range.end > start + held.len() as u64 {
            let end = range.end.max(self.blob.len().min(range.start + READ_AHEAD));
            self.buffer = (range.start, self.blob.read(range.start..end)?.into_owned());
        }
        let (start, held) = &self.buffer;
        Ok(&held[(range.start - start) as usize..(range.end - start) as usize])
    }

    /// Messages may be separated by padding, or by the headings of bulletins.
    fn next_message(&mut self, mut offset: u64) -> Result<Option<u64>> {
        let len = self.blob.len();
        let mut window = 4;
        while offset + 4 <= len {
            let bytes = self.bytes(offset..len.min(offset + window))?;
            match bytes
                .windows(4)
                .enumerate()
                .find(|(_, word)| [b"GRIB", b"7777"].iter().any(|mark| mark == word))
            {
                Some((at, b"GRIB")) => return Ok(Some(offset + at as u64)),
                Some((at, _))
                    if offset + at as u64 + 4 == len || bytes[at + 4..].starts_with(b"GRIB") =>
                {
                    bail!(
                        Damaged,
                        "the message that ends at byte {} has no start",
                        offset + at as u64 + 4
                    )
                }
                Some((at, _)) => offset += at as u64 + 1,
                None => offset += bytes.len() as u64 - 3,
            }
            window = (64 * window).min(1 << 16);
        }
        Ok(None)
    }

    /// Checks that a message ends where it should.
    pub(super) fn check_end(&mut self, end: u64) -> Result<u64> {
        if end < 4 || self.bytes(end - 4..end)? != b"7777" {
            bail!(Damaged, "the end mark is missing");
        }
        Ok(end)
    }

    /// The grid of a section, shared with the layer before if that has the same.
    pub(super) fn grid(
        &mut self,
        section: &[u8],
        parse: impl FnOnce() -> Result<Grid>,
    ) -> Result<Arc<Grid>> {
        match &self.grid {
            Some((known, grid)) if known == section => Ok(grid.clone()),
            _ => Ok(self.grid.insert((section.to_vec(), Arc::new(parse()?.checked()?))).1.clone()),
        }
    }

    /// Adds a layer, or remembers why it is left out.
    pub(super) fn add(&mut self, parameter: Parameter, layer: Result<Layer>) -> Result<()> {
        match layer {
            Ok(layer) => self.index.layers.push(layer),
            Err(ErrorKind::Unsupported(reason)) => {
                self.index.skipped.push(Skipped { is_component: parameter.is_component(), reason });
            }
            Err(other) => return Err(other),
        }
        Ok(())
    }
}
