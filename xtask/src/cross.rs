//! Builds for other processors, which must give the bits that this one gives.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flowtex_testkit::{Scene, white_noise};

use crate::shell::{self, root};

const WASM: &str = "wasm32-unknown-unknown";
const ARM: &str = "aarch64-unknown-linux-gnu";
/// Where Debian's `libc6-dev-arm64-cross` puts the C library.
const ARM_LIBRARIES: &str = "/usr/aarch64-linux-gnu";
/// The crates whose tests run on ARM. The first has the instructions that differ.
const CORE: [&str; 8] = ["simd", "kernel", "field", "ode", "raster", "lines", "lic", "anim"];

/// The compiler for the other processor.
#[derive(clap::Args)]
pub(crate) struct Toolchain {
    /// A folder with bin/cargo and bin/rustc, if the usual ones lack the target
    #[arg(long, value_name = "FOLDER")]
    toolchain: Option<PathBuf>,
}

impl Toolchain {
    fn program(&self, name: &str) -> Result<PathBuf> {
        Ok(match &self.toolchain {
            Some(folder) => std::path::absolute(folder)?.join("bin").join(name),
            None => name.into(),
        })
    }

    fn cargo(&self, subcommand: &str) -> Result<Command> {
        let mut cargo = Command::new(self.program("cargo")?);
        cargo.current_dir(root()).env("RUSTC", self.program("rustc")?);
        // Another compiler would overwrite the build scripts and macros of the usual one.
        cargo.args([subcommand, "--target-dir"]).arg(cross_folder()?);
        Ok(cargo)
    }

    /// Runs a subcommand of Cargo for `target`. If the target's standard library is missing but its
    /// source is there, that is built too.
    fn cargo_for(&self, subcommand: &str, target: &str) -> Result<Command> {
        let sysroot = shell::run(Command::new(self.program("rustc")?).arg("--print=sysroot"))?;
        let libraries = Path::new(sysroot.trim()).join("lib/rustlib");
        let mut cargo = self.cargo(subcommand)?;
        cargo.args(["--target", target]);
        if !libraries.join(target).is_dir() {
            ensure!(
                libraries.join("src").is_dir(),
                "there is no standard library for {target}; run `rustup target add {target}`, or \
                 pass a --toolchain that has it or rust-src"
            );
            cargo.arg("-Zbuild-std").env("RUSTC_BOOTSTRAP", "1");
        }
        Ok(cargo)
    }
}

fn cross_folder() -> Result<PathBuf> {
    Ok(shell::target()?.join("cross"))
}

