//! From a file in the page cache to a field, in points a second.

use flowtex::prelude::*;
use flowtex_benches::Suite;
use flowtex_testkit::files::vortex_in_each_format;

fn main() -> flowtex::Result<()> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    Suite::run(|suite| {
        for side in [70, 221, 700] {
            for (index, (name, bytes)) in vortex_in_each_format(side).into_iter().enumerate() {
                let path = folder.path().join(format!("field{index}-{side}"));
                std::fs::write(&path, bytes).expect("room in the temporary folder");
                suite.time(["read", name], side * side, side * side, |_| {
                    Dataset::open([&path])?.read(&Selection::new())
                });
            }
        }
        Ok(())
    })
}
