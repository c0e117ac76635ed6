//! Pictures made from photographs.

use clap::{Args, ValueEnum};
use flowtex::aniso::{Sampler, Sizes};
use flowtex::field::StructureTensor;
use flowtex::paint::{Color, Depth, Glyphs, Shape};
use flowtex::prelude::*;

use crate::{Error, Result, parse};

/// A kind of art.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Style {
    /// Brush strokes along the edges
    Strokes,
    /// Stones that are small along the edges and large between them
    Mosaic,
}

/// How a photograph is made over.
#[derive(Args, Clone, Debug)]
#[group(skip)]
pub struct Art {
    /// The kind of art
    #[arg(long, value_enum, default_value_t = Style::Strokes)]
    pub style: Style,
    /// Output pixels: a width, or WIDTHxHEIGHT [default: the photograph's]
    #[arg(long, value_name = "W|WxH", allow_hyphen_values = true)]
    size: Option<Size>,
    /// The length of a stroke, or of the largest stone [default: 1/30 or 1/45 of the picture's side]
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    length: Option<f64>,
    /// How far edges are blurred before they are followed, in the photograph's pixels
    /// [default: 1/200 of its side]
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    blur: Option<f64>,
    /// For strokes, how boldly the bristles' marks are lit [default: 0.25]
    #[arg(long, value_name = "STRENGTH", value_parser = parse::finite, allow_hyphen_values = true)]
    relief: Option<f64>,
    /// Chooses among patterns
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
}

impl Art {
    /// The view of all of a photograph.
    pub fn view(&self, photo: &Bitmap<'_>) -> Result<View> {
        let (_, rows, columns) = photo.texels().dim();
        let domain = Grid::pixels([rows, columns]).map_err(Error::input)?.domain();
        Ok(Framing::new()
            .size(self.size.unwrap_or(Size::Width(columns)))
            .window(domain.bounds())
            .view(&domain)?)
    }

    /// Makes the picture.
    pub fn draw(&self, photo: Bitmap<'_>, schedule: &Schedule<'_>) -> Result<Picture> {
        let (view, brightness) = (self.view(&photo)?, photo.brightness());
        let edges = StructureTensor::new(
            brightness.view(),
            self.blur.unwrap_or((brightness.len() as f64).sqrt() / 200.0),
        )?;
        let side = (view.width() as f64 * view.height() as f64).sqrt();
        match self.style {
            Style::Strokes => self.strokes(photo, &edges, &view, side, schedule),
            Style::Mosaic if self.relief.is_some() => {
                Err(Error::usage("--relief is for --style strokes"))
            }
            Style::Mosaic => schedule.install(|| self.mosaic(&photo, &edges, &view, side)),
        }
    }

    /// The colours are smeared along the edges, and so is noise, which is lit as the bristles' marks.
    fn strokes(
        &self,
        photo: Bitmap<'_>,
        edges: &StructureTensor,
        view: &View,
        side: f64,
        schedule: &Schedule<'_>,
    ) -> Result<Picture> {
        let (field, length) =
            (edges.contours()?, self.length.unwrap_or((side / 30.0).clamp(4.0, 400.0)));
        let brush = Lic::new().length(length).kernel(Kernel::triangle()).quality(Quality::High);
        let bristles = Noise::new(NoiseKind::BandLimited)
            .seed(self.seed)
            .grain((side / 300.0).clamp(2.0, 16.0));
        let colors = schedule.render(&*brush.clone().texture(photo).renderer(&field, view)?)?;
        let marks = schedule.render(&*brush.texture(bristles).renderer(&field, view)?)?;
        let painter =
            Paint::new().stretch(false).relief(self.relief.unwrap_or(0.25)).painter(view)?;
        Ok(schedule.install(|| painter.apply_with_heights(&colors, &marks))?)
    }

    fn mosaic(
        &self,
        photo: &Bitmap<'_>,
        edges: &StructureTensor,
        view: &View,
        side: f64,
    ) -> Result<Picture> {
        let mut picture = Picture::blank(view, Depth::Eight, Color([40, 38, 36, 255]))?;
        let length = flowtex::field::check_range(
            "length",
            self.length.unwrap_or((side / 45.0).max(8.0)),
            2.0,
            1e5,
        )?;
        let largest = length * view.step()[0] / 2.0;
        let metric = Sizes::new(largest / 4.5, largest, 2.2)?.edges(edges.field()?, view.window());
        let samples = Sampler::new()
            .seed(self.seed)
            .relax(10)
            .allow_overlap(true)
            .sample(&metric, view.window())?;

        let (texels, mut glyphs) = (photo.texels(), Glyphs::new(view));
        let (channels, rows, columns) = texels.dim();
        // Evened out, the stones have room to grow. Larger, darker copies beneath them are the grout.
        for (scale, light) in [(2.3, 0.55), (1.22, 1.0)] {
            for stone in samples.ellipses() {
                let [column, row] = stone.center().map(|c| c.round() as usize);
                let channel = |i: usize| {
                    (255.0
                        * light
                        * texels[[i % channels, row.min(rows - 1), column.min(columns - 1)]])
                    .round() as u8
                };
                let color = Color([channel(0), channel(1), channel(2), 255]);
                glyphs.push(
                    Shape::Ellipse,
                    stone.center(),
                    stone.semi_axes().map(|axis| scale * axis),
                    stone.angle(),
                    color,
                );
            }
        }
        glyphs.draw(&mut picture)?;
        Ok(picture)
    }
}
