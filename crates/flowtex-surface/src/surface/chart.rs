//! Triangles laid flat in texel units, and straight walks across them.

use std::hint::select_unpredictable;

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
    pub base: f32,
    pub apex: Flat,
    /// The edge after each corner.
    edges: [Edge; 3],
    /// The position in space, in texels: at the first corner, and for a step along x and y.
    pub frame: [[f32; 3]; 3],
    /// The projected vector, in the same way; NaN if it is missing.
    pub flow: [Flat; 3],

    /// Its columns and rows of texels, and where the first is in the list of all.
    pub size: [usize; 2],
    pub first: usize,
}

/// The triangle lies to its left.
#[derive(Clone, Copy, Debug)]
struct Edge {
    middle: Flat,
    tangent: Flat,
    half_length: f32,
    /// What lies across it, if that has data.
    link: Option<Link>,
}

impl Edge {
    fn new([from, to]: [[f64; 2]; 2], link: Option<Link>) -> Self {
        let length = norm([to[0] - from[0], to[1] - from[1], 0.0]);
        Self {
            middle: [0, 1].map(|i| from[i].midpoint(to[i]) as f32),
            tangent: [0, 1].map(|i| ((to[i] - from[i]) / length) as f32),
            half_length: (length / 2.0) as f32,
            link,
        }
    }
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
        let chart = |(triangle, links): (&[usize; 3], &[Option<Link>; 3])| {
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
            let corners = [[0.0; 2], [base, 0.0], apex];
            let edges = [0, 1, 2].map(|i| Edge::new([corners[i], corners[(i + 1) % 3]], links[i]));
            Chart {
                edges,
                base: base as f32,
                apex: apex.map(|c| c as f32),
                frame,
                flow,
                size,
                first,
            }
        };
        let mut all: Vec<Chart> = surface.triangles.iter().zip(&surface.links).map(chart).collect();
        let has_data: Vec<bool> = all.iter().map(Chart::has_data).collect();
        for edge in all.iter_mut().flat_map(|chart| &mut chart.edges) {
            edge.link = edge.link.filter(|link| has_data[link.triangle as usize]);
        }
        if has_data.contains(&true) {
            Ok(Self { all, texels })
        } else {
            Err(Fault::AllMissing.into())
        }
    }

    /// Goes straight on, over any edges. Returns false if a border stops it on the way.
    #[inline(always)]
    pub(super) fn walk(&self, place: &mut Place, mut distance: f32) -> bool {
        for _ in 0..256 {
            let (chart, Place { at, heading: [u, v], .. }) = (&self.all[place.chart], *place);
            let ahead = |by: f32| [at[0] + by * u, at[1] + by * v];
            let Some((share, edge)) = chart.exit(at, ahead(distance)) else {
                place.at = ahead(distance);
                return true;
            };
            (place.at, distance) = (ahead(share * distance), distance * (1.0 - share));
            let Edge { middle, tangent: [x, y], half_length, link: Some(link) } = *edge else {
                return false;
            };
            let sign = [1.0, -1.0][usize::from(link.is_reversed)];
            let position = (place.at[0] - middle[0]) * x + (place.at[1] - middle[1]) * y;
            let position = (sign * position).max(-half_length).min(half_length);
            let (along, across) = (sign * (u * x + v * y), (u * y - v * x).abs());
            let Edge { middle, tangent: [x, y], .. } =
                self.all[link.triangle as usize].edges[usize::from(link.edge)];
            *place = Place {
                chart: link.triangle as usize,
                at: [middle[0] + position * x, middle[1] + position * y],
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

    /// The edge through which a straight path leaves, and the share of the path before that.
    #[inline(always)]
    fn exit(&self, from: Flat, to: Flat) -> Option<(f32, &Edge)> {
        let to = self.depths(to);
        if (to[0] >= 0.0) & (to[1] >= 0.0) & (to[2] >= 0.0) {
            return None;
        }
        // Non-negative floats are in the order of their bits, whose last two can name the edge.
        let (from, mut first) = (self.depths(from), u32::MAX);
        for edge in 0..3 {
            let (depth, leaves) = (from[edge].max(0.0), (to[edge] < 0.0) & (to[edge] < from[edge]));
            let key = (depth / (depth - to[edge])).abs().to_bits() & !3 | edge as u32;
            first = first.min(select_unpredictable(leaves, key, u32::MAX));
        }
        Some((f32::from_bits(first & !3), self.edges.get(first as usize & 3)?))
    }

    /// For each edge, twice the area between it and a point; negative beyond it.
    #[inline]
    fn depths(&self, [x, y]: Flat) -> [f32; 3] {
        [
            self.base * y,
            (self.apex[0] - self.base) * y - self.apex[1] * (x - self.base),
            self.apex[1] * x - self.apex[0] * y,
        ]
    }

    /// About how far a point lies outside; not positive within.
    #[inline]
    pub(super) fn distance(&self, [x, y]: Flat) -> f32 {
        let (right, left) = (self.edges[1].tangent, self.edges[2].tangent);
        (-y).max(right[1] * (x - self.base) - right[0] * y).max(left[1] * x - left[0] * y)
    }

    /// The weights of the corners at the point within that is about nearest.
    pub(super) fn weights(&self, point: Flat) -> [f32; 3] {
        let [c, a, b] = self.depths(point).map(|depth| depth.max(1e-4 * self.base * self.apex[1]));
        [a, b, c].map(|weight| weight / (a + b + c))
    }

    pub(super) fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// Each of its texels, row by row, and the centre of that.
    #[inline]
    pub(super) fn texels(&self) -> impl Iterator<Item = (usize, Flat)> + use<> {
        let (width, mut at) = (self.size[0] as i32, [0, 0]);
        (0..self.len()).map(move |texel| {
            let center = at.map(|i| i as f32 + 0.5 - GUTTER);
            at = if at[0] + 1 == width { [0, at[1] + 1] } else { [at[0] + 1, at[1]] };
            (texel, center)
        })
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
