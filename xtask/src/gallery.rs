//! The docs give the command of each picture, and this runs them.

use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

pub(crate) fn run() -> Result<()> {
    let (flowtex, docs) = (shell::flowtex("")?, shell::root().join("docs"));
    std::fs::create_dir_all(docs.join("gallery"))?;
    let mut pages: Vec<_> =
        docs.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    pages.sort();
    for page in pages.iter().filter(|page| page.extension().is_some_and(|end| end == "md")) {
        let text = std::fs::read_to_string(page)?;
        let commands = text.split(['`', '\n']).filter_map(|part| part.strip_prefix("flowtex "));
        for command in commands.filter(|command| command.contains("-o gallery/")) {
            let words =
                shlex::split(command).with_context(|| format!("unclosed quote in {command}"))?;
            shell::run(Command::new(&flowtex).args(words).current_dir(&docs))?;
        }
    }
    crate::papers::samples::draw_spectra(&docs.join("gallery/spectra.png"))
}
