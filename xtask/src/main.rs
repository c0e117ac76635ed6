//! Tasks for those who work on flowtex. Run them with `cargo xtask`.

mod bench;
mod gallery;
mod layers;
mod papers;
mod shell;
mod table;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Measure speed and fidelity, and print the tables of docs/performance.md
    Bench {
        /// The tables to print [default: all]
        tables: Vec<bench::Section>,
    },
    /// Print our figures beside the papers', for docs/papers.md
    Papers,
    /// Redraw the pictures in docs/gallery, by the commands that the docs give for them
    Gallery,
    /// Check that each crate depends only on the layers below it
    Layers,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench { tables } => bench::run(&tables),
        Task::Papers => papers::run(),
        Task::Gallery => gallery::run(),
        Task::Layers => layers::run(),
    }
}
