//! The MAT-file format of level 5, which MATLAB 5 to 7 write: tagged elements, perhaps deflated.

use super::{MAX_DEPTH, Node};
use crate::dataset::{Blob, Dimension, Number, Packed, checked_count};
use crate::error::{Result, bail, fault};
use crate::read::{MAX_BYTES, unpack};
use crate::{File, Variable};
use std::ops::Range;

const HEADER_BYTES: u64 = 128;

// The types of element that are not plain numbers.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

// The classes of matrix.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const CHAR: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const COMPLEX_FLAG: u32 = 0x800;

/// A run of elements.
struct Elements<'b> {
    blob: &'b Blob,
    rest: Range<u64>,
    big_endian: bool,
}

pub(in crate::read) fn read(blob: &Blob) -> Result<File> {
    let big_endian = *blob.read(HEADER_BYTES - 2..HEADER_BYTES)? == *b"MI";
    let mut elements = Elements { blob, rest: HEADER_BYTES..blob.len(), big_endian };
    let mut values = Vec::new();
    let mut room = MAX_BYTES;
    while !elements.rest.is_empty() {
        values.push(match elements.next()? {
            (COMPRESSED, range) => {
                let packed = blob.read(range)?;
                let blob = Blob::from(unpack(flate2::read::ZlibDecoder::new(&*packed), room)?);
                room -= blob.len();
                Elements { blob: &blob, rest: 0..blob.len(), big_endian }.next_matrix(0)?
            }
            (MATRIX, range) => elements.within(range).matrix(0)?,
            (kind, _) => bail!(Damaged, "an element of type {kind} stands in place of a variable"),
        });
    }
    // MATLAB keeps the state of its objects in a last array that has no name.
    values.retain(|(name, _)| !name.is_empty());
    Ok(super::into_file("MATLAB 5", values))
}

fn number(kind: u32) -> Result<Number> {
    Ok(match kind {
        1 => Number::I8,
        2 | UTF8 => Number::U8,
        3 => Number::I16,
        4 | 17 => Number::U16,
        5 => Number::I32,
        6 | 18 => Number::U32,
        7 => Number::F32,
        9 => Number::F64,
        12 => Number::I64,
        13 => Number::U64,
        _ => bail!(Damaged, "an element of type {kind} stands in place of numbers"),
    })
}

