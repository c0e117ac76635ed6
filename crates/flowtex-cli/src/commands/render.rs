use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex::io::StillWriter;
use flowtex_scene::{Error, Options, Result, Scene};

use crate::output::{Output, text};
use crate::progress::Progress;
use crate::ranks;
use crate::run::{Run, Work, say, say_findings};

/// Draw a still picture
#[derive(Args)]
#[command(after_help = r#"Examples:
  flowtex render wind.nc -o wind.png
  flowtex render wind.nc --select time=1 --color T --colormap magma --legend
  flowtex render u.npy v.npy --size 1024 --length 60 -o streaks.npy
  flowtex render --example cylinder --method olic
  flowtex render --formula "y, (1-x^2)*y - x" --window -4,4,-4,4 -o vdp.png"#)]
pub(crate) struct Render {
    /// A .png picture, or raw intensities in .npy, .tif or .btf (BigTIFF); a TIFF of a map is a GeoTIFF [default: the input's name, as .png]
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
        let formats = ["png", "npy", "tif", "tiff", "btf"];
        let output = Output::new(self.output.as_deref(), &source.stem(), &formats, inputs)?;
        let schedule = self.run.schedule()?;

        let scene = Scene::new(source.read()?, look)?;
        let (view, canvas) = (scene.view(), scene.canvas()?);
        let ([width, height], is_picture) = (view.area().size(), output.extension() == "png");
        StillWriter::check_size([width, height])?;
        let is_whole = is_picture && scene.look().finish.needs_whole_image(view)?;
        let start = Instant::now();
        let renderer = scene.renderer()?;
        let set_up = start.elapsed() + scene.input().preparation();
        let watched = Progress::new(width * height).watching(schedule.clone());

        let (counts, time, size) = if is_whole {
            let start = Instant::now();
            let image = ranks::sharing(watched).render(&*renderer)?;
            if ranks::is_worker() {
                return Ok(());
            }
            let (time, picture) = (start.elapsed(), schedule.install(|| canvas.picture(&image)));
            output.write_picture(&picture, record)?;
            (image.counts(), time, [picture.width(), picture.height()])
        } else {
            let writer = StillWriter::new(output.path(), &*renderer, canvas.painter())?;
            if writer.loses_projection() && !ranks::is_worker() {
                let warning = "GeoTIFF cannot state this projection, so the file has no reference system; choose another with --projection";
                if source.strict {
                    return Err(Error::input(warning));
                }
                say(format_args!("warning: {warning}"));
            }
            let (counts, time) = ranks::save(&writer.text(&text(record)), watched)?;
            (counts, time, [width, height])
        };
        let work = Work { time: set_up + time, counts };
        say_findings(&scene.input().findings());
        output.announce(format_args!("{} × {}", size[0], size[1]));
        self.run.report(
            view,
            &work,
            serde_json::json!({ "method": scene.look().streaks.method.name() }),
        )
    }
}
