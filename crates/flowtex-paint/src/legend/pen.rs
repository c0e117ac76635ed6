//! Lines and text, in the ink that shows on the paper.

use super::ticks::Tick;
use crate::{Color, Picture};
use ab_glyph::{Font, FontRef, Glyph, PxScaleFont, ScaleFont, point};

/// Which part of a text lies at its position. That is always halfway up its digits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running up the page.
    Upright,
}

pub(super) struct Pen {
    font: PxScaleFont<FontRef<'static>>,
    ink: [f32; 4],
}

/// Names come from files, and may be of any length.
const MAX_CHARACTERS: usize = 200;

impl Pen {
    pub(super) fn new(size: f32, paper: Color) -> Self {
        let font =
            FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid");
        let [r, g, b, _] = paper.to_floats();
        let ink = if 0.3 * r + 0.6 * g + 0.1 * b > 0.45 { 0.12 } else { 0.92 };
        Self { font: font.into_scaled(size), ink: [ink, ink, ink, 1.0] }
    }

    pub(super) fn size(&self) -> f32 {
        self.font.scale.y
    }

    pub(super) fn ink(&self) -> [f32; 4] {
        self.ink
    }

    /// The height that a line of text takes, which is none if it is empty.
    pub(super) fn line_for(&self, text: &str) -> f32 {
        if text.is_empty() { 0.0 } else { 1.5 * self.size() }
    }

    pub(super) fn width_of(&self, text: &str) -> f32 {
        self.lay_out(text).1
    }

    pub(super) fn thickness(&self) -> f32 {
        (self.size() / 16.0).round()
    }

    pub(super) fn widest(&self, ticks: &[Tick]) -> f32 {
        ticks.iter().map(|tick| self.width_of(&tick.label)).fold(0.0, f32::max)
    }

    /// A line just outside a rectangle.
    pub(super) fn outline(&self, page: &mut Picture, [x, y]: [f32; 2], [width, height]: [f32; 2]) {
        let t = self.thickness();
        for top in [y - t, y + height] {
            rectangle(page, [x - t, top], [width + 2.0 * t, t], self.ink);
        }
        for left in [x - t, x + width] {
            rectangle(page, [left, y], [t, height], self.ink);
        }
    }

    /// A mark that points `outward` from `at`, with its label beyond.
    pub(super) fn tick(&self, page: &mut Picture, at: [f32; 2], outward: [f32; 2], label: &str) {
        let (t, length) = (self.thickness(), (0.35 * self.size()).round());
        let size = outward.map(|o| if o == 0.0 { t } else { length });
        rectangle(
            page,
            [0, 1].map(|i| at[i] + (outward[i] * length - size[i]) / 2.0),
            size,
            self.ink,
        );
        let (anchor, gap) = match outward[0] {
            0.0 => (Anchor::Middle, 1.1),
            ..0.0 => (Anchor::End, 0.65),
            _ => (Anchor::Start, 0.65),
        };
        self.text(page, [0, 1].map(|i| at[i] + outward[i] * gap * self.size()), anchor, label);
    }

    pub(super) fn text(&self, page: &mut Picture, [x, y]: [f32; 2], anchor: Anchor, text: &str) {
        let (glyphs, width) = self.lay_out(text);
        let start = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => -width / 2.0,
            Anchor::End => -width,
        };
        for outline in glyphs.into_iter().filter_map(|glyph| self.font.outline_glyph(glyph)) {
            let corner = outline.px_bounds().min;
            outline.draw(|i, j, coverage| {
                let along = start.round() + corner.x + i as f32;
                let down = (0.31 * self.size()).round() + corner.y + j as f32;
                let [dx, dy] =
                    if anchor == Anchor::Upright { [down, -along] } else { [along, down] };
                let ([r, g, b, _], at) = (self.ink, [x.round() + dx, y.round() + dy]);
                rectangle(page, at, [1.0; 2], [r, g, b, coverage.min(1.0)]);
            });
        }
    }

    fn lay_out(&self, text: &str) -> (Vec<Glyph>, f32) {
        let (mut glyphs, mut width) = (Vec::<Glyph>::new(), 0.0);
        for character in text.chars().filter(|c| !c.is_control()).take(MAX_CHARACTERS) {
            let mut glyph = self.font.scaled_glyph(character);
            width += glyphs.last().map_or(0.0, |last| self.font.kern(last.id, glyph.id));
            glyph.position = point(width, 0.0);
            width += self.font.h_advance(glyph.id);
            glyphs.push(glyph);
        }
        (glyphs, width)
    }
}

/// Covers whole pixels, so that thin lines stay sharp.
pub(super) fn rectangle(page: &mut Picture, corner: [f32; 2], size: [f32; 2], color: [f32; 4]) {
    let [columns, rows] =
        [0, 1].map(|i| corner[i].round() as usize..(corner[i].round() + size[i]) as usize);
    for row in rows {
        columns.clone().for_each(|column| page.cover(column, row, color));
    }
}
