//! Triangulates scattered points, and leaves out what they do not cover.

use super::Mesh;
use crate::Error;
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
    /// points are longitudes and latitudes in degrees.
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
        let site = |([x, y], index): ([f64; 2], usize)| {
            Site(
                spade::mitigate_underflow(Point2::new((x - min[0]) / size, (y - min[1]) / size)),
                index,
            )
        };
        let delaunay = DelaunayTriangulation::<Site>::bulk_load(usable().map(site).collect());
        let triangles = delaunay.as_ref().map(covered).unwrap_or_default();
        if triangles.is_empty() {
            return Err(Error::Collinear { points: points.len() });
        }
        if geographic { Self::geographic(points, triangles) } else { Self::new(points, triangles) }
    }
}

fn covered(delaunay: &DelaunayTriangulation<Site>) -> Vec<[usize; 3]> {
    let median = |mut values: Vec<f64>| {
        values.sort_unstable_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    };
    // A point on a shore has long edges out over the gap, so its neighbours get a say.
    let own: Vec<f64> = delaunay
        .vertices()
        .map(|v| median(v.out_edges().map(|edge| edge.length_2().sqrt()).collect()))
        .collect();
    let spacing: Vec<f64> = delaunay
        .vertices()
        .map(|v| median(v.out_edges().map(|edge| own[edge.to().index()]).collect()))
        .collect();

    let mut stretch = vec![0.0; delaunay.num_all_faces()];
    for face in delaunay.inner_faces() {
        let longest = face
            .adjacent_edges()
            .map(|edge| edge.length_2())
            .into_iter()
            .fold(0.0, f64::max)
            .sqrt();
        stretch[face.index()] =
            3.0 * longest / face.vertices().iter().map(|v| spacing[v.index()]).sum::<f64>();
    }
    let on_outline = delaunay
        .convex_hull()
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
        .collect()
}
