//! The headers of edition 2.

use std::ops::Range;

use super::grid::{Earth, Grid, Layout, REGRID, Scan};
use super::layer::{self, Layer, Packing, Parameter, Product, Surface};
use super::octets::Octets;
use super::scan::{CONVERT, Scanner};
use crate::error::{Result, bail};

/// Indexes the message at `start`, and returns its end.
///
/// Sections may repeat. Each data section makes a layer with the latest of the others.
pub(super) fn index(scanner: &mut Scanner<'_>, start: u64) -> Result<u64> {
    let indicator = Octets(scanner.bytes(start..start + 16)?);
    let discipline = indicator.byte(7)?;
    let end = start.saturating_add(indicator.unsigned(9, 16)?);
    let mut headers: [Vec<u8>; 5] = Default::default();
    let mut representation = 0..0;
    let mut bitmap = Bitmap::default();
    let mut offset = start + 16;
    while offset + 4 < end {
        let head = Octets(scanner.bytes(offset..offset + 6)?);
        let section = offset..offset + head.unsigned(1, 4)?;
        let (number, sixth) = (head.byte(5)?, head.byte(6)?);
        if section.end < offset + 5 || section.end + 4 > end {
            bail!(Damaged, "section {number} does not fit its length");
        }
        offset = section.end;
        match number {
            1 | 3 | 4 => headers[usize::from(number)] = scanner.bytes(section)?.to_vec(),
            2 => {}
            5 => representation = section,
            6 => bitmap.update(sixth, section),
            7 => {
                let [_, identification, _, grid, product] =
                    headers.each_ref().map(|bytes| Octets(bytes));
                let parameter = Parameter::Second(discipline, product.byte(10)?, product.byte(11)?);
                let layer = (|| {
                    Ok(Layer {
                        grid: scanner.grid(grid.0, || self::grid(grid))?,
                        product: self::product(identification, product, parameter)?,
                        blob: scanner.blob.clone(),
                        packing: Packing::Second(representation.clone()),
                        bitmap: bitmap.bits()?,
                        data: section,
                    })
                })();
                scanner.add(parameter, layer)?;
            }
            _ => bail!(Damaged, "there is a section {number}"),
        }
    }
    scanner.check_end(end.max(start + 16))
}

#[derive(Default)]
struct Bitmap {
    indicator: Option<u8>,
    /// The latest bits in the message, which a later layer may use again.
    latest: Option<Range<u64>>,
}

impl Bitmap {
    fn update(&mut self, indicator: u8, section: Range<u64>) {
        self.indicator = Some(indicator);
        if indicator == 0 {
            self.latest = Some(section.end.min(section.start + 6)..section.end);
        }
    }

    fn bits(&self) -> Result<Option<Range<u64>>> {
        match self.indicator {
            None | Some(255) => Ok(None),
            Some(0 | 254) if self.latest.is_some() => Ok(self.latest.clone()),
            Some(254) => bail!(Damaged, "it refers to a bitmap that it does not have"),
            Some(number) => {
                bail!(Unsupported, "GRIB's predefined bitmap {number} is not read; {CONVERT}")
            }
        }
    }
}

fn date(section: Octets<'_>, first: usize) -> Result<[u64; 6]> {
    let byte = |after: usize| section.unsigned(first + after, first + after);
    Ok([section.unsigned(first, first + 1)?, byte(2)?, byte(3)?, byte(4)?, byte(5)?, byte(6)?])
}

fn product(
    identification: Octets<'_>,
    section: Octets<'_>,
    parameter: Parameter,
) -> Result<Product> {
    let template = section.unsigned(8, 9)?;
    // These templates agree up to octet 34. Those for a period give its end at this octet.
    let period = match template {
        0 | 1 | 2 | 6 | 15 | 60 => None,
        8 => Some(35),
        10 => Some(36),
        11 => Some(38),
        12 => Some(37),
        61 => Some(45),
        _ => bail!(Unsupported, "GRIB 2's product template 4.{template} is not read; {CONVERT}"),
    };
    let of_ensemble = match template {
        2 | 12 => match section.byte(35)? {
            0 | 1 => String::new(),
            2..=4 => "stdev".to_owned(),
            other => format!("derived{other}"),
        },
        6 | 10 => format!("p{}", section.byte(35)?),
        _ => String::new(),
    };
    let of_period = match period.map(|end| section.byte(end + 12)).transpose()? {
        None => String::new(),
        Some(process @ 0..=4) => {
            ["mean", "sum", "max", "min", "change"][usize::from(process)].to_owned()
        }
        Some(other) => format!("process{other}"),
    };
    let start = date(identification, 13)?;
    let time = match period {
        Some(end) => layer::instant(date(section, end)?)?,
        None => layer::later(start, section.signed(19, 22)?, section.byte(18)?)?,
    };
    let code = section.byte(23)?.into();
    let is_layer = section.byte(29)? == section.byte(23)?;
    let top = section.scaled(24)?.unwrap_or(0.0);
    // Layers may share their top, so each is known by its middle.
    let level = top.midpoint(section.scaled(30)?.filter(|_| is_layer).unwrap_or(top));
    Ok(Product {
        parameter,
        statistic: format!("{of_period}_{of_ensemble}").trim_matches('_').to_owned(),
        surface: Surface { code, is_layer },
        level: match code {
            100 | 108 => level / 100.0,
            109 => (level * 1e9).round() / 1e3,
            _ => level,
        },
        reference_time: layer::instant(start)?,
        time,
        member: [1, 11, 60, 61]
            .contains(&template)
            .then(|| section.byte(36))
            .transpose()?
            .map(f64::from),
    })
}

