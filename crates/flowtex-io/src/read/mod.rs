//! Hands a file to the reader of its format.

#[cfg(feature = "numpy")]
mod archive;
#[cfg(feature = "fits")]
mod fits;
#[cfg(feature = "flo")]
mod flo;
mod foreign;
mod format;
#[cfg(feature = "netcdf")]
mod hdf5;
#[cfg(any(feature = "matlab", feature = "netcdf"))]
mod matlab;
#[cfg(feature = "netcdf")]
mod netcdf;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "numpy")]
mod numpy;
mod steps;
#[cfg(feature = "table")]
mod table;
mod texture;
#[cfg(feature = "vtk")]
mod vtk;

pub use texture::read_texture;

use crate::File;
use crate::dataset::Blob;
use crate::error::{Result, bail, fault};
use format::Format;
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
use reader;

pub(crate) fn open(path: &Path) -> Result<File> {
    let metadata = std::fs::metadata(path)?;
    if foreign::is_openfoam_case(path) {
        bail!(Unsupported, "this is {}", foreign::OPENFOAM);
    } else if !metadata.is_file() {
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
    if format::head(&blob)?.starts_with(&[0x1f, 0x8b]) {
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

/// The text of a file that starts with the byte-order mark of UTF-16, in UTF-8.
fn from_utf16(blob: &Blob) -> Result<Blob> {
    let bytes = blob.read(0..blob.len())?;
    let unit = if bytes[0] == 0xff { u16::from_le_bytes } else { u16::from_be_bytes };
    let characters = char::decode_utf16(bytes[2..].as_chunks().0.iter().map(|&pair| unit(pair)));
    let text: String = characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Ok(text.into_bytes().into())
}

/// `stem` names an array that has no name in its file.
#[allow(clippy::only_used_in_recursion, reason = "the readers that take `stem` are optional")]
fn read(blob: &Blob, stem: &str) -> Result<File> {
    let whole = || blob.read(0..blob.len());
    match Format::of(blob)? {
        Format::Fits => reader!("FITS", "fits", fits::read(blob, stem)),
        Format::Flo => reader!("a .flo file", "flo", flo::read(blob)),
        Format::Hdf5 => reader!("NetCDF-4 or HDF5", "netcdf", hdf5::read(blob)),
        Format::Matlab5 => reader!("MATLAB 5", "matlab", matlab::level5::read(blob)),
        Format::NetCdf => reader!("NetCDF", "netcdf", netcdf::read(blob)),
        Format::Nifti => reader!("NIfTI", "nifti", nifti::read(blob, stem)),
        Format::Npy => reader!("a .npy file", "numpy", numpy::read_npy(blob, stem)),
        Format::Table => reader!("a text table", "table", table::read(&whole()?)),
        Format::Utf16 => read(&from_utf16(blob)?, stem),
        Format::VtkLegacy => reader!("legacy VTK", "vtk", vtk::legacy::read(&whole()?)),
        Format::VtkXml => reader!("VTK XML", "vtk", vtk::xml::read(&whole()?)),
        Format::Zip => reader!("a zip archive", "numpy", archive::read(blob)),
    }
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
