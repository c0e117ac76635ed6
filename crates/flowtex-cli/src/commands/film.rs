use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex::io::FilmWriter;
use flowtex::prelude::*;
use flowtex_scene::{Film, Movement, Options, Result, parse};

use crate::output::{Output, spare, text};
use crate::progress::Progress;
use crate::ranks;
use crate::run::{Run, Work, say, say_findings};

/// Draw a seamless loop, or a film through a file's time steps
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex animate wind.nc --frames 24 -o wind.gif
  flowtex animate --example cylinder --method olic --size 800 -o cylinder.png
  flowtex animate tide.nc --unsteady --frames 240 -o tide.mp4
  flowtex animate flow_*.vtu --unsteady --frames 100 -o frame%04d.png")]
pub(crate) struct Animate {
    #[command(flatten)]
    reel: Reel,
    #[command(flatten)]
    movement: Movement,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    run: Run,
}

/// Fly into a detail
#[derive(Args)]
#[command(after_help = "Example:
  flowtex zoom airfoil.vtu --to -0.1,0.2,-0.1,0.1 --frames 200 -o flight.mp4")]
pub(crate) struct Zoom {
    /// The part of the data to end on
    #[arg(long, value_name = "X0,X1,Y0,Y1", allow_hyphen_values = true)]
    to: Window,
    /// Magnify one texture, and its streaks with it, in place of adding finer noise
    #[arg(long)]
    fixed_texture: bool,
    #[command(flatten)]
    reel: Reel,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    run: Run,
}

#[derive(Args)]
struct Reel {
    /// An animated .png or .gif, an .mp4 or .webm by ffmpeg, numbered pictures such as
    /// frame%04d.png, or raw intensities in .npy [default: the input's name, as .gif]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The number of frames
    #[arg(long, value_name = "N", default_value_t = 25, allow_hyphen_values = true)]
    frames: usize,
    /// Frames in a second
    #[arg(long, value_name = "RATE", default_value_t = 25.0, value_parser = parse::finite, allow_hyphen_values = true)]
    fps: f64,
}

impl Animate {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let (output, schedule) = (self.reel.output(&self.options)?, self.run.schedule()?);
        let film = self.movement.film(self.options, self.reel.frames, &ranks::sharing(schedule))?;
        self.reel.write(film, &output, &self.run, record)
    }
}

impl Zoom {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let (output, schedule) = (self.reel.output(&self.options)?, self.run.schedule()?);
        let Options { source, look } = self.options;
        let zoom = if self.fixed_texture { Film::zoom_on_fixed_texture } else { Film::zoom };
        let film =
            zoom(source.read()?, look, self.to, self.reel.frames, &ranks::sharing(schedule))?;
        self.reel.write(film, &output, &self.run, record)
    }
}

impl Reel {
    fn output(&self, Options { source, look }: &Options) -> Result<Output> {
        flowtex::field::check_range("frame rate", self.fps, 0.1, 240.0)?;
        let inputs = source.inputs.iter().chain(&look.streaks.texture);
        let output = Output::new(
            self.output.as_deref(),
            &source.stem(),
            &["gif", "png", "apng", "mp4", "webm", "npy"],
            inputs.clone(),
        )?;
        spare(
            inputs,
            FilmWriter::new(output.path(), self.frames.min(flowtex::raster::MAX_FRAMES)).paths(),
        )?;
        Ok(output)
    }

    fn write(&self, mut film: Film<'_>, output: &Output, run: &Run, record: &str) -> Result<()> {
        if ranks::is_worker() {
            return std::iter::from_fn(|| film.next_image()).try_for_each(|image| image.map(drop));
        }
        let (scene, schedule) = (film.scene().clone(), run.schedule()?);
        let writer = FilmWriter::new(output.path(), self.frames).rate(self.fps).text(&text(record));
        let writer = writer.swatch(film.canvas(0)?.painter().swatch());
        let mut work = Work { time: scene.input().preparation(), ..Work::default() };
        let progress = Progress::new(self.frames);
        let frames = (0..self.frames).map_while(|frame| {
            let start = Instant::now();
            let image = film.next_image()?;
            work.time += start.elapsed();
            progress.advance(1);
            Some(image.and_then(|image| {
                work.counts += image.counts();
                Ok((image, film.canvas(frame)?))
            }))
        });
        if output.extension() == "npy" {
            writer.images(frames.map(|frame| frame.map(|(image, _)| image)))?;
        } else {
            writer.pictures(frames.map(|frame| {
                frame.map(|(image, canvas)| schedule.install(|| canvas.picture(&image)))
            }))?;
        }
        drop(progress);

        say_findings(&scene.input().findings());
        if (writer.stored_rate() / self.fps - 1.0).abs() > 1e-3 {
            let rate = writer.stored_rate();
            say(format_args!(
                "note: a GIF counts in hundredths of a second, so it plays at {rate:.1} frames a second, not {}",
                self.fps
            ));
        }
        film.warnings().iter().for_each(|warning| say(format_args!("warning: {warning}")));
        let view = scene.view();
        output.announce(format_args!(
            "{} frames of {} × {}",
            self.frames,
            view.width(),
            view.height()
        ));
        run.report(view, &work, serde_json::json!({ "frames": self.frames }))
    }
}
