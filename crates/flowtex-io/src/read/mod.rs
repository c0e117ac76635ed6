//! Hands a file to the reader of its format.

#[cfg(any(feature = "numpy", feature = "workbook", feature = "zarr"))]
mod archive;
#[cfg(feature = "fits")]
mod fits;
#[cfg(feature = "flo")]
mod flo;
mod foreign;
mod format;
#[cfg(feature = "geotiff")]
mod geotiff;
#[cfg(feature = "grib")]
pub(crate) mod grib;
#[cfg(feature = "netcdf")]
mod hdf5;
#[cfg(feature = "healpix")]
mod healpix;
#[cfg(any(feature = "matlab", feature = "netcdf"))]
mod matlab;
#[cfg(feature = "netcdf")]
mod netcdf;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "numpy")]
mod numpy;
#[cfg(any(feature = "grib", feature = "healpix"))]
mod ring;
mod steps;
#[cfg(feature = "svg")]
mod strokes;
#[cfg(feature = "table")]
mod table;
mod texture;
#[cfg(feature = "vtk")]
mod vtk;
#[cfg(feature = "workbook")]
mod workbook;
#[cfg(feature = "zarr")]
mod zarr;

pub(crate) use steps::on_its_own_mesh;
#[cfg(feature = "svg")]
pub use strokes::read_strokes;
pub use texture::read_texture;
#[cfg(feature = "vtk")]
pub use vtk::listed_files;

use crate::File;
use crate::dataset::Blob;
use crate::dataset::MAX_BYTES;
use crate::error::{Result, bail, fault};
use format::Format;
use std::io::Read;
use std::path::Path;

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
    if foreign::is_openfoam_case(path) {
        bail!(Unsupported, "this is {}", foreign::OPENFOAM);
    } else if format::ZARR_MARKS.iter().any(|mark| path.join(mark).is_file()) {
        reader!("Zarr", "zarr", zarr::read_folder(path));
    }
    read(&load(path)?, &stem(path), Some(path))
}

/// One file of several, if they are the pieces of one mesh.
pub(crate) fn open_pieces(paths: &[&Path]) -> Option<File> {
    #[cfg(feature = "vtk")]
    if paths.len() > 1 && is_vtk(paths[0]) {
        return vtk::read_pieces(paths);
    }
    None
}

/// Whether a file may be VTK's, without the cost of unpacking one that is in gzip.
#[cfg(feature = "vtk")]
fn is_vtk(path: &Path) -> bool {
    let is_named_so = path.file_name().is_some_and(|name| name.to_string_lossy().contains(".vt"));
    let metadata = std::fs::metadata(path).ok().filter(|metadata| metadata.is_file());
    let format = metadata.map(|metadata| Format::of(&Blob::File(path.to_owned(), metadata.len())));
    is_named_so || matches!(format, Some(Ok(Format::VtkLegacy | Format::VtkXml | Format::Hdf5)))
}

pub(crate) fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<File> {
    read(&unwrapped(bytes.into())?, &stem(path), None)
}

/// The content of a file, ready for its reader.
fn load(path: &Path) -> Result<Blob> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        bail!(
            Unsupported,
            "this is a folder, a pipe or a device; name a file, or the folder of a Zarr store"
        );
    }
    unwrapped(Blob::File(path.to_owned(), metadata.len()))
}

/// Undoes what may wrap a file of any format: gzip, and for text UTF-16.
fn unwrapped(blob: Blob) -> Result<Blob> {
    #[cfg(any(feature = "fits", feature = "nifti"))]
    let blob = match *format::head(&blob)? {
        [0x1f, 0x8b, ..] => gunzip(&blob)?.into(),
        _ => blob,
    };
    match *format::head(&blob)? {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => from_utf16(&blob),
        _ => Ok(blob),
    }
}

fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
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

/// `stem` names an array that has no name in its file. Only a file with a `path` may list others.
fn read(blob: &Blob, stem: &str, path: Option<&Path>) -> Result<File> {
    match Format::of(blob)? {
        Format::Fits => reader!("FITS", "fits", fits::read(blob, stem)),
        Format::Flo => reader!("a .flo file", "flo", flo::read(blob)),
        Format::Grib => reader!("GRIB", "grib", grib::read(blob)),
        Format::Hdf5 => reader!("NetCDF-4 or HDF5", "netcdf", hdf5::read(blob)),
        Format::Matlab5 => reader!("MATLAB 5", "matlab", matlab::level5::read(blob)),
        Format::NetCdf => reader!("NetCDF", "netcdf", netcdf::read(blob)),
        Format::Nifti => reader!("NIfTI", "nifti", nifti::read(blob, stem)),
        Format::Npy => reader!("a .npy file", "numpy", numpy::read_npy(blob, stem)),
        Format::Table => reader!("a text table", "table", table::read(&blob.read(0..blob.len())?)),
        Format::Tiff => reader!("GeoTIFF", "geotiff", geotiff::read(blob, stem)),
        Format::VtkLegacy | Format::VtkSeries | Format::VtkXml => {
            reader!("VTK", "vtk", vtk::read(blob, path))
        }
        Format::Zip => {
            #[cfg(any(feature = "numpy", feature = "workbook", feature = "zarr"))]
            return archive::read(blob);
            #[cfg(not(any(feature = "numpy", feature = "workbook", feature = "zarr")))]
            bail!(
                Unsupported,
                "reading a zip archive needs the numpy, workbook or zarr feature of flowtex-io"
            )
        }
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
