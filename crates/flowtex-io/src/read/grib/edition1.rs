//! The headers of edition 1.

use std::ops::Range;

use super::grid::{Earth, Grid, Layout, Scan};
use super::layer::{self, Layer, Packing, Parameter, Product, Surface};
use super::octets::Octets;
use super::scan::{CONVERT, Scanner};
use crate::error::{Result, bail};

const ECMWF: u8 = 98;

/// Indexes the message at `start`, and returns its end.
pub(super) fn index(scanner: &mut Scanner<'_>, start: u64) -> Result<u64> {
    let mut length = length_at(scanner, start + 4)?;
    let mut offset = start + 8;
    let mut next_section = |scanner: &mut Scanner<'_>| -> Result<Range<u64>> {
        let section = offset..offset + length_at(scanner, offset)?;
        offset = section.end;
        Ok(section)
    };
    let product = next_section(scanner)?;
    let product = scanner.bytes(product)?.to_vec();
    let product = Octets(&product);
    let [has_grid, has_bitmap] =
        [0x80, 0x40].map(|bit| product.byte(8).is_ok_and(|flags| flags & bit != 0));
    let grid = has_grid.then(|| next_section(scanner)).transpose()?;
    let bitmap = has_bitmap.then(|| next_section(scanner)).transpose()?;
    let mut data = next_section(scanner)?;
    // ECMWF counts messages beyond 8 MiB in units of 120 bytes, and puts the excess in this length.
    if length & 0x80_0000 != 0 && data.end - data.start < 120 {
        length = ((length & 0x7f_ffff) * 120 + 4).saturating_sub(data.end - data.start);
        data.end = (start + length).saturating_sub(4);
    }
    if data.end < data.start + 11 || data.end + 4 > start + length {
        bail!(Damaged, "its sections do not fit its length");
    }
    let parameter = Parameter::First(product.byte(4)?, product.byte(9)?);
    let layer = (|| {
        let Some(grid) = grid else {
            bail!(
                Unsupported,
                "GRIB 1's catalogued grid {} is not read; {CONVERT}",
                product.byte(7)?
            );
        };
        let section = scanner.bytes(grid)?.to_vec();
        Ok(Layer {
            product: self::product(product, parameter)?,
            grid: scanner.grid(&section, || self::grid(Octets(&section)))?,
            blob: scanner.blob.clone(),
            packing: Packing::First { decimal_scale: product.signed(27, 28)? as i16 },
            bitmap: bitmap.map(|section| bits(scanner, section)).transpose()?,
            data,
        })
    })();
    scanner.add(parameter, layer)?;
    scanner.check_end(start + length)
}

fn length_at(scanner: &mut Scanner<'_>, offset: u64) -> Result<u64> {
    Octets(scanner.bytes(offset..offset + 3)?).unsigned(1, 3)
}

fn bits(scanner: &mut Scanner<'_>, section: Range<u64>) -> Result<Range<u64>> {
    match Octets(scanner.bytes(section.start..section.end.min(section.start + 6))?)
        .unsigned(5, 6)?
    {
        0 => Ok(section.start + 6..section.end),
        number => bail!(Unsupported, "GRIB's predefined bitmap {number} is not read; {CONVERT}"),
    }
}

fn product(section: Octets<'_>, parameter: Parameter) -> Result<Product> {
    let byte = |octet| section.unsigned(octet, octet);
    let year = 100 * byte(25)?.saturating_sub(1) + byte(13)?;
    let date = [year, byte(14)?, byte(15)?, byte(16)?, byte(17)?, 0];
    let (count, statistic) = match byte(21)? {
        1 => (0, ""),
        2 => (byte(20)?, ""),
        3 => (byte(20)?, "mean"),
        4 => (byte(20)?, "sum"),
        5 => (byte(20)?, "change"),
        10 => (section.unsigned(19, 20)?, ""),
        _ => (byte(19)?, ""),
    };
    // These units differ from those of edition 2.
    let (factor, unit) = match section.byte(18)? {
        13 => (15.0, 0),
        14 => (30.0, 0),
        254 => (1.0, 13),
        unit => (1.0, unit),
    };
    let (surface, level) = level(section.byte(10)?, section.unsigned(11, 12)? as f64);
    // These of ECMWF's local definitions have the number of the member, and the size of its ensemble.
    let is_ecmwf = section.byte(5)? == ECMWF || section.byte(26)? == ECMWF;
    let member = match section.byte(41) {
        Ok(1 | 30 | 36) if is_ecmwf => section.unsigned(50, 50).ok(),
        Ok(15 | 16 | 26) if is_ecmwf => {
            section.unsigned(50, if byte(41)? == 26 { 50 } else { 51 }).ok()
        }
        _ => None,
    };
    Ok(Product {
        parameter,
        statistic: statistic.to_owned(),
        surface,
        level,
        reference_time: layer::instant(date)?,
        time: layer::later(date, factor * count as f64, unit)?,
        member: member.map(|number| number as f64),
    })
}