/// Builds the example page and the probe, and runs the probe under Node.
pub(crate) fn wasm(toolchain: &Toolchain, is_timed: bool) -> Result<()> {
    // The dev profile also checks for overflow, which a `usize` of 32 bits invites.
    let [profile, output] = if is_timed { ["release"; 2] } else { ["dev", "debug"] };
    let mut build = toolchain.cargo_for("build", WASM)?;
    build.args(["--package=flowtex-web", "--package=flowtex-probe", "--lib", "--profile", profile]);
    shell::show(&mut build)?;

    let web = shell::target()?.join("web");
    for (name, folder) in [("flowtex_web.wasm", "page"), ("flowtex_probe.wasm", "probe")] {
        let bindgen = ["run", "--quiet", "-p", "xtask-bindgen", "--features", "bindgen", "--"];
        let module = cross_folder()?.join(WASM).join(output).join(name);
        shell::show(shell::cargo().args(bindgen).arg(module).arg(web.join(folder)))?;
    }
    std::fs::write(web.join("package.json"), r#"{ "type": "module" }"#)?;
    for file in std::fs::read_dir(root().join("crates/flowtex-web/page"))? {
        let file = file?;
        std::fs::copy(file.path(), web.join("page").join(file.file_name()))?;
    }

    let node = || {
        let mut node = Command::new("node");
        node.arg(root().join("xtask/probe/node.mjs")).arg(web.join("probe"));
        node
    };
    compare(&shell::run(&mut node())?, "wasmsimd128")?;
    println!("the page is in {}", web.join("page").display());
    if is_timed { time(toolchain, node) } else { Ok(()) }
}

/// Times the standard scene on one thread, natively and under Node in turns.
fn time(toolchain: &Toolchain, node: impl Fn() -> Command) -> Result<()> {
    const SIDE: usize = 1024;
    const LENGTH: &str = "60";
    const TURNS: usize = 3;
    /// Node compiles a function well only once it has run for a while.
    const RUNS: &str = "10";

    let Scene { u, v } = Scene::standard(SIDE);
    let values = [u, v, white_noise(SIDE, SIDE, 1)].into_iter().flatten();
    let planes = tempfile::NamedTempFile::new()?;
    std::fs::write(&planes, values.flat_map(f32::to_le_bytes).collect::<Vec<_>>())?;

    shell::show(toolchain.cargo("build")?.args(["--package=flowtex-probe", "--release"]))?;
    let probe = cross_folder()?.join("release/probe");
    let mut best = [f64::INFINITY; 2];
    for _ in 0..TURNS {
        for (best, mut command) in best.iter_mut().zip([Command::new(&probe), node()]) {
            command.arg(planes.path()).args([LENGTH, RUNS]).env("RAYON_NUM_THREADS", "1");
            *best = best.min(shell::run(&mut command)?.trim().parse()?);
        }
    }
    let [native, wasm] = best.map(|seconds| 1e3 * seconds);
    println!(
        "the standard scene on one thread: {native:.1} ms natively and {wasm:.1} ms under Node, \
         which is {:.1} times as long",
        wasm / native
    );
    Ok(())
}

/// Runs the probe and the tests of the core crates under QEMU.
pub(crate) fn arm(toolchain: &Toolchain, is_quick: bool) -> Result<()> {
    let tested = if is_quick { &CORE[..1] } else { &CORE[..] };
    // Both commands name the same packages, so that they agree on features and share one build.
    let cargo = |subcommand: &str| -> Result<Command> {
        let mut cargo = toolchain.cargo_for(subcommand, ARM)?;
        cargo.args(tested.iter().map(|name| format!("--package=flowtex-{name}")));
        cargo.args(["--package=flowtex-probe", "--tests"]);
        cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
        cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64");
        cargo.env("QEMU_LD_PREFIX", ARM_LIBRARIES);
        Ok(cargo)
    };
    shell::show(cargo("build")?.arg("--bins"))?;
    let probe = cross_folder()?.join(ARM).join("debug/probe");
    let report = shell::run(Command::new("qemu-aarch64").args(["-L", ARM_LIBRARIES]).arg(probe))?;
    compare(&report, "neon")?;
    shell::show(cargo("test")?.arg("--no-fail-fast"))
}

/// Checks the report of a probe that should have drawn with these `instructions`.
fn compare(report: &str, instructions: &str) -> Result<()> {
    let (used, theirs) = report.split_once('\n').context("the probe printed nothing")?;
    ensure!(used == instructions, "the probe drew with {used}, not {instructions}");
    let ours = flowtex_probe::fingerprints().map_err(anyhow::Error::msg)?;
    let differing = differing(&ours, theirs);
    ensure!(differing.is_empty(), "with {used}, these have other bits: {}", differing.join("; "));
    let count = ours.lines().count();
    println!(
        "{count} pictures have the same bits with {used} as with {}",
        flowtex_probe::instructions()
    );
    Ok(())
}

/// The names of our pictures that they lack, or have with another hash.
fn differing<'a>(ours: &'a str, theirs: &str) -> Vec<&'a str> {
    let unmatched = ours.lines().filter(|line| !theirs.lines().any(|other| other == *line));
    unmatched.map(|line| line.rsplit_once(':').map_or(line, |(name, _)| name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_that_differs_or_is_missing_is_named() {
        assert_eq!(differing("a: 1\nb: 2\nc: 3", "a: 1\nb: 9\n"), ["b", "c"]);
    }

    #[test]
    fn a_probe_that_fell_back_to_other_instructions_is_refused() {
        assert!(compare("fallback\n", "neon").unwrap_err().to_string().contains("not neon"));
    }
}
