use anyhow::Result;

use crate::shell::{self, cargo, root};

pub(crate) fn run(mut targets: Vec<String>, seconds: u32) -> Result<()> {
    if targets.is_empty() {
        targets = shell::run(cargo().args(["fuzz", "list"]))?.lines().map(str::to_owned).collect();
    }
    shell::run(cargo().args([
        "test",
        "--workspace",
        "--test",
        "formats",
        "the_seeds_for_fuzzing",
    ]))?;
    for target in targets {
        let (corpus, own) =
            (root().join("fuzz/corpus").join(&target), root().join("fuzz/seeds").join(&target));
        std::fs::create_dir_all(&corpus)?;
        let seeds = if own.is_dir() { own } else { shell::target()?.join("tmp/seeds") };
        // The sanitisers need a nightly compiler. Debug assertions check the unsafe code's bounds.
        let fuzz = ["fuzz", "run", "--sanitizer=none", "--debug-assertions", &target];
        let limits =
            ["--", "-timeout=10", "-rss_limit_mb=1500", &format!("-max_total_time={seconds}")];
        let fixtures = ["cases", "maps/files", "written"]
            .map(|name| root().join("crates/flowtex-io/tests").join(name));
        shell::show(cargo().args(fuzz).args([corpus, seeds]).args(fixtures).args(limits))?;
    }
    Ok(())
}