impl Elements<'_> {
    fn within(&self, rest: Range<u64>) -> Self {
        Self { rest, ..*self }
    }

    /// The type of the next element, and where its data lies.
    fn next(&mut self) -> Result<(u32, Range<u64>)> {
        let start = self.rest.start;
        if self.rest.end < start + 8 {
            bail!(Damaged, "it ends within the element at byte {start}");
        }
        let tag = self.blob.read(start..start + 8)?;
        let parse = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [first, second] = [0, 1].map(|word| parse(tag.as_chunks().0[word]));
        // Up to four bytes of data may share the tag, whose first word then has the length too.
        let (kind, data) = match u64::from(first >> 16) {
            0 => (first, start + 8..start + 8 + u64::from(second)),
            len => (first & 0xffff, start + 4..start + 4 + len.min(4)),
        };
        if data.end > self.rest.end {
            bail!(Damaged, "the element at byte {start} should reach byte {}", data.end);
        }
        let len = data.end - start;
        self.rest.start += if kind == COMPRESSED { len } else { len.next_multiple_of(8) };
        Ok((kind, data))
    }

    fn next_numbers(&mut self) -> Result<Vec<f64>> {
        let (kind, range) = self.next()?;
        checked_count([(range.end - range.start) as usize])?;
        Ok(number(kind)?.decode(&self.blob.read(range)?, self.big_endian).into_vec())
    }

    fn next_bytes(&mut self) -> Result<Vec<u8>> {
        let (_, range) = self.next()?;
        Ok(self.blob.read(range)?.into_owned())
    }

    fn next_matrix(&mut self, depth: usize) -> Result<(String, Node)> {
        match self.next()? {
            (MATRIX, range) => self.within(range).matrix(depth),
            (kind, _) => bail!(Damaged, "an element of type {kind} stands in place of an array"),
        }
    }

    /// Reads these elements as the flags, shape, name and contents of one matrix.
    fn matrix(mut self, depth: usize) -> Result<(String, Node)> {
        if self.rest.is_empty() {
            return Ok((String::new(), Node::Nothing));
        }
        let flags = self.next_numbers()?.first().map_or(0, |&flags| flags as u32);
        let class = flags & 0xff;
        if class > *NUMERIC.end() {
            // Function handles and objects are laid out in other ways.
            return Ok((String::new(), Node::Nothing));
        }
        let shape: Vec<usize> = self.next_numbers()?.iter().map(|&len| len as usize).collect();
        let name = identifier(&self.next_bytes()?);
        let count = shape.iter().copied().fold(1, usize::saturating_mul);
        let rows = shape.first().copied().unwrap_or(1);
        let node = match class {
            _ if count == 0 => Node::Nothing,
            _ if depth > MAX_DEPTH => Node::Unread("nested too deeply"),
            _ if shape.len() > MAX_DEPTH => Node::Unread("of too many dimensions"),
            _ if flags & COMPLEX_FLAG != 0 => Node::Unread("complex"),
            SPARSE => Node::Unread("sparse"),
            CELL => Node::Cell(rows, self.entries(count, depth)?),
            STRUCT => self.structs(rows, count, depth)?,
            CHAR if rows == 1 => self.text()?,
            _ if NUMERIC.contains(&class) => self.numbers(&name, shape)?,
            _ => Node::Nothing,
        };
        Ok((name, node))
    }

    fn entries(&mut self, count: usize, depth: usize) -> Result<Vec<Node>> {
        // An entry takes eight bytes of the file at least, but far more of memory.
        let most = (self.rest.end.saturating_sub(self.rest.start) / 8) as usize;
        crate::dataset::check_memory(count.min(most), 2 * size_of::<Node>())?;
        (0..count).map(|_| Ok(self.next_matrix(depth + 1)?.1)).collect()
    }

    fn structs(&mut self, rows: usize, count: usize, depth: usize) -> Result<Node> {
        let width = self.next_numbers()?.first().map_or(1, |&width| (width as usize).max(1));
        let names = self.next_bytes()?;
        let names = names.chunks(width);
        let entries = self.entries(count.saturating_mul(names.len()), depth)?;
        let mut fields: Vec<_> = names.map(|name| (identifier(name), Vec::new())).collect();
        for (entry, field) in entries.into_iter().zip((0..fields.len()).cycle()) {
            fields[field].1.push(entry);
        }
        let cells = fields.into_iter().map(|(name, entries)| (name, Node::Cell(rows, entries)));
        Ok(Node::Struct(cells.collect()))
    }

    fn text(&mut self) -> Result<Node> {
        let (kind, _) = self.within(self.rest.clone()).next()?;
        Ok(Node::Text(match kind {
            UTF8 => String::from_utf8_lossy(&self.next_bytes()?).into_owned(),
            _ => self
                .next_numbers()?
                .iter()
                .filter_map(|&code| char::from_u32(code as u32))
                .collect(),
        }))
    }

    /// The numbers may be stored in a smaller type than their class, if that loses nothing.
    fn numbers(&mut self, name: &str, mut shape: Vec<usize>) -> Result<Node> {
        let (kind, range) = self.next()?;
        let number = number(kind)?;
        let len = shape.iter().copied().fold(number.size(), usize::saturating_mul);
        if len as u64 != range.end - range.start {
            let stored = range.end - range.start;
            return Err(fault!(Damaged, "an array {name} of shape {shape:?} has {stored} bytes"));
        }
        shape.reverse();
        let packed = Packed::new(self.blob, range.start, number, self.big_endian, &shape)?;
        Ok(Node::Numbers(Variable::new(name, Dimension::anonymous(&shape), packed)))
    }
}

/// A name, which ends at a zero byte and has at most 63 characters in MATLAB.
fn identifier(bytes: &[u8]) -> String {
    let len = bytes.iter().take(255).take_while(|&&byte| byte != 0).count();
    String::from_utf8_lossy(&bytes[..len]).replace('/', "_")
}
