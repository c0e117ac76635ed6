//! Axes and a colour bar round a picture.

mod pen;
mod ticks;

use crate::{Color, ColorKey, Painter, Picture, Scale};
use flowtex_raster::View;
use pen::{Anchor, Pen};
use ticks::Tick;

/// A frame for a picture: axes with ticks, and a colour bar if the picture is coloured. Needs the
/// `legend` feature.
///
/// Its text is DejaVu Sans, sized to suit the picture.
///
/// ```
/// use flowtex_field::{Example, Speed};
/// use flowtex_paint::{Legend, Paint};
/// use flowtex_raster::View;
///
/// let view = View::fit(Example::Dipole.window(), 200)?;
/// let painter = Paint::new().color_by(Speed::of(Example::Dipole)).painter(&view)?;
/// let picture = painter.apply(&flowtex_lic::Lic::new().render(&Example::Dipole, &view)?);
/// let framed = Legend::new().axes("x (m)", "y (m)").around(&picture, &view, &painter);
/// assert!(framed.width() > picture.width());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    labels: [String; 2],
    title: String,
    geographic: bool,
    /// The least room for the labels of each axis, in pixels.
    room: [f32; 2],
}

impl Legend {
    /// A legend with plain numbers on its axes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the axes.
    #[must_use]
    pub fn axes(self, x: &str, y: &str) -> Self {
        Self { labels: [x.to_owned(), y.to_owned()], ..self }
    }

    /// Puts a line of text above the picture.
    #[must_use]
    pub fn title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// Marks the axes in degrees east and north.
    #[must_use]
    pub fn geographic(self, geographic: bool) -> Self {
        Self { geographic, ..self }
    }

    /// Leaves room for the labels of all these views, so that the frames of a zoom are of one size.
    #[must_use]
    pub fn room_for(mut self, views: &[View]) -> Self {
        for view in views {
            let (pen, ticks) = self.axes_of(view, Color::WHITE);
            self.room = [0, 1].map(|axis| self.room[axis].max(pen.widest(&ticks[axis])));
        }
        self
    }

    fn axes_of(&self, view: &View, paper: Color) -> (Pen, [Vec<Tick>; 2]) {
        let (width, height) = (view.width() as f32, view.height() as f32);
        let pen = Pen::new(((width * height).sqrt() / 46.0).clamp(14.0, 400.0).round(), paper);
        let rooms = [(0, width / (7.0 * pen.size())), (1, height / (4.0 * pen.size()))];
        (pen, rooms.map(|(axis, room)| self.ticks(view, axis, room)))
    }

    /// Returns a larger picture with the legend round `picture`, which must show all of `view`. The
    /// picture is not resampled.
    pub fn around(&self, picture: &Picture, view: &View, painter: &Painter<'_>) -> Picture {
        let (width, height) = (picture.width() as f32, picture.height() as f32);
        let paper =
            Some(painter.background()).filter(|color| color.0[3] == 255).unwrap_or(Color::WHITE);
        let (pen, [x_ticks, y_ticks]) = self.axes_of(view, paper);
        let em = pen.size();
        let bar = painter.key().map(|key| (key, bar_ticks(key, height / (4.0 * em))));

        let line_for = |text: &str| if text.is_empty() { 0.0 } else { 1.5 * em };
        let overhang = pen.widest(&x_ticks).max(self.room[0]) / 2.0 + em / 2.0;
        let left = (pen.widest(&y_ticks).max(self.room[1]) + 1.5 * em + line_for(&self.labels[1]))
            .max(overhang)
            .round();
        let (top, bottom) =
            ((em + line_for(&self.title)).round(), 2.3 * em + line_for(&self.labels[0]));
        let right = bar
            .as_ref()
            .map_or(0.0, |(key, ticks)| 3.7 * em + pen.widest(ticks) + line_for(key.label()));
        let size = [left + width + right.max(overhang), top + height + bottom]
            .map(|side| side.ceil() as usize);
        let mut page = Picture::filled(size[0], size[1], picture.depth(), paper);
        page.overlay(picture, [left as usize, top as usize]);

        pen.outline(&mut page, [left, top], [width, height]);
        for Tick { at, label } in &x_ticks {
            pen.tick(&mut page, [left + at * width, top + height], [0.0, 1.0], label);
        }
        for Tick { at, label } in &y_ticks {
            let down = if view.is_y_down() { *at } else { 1.0 - at };
            pen.tick(&mut page, [left, top + down * height], [-1.0, 0.0], label);
        }
        pen.text(
            &mut page,
            [left + width / 2.0, top + height + 2.6 * em],
            Anchor::Middle,
            &self.labels[0],
        );
        pen.text(&mut page, [em, top + height / 2.0], Anchor::Upright, &self.labels[1]);
        pen.text(&mut page, [left + width / 2.0, top - 1.1 * em], Anchor::Middle, &self.title);
        if let Some((key, ticks)) = bar {
            draw_bar(&mut page, &pen, key, &ticks, [left + width + em, top], height);
        }
        page
    }

    fn ticks(&self, view: &View, axis: usize, room: f32) -> Vec<Tick> {
        let range = [view.window().min()[axis], view.window().max()[axis]];
        let share = |value| (value - range[0]) / (range[1] - range[0]);
        if self.geographic {
            ticks::degrees(range, room, axis, share)
        } else {
            ticks::linear(range, room, share)
        }
    }
}

fn bar_ticks(key: &ColorKey, room: f32) -> Vec<Tick> {
    let share = |value| key.position(value);
    if key.scale() == Scale::Log {
        ticks::log(key.range(), room, share)
    } else {
        ticks::linear(key.range(), room, share)
    }
}

fn draw_bar(
    page: &mut Picture,
    pen: &Pen,
    key: &ColorKey,
    ticks: &[Tick],
    [left, top]: [f32; 2],
    height: f32,
) {
    let em = pen.size();
    for row in 0..height as usize {
        let [r, g, b] = key.color(1.0 - (row as f64 + 0.5) / f64::from(height));
        pen::rectangle(page, [left, top + row as f32], [em, 1.0], [r, g, b, 1.0]);
    }
    pen.outline(page, [left, top], [em, height]);
    for Tick { at, label } in ticks {
        pen.tick(page, [left + em, top + (1.0 - at) * height], [1.0, 0.0], label);
    }
    pen.text(
        page,
        [page.width() as f32 - 1.2 * em, top + height / 2.0],
        Anchor::Upright,
        key.label(),
    );
}