fn grid(section: Octets<'_>) -> Result<Grid> {
    let template = section.unsigned(13, 14)?;
    let is_angular = [0, 1, 40, 41].contains(&template);
    if !is_angular && ![10, 20, 30].contains(&template) {
        let name = match template {
            2 | 3 | 42 | 43 => " (stretched)",
            12 => " (transverse Mercator)",
            31 => " (Albers)",
            50..=53 => " (spherical harmonics)",
            90 => " (space view)",
            100 | 101 => " (unstructured)",
            140 => " (Lambert azimuthal)",
            150 => " (HEALPix)",
            204 => " (curvilinear)",
            _ => "",
        };
        bail!(Unsupported, "GRIB 2's grid template 3.{template}{name} is not read; {REGRID}");
    }
    // Angles are in millionths of a degree, unless a grid of them gives its own fraction.
    let fraction = [section.present(39, 42)?, section.present(43, 46)?]
        .map(|n| n.filter(|&n| n > 0 && is_angular));
    let [numerator, denominator] = [fraction[0].unwrap_or(1), fraction[1].unwrap_or(1_000_000)];
    let angle = |first: usize| {
        Ok::<_, crate::ErrorKind>(
            section.signed(first, first + 3)? * numerator as f64 / denominator as f64,
        )
    };
    let steps = |first: usize| {
        let millimetres =
            [section.unsigned(first, first + 3)?, section.unsigned(first + 4, first + 7)?];
        Ok::<_, crate::ErrorKind>(millimetres.map(|length| length as f64 / 1000.0))
    };
    let is_turned = match template {
        1 | 41 => section.signed(81, 84)? != 0.0,
        10 => section.present(61, 64)?.is_some_and(|angle| angle != 0),
        _ => false,
    };
    if is_turned {
        bail!(
            Unsupported,
            "GRIB 2's grid template 3.{template} with an angle of rotation is not read; {REGRID}"
        );
    }
    let (layout, scan) = match template {
        10 => (Layout::Mercator { true_latitude: angle(48)?, steps: steps(65)? }, 60),
        20 => {
            let pole = if section.byte(64)? & 0x80 == 0 { 1.0 } else { -1.0 };
            let true_latitude = angle(48)?.copysign(pole);
            (Layout::Stereographic { meridian: angle(52)?, true_latitude, steps: steps(56)? }, 65)
        }
        30 => {
            let parallels = [angle(66)?, angle(70)?];
            (Layout::Lambert { meridian: angle(52)?, parallels, steps: steps(56)? }, 65)
        }
        _ => {
            let gaussian = (template >= 40).then(|| section.unsigned(68, 71)).transpose()?;
            let south_pole = if template % 40 == 1 { Some([angle(77)?, angle(73)?]) } else { None };
            let last = [angle(60)?, angle(56)?];
            (Layout::Angular { last, gaussian: gaussian.map(|n| n as usize), south_pole }, 72)
        }
    };
    let rows = section.unsigned(35, 38)? as usize;
    let (columns, row_lengths) = match (section.present(31, 34)?, usize::from(section.byte(11)?)) {
        (Some(columns), 0) => (columns as usize, Vec::new()),
        (_, size @ 1..=4) => {
            (0, section.list(if template % 40 == 1 { 85 } else { 73 }, size, rows)?)
        }
        _ => bail!(Damaged, "its grid has no number of columns"),
    };
    let [first, flags] = if is_angular { [47, 55] } else { [39, 47] };
    Ok(Grid {
        size: [columns, rows],
        row_lengths,
        first: [angle(first + 4)?, angle(first)?],
        layout,
        earth: earth(section)?,
        scan: Scan(section.byte(scan)?),
        is_wind_along_grid: section.byte(flags)? & 0x08 != 0,
    })
}

/// The figure of code table 3.2.
fn earth(section: Octets<'_>) -> Result<Earth> {
    let axes = |unit: f64| {
        let [major, minor] = [section.scaled(21)?, section.scaled(26)?];
        Ok::<_, crate::ErrorKind>(
            major.zip(minor).map(|(major, minor)| Earth([major * unit, minor * unit])),
        )
    };
    let usual = Earth::sphere(6_371_229.0);
    Ok(match section.byte(15)? {
        0 => Earth::sphere(6_367_470.0),
        1 => section.scaled(16)?.map_or(usual, Earth::sphere),
        2 => Earth::IAU_1965,
        3 => axes(1000.0)?.unwrap_or(usual),
        4 | 5 | 10 => Earth([6_378_137.0, 6_356_752.314]),
        7 => axes(1.0)?.unwrap_or(usual),
        8 => Earth::sphere(6_371_200.0),
        9 => Earth([6_377_563.396, 6_356_256.909]),
        _ => usual,
    })
}
