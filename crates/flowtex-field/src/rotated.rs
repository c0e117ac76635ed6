use crate::{Cells, Domain, Error, Lattice, RowSink, VectorField, check_range};

/// A field with every vector rotated by one angle. The positions do not move.
#[derive(Clone, Debug)]
pub struct Rotated<F> {
    field: F,
    sin: f64,
    cos: f64,
}

impl<F: VectorField> Rotated<F> {
    /// Rotates the vectors by `degrees`, anticlockwise as a picture shows them.
    ///
    /// # Errors
    ///
    /// [`Error::Range`] unless the angle is from −360 to 360.
    pub fn new(field: F, degrees: f64) -> Result<Self, Error> {
        let degrees = check_range("rotation", degrees, -360.0, 360.0)?;
        let (sin, cos) =
            if field.domain().is_y_down() { -degrees } else { degrees }.to_radians().sin_cos();
        Ok(Self { field, sin, cos })
    }

    fn turn(&self, u: f64, v: f64) -> [f64; 2] {
        [self.cos * u - self.sin * v, self.sin * u + self.cos * v]
    }
}

impl<F: VectorField> VectorField for Rotated<F> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [u, v] = self.field.at(point);
        self.turn(u, v)
    }

    fn domain(&self) -> Domain {
        self.field.domain()
    }

    fn is_signed(&self) -> bool {
        self.field.is_signed()
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        crate::field::sample_mapped(&self.field, lattice, sink, |u, v| self.turn(u, v));
    }

    fn sample_points(&self, points: [&[f64]; 2], out: [&mut [f64]; 2]) {
        crate::field::sample_points_mapped(&self.field, points, out, |u, v| self.turn(u, v));
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.field.has_gap_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        self.field.cells()
    }
}
