//! Axes and a colour bar round a picture.

mod bar;
mod map;
mod pen;
mod ticks;

use crate::{Color, Painter, Picture};
use bar::Bar;
use flowtex_raster::View;
use map::MapLabels;
use pen::{Anchor, Pen};
use ticks::Tick;

/// A frame for a picture: axes with ticks, and a colour bar if the picture is coloured. Needs the
/// `legend` feature.
///
/// An end of the bar is pointed if some pixel or cell has a value beyond it, and so is clipped to its
/// colour. The text is DejaVu Sans, sized to suit the picture.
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
    projected: bool,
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

    /// Labels the meridians and parallels of the painter's [`Basemap`](crate::Basemap), in place of
    /// axes. Without a basemap this has no effect.
    #[must_use]
    pub fn projected(self, projected: bool) -> Self {
        Self { projected, ..self }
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
        let pen = pen_for([width, height], paper);
        let rooms = [(0, width / (7.0 * pen.size())), (1, height / (4.0 * pen.size()))];
        (pen, rooms.map(|(axis, room)| self.ticks(view, axis, room)))
    }

    /// Returns a larger picture with the legend round `picture`, which must show all of `view`. The
    /// picture is not resampled.
    pub fn around(&self, picture: &Picture, view: &View, painter: &Painter<'_>) -> Picture {
        let (width, height) = (picture.width() as f32, picture.height() as f32);
        let paper = paper_of(painter);
        let (pen, mut ticks) = self.axes_of(view, paper);
        let em = pen.size();
        let basemap = painter.basemap().filter(|_| self.projected);
        let map_labels =
            basemap.map(|base| MapLabels::new(base.map(), view, &pen, base.has_graticule()));
        let mut room = self.room;
        if map_labels.is_some() {
            ticks = [Vec::new(), Vec::new()];
            // One width for every view keeps the frames of a zoom the same size.
            room = [pen.width_of("179.5°W"); 2];
        }
        let [x_ticks, y_ticks] = ticks;
        let bar = Bar::new(painter, view, height / (4.0 * em));

        let overhang = pen.widest(&x_ticks).max(room[0]) / 2.0 + em / 2.0;
        let left = (pen.widest(&y_ticks).max(room[1]) + 1.5 * em + pen.line_for(&self.labels[1]))
            .max(overhang)
            .round();
        let (top, bottom) =
            ((em + pen.line_for(&self.title)).round(), 2.3 * em + pen.line_for(&self.labels[0]));
        let right = bar.as_ref().map_or(0.0, |bar| bar.width(&pen));
        let size = [left + width + right.max(overhang), top + height + bottom]
            .map(|side| side.ceil() as usize);
        let mut page = Picture::filled(size[0], size[1], picture.depth(), paper);
        page.overlay(picture, [left as usize, top as usize]);

        if map_labels.as_ref().is_none_or(|labels| labels.is_rectangular) {
            pen.outline(&mut page, [left, top], [width, height]);
        }
        if let Some(labels) = &map_labels {
            labels.draw(&mut page, &pen, [left, top], paper);
        }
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
        if let Some(bar) = bar {
            bar.draw(&mut page, &pen, [left + width + em, top], height);
        }
        page
    }

    /// Returns a larger picture with the title above `picture` and the colour bar beside it, but no
    /// axes. This suits a picture of a surface or a volume. `view` is the one that `painter` was
    /// made for, and need not have the picture's size.
    pub fn beside(&self, picture: &Picture, view: &View, painter: &Painter<'_>) -> Picture {
        let [width, height] = [picture.width(), picture.height()].map(|side| side as f32);
        let paper = paper_of(painter);
        let pen = pen_for([width, height], paper);
        let em = pen.size();
        let bar_height = (0.7 * height).round();
        let bar = Bar::new(painter, view, bar_height / (4.0 * em));

        let top = (1.5 * pen.line_for(&self.title)).round();
        let right = bar.as_ref().map_or(0.0, |bar| bar.width(&pen));
        let size = [width + right, top + height].map(|side| side.ceil() as usize);
        let mut page = Picture::filled(size[0], size[1], picture.depth(), paper);
        page.overlay(picture, [0, top as usize]);
        pen.text(&mut page, [width / 2.0, top - em], Anchor::Middle, &self.title);
        if let Some(bar) = bar {
            let corner = [width + em, top + ((height - bar_height) / 2.0).round()];
            bar.draw(&mut page, &pen, corner, bar_height);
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

/// A pen that suits a picture of this width and height.
fn pen_for([width, height]: [f32; 2], paper: Color) -> Pen {
    Pen::new(((width * height).sqrt() / 46.0).clamp(14.0, 400.0).round(), paper)
}

/// The colour round the picture: its background, unless that is transparent.
fn paper_of(painter: &Painter<'_>) -> Color {
    Some(painter.background()).filter(|color| color.0[3] == 255).unwrap_or(Color::WHITE)
}
