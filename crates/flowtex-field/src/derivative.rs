//! Vorticity and divergence.
//!
//! Both are the curl ∂Q/∂x − ∂P/∂y of some pair (P, Q): of (u, v) for vorticity, and of (−v, u) for
//! divergence. So one set of differences serves both.

use std::sync::Arc;

use ndarray::Array2;

use crate::{
    Axis, Cells, Domain, Error, Grid, GridScalar, Lattice, Location, Mesh, MeshScalar, ScalarField,
    VectorField,
};

/// The mean radius of the Earth, in metres.
const EARTH_RADIUS: f64 = 6_371_000.0;
/// A curl below this fraction of its two terms is rounding error, and counts as zero. Otherwise the
/// divergence of an incompressible formula would be drawn as a pattern.
const CANCELLATION: f64 = 1e-5;
/// A field with no cells is differenced over this fraction of a lattice's step, or of the size of a
/// single point's coordinates.
const LATTICE_STEP: f64 = 1e-3;
const POINT_STEP: f64 = 1e-6;

/// The vorticity or the divergence of a vector field, as a scalar field.
///
/// The unit is that of the vectors per unit of x and y. On longitude and latitude, the derivatives
/// are those on a sphere of the Earth's radius, per metre.
///
/// On a grid or a mesh, the derivative is worked out once for every sample and then interpolated,
/// so it is continuous. A grid takes central differences, which are one-sided beside a gap or a
/// border. A mesh takes the circulation round the cells at each point. Both are exact for a linear
/// field. Any other field is differenced wherever it is evaluated.
///
/// ```
/// use flowtex_field::{Derivative, ScalarField, from_fn};
///
/// let spiral = from_fn(|x, y| [3.0 * x - y, 3.0 * y + x]);
/// assert!((Derivative::vorticity(&spiral)?.at([1.0, 2.0]) - 2.0).abs() < 1e-6);
/// assert!((Derivative::divergence(&spiral)?.at([1.0, 2.0]) - 6.0).abs() < 1e-6);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone)]
pub struct Derivative<'a>(Arc<dyn ScalarField + 'a>);

impl<'a> Derivative<'a> {
    /// The vorticity ∂v/∂x − ∂u/∂y, which is positive where the flow turns from x towards y.
    ///
    /// # Errors
    ///
    /// [`Error::Unsigned`] if the vectors have no sign, and [`Error::AllMissing`] if no sample has
    /// enough neighbours to be differenced.
    pub fn vorticity(field: impl VectorField + 'a) -> Result<Self, Error> {
        Self::new(field, false)
    }

    /// The divergence ∂u/∂x + ∂v/∂y, which is positive at a source.
    ///
    /// # Errors
    ///
    /// The same as for [`vorticity`](Self::vorticity).
    pub fn divergence(field: impl VectorField + 'a) -> Result<Self, Error> {
        Self::new(field, true)
    }

    fn new(field: impl VectorField + 'a, is_divergence: bool) -> Result<Self, Error> {
        if !field.is_signed() {
            return Err(Error::Unsigned);
        }
        let curl = Curl { domain: field.domain(), field: Box::new(field), is_divergence };
        Ok(Self(match curl.field.cells() {
            Some(Cells::Grid(grid)) => Arc::new(curl.on_grid(grid)?),
            Some(Cells::Mesh(mesh)) => Arc::new(curl.on_mesh(mesh)?),
            None => Arc::new(curl),
        }))
    }
}

impl std::fmt::Debug for Derivative<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Derivative").finish_non_exhaustive()
    }
}

// It names no cells. Those at a wall have such large derivatives that, if they set the range of
// colours, the rest of the picture would be blank.
impl ScalarField for Derivative<'_> {
    fn at(&self, point: [f64; 2]) -> f64 {
        self.0.at(point)
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        self.0.sample(lattice, sink);
    }
}

struct Curl<'a> {
    field: Box<dyn VectorField + 'a>,
    domain: Domain,
    is_divergence: bool,
}

