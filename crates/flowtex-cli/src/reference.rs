//! Holds the option reference and the list of flags to the command's definition.
//!
//! After changing an option, run `FLOWTEX_BLESS=1 cargo test -p flowtex-cli --bin flowtex`.

use std::fmt::Write;
use std::path::Path;

use clap::{Arg, Command, CommandFactory};

const INTRODUCTION: &str = "# Options

Every option of the `flowtex` command, generated from its help. Python takes the same options as
keywords, with underscores in place of hyphens. Each command lists its own options, and links to the
groups that it shares with others.
";

fn commands() -> Vec<Command> {
    let mut definition = crate::Cli::command();
    definition.build();
    definition.get_subcommands().filter(|command| command.get_name() != "help").cloned().collect()
}

fn options(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_arguments().filter(|option| option.get_id() != "help")
}

fn choices(option: &Arg) -> Vec<String> {
    option.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect()
}

fn usage(option: &Arg) -> String {
    option.get_short().map_or(option.to_string(), |short| format!("-{short}, {option}"))
}

/// A line for each flag of each command, with its choices. `cargo xtask semver` reads these.
fn flag_list() -> String {
    let mut list = String::new();
    for command in commands() {
        for option in options(&command) {
            let line = [command.get_name(), &usage(option), &choices(option).join(", ")].join(" ");
            writeln!(list, "{}", line.trim_end()).unwrap();
        }
    }
    list
}

fn row(option: &Arg) -> String {
    let mut meaning = option.get_help().map(ToString::to_string).unwrap_or_default();
    if let ([default], true) = (option.get_default_values(), option.get_action().takes_values()) {
        write!(meaning, " [default: {}]", default.display()).unwrap();
    }
    if let choices @ [_, ..] = &*choices(option) {
        write!(meaning, ". One of `{}`", choices.join("`, `")).unwrap();
    }
    let [usage, meaning] = [usage(option), meaning].map(|cell| cell.replace('|', "\\|"));
    format!("| `{usage}` | {} |\n", meaning.trim_start_matches(". "))
}

/// The rows of a command's options under each heading, in the order of the help.
fn groups(command: &Command) -> Vec<(Option<&str>, String)> {
    let mut groups: Vec<(Option<&str>, String)> = Vec::new();
    for option in options(command) {
        match groups.iter_mut().find(|(heading, _)| *heading == option.get_help_heading()) {
            Some((_, rows)) => *rows += &row(option),
            None => groups.push((option.get_help_heading(), row(option))),
        }
    }
    groups
}

fn option_reference() -> String {
    const HEAD: &str = "| Option | Meaning |\n|---|---|\n";
    let commands = commands();
    let every_group: Vec<_> = commands.iter().flat_map(groups).collect();
    let mut page = INTRODUCTION.to_owned();
    let mut shared: Vec<(&str, String)> = Vec::new();
    for command in &commands {
        let mut own = String::new();
        let mut links = Vec::new();
        for group in groups(command) {
            let is_shared = every_group.iter().filter(|other| **other == group).count() > 1;
            match group {
                (Some(heading), rows) if is_shared => {
                    links.push(format!(
                        "[{heading}](#{})",
                        heading.to_lowercase().replace(' ', "-")
                    ));
                    if shared.iter().all(|(other, _)| *other != heading) {
                        shared.push((heading, rows));
                    }
                }
                (_, rows) => own += &rows,
            }
        }
        let about = command.get_about().unwrap_or_default();
        write!(page, "\n## `flowtex {}`\n\n{about}.\n\n{HEAD}{own}", command.get_name()).unwrap();
        if !links.is_empty() {
            writeln!(page, "\nIt also takes: {}.", links.join(", ")).unwrap();
        }
    }
    for (heading, rows) in shared {
        write!(page, "\n## {heading}\n\n{HEAD}{rows}").unwrap();
    }
    page
}

fn check_file(path: &str, expected: &str) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("FLOWTEX_BLESS").is_some() {
        std::fs::write(&file, expected).unwrap();
    }
    let found = std::fs::read_to_string(file).unwrap();
    let difference = found.lines().zip(expected.lines()).find(|(old, new)| old != new);
    assert!(
        found.lines().eq(expected.lines()),
        "{path} is out of date, so run this test with FLOWTEX_BLESS=1: {difference:#?}"
    );
}

#[test]
fn the_list_of_flags_is_up_to_date() {
    check_file("tests/flags.txt", &flag_list());
}

#[test]
fn the_option_reference_is_up_to_date() {
    check_file("../../docs/options.md", &option_reference());
}
