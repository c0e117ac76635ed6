//! Labels for the meridians and parallels of a projected picture.
//!
//! A line is labelled where it leaves the picture or the globe. A family of lines that has no such
//! ends, as the parallels round a pole have none, is labelled on the map itself.

use flowtex_geo::{GridLine, Map};
use flowtex_raster::View;

use super::pen::{Anchor, Pen};
use super::ticks;
use crate::{Color, Picture};

/// Positions here are pixels from the top left corner of the picture.
type Point = [f32; 2];

pub(super) struct MapLabels {
    labels: Vec<Label>,
    /// Whether the map reaches the corners, so that a rectangle round it makes sense.
    pub is_rectangular: bool,
}

struct Label {
    text: String,
    center: Point,
    half_size: Point,
    /// Where the line ends and which way it points, unless the label is on the map.
    end: Option<End>,
}

#[derive(Clone, Copy)]
struct End {
    point: Point,
    outward: Point,
    is_on_border: bool,
}

struct Layout<'a> {
    map: &'a Map,
    view: &'a View,
    pen: &'a Pen,
    size: Point,
}

impl MapLabels {
    /// Labels go on the map itself only if `has_lines`, since they would mark nothing otherwise.
    pub(super) fn new(map: &Map, view: &View, pen: &Pen, has_lines: bool) -> Self {
        let size = [view.width() as f32, view.height() as f32];
        let layout = Layout { map, view, pen, size };
        let graticule = map.graticule(view.window(), view.step()[0].min(view.step()[1]));
        let mut labels: Vec<Label> = Vec::new();
        for axis in [1, 0] {
            let mut family: Vec<_> = graticule.iter().filter(|line| line.axis() == axis).collect();
            // Where not all fit, every other line from the equator or the prime meridian goes first.
            family.sort_by_key(|line| (line.degrees() / line.spacing()).round() as i64 % 2 != 0);
            let before = labels.len();
            for line in &family {
                add_first_free(&mut labels, layout.at_ends(line));
            }
            if has_lines && labels.len() < before + 3 {
                let labelled: Vec<_> =
                    labels[before..].iter().map(|label| label.text.clone()).collect();
                for line in family.iter().filter(|line| !labelled.contains(&layout.text(line))) {
                    add_first_free(&mut labels, layout.on_map(line));
                }
            }
        }
        let corners =
            [[1.0, 1.0], [size[0] - 1.0, 1.0], [1.0, size[1] - 1.0], size.map(|side| side - 1.0)];
        Self { labels, is_rectangular: corners.iter().all(|&corner| layout.is_on_globe(corner)) }
    }

    pub(super) fn draw(&self, page: &mut Picture, pen: &Pen, [left, top]: Point, paper: Color) {
        for Label { text, center, half_size, end } in &self.labels {
            let center = [left + center[0], top + center[1]];
            match end {
                Some(End { point, outward, is_on_border: true }) => {
                    pen.tick(page, [left + point[0], top + point[1]], *outward, "");
                }
                Some(_) => {}
                None => {
                    let [r, g, b, _] = paper.to_floats();
                    let corner = [0, 1].map(|i| center[i] - half_size[i]);
                    super::pen::rectangle(
                        page,
                        corner,
                        half_size.map(|half| 2.0 * half),
                        [r, g, b, 0.75],
                    );
                }
            }
            pen.text(page, center, Anchor::Middle, text);
        }
    }
}

fn add_first_free(labels: &mut Vec<Label>, candidates: Vec<Label>) {
    let overlaps = |a: &Label, b: &Label| {
        (0..2).all(|i| (a.center[i] - b.center[i]).abs() < 1.1 * (a.half_size[i] + b.half_size[i]))
    };
    let free = candidates.into_iter().find(|new| !labels.iter().any(|old| overlaps(old, new)));
    labels.extend(free);
}

