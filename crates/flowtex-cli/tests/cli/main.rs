//! The command as its users run it.

mod damaged;
mod devices;
mod films;
mod glyphs;
mod limits;
mod manual;
mod maps;
mod meanings;
mod pictures;
#[cfg(feature = "mpi")]
mod ranks;
mod refusals;
mod render;
mod space;
mod strips;
mod view;

use std::path::PathBuf;
use std::process::Command;

use flowtex::io::{AtomicFile, write_npy};
use flowtex::ndarray::{Array2, ArrayD};
use flowtex::prelude::*;

/// A folder to run commands in.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With u.npy and v.npy of a vortex on 40 × 60 samples.
    fn with_vortex() -> Self {
        let (desk, scene) =
            (Self::new(), flowtex_testkit::tabulate(40, 60, |x, y| [20.2 - y, x - 30.3]));
        desk.put("u.npy", &scene.u);
        desk.put("v.npy", &scene.v);
        desk
    }

    /// With steps.pvd, which lists early.vti at time 0.5, and late.vti by way of late.vtm at 2.
    /// The flow is along x, with the time as its speed.
    fn with_series() -> Self {
        let desk = Self::new();
        let write = |name: &str, kind: &str, attributes: &str, content: &str| {
            let element = format!("<{kind} {attributes}>{content}</{kind}>");
            let text = format!(r#"<VTKFile type="{kind}">{element}</VTKFile>"#);
            std::fs::write(desk.path(name), text).unwrap();
        };
        for (name, speed) in [("early.vti", 0.5), ("late.vti", 2.0)] {
            let vectors = format!("{speed} 0 0 ").repeat(27);
            let piece = format!(
                r#"<Piece Extent="0 2 0 2 0 2"><PointData>
                <DataArray type="Float32" Name="U" NumberOfComponents="3" format="ascii">{vectors}</DataArray>
                </PointData></Piece>"#
            );
            write(name, "ImageData", r#"WholeExtent="0 2 0 2 0 2""#, &piece);
        }
        write("late.vtm", "vtkMultiBlockDataSet", "", r#"<DataSet file="late.vti"/>"#);
        let steps = r#"<DataSet timestep="0.5" file="early.vti"/>
            <DataSet timestep="2" file="late.vtm"/>"#;
        write("steps.pvd", "Collection", "", steps);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, values: &Array2<f32>) {
        AtomicFile::create(self.path(name))
            .unwrap()
            .write(|out| write_npy(out, values.view().into_dyn()))
            .unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flowtex"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs after `ulimit` with each of these arguments.
    #[cfg(unix)]
    fn capped(&self, limits: &[&str], line: &str) -> Outcome {
        let limits: String = limits.iter().map(|limit| format!("ulimit {limit}; ")).collect();
        let mut shell = Command::new("sh");
        // A write past a cap on file size should fail, as on a full disk, and not kill.
        shell.arg("-c").arg(format!("trap '' XFSZ; {limits}exec \"$0\" {line}"));
        shell.arg(env!("CARGO_BIN_EXE_flowtex")).current_dir(self.0.path());
        // Each thread reserves address space, so their number must not depend on the machine.
        Outcome::of(shell.env("RAYON_NUM_THREADS", "2").env("MALLOC_ARENA_MAX", "1"))
    }

    fn attempt(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    #[track_caller]
    fn run(&self, line: &str) -> Outcome {
        let outcome = self.attempt(line);
        assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.err);
        outcome
    }

    #[track_caller]
    fn refuses(&self, line: &str, status: i32, cause: &str) {
        let Outcome { status: found, out, err } = self.attempt(line);
        assert_eq!((found, &*out, err.lines().count()), (Some(status), "", 1), "{line}: {err}");
        assert!(err.starts_with("error: ") && err.contains(cause), "{line}: {err}");
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn array(&self, name: &str) -> ArrayD<f32> {
        let dataset = Dataset::open([self.path(name)]).unwrap();
        dataset.variables().next().unwrap().values().unwrap().mapv(|value| value as f32)
    }

    /// The header, and the pixels of the first frame.
    fn png(&self, name: &str) -> (png::Info<'static>, Vec<u8>) {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(self.bytes(name))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        (reader.info().clone(), pixels)
    }

    fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}
