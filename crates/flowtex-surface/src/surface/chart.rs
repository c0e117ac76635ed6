//! Triangles laid flat in texel units, and straight walks across them.

use flowtex_field::Error as Fault;

use super::Surface;
use super::mesh::Link;
use crate::Error;
use crate::vector::{bounds, dot, norm, plus, unit};

pub(super) type Flat = [f32; 2];

/// Bilinear filtering reads this far beyond a triangle, so its chart has that much more.
pub(super) const GUTTER: f32 = 1.5;

/// A triangle with corners (0, 0), (`base`, 0) and `apex`.
#[derive(Clone, Debug)]
pub(super) struct Chart {
    base: f32,
    apex: Flat,
    /// The position in space, in texels: at the first corner, and for a step along x and y.
    frame: [[f32; 3]; 3],
    /// The projected vector, in the same way; NaN if it is missing.
    flow: [Flat; 3],
    links: [Option<Link>; 3],
    /// Its columns and rows of texels, and where the first is in the list of all.
    pub size: [usize; 2],
    pub first: usize,
}

pub(super) struct Charts {
    pub all: Vec<Chart>,
    pub texels: usize,
}

/// A point of the surface, and a unit direction there.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub chart: usize,
    pub at: Flat,
    pub heading: Flat,
}

impl Charts {
    pub(super) fn new(
        surface: &Surface,
        vectors: &[[f64; 3]],
        resolution: usize,
    ) -> Result<Self, Error> {
        if vectors.len() != surface.points.len() {
            return Err(Fault::ValueCount {
                values: vectors.len(),
                expected: surface.points.len(),
                what: "points",
            }
            .into());
        }
        let [min, max] =
            bounds(surface.triangles.iter().flatten().map(|&point| surface.points[point]));
        let (scale, mut texels) = (resolution as f64 / norm(plus(max, -1.0, min)), 0_usize);
        let chart = |(triangle, &links): (&[usize; 3], _)| {
            // The offset keeps a face along an axis off the borders between the noise's cubes.
            let [a, b, c] = triangle
                .map(|point| plus([1.37; 3], scale, plus(surface.points[point], -1.0, min)));
            let (side, other) = (plus(b, -1.0, a), plus(c, -1.0, a));
            let x = unit(side);
            let y = unit(plus(other, -dot(other, x), x));
            let (base, apex) = (norm(side), [dot(other, x), dot(other, y)]);
            let largest = triangle
                .iter()
                .flat_map(|&point| vectors[point])
                .fold(f64::MIN_POSITIVE, |most, c| most.max(c.abs()));
            let [p, q, r] = triangle
                .map(|point| [x, y].map(|axis| dot(vectors[point].map(|c| c / largest), axis)));
            let along = [0, 1].map(|i| (q[i] - p[i]) / base);
            let up = [0, 1].map(|i| (r[i] - p[i] - apex[0] * along[i]) / apex[1]);
            let size = [base, apex[1]].map(|len| (len + 2.0 * f64::from(GUTTER)).ceil() as usize);
            let first = texels;
            texels = texels.saturating_add(size[0] * size[1]);
            let (frame, flow) = (
                [a, x, y].map(|v| v.map(|c| c as f32)),
                [p, along, up].map(|v| v.map(|c| c as f32)),
            );
            Chart {
                base: base as f32,
                apex: apex.map(|c| c as f32),
                frame,
                flow,
                links,
                size,
                first,
            }
        };
        let all: Vec<Chart> = surface.triangles.iter().zip(&surface.links).map(chart).collect();
        if all.iter().any(Chart::has_data) {
            Ok(Self { all, texels })
        } else {
            Err(Fault::AllMissing.into())
        }
    }