impl Curl<'_> {
    /// P and Q at a point. On the sphere, P is weighted by the length of a degree of longitude.
    fn pair(&self, point: [f64; 2]) -> [f64; 2] {
        let [u, v] = self.field.at(point);
        let [p, q] = if self.is_divergence { [-v, u] } else { [u, v] };
        [p * self.domain.v_scale(point[1]), q]
    }

    /// The curl from its terms ∂Q/∂x and ∂P/∂y, at this y.
    fn of_terms(&self, dq_dx: f64, dp_dy: f64, y: f64) -> f64 {
        let curl = dq_dx - dp_dy;
        if curl.abs() < CANCELLATION * (dq_dx.abs() + dp_dy.abs()) {
            0.0
        } else if self.domain.is_geographic() {
            curl / (EARTH_RADIUS * self.domain.v_scale(y)).to_radians()
        } else {
            curl
        }
    }

    /// The curl by differences that reach `[behind, ahead]` along each axis.
    fn by_differences(&self, mut point: [f64; 2], reach: [[f64; 2]; 2]) -> f64 {
        if self.domain.is_geographic() {
            // A pole has no east, so it takes the value of the parallel next to it.
            point[1] = point[1].max(reach[1][1] - 90.0).min(90.0 - reach[1][0]);
        }
        let here = self.pair(point);
        let [dq_dx, dp_dy] = [0, 1].map(|axis| {
            let slope_over = |distance: f64| {
                let mut there = point;
                there[axis] += distance;
                (self.pair(there)[1 - axis] - here[1 - axis]) / distance
            };
            let [behind, ahead] = reach[axis];
            match [slope_over(-behind), slope_over(ahead)] {
                // The nearer side counts for more, which keeps uneven steps second-order.
                [back, on] if (back + on).is_finite() => {
                    (ahead * back + behind * on) / (behind + ahead)
                }
                [back, _] if back.is_finite() => back,
                [_, on] => on,
            }
        });
        self.of_terms(dq_dx, dp_dy, point[1])
    }

    fn on_grid(&self, grid: &Grid) -> Result<GridScalar<'static>, Error> {
        let values = Array2::from_shape_fn(grid.shape(), |(row, column)| {
            let (x, reach_x) = sample_on(grid.x(), column);
            let (y, reach_y) = sample_on(grid.y(), row);
            self.by_differences([x, y], [reach_x, reach_y])
        });
        GridScalar::new(grid.clone(), values)
    }

    fn on_mesh(&self, mesh: &Arc<Mesh>) -> Result<MeshScalar, Error> {
        let values = mesh.mean_at_points(|center, corners| {
            // Halfway to its corners a cell is a smaller copy of itself, with the same gradient.
            // Unlike the corners, those points cannot fall outside the mesh by rounding.
            let offsets: Vec<[f64; 2]> = corners
                .iter()
                .map(|corner| [0, 1].map(|axis| (corner[axis] - center[axis]) / 2.0))
                .collect();
            let pairs: Vec<[f64; 2]> =
                offsets.iter().map(|[x, y]| self.pair([center[0] + x, center[1] + y])).collect();
            // Green's theorem turns the integrals of the two terms into sums over the edges.
            let [mut area, mut q_dy, mut p_dx] = [0.0; 3];
            for from in 0..offsets.len() {
                let to = (from + 1) % offsets.len();
                let [dx, dy] = [0, 1].map(|axis| offsets[to][axis] - offsets[from][axis]);
                area += offsets[from][0].midpoint(offsets[to][0]) * dy;
                q_dy += (pairs[from][1].midpoint(pairs[to][1]) - pairs[0][1]) * dy;
                p_dx += (pairs[from][0].midpoint(pairs[to][0]) - pairs[0][0]) * dx;
            }
            (self.of_terms(q_dy / area, -p_dx / area, center[1]), area)
        });
        MeshScalar::new(mesh.clone(), Location::Points, &values)
    }

    /// The curl of a field with no cells. One that still knows its resolution is differenced over
    /// that, since its interpolant has kinks.
    fn at_point(&self, point: [f64; 2], least_reach: [f64; 2]) -> f64 {
        let finest = self.domain.finest().unwrap_or_default();
        self.by_differences(point, [0, 1].map(|i| [least_reach[i].max(finest[i] / 2.0); 2]))
    }
}

impl ScalarField for Curl<'_> {
    fn at(&self, point: [f64; 2]) -> f64 {
        let size = self.domain.bounds().map_or([1.0; 2], |bounds| bounds.size());
        self.at_point(point, [0, 1].map(|i| POINT_STEP * size[i].max(point[i].abs())))
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        let reach = lattice.step().map(|step| LATTICE_STEP * step.abs());
        let mut values = vec![0.0; lattice.columns()];
        for row in 0..lattice.rows() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = self.at_point([lattice.x(column), lattice.y(row)], reach);
            }
            sink(row, &values);
        }
    }
}

/// The coordinate of an array's row or column, and the distances to those below and above it. At
/// an end the one distance serves twice, which finds a neighbour only if the axis is periodic.
fn sample_on(axis: &Axis, index: usize) -> (f64, [f64; 2]) {
    let coordinates = axis.coordinates();
    let last = coordinates.len() - 1;
    let index = if axis.is_descending() { last - index } else { index };
    let step_up_to = |upper: usize| coordinates[upper] - coordinates[upper - 1];
    (coordinates[index], [step_up_to(index.max(1)), step_up_to(last.min(index + 1))])
}
