//! A built-in flow on a surface.

use std::f64::consts::TAU;

use crate::Surface;

/// The radius of the tube. The circle along its middle has the radius 1.
const TUBE_RADIUS: f64 = 0.42;
/// The number of quads along the tube, and around it.
const QUADS_ALONG: usize = 160;
const QUADS_AROUND: usize = 64;

/// A torus about the z axis, and a vector at each of its points, to try surface LIC with no file.
/// The flow is tangent to the surface, and winds around the tube with a few eddies.
///
/// ```
/// let (surface, vectors) = flowtex_surface::torus_flow();
/// let atlas = flowtex_surface::SurfaceLic::new().resolution(50).render(&surface, &vectors)?;
/// assert_eq!(atlas.triangles().len(), 2 * vectors.len());
/// # Ok::<(), flowtex_surface::Error>(())
/// ```
pub fn torus_flow() -> (Surface, Vec<[f64; 3]>) {
    let cells = || (0..QUADS_ALONG).flat_map(|i| (0..QUADS_AROUND).map(move |j| (i, j)));
    let angle = |index: usize, count: usize| TAU * index as f64 / count as f64;
    let nodes = cells().map(|(i, j)| node(angle(i, QUADS_ALONG), angle(j, QUADS_AROUND)));
    let (points, vectors) = nodes.unzip();

    let index = |(i, j): (usize, usize)| i % QUADS_ALONG * QUADS_AROUND + j % QUADS_AROUND;
    let quads = cells().map(|(i, j)| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(index));
    (Surface::new(points, quads).expect("the quads of a torus are valid"), vectors)
}

/// The position and the vector at two angles in radians: about the z axis, and about the tube.
fn node(toroidal: f64, poloidal: f64) -> ([f64; 3], [f64; 3]) {
    let (sin_t, cos_t) = toroidal.sin_cos();
    let (sin_p, cos_p) = poloidal.sin_cos();
    let radius = 1.0 + TUBE_RADIUS * cos_p;
    let along = 0.5 + (3.0 * toroidal).sin() * (2.0 * poloidal).cos();
    let around = 0.35 - 0.7 * (3.0 * toroidal).cos() * (2.0 * poloidal).sin();
    let position = [radius * cos_t, radius * sin_t, TUBE_RADIUS * sin_p];
    let vector = [
        -along * sin_t - around * sin_p * cos_t,
        along * cos_t - around * sin_p * sin_t,
        around * cos_p,
    ];
    (position, vector)
}
