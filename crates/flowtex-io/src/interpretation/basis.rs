//! How stored components become components along the axes of a site.

use flowtex_geo::{Projection, SkyProjection};

use super::part::Part;
use super::site::{Curves, Section};

/// A matrix, row by row.
pub(crate) type Matrix = [[f64; 3]; 3];

pub(crate) const IDENTITY: Matrix = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// A matrix that is the same everywhere, followed by a turn that varies from sample to sample.
#[derive(Clone, Debug)]
pub(crate) struct Basis<'d> {
    pub matrix: Matrix,
    pub turn: Option<Turn<'d>>,
}

impl Basis<'_> {
    /// The matrix from the stored components to the picture's x and y, before any turn.
    pub(crate) fn shown(&self, section: &Section) -> [[f64; 3]; 2] {
        let entry =
            |axis: [f64; 3], column: usize| (0..3).map(|i| axis[i] * self.matrix[i][column]).sum();
        section.axes.map(|axis| [0, 1, 2].map(|column| entry(axis, column)))
    }

    /// Makes the first two axes those of the picture, in which angles are measured.
    pub(crate) fn put_in_plane(&mut self, section: &Section) {
        let ([x, y], [first, second, _]) = (section.axes, self.matrix);
        self.matrix = [0, 1, 2]
            .map(|row| [0, 1, 2].map(|column| x[row] * first[column] + y[row] * second[column]));
    }
}

impl Default for Basis<'_> {
    fn default() -> Self {
        Self { matrix: IDENTITY, turn: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Turn<'d> {
    /// From a curvilinear grid's x and y. Each is an axis of the arrays, and 1 or −1 as it runs
    /// with or against the index.
    Tangents([(usize, f64); 2]),
    /// From a grid whose x axis lies at this angle from east, in radians.
    Angle(Part<'d>),
    /// The same, with the angle's cosine and sine.
    CosineAndSine([Part<'d>; 2]),
    /// From east and north to the axes of a projection.
    Projection(Projection),
    /// From east and north to a lattice whose nodes have these longitudes and latitudes.
    Graticule(Curves),
    /// From lengths along rotated parallels and meridians to the rates of their degrees.
    Meridians,
    /// From east and north on the sky to pixels.
    Sky(Sky),
    /// From radial, azimuthal and axial components about the z axis.
    Cylindrical,
    /// From radial, polar and azimuthal components, with the pole on this axis.
    Spherical { pole: usize },
}

impl Turn<'_> {
    /// Whether the third component takes part.
    pub(crate) fn is_spatial(&self) -> bool {
        matches!(self, Self::Cylindrical | Self::Spherical { .. })
    }
}

/// The world coordinate system of an image of the sky.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sky {
    /// The degrees east and north, at the reference point, of a step along x and of one along y.
    pub steps: [[f64; 2]; 2],
    /// The pixel of the reference point, counted from 0.
    pub reference: [f64; 2],
    /// Without one, north is the same everywhere.
    pub projection: Option<SkyProjection>,
}
