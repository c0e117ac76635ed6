//! Where the samples are.

use std::borrow::Cow;

use flowtex_field::{Axis, Location};
use flowtex_geo::{Compass, Projection};
use ndarray::Array2;

use crate::dataset::Cells;
use crate::error::{Result, fault};
use crate::selection::Plane;

/// The samples, what their coordinates mean, and the plane of them that is shown.
#[derive(Clone, Debug)]
pub(crate) struct Site<'d> {
    pub samples: Samples<'d>,
    pub chart: Chart,
    pub section: Section,
    pub y_down: bool,
    pub periodic: Option<[bool; 2]>,
    /// The place of x and y on the globe, where that is known.
    pub projection: Option<Projection>,
}

/// An axis of a site and one index on it, or `None` for all samples.
pub(crate) type Layer = Option<(usize, usize)>;

impl Site<'_> {
    /// The one or two layers that make up the picture, with the weight of each.
    pub(crate) fn layers(&self) -> Result<Vec<(Layer, f64)>> {
        let (Samples::Lattice(lines), Some(position)) = (&self.samples, self.section.cut) else {
            return Ok(vec![(None, 1.0)]);
        };
        let axis = 2 - self.section.plane as usize;
        let [min, max] = lines[axis].to_axis()?.extent();
        let slack = 1e-6 * (max - min);
        if !(min - slack..=max + slack).contains(&position) {
            return Err(flowtex_field::Error::SliceOutside { position, min, max }.into());
        }
        let c = &lines[axis].coordinates;
        let low = c[1..c.len() - 1].partition_point(|&value| (value <= position) == (c[0] < c[1]));
        let [below, above] = [low, low + 1].map(|index| Some((axis, index)));
        Ok(match (position - c[low]) / (c[low + 1] - c[low]) {
            ..1e-6 => vec![(below, 1.0)],
            0.999_999.. => vec![(above, 1.0)],
            weight => vec![(below, 1.0 - weight), (above, weight)],
        })
    }
}

/// What the picture's two coordinates are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chart {
    Cartesian,
    /// Longitude and latitude in degrees.
    Geographic,
    /// A radius, and an angle in radians.
    Polar,
}

#[derive(Clone, Debug)]
pub(crate) enum Samples<'d> {
    /// Two or three lines, from the last of x, y and z to the first.
    Lattice(Vec<Line>),
    Curvilinear(Curves),
    Points(Cloud<'d>),
}

impl Samples<'_> {
    /// The least and the greatest x, y and z.
    pub(crate) fn extents(&self) -> [[f64; 2]; 3] {
        [0, 1, 2].map(|axis| match self {
            Self::Lattice(lines) => {
                lines.iter().find(|line| line.axis == axis).map_or([0.0; 2], Line::extent)
            }
            Self::Curvilinear(curves) => {
                curves.xy.get(axis).map_or([0.0; 2], |c| extent(c.iter().copied()))
            }
            Self::Points(cloud) => cloud.extents()[axis],
        })
    }

    /// Whether all samples have one z.
    pub(crate) fn is_level(&self) -> bool {
        let [x, y, z] = self.extents().map(|[min, max]| max - min);
        z <= 1e-6 * x.max(y)
    }

    /// The position of each sample of a layer, in the order of the values.
    pub(crate) fn positions(&self, layer: Layer) -> Vec<[f64; 3]> {
        match self {
            Self::Lattice(lines) => {
                let mut along: [&[f64]; 3] = [&[0.0]; 3];
                for (axis, line) in lines.iter().enumerate() {
                    along[line.axis] = match layer {
                        Some((cut, index)) if cut == axis => &line.coordinates[index..=index],
                        _ => &line.coordinates,
                    };
                }
                let [x, y, z] = along;
                let indices = ndarray::indices((z.len(), y.len(), x.len()));
                indices.into_iter().map(|(k, j, i)| [x[i], y[j], z[k]]).collect()
            }
            Self::Curvilinear(Curves { xy: [x, y], .. }) => {
                x.iter().zip(y).map(|(&x, &y)| [x, y, 0.0]).collect()
            }
            Self::Points(cloud) => cloud.positions(),
        }
    }
}

/// The plane that the picture shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    pub plane: Plane,
    /// Where data in three dimensions is cut.
    pub cut: Option<f64>,
    /// Whether a curved surface is seen from one side.
    pub is_projected: bool,
    /// The unit vectors of the picture's x and y.
    pub axes: [[f64; 3]; 2],
}

impl Section {
    pub(crate) fn across(plane: Plane, cut: Option<f64>) -> Self {
        let axes = plane.others().map(|axis| std::array::from_fn(|i| f64::from(i == axis)));
        Self { plane, cut, is_projected: false, axes }
    }

    pub(crate) fn is_horizontal(&self) -> bool {
        self.plane == Plane::Z && !self.is_tilted()
    }

    pub(crate) fn is_tilted(&self) -> bool {
        self.axes != Self::across(self.plane, None).axes
    }
}

