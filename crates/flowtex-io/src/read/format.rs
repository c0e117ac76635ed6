//! Tells a file's format by its content.

use super::foreign;
use crate::dataset::Blob;
use crate::error::{Result, bail};

/// Enough for any signature, and for the comments that may stand before one.
const HEAD_BYTES: u64 = 4096;

/// The keys that mark a group or an array of Zarr.
pub(super) const ZARR_MARKS: [&str; 3] = ["zarr.json", ".zgroup", ".zarray"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Fits,
    Flo,
    Grib,
    Hdf5,
    Matlab5,
    NetCdf,
    Nifti,
    Npy,
    /// Whatever is nothing else.
    Table,
    Tiff,
    VtkLegacy,
    VtkSeries,
    VtkXml,
    Zip,
}

pub(super) fn head(blob: &Blob) -> Result<Vec<u8>> {
    Ok(blob.read(0..blob.len().min(HEAD_BYTES))?.into_owned())
}

impl Format {
    /// The format, or an error that names one that is not read.
    pub(super) fn of(blob: &Blob) -> Result<Self> {
        let head = head(blob)?;
        let has =
            |at: usize, magic: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(magic));
        let text = String::from_utf8_lossy(&head);
        let text = text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']);
        let first_line = text.lines().next().unwrap_or_default().to_lowercase();
        Ok(match () {
            () if head.is_empty() => bail!(Damaged, "it is empty"),
            () if has(0, b"\x93NUMPY") => Self::Npy,
            () if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") => Self::Zip,
            () if has(0, b"CDF") && head.get(3) < Some(&9) => Self::NetCdf,
            () if has(0, b"SIMPLE  =") => Self::Fits,
            () if has(344, b"n+1\0") || has(4, b"n+2\0") => Self::Nifti,
            () if has(0, b"PIEH") => Self::Flo,
            () if [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|magic| has(0, *magic)) => {
                Self::Tiff
            }
            () if has(124, b"\x00\x01IM") || has(124, b"\x01\x00MI") => Self::Matlab5,
            () if is_hdf5(blob)? => Self::Hdf5,
            () if is_grib(&head) => Self::Grib,
            () if has(0, b"MATLAB ") && head.contains(&0) => {
                bail!(Damaged, "it starts as a MATLAB file, but has no sound header")
            }
            () if first_line.contains("datafile") && text.to_uppercase().contains("DATASET") => {
                Self::VtkLegacy
            }
            () if text.starts_with('<') && text.contains("<VTKFile") => Self::VtkXml,
            () if text.starts_with('{') && text.contains("\"file") => Self::VtkSeries,
            () => match foreign::identify(&head) {
                Some(what) => bail!(Unsupported, "this is {what}"),
                None => Self::Table,
            },
        })
    }
}

/// HDF5's signature is at the start, or after a user block of 512 bytes times a power of two.
fn is_hdf5(blob: &Blob) -> Result<bool> {
    const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
    let starts = std::iter::once(0).chain((9..63).map(|power| 1_u64 << power));
    for start in starts.take_while(|start| start + 8 <= blob.len()) {
        if *blob.read(start..start + 8)? == *SIGNATURE {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A message may follow the heading of a bulletin. Its edition is a byte that text does not have.
fn is_grib(head: &[u8]) -> bool {
    const LONGEST_HEADING: usize = 256;
    let is_start = |bytes: &[u8]| bytes.starts_with(b"GRIB") && bytes[7] < b'\t';
    head.windows(8).take(LONGEST_HEADING).any(is_start)
}
