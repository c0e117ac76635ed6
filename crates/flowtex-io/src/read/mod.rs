//! Tells a file's format by its content, and hands it to that reader.

#[cfg(feature = "fits")]
mod fits;
#[cfg(feature = "flo")]
mod flo;
#[cfg(feature = "netcdf")]
mod netcdf;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "numpy")]
mod numpy;
#[cfg(feature = "table")]
mod table;
mod texture;
#[cfg(feature = "vtk")]
mod vtk;

pub use texture::read_texture;

use crate::File;
use crate::dataset::Blob;
use crate::error::{Result, bail, fault};
use std::io::Read;
use std::path::Path;

/// The most bytes that are held of one file, or of one array in it, packed or unpacked.
pub(crate) const MAX_BYTES: u64 = 1 << 33;

/// Calls a reader, or says which feature would bring it.
macro_rules! reader {
    ($format:literal, $feature:literal, $call:expr) => {{
        #[cfg(feature = $feature)]
        return $call;
        #[cfg(not(feature = $feature))]
        bail!(Unsupported, "reading {} needs the {} feature of flowtex-io", $format, $feature)
    }};
}

pub(crate) fn open(path: &Path) -> Result<File> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        bail!(Unsupported, "this is a folder, a pipe or a device; name a file");
    }
    read_named(Blob::File(path.to_owned(), metadata.len()), path)
}

pub(crate) fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<File> {
    read_named(bytes.into(), path)
}

fn read_named(blob: Blob, path: &Path) -> Result<File> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    #[cfg(any(feature = "fits", feature = "nifti"))]
    if head(&blob)?.starts_with(&[0x1f, 0x8b]) {
        return read(&gunzip(&blob)?.into(), stem);
    }
    read(&blob, stem)
}

/// A gzip file does not state its size, so a large one is measured before it is kept.
#[cfg(any(feature = "fits", feature = "nifti"))]
fn gunzip(blob: &Blob) -> Result<Vec<u8>> {
    const SMALL: u64 = 1 << 25;
    let stream = || -> Result<_> {
        let packed: Box<dyn Read> = match blob {
            Blob::File(path, _) => Box::new(std::fs::File::open(path)?),
            _ => Box::new(std::io::Cursor::new(blob.read(0..blob.len())?)),
        };
        Ok(flate2::read::MultiGzDecoder::new(packed))
    };
    let start = unpack(stream()?.take(SMALL), SMALL)?;
    if (start.len() as u64) < SMALL {
        return Ok(start);
    }
    let mut counted = std::io::BufReader::with_capacity(1 << 20, stream()?.take(MAX_BYTES + 1));
    if std::io::copy(&mut counted, &mut std::io::sink()).is_ok_and(|len| len > MAX_BYTES) {
        bail!(
            Unsupported,
            "it unpacks to more than the limit of {MAX_BYTES} bytes; unpack it with gunzip"
        );
    }
    unpack(stream()?, MAX_BYTES)
}

fn head(blob: &Blob) -> Result<Vec<u8>> {
    Ok(blob.read(0..blob.len().min(2056))?.into_owned())
}

/// The text of a file that starts with the byte-order mark of UTF-16.
fn utf16(blob: &Blob, head: &[u8]) -> Result<Option<String>> {
    let unit = match head {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return Ok(None),
    };
    let bytes = blob.read(2..blob.len())?;
    let characters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)));
    Ok(Some(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()))
}

/// `stem` names an array that has no name in its file.
#[allow(clippy::only_used_in_recursion, reason = "the readers that take `stem` are optional")]
fn read(blob: &Blob, stem: &str) -> Result<File> {
    let head = head(blob)?;
    let has = |at: usize, magic: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(magic));
    let text = String::from_utf8_lossy(&head);
    let text = text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']);
    let others = [
        ("GRIB", "GRIB; convert it to NetCDF, for example with grib_to_netcdf or cdo"),
        ("\u{e}\u{3}\u{13}\u{1}", "HDF4; convert it to NetCDF-4 or HDF5"),
        ("MATLAB 5", "a MATLAB file before version 7.3; save it with -v7.3"),
        ("#!TDV", "binary Tecplot; export it as ASCII"),
        ("version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"),
    ];
    if head.is_empty() {
        bail!(Damaged, "it is empty");
    } else if let Some((_, what)) = others.iter().find(|(magic, _)| has(0, magic.as_bytes())) {
        bail!(Unsupported, "this is {what}");
    } else if let Some(text) = utf16(blob, &head)? {
        return read(&text.into_bytes().into(), stem);
    } else if has(0, b"\x93NUMPY") {
        reader!("a .npy file", "numpy", numpy::read_npy(blob, stem));
    } else if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") {
        reader!("a .npz file", "numpy", numpy::read_npz(blob));
    } else if (has(0, b"CDF") && head.get(3) < Some(&9))
        || [0, 512, 1024, 2048].iter().any(|&at| has(at, b"\x89HDF\r\n\x1a\n"))
    {
        reader!("NetCDF or HDF5", "netcdf", netcdf::read(blob));
    } else if has(0, b"SIMPLE  =") {
        reader!("FITS", "fits", fits::read(blob, stem));
    } else if has(344, b"n+1\0") || has(4, b"n+2\0") {
        reader!("NIfTI", "nifti", nifti::read(blob, stem));
    } else if has(0, b"PIEH") {
        reader!("a .flo file", "flo", flo::read(blob));
    } else if text.lines().next().is_some_and(|line| line.to_lowercase().contains("datafile"))
        && text.to_uppercase().contains("DATASET")
    {
        reader!("legacy VTK", "vtk", vtk::legacy::read(&blob.read(0..blob.len())?));
    } else if text.starts_with('<') && text.contains("<VTKFile") {
        reader!("VTK XML", "vtk", vtk::xml::read(&blob.read(0..blob.len())?));
    } else if has(0, b"\x89PNG") || has(0, b"\xff\xd8\xff") {
        bail!(
            Unsupported,
            "this is a picture, not a field; use it with --texture, or with flowtex paint"
        );
    }
    reader!("a text table", "table", table::read(&blob.read(0..blob.len())?))
}

/// Unpacks a stream, with memory growing only as data really arrives.
fn unpack(stream: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit.min(MAX_BYTES) + 1).read_to_end(&mut bytes).map_err(|cause| {
        match cause.kind() {
            std::io::ErrorKind::OutOfMemory => cause.into(),
            _ => fault!(Damaged, "it cannot be unpacked ({cause})"),
        }
    })?;
    if bytes.len() as u64 > limit.min(MAX_BYTES) {
        bail!(Unsupported, "it unpacks to more than its limit of {} bytes", limit.min(MAX_BYTES));
    }
    Ok(bytes)
}
