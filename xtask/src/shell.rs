//! Other programs, and where things are.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root());
    cargo
}

/// Runs a program, and returns its standard output.
pub(crate) fn run(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("could not start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

pub(crate) fn metadata() -> Result<serde_json::Value> {
    Ok(serde_json::from_str(&run(cargo().args(["metadata", "--no-deps", "--format-version=1"]))?)?)
}

pub(crate) fn target() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().context("cargo names no target folder")?.into())
}

/// Runs a program, with its output shown.
pub(crate) fn show(command: &mut Command) -> Result<()> {
    run(command.stdout(Stdio::inherit())).map(drop)
}

/// Builds the command line with these features, and returns its path.
pub(crate) fn flowtex(features: &str) -> Result<PathBuf> {
    let build = ["build", "--release", "--quiet", "--bin", "flowtex", "--features", features];
    // Building both with one set of features spares the dependencies a second build.
    run(cargo().args(build).args(["-p", "flowtex-cli", "-p", "xtask"]))?;
    Ok(target()?.join("release/flowtex"))
}

/// A real data file, if the folder of them is given.
pub(crate) fn real_file(name: &str) -> Option<PathBuf> {
    if std::env::var_os("FLOWTEX_TEST_DATA").is_none() {
        eprintln!("leaving out {name}: FLOWTEX_TEST_DATA is not set");
        return None;
    }
    Some(flowtex_testkit::real_file(name))
}
