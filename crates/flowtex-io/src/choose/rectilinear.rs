//! Arrays with a coordinate for each index of each dimension, or with none.

use super::axes::{self, Role, SPACE};
use super::context::{Array, Context};
use super::placement::{Geometry, Placement, is_y_down, slice_plane};
use super::{Layout, Plane};
use crate::Variable;
use crate::dataset::Values;
use crate::error::{Result, bail, fault};
use flowtex_field::{Axis, Grid, Polar};

/// One direction of space in an array.
pub(super) struct Line<'d> {
    dimension: usize,
    variable: Option<&'d Variable>,
    pub coordinates: Vec<f64>,
    /// Whether the values are those of cells, which reach half a step further.
    is_centered: bool,
}

pub(super) fn place(context: &Context<'_>, array: &Array, is_spatial: bool) -> Result<Placement> {
    let (shape, name) = (array.shape(), &array.variable.name);
    if shape.len() < 2 {
        bail!(
            Selection,
            "{name} has shape {shape:?} and no x and y of that length; a field needs rows and columns, or coordinates for each point, which --coords X,Y names"
        );
    }
    let mut lines = Vec::new();
    for (dimension, variable) in find_lines(context, array, is_spatial)? {
        lines.push(Line::new(context, array, dimension, variable)?);
    }
    let (plane, slice) = choose_plane(context, array, &lines)?;
    let [x, y] = plane.others().map(|axis| &lines[axis]);
    if let Some(line) = [x, y].into_iter().find(|line| line.coordinates.len() < 2) {
        bail!(
            Selection,
            "{name} has shape {shape:?}, with just one entry along {}; a field needs at least 2 rows and 2 columns",
            array.dimensions()[line.dimension].name
        );
    }
    let mut kept = vec![x.dimension, y.dimension];
    kept.extend(slice.map(|_| lines[plane as usize].dimension));
    let (geometry, description) = geometry(context, array, [x, y])?;
    let mut placement = Placement::new(context, array, &kept, geometry, description)?;
    if let Some(position) = slice {
        let line = &lines[plane as usize];
        let with = |(index, weight)| {
            let mut indices = placement.parts[0].0.clone();
            indices[line.dimension] = Some(index);
            (indices, weight)
        };
        placement.parts = line.around(position)?.into_iter().map(with).collect();
    }
    if x.dimension < y.dimension {
        placement.arrange = Box::new(Values::transposed);
    }
    (placement.plane, placement.slice) = (plane.others(), slice.map(|position| (plane, position)));
    if !context.selection.polar {
        placement.labels = [(x, "x"), (y, "y")]
            .map(|(line, name)| line.variable.map_or(name.to_owned(), axes::label));
    }
    close_seams(context, array, &mut placement, [x, y])?;
    Ok(placement)
}

/// The dimension and the coordinate variable of x, of y, and of z if there is one.
pub(super) fn find_lines<'d>(
    context: &Context<'d>,
    array: &Array,
    is_spatial: bool,
) -> Result<Vec<(usize, Option<&'d Variable>)>> {
    let (dimensions, owner, selection) = (array.dimensions(), &array.variable, context.selection);
    let rank = dimensions.len();
    let role_of = |variable: &Variable| axes::polar_role(variable).or(axes::role(variable));
    let loose = SPACE.map(|role| {
        let fits = |variable: &&Variable| {
            variable.shape().iter().filter(|&&len| len > 1).count() == 1
                && role_of(variable) == Some(role)
                && (!dimensions[rank - 1].is_named
                    || !variable.dimensions[0].is_named
                    || (role != Role::Z && !dimensions.contains(&&variable.dimensions[0])))
        };
        context.near(owner).into_iter().find(fits)
    });
    let roles: Vec<_> = dimensions
        .iter()
        .map(|dimension| axes::dimension_role(context, owner, dimension))
        .collect();
    let has_depth = selection.slice.is_some() || loose[2].is_some() || is_spatial;
    let unknown = |axis: &usize| {
        roles[*axis].is_none()
            || (rank == 2 && !SPACE[..2].contains(&roles[*axis].unwrap_or(Role::X)))
    };
    let mut spare: Vec<usize> = (0..rank)
        .filter(|axis| {
            unknown(axis) && (rank == 2 || context.chosen(array, dimensions[*axis]).is_none())
        })
        .collect();
    spare.drain(
        ..spare.len().saturating_sub(if has_depth && !dimensions[rank - 1].is_named {
            3
        } else {
            2
        }),
    );

    // Coordinates of different lengths show the layout; otherwise it is as the user says.
    let matches = |order: &mut dyn Iterator<Item = &usize>| {
        order.zip(loose).all(|(&axis, variable)| {
            variable.is_none_or(|v| {
                [0, 1].map(|more| dimensions[axis].len + more).contains(&v.shape().iter().product())
            })
        })
    };
    let exact = |axis: Option<&usize>| {
        axis.zip(loose[0])
            .is_some_and(|(&axis, x)| dimensions[axis].len == x.shape().iter().product::<usize>())
    };
    let shown = matches(&mut spare.iter())
        && (!matches(&mut spare.iter().rev()) || (exact(spare.first()) && !exact(spare.last())));
    if selection.layout.map_or(shown, |layout| layout == Layout::Ij) {
        if selection.layout.is_none() {
            context.note("the lengths of x and y show that the arrays are [x, y]".to_owned());
        }
        spare.reverse();
    } else if selection.layout.is_none()
        && spare.len() >= 2
        && loose[0].is_none_or(|_| matches(&mut spare.iter()))
    {
        context.note("reading the arrays as [y, x]; use --layout ij if they are [x, y]".to_owned());
    }

    let mut lines = Vec::new();
    for (role, loose) in SPACE.into_iter().zip(loose) {
        let stated = roles
            .iter()
            .rposition(|found| *found == Some(role))
            .filter(|_| rank > 2 || role != Role::Z);
        match stated.or_else(|| spare.pop()) {
            Some(axis) => {
                lines.push((axis, axes::coordinate(context, owner, dimensions[axis]).or(loose)))
            }
            None if role == Role::Z => {}
            None => bail!(
                Selection,
                "{} has no dimension left for {role:?} among {:?}",
                owner.name,
                dimensions.iter().map(|d| &d.name).collect::<Vec<_>>()
            ),
        }
    }
    Ok(lines)
}

