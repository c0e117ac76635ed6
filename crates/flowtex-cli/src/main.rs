//! The `flowtex` command.

mod commands;
mod output;
mod progress;
mod ranks;
mod record;
#[cfg(test)]
mod reference;
mod run;

use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use clap::{CommandFactory, FromArgMatches, Parser};
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Device, Error, Result, one_line};

use crate::commands::Command;

/// Dense pictures of vector and tensor fields
#[derive(Parser)]
#[command(name = "flowtex", version, args_override_self = true, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  flowtex render --example dipole
  flowtex render wind.nc -o wind.png
  flowtex info wind.nc";

/// The latest panic. Readers catch those of their dependencies and report a damaged file, so a
/// panic is shown only if it gets as far as `main`.
static PANIC: Mutex<String> = Mutex::new(String::new());

fn main() -> ExitCode {
    let latest = || PANIC.lock().unwrap_or_else(PoisonError::into_inner);
    std::panic::set_hook(Box::new(move |panic| *latest() = panic.to_string()));
    let outcome = ranks::launch(|| match std::panic::catch_unwind(run) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(error @ Error::Usage(_))) => Err((error.spelled(Spelling::Flag), 2)),
        Ok(Err(error)) => Err((error.spelled(Spelling::Flag), 1)),
        Err(_) => Err((format!("this is a bug in flowtex, which {}", latest()), 101)),
    });
    let Err((message, status)) = outcome else { return ExitCode::SUCCESS };
    run::say(format_args!("error: {message}"));
    ExitCode::from(status)
}

fn run() -> Result<()> {
    let mut definition = Cli::command();
    let matches = match definition.try_get_matches_from_mut(std::env::args_os()) {
        Err(help) if !help.use_stderr() => {
            // A reader that has seen enough is no failure.
            let _ = (!ranks::is_worker()).then(|| help.print());
            return Ok(());
        }
        matches => matches.map_err(refuse)?,
    };
    let cli = Cli::from_arg_matches(&matches).map_err(refuse)?;
    // Without the handler an interruption leaves a hidden file behind, which is no reason to stop.
    let _ = ctrlc::set_handler(|| {
        flowtex::io::AtomicFile::discard_all();
        std::process::exit(130);
    });
    cli.command.run(&record::Given::new(&definition, &matches), Cli::command())?;
    run::say_notes(Device::note().as_slice());
    Ok(())
}

fn refuse(error: clap::Error) -> Error {
    use clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand;
    if error.kind() == DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    Error::Usage(one_line(&error))
}
