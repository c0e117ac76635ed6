//! Time and memory should grow with a file's size, and no faster.

use std::process::Command;

use anyhow::Result;
use flowtex_testkit::files::vortex_in_each_format;

use super::scale::{best, render};
use crate::shell;
use crate::table::heading;

pub(super) fn run() -> Result<()> {
    let (flowtex, folder) = (shell::flowtex("")?, tempfile::tempdir()?);
    heading(
        "Readers",
        "Format | 700² points | Ten times as many | Growth in time | Growth in memory",
    );
    let [small, large] = [700, 2214].map(vortex_in_each_format);
    for ((name, small), (_, large)) in small.into_iter().zip(large) {
        let paths = ["small", "large"].map(|name| folder.path().join(name));
        std::fs::write(&paths[0], small).and(std::fs::write(&paths[1], large))?;
        let command = |index: usize| {
            render(Command::new(&flowtex), &paths[index], "--size 8 -o a.png", folder.path())
        };
        let usages = best(3, &[&|| command(0), &|| command(1)])?;
        let [small, large] = [0, 1]
            .map(|i| format!("{:.0} ms, {:.0} MiB", 1e3 * usages[i].seconds, usages[i].mebibytes));
        let growth =
            [usages[1].seconds / usages[0].seconds, usages[1].mebibytes / usages[0].mebibytes];
        println!("| {name} | {small} | {large} | {:.1} | {:.1} |", growth[0], growth[1]);
    }
    Ok(())
}
