use flowtex::aniso::{Metric, Order, Sampler, Samples, Sizes};
use flowtex::field::TensorKind;
use flowtex::paint::{Color, ColorKey, Glyphs, Shape};
use flowtex::prelude::*;

use crate::settings::settings;
use crate::{Error, Input, Result, Scene};

settings! {
    /// The size and the placing of glyphs.
    pub struct Packing("Glyphs") {
        /// An array of [row, column, 2, 2] to take as the metric: each ellipse is its unit circle
        #[setting(placeholder("NAME"), excludes(&["glyph_size", "min_size", "aspect"]))]
        pub metric: Option<String>,
        /// What to draw [default: arrows for vectors with a sign, and otherwise ellipses]
        pub shape: Option<Shape>,
        /// The length of the longest glyphs [default: 1/22 of the picture's side, or 25]
        #[setting(placeholder("PX"))]
        pub glyph_size: Option<f64>,
        /// The width of the thinnest glyphs [default: a quarter of `glyph_size`, or an eighth for diffusion]
        #[setting(placeholder("PX"))]
        pub min_size: Option<f64>,
        /// The most that a glyph's length may be of its width [default: 5, or 8 for diffusion]
        #[setting(placeholder("RATIO"))]
        pub aspect: Option<f64>,
        /// Steps of relaxation, which even out the gaps [default: 5]
        #[setting(placeholder("N"))]
        pub relax: Option<usize>,
        /// The order in which places are tried [default: random]
        pub order: Option<Order>,
        /// Let relaxation move glyphs into each other
        pub allow_overlap: bool,
    }
}

impl Packing {
    /// Packs ellipses over a view.
    pub fn sample(&self, input: &Input, view: &View, seed: u64) -> Result<Samples> {
        let (window, domain) = (view.window(), input.field().domain());
        let longest = self
            .glyph_size
            .unwrap_or(((view.width() * view.height()) as f64).sqrt().max(560.0) / 22.0);
        // Fibres diffuse five to ten times as fast along as across, and their ellipses should too.
        let kind = input.tensors().map(|tensors| tensors.likely_kind(window));
        let [range, aspect] =
            if kind == Some(TensorKind::Diffusion) { [8.0; 2] } else { [4.0, 5.0] };
        let thinnest = self.min_size.unwrap_or(longest / range);
        let sizes = Sizes::in_pixels(thinnest, longest, self.aspect.unwrap_or(aspect), view)?;
        let metric: Box<dyn Metric> = match input.tensors() {
            Some(tensors) if self.metric.is_some() => Box::new(tensors),
            Some(tensors) => sizes.tensors(tensors, window),
            None => Box::new(sizes.vectors(input.field(), window)),
        };
        Ok(self.sampler(seed).periodic(view.wraps(&domain)).sample(&*metric, window)?)
    }

    /// The settings that do not depend on the field.
    pub fn sampler(&self, seed: u64) -> Sampler {
        let sampler = Sampler::new().seed(seed).order(self.order.unwrap_or_default());
        sampler.relax(self.relax.unwrap_or(5)).allow_overlap(self.allow_overlap)
    }

    /// The samples as shapes, coloured by a scalar or else dark.
    pub fn glyphs(
        &self,
        scene: &Scene,
        samples: &Samples,
        colors: Option<(&dyn ScalarField, &ColorKey)>,
    ) -> Result<Glyphs> {
        let field = scene.input().field();
        let shape =
            self.shape.unwrap_or(if field.is_signed() { Shape::Arrow } else { Shape::Ellipse });
        if shape == Shape::Arrow && !field.is_signed() {
            return Err(Error::usage("arrows need vectors with a sign; use `shape=ellipse`"));
        }
        let directions = scene.look().finish.direction_colors(scene.input())?;
        let mut glyphs = Glyphs::new(scene.view()).outline(Color([20, 20, 30, 190]));
        for (_, ellipse) in samples.with_copies() {
            let (center, [u, v]) = (ellipse.center(), field.at(ellipse.center()));
            let position = colors
                .map(|(scalar, key)| (key, key.position(scalar.at(center))))
                .filter(|(_, at)| !at.is_nan());
            let by_direction = directions.as_ref().and_then(|colors| colors.at(center));
            let color = by_direction.or(position.map(|(key, at)| key.color(at)));
            let [r, g, b] =
                color.map_or([235; 3], |color| color.map(|c| (255.0 * c).round() as u8));
            // Still water points no way, and gets a dot.
            let (shape, semi_axes, angle) = match shape {
                Shape::Arrow if u == 0.0 && v == 0.0 => {
                    (Shape::Ellipse, [0.3 * ellipse.semi_axes()[1]; 2], 0.0)
                }
                Shape::Arrow => {
                    (shape, ellipse.semi_axes(), (v * field.domain().v_scale(center[1])).atan2(u))
                }
                _ => (shape, ellipse.semi_axes(), ellipse.angle()),
            };
            glyphs.push(shape, center, semi_axes, angle, Color([r, g, b, 255]));
        }
        Ok(glyphs)
    }
}
