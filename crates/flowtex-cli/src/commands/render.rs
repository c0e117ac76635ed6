use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex::prelude::*;
use flowtex_scene::{Options, Result, Scene};

use crate::output::Output;
use crate::progress::Progress;
use crate::run::{Run, Work, say_notes};

/// Draw a still picture
#[derive(Args)]
#[command(after_help = r#"Examples:
  flowtex render wind.nc -o wind.png
  flowtex render wind.nc --select time=1 --color T --colormap magma --legend
  flowtex render u.npy v.npy --size 1024 --length 60 -o streaks.npy
  flowtex render --example cylinder --method olic
  flowtex render --formula "y, (1-x^2)*y - x" --window -4,4,-4,4 -o vdp.png"#)]
pub(crate) struct Render {
    /// A .png picture, or raw intensities in .npy or .tif [default: the input's name, as .png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    run: Run,
}

impl Render {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Options { source, look } = self.options;
        let inputs = source.inputs.iter().chain(&look.streaks.texture);
        let formats = ["png", "npy", "tif", "tiff"];
        let output = Output::new(self.output.as_deref(), &source.stem(), &formats, inputs)?;
        let schedule = self.run.schedule()?;

        let scene = Scene::new(source.read()?, look)?;
        let (view, canvas) = (scene.view(), scene.canvas()?);
        let start = Instant::now();
        let renderer = scene.renderer()?;
        let watched = Progress::new(view.width() * view.height()).watching(schedule.clone());
        let image = { watched }.render(&*renderer)?;
        let work =
            Work { time: start.elapsed() + scene.input().preparation(), counts: image.counts() };

        say_notes(&scene.input().notes());
        if output.extension() == "png" {
            output.picture(&schedule.install(|| canvas.picture(&image)), record)?;
        } else {
            image.save(output.path())?;
            output.announce(format_args!("{} × {}", view.width(), view.height()));
        }
        self.run.report(
            view,
            &work,
            serde_json::json!({ "method": scene.look().streaks.method.name() }),
        )
    }
}
