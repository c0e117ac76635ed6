use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use flowtex::field::StructureTensor;
use flowtex::prelude::*;
use flowtex_scene::{Result, parse};

use crate::output::Output;
use crate::progress::Progress;
use crate::run::{Run, Work};

/// Make art from a photograph
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex paint portrait.jpg --style strokes
  flowtex paint portrait.jpg --size 2000 --length 60 --relief 0.5 -o oil.png")]
pub(crate) struct Paint {
    /// A PNG or JPEG picture
    photo: PathBuf,
    /// A .png picture [default: the photograph's name and the style]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The kind of art
    #[arg(long, value_enum, default_value_t = Style::Strokes)]
    style: Style,
    /// Output pixels: a width, or WIDTHxHEIGHT [default: the photograph's]
    #[arg(long, value_name = "W|WxH")]
    size: Option<Size>,
    /// The length of a stroke [default: 1/30 of the picture's side]
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    length: Option<f64>,
    /// How far edges are blurred before they are followed, in the photograph's pixels
    /// [default: 1/200 of its side]
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    blur: Option<f64>,
    /// How boldly the bristles' marks are lit [default: 0.25]
    #[arg(long, value_name = "STRENGTH", value_parser = parse::finite, allow_hyphen_values = true)]
    relief: Option<f64>,
    /// Chooses among patterns
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    run: Run,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Style {
    /// Brush strokes along the edges
    Strokes,
}

impl Paint {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let stem = format!("{}-strokes", self.photo.file_stem().unwrap_or_default().display());
        let output = Output::new(self.output.as_deref(), &stem, &["png"], [&self.photo])?;
        let photo = flowtex::io::read_texture(&self.photo, false)?;
        let (_, rows, columns) = photo.texels().dim();

        let start = Instant::now();
        let blur = self.blur.unwrap_or(((rows * columns) as f64).sqrt() / 200.0);
        let edges = StructureTensor::new(photo.brightness().view(), blur)?;
        let framing = Framing::new().size(self.size.unwrap_or(Size::Width(columns)));
        let view = framing.view(&Grid::pixels([rows, columns])?.domain())?;
        let (picture, counts) = self.strokes(photo, &edges, &view)?;
        let work = Work { time: start.elapsed(), counts };

        output.picture(&picture, record)?;
        self.run.report(&view, &work, serde_json::json!({}))
    }

    /// The colours are smeared along the edges, and so is noise, which is lit as the bristles' marks.
    fn strokes(
        &self,
        photo: Bitmap<'_>,
        edges: &StructureTensor,
        view: &View,
    ) -> Result<(Picture, flowtex::raster::Counts)> {
        let (field, pixels) = (edges.contours()?, view.width() * view.height());
        let side = (pixels as f64).sqrt();
        let length = self.length.unwrap_or((side / 30.0).clamp(4.0, 400.0));
        let brush = Lic::new().length(length).kernel(Kernel::triangle()).quality(Quality::High);
        let bristles = Noise::new(NoiseKind::BandLimited)
            .seed(self.seed)
            .grain((side / 300.0).clamp(2.0, 16.0));

        let schedule = Progress::new(2 * pixels).watching(self.run.schedule()?);
        let colors = schedule.render(&*brush.clone().texture(photo).renderer(&field, view)?)?;
        let marks = schedule.render(&*brush.texture(bristles).renderer(&field, view)?)?;
        let paint = flowtex::paint::Paint::new().stretch(false).relief(self.relief.unwrap_or(0.25));
        let painter = paint.painter(view)?;
        Ok((schedule.install(|| painter.apply_with_heights(&colors, &marks))?, colors.counts()))
    }
}
