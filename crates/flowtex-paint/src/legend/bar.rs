//! The key to the colours, which stands to the right of the picture.

use flowtex_raster::View;
use rayon::prelude::*;

use super::pen::{self, Anchor, Pen};
use super::ticks::{self, Tick};
use crate::{ColorKey, Coloring, Painter, Picture, Scale};

/// A value must lie this fraction of the bar beyond an end to count as clipped. Less would not
/// change its colour visibly.
const TOLERANCE: f64 = 0.004;
/// The length of the point at a clipped end, in text heights. It fits the margin above the bar.
const POINT_LENGTH: f32 = 0.85;

pub(super) enum Bar<'a> {
    /// A colour map, and whether values are clipped at its low and its high end.
    Scalar { key: &'a ColorKey, ticks: Vec<Tick>, clipped: [bool; 2] },
    /// The names of the axes that red, green and blue stand for.
    Directions(&'a [String; 3]),
}

impl<'a> Bar<'a> {
    /// The bar of a picture of `view`, with up to about `room` ticks, unless it is grey.
    pub(super) fn new(painter: &'a Painter<'_>, view: &View, room: f32) -> Option<Self> {
        if let Some(colors) = painter.direction_colors() {
            return Some(Self::Directions(&colors.labels));
        }
        let (key, coloring) = painter.key().zip(painter.coloring())?;
        let position = |value| key.position(value);
        let ticks = match key.scale() {
            Scale::Log => ticks::log(key.range(), room, position),
            _ => ticks::linear(key.range(), room, position),
        };
        let [least, most] = extremes(coloring, view);
        let clipped = [key.unclamped(least) < -TOLERANCE, key.unclamped(most) > 1.0 + TOLERANCE];
        Some(Self::Scalar { key, ticks, clipped: clipped.map(|end| end && least <= most) })
    }

    /// The width of the bar and its text, with a margin on both sides.
    pub(super) fn width(&self, pen: &Pen) -> f32 {
        let em = pen.size();
        match self {
            Self::Scalar { key, ticks, .. } => {
                3.7 * em + pen.widest(ticks) + pen.line_for(key.label())
            }
            Self::Directions(labels) => {
                3.4 * em + labels.iter().map(|label| pen.width_of(label)).fold(0.0, f32::max)
            }
        }
    }

    pub(super) fn draw(&self, page: &mut Picture, pen: &Pen, [left, top]: [f32; 2], height: f32) {
        let em = pen.size();
        match self {
            Self::Scalar { key, ticks, clipped } => {
                for row in 0..height as usize {
                    let [r, g, b] = key.color(1.0 - (row as f64 + 0.5) / f64::from(height));
                    pen::rectangle(page, [left, top + row as f32], [em, 1.0], [r, g, b, 1.0]);
                }
                pen.outline(page, [left, top], [em, height]);
                if clipped[0] {
                    point(page, pen, [left, top + height], 1.0, key.color(0.0));
                }
                if clipped[1] {
                    point(page, pen, [left, top - 1.0], -1.0, key.color(1.0));
                }
                for Tick { at, label } in ticks {
                    pen.tick(page, [left + em, top + (1.0 - at) * height], [1.0, 0.0], label);
                }
                let middle = [page.width() as f32 - 1.2 * em, top + height / 2.0];
                pen.text(page, middle, Anchor::Upright, key.label());
            }
            Self::Directions(labels) => {
                for (channel, label) in labels.iter().enumerate() {
                    let top = top + (1.5 * em).round() * channel as f32;
                    let color = std::array::from_fn(|i| f32::from(i == channel || i == 3));
                    pen::rectangle(page, [left, top], [em; 2], color);
                    pen.outline(page, [left, top], [em; 2]);
                    pen.text(page, [left + 1.5 * em, top + em / 2.0], Anchor::Start, label);
                }
            }
        }
    }
}

/// The least and the greatest value in view. Every pixel counts, since a survey could miss a thin
/// jet.
fn extremes(coloring: &Coloring<'_>, view: &View) -> [f64; 2] {
    const NONE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
    let widest = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let of_values = |values: &[f64]| values.iter().map(|&value| [value; 2]).fold(NONE, widest);
    let of_strip = |strip| {
        let mut range = NONE;
        coloring.scalar().sample(&view.lattice(strip), &mut |_, values| {
            range = widest(range, of_values(values));
        });
        range
    };
    let strips = view.area().strips(flowtex_raster::TILE_SIZE).into_par_iter();
    let of_data = widest(of_values(&coloring.samples), of_values(&coloring.values_by_cell(view)));
    widest(strips.map(of_strip).reduce(|| NONE, widest), of_data)
}

/// Draws an outlined triangle on an end of the bar. Its base starts at the pixel `[left, base]`, and
/// it points down the page if `down` is 1, and up if it is −1.
fn point(page: &mut Picture, pen: &Pen, [left, base]: [f32; 2], down: f32, [r, g, b]: [f32; 3]) {
    let thickness = pen.thickness();
    let half_width = pen.size() / 2.0 + thickness;
    let length = POINT_LENGTH * pen.size() + thickness;
    for (row, column) in ndarray::indices((length.ceil() as usize, 2 * half_width as usize + 1)) {
        let [across, along] = [column as f32 + 0.5 - half_width, row as f32 + 0.5];
        // The distance of the pixel's centre from the nearer slanting side, positive inside.
        let depth =
            (length * (half_width - across.abs()) - half_width * along) / length.hypot(half_width);
        let corner = [left - thickness + column as f32, base + down * row as f32];
        let [ink_r, ink_g, ink_b, _] = pen.ink();
        let coverage = |inset: f32| (depth - inset + 0.5).clamp(0.0, 1.0);
        pen::rectangle(page, corner, [1.0; 2], [ink_r, ink_g, ink_b, coverage(0.0)]);
        pen::rectangle(page, corner, [1.0; 2], [r, g, b, coverage(thickness)]);
    }
}
