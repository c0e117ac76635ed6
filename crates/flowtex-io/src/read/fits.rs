//! FITS images and cubes, in the primary unit and in extensions.

use crate::dataset::{Attribute, Blob, Dimension, Number, Packed};
use crate::error::{Result, bail, fault};
use crate::{File, Variable};
use std::collections::BTreeMap;

const BLOCK: u64 = 2880;
const CARD: usize = 80;

struct Header(BTreeMap<String, String>);

pub(super) fn read(blob: &Blob, stem: &str) -> Result<File> {
    let (mut file, mut offset, mut has_tables) = (File::new("FITS", Vec::new()), 0, false);
    // Anything after the last extension is padding or special records.
    while offset == 0
        || (offset + 8 <= blob.len() && *blob.read(offset..offset + 8)? == *b"XTENSION")
    {
        let is_primary = offset == 0;
        let header = Header::read(blob, &mut offset)?;
        let number = match header.number("BITPIX") {
            Some(8.0) => Number::U8,
            Some(16.0) => Number::I16,
            Some(32.0) => Number::I32,
            Some(64.0) => Number::I64,
            Some(-32.0) => Number::F32,
            Some(-64.0) => Number::F64,
            _ => bail!(Damaged, "BITPIX is {:?}", header.text("BITPIX")),
        };
        let axes = (1..=header.count("NAXIS")?.min(999)).rev();
        let shape: Vec<usize> =
            axes.map(|axis| header.count(&format!("NAXIS{axis}"))).collect::<Result<_>>()?;
        let is_image = is_primary || header.text("XTENSION") == "IMAGE";
        has_tables |= !is_image;
        if is_image && shape.len() >= 2 && !shape.contains(&0) {
            let name = match header.text("EXTNAME") {
                "" | "PRIMARY" if is_primary => stem.to_owned(),
                "" => format!("{stem}.{}", file.variables.len()),
                name => name.to_owned(),
            };
            file.variables.push(image(
                &header,
                &name,
                &shape,
                Packed::new(blob, offset, number, true, &shape)?,
            ));
        }
        if let Some(convention) = ["POLCCONV", "POL_CONV"]
            .iter()
            .map(|key| header.text(key))
            .find(|text| !text.is_empty())
        {
            file.attributes.insert("POLCCONV".to_owned(), Attribute::Text(convention.to_owned()));
        }
        let values = shape
            .iter()
            .fold(u64::from(!shape.is_empty()), |count, &len| count.saturating_mul(len as u64));
        let bytes = values
            .saturating_add(header.number("PCOUNT").unwrap_or(0.0) as u64)
            .saturating_mul(number.size() as u64);
        offset += bytes.min(blob.len()).next_multiple_of(BLOCK);
    }
    if file.variables.is_empty() {
        let cure = if has_tables {
            ", only tables; unpack compressed images with funpack, and project HEALPix maps on to a plane"
        } else {
            ""
        };
        bail!(Unsupported, "it holds no image{cure}");
    }
    Ok(file)
}

fn image(header: &Header, name: &str, shape: &[usize], values: Packed) -> Variable {
    let mut first_q = None;
    let mut dimension = |(&len, axis): (&usize, usize)| {
        let key = |key: &str| format!("{key}{axis}");
        let kind = header.text(&key("CTYPE")).split('-').next().unwrap_or_default().to_lowercase();
        if kind == "stokes" {
            // Q has the code 2, and U follows it.
            let [value, pixel, step] =
                ["CRVAL", "CRPIX", "CDELT"].map(|name| header.number(&key(name)).unwrap_or(1.0));
            first_q = Some(pixel - 1.0 + (2.0 - value) / step)
                .filter(|&index| index >= 0.0 && step == 1.0);
        }
        match axis {
            1 => Dimension::new("x", len),
            2 => Dimension::new("y", len),
            _ if kind.is_empty() => Dimension { name: key("axis"), len, is_named: false },
            _ => Dimension::new(&kind, len),
        }
    };
    let dimensions = shape.iter().zip((1..=shape.len()).rev()).map(&mut dimension).collect();
    let mut variable = Variable::new(name, dimensions, values)
        .with_text("units", header.text("BUNIT"))
        .with_number("scale_factor", header.number("BSCALE"))
        .with_number("add_offset", header.number("BZERO"))
        .with_number(
            "_FillValue",
            header.number("BLANK").filter(|_| header.number("BITPIX") > Some(0.0)),
        )
        .with_number("stokes_q", first_q);
    variable.attributes.extend(
        header
            .sky_matrix()
            .map(|matrix| ("sky_matrix".to_owned(), Attribute::Reals(matrix.to_vec()))),
    );
    variable
}

impl Header {
    fn read(blob: &Blob, offset: &mut u64) -> Result<Self> {
        let mut cards = BTreeMap::new();
        loop {
            let block = blob.read(*offset..*offset + BLOCK)?;
            *offset += BLOCK;
            for card in block.chunks(CARD) {
                let (key, rest) =
                    (String::from_utf8_lossy(&card[..8]), String::from_utf8_lossy(&card[8..]));
                if key.trim_end() == "END" {
                    return Ok(Self(cards));
                } else if let Some(value) = rest.strip_prefix('=').map(str::trim_start) {
                    let value = value.strip_prefix('\'').map_or_else(
                        || value.split('/').next(),
                        |quoted| quoted.split('\'').next(),
                    );
                    cards
                        .entry(key.trim_end().to_owned())
                        .or_insert(value.unwrap_or_default().trim().to_owned());
                }
            }
        }
    }

    fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn number(&self, key: &str) -> Option<f64> {
        self.text(key).replace(['D', 'd'], "e").parse().ok()
    }

    fn count(&self, key: &str) -> Result<usize> {
        self.text(key)
            .parse()
            .map_err(|_| fault!(Damaged, "{key} is {:?}, not a count", self.text(key)))
    }

    /// How far east, then how far north, a step along x and along y leads.
    fn sky_matrix(&self) -> Option<[f64; 4]> {
        let is_longitude =
            |key: &str| self.text(key).starts_with("RA") || self.text(key).contains("LON");
        let entries = |prefix: &str| {
            ["1_1", "1_2", "2_1", "2_2"].map(|index| self.number(&format!("{prefix}{index}")))
        };
        let [x, y] = ["CDELT1", "CDELT2"].map(|key| self.number(key).unwrap_or(1.0));
        let matrix = if entries("CD").iter().any(Option::is_some) {
            entries("CD").map(|entry| entry.unwrap_or(0.0))
        } else if entries("PC").iter().any(Option::is_some) {
            let [a, b, c, d] = entries("PC");
            [x * a.unwrap_or(1.0), x * b.unwrap_or(0.0), y * c.unwrap_or(0.0), y * d.unwrap_or(1.0)]
        } else {
            self.number("CDELT1")?;
            let (sin, cos) = self.number("CROTA2").unwrap_or(0.0).to_radians().sin_cos();
            [x * cos, -y * sin, x * sin, y * cos]
        };
        let [a, b, c, d] = matrix;
        (a * d - b * c).is_normal().then_some(if is_longitude("CTYPE2") {
            [c, d, a, b]
        } else {
            matrix
        })
    }
}
