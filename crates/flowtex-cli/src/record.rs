//! The command line as it was given, to pass on or to publish with a picture.

use std::path::Path;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command, ValueHint};
use flowtex::io::quoted;

/// Options that do not change the picture.
const UNRECORDED: [&str; 4] = ["output", "threads", "stats", "port"];

/// A subcommand, and those of its options that shape the picture.
pub(crate) struct Given {
    command: String,
    options: Vec<Argument>,
}

struct Argument {
    /// None for the inputs.
    flag: Option<String>,
    values: Vec<String>,
    is_path: bool,
}

impl Given {
    pub(crate) fn new(definition: &Command, matches: &ArgMatches) -> Self {
        let (name, matches) = matches.subcommand().unwrap_or(("", matches));
        let all = definition.find_subcommand(name).into_iter().flat_map(Command::get_arguments);
        let is_given = |id: &str| {
            !UNRECORDED.contains(&id)
                && matches.ids().any(|given| given == id)
                && matches.value_source(id) == Some(ValueSource::CommandLine)
        };
        let options = all.filter(|option| is_given(option.get_id().as_str())).map(|option| {
            let raw = matches.get_raw(option.get_id().as_str());
            let raw = raw.filter(|_| option.get_action().takes_values()).into_iter().flatten();
            Argument {
                flag: option.get_long().map(|flag| format!("--{flag}")),
                values: raw.map(|value| value.to_string_lossy().into_owned()).collect(),
                is_path: option.get_value_hint() == ValueHint::AnyPath,
            }
        });
        Self { command: name.to_owned(), options: options.collect() }
    }

    /// The command, with the folders taken off the names of its files.
    pub(crate) fn record(&self) -> String {
        let mut words = vec!["flowtex".to_owned(), self.command.clone()];
        for Argument { flag, values, is_path } in &self.options {
            let values = values.iter().map(Path::new).map(|value| {
                let name = value.file_name().filter(|_| *is_path || value.is_file());
                name.unwrap_or(value.as_os_str()).to_string_lossy()
            });
            words.extend(flag.clone());
            match flag {
                None => words.extend(values.map(|value| quoted(&value))),
                Some(_) if values.len() == 0 => {}
                Some(_) => words.push(quoted(&values.collect::<Vec<_>>().join(","))),
            }
        }
        words.join(" ")
    }

    /// The options, each value in a word of its own as `--flag=value`.
    pub(crate) fn words(&self) -> Vec<String> {
        let words = |Argument { flag, values, .. }: &Argument| match flag {
            Some(flag) if values.is_empty() => vec![flag.clone()],
            Some(flag) => values.iter().map(|value| format!("{flag}={value}")).collect(),
            None => {
                let prefix = |path: &str| if path.starts_with('-') { "./" } else { "" };
                values.iter().map(|path| format!("{}{path}", prefix(path))).collect()
            }
        };
        self.options.iter().flat_map(words).collect()
    }
}
