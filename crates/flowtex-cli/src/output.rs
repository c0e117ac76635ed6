//! The file that a command writes.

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
        let real = path.canonicalize().ok();
        if real.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == real) {
            return Err(Error::Usage(format!(
                "{}: this is an input, and would be lost; choose another name with -o",
                path.display()
            )));
        }
        if !crate::ranks::is_worker() {
            AtomicFile::create(&path)?;
        }
        Ok(Self { path, extension })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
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

/// The keywords of a PNG, and their values.
pub(crate) fn text(command: &str) -> [(&str, &str); 2] {
    [("Software", concat!("flowtex ", env!("CARGO_PKG_VERSION"))), ("Comment", command)]
}
