use clap::Args;
use flowtex::prelude::*;
use flowtex_scene::{Options, Result};
use flowtex_view::Viewer;

use crate::record::Given;
use crate::run::{say, say_findings};

/// Serve a page on which to pan and zoom
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex view wind.nc
  flowtex view flow_*.vtu
  flowtex view --example turbulence --port 8123

The page is served to this machine only. From another, use ssh -L 8642:127.0.0.1:8642.")]
pub(crate) struct View {
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 8642)]
    port: u16,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    options: Options,
}

impl View {
    pub(crate) fn run(self, given: &Given) -> Result<()> {
        let schedule = self.threads.map_or(Ok(Schedule::new()), Schedule::with_threads)?;
        // The viewer opens the files that its words name, but words cannot hold every path.
        let source = &self.options.source;
        let are_text = source.inputs.iter().all(|path| path.to_str().is_some());
        let dataset = if are_text { None } else { source.open()? };
        let viewer = Viewer::bind(self.port, dataset, given.words(), schedule)?;
        say_findings(&viewer.findings());
        say(format_args!("serving http://{}/ until Ctrl-C", viewer.address()));
        viewer.serve()
    }
}
