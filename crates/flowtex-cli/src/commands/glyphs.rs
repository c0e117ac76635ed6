use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use base64::prelude::*;
use clap::Args;
use flowtex::aniso::Samples;
use flowtex::io::{AtomicFile, write_png};
use flowtex::paint::Color;
use flowtex::prelude::*;
use flowtex_scene::{Options, Packing, Result, Scene};

use crate::output::Output;
use crate::run::{Run, Work, say_findings};

/// Draw evenly packed ellipses or arrows
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex glyphs wind.nc --over-lic -o arrows.png
  flowtex glyphs tensor.nii.gz --slice z=40 --color anisotropy -o fibres.svg
  flowtex glyphs metric.npz --metric g --relax 10 -o samples.csv")]
pub(crate) struct Glyphs {
    /// A .png or .svg picture, or a .csv of x,y,a,b,angle [default: the input's name, as .png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the glyphs over pale streaks
    #[arg(long)]
    over_lic: bool,
    #[command(flatten)]
    packing: Packing,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    run: Run,
}

impl Glyphs {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Options { source, look } = self.options.clone();
        let inputs = source.inputs.iter().chain(&look.streaks.texture);
        let output =
            Output::new(self.output.as_deref(), &source.stem(), &["png", "svg", "csv"], inputs)?;
        output.check_legend(&look.finish)?;
        let schedule = self.run.schedule()?;
        let scene = Scene::new(source.with_metric(self.packing.metric.clone()).read()?, look)?;

        let start = Instant::now();
        let samples = schedule.install(|| {
            self.packing.sample(scene.input(), scene.view(), scene.look().streaks.seed)
        })?;
        let work = Work { time: start.elapsed() + scene.input().preparation(), ..Work::default() };
        match output.extension() {
            "csv" => AtomicFile::create(output.path())?.write(|out| write_csv(out, &samples))?,
            _ => self.draw(&scene, &samples, &schedule, &output, record)?,
        }
        say_findings(&scene.input().findings());
        output.announce(format_args!("{} glyphs", samples.ellipses().len()));
        let figures = serde_json::json!({ "glyphs": samples.ellipses().len(), "coverage": samples.coverage() });
        self.run.report(scene.view(), &work, figures)
    }

    fn draw(
        &self,
        scene: &Scene,
        samples: &Samples,
        schedule: &Schedule<'_>,
        output: &Output,
        record: &str,
    ) -> Result<()> {
        let (finish, view) = (&scene.look().finish, scene.view());
        let coloring = finish.coloring(
            scene.input(),
            if scene.input().tensors().is_some() { "direction" } else { "speed" },
        )?;
        let canvas = finish.canvas(scene.input(), coloring.clone(), view)?;
        let glyphs = self.packing.glyphs(
            scene,
            samples,
            coloring.as_ref().map(Coloring::scalar).zip(canvas.painter().key()),
        )?;
        let background = finish.background.unwrap_or(if self.over_lic {
            Color::TRANSPARENT
        } else if canvas.painter().direction_colors().is_some() {
            Color::BLACK
        } else {
            Color::WHITE
        });
        let streaks = match self.over_lic {
            true => Some(
                finish.backdrop(scene.input(), view)?.apply(&schedule.render(&*scene.renderer()?)?),
            ),
            false => None,
        };
        let file = AtomicFile::create(output.path())?;
        if output.extension() == "svg" {
            return Ok(file.write(|out| {
                let mut png = Vec::new();
                streaks.iter().try_for_each(|streaks| write_png(&mut png, streaks, &[]))?;
                let url = streaks
                    .map(|_| format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png)));
                let mut svg = glyphs.svg(background, url.as_deref());
                if let (Some(basemap), Some(end)) =
                    (canvas.painter().basemap(), svg.rfind("</svg>"))
                {
                    svg.insert_str(end, &basemap.svg(view));
                }
                out.write_all(svg.as_bytes())
            })?);
        }
        let mut picture = streaks.map_or_else(
            || Picture::blank(view, finish.depth.unwrap_or_default(), background),
            Ok,
        )?;
        glyphs.draw(&mut picture)?;
        if let Some(basemap) = canvas.painter().basemap() {
            basemap.draw(&mut picture, view, view.area());
        }
        Ok(file
            .write(|out| write_png(out, &canvas.framed(picture), &crate::output::text(record)))?)
    }
}

fn write_csv(out: &mut impl Write, samples: &Samples) -> std::io::Result<()> {
    writeln!(out, "x,y,a,b,angle")?;
    samples.ellipses().iter().try_for_each(|ellipse| {
        let ([x, y], [a, b]) = (ellipse.center(), ellipse.semi_axes());
        writeln!(out, "{x},{y},{a},{b},{}", ellipse.angle())
    })
}