    /// Goes straight on, over any edges. Returns false if a border stops it on the way.
    #[inline]
    pub(super) fn walk(&self, place: &mut Place, mut distance: f32) -> bool {
        for _ in 0..256 {
            let chart = &self.all[place.chart];
            let end = [
                place.at[0] + distance * place.heading[0],
                place.at[1] + distance * place.heading[1],
            ];
            let (from, to) = (chart.depths(place.at), chart.depths(end));
            let exits = (0..3)
                .filter(|&edge| to[edge] < 0.0 && to[edge] < from[edge])
                .map(|edge| (from[edge].max(0.0) / (from[edge].max(0.0) - to[edge]), edge));
            let Some((share, edge)) = exits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                place.at = end;
                return true;
            };
            place.at = [0, 1].map(|i| place.at[i] + share * distance * place.heading[i]);
            distance *= 1.0 - share;
            let Some(link) =
                chart.links[edge].filter(|link| self.all[link.triangle as usize].has_data())
            else {
                return false;
            };

            let ((start, tangent, length), next) =
                (chart.edge(edge), &self.all[link.triangle as usize]);
            let position = ((place.at[0] - start[0]) * tangent[0]
                + (place.at[1] - start[1]) * tangent[1])
                .clamp(0.0, length);
            let along = place.heading[0] * tangent[0] + place.heading[1] * tangent[1];
            let across = (place.heading[0] * tangent[1] - place.heading[1] * tangent[0]).abs();
            let (position, along) =
                if link.is_reversed { (length - position, -along) } else { (position, along) };
            let (start, [x, y], _) = next.edge(link.edge.into());
            *place = Place {
                chart: link.triangle as usize,
                at: [start[0] + position * x, start[1] + position * y],
                heading: [along * x - across * y, along * y + across * x],
            };
        }
        false
    }
}

impl Chart {
    pub(super) fn has_data(&self) -> bool {
        (self.flow[2][0] + self.flow[2][1]).is_finite()
    }

    pub(super) fn corners(&self) -> [Flat; 3] {
        [[0.0; 2], [self.base, 0.0], self.apex]
    }

    /// An edge's start, direction and length. The triangle lies to its left.
    fn edge(&self, edge: usize) -> (Flat, Flat, f32) {
        let (start, end) = (self.corners()[edge], self.corners()[(edge + 1) % 3]);
        let (x, y) = (end[0] - start[0], end[1] - start[1]);
        let length = (x * x + y * y).sqrt();
        (start, [x / length, y / length], length)
    }

    /// For each edge, twice the area between it and a point; negative beyond it.
    #[inline]
    pub(super) fn depths(&self, [x, y]: Flat) -> [f32; 3] {
        [
            self.base * y,
            (self.apex[0] - self.base) * y - self.apex[1] * (x - self.base),
            self.apex[1] * x - self.apex[0] * y,
        ]
    }

    /// About how far a point lies outside; not positive within.
    pub(super) fn distance(&self, point: Flat) -> f32 {
        let depths = self.depths(point);
        (0..3).map(|edge| -depths[edge] / self.edge(edge).2).fold(f32::MIN, f32::max)
    }

    /// The weights of the corners at the point within that is about nearest.
    pub(super) fn weights(&self, point: Flat) -> [f32; 3] {
        let [c, a, b] = self.depths(point).map(|depth| depth.max(1e-4 * self.base * self.apex[1]));
        [a, b, c].map(|weight| weight / (a + b + c))
    }

    #[inline]
    pub(super) fn in_space(&self, [x, y]: Flat) -> [f32; 3] {
        [0, 1, 2].map(|i| self.frame[0][i] + x * self.frame[1][i] + y * self.frame[2][i])
    }

    /// The direction of the flow, unless that is still or at right angles to the surface.
    #[inline]
    pub(super) fn direction(&self, [x, y]: Flat) -> Option<Flat> {
        let [u, v] = [0, 1].map(|i| self.flow[0][i] + x * self.flow[1][i] + y * self.flow[2][i]);
        let speed = (u * u + v * v).sqrt();
        (speed > 1e-5).then(|| [u / speed, v / speed])
    }

    pub(super) fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// The centre of one of its texels.
    pub(super) fn center(&self, texel: usize) -> Flat {
        [texel % self.size[0], texel / self.size[0]].map(|i| i as f32 + 0.5 - GUTTER)
    }

    /// The texel under a point, and the point's offset from its centre.
    #[inline]
    pub(super) fn texel(&self, point: Flat) -> (usize, Flat) {
        let [column, row] =
            [0, 1].map(|i| ((point[i] + GUTTER) as u32).min(self.size[i] as u32 - 1));
        (
            row as usize * self.size[0] + column as usize,
            [point[0] + GUTTER - 0.5 - column as f32, point[1] + GUTTER - 0.5 - row as f32],
        )
    }
}
