//! Tasks for those who work on flowtex. Run them with `cargo xtask`.

mod bench;
mod coastlines;
mod cross;
mod fuzz;
mod gallery;
mod layers;
mod licenses;
mod papers;
mod release;
mod shell;
mod table;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Compare with peers and time whole processes, for docs/performance.md
    Bench {
        /// The tables to print [default: all]
        tables: Vec<bench::Section>,
    },
    /// Print our figures beside the papers', for docs/papers.md
    Papers {
        /// The tables to print [default: all]
        tables: Vec<papers::Section>,
    },
    /// Redraw the pictures in docs/gallery, by the commands that the docs give for them
    Gallery,
    /// Remake the built-in coastlines from the unpacked npm package world-atlas 2.0.2
    Coastlines { atlas: std::path::PathBuf },
    /// Check that each crate depends only on the layers below it
    Layers,
    /// Check that every dependency has a permissive licence
    Licenses,
    /// Write made-up files on which to try the manual's commands
    Practice { folder: std::path::PathBuf },
    /// Fuzz each parser, with cargo-fuzz
    Fuzz {
        /// The targets [default: all]
        targets: Vec<String>,
        /// The time for each
        #[arg(long, default_value_t = 300)]
        seconds: u32,
    },
    /// Build the example page, and check under Node that WebAssembly gives the native bits
    Wasm {
        #[command(flatten)]
        toolchain: cross::Toolchain,
        /// Build for release, and time the module against the native build
        #[arg(long)]
        time: bool,
    },
    /// Run the core crates' tests under QEMU, and check that 64-bit ARM gives the native bits
    Arm {
        #[command(flatten)]
        toolchain: cross::Toolchain,
        /// Check the bits, but run only the tests of flowtex-simd
        #[arg(long)]
        quick: bool,
    },
    /// Check that nothing that worked at a revision has been broken, with cargo-semver-checks
    Semver { revision: String },
    /// Package every crate, install the command from the packages alone, and draw with it
    Package,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench { tables } => bench::run(&tables),
        Task::Papers { tables } => papers::run(&tables),
        Task::Gallery => gallery::run(),
        Task::Coastlines { atlas } => coastlines::run(&atlas),
        Task::Layers => layers::run(),
        Task::Licenses => licenses::run(),
        Task::Practice { folder } => Ok(flowtex_testkit::practice::write(&folder)?),
        Task::Fuzz { targets, seconds } => fuzz::run(targets, seconds),
        Task::Wasm { toolchain, time } => cross::wasm(&toolchain, time),
        Task::Arm { toolchain, quick } => cross::arm(&toolchain, quick),
        Task::Semver { revision } => release::semver(&revision),
        Task::Package => release::package(),
    }
}
