//! The steps of painting that most pictures, or most pixels, do without. They follow the painter's
//! fast loop.

use std::ops::Range;
use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_raster::{Image, Pixel};
use rayon::prelude::*;

use crate::edges::{self, EdgePixel};
use crate::{ColorKey, DirectionColors, Paint, Picture};

/// The field whose gaps get smooth edges.
#[derive(Clone)]
pub(crate) struct Outline<'a>(pub(crate) Arc<dyn VectorField + 'a>);

impl std::fmt::Debug for Outline<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Outline").finish_non_exhaustive()
    }
}

/// The retouching of the picture of some rows of an image.
pub(crate) struct Retouch<'r> {
    pub(crate) paint: &'r Paint<'r>,
    pub(crate) key: Option<&'r ColorKey>,
    pub(crate) image: &'r Image,
    pub(crate) rows: Range<usize>,
}

/// The tone of a pixel that has no streak of its own.
const MIDDLE_TONE: f32 = 0.5;

impl Retouch<'_> {
    pub(crate) fn apply(&self, picture: &mut Picture) {
        if let Some(colors) = &self.paint.direction_colors {
            self.tint(colors, picture);
        }
        if let Some(Outline(field)) = &self.paint.outline {
            for pixel in edges::find(&**field, self.image, self.rows.clone()) {
                self.soften(&pixel, picture);
            }
        }
    }

    /// Colours a picture that is still grey.
    fn tint(&self, colors: &DirectionColors<'_>, picture: &mut Picture) {
        let corner = self.image.area().corner();
        for row in self.rows.clone() {
            let picture_row = self.picture_row(row);
            let tinted = |column: usize| {
                let center = [column, row].map(|index| index as f64 + 0.5);
                let center = Pixel([0, 1].map(|axis| corner[axis] as f64 + center[axis]));
                let has_data = !self.image.values()[[row, column]].is_nan();
                let [tone, ..] = picture.get(column, picture_row).filter(|_| has_data)?;
                self.by_direction(colors, self.image.view().to_data(center), tone)
            };
            let tinted: Vec<_> = (0..picture.width()).into_par_iter().map(tinted).collect();
            for (column, color) in tinted.into_iter().enumerate() {
                if let Some([r, g, b]) = color {
                    picture.set(column, picture_row, [r, g, b, 1.0]);
                }
            }
        }
    }

    fn soften(&self, pixel: &EdgePixel, picture: &mut Picture) {
        let [column, row] = [pixel.place[0], self.picture_row(pixel.place[1])];
        let [r, g, b] = match (pixel.data_point, picture.get(column, row)) {
            (Some(point), _) => self.plain_color(point),
            (None, Some([r, g, b, _])) => [r, g, b],
            (None, None) => return,
        };
        picture.set(column, row, self.paint.background.to_floats());
        picture.cover(column, row, [r, g, b, pixel.coverage]);
    }

    /// The colour at a point, without streaks.
    fn plain_color(&self, point: [f64; 2]) -> [f32; 3] {
        let by_scalar = || {
            let (coloring, key) = self.paint.coloring.as_ref().zip(self.key)?;
            let position = key.position(coloring.scalar().at(point));
            (!position.is_nan()).then(|| self.shaded(key.color(position), MIDDLE_TONE))
        };
        let colors = self.paint.direction_colors.as_ref();
        let color = colors.and_then(|colors| self.by_direction(colors, point, MIDDLE_TONE));
        color.or_else(by_scalar).unwrap_or([MIDDLE_TONE; 3])
    }

    /// The brightness is applied last, so that streaks fade to black with it.
    fn by_direction(
        &self,
        colors: &DirectionColors<'_>,
        point: [f64; 2],
        tone: f32,
    ) -> Option<[f32; 3]> {
        let (hue, brightness) = colors.hue_and_brightness(point)?;
        Some(self.shaded(hue, tone).map(|channel| channel * brightness))
    }

    fn shaded(&self, color: [f32; 3], tone: f32) -> [f32; 3] {
        let strength = self.paint.strength.unwrap_or(self.paint.blend.default_strength());
        self.paint.blend.at_strength(color, tone, strength as f32)
    }

    fn picture_row(&self, row: usize) -> usize {
        if self.image.view().is_y_down() { row - self.rows.start } else { self.rows.end - 1 - row }
    }
}
