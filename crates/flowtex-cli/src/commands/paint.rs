use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex_scene::{Art, Result};

use crate::output::Output;
use crate::progress::Progress;
use crate::run::{Run, Work};

/// Make art from a photograph
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex paint portrait.jpg --style strokes --length 60 --relief 0.5
  flowtex paint portrait.jpg --strokes sketch.svg
  flowtex paint portrait.jpg --style mosaic --size 2000 -o mosaic.png")]
pub(crate) struct Paint {
    /// A PNG or JPEG picture
    photo: PathBuf,
    /// A .png picture [default: the photograph's name and the style]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    art: Art,
    #[command(flatten)]
    run: Run,
}

impl Paint {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let style = self.art.style;
        let stem = format!("{}-{style}", self.photo.file_stem().unwrap_or_default().display());
        let inputs = [&self.photo].into_iter().chain(&self.art.strokes);
        let output = Output::new(self.output.as_deref(), &stem, &["png"], inputs)?;
        let photo = flowtex::io::read_texture(&self.photo, false)?;

        let (view, start) = (self.art.view(&photo)?, Instant::now());
        let progress = Progress::new(2 * view.width() * view.height());
        let picture = self.art.draw(&photo, &progress.watching(self.run.schedule()?))?;
        let work = Work { time: start.elapsed(), ..Work::default() };
        output.picture(&picture, record)?;
        self.run.report(&view, &work, serde_json::json!({}))
    }
}
