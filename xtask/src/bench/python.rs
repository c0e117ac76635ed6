use std::process::Command;

use anyhow::Result;
use flowtex::prelude::*;
use flowtex_testkit::mean;

use super::peer::{self, Peer};
use super::{Arrays, fidelity};
use crate::shell;
use crate::table::{ROUNDS, heading};

pub(super) fn run() -> Result<()> {
    let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
    shell::run(
        Command::new(peer::install()?).args(pip).arg(shell::root().join("crates/flowtex-py")),
    )?;
    let arrays = Arrays::standard();
    heading("Python", "Call | Time | Against");
    for threads in [1, 2] {
        let mut python = Peer::start(&arrays, &format!("flowtex-{threads}"))?;
        // A difference of a few percent is lost in the noise of five runs.
        let (mut time, mut rust) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..4 {
            let (theirs, ours) = python.race(vec![arrays.job(Lic::new(), threads)?])?;
            (time, rust) = (time.min(theirs), rust.min(ours[0]));
        }
        println!(
            "| `lic(threads={threads})` | {:.1} ms | {:.2} of the time from Rust |",
            1e3 * time,
            time / rust
        );
    }
    let mut both = [Peer::start(&arrays, "flowtex-sine")?, Peer::start(&arrays, "rlic-sine")?];
    let mut best = [f64::INFINITY; 2];
    for side in (0..2).cycle().take(2 * ROUNDS) {
        best[side] = best[side].min(both[side].seconds()?);
    }
    let (ours, theirs) = (both[0].picture()?, both[1].picture()?);
    println!(
        "| `convolve`, a sine of 65 taps | {:.1} ms | {:.1}× rLIC's speed, a correlation of {:.2} with it, and {:.4} of its mean |",
        1e3 * best[0],
        best[1] / best[0],
        fidelity(ours.view(), &theirs),
        mean(&ours) / mean(&theirs),
    );
    Ok(())
}
