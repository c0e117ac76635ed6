//! The edges of the box round a volume, as thin antialiased lines.

use crate::vector::Point;

use super::Projection;

/// A middle grey shows on a white background and on a black one.
const GREY: f32 = 0.5;
/// The width of a line, as a fraction of the picture's larger side. It is at least a pixel.
const WIDTH: f64 = 1.0 / 900.0;
/// The opacity of the edges in front of the volume, and of those behind it.
const OPACITY: [f32; 2] = [0.9, 0.55];

pub(super) struct Outline {
    /// The ends in pixels of the edges in front, and of those behind.
    edges: [Vec<[Point; 2]>; 2],
    half_width: f64,
}

impl Outline {
    /// The outline of a box whose corners are numbered by a bit for each axis.
    pub(super) fn new(corners: [Point; 8], projection: &Projection, size: [usize; 2]) -> Self {
        let away = projection.axes[2];
        let faces_camera =
            |corner: usize, axis: usize| (corner >> axis & 1 == 0) == (away[axis] > 0.0);
        let mut edges = [Vec::new(), Vec::new()];
        for (corner, axis) in ndarray::indices((8, 3)) {
            if corner >> axis & 1 == 0 {
                let is_in_front = (0..3).any(|other| other != axis && faces_camera(corner, other));
                let ends = [corner, corner | 1 << axis].map(|end| projection.place(corners[end]));
                edges[usize::from(!is_in_front)].push(ends);
            }
        }
        Self { edges, half_width: (WIDTH * size[0].max(size[1]) as f64).max(1.0) / 2.0 }
    }

    /// Puts a pixel's premultiplied colour between the edges behind it and those in front.
    pub(super) fn around(&self, pixel: [f64; 2], color: [f32; 4]) -> [f32; 4] {
        let [front, back] = [0, 1].map(|side| {
            let squares = self.edges[side].iter().map(|edge| square_distance(pixel, edge));
            let distance = squares.fold(f64::INFINITY, f64::min).sqrt();
            let coverage = (self.half_width + 0.5 - distance).clamp(0.0, 1.0) as f32;
            [GREY, GREY, GREY, 1.0].map(|channel| channel * coverage * OPACITY[side])
        });
        over(front, over(color, back))
    }
}

fn over(top: [f32; 4], under: [f32; 4]) -> [f32; 4] {
    [0, 1, 2, 3].map(|i| top[i] + (1.0 - top[3]) * under[i])
}

fn square_distance([x, y]: [f64; 2], [from, to]: &[Point; 2]) -> f64 {
    let [x, y] = [x - from[0], y - from[1]];
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2)
}
