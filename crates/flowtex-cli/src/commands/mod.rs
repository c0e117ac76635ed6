mod film;
mod glyphs;
mod info;
mod paint;
mod render;
mod space;
mod view;

use clap::Subcommand;
use flowtex_scene::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    Render(Box<render::Render>),
    Animate(Box<film::Animate>),
    Zoom(Box<film::Zoom>),
    Glyphs(Box<glyphs::Glyphs>),
    Paint(Box<paint::Paint>),
    Surface(Box<space::Surface>),
    Volume(Box<space::Volume>),
    View(Box<view::View>),
    Info(Box<info::Info>),
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  flowtex completions bash > ~/.local/share/bash-completion/completions/flowtex"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// `definition` describes the whole command line, for the completions.
    pub(crate) fn run(
        self,
        given: &crate::record::Given,
        mut definition: clap::Command,
    ) -> Result<()> {
        let record = &given.record();
        match self {
            Self::Render(command) => command.run(record),
            Self::Animate(command) => command.run(record),
            Self::Zoom(command) => command.run(record),
            // The rest are not shared out, so one rank does them alone.
            _ if crate::ranks::is_worker() => Ok(()),
            Self::View(command) => command.run(given),
            Self::Glyphs(command) => command.run(record),
            Self::Paint(command) => command.run(record),
            Self::Surface(command) => command.run(record),
            Self::Volume(command) => command.run(record),
            Self::Info(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut definition, "flowtex", &mut script);
                crate::run::print(String::from_utf8_lossy(&script))
            }
        }
    }
}