impl Layout<'_> {
    fn text(&self, line: &GridLine) -> String {
        match (self.map.is_sky(), line.axis()) {
            (true, 0) => ticks::angle(line.degrees().rem_euclid(360.0), line.spacing()),
            (true, _) => ticks::angle(line.degrees(), line.spacing()),
            // The prime meridian may end beside it, and is 0° too.
            (false, 1) if line.degrees() == 0.0 => "EQ".to_owned(),
            (false, axis) => ticks::place(line.degrees(), line.spacing(), axis),
        }
    }

    fn label(&self, line: &GridLine, point: Point, end: Option<End>) -> Label {
        let (text, em) = (self.text(line), self.pen.size());
        let half_size = [self.pen.width_of(&text) / 2.0 + 0.15 * em, 0.5 * em];
        let outward = end.map_or([0.0; 2], |end| end.outward);
        let center = [0, 1].map(|i| point[i] + outward[i] * (half_size[i] + 0.5 * em));
        Label { text, center, half_size, end }
    }

    fn to_page(&self, point: [f64; 2]) -> Point {
        let [x, y] = self.view.to_pixel(point).0.map(|pixels| pixels as f32);
        [x, self.size[1] - y]
    }

    fn is_on_globe(&self, [x, y]: Point) -> bool {
        let pixel = flowtex_raster::Pixel([x, self.size[1] - y].map(f64::from));
        self.map.to_place(self.view.to_data(pixel))[1].is_finite()
    }

    fn is_in_view(&self, point: Point) -> bool {
        (0..2).all(|i| (-0.01..=self.size[i] + 0.01).contains(&point[i]))
    }

    /// The labels at a line's ends: meridians rather at the bottom, and parallels at the left.
    fn at_ends(&self, line: &GridLine) -> Vec<Label> {
        let mut ends = Vec::new();
        for piece in line.pieces() {
            let points: Vec<Point> = piece.iter().map(|&point| self.to_page(point)).collect();
            ends.extend(points.windows(2).flat_map(|pair| self.crossings(pair[0], pair[1])));
            let tips = [piece[0], piece[piece.len() - 1]];
            ends.extend(tips.into_iter().filter_map(|tip| self.on_limb(tip)));
        }
        let preference =
            |end: &End| if line.axis() == 0 { -end.outward[1] } else { end.outward[0] };
        // There is no room beside the colour bar or the title. Lines that leave there go unlabelled,
        // unless they leave the globe, which has free corners.
        ends.retain(|end| !end.is_on_border || end.outward[0] < 0.0 || end.outward[1] > 0.0);
        ends.sort_by(|a, b| preference(a).total_cmp(&preference(b)));
        let is_clear = |label: &Label| {
            label.center[0] + label.half_size[0] < self.size[0] + 0.8 * self.pen.size()
                && label.center[1] > -0.2 * self.pen.size()
                || label.end.is_some_and(|end| end.is_on_border)
        };
        ends.into_iter()
            .map(|end| self.label(line, end.point, Some(end)))
            .filter(is_clear)
            .collect()
    }

    /// Where a segment passes through the border of the picture, or ends on it.
    fn crossings(&self, a: Point, b: Point) -> impl Iterator<Item = End> {
        [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)].into_iter().filter_map(
            move |(axis, side): (usize, f32)| {
                let border = if side < 0.0 { 0.25 } else { self.size[axis] - 0.25 };
                let t = (border - a[axis]) / (b[axis] - a[axis]);
                let point = [0, 1].map(|i| a[i] + t * (b[i] - a[i]));
                let mut outward = [0.0; 2];
                outward[axis] = side;
                // Where the globe only touches the border, the line ends on the limb instead.
                let beside =
                    |shift: f32| [point[0] + shift * outward[1], point[1] + shift * outward[0]];
                let reach = 2.0 * self.pen.size();
                let is_cut = self.is_on_globe(beside(reach)) && self.is_on_globe(beside(-reach));
                let is_found = (0.0..=1.0).contains(&t)
                    && self.is_in_view(point)
                    && is_cut
                    && !self.is_pole(point);
                is_found.then_some(End { point, outward, is_on_border: true })
            },
        )
    }

    /// Whether all meridians meet at a point. A pole that is drawn as a line is no such point.
    fn is_pole(&self, point: Point) -> bool {
        [-90.0, 90.0].into_iter().any(|latitude| {
            [0.0, 90.0].into_iter().all(|longitude| {
                let pole = self.to_page(self.map.to_point([longitude, latitude]));
                (pole[0] - point[0]).hypot(pole[1] - point[1]) < 2.0 * self.pen.size()
            })
        })
    }

    /// The end of a line, if that is on the edge of the globe.
    fn on_limb(&self, tip: [f64; 2]) -> Option<End> {
        const DIRECTIONS: usize = 24;
        let point = Some(self.to_page(tip))
            .filter(|&point| self.is_in_view(point) && !self.is_pole(point))?;
        let circle = (0..DIRECTIONS)
            .map(|i| (i as f32 / DIRECTIONS as f32 * std::f32::consts::TAU).sin_cos());
        let off =
            circle.filter(|(dy, dx)| !self.is_on_globe([point[0] + 3.0 * dx, point[1] + 3.0 * dy]));
        let [x, y] = off.fold([0.0; 2], |[x, y], (dy, dx)| [x + dx, y + dy]);
        let length = x.hypot(y);
        (length > 1.0).then_some(End {
            point,
            outward: [x / length, y / length],
            is_on_border: false,
        })
    }

    /// The label on a line's vertex that is nearest to the middle row or column of the picture.
    fn on_map(&self, line: &GridLine) -> Vec<Label> {
        let margin = 2.0 * self.pen.size();
        let is_well_inside =
            |point: &Point| (0..2).all(|i| (margin..self.size[i] - margin).contains(&point[i]));
        let offset = |point: &Point| {
            let [x, y] = [0, 1].map(|i| point[i] - self.size[i] / 2.0);
            // The second term keeps the labels of closed parallels on one side of the pole.
            if line.axis() == 0 { y.abs() } else { x.abs() - 0.1 * y }
        };
        let points = line.pieces().iter().flatten().map(|&point| self.to_page(point));
        let best = points.filter(is_well_inside).min_by(|a, b| offset(a).total_cmp(&offset(b)));
        best.map(|point| self.label(line, point, None)).into_iter().collect()
    }
}