/// The axis that the picture lies across, and where along it, if that takes a slice.
fn choose_plane(
    context: &Context<'_>,
    array: &Array,
    lines: &[Line<'_>],
) -> Result<(Plane, Option<f64>)> {
    let asked = context.selection.slice;
    let [x, y, z] = lines else {
        if asked.is_some()
            && context.dataset.variables().all(|variable| variable.dimensions.len() < 3)
        {
            bail!(
                Selection,
                "--slice needs 3-D data, but {} has shape {:?}",
                array.variable.name,
                array.shape()
            );
        }
        return Ok((Plane::Z, None));
    };
    let is_chosen =
        |line: &Line<'_>| context.chosen(array, array.dimensions()[line.dimension]).is_some();
    let is_volume =
        context.file(&array.variable).is_volume || !array.dimensions()[z.dimension].is_named;
    let flat = Plane::ALL.iter().rev().find(|&&plane| {
        lines[plane as usize].coordinates.len() == 1 || is_chosen(&lines[plane as usize])
    });
    let (plane, position) = match flat {
        Some(&plane) if asked.is_none_or(|(axis, _)| axis == plane) => (plane, None),
        None if asked.is_none() && !is_volume => (Plane::Z, None),
        _ => {
            let (plane, position) = slice_plane(context, [x, y, z].map(Line::extent), true);
            (plane, Some(position))
        }
    };
    if plane != Plane::Z
        && lines.iter().any(|line| line.variable.and_then(axes::geographic_role).is_some())
    {
        bail!(
            Unsupported,
            "an upright section of a map would mix degrees with heights; slice across z, or pick a level with --select"
        );
    }
    Ok((plane, position))
}

impl<'d> Line<'d> {
    pub(super) fn new(
        context: &Context<'_>,
        array: &Array,
        dimension: usize,
        variable: Option<&'d Variable>,
    ) -> Result<Self> {
        let len = crate::dataset::checked_count([array.shape()[dimension]])?;
        let Some(source) = variable else {
            return Ok(Self {
                dimension,
                variable,
                coordinates: (0..len).map(|i| i as f64).collect(),
                is_centered: true,
            });
        };
        let (mut coordinates, mut is_centered) =
            (context.read_all(source)?, source.text("location") == "cell");
        if coordinates.len() == len + 1 {
            context.note(format!(
                "{} has one entry more than the data, so it is taken as the edges of cells",
                source.name
            ));
            (coordinates, is_centered) =
                (coordinates.windows(2).map(|edges| edges[0].midpoint(edges[1])).collect(), true);
        } else if coordinates.len() != len {
            bail!(
                Selection,
                "{} has {} coordinates, which does not fit {} of shape {:?}",
                source.name,
                coordinates.len(),
                array.variable.name,
                array.shape()
            );
        }
        Ok(Self { dimension, variable, coordinates, is_centered })
    }

    pub(super) fn axis(&self) -> Result<Axis> {
        let name = self.variable.map_or("an axis", |variable| &variable.name);
        let axis = Axis::new(self.coordinates.iter().copied())
            .map_err(|cause| fault!(Unsupported, "in {name}, {cause}"))?;
        Ok(if self.is_centered { axis.centered() } else { axis })
    }

    fn extent(&self) -> [f64; 2] {
        self.axis().map_or([self.coordinates[0]; 2], |axis| axis.extent())
    }

    /// The one or two planes that make up a slice, with the weight of each.
    fn around(&self, position: f64) -> Result<Vec<(usize, f64)>> {
        let [min, max] = self.axis()?.extent();
        if !(min - 1e-6 * (max - min)..=max + 1e-6 * (max - min)).contains(&position) {
            return Err(flowtex_field::Error::SliceOutside { position, min, max }.into());
        }
        let c = &self.coordinates;
        let low = c[1..c.len() - 1].partition_point(|&value| (value <= position) == (c[0] < c[1]));
        Ok(match (position - c[low]) / (c[low + 1] - c[low]) {
            ..1e-6 => vec![(low, 1.0)],
            0.999_999.. => vec![(low + 1, 1.0)],
            t => vec![(low, 1.0 - t), (low + 1, t)],
        })
    }
}

fn geometry(
    context: &Context<'_>,
    array: &Array,
    [x, y]: [&Line<'_>; 2],
) -> Result<(Geometry, String)> {
    let has = |test: fn(&Variable) -> Option<Role>| [x, y].map(|line| line.variable.and_then(test));
    let size = format!("{} × {}", x.coordinates.len(), y.coordinates.len());
    if context.selection.polar {
        let Some(angle) = y.variable.filter(|_| x.variable.is_some()) else {
            bail!(
                Selection,
                "--polar needs coordinates: the radii as x or r, and the angles as y or theta"
            );
        };
        let unit = if angle.units().starts_with("deg") { 1_f64.to_radians() } else { 1.0 };
        let angles: Vec<f64> = y.coordinates.iter().map(|angle| angle * unit).collect();
        return Ok((
            Geometry::Polar(Polar::grid(&x.coordinates, &angles)?),
            format!("a polar grid of {size}"),
        ));
    } else if has(axes::polar_role).iter().all(Option::is_some) {
        bail!(Selection, "the coordinates are a radius and an angle; add --polar");
    } else if x.variable.is_none() && y.variable.is_none() {
        context
            .note("there are no coordinates, so the samples are taken as square pixels".to_owned());
    }
    let is_map = has(axes::geographic_role) == [Some(Role::X), Some(Role::Y)];
    let grid = if is_map {
        Grid::geographic(&x.coordinates, &y.coordinates)?
    } else {
        Grid::new(x.axis()?, y.axis()?)
    };
    Ok(describe(context, array, grid))
}

/// Applies the selection to a grid, and puts it in words.
pub(super) fn describe(context: &Context<'_>, array: &Array, grid: Grid) -> (Geometry, String) {
    let mut grid = grid.y_down(is_y_down(context, array));
    if let Some(periodic) = context.selection.periodic {
        grid = grid.periodic(periodic);
    }
    let spacing = if grid.x().is_even() && grid.y().is_even() { "an even" } else { "an uneven" };
    let kind = match (grid.domain().is_geographic(), grid.x().is_periodic()) {
        (true, true) => " of longitude and latitude, which wraps",
        (true, false) => " of longitude and latitude",
        _ => "",
    };
    let [rows, columns] = grid.shape();
    (Geometry::Grid(grid), format!("{spacing} {columns} × {rows} grid{kind}"))
}

/// On a periodic axis with coordinates, a last column that repeats the first is the seam itself.
fn close_seams(
    context: &Context<'_>,
    array: &Array,
    placement: &mut Placement,
    lines: [&Line<'_>; 2],
) -> Result<()> {
    let (Some(periodic), Geometry::Grid(grid)) = (context.selection.periodic, &placement.geometry)
    else {
        return Ok(());
    };
    if grid.domain().is_geographic() || lines.iter().any(|line| line.is_centered) {
        return Ok(());
    }
    let values = placement.read(context, array)?.into_f64();
    let mut axes = [grid.x().clone(), grid.y().clone()];
    for (i, axis) in axes.iter_mut().enumerate().filter(|&(i, _)| periodic[i]) {
        let line = |index: usize| values.index_axis(ndarray::Axis(1 - i), index);
        let change = |index: usize| {
            (&line(index) - &line(0)).iter().map(|d| d.abs()).filter(|d| !d.is_nan()).sum::<f64>()
        };
        let c = axis.coordinates();
        if change(c.len() - 1) < 1e-3 * change(1) {
            context.note(format!(
                "the last {} repeats the first, so it is the seam",
                ["column", "row"][i]
            ));
            *axis = axis.clone().with_period(c[c.len() - 1] - c[0])?;
        }
    }
    let [x, y] = axes;
    placement.geometry = Geometry::Grid(Grid::new(x, y).y_down(is_y_down(context, array)));
    Ok(())
}
