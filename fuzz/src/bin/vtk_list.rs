#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use flowtex::prelude::Dataset;
use libfuzzer_sys::{Corpus, fuzz_target};

/// Where the list is written, among copies of the VTK files of the tests.
static LIST: LazyLock<PathBuf> = LazyLock::new(|| {
    let fuzz = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = fuzz.join("target/listed");
    std::fs::create_dir_all(&folder).unwrap();
    for entry in fuzz.join("../crates/flowtex-io/tests/written/vtk").read_dir().unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_file() {
            std::fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }
    }
    folder.join("list")
});

fuzz_target!(|text: &str| -> Corpus {
    let is_list = ["file", "Source"].iter().any(|key| text.contains(key));
    // The fuzzer is to open nothing outside its own folder.
    let may_leave = ["..", "\\", "&"].iter().any(|mark| text.contains(mark))
        || text.split(['"', '\'']).any(|value| {
            value.trim_start().strip_prefix('/').is_some_and(|rest| !rest.starts_with('>'))
        });
    if !is_list || may_leave {
        return Corpus::Reject;
    }
    std::fs::write(&*LIST, text).unwrap();
    if let Ok(dataset) = Dataset::open([&*LIST]) {
        flowtex_fuzz::explore(&dataset);
    }
    Corpus::Keep
});
