//! Where the points of a layer are, as CF coordinates, and the order in which they are stored.

use flowtex_geo::Projection;
use ndarray::{Array2, Axis};

use crate::Variable;
use crate::dataset::{Dimension, Values};
use crate::error::{Result, bail, fault};
use crate::read::ring::interpolate;

/// The cure for a grid that is not read.
pub(super) const REGRID: &str =
    "move it to a regular grid, for example with cdo remapnn or wgrib2 -new_grid";
/// The most points of a layer. A constant field takes no bytes, so the size of a file is no bound.
const MAX_POINTS: usize = 1 << 28;
/// The most parallels from a pole to the equator of a Gaussian grid. The work grows as the square.
const MAX_GAUSSIAN: usize = 8192;
/// Edition 1 rounds angles to thousandths of a degree.
const ROUNDING: f64 = 1.1e-3;

#[derive(Debug, PartialEq)]
pub(super) struct Grid {
    /// The columns and rows. A reduced grid has no columns until it is [`checked`](Self::checked).
    pub size: [usize; 2],
    /// On a reduced grid, the points of each row.
    pub row_lengths: Vec<usize>,
    /// The longitude and latitude of the first point.
    pub first: [f64; 2],
    pub layout: Layout,
    pub earth: Earth,
    pub scan: Scan,
    pub is_wind_along_grid: bool,
}

/// Steps are in metres.
#[derive(Debug, PartialEq)]
pub(super) enum Layout {
    Angular {
        last: [f64; 2],
        /// The parallels from a pole to the equator, if they are Gaussian.
        gaussian: Option<usize>,
        south_pole: Option<[f64; 2]>,
    },
    Mercator {
        true_latitude: f64,
        steps: [f64; 2],
    },
    Stereographic {
        meridian: f64,
        true_latitude: f64,
        steps: [f64; 2],
    },
    Lambert {
        meridian: f64,
        parallels: [f64; 2],
        steps: [f64; 2],
    },
}

/// The two semi-axes in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Earth(pub [f64; 2]);

impl Earth {
    pub(super) const IAU_1965: Self = Self([6_378_160.0, 6_356_775.0]);

    pub(super) fn sphere(radius: f64) -> Self {
        Self([radius; 2])
    }
}

/// The flags of the scanning mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scan(pub u8);

impl Scan {
    /// Whether x, and whether y, falls from the first point on.
    fn descends(self) -> [bool; 2] {
        [self.0 & 0x80 != 0, self.0 & 0x40 == 0]
    }

    fn is_by_columns(self) -> bool {
        self.0 & 0x20 != 0
    }

    fn alternates(self) -> bool {
        self.0 & 0x10 != 0
    }
}

/// The name of a CF grid mapping, and its attributes.
type Mapping = (&'static str, Vec<(&'static str, Vec<f64>)>);

/// A row of a reduced grid: its points, and their longitudes as `start + index × step` from the
/// grid's western edge.
struct Row {
    count: usize,
    start: f64,
    step: f64,
}

impl Grid {
    /// Refuses what cannot be read, and settles the columns to which a reduced grid is interpolated.
    pub(super) fn checked(mut self) -> Result<Self> {
        if self.scan.0 & 0x0f != 0 {
            bail!(
                Unsupported,
                "GRIB's scanning mode {}, with shifted rows, is not read; {REGRID}",
                self.scan.0
            );
        }
        if let Some(&longest) = self.row_lengths.iter().max() {
            if self.scan.is_by_columns() || !matches!(self.layout, Layout::Angular { .. }) {
                bail!(
                    Unsupported,
                    "a GRIB grid that is reduced but not along parallels is not read; {REGRID}"
                );
            }
            // Twice the columns keep the rows that do not line up with them from being blurred.
            self.size[0] = longest.saturating_mul(2);
        }
        let is_too_fine =
            matches!(self.layout, Layout::Angular { gaussian: Some(n), .. } if n > MAX_GAUSSIAN);
        if self.size.contains(&0) {
            bail!(Damaged, "its grid has no points");
        } else if self.size[0].saturating_mul(self.size[1]) > MAX_POINTS || is_too_fine {
            bail!(
                Unsupported,
                "a GRIB grid has more than the limit of {MAX_POINTS} points; cut out a part"
            );
        }
        Ok(self)
    }

