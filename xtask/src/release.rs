//! Checks before a release.

use std::collections::BTreeSet;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, cargo, root};

/// These serve the other crates, and promise nothing.
const INTERNAL: [&str; 3] = ["flowtex-scene", "flowtex-simd", "flowtex-view"];
const FLAGS: &str = "crates/flowtex-cli/tests/flags.txt";

pub(crate) fn semver(revision: &str) -> Result<()> {
    let before = shell::run(
        Command::new("git").args(["show", &format!("{revision}:{FLAGS}")]).current_dir(root()),
    )?;
    let now = std::fs::read_to_string(root().join(FLAGS))?;
    let lost = lost_flags(&before, &now);
    ensure!(lost.is_empty(), "these flags or their choices are gone:\n{}", lost.join("\n"));
    // Calling every release minor forbids a break whatever the version says.
    let check =
        ["semver-checks", "--workspace", "--release-type=minor", "--baseline-rev", revision];
    let excluded = INTERNAL.map(str::to_owned).into_iter().chain(crates_since(revision)?);
    shell::show(cargo().args(check).args(excluded.map(|name| format!("--exclude={name}"))))
}

/// The crates that a revision does not have, so that there is nothing to compare them with.
fn crates_since(revision: &str) -> Result<Vec<String>> {
    let tree = format!("{revision}:crates");
    let before = shell::run(
        Command::new("git").args(["ls-tree", "--name-only", &tree]).current_dir(root()),
    )?;
    let mut added = Vec::new();
    for entry in root().join("crates").read_dir()? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if before.lines().all(|old| old != name) {
            added.push(name);
        }
    }
    Ok(added)
}

fn lost_flags(before: &str, now: &str) -> Vec<String> {
    promises(before).difference(&promises(now)).cloned().collect()
}

/// Each command with each of its flags, and with each choice of a flag.
///
/// A line of the list is a command, a flag, a placeholder and the choices. The list of release
/// 718374f also has lines that run on with the help of further flags; only their flags count.
fn promises(list: &str) -> BTreeSet<String> {
    let mut promises = BTreeSet::new();
    for line in list.lines().filter(|line| !line.ends_with("-h, --help")) {
        let words: Vec<_> = line.split(' ').map(|word| word.trim_end_matches(',')).collect();
        let [command, first, rest @ ..] = &*words else { continue };
        let runs_on = line.contains("] --");
        promises.insert(format!("{command} {first}"));
        for word in rest.iter().filter(|word| !["-h", "--help"].contains(word)) {
            if word.starts_with("--") {
                promises.insert(format!("{command} {word}"));
            } else if !runs_on && !word.starts_with('<') {
                promises.insert(format!("{command} {first} {word}"));
            }
        }
    }
    promises
}

pub(crate) fn package() -> Result<()> {
    let (metadata, folder) = (shell::metadata()?, tempfile::tempdir()?);
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let (public, private): (Vec<_>, Vec<_>) =
        packages.partition(|package| package["publish"].is_null());
    let text =
        |package: &serde_json::Value, key: &str| package[key].as_str().unwrap_or("").to_owned();
    let excluded = private.iter().map(|package| format!("--exclude={}", text(package, "name")));
    shell::show(cargo().args(["package", "--workspace", "--allow-dirty"]).args(excluded))?;

    // The unpacked packages stand in for the registry.
    let mut install = cargo();
    install
        .current_dir(folder.path())
        .args(["install", "--root", ".", "--target-dir"])
        .arg(shell::target()?.join("installed"));
    for package in public {
        let name = text(package, "name");
        let unpacked = format!("{name}-{}", text(package, "version"));
        let archive = shell::target()?.join(format!("package/{unpacked}.crate"));
        shell::run(Command::new("tar").arg("-xf").arg(archive).current_dir(folder.path()))?;
        match &*name {
            "flowtex-cli" => install.args(["--path", &unpacked]),
            _ => install.arg(format!(
                "--config=patch.crates-io.{name}.path={:?}",
                folder.path().join(unpacked)
            )),
        };
    }
    shell::show(&mut install)?;
    flowtex_testkit::practice::write(folder.path())?;
    let wind = shell::real_file("netcdf/uv300.nc").unwrap_or("wind.nc".into());
    shell::show(
        Command::new(folder.path().join("bin/flowtex"))
            .arg("render")
            .arg(wind)
            .current_dir(folder.path()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_may_gain_choices_but_not_lose_them() {
        let old = "render --wrap <WRAP> mirrored, periodic";
        assert!(lost_flags(old, "render --wrap <RULE> mirrored, held, periodic").is_empty());
        assert_eq!(lost_flags(old, "render --wrap <WRAP> periodic"), ["render --wrap mirrored"]);
        assert_eq!(lost_flags(old, "zoom --wrap <WRAP> mirrored, periodic").len(), 3);
    }

    #[test]
    fn a_line_that_runs_on_promises_its_flags_and_not_its_words() {
        let old = "info --example <NAME> dipole] --u <NAME> The variable";
        assert_eq!(lost_flags(old, "info --example <NAME> dipole"), ["info --u"]);
    }
}
