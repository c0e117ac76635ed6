//! FITS images and cubes, in the primary unit and in extensions.

use crate::dataset::{Attribute, Blob, Dimension, Number, Packed};
use crate::error::{Result, bail, fault};
use crate::{File, Variable};
use std::collections::BTreeMap;

const BLOCK: u64 = 2880;
const CARD: usize = 80;

pub(super) struct Header(BTreeMap<String, String>);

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
        #[cfg(feature = "healpix")]
        if super::healpix::is_map(&header) {
            super::healpix::add_maps(&mut file, &header, blob, offset, stem)?;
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
            ", only tables; unpack compressed images with funpack. HEALPix maps need the healpix feature and a PIXTYPE card"
        } else {
            ""
        };
        bail!(Unsupported, "it holds no image{cure}");
    }
    Ok(file)
}

fn image(header: &Header, name: &str, shape: &[usize], values: Packed) -> Variable {
    let dimension = |(&len, axis): (&usize, usize)| {
        let key = |key: &str| format!("{key}{axis}");
        let kind = header.text(&key("CTYPE")).split('-').next().unwrap_or_default().to_lowercase();
        match axis {
            1 => Dimension::new("x", len),
            2 => Dimension::new("y", len),
            _ if kind.is_empty() => Dimension { name: key("axis"), len, is_named: false },
            _ => Dimension::new(&kind, len),
        }
    };
    let dimensions = shape.iter().zip((1..=shape.len()).rev()).map(dimension).collect();
    let mut variable = Variable::new(name, dimensions, values)
        .with_text("units", header.text("BUNIT"))
        .with_number("scale_factor", header.number("BSCALE"))
        .with_number("add_offset", header.number("BZERO"))
        .with_number(
            "_FillValue",
            header.number("BLANK").filter(|_| header.number("BITPIX") > Some(0.0)),
        );
    for (key, text) in &header.0 {
        let value = header.number(key).map_or_else(|| text.as_str().into(), Attribute::from);
        variable.attributes.entry(key.clone()).or_insert(value);
    }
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

    pub(super) fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    pub(super) fn number(&self, key: &str) -> Option<f64> {
        self.text(key).replace(['D', 'd'], "e").parse().ok()
    }

    pub(super) fn count(&self, key: &str) -> Result<usize> {
        self.text(key)
            .parse()
            .map_err(|_| fault!(Damaged, "{key} is {:?}, not a count", self.text(key)))
    }
}
