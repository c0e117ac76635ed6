//! NIfTI-1 and NIfTI-2 single files, with vectors or tensors along their fourth or fifth dimension.

use crate::dataset::{Blob, COMPONENT, Dimension, Number, Packed};
use crate::error::{Result, bail};
use crate::{File, Variable};

/// The parts of the header that matter here, whichever version it is.
struct Header {
    dimensions: Vec<f64>,
    intent: f64,
    intent_name: String,
    description: String,
    datatype: f64,
    spacing: Vec<f64>,
    offset: f64,
    /// Slope and intercept.
    scaling: Vec<f64>,
    /// Whether the quaternion, and whether the affine rows, are given.
    forms: Vec<f64>,
    /// The quaternion's b, c and d, its offset, then three rows of four.
    geometry: Vec<f64>,
    big_endian: bool,
}

pub(super) fn read(blob: &Blob, stem: &str) -> Result<File> {
    let header = Header::read(blob)?;
    let number = match header.datatype as i32 {
        2 => Number::U8,
        4 => Number::I16,
        8 => Number::I32,
        16 => Number::F32,
        64 => Number::F64,
        256 => Number::I8,
        512 => Number::U16,
        768 => Number::U32,
        1024 => Number::I64,
        1280 => Number::U64,
        code => bail!(Unsupported, "its data type, code {code}, is not a real number"),
    };
    let rank = header.dimensions[0] as usize;
    if !(2..=7).contains(&rank) || header.dimensions[1..=rank].iter().any(|&len| len < 1.0) {
        bail!(Damaged, "its dimensions are {:?}", header.dimensions);
    }
    let mut shape: Vec<usize> =
        header.dimensions[1..=rank].iter().map(|&len| len as usize).collect();
    shape.resize(rank.max(3), 1);
    let mut file = File { is_volume: true, ..File::new("NIfTI", Vec::new()) };
    let affine = header.affine();
    let mut names = ["x", "y", "z", "time", COMPONENT, "dim5", "dim6"];
    if rank == 4 && matches!(shape[3], 2 | 3 | 6 | 9) {
        names[3] = COMPONENT;
    }
    // Each voxel axis is named after the axis of the scanner that it runs along.
    let along = [0, 1, 2].map(|column| {
        (0..3)
            .max_by(|&a, &b| affine[a][column].abs().total_cmp(&affine[b][column].abs()))
            .unwrap_or(column)
    });
    if along.iter().map(|axis| 1 << axis).sum::<usize>() != 7 {
        bail!(Unsupported, "its axes are turned too far from the scanner's; reslice it");
    }
    shape.reverse();
    let values = Packed::new(blob, header.offset as u64, number, header.big_endian, &shape)?;
    let mut voxel_axes = Vec::new();
    for (column, (row, &len)) in along.into_iter().zip(shape.iter().rev()).enumerate() {
        let step = (0..3)
            .map(|row| affine[row][column].powi(2))
            .sum::<f64>()
            .sqrt()
            .copysign(affine[row][column]);
        // A scan of one slice may give that slice no thickness.
        let direction = |own: usize| {
            if step.is_normal() { affine[own][column] / step.abs() } else { f64::from(own == row) }
        };
        voxel_axes.extend([0, 1, 2].map(direction));
        names[column] = ["x", "y", "z"][row];
        let coordinates = (0..len).map(|i| affine[row][3] + i as f64 * step).collect();
        file.variables.push(
            Variable::list(names[column], names[column], coordinates)
                .with_text("location", "cell")
                .with_text("units", "mm"),
        );
    }
    let dimensions = names[..shape.len()]
        .iter()
        .rev()
        .zip(&shape)
        .map(|(name, &len)| Dimension::new(name, len))
        .collect();
    let is_scaled = header.scaling[0].is_normal() && header.scaling[1].is_finite();
    file.variables.push(
        Variable::new(stem, dimensions, values)
            .with_number("scale_factor", is_scaled.then_some(header.scaling[0]))
            .with_number("add_offset", is_scaled.then_some(header.scaling[1]))
            .with_attribute("intent_code", header.intent)
            .with_text("intent_name", &header.intent_name)
            .with_text("descrip", &header.description)
            .with_attribute("voxel_axes", voxel_axes),
    );
    Ok(file)
}

impl Header {
    fn read(blob: &Blob) -> Result<Self> {
        // The first field is the header's size, which shows both version and byte order.
        let start = blob.read(0..4)?;
        let big_endian = start[0] == 0;
        let is_second = Number::I32.decode(&start, big_endian).into_vec() == [540.0];
        let field = |first: (u64, Number), second: (u64, Number), count: u64| -> Result<Vec<f64>> {
            let (offset, number) = if is_second { second } else { first };
            Ok(number
                .decode(&blob.read(offset..offset + count * number.size() as u64)?, big_endian)
                .into_vec())
        };
        let text = |first: u64, second: u64, len: u64| -> Result<String> {
            let offset = if is_second { second } else { first };
            let bytes = blob.read(offset..offset + len)?;
            Ok(String::from_utf8_lossy(&bytes).split('\0').next().unwrap_or_default().to_owned())
        };
        use Number::{F32, F64, I16, I32, I64};
        Ok(Self {
            dimensions: field((40, I16), (16, I64), 8)?,
            intent: field((68, I16), (504, I32), 1)?[0],
            intent_name: text(328, 508, 16)?,
            description: text(148, 240, 80)?,
            datatype: field((70, I16), (12, I16), 1)?[0],
            spacing: field((76, F32), (104, F64), 4)?,
            offset: field((108, F32), (168, I64), 1)?[0].max(352.0),
            scaling: field((112, F32), (176, F64), 2)?,
            forms: field((252, I16), (344, I32), 2)?,
            geometry: field((256, F32), (352, F64), 18)?,
            big_endian,
        })
    }

    /// From voxel indices to the scanner's millimetres.
    fn affine(&self) -> [[f64; 4]; 3] {
        let g = &self.geometry;
        if self.forms[1] > 0.0 {
            return std::array::from_fn(|row| {
                std::array::from_fn(|column| g[6 + 4 * row + column])
            });
        }
        let has_form = self.forms[0] > 0.0;
        let [b, c, d, x, y, z] = std::array::from_fn(|i| if has_form { g[i] } else { 0.0 });
        let a = (1.0 - b * b - c * c - d * d).max(0.0).sqrt();
        let rotation = [
            [a * a + b * b - c * c - d * d, 2.0 * (b * c - a * d), 2.0 * (b * d + a * c)],
            [2.0 * (b * c + a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d - a * b)],
            [2.0 * (b * d - a * c), 2.0 * (c * d + a * b), a * a + d * d - b * b - c * c],
        ];
        let mut steps = [1, 2, 3]
            .map(|i| if self.spacing[i].is_normal() { self.spacing[i].abs() } else { 1.0 });
        if has_form && self.spacing[0] < 0.0 {
            steps[2] = -steps[2];
        }
        std::array::from_fn(|row| {
            let [p, q, r] = [0, 1, 2].map(|column| rotation[row][column] * steps[column]);
            [p, q, r, [x, y, z][row]]
        })
    }
}
