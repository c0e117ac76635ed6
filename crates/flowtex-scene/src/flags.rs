//! Settings as the flags of a command line.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::settings::{Form, Setting, Settings, Spelling, Value};

/// Adds a flag for each setting of the group `S`.
pub(crate) fn add<S: Settings>(command: Command) -> Command {
    command.args(S::describe().into_iter().map(|(setting, form)| flag(setting, form)))
}

fn flag(setting: Setting, form: Form) -> Arg {
    let flag = Arg::new(setting.name)
        .long(setting.name.replace('_', "-"))
        .help(Spelling::Flag.apply(setting.help.trim()))
        .help_heading(setting.heading)
        .hide_short_help(setting.is_advanced);
    let placeholder = setting.placeholder.map_or(setting.name.to_uppercase(), str::to_owned);
    match form {
        Form::Switch => return flag.action(ArgAction::SetTrue),
        Form::Text => flag.allow_hyphen_values(setting.is_expression),
        Form::Numeric => flag.allow_hyphen_values(true),
        Form::Path => flag.value_parser(value_parser!(PathBuf)),
        Form::Choice(names) => flag.value_parser(PossibleValuesParser::new(names)),
        Form::List => flag.action(ArgAction::Append).value_delimiter(','),
        Form::Files => {
            let files = flag.long(None).help_heading(None).action(ArgAction::Append);
            files.num_args(1..).value_parser(value_parser!(PathBuf))
        }
    }
    .value_name(placeholder)
}

/// The settings of the group `S` that a command line gives.
pub(crate) fn read<S: Settings>(matches: &ArgMatches) -> Result<S, clap::Error> {
    let mut values = Vec::new();
    for (Setting { name, .. }, form) in S::describe() {
        for word in matches.get_raw(name).into_iter().flatten() {
            let value = match form {
                Form::Path | Form::Files => Value::Path(word.into()),
                _ => Value::Text(word.to_string_lossy().into_owned()),
            };
            values.push((name, value));
        }
    }
    S::from_values(values).map_err(|error| {
        clap::Error::raw(clap::error::ErrorKind::ValueValidation, error.spelled(Spelling::Flag))
    })
}

macro_rules! as_flags {
    ($group:ident) => {
        impl clap::Args for $group {
            fn augment_args(command: clap::Command) -> clap::Command {
                $crate::flags::add::<Self>(command)
            }

            fn augment_args_for_update(command: clap::Command) -> clap::Command {
                Self::augment_args(command)
            }
        }

        impl clap::FromArgMatches for $group {
            fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
                $crate::flags::read(matches)
            }

            fn update_from_arg_matches(
                &mut self,
                matches: &clap::ArgMatches,
            ) -> Result<(), clap::Error> {
                *self = Self::from_arg_matches(matches)?;
                Ok(())
            }
        }
    };
}

pub(crate) use as_flags;
