//! What every command that draws has in common: threads, messages and figures.

use std::io::Write;
use std::time::Duration;

use clap::Args;
use flowtex::prelude::*;
use flowtex::raster::Counts;
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Error, Findings, Result};

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Running")]
pub(crate) struct Run {
    /// The number of threads, which does not change the result [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print the time and the work as one JSON object
    #[arg(long)]
    stats: bool,
}

/// What a command's drawing cost.
#[derive(Default)]
pub(crate) struct Work {
    /// From arrays in memory to raw images.
    pub time: Duration,
    pub counts: Counts,
}

impl Run {
    pub(crate) fn schedule<'a>(&self) -> Result<Schedule<'a>> {
        Ok(self.threads.map_or(Ok(Schedule::new()), Schedule::with_threads)?)
    }

    /// Prints the figures, with the command's own, if they were asked for.
    pub(crate) fn report(&self, view: &View, work: &Work, own: serde_json::Value) -> Result<()> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut figures = serde_json::json!({
            "render_seconds": work.time.as_secs_f64(),
            "width": view.width(),
            "height": view.height(),
            "threads": self.threads.unwrap_or(cores),
            "lines": work.counts.lines,
            "hits": work.counts.hits,
            "samples": work.counts.samples,
        });
        for (key, value) in own.as_object().into_iter().flatten() {
            figures[key] = value.clone();
        }
        if self.stats && !crate::ranks::is_worker() { print(figures) } else { Ok(()) }
    }
}

/// Writes a result to standard output. A reader that has seen enough is no failure.
pub(crate) fn print(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Input(format!("standard output cannot be written: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
pub(crate) fn say(message: impl std::fmt::Display) {
    if crate::ranks::is_worker() {
        return;
    }
    // There is nowhere left to report a failure.
    let _ = writeln!(std::io::stderr(), "{}", plain(&message.to_string()));
}

pub(crate) fn say_notes(notes: &[String]) {
    for note in notes {
        say(format_args!("note: {}", Spelling::Flag.apply(note)));
    }
}

pub(crate) fn say_findings(findings: &Findings) {
    say_notes(&findings.notes);
    for warning in &findings.warnings {
        say(format_args!("warning: {}", Spelling::Flag.apply(warning)));
    }
}

/// Names come from files, and must not steer the terminal.
pub(crate) fn plain(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}