    /// The names of the rows' and the columns' dimensions.
    pub(super) fn dimension_names(&self) -> [&'static str; 2] {
        match self.layout {
            Layout::Angular { south_pole: None, .. } => ["latitude", "longitude"],
            Layout::Angular { .. } => ["rlat", "rlon"],
            _ => ["y", "x"],
        }
    }

    /// The coordinate variable of the rows (0) or the columns (1), which ascends.
    pub(super) fn coordinate(self: &std::sync::Arc<Self>, which: usize, name: &str) -> Variable {
        let (standard_name, units) = match self.dimension_names()[which] {
            "latitude" => ("latitude", "degrees_north"),
            "longitude" => ("longitude", "degrees_east"),
            "rlat" => ("grid_latitude", "degrees"),
            "rlon" => ("grid_longitude", "degrees"),
            "y" => ("projection_y_coordinate", "m"),
            _ => ("projection_x_coordinate", "m"),
        };
        let grid = self.clone();
        let read = move |indices: &[Option<usize>]| {
            crate::dataset::Source::read(&Values::from(grid.positions(1 - which)?), indices)
        };
        Variable::new(name, vec![Dimension::new(name, self.size[1 - which])], read)
            .with_text("standard_name", standard_name)
            .with_text("units", units)
    }

    /// The variable that holds the grid mapping, unless x and y are the true longitude and latitude.
    pub(super) fn mapping_variable(&self, name: &str) -> Option<Variable> {
        let (kind, attributes) = self.mapping()?;
        let scalar = Variable::new(name, Vec::new(), Values::Double(ndarray::arr0(0.0).into_dyn()));
        let add = |variable: Variable, (key, numbers): (&str, Vec<f64>)| {
            variable.with_attribute(key, numbers)
        };
        Some(attributes.into_iter().fold(scalar.with_text("grid_mapping_name", kind), add))
    }

    fn mapping(&self) -> Option<Mapping> {
        let signed = |longitude: f64| vec![(longitude + 180.0).rem_euclid(360.0) - 180.0];
        let (name, mut attributes) = match self.layout {
            Layout::Angular { south_pole, .. } => {
                let [longitude, latitude] = south_pole?;
                let pole = vec![
                    ("grid_north_pole_longitude", signed(longitude + 180.0)),
                    ("grid_north_pole_latitude", vec![-latitude]),
                ];
                ("rotated_latitude_longitude", pole)
            }
            Layout::Mercator { true_latitude, steps } => {
                // The meridian is put in the middle, so that no grid crosses the map's edge.
                let [major, minor] = self.earth.0;
                let (sin, cos) = true_latitude.to_radians().sin_cos();
                let radius =
                    major * cos / (1.0 - (1.0 - (minor / major).powi(2)) * sin * sin).sqrt();
                let half = (steps[0] * (self.size[0] - 1) as f64 / 2.0 / radius).to_degrees();
                let middle = self.first[0] + if self.scan.descends()[0] { -half } else { half };
                let origin = ("longitude_of_projection_origin", signed(middle));
                ("mercator", vec![origin, ("standard_parallel", vec![true_latitude])])
            }
            Layout::Stereographic { meridian, true_latitude, .. } => {
                let attributes = vec![
                    ("straight_vertical_longitude_from_pole", signed(meridian)),
                    ("latitude_of_projection_origin", vec![90_f64.copysign(true_latitude)]),
                    ("standard_parallel", vec![true_latitude]),
                ];
                ("polar_stereographic", attributes)
            }
            Layout::Lambert { meridian, parallels, .. } => {
                let attributes = vec![
                    ("longitude_of_central_meridian", signed(meridian)),
                    ("latitude_of_projection_origin", vec![parallels[0]]),
                    ("standard_parallel", parallels.to_vec()),
                ];
                ("lambert_conformal_conic", attributes)
            }
        };
        let [major, minor] = self.earth.0;
        attributes.extend([("semi_major_axis", vec![major]), ("semi_minor_axis", vec![minor])]);
        Some((name, attributes))
    }

