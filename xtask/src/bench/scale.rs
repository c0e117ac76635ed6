//! Whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::shell;
use crate::table::{ROUNDS, heading};

pub(super) struct Usage {
    pub seconds: f64,
    pub render_seconds: f64,
    pub mebibytes: f64,
}

/// The most memory that a process has held so far, on Linux.
pub(super) fn peak_mebibytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

pub(super) fn measure(command: &mut Command) -> Result<Usage> {
    let start = Instant::now();
    let child = command.arg("--stats").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (id, mut mebibytes) = (child.id(), 0.0);
    let waiter = std::thread::spawn(move || (child.wait_with_output(), start.elapsed()));
    while !waiter.is_finished() {
        mebibytes = peak_mebibytes(id).unwrap_or(mebibytes);
        std::thread::sleep(Duration::from_millis(4));
    }
    let (output, elapsed) = waiter.join().ok().context("the process was lost")?;
    let output = output?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    let stats: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let render_seconds = stats["render_seconds"].as_f64().context("no render_seconds")?;
    Ok(Usage { seconds: elapsed.as_secs_f64(), render_seconds, mebibytes })
}

/// The quickest run of each command, taking turns.
pub(super) fn best(rounds: usize, commands: &[&dyn Fn() -> Command]) -> Result<Vec<Usage>> {
    let mut best: Vec<Usage> =
        commands.iter().map(|command| measure(&mut command())).collect::<Result<_>>()?;
    for _ in 1..rounds {
        for (best, command) in best.iter_mut().zip(commands) {
            let usage = measure(&mut command())?;
            if usage.seconds < best.seconds {
                *best = usage;
            }
        }
    }
    Ok(best)
}

pub(super) fn render(mut command: Command, input: &Path, options: &str, folder: &Path) -> Command {
    command.arg("render").arg(input).args(options.split_whitespace()).current_dir(folder);
    command
}

pub(super) fn process() -> Result<()> {
    let Some(wind) = shell::real_file("netcdf/uv300.nc") else { return Ok(()) };
    let (flowtex, folder) = (shell::flowtex("")?, tempfile::tempdir()?);
    heading("Whole process", "Size | Output | Time | Against its `render_seconds` | Memory");
    for (width, rounds) in [(3840, ROUNDS), (14_230, 2), (45_000, 1)] {
        for format in ["png", "npy", "btf"] {
            let options = format!("--size {width} -o wind.{format}");
            let usage = &best(
                rounds,
                &[&|| render(Command::new(&flowtex), &wind, &options, folder.path())],
            )?[0];
            std::fs::remove_file(folder.path().join("wind").with_extension(format))?;
            let ratio = usage.seconds / usage.render_seconds;
            println!(
                "| {width} × {} | `.{format}` | {:.2} s | {ratio:.2} | {:.0} MiB |",
                width / 2,
                usage.seconds,
                usage.mebibytes
            );
        }
    }
    Ok(())
}

pub(super) fn ranks() -> Result<()> {
    let Some(wind) = shell::real_file("netcdf/uv300.nc") else { return Ok(()) };
    let (flowtex, folder) = (shell::flowtex("flowtex-cli/mpi")?, tempfile::tempdir()?);
    heading("MPI", "Output | 1 worker | 2 workers | Speed-up | With starting MPI");
    for format in ["png", "npy"] {
        let command = |ranks: &str| {
            let mut mpirun = Command::new("mpirun");
            mpirun
                .args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", ranks])
                .arg(&flowtex);
            render(
                mpirun,
                &wind,
                &format!("--size 16384 --threads 1 -o wind.{format}"),
                folder.path(),
            )
        };
        let usages = best(3, &[&|| command("2"), &|| command("3")])?;
        let (one, two) = (&usages[0], &usages[1]);
        println!(
            "| `.{format}` | {:.2} s | {:.2} s | {:.2} | {:.2} |",
            one.render_seconds,
            two.render_seconds,
            one.render_seconds / two.render_seconds,
            one.seconds / two.seconds,
        );
    }
    Ok(())
}
