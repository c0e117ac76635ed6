//! Triangulates scattered points, and leaves out what they do not cover.

use super::Mesh;
use crate::Error;
use spade::handles::VertexHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

/// A triangle whose longest edge is this many times the spacing of its points is in a hole.
const HOLE: f64 = 3.6;
/// Next to a hole or the outline, one this much is too. Random points have a few anywhere.
const FRINGE: f64 = 1.9;

struct Site(Point2<f64>, usize);

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

impl Mesh {
    /// Makes the Delaunay triangulation of `points`, without the triangles that span a hole or a
    /// bay. Needs the `scatter` feature.
    ///
    /// Such triangles are recognised by their length relative to the local spacing, so the density
    /// of the points may vary widely. Of points that coincide, one is used. With `geographic`, the
    /// points are longitudes and latitudes in degrees, and may cover the globe.
    ///
    /// # Errors
    ///
    /// [`Error::Collinear`] if the points cover no area, and the errors of [`Mesh::geographic`].
    pub fn scattered(mut points: Vec<[f64; 2]>, geographic: bool) -> Result<Self, Error> {
        if geographic {
            super::globe::normalize(&mut points)?;
        }
        // The triangulation takes neither huge nor tiny coordinates.
        let usable = || {
            points
                .iter()
                .copied()
                .zip(0..)
                .filter(|(point, _)| point.iter().all(|c| c.abs() < 1e150))
        };
        let [min, max] = super::tree::bounds(usable().map(|(point, _)| point));
        let size = (max[0] - min[0]).max(max[1] - min[1]);
        let circles_globe = geographic && max[0] - min[0] > 360.0 - super::globe::WIDEST_SPACING;
        // The hole of the projection goes to the pole that the points keep further from.
        let pole = if min[1] + max[1] >= 0.0 { 1.0 } else { -1.0 };
        let site = |([x, y], index): ([f64; 2], usize)| {
            let [x, y] = match circles_globe {
                true => stereographic([x, pole * y]),
                false => [(x - min[0]) / size, (y - min[1]) / size],
            };
            Site(spade::mitigate_underflow(Point2::new(x, y)), index)
        };
        let delaunay = DelaunayTriangulation::<Site>::bulk_load(usable().map(site).collect());
        let triangles =
            delaunay.map(|delaunay| covered(&delaunay, circles_globe)).unwrap_or_default();
        if triangles.is_empty() {
            return Err(Error::Collinear { points: points.len() });
        }
        if geographic { Self::geographic(points, triangles) } else { Self::new(points, triangles) }
    }
}

/// The stereographic projection about the North Pole. It keeps circles, so the Delaunay triangles
/// of its plane are those of the sphere, and they have no seam at the date line.
fn stereographic([longitude, latitude]: [f64; 2]) -> [f64; 2] {
    let radius = ((90.0 - latitude.max(-89.9999)) / 2.0).to_radians().tan();
    let (sin, cos) = longitude.to_radians().sin_cos();
    [radius * cos, radius * sin]
}

/// The distance between two sites. On the sphere, it is half of the chord.
fn distance([a, b]: [Point2<f64>; 2], on_sphere: bool) -> f64 {
    let stretch = |point: Point2<f64>| {
        if on_sphere { 1.0 + point.x * point.x + point.y * point.y } else { 1.0 }
    };
    (((a.x - b.x).powi(2) + (a.y - b.y).powi(2)) / (stretch(a) * stretch(b))).sqrt()
}

fn covered(delaunay: &DelaunayTriangulation<Site>, on_sphere: bool) -> Vec<[usize; 3]> {
    let length = |ends| distance(ends, on_sphere);
    let median = |mut values: Vec<f64>| {
        values.sort_unstable_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    };
    // A point on a shore has long edges out over the gap, so its neighbours get a say.
    let own: Vec<f64> = delaunay
        .vertices()
        .map(|v| median(v.out_edges().map(|edge| length(edge.positions())).collect()))
        .collect();
    let spacing: Vec<f64> = delaunay
        .vertices()
        .map(|v| median(v.out_edges().map(|edge| own[edge.to().index()]).collect()))
        .collect();

    let mut stretch = vec![0.0; delaunay.num_all_faces()];
    for face in delaunay.inner_faces() {
        let longest = face
            .adjacent_edges()
            .map(|edge| length(edge.positions()))
            .into_iter()
            .fold(0.0, f64::max);
        stretch[face.index()] =
            3.0 * longest / face.vertices().iter().map(|v| spacing[v.index()]).sum::<f64>();
    }
    // On the sphere, the hull encloses the far pole. Where that is no hole, a fan closes it.
    let hull: Vec<_> = delaunay.convex_hull().map(|edge| edge.from()).collect();
    let is_near = |corner: &VertexHandle<'_, Site>| {
        length([hull[0].position(), corner.position()]) <= HOLE * spacing[hull[0].index()]
    };
    let is_closed = on_sphere && hull.len() >= 3 && hull.iter().all(is_near);
    let fan = hull.windows(2).skip(1).filter(|_| is_closed);
    let cap = fan.map(|edge| [hull[0], edge[0], edge[1]].map(|corner| corner.data().1));
    let on_outline = delaunay
        .convex_hull()
        .filter(|_| !is_closed)
        .flat_map(|edge| [edge.face().as_inner(), edge.rev().face().as_inner()])
        .flatten();
    let mut queue: Vec<_> = delaunay
        .inner_faces()
        .filter(|face| stretch[face.index()] > HOLE)
        .chain(on_outline)
        .collect();
    let mut empty = vec![false; stretch.len()];
    while let Some(face) = queue.pop() {
        if stretch[face.index()] > FRINGE && !std::mem::replace(&mut empty[face.index()], true) {
            queue.extend(
                face.adjacent_edges().iter().filter_map(|edge| edge.rev().face().as_inner()),
            );
        }
    }
    delaunay
        .inner_faces()
        .filter(|face| !empty[face.index()])
        .map(|face| face.vertices().map(|v| v.data().1))
        .chain(cap)
        .collect()
}
