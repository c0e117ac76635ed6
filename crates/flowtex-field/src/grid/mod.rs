//! Rectilinear grids and the fields on them.

mod axis;
mod bilinear;
mod points;
mod values;

pub use axis::Axis;
pub use points::GriddedPoints;
pub use values::GridValues;

use crate::{Domain, Error, Lattice, RowSink, ScalarField, VectorField, Window};
use bilinear::{Bilinear, Margin};

/// The positions of samples that stand in rows and columns, evenly spaced or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    x: Axis,
    y: Axis,
    geographic: bool,
    y_down: bool,
}

impl Grid {
    /// The grid whose columns lie at `x` and whose rows lie at `y`.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, geographic: false, y_down: false }
    }

    /// The grid of a bare array: sample `[row, column]` is the centre of a pixel at x = column,
    /// y = row.
    pub fn pixels(shape: [usize; 2]) -> Result<Self, Error> {
        let axis = |len| Axis::pixels(len).map_err(|_| Error::SmallArray { shape });
        Ok(Self::new(axis(shape[1])?, axis(shape[0])?))
    }

    /// A grid of longitudes and latitudes in degrees, for eastward and northward components.
    ///
    /// Longitudes may jump by 360 and may repeat the seam. If they go all the way round, the grid
    /// wraps, and it is extended to a pole that is less than a row away.
    pub fn geographic(longitudes: &[f64], latitudes: &[f64]) -> Result<Self, Error> {
        let x = Axis::longitudes(longitudes)?;
        let y = Axis::latitudes(latitudes, x.is_periodic())?;
        Ok(Self { geographic: true, ..Self::new(x, y) })
    }

    /// Says that y grows down the picture, as in an image. v is still the rate of change of y.
    #[must_use]
    pub fn y_down(self, y_down: bool) -> Self {
        Self { y_down, ..self }
    }

    /// Says along which of x and y the field repeats. See [`Axis::periodic`].
    #[must_use]
    pub fn periodic(self, [x, y]: [bool; 2]) -> Self {
        Self { x: self.x.periodic(x), y: self.y.periodic(y), ..self }
    }

    /// The axis of the columns.
    pub fn x(&self) -> &Axis {
        &self.x
    }

    /// The axis of the rows.
    pub fn y(&self) -> &Axis {
        &self.y
    }

    /// `[rows, columns]`.
    pub fn shape(&self) -> [usize; 2] {
        [self.y.coordinates().len(), self.x.coordinates().len()]
    }

    /// The first row and the number of rows that a window needs, and the same of the columns. They
    /// count in ascending order of their coordinates, and may go round the end of an axis.
    #[doc(hidden)]
    pub fn covering(&self, window: Window) -> [[usize; 2]; 2] {
        [(1, &self.y), (0, &self.x)].map(|(i, axis)| {
            let ([head, tail], len) =
                (axis.nearest_between(window.min()[i], window.max()[i]), axis.coordinates().len());
            let count = head.len() + tail.len() + 2;
            if axis.is_periodic() || !tail.is_empty() {
                [(head.start + len - 1) % len, count.min(len)]
            } else {
                let first = head.start.saturating_sub(1);
                [first, count.min(len - first)]
            }
        })
    }

    /// Where fields on this grid live.
    pub fn domain(&self) -> Domain {
        let ([x0, x1], [y0, y1]) = (self.x.extent(), self.y.extent());
        Domain::new(Window::from_corners([x0, y0], [x1, y1]))
            .periodic([self.x.is_periodic(), self.y.is_periodic()])
            .geographic(self.geographic)
            .y_down(self.y_down)
            .resolution([self.x.finest(), self.y.finest()])
    }
}

/// A vector field given on a [`Grid`], interpolated bilinearly.
///
/// A sample is missing if either component is not finite. The gap covers the points that are
/// nearer to it than to any other sample; around it, the other samples share its weight.
#[derive(Clone, Debug)]
pub struct GridField<'a> {
    data: Bilinear<'a, 2>,
    domain: Domain,
}

impl<'a> GridField<'a> {
    /// The field with components `u` and `v`, each `[row, column]`, on `grid`.
    pub fn new(
        grid: Grid,
        u: impl Into<GridValues<'a>>,
        v: impl Into<GridValues<'a>>,
    ) -> Result<Self, Error> {
        let (u, v) = (u.into(), v.into());
        if u.shape() != v.shape() {
            return Err(Error::ComponentShapes { u: u.shape(), v: v.shape() });
        }
        let domain = grid.domain();
        Ok(Self { data: Bilinear::new(grid, [u, v], Margin::Extrapolate)?, domain })
    }

    /// The same field where only the samples of [`Grid::covering`] are at hand, from the row and
    /// column `corner` on. It has no values elsewhere.
    #[doc(hidden)]
    pub fn part(
        grid: Grid,
        corner: [usize; 2],
        u: GridValues<'a>,
        v: GridValues<'a>,
    ) -> Result<Self, Error> {
        if u.shape() != v.shape() || u.shape().contains(&0) {
            return Err(Error::ComponentShapes { u: u.shape(), v: v.shape() });
        }
        Ok(Self { domain: grid.domain(), data: Bilinear::part(grid, [u, v], corner) })
    }

    /// The field of two bare arrays, on [`Grid::pixels`].
    pub fn from_arrays(
        u: impl Into<GridValues<'a>>,
        v: impl Into<GridValues<'a>>,
    ) -> Result<Self, Error> {
        let u = u.into();
        Self::new(Grid::pixels(u.shape())?, u, v)
    }
}

impl VectorField for GridField<'_> {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        self.data.at(point)
    }

    fn domain(&self) -> Domain {
        self.domain
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        self.data.sample(lattice, &mut |row, [u, v]| sink(row, u, v));
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.data.has_gap_within(min, max)
    }
}

/// A scalar field given on a [`Grid`], interpolated as a [`GridField`] is.
#[derive(Clone, Debug)]
pub struct GridScalar<'a>(Bilinear<'a, 1>);

impl<'a> GridScalar<'a> {
    /// The field with `values`, `[row, column]`, on `grid`.
    pub fn new(grid: Grid, values: impl Into<GridValues<'a>>) -> Result<Self, Error> {
        Bilinear::new(grid, [values.into()], Margin::Hold).map(Self)
    }
}

impl ScalarField for GridScalar<'_> {
    fn at(&self, point: [f64; 2]) -> f64 {
        self.0.at(point)[0]
    }

    fn sample(&self, lattice: &Lattice, sink: &mut dyn FnMut(usize, &[f64])) {
        self.0.sample(lattice, &mut |row, [values]| sink(row, values));
    }
}
