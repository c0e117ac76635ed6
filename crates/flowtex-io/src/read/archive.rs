//! Zip archives, which may be NumPy's arrays, a workbook, or just some files.

use super::{foreign, reader};
use crate::File;
use crate::dataset::Blob;
use crate::error::{Result, bail, fault};
use std::io::{BufReader, Cursor, Read, Seek};
use zip::ZipArchive;

pub(super) trait Stream: Read + Seek + Send {}

impl<S: Read + Seek + Send> Stream for S {}

pub(super) type Archive = ZipArchive<Box<dyn Stream>>;

pub(super) fn damaged(cause: zip::result::ZipError) -> crate::ErrorKind {
    match cause {
        zip::result::ZipError::UnsupportedArchive(what) => {
            fault!(Unsupported, "this kind of zip archive is not read ({what}); unpack it")
        }
        _ => fault!(Damaged, "it is not a sound zip archive ({cause})"),
    }
}

#[allow(
    clippy::if_same_then_else,
    reason = "without its feature, each kind of workbook gets one error"
)]
pub(super) fn read(blob: &Blob) -> Result<File> {
    let stream: Box<dyn Stream> = match blob {
        Blob::File(path, _) => Box::new(BufReader::new(std::fs::File::open(path)?)),
        _ => Box::new(Cursor::new(blob.read(0..blob.len())?.into_owned())),
    };
    let mut archive = ZipArchive::new(stream).map_err(damaged)?;
    let mut names = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        names.push(String::from_utf8_lossy(member.name_raw()).into_owned());
    }
    let has = |end: &str| names.iter().any(|name| name.ends_with(end));
    if has(".npy") {
        reader!("a .npz file", "numpy", super::numpy::read_npz(archive));
    } else if has("xl/workbook.xml") {
        reader!("a workbook", "workbook", super::workbook::read_xlsx(archive));
    } else if has("content.xml") && has("mimetype") {
        reader!("a workbook", "workbook", super::workbook::read_ods(archive));
    } else if has("xl/workbook.bin") {
        bail!(Unsupported, "this is a binary workbook; save it as .xlsx or CSV");
    } else if super::format::ZARR_MARKS.into_iter().any(has) {
        reader!("Zarr", "zarr", super::zarr::read_zip(blob, archive, names));
    } else if has("system/controlDict") || has("polyMesh/points") {
        bail!(
            Unsupported,
            "this zip archive must be unpacked first; it holds {}",
            foreign::OPENFOAM
        );
    }
    bail!(
        Unsupported,
        "this zip archive holds no .npy arrays, Zarr store or workbook; unpack it, and open the files in it"
    )
}
