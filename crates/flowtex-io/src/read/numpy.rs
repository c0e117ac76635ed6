//! NumPy's `.npy`, versions 1 to 3, and `.npz`.

use super::archive::{Archive, damaged};
use crate::dataset::{Blob, Dimension, Number, Packed};
use crate::error::{Result, bail, fault};
use crate::{File, Variable};
use std::io::Read;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) fn read_npy(blob: &Blob, stem: &str) -> Result<File> {
    Ok(File::new("NumPy .npy", vec![variable(blob, stem)?]))
}

pub(super) fn read_npz(mut archive: Archive) -> Result<File> {
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw());
        members
            .extend(name.strip_suffix(".npy").map(|name| (index, name.to_owned(), member.size())));
    }
    let (archive, mut file) = (Arc::new(Mutex::new(archive)), File::new("NumPy .npz", Vec::new()));
    for (index, name, size) in members {
        let archive = archive.clone();
        let read = move |range: std::ops::Range<u64>| {
            let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
            let mut member = archive.by_index(index).map_err(damaged)?;
            std::io::copy(&mut member.by_ref().take(range.start), &mut std::io::sink())
                .map_err(|e| damaged(e.into()))?;
            // Reading on to the end, where that is next, checks the member's checksum.
            let len = range.end - range.start;
            let bytes =
                super::unpack(member.take(if range.end == size { len + 1 } else { len }), len)?;
            if (bytes.len() as u64) < len {
                Err(fault!(Damaged, "the data ends early"))
            } else {
                Ok(bytes)
            }
        };
        match variable(&Blob::Other(size, Arc::new(read)), &name) {
            Err(crate::ErrorKind::Unsupported(cause)) => {
                file.notes.push(format!("{name} is passed over: {cause}"))
            }
            other => file.variables.push(other?),
        }
    }
    Ok(file)
}

fn variable(blob: &Blob, name: &str) -> Result<Variable> {
    let start = blob.read(0..12)?;
    let (offset, len) = match start[6] {
        1 => (10, u64::from(u16::from_le_bytes([start[8], start[9]]))),
        2 | 3 => (12, u64::from(u32::from_le_bytes([start[8], start[9], start[10], start[11]]))),
        version => bail!(Unsupported, "version {version} of the .npy format is not read"),
    };
    let header = String::from_utf8_lossy(&blob.read(offset..offset + len)?).replace('"', "'");
    let entry = |key: &str| {
        let value = header
            .split_once(&format!("'{key}'"))
            .map(|(_, rest)| rest.trim_start_matches([':', ' ']));
        value.ok_or_else(|| fault!(Damaged, "the header of {name} has no {key}"))
    };
    let descr = entry("descr")?
        .strip_prefix('\'')
        .and_then(|rest| rest.split('\'').next())
        .unwrap_or("records");
    let number = match descr.trim_start_matches(['<', '>', '|', '=']) {
        "b1" | "u1" => Number::U8,
        "i1" => Number::I8,
        "i2" => Number::I16,
        "u2" => Number::U16,
        "i4" => Number::I32,
        "u4" => Number::U32,
        "i8" => Number::I64,
        "u8" => Number::U64,
        "f2" => Number::F16,
        "f4" => Number::F32,
        "f8" => Number::F64,
        _ => bail!(
            Unsupported,
            "its type is {descr}, not a real number; save it as float32 or float64"
        ),
    };
    let lengths =
        entry("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default().split(',');
    let lengths = lengths.map(|len| len.trim().trim_end_matches('L')).filter(|len| !len.is_empty());
    let shape: Vec<usize> = lengths
        .take(64)
        .map(str::parse)
        .collect::<Result<_, _>>()
        .map_err(|_| fault!(Damaged, "the shape of {name} is not whole numbers"))?;
    let is_fortran = entry("fortran_order")?.starts_with("True");
    let stored: Vec<usize> =
        if is_fortran { shape.iter().rev().copied().collect() } else { shape.clone() };
    let packed = Packed::new(blob, offset + len, number, descr.starts_with('>'), &stored)?;
    Ok(Variable::new(
        name,
        Dimension::anonymous(&shape),
        if is_fortran { packed.reversed() } else { packed },
    ))
}
