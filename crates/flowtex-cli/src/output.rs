//! The file that a command writes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use flowtex::io::{AtomicFile, write_png};
use flowtex::prelude::*;
use flowtex_scene::{Error, Result};

use crate::run::say;

/// A path that has been found fit to write to, before any long work.
pub(crate) struct Output {
    path: PathBuf,
    extension: String,
}

impl Output {
    /// `given`, or else `stem` with the first of the `extensions` that the command can write.
    pub(crate) fn new<'p>(
        given: Option<&Path>,
        stem: &str,
        extensions: &[&str],
        inputs: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<Self> {
        let path = given.map_or_else(|| format!("{stem}.{}", extensions[0]).into(), Path::to_owned);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !extensions.contains(&extension.as_str()) {
            return Err(Error::Usage(format!(
                "{}: the extension names the format; use .{}",
                path.display(),
                extensions.join(", .")
            )));
        }
        spare(inputs, [path.clone()])?;
        if !crate::ranks::is_worker() {
            AtomicFile::create(&path)?;
        }
        Ok(Self { path, extension })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses a legend, unless the output is a picture that can hold one.
    pub(crate) fn check_legend(&self, finish: &flowtex_scene::Finish) -> Result<()> {
        if finish.legend && self.extension() != "png" {
            return Err(Error::usage("`legend` is for .png; leave it out, or save a .png"));
        }
        Ok(())
    }

    pub(crate) fn extension(&self) -> &str {
        &self.extension
    }

    /// Writes a PNG that records the command.
    pub(crate) fn write_picture(&self, picture: &Picture, command: &str) -> Result<()> {
        Ok(AtomicFile::create(&self.path)?.write(|out| write_png(out, picture, &text(command)))?)
    }

    /// The same, and says so.
    pub(crate) fn picture(&self, picture: &Picture, command: &str) -> Result<()> {
        self.write_picture(picture, command)?;
        self.announce(format_args!("{} × {}", picture.width(), picture.height()));
        Ok(())
    }

    pub(crate) fn announce(&self, contents: impl std::fmt::Display) {
        say(format_args!("wrote {} ({contents})", self.path.display()));
    }
}

/// Refuses to write to any of the inputs.
pub(crate) fn spare<'p>(
    inputs: impl IntoIterator<Item = &'p PathBuf>,
    outputs: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    let inputs: HashSet<PathBuf> =
        inputs.into_iter().flat_map(|input| input.canonicalize()).collect();
    match outputs
        .into_iter()
        .find(|path| path.canonicalize().is_ok_and(|real| inputs.contains(&real)))
    {
        Some(path) => Err(Error::Usage(format!(
            "{}: this is an input, and would be lost; choose another name with -o",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// The keywords of a PNG, and their values.
pub(crate) fn text(command: &str) -> [(&str, &str); 2] {
    [("Software", concat!("flowtex ", env!("CARGO_PKG_VERSION"))), ("Comment", command)]
}
