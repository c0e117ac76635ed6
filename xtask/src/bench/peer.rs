//! rLIC, from PyPI, in a process of its own.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};
use flowtex::io::{AtomicFile, write_npy};
use flowtex::ndarray::Array2;
use flowtex::prelude::*;

use super::Arrays;
use crate::shell;
use crate::table::{Job, ROUNDS, seconds};

const PACKAGE: &str = "rlic==0.5.6";

pub(super) struct Peer {
    process: Child,
    folder: tempfile::TempDir,
}

/// Returns the interpreter of an environment that has the peer.
pub(super) fn install() -> Result<PathBuf> {
    let home = shell::target()?.join("peer");
    let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        shell::run(Command::new("python3").args(["-m", "venv"]).arg(&home))?;
    }
    let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", PACKAGE];
    shell::run(Command::new(&python).args(pip))?;
    Ok(python)
}

impl Peer {
    /// `call` names one of those in `peer.py`.
    pub(super) fn start(arrays: &Arrays, call: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        // The peer needs the field at the picture's size, and gets that for nothing.
        let scene = arrays.scene.resampled(arrays.texture.ncols());
        for (name, values) in [("u", &scene.u), ("v", &scene.v), ("texture", &arrays.texture)] {
            let file = AtomicFile::create(folder.path().join(name).with_extension("npy"))?;
            file.write(|out| write_npy(out, values.view().into_dyn()))?;
        }
        let process = Command::new(install()?)
            .arg(shell::root().join("xtask/peer.py"))
            .arg(folder.path())
            .arg(call)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        Ok(Self { process, folder })
    }

    /// Holds the scene as `u.npy`, `v.npy` and `texture.npy`.
    pub(super) fn folder(&self) -> &std::path::Path {
        self.folder.path()
    }

    pub(super) fn seconds(&mut self) -> Result<f64> {
        writeln!(self.process.stdin.as_mut().context("the peer has no input")?)?;
        let mut line = String::new();
        BufReader::new(self.process.stdout.as_mut().context("the peer has no output")?)
            .read_line(&mut line)?;
        line.trim().parse().context("the peer stopped")
    }

    /// The peer's best of five runs, and that of each job, taking turns.
    pub(super) fn race(&mut self, mut jobs: Vec<Job<'_>>) -> Result<(f64, Vec<f64>)> {
        let (mut own, mut best) = (f64::INFINITY, vec![f64::INFINITY; jobs.len()]);
        for _ in 0..ROUNDS {
            own = own.min(self.seconds()?);
            for (best, job) in best.iter_mut().zip(&mut jobs) {
                *best = best.min(seconds(job)?);
            }
        }
        Ok((own, best))
    }

    pub(super) fn picture(&self) -> Result<Array2<f32>> {
        let dataset = Dataset::open([self.folder.path().join("peer.npy")])?;
        let values = dataset.variables().next().context("the peer left no picture")?.values()?;
        Ok(values.mapv(|value| value as f32).into_dimensionality()?)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}
