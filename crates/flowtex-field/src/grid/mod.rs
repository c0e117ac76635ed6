//! Rectilinear grids and the fields on them.

mod axis;
mod bilinear;
mod points;
mod scattered;
mod values;

pub use axis::Axis;
pub use points::GriddedPoints;
pub use values::{GridValues, Real};

use crate::{Cells, Domain, Error, Lattice, RowSink, ScalarField, VectorField, Window};
use bilinear::{Bilinear, Margin};

/// A rectilinear grid: one x for each column and one y for each row, evenly spaced or not.
///
/// ```
/// use flowtex_field::{Axis, Grid};
///
/// let grid = Grid::new(Axis::even(0.0, 1.0, 11)?, Axis::new([0.0, 0.1, 0.5])?);
/// assert_eq!(grid.shape(), [3, 11]);
///
/// let globe = Grid::geographic(&[0.0, 90.0, 180.0, 270.0], &[-45.0, 45.0])?;
/// assert!(globe.x().is_periodic());
/// # Ok::<(), flowtex_field::Error>(())
/// ```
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

    /// The grid of an array without coordinates, whose `shape` is `[rows, columns]`. Each sample is
    /// the centre of a unit pixel at x = column, y = row.
    ///
    /// # Errors
    ///
    /// [`Error::SmallArray`] if there are fewer than two rows or two columns.
    pub fn pixels(shape: [usize; 2]) -> Result<Self, Error> {
        let axis = |len| Axis::pixels(len).map_err(|_| Error::SmallArray { shape });
        Ok(Self::new(axis(shape[1])?, axis(shape[0])?))
    }

    /// A grid of longitudes and latitudes in degrees, for eastward and northward components.
    ///
    /// Longitudes may jump by 360, and the last may repeat the first. If they circle the globe, the
    /// grid is periodic in x, and it is extended to any pole that is less than one row away.
    ///
    /// # Errors
    ///
    /// [`Error::Latitude`] for latitudes beyond the poles, and the errors of [`Axis::new`].
    pub fn geographic(longitudes: &[f64], latitudes: &[f64]) -> Result<Self, Error> {
        let x = Axis::longitudes(longitudes)?;
        let y = Axis::latitudes(latitudes, x.is_periodic())?;
        Ok(Self { geographic: true, ..Self::new(x, y) })
    }

    /// Sets whether y increases down the picture, as in an image. v is still the rate of change of
    /// y.
    #[must_use]
    pub fn y_down(self, y_down: bool) -> Self {
        Self { y_down, ..self }
    }

    /// Sets whether the field repeats along x and along y. See [`Axis::periodic`].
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

    /// The shape, as `[rows, columns]`.
    pub fn shape(&self) -> [usize; 2] {
        [self.y.coordinates().len(), self.x.coordinates().len()]
    }

    /// The samples needed to interpolate within `window`, as `[[first row, rows], [first column,
    /// columns]]`.
    ///
    /// Indices count in ascending order of the coordinates, and a run may wrap round the end of a
    /// periodic axis. With [`GridField::part`], this draws a field that is too large to load at
    /// once.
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

    /// The bounds and the coordinate system of fields on this grid.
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
/// A sample is missing if either component is not finite. Its gap reaches halfway to each
/// neighbouring sample, and the corners of a gap are cut diagonally, as in marching squares. Next to
/// a gap, the weights of the remaining samples are renormalised.
///
/// ```
/// use flowtex_field::{GridField, VectorField};
/// use ndarray::array;
///
/// let u = array![[0.0, 2.0], [0.0, f32::NAN]];
/// let v = array![[1.0, 1.0], [1.0, 1.0]];
/// let field = GridField::from_arrays(&u, &v)?;
/// assert_eq!(field.at([0.25, 0.0]), [0.5, 1.0]);
/// assert!(field.at([0.8, 0.8])[0].is_nan());
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GridField<'a> {
    data: Bilinear<'a, 2>,
    domain: Domain,
}

impl<'a> GridField<'a> {
    /// Makes the field with components `u` and `v` on `grid`. Both are indexed `[row, column]`, in
    /// the order in which the grid's coordinates were given.
    ///
    /// # Errors
    ///
    /// [`Error::ComponentShapes`] or [`Error::GridShape`] if the shapes disagree, and
    /// [`Error::AllMissing`] if no sample is finite.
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

    /// Makes a field from only the samples that [`Grid::covering`] lists, whose first row and
    /// column are `corner`. The arrays run in ascending order of both coordinates. The field is NaN
    /// elsewhere.
    ///
    /// # Errors
    ///
    /// [`Error::ComponentShapes`] if the arrays are empty or differ in shape.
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

    /// Makes the field of two arrays without coordinates, on [`Grid::pixels`].
    ///
    /// # Errors
    ///
    /// The same as for [`Grid::pixels`] and [`new`](Self::new).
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

    fn sample_points(&self, points: [&[f64]; 2], out: [&mut [f64]; 2]) {
        self.data.sample_points(points, out);
    }

    fn has_gap_within(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.data.has_gap_within(min, max)
    }

    fn cells(&self) -> Option<Cells<'_>> {
        Some(Cells::Grid(&self.data.grid))
    }
}

/// A scalar field given on a [`Grid`], interpolated as a [`GridField`] is.
#[derive(Clone, Debug)]
pub struct GridScalar<'a>(Bilinear<'a, 1>);

impl<'a> GridScalar<'a> {
    /// Makes the field with `values`, indexed `[row, column]`, on `grid`.
    ///
    /// # Errors
    ///
    /// [`Error::GridShape`] if the shapes disagree, and [`Error::AllMissing`] if no value is
    /// finite.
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

    fn cells(&self) -> Option<Cells<'_>> {
        Some(Cells::Grid(&self.0.grid))
    }

    fn sample_points(&self, points: [&[f64]; 2], values: &mut [f64]) {
        self.0.sample_points(points, [values]);
    }
}
