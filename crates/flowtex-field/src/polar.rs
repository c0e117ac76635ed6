use crate::{Axis, Domain, Error, Grid, ScalarField, VectorField, Window};
use std::f64::consts::{FRAC_PI_2, TAU};

/// A field given in polar coordinates, presented in Cartesian ones.
///
/// The wrapped field's x is the radius and its y is the angle in radians. Its u and v are the
/// radial and azimuthal components.
///
/// ```
/// use flowtex_field::{GridField, Polar, VectorField};
/// use ndarray::Array2;
///
/// let angles: Vec<f64> = (0..36).map(|i| f64::from(10 * i).to_radians()).collect();
/// let grid = Polar::grid(&[1.0, 2.0], &angles)?;
/// let rings = GridField::new(grid, Array2::<f32>::zeros((36, 2)), Array2::<f32>::ones((36, 2)))?;
/// assert_eq!(Polar::new(rings).at([0.0, -1.5]), [1.0, 0.0]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polar<F> {
    field: F,
    /// The radii and angles covered.
    sector: Option<Window>,
}

impl Polar<()> {
    /// Makes the grid of these radii and angles in radians. It is periodic in the angle if the
    /// angles cover a full turn.
    ///
    /// # Errors
    ///
    /// [`Error::Polar`] for a negative radius or more than one turn, and the errors of
    /// [`Axis::new`].
    pub fn grid(radii: &[f64], angles: &[f64]) -> Result<Grid, Error> {
        let (radius, angle) =
            (Axis::new(radii.iter().copied())?, Axis::new(angles.iter().copied())?);
        let ([inner, _], [first, last]) = (radius.extent(), angle.extent());
        let step = (last - first) / (angles.len() - 1) as f64;
        if inner < 0.0 || last - first > TAU + step / 2.0 {
            return Err(Error::Polar { inner, span: last - first });
        }
        let angle = if TAU - (last - first) < 1.5 * step {
            angle.with_period(TAU.max(last - first))?
        } else {
            angle
        };
        Ok(Grid::new(radius, angle))
    }
}

impl<F> Polar<F> {
    /// Wraps a scalar field that is given on the polar `grid`.
    pub fn scalar(field: F, grid: &Grid) -> Self {
        Self { field, sector: grid.domain().bounds() }
    }

    fn to_polar(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let first = self.sector.map_or(0.0, |sector| sector.min()[1] - 1e-12);
        [x.hypot(y), first + (y.atan2(x) - first).rem_euclid(TAU)]
    }
}

impl<F: VectorField> Polar<F> {
    /// Wraps a vector field that is given in polar coordinates.
    pub fn new(field: F) -> Self {
        Self { sector: field.domain().bounds(), field }
    }
}

impl<F: VectorField> VectorField for Polar<F> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let polar = self.to_polar(point);
        let [radial, round] = self.field.at(polar);
        let [cos, sin] = if polar[0] > 0.0 { point.map(|c| c / polar[0]) } else { [1.0, 0.0] };
        [radial * cos - round * sin, radial * sin + round * cos]
    }

    fn domain(&self) -> Domain {
        let Some(sector) = self.sector else { return Domain::default() };
        let ([inner, first], [outer, last]) = (sector.min(), sector.max());
        let quarters = (0..4)
            .map(|i| ((first / FRAC_PI_2).ceil() + f64::from(i)) * FRAC_PI_2)
            .filter(|&angle| angle < last);
        let extremes = quarters
            .chain([first, last])
            .flat_map(|angle| [inner, outer].map(|r| [r * angle.cos(), r * angle.sin()]));
        let [min, max] = crate::mesh::bounds(extremes);
        Window::new(min[0], max[0], min[1], max[1]).map(Domain::new).unwrap_or_default()
    }

    fn is_signed(&self) -> bool {
        self.field.is_signed()
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        let [radius, angle] = self.to_polar([0, 1].map(|i| min[i].midpoint(max[i])));
        let reach = (max[0] - min[0]).hypot(max[1] - min[1]) / 2.0;
        let turn = if reach < radius { (reach / radius).asin() } else { TAU };
        self.field.has_gap_within([radius - reach, angle - turn], [radius + reach, angle + turn])
    }
}

impl<F: ScalarField> ScalarField for Polar<F> {
    fn at(&self, point: [f64; 2]) -> f64 {
        self.field.at(self.to_polar(point))
    }
}
