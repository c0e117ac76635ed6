//! What the manual and the help promise.

use std::path::Path;

use crate::*;

const COMMANDS: [&str; 10] = [
    "render",
    "animate",
    "zoom",
    "glyphs",
    "paint",
    "surface",
    "volume",
    "view",
    "info",
    "completions",
];

/// A flag that is in the snapshot must stay. After adding one, set `FLOWTEX_BLESS=1`.
#[test]
fn the_flags_are_those_of_the_snapshot() {
    let (desk, mut found) = (Desk::new(), String::new());
    assert_eq!(desk.run("--help").out.matches("\n  ").count(), COMMANDS.len() + 6);
    for command in COMMANDS {
        let help = desk.run(&format!("{command} --help")).out;
        for entry in help.split("\n\n").flat_map(|entry| entry.split(":\n")) {
            let words = entry.split_whitespace().collect::<Vec<_>>().join(" ");
            let usage = entry.trim_start().lines().next().unwrap_or("").split("  ").next().unwrap();
            let choices = words
                .split_once("[possible values: ")
                .map_or("", |(_, rest)| rest.trim_end_matches(']'));
            if usage.starts_with(['-', '[', '<']) && !usage.contains(':') {
                found += format!("{command} {usage} {choices}").trim_end();
                found += "\n";
            } else if !choices.is_empty() {
                found.pop();
                found += &format!(" {choices}\n");
            }
        }
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/flags.txt");
    if std::env::var_os("FLOWTEX_BLESS").is_some() {
        std::fs::write(&path, &found).unwrap();
    }
    let snapshot = std::fs::read_to_string(path).unwrap();
    let difference = found.lines().zip(snapshot.lines()).find(|(new, old)| new != old);
    assert_eq!((difference, found.lines().count()), (None, snapshot.lines().count()));
}

/// Sizes and frames are cut down. The gallery's commands are run in full by `cargo xtask gallery`.
#[test]
fn every_command_in_the_manual_runs_on_the_practice_files() {
    let (desk, root) = (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    flowtex_testkit::practice::write(desk.0.path()).unwrap();
    desk.run("render --example dipole --size 90 -o photo.png");
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.is_file()).chain([root.join("README.md")]);
    let text: String = pages.map(|page| std::fs::read_to_string(page).unwrap()).collect();
    let blocks =
        text.split("```sh\n").skip(1).flat_map(|block| block.split("```").next().unwrap().lines());
    let lines: Vec<_> = blocks
        .filter_map(|line| {
            line.rsplit_once("flowtex ")
                .filter(|(before, _)| before.is_empty() || before.ends_with(' '))
                .map(|(_, line)| line)
        })
        .collect();
    assert!(lines.len() > 25);
    for line in lines {
        let mut words = shlex::split(line.split(" > ").next().unwrap()).unwrap();
        let more = match words[0].as_str() {
            "view" => {
                super::view::Server::start(&words[1..].join(" "));
                continue;
            }
            "info" | "completions" | "paint" => "",
            "animate" | "zoom" => "--size 64 --frames 2",
            _ => "--size 64",
        };
        words.extend(more.split_whitespace().map(str::to_owned));
        // Video has a test of its own, which needs ffmpeg.
        let outcome = Outcome::of(
            desk.command("").args(words.iter().map(|word| word.replace(".mp4", ".gif"))),
        );
        assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.err);
    }
}
