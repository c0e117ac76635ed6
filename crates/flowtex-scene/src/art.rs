//! Pictures made from photographs.

use std::path::PathBuf;

use flowtex::art::{Brush, Mosaic, view_of};
use flowtex::prelude::*;

use crate::settings::settings;
use crate::{Error, Result};

/// A kind of art.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Brush strokes along the edges.
    #[default]
    Strokes,
    /// Stones that are small along the edges and large between them.
    Mosaic,
}

flowtex::field::named!(Style, "style", { Strokes => "strokes", Mosaic => "mosaic" });

settings! {
    /// How a photograph is made over.
    pub struct Art("Art") {
        /// Brush strokes along the edges, or stones that are small along them [default: strokes]
        pub style: Style,
        /// Output pixels: a width, or WIDTHxHEIGHT [default: the photograph's]
        #[setting(placeholder("W|WxH"))]
        pub size: Option<Size>,
        /// The length of a stroke, or of the largest stone [default: 1/30 or 1/45 of the picture's side]
        #[setting(placeholder("PX"))]
        pub length: Option<f64>,
        /// How far edges are blurred before they are followed, in the photograph's pixels
        /// [default: 1/200 of its side]
        #[setting(placeholder("PX"))]
        pub blur: Option<f64>,
        /// For strokes, an SVG drawing whose lines the brush follows in place of the edges; its page is
        /// stretched over the photograph
        #[setting(placeholder("FILE"), excludes(&["blur"]))]
        pub strokes: Option<PathBuf>,
        /// For strokes, how boldly the bristles' marks are lit [default: 0.25]
        #[setting(placeholder("STRENGTH"))]
        pub relief: Option<f64>,
        /// For mosaic, the steps of relaxation, which even out the stones [default: 10]
        #[setting(placeholder("N"))]
        pub relax: Option<usize>,
        /// The seed of the bristles or the stones [default: 0]
        #[setting(placeholder("N"))]
        pub seed: u64,
    }
}

impl Art {
    /// The view of a whole photograph.
    pub fn view(&self, photo: &Bitmap<'_>) -> Result<View> {
        Ok(view_of(photo, self.size)?)
    }

    /// Makes the picture.
    pub fn draw(&self, photo: &Bitmap<'_>, schedule: &Schedule<'_>) -> Result<Picture> {
        let Self { style, size, length, blur, relief, relax, seed, ref strokes } = *self;
        Ok(match style {
            Style::Strokes if relax.is_some() => {
                return Err(Error::usage("`relax` is for `style=mosaic`"));
            }
            Style::Mosaic if relief.is_some() => {
                return Err(Error::usage("`relief` is for `style=strokes`"));
            }
            Style::Mosaic if strokes.is_some() => {
                return Err(Error::usage("`strokes` is for `style=strokes`"));
            }
            Style::Strokes => {
                let brush = Brush::new().size(size).length(length).blur(blur).seed(seed);
                let brush = brush.relief(relief);
                match strokes {
                    Some(path) => {
                        let window = self.view(photo)?.window();
                        let field = flowtex::io::read_strokes(path, window)?.orientation(window)?;
                        brush.render_along(photo, field, schedule)?
                    }
                    None => brush.render_on(photo, schedule)?,
                }
            }
            Style::Mosaic => {
                let mosaic = Mosaic::new().size(size).length(length).blur(blur).seed(seed);
                mosaic.relax(relax).render_on(photo, schedule)?
            }
        })
    }
}