/// The coordinates along one axis of a lattice.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// 0, 1 or 2 for x, y or z.
    pub axis: usize,
    pub coordinates: Vec<f64>,
    /// Whether the samples are the centres of cells, which reach half a step further.
    pub is_centered: bool,
    /// What messages call it.
    pub name: String,
}

impl Line {
    pub(crate) fn to_axis(&self) -> Result<Axis> {
        let axis = Axis::new(self.coordinates.iter().copied())
            .map_err(|cause| fault!(Unsupported, "in {}, {cause}", self.name))?;
        Ok(if self.is_centered { axis.centered() } else { axis })
    }

    pub(crate) fn extent(&self) -> [f64; 2] {
        self.to_axis().map_or([self.coordinates[0]; 2], |axis| axis.extent())
    }
}

/// The x and y, or the longitude and latitude, of each node of a curvilinear grid.
#[derive(Clone, Debug)]
pub(crate) struct Curves {
    pub xy: [Array2<f64>; 2],
    pub is_geographic: bool,
}

impl Curves {
    /// Beyond this latitude, meridians converge too fast for differences of longitude.
    const POLAR: f64 = 75.0;

    pub(crate) fn at(&self, index: [usize; 2]) -> [f64; 2] {
        self.xy.each_ref().map(|coordinates| coordinates[index])
    }

    /// The way from one place to a near one, as x and y or as degrees of arc east and north.
    pub(crate) fn offset(&self, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        if !self.is_geographic {
            return [dx, dy];
        }
        let latitude = from[1].midpoint(to[1]).to_radians();
        [(dx - 360.0 * (dx / 360.0).round()) * latitude.cos(), dy]
    }

    /// The nodes before and after one along an axis. A node stands in for a missing neighbour.
    pub(crate) fn neighbors(&self, index: [usize; 2], axis: usize) -> [[f64; 2]; 2] {
        [-1, 1].map(|step| {
            let mut other = index;
            other[axis] = index[axis].wrapping_add_signed(step);
            let exists = self.xy.iter().all(|c| c.get(other).is_some_and(|c| c.is_finite()));
            self.at(if exists { other } else { index })
        })
    }

    /// The unit vector along which the index on `axis` grows.
    pub(crate) fn tangent(&self, index: [usize; 2], axis: usize) -> [f64; 2] {
        let (node, ends) = (self.at(index), self.neighbors(index, axis));
        // A difference to one side gives the direction half a step away, where north is different.
        if self.is_geographic && (node[1].abs() > Self::POLAR || ends.contains(&node)) {
            return Compass::from_neighbors(node, ends, ends).x_direction();
        }
        let [dx, dy] = self.offset(ends[0], ends[1]);
        let length = (dx * dx + dy * dy).sqrt();
        [dx / length, dy / length]
    }

    /// Up to 17 × 17 nodes that are spread over the grid and have a place.
    pub(crate) fn probes(&self) -> impl Iterator<Item = [usize; 2]> {
        let (rows, columns) = self.xy[0].dim();
        let spread = ndarray::indices((17, 17)).into_iter();
        spread
            .map(move |(row, column)| [row * (rows - 1) / 16, column * (columns - 1) / 16])
            .filter(|&index| self.at(index).iter().all(|c| c.is_finite()))
    }
}

/// Points in space, and the cells between them if there are any.
#[derive(Clone, Debug)]
pub(crate) struct Cloud<'d> {
    /// x, y and z, with zeros for one that is not given.
    pub coordinates: [Vec<f64>; 3],
    pub cells: Option<Cow<'d, Cells>>,
    pub location: Location,
}

impl Cloud<'_> {
    pub(crate) fn len(&self) -> usize {
        self.coordinates[0].len()
    }

    pub(crate) fn point(&self, index: usize) -> [f64; 3] {
        self.coordinates.each_ref().map(|coordinates| coordinates[index])
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        (0..self.len()).map(|index| self.point(index))
    }

    /// Where the values are: at the points, or at the centres of the cells.
    fn positions(&self) -> Vec<[f64; 3]> {
        let Some(cells) = self.cells.as_ref().filter(|_| self.location == Location::Cells) else {
            return self.points().collect();
        };
        let center = |corners: &[usize]| {
            let mean = |c: &Vec<f64>| {
                corners.iter().map(|&corner| c[corner]).sum::<f64>() / corners.len() as f64
            };
            self.coordinates.each_ref().map(mean)
        };
        cells.iter().map(|(_, corners)| center(corners)).collect()
    }

    pub(crate) fn extents(&self) -> [[f64; 2]; 3] {
        self.coordinates.each_ref().map(|coordinates| extent(coordinates.iter().copied()))
    }

    pub(crate) fn has_solids(&self) -> bool {
        self.cells.as_ref().is_some_and(|cells| cells.solids().next().is_some())
    }

    pub(crate) fn has_polygons(&self) -> bool {
        self.cells.as_ref().is_some_and(|cells| cells.polygons().next().is_some())
    }
}

/// The least and the greatest of the finite values.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold([f64::MAX, f64::MIN], |[min, max], value| [min.min(value), max.max(value)])
}