    /// The x (axis 0) or y (axis 1) of the columns or rows, in ascending order.
    fn positions(&self, axis: usize) -> Result<Vec<f64>> {
        let count = self.size[axis];
        let (start, step) = match self.layout {
            Layout::Angular { .. } if axis == 0 => {
                let (west, span) = self.longitudes();
                (west, span / count.max(2).saturating_sub(1) as f64)
            }
            Layout::Angular { last, gaussian, .. } => {
                let [south, north] = [f64::min, f64::max].map(|pick| pick(self.first[1], last[1]));
                match gaussian {
                    Some(parallels) => return gaussian_rows(parallels, south, count),
                    None => (south, (north - south) / (count.max(2) - 1) as f64),
                }
            }
            Layout::Mercator { steps, .. }
            | Layout::Stereographic { steps, .. }
            | Layout::Lambert { steps, .. } => {
                let first = self.first_point()?[axis];
                let before = if self.scan.descends()[axis] { (count - 1) as f64 } else { 0.0 };
                (first - before * steps[axis], steps[axis])
            }
        };
        Ok((0..count).map(|index| start + step * index as f64).collect())
    }

    fn first_point(&self) -> Result<[f64; 2]> {
        let (name, attributes) = self.mapping().unwrap_or_default();
        let attribute = |wanted: &str| {
            attributes
                .iter()
                .find(|(key, _)| *key == wanted)
                .map_or(Vec::new(), |(_, numbers)| numbers.clone())
        };
        let projection =
            Projection::from_cf(name, attribute).map_err(|cause| fault!(Damaged, "{cause}"))?;
        Ok(projection.forward(self.first))
    }

    /// The longitudes that the file gives for its western edge and from there to its eastern one.
    fn stated_longitudes(&self) -> (f64, f64) {
        let Layout::Angular { last, south_pole, .. } = self.layout else { return (0.0, 0.0) };
        let [west, east] = if self.scan.descends()[0] {
            [last[0], self.first[0]]
        } else {
            [self.first[0], last[0]]
        };
        let span = if east > west { east - west } else { 360.0 - (west - east).rem_euclid(360.0) };
        // Edition 2 has no negative longitudes, but a grid across its prime meridian needs them.
        let is_west = west >= 180.0 && (south_pole.is_some() || west + span > 360.0 + ROUNDING);
        (if is_west { west - 360.0 } else { west }, span)
    }

    /// The same for the columns that are given out, which differ on a reduced grid.
    fn longitudes(&self) -> (f64, f64) {
        let (west, span) = self.stated_longitudes();
        (west, if self.is_reduced_globe() { 360.0 - 360.0 / self.size[0] as f64 } else { span })
    }

    fn is_reduced_globe(&self) -> bool {
        let reaches_round =
            |&longest: &usize| self.stated_longitudes().1 + 1.5 * 360.0 / longest as f64 > 360.0;
        self.row_lengths.iter().max().is_some_and(reaches_round)
    }

    fn reduced_rows(&self) -> impl Iterator<Item = Row> {
        let (west, span) = self.stated_longitudes();
        let is_global = self.is_reduced_globe();
        let is_gaussian = matches!(self.layout, Layout::Angular { gaussian: Some(_), .. });
        self.row_lengths.iter().map(move |&length| {
            let step = 360.0 / length as f64;
            if is_global || length == 0 {
                Row { count: length, start: 0.0, step }
            } else if is_gaussian {
                // The length is that of the whole parallel, of which only a part is stored.
                let first = ((west - ROUNDING) / step).ceil();
                let last = ((west + span + ROUNDING) / step).floor();
                Row { count: (last - first + 1.0) as usize, start: first * step - west, step }
            } else {
                Row { count: length, start: 0.0, step: span / (length.max(2) - 1) as f64 }
            }
        })
    }

