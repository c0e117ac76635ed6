use std::ffi::OsString;

use clap::Args;
use flowtex::prelude::*;

use crate::{Finish, Input, Result, Source, Streaks, parse};

/// All that says what a picture shows.
#[derive(Args, Clone, Debug, Default)]
#[group(skip)]
#[allow(missing_docs, reason = "clap would take a comment for help")]
pub struct Options {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub look: Look,
}

/// How a field is shown.
#[derive(Args, Clone, Debug, Default)]
#[group(skip)]
#[allow(missing_docs, reason = "clap would take a comment for help")]
pub struct Look {
    #[command(flatten)]
    pub frame: Frame,
    #[command(flatten)]
    pub streaks: Streaks,
    #[command(flatten)]
    pub finish: Finish,
}

/// The pixels, and the part of the data under them.
#[derive(Args, Clone, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "Frame")]
pub struct Frame {
    /// Output pixels: a width, or WIDTHxHEIGHT [default: about 1600 on the longer side]
    #[arg(long, value_name = "W|WxH", allow_hyphen_values = true)]
    pub size: Option<Size>,
    /// The part of the data to show
    #[arg(long, value_name = "X0,X1,Y0,Y1", allow_hyphen_values = true)]
    pub window: Option<Window>,
}

impl Options {
    /// Reads the words of a command line, without the program's name.
    pub fn parse(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Self> {
        parse::words(words)
    }
}

impl Frame {
    /// The view of a field.
    pub fn view(&self, input: &Input) -> Result<View> {
        let framing = Framing::new().size(self.size).window(self.window).fallback(input.window());
        Ok(framing.view(&input.field().domain())?)
    }
}
