//! The edge of the globe on a map, by marching squares.

use flowtex_field::Window;

use crate::trace::{between, distance};
use crate::{Map, Polyline};

/// The cells along the longer side of the window in which the edge is first looked for.
const CELLS: f64 = 64.0;
/// How far the outline may be from the true edge, in pixels.
const ACCURACY: f64 = 0.06;

/// A corner of a cell, and whether it is inside.
type Corner = ([f64; 2], bool);

struct Contour<'a> {
    is_inside: &'a dyn Fn([f64; 2]) -> bool,
    pixel: f64,
    segments: Vec<Polyline>,
}

impl Map {
    /// The edge of the globe within a window, as short lines in no order, for pixels of this size.
    pub fn limb(&self, window: Window, pixel: f64) -> Vec<Polyline> {
        contour(&|point| self.to_place(point)[1].is_finite(), window, pixel)
    }
}

fn contour(is_inside: &dyn Fn([f64; 2]) -> bool, window: Window, pixel: f64) -> Vec<Polyline> {
    // An edge that runs along the window's own border is no edge in the picture.
    let min = window.min().map(|low| low + pixel / 4.0);
    let max = window.max().map(|high| high - pixel / 4.0);
    let longer = window.size()[0].max(window.size()[1]);
    let [columns, rows] = window.size().map(|side| (CELLS * side / longer).ceil() as usize);
    let row_of = |row: usize| -> Vec<Corner> {
        let y = between(min, max, row as f64 / rows as f64)[1];
        let points = (0..=columns).map(|i| [between(min, max, i as f64 / columns as f64)[0], y]);
        points.map(|point| (point, is_inside(point))).collect()
    };
    let mut contour = Contour { is_inside, pixel, segments: Vec::new() };
    let mut below = row_of(0);
    for row in 1..=rows {
        let above = row_of(row);
        for i in 0..columns {
            contour.cell([below[i], below[i + 1], above[i + 1], above[i]]);
        }
        below = above;
    }
    contour.segments
}

impl Contour<'_> {
    /// The corners run round the cell.
    fn cell(&mut self, corners: [Corner; 4]) {
        let sides = (0..4).map(|i| [corners[i], corners[(i + 1) % 4]]);
        let crossings: Vec<_> =
            sides.filter(|[a, b]| a.1 != b.1).map(|side| self.crossing(side)).collect();
        let is_smallest = distance(corners[0].0, corners[2].0) < self.pixel;
        match crossings[..] {
            [] => {}
            [a, b] if is_smallest || self.follows_edge(a, b) => self.segments.push(vec![a, b]),
            _ if is_smallest => {}
            _ => {
                let halfway = |a: Corner, b: Corner| {
                    let point = between(a.0, b.0, 0.5);
                    (point, (self.is_inside)(point))
                };
                let middles = [0, 1, 2, 3].map(|i| halfway(corners[i], corners[(i + 1) % 4]));
                let center = halfway(corners[0], corners[2]);
                for i in 0..4 {
                    self.cell([corners[i], middles[i], center, middles[(i + 3) % 4]]);
                }
            }
        }
    }

    /// Bisects a side.
    fn crossing(&self, [(mut a, is_a_inside), (mut b, _)]: [Corner; 2]) -> [f64; 2] {
        while distance(a, b) > ACCURACY * self.pixel {
            let middle = between(a, b, 0.5);
            if middle == a || middle == b {
                break;
            }
            *(if (self.is_inside)(middle) == is_a_inside { &mut a } else { &mut b }) = middle;
        }
        between(a, b, 0.5)
    }

    /// Whether the edge passes the middle of a segment, which it does not at a corner or a bend.
    fn follows_edge(&self, a: [f64; 2], b: [f64; 2]) -> bool {
        let [x, y] = between(a, b, 0.5);
        let reach = 2.0 * ACCURACY * self.pixel / distance(a, b);
        let is_inside =
            |side: f64| (self.is_inside)([x + side * (b[1] - a[1]), y - side * (b[0] - a[0])]);
        is_inside(reach) != is_inside(-reach)
    }
}
