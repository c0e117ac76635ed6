use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::scale::{measure, peak_mebibytes, render};
use crate::shell;
use crate::table::{ROUNDS, heading};

struct Server(Child, u16);

impl Server {
    fn start(flowtex: &Path, input: &Path) -> Result<Self> {
        let mut child = Command::new(flowtex)
            .arg("view")
            .arg(input)
            .arg("--port=0")
            .stderr(Stdio::piped())
            .spawn()?;
        let mut lines = BufReader::new(child.stderr.as_mut().context("no messages")?)
            .lines()
            .map_while(Result::ok);
        let port =
            lines.find_map(|line| line.split_once("127.0.0.1:")?.1.split('/').next()?.parse().ok());
        Ok(Self(child, port.context("the viewer did not start")?))
    }

    fn get(&self, path: &str) -> Result<()> {
        let (mut stream, mut answer) = (TcpStream::connect(("127.0.0.1", self.1))?, Vec::new());
        stream.write_all(
            format!("GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
                .as_bytes(),
        )?;
        stream.read_to_end(&mut answer)?;
        ensure!(
            answer.starts_with(b"HTTP/1.1 200"),
            "{path}: {}",
            String::from_utf8_lossy(&answer)
        );
        Ok(())
    }

    /// Each client asks for the next path until there is none. Returns how many there were.
    fn load(&self, clients: usize, path: impl Fn(usize) -> Option<String> + Sync) -> Result<usize> {
        let next = AtomicUsize::new(0);
        let client = || {
            std::iter::from_fn(|| path(next.fetch_add(1, Ordering::Relaxed)))
                .try_for_each(|path| self.get(&path))
        };
        std::thread::scope(|scope| {
            let all: Vec<_> = (0..clients).map(|_| scope.spawn(client)).collect();
            all.into_iter()
                .try_for_each(|client| client.join().ok().context("a client was lost")?)
        })?;
        Ok(next.into_inner() - clients)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub(super) fn run() -> Result<()> {
    let Some(wind) = shell::real_file("netcdf/uv300.nc") else { return Ok(()) };
    let (flowtex, folder) = (shell::flowtex("")?, tempfile::tempdir()?);
    // A screen in the middle of level 4 touches 8 × 6 tiles. A browser asks for six at a time.
    let options = "--size 1920x1080 --window -95.625,73.125,-47.46,47.46 -o view.png";
    let (mut served, mut drawn) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..ROUNDS {
        drawn = drawn.min(
            measure(&mut render(Command::new(&flowtex), &wind, options, folder.path()))?.seconds,
        );
        let (server, start) = (Server::start(&flowtex, &wind)?, Instant::now());
        server
            .load(6, |i| (i < 48).then(|| format!("/tiles/4/{}/{}.png", 4 + i % 8, 5 + i / 8)))?;
        served = served.min(start.elapsed().as_secs_f64());
    }
    heading("Viewer", "Measure | Result");
    println!(
        "| A cold 1920 × 1080 view, as 48 tiles | {:.0} ms, {:.2} of the time of `render` |",
        1e3 * served,
        served / drawn
    );

    let (server, start) = (Server::start(&flowtex, &wind)?, Instant::now());
    let tiles = server.load(32, |i| {
        let (level, place) = (6 + i % 15, i / 15);
        let side = 1 << level;
        (start.elapsed().as_secs() < 30).then(|| {
            format!(
                "/tiles/{level}/{}/{}.png",
                place * 7919 % side,
                side / 4 + place * 104_729 % (side / 2)
            )
        })
    })?;
    let peak = peak_mebibytes(server.0.id()).unwrap_or(f64::NAN);
    println!(
        "| 32 clients for 30 s, on levels 6 to 20 | {} tiles a second, no errors, {peak:.0} MiB at most |",
        tiles / 30
    );
    Ok(())
}
