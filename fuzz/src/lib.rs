//! What the targets share. `cargo xtask fuzz` runs them.

pub mod archive;

use flowtex::prelude::*;

/// Makes a target that reads, and draws, the files for which `$is_own` holds.
#[macro_export]
macro_rules! reader {
    ($is_own:expr) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus {
            let is_own: fn(&[u8]) -> bool = $is_own;
            if !is_own(bytes) {
                return libfuzzer_sys::Corpus::Reject;
            }
            $crate::read(bytes);
            libfuzzer_sys::Corpus::Keep
        });
    };
}

/// Makes a target for the zip archives that have one of `$marks` in the name of a member.
#[macro_export]
macro_rules! archive_reader {
    ($($mark:literal),+) => {
        $crate::reader!(|bytes| {
            let has = |mark: &[u8]| bytes.windows(mark.len()).any(|part| part == mark);
            bytes.starts_with(b"PK") && ($(has($mark))||+)
        });
        libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::archive::mutate(buffer, size, most, seed)
        });
    };
}

/// Whether `word` is near the start of a file.
pub fn mentions(bytes: &[u8], word: &str) -> bool {
    bytes.windows(word.len()).take(200).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

/// Reads a file from memory, where a list opens no other file.
pub fn read(bytes: &[u8]) {
    if let Ok(dataset) = Dataset::from_bytes("fuzz", bytes) {
        explore(&dataset);
    }
}

/// Reads a dataset in each way that a command might.
pub fn explore(dataset: &Dataset) {
    let plain = Selection::new();
    let _ = (dataset.read_surface(&plain, None), dataset.time_axis(&plain));
    for selection in [plain.clone().slice(Some((flowtex::io::Plane::Z, 0.5))), plain] {
        if let Ok(reading) = dataset.read(&selection) {
            draw(&reading.field());
        }
    }
}

/// Reads a field as a tile would. Tracing lines too would make each run ten times as slow.
pub fn draw(field: &dyn VectorField) {
    let framing = Framing::new().fallback(Example::Dipole.window()).size(Size::Exact(4, 4));
    if let Ok(view) = framing.view(&field.domain()) {
        field.sample(&view.lattice(view.area().grown(1)), &mut |_, u, v| {
            assert_eq!([u.len(), v.len()], [6; 2])
        });
        field.has_gap_within(view.window().min(), view.window().center());
        field.at(view.window().center());
    }
}
