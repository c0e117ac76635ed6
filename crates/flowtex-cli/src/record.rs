//! How a picture was made, in a form that can be published with it.

use std::path::Path;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command, ValueHint};
use flowtex::io::quoted;

/// Options that do not change the picture.
const UNRECORDED: [&str; 3] = ["output", "threads", "stats"];

/// The command that was given, with the folders taken off the names of its files.
pub(crate) fn command_line(definition: &Command, matches: &ArgMatches) -> String {
    let mut words = vec![definition.get_name().to_owned()];
    let Some((name, matches)) = matches.subcommand() else { return words.remove(0) };
    words.push(name.to_owned());
    for option in definition.find_subcommand(name).into_iter().flat_map(Command::get_arguments) {
        let id = option.get_id().as_str();
        if UNRECORDED.contains(&id)
            || !matches.ids().any(|given| given == id)
            || matches.value_source(id) != Some(ValueSource::CommandLine)
        {
            continue;
        }
        let values = matches.get_raw(id).into_iter().flatten().map(Path::new).map(|value| {
            let is_file = option.get_value_hint() == ValueHint::AnyPath || value.is_file();
            value.file_name().filter(|_| is_file).unwrap_or(value.as_os_str()).to_string_lossy()
        });
        match option.get_long() {
            None => words.extend(values.map(|value| quoted(&value))),
            Some(flag) if !option.get_action().takes_values() => words.push(format!("--{flag}")),
            Some(flag) => {
                words.extend([format!("--{flag}"), quoted(&values.collect::<Vec<_>>().join(","))]);
            }
        }
    }
    words.join(" ")
}
