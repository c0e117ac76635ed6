//! Runs the targets in `fuzz/`, seeded with the files of the tests.

use std::fs::File;
use std::path::PathBuf;

use anyhow::Result;
use flate2::read::GzDecoder;

use crate::shell::{self, cargo, root};

/// Longer inputs would be slower, and reach no more of a parser.
const LIMITS: [&str; 3] = ["-max_len=131072", "-timeout=10", "-rss_limit_mb=1500"];

pub(crate) fn run(mut targets: Vec<String>, seconds: u32) -> Result<()> {
    if targets.is_empty() {
        targets = shell::run(cargo().args(["fuzz", "list"]))?.lines().map(str::to_owned).collect();
    }
    let made = make_seeds()?;
    for target in targets {
        let corpus = root().join("fuzz/corpus").join(&target);
        std::fs::create_dir_all(&corpus)?;
        let own = root().join("fuzz/seeds").join(&target);
        let seeds = if own.is_dir() { &own } else { &made };
        // The sanitisers need a nightly compiler. Debug assertions check the unsafe code's bounds.
        let mut fuzz = cargo();
        fuzz.args(["fuzz", "run", "--sanitizer=none", "--debug-assertions", &target]);
        fuzz.arg(corpus).arg(seeds).args(["cases", "maps/files", "written"].map(fixtures));
        fuzz.arg("--").args(LIMITS).arg(format!("-max_total_time={seconds}"));
        shell::show(&mut fuzz)?;
    }
    Ok(())
}

fn fixtures(name: &str) -> PathBuf {
    root().join("crates/flowtex-io/tests").join(name)
}

/// Fills a folder with the files that the tests build, and with those that they keep packed.
fn make_seeds() -> Result<PathBuf> {
    let test = ["test", "--workspace", "--test", "formats", "the_seeds_for_fuzzing"];
    shell::run(cargo().args(test))?;
    let folder = shell::target()?.join("tmp/seeds");
    for entry in fixtures("written/vtk").read_dir()? {
        let path = entry?.path();
        if let Some(name) = path.file_stem()
            && path.extension().is_some_and(|extension| extension == "gz")
        {
            let mut unpacked = GzDecoder::new(File::open(&path)?);
            std::io::copy(&mut unpacked, &mut File::create(folder.join(name))?)?;
        }
    }
    Ok(folder)
}