/// A level of code table 3, as one of edition 2.
fn level(kind: u8, value: f64) -> (Surface, f64) {
    // A layer has its top in one octet, and its bottom in the other.
    let middle = (value / 256.0).floor().midpoint(value % 256.0);
    let (code, is_layer, level) = match kind {
        1..=9 => (kind.into(), false, 0.0),
        100 => (100, false, value),
        101 => (100, true, 10.0 * middle),
        102 => (101, false, 0.0),
        103 => (102, false, value),
        105 => (103, false, value),
        107 => (104, false, value / 10_000.0),
        109 => (105, false, value),
        110 => (105, true, middle),
        111 => (106, false, value / 100.0),
        113 => (107, false, value),
        116 => (108, true, middle),
        117 => (109, false, value / 1000.0),
        160 => (160, false, value),
        210 => (100, false, value / 100.0),
        _ => (1000 + u16::from(kind), false, value),
    };
    (Surface { code, is_layer }, level)
}

fn grid(section: Octets<'_>) -> Result<Grid> {
    let angle =
        |first: usize| Ok::<_, crate::ErrorKind>(section.signed(first, first + 2)? / 1000.0);
    let length =
        |first: usize| Ok::<_, crate::ErrorKind>(section.unsigned(first, first + 2)? as f64);
    let kind = section.byte(6)?;
    let flags = section.byte(17)?;
    let layout = match kind {
        0 | 4 | 10 | 14 => {
            if kind >= 10 && section.unsigned(39, 42)? & 0xff_ffff != 0 {
                bail!(
                    Unsupported,
                    "a GRIB grid that is turned about its rotated pole is not read; {CONVERT}"
                );
            }
            Layout::Angular {
                last: [angle(21)?, angle(18)?],
                gaussian: (kind % 10 == 4)
                    .then(|| section.unsigned(26, 27))
                    .transpose()?
                    .map(|n| n as usize),
                south_pole: if kind >= 10 { Some([angle(36)?, angle(33)?]) } else { None },
            }
        }
        1 => Layout::Mercator { true_latitude: angle(24)?, steps: [length(29)?, length(32)?] },
        3 => Layout::Lambert {
            meridian: angle(18)?,
            parallels: [angle(29)?, angle(32)?],
            steps: [length(21)?, length(24)?],
        },
        5 => Layout::Stereographic {
            meridian: angle(18)?,
            true_latitude: if section.byte(27)? & 0x80 == 0 { 60.0 } else { -60.0 },
            steps: [length(21)?, length(24)?],
        },
        _ => {
            let name = match kind {
                8 => " (Albers)",
                13 => " (oblique Lambert)",
                20 | 24 | 30 | 34 => " (stretched)",
                50 | 60 | 70 | 80 => " (spherical harmonics)",
                90 => " (space view)",
                _ => "",
            };
            bail!(
                Unsupported,
                "GRIB 1's grid type {kind}{name} is not read; {}",
                super::grid::REGRID
            )
        }
    };
    let rows = section.unsigned(9, 10)? as usize;
    let (columns, row_lengths) = match section.present(7, 8)? {
        Some(columns) => (columns as usize, Vec::new()),
        // The lengths follow the vertical coordinates, which have four octets each.
        None => (
            0,
            section.list(
                usize::from(section.byte(5)?.max(1)) + 4 * usize::from(section.byte(4)?),
                2,
                rows,
            )?,
        ),
    };
    Ok(Grid {
        size: [columns, rows],
        row_lengths,
        first: [angle(14)?, angle(11)?],
        layout,
        earth: if flags & 0x40 == 0 { Earth::sphere(6_367_470.0) } else { Earth::IAU_1965 },
        scan: Scan(section.byte(28)? & 0xe0),
        is_wind_along_grid: flags & 0x08 != 0,
    })
}
