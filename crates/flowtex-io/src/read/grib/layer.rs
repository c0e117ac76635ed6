//! What the index knows of one layer.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use crate::calendar;
use crate::dataset::Blob;
use crate::error::{Result, bail, fault};

/// One parameter at one time and level, and where its values are.
pub(crate) struct Layer {
    pub(super) product: Product,
    pub(super) grid: Arc<Grid>,
    pub(super) blob: Blob,
    pub(super) packing: Packing,
    /// The bytes of the bits that mark which points have values.
    pub(super) bitmap: Option<Range<u64>>,
    /// The bytes of the data section.
    pub(super) data: Range<u64>,
}

pub(super) enum Packing {
    /// Edition 1 describes its packing in the data section, but for this.
    First { decimal_scale: i16 },
    /// The bytes of the data representation section.
    Second(Range<u64>),
}

pub(super) struct Product {
    pub parameter: Parameter,
    /// What was done over a period or an ensemble, such as `mean`; empty for a plain value.
    pub statistic: String,
    /// The kind of level, by its number in edition 2.
    pub surface: Surface,
    /// In the units of [`Surface::describe`].
    pub level: f64,
    /// The instants at which the forecast starts, and for which it holds.
    pub reference_time: f64,
    pub time: f64,
    pub member: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Parameter {
    /// The version of the table, and the number in it.
    First(u8, u8),
    /// The discipline, the category and the number.
    Second(u8, u8, u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Surface {
    /// A number of code table 4.5. Kinds that only edition 1 has are 1000 above their own.
    pub code: u16,
    /// Whether the values are for the layer between two such surfaces.
    pub is_layer: bool,
}

impl std::fmt::Debug for Layer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} at byte {}", self.product.parameter, self.data.start)
    }
}

/// The instant of a year, month, day, hour, minute and second.
pub(super) fn instant([year, month, day, hour, minute, second]: [u64; 6]) -> Result<f64> {
    let text = format!("{year}-{month}-{day}T{hour}:{minute}:{second}");
    calendar::parse_date(&text).ok_or_else(|| fault!(Damaged, "{text} is no date"))
}

/// The instant that is `count` units of code table 4.4 after a date.
pub(super) fn later(date: [u64; 6], count: f64, unit: u8) -> Result<f64> {
    let after_months = |months: f64| {
        let [year, month, day, hour, minute, second] = date;
        let total = (12.0 * year as f64 + month as f64 - 1.0 + months) as u64;
        let first_day = instant([total / 12, total % 12 + 1, 1, hour, minute, second])?;
        Ok(first_day + 86_400.0 * (day as f64 - 1.0))
    };
    let seconds = match unit {
        _ if count == 0.0 => 0.0,
        0 => 60.0,
        1 => 3600.0,
        2 => 86_400.0,
        3 => return after_months(count),
        4 => return after_months(12.0 * count),
        10 => 3.0 * 3600.0,
        11 => 6.0 * 3600.0,
        12 => 12.0 * 3600.0,
        13 => 1.0,
        _ => bail!(Unsupported, "GRIB's unit of time {unit} is not read; {}", super::scan::CONVERT),
    };
    Ok(instant(date)? + count * seconds)
}
