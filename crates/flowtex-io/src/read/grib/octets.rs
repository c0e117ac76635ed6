//! The numbers in a section, addressed as the manual does: by octets that are counted from 1.

use crate::error::{Result, fault};

#[derive(Clone, Copy)]
pub(super) struct Octets<'a>(pub &'a [u8]);

impl Octets<'_> {
    /// The unsigned number in the octets from `first` to `last`.
    pub(super) fn unsigned(self, first: usize, last: usize) -> Result<u64> {
        let octets =
            self.0.get(first - 1..last).ok_or_else(|| fault!(Damaged, "a section is too short"))?;
        Ok(octets.iter().fold(0, |number, &octet| number << 8 | u64::from(octet)))
    }

    pub(super) fn byte(self, octet: usize) -> Result<u8> {
        Ok(self.unsigned(octet, octet)? as u8)
    }

    /// GRIB stores a sign and a magnitude, not a two's complement.
    pub(super) fn signed(self, first: usize, last: usize) -> Result<f64> {
        let number = self.unsigned(first, last)?;
        let sign = 1 << (8 * (last - first) + 7);
        Ok(if number & sign == 0 { number as f64 } else { -((number - sign) as f64) })
    }

    /// An unsigned number, unless all its bits are set to mark it as missing.
    pub(super) fn present(self, first: usize, last: usize) -> Result<Option<u64>> {
        Ok(Some(self.unsigned(first, last)?)
            .filter(|number| number.count_ones() as usize != 8 * (last - first + 1)))
    }

    /// A power of ten in one octet, and the number in the next four that it divides.
    pub(super) fn scaled(self, first: usize) -> Result<Option<f64>> {
        if self.present(first + 1, first + 4)?.is_none() {
            return Ok(None);
        }
        let power =
            if self.present(first, first)?.is_some() { self.signed(first, first)? } else { 0.0 };
        Ok(Some(self.signed(first + 1, first + 4)? / 10_f64.powf(power)))
    }

    /// `count` unsigned numbers of `size` octets each.
    pub(super) fn list(self, first: usize, size: usize, count: usize) -> Result<Vec<usize>> {
        let starts = (0..count).map(|index| first + index * size);
        starts.map(|start| Ok(self.unsigned(start, start + size - 1)? as usize)).collect()
    }
}
