//! What the manual promises.

use std::path::Path;

use crate::*;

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
