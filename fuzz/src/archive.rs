//! Mutations of what a zip archive holds.

use std::io::{Cursor, Read, Write};

use libfuzzer_sys::fuzzer_mutate;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// One mutation in this many is of the archive's own bytes.
const PLAIN_ONE_IN: u32 = 8;
/// The bytes by which one mutation may lengthen a member.
const GROWTH: usize = 64;

/// Mutates the first `size` bytes of `buffer`, and returns their new length.
///
/// A change to an archive's bytes fails a checksum before any parser sees it. So one member is
/// changed, and the archive is written again.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let repacked = match seed % PLAIN_ONE_IN {
        0 => None,
        _ => with_changed_member(&buffer[..size], (seed / PLAIN_ONE_IN) as usize),
    };
    match repacked.filter(|archive| archive.len() <= max_size) {
        Some(archive) => {
            buffer[..archive.len()].copy_from_slice(&archive);
            archive.len()
        }
        None => fuzzer_mutate(buffer, size, max_size),
    }
}

fn with_changed_member(bytes: &[u8], choice: usize) -> Option<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let chosen = choice.checked_rem(archive.len())?;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).ok()?;
        let mut content = Vec::new();
        member.read_to_end(&mut content).ok()?;
        if index == chosen {
            let size = content.len();
            content.resize(size + GROWTH, 0);
            let new_size = fuzzer_mutate(&mut content, size, size + GROWTH);
            content.truncate(new_size);
        }
        writer.start_file(member.name().ok()?, stored).ok()?;
        writer.write_all(&content).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}