    /// The number of points that are stored.
    pub(super) fn points(&self) -> usize {
        match self.row_lengths.is_empty() {
            true => self.size[0] * self.size[1],
            false => self.reduced_rows().map(|row| row.count).sum(),
        }
    }

    /// Puts one value for each of the [`points`](Self::points) in rows, with x and y ascending.
    ///
    /// An angle is not interpolated along the rows of a reduced grid, since it may wrap round.
    pub(super) fn arrange(&self, mut values: Vec<f32>, is_angle: bool) -> Array2<f32> {
        const COUNTED: &str = "there is a value for each point";
        let [columns, rows] = self.size;
        let [x_descends, y_descends] = self.scan.descends();
        let mut array = if self.row_lengths.is_empty() {
            let shape = if self.scan.is_by_columns() { [columns, rows] } else { [rows, columns] };
            if self.scan.alternates() {
                values.chunks_mut(shape[1]).skip(1).step_by(2).for_each(<[f32]>::reverse);
            }
            let stored = Array2::from_shape_vec(shape, values).expect(COUNTED);
            let mut array = if self.scan.is_by_columns() { stored.reversed_axes() } else { stored };
            if x_descends {
                array.invert_axis(Axis(1));
            }
            array
        } else {
            let spacing = self.longitudes().1 / (columns - 1) as f64;
            let is_global = self.is_reduced_globe();
            let mut rest = values.as_mut_slice();
            let mut filled = Vec::with_capacity(columns * rows);
            for (index, row) in self.reduced_rows().enumerate() {
                let own = rest.split_off_mut(..row.count).expect(COUNTED);
                if x_descends != (self.scan.alternates() && index % 2 == 1) {
                    own.reverse();
                }
                let indices =
                    (0..columns).map(|column| (column as f64 * spacing - row.start) / row.step);
                let last =
                    if is_global { f64::INFINITY } else { row.count.saturating_sub(1) as f64 };
                let indices =
                    indices.map(|at| if is_angle { at.round().clamp(0.0, last) } else { at });
                filled.extend(indices.map(|at| interpolate(own, at, is_global)));
            }
            Array2::from_shape_vec([rows, columns], filled).expect(COUNTED)
        };
        // The corners tell the order of parallels even where a writer has set the flag wrongly.
        let y_descends = match self.layout {
            Layout::Angular { last, .. } => self.first[1] > last[1],
            _ => y_descends,
        };
        if y_descends {
            array.invert_axis(Axis(0));
        }
        array.as_standard_layout().into_owned()
    }
}

/// `count` Gaussian latitudes from the one nearest to `south`. Their sines are the roots of the
/// Legendre polynomial of twice the degree `parallels`.
fn gaussian_rows(parallels: usize, south: f64, count: usize) -> Result<Vec<f64>> {
    let degree = 2 * parallels;
    // Roots are very nearly evenly spaced in latitude, so Newton's method needs few steps.
    let spacing = 180.0 / (degree as f64 + 0.5);
    let first = ((south + 90.0) / spacing - 0.75).round() as usize;
    if first + count > degree {
        bail!(
            Damaged,
            "a Gaussian grid of {degree} parallels cannot have {count} north of {south}°"
        );
    }
    let latitude = |index: usize| {
        let mut x = ((index as f64 + 0.75) * spacing - 90.0).to_radians().sin();
        for _ in 0..3 {
            let next = |[before, value]: [f64; 2], n: f64| {
                [value, ((2.0 * n - 1.0) * x * value - (n - 1.0) * before) / n]
            };
            let [before, value] = (2..=degree).map(|n| n as f64).fold([1.0, x], next);
            x -= value * (1.0 - x * x) / (degree as f64 * (before - x * value));
        }
        x.asin().to_degrees()
    };
    Ok((first..first + count).map(latitude).collect())
}
