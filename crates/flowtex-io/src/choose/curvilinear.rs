//! Arrays with coordinates for every sample, and components measured along such a grid.

use super::axes::{self, Role, SPACE};
use super::context::{Array, Context};
use super::placement::{Geometry, Placement, is_y_down};
use super::unstructured::Cloud;
use super::{ComponentFrame, Layout, names, rectilinear};
use crate::Variable;
use crate::dataset::{Cells, Values};
use crate::error::{Result, bail};
use flowtex_field::{Axis, Grid, Location, Mesh, Polar};
use ndarray::{Array2, ArrayD, Ix2, Zip, s};
use std::sync::Arc;

/// The coordinates of a curvilinear grid.
pub(super) struct Curves {
    xy: [Array2<f64>; 2],
    geographic: bool,
}

pub(super) fn place(context: &Context<'_>, array: &Array) -> Result<Option<Placement>> {
    let Some(variables) = find(context, array)? else { return Ok(None) };
    let rank = array.shape().len();
    let geographic =
        variables[..2].iter().all(|variable| axes::geographic_role(variable).is_some());
    let labels = [variables[0], variables[1]].map(axes::label);
    if variables.len() == 3 {
        let coordinates =
            variables.iter().map(|variable| context.read_all(variable)).collect::<Result<_>>()?;
        let (mut cells, shape) = (Cells::default(), variables[0].shape());
        cells.push_block([shape[2], shape[1], shape[0]], 0);
        let cloud = Cloud::new(coordinates, &variables, Location::Points);
        return cloud
            .place(context, array, &[rank - 3, rank - 2, rank - 1], Some(&cells))
            .map(Some);
    }
    let [mut x, mut y] = [last_two(context, variables[0])?, last_two(context, variables[1])?];
    if x.shape() != &array.shape()[rank - 2..] {
        context.note("the coordinates have a row and a column more than the data, so they are taken as the corners of cells".to_owned());
        let middle = |c: &Array2<f64>, turn: f64| {
            let first = c.slice(s![..-1, ..-1]);
            let offset = |other: ndarray::ArrayView2<'_, f64>| {
                (&other - &first)
                    .mapv(|d| if turn > 0.0 { d - turn * (d / turn).round() } else { d })
            };
            (offset(c.slice(s![1.., ..-1]))
                + offset(c.slice(s![..-1, 1..]))
                + offset(c.slice(s![1.., 1..])))
                / 4.0
                + first
        };
        [x, y] = [middle(&x, if geographic { 360.0 } else { 0.0 }), middle(&y, 0.0)];
    }
    let kept = [rank - 2, rank - 1];
    // What `meshgrid` makes is rectilinear, and is faster and smoother as such.
    for transposed in [false, true] {
        let [x, y] = [&x, &y].map(|c| if transposed { c.t() } else { c.view() });
        if x.rows().into_iter().all(|row| row == x.row(0))
            && y.columns().into_iter().all(|column| column == y.column(0))
        {
            let (xs, ys) = (x.row(0).to_vec(), y.column(0).to_vec());
            let (geometry, description) = match (context.selection.polar, geographic) {
                (true, _) => (
                    Geometry::Polar(Polar::grid(&xs, &ys)?),
                    format!("a polar grid of {} × {}", xs.len(), ys.len()),
                ),
                (_, true) => rectilinear::describe(context, array, Grid::geographic(&xs, &ys)?),
                _ => {
                    rectilinear::describe(context, array, Grid::new(Axis::new(xs)?, Axis::new(ys)?))
                }
            };
            let placement = Placement {
                labels,
                ..Placement::new(context, array, &kept, geometry, description)?
            };
            return Ok(Some(if transposed {
                Placement { arrange: Box::new(Values::transposed), ..placement }
            } else {
                placement
            }));
        }
    }
    let mesh = Mesh::curvilinear(x.view(), y.view(), geographic)?.y_down(is_y_down(context, array));
    let description = format!(
        "a curvilinear {} × {} grid{}",
        x.ncols(),
        x.nrows(),
        if geographic { " of longitude and latitude" } else { "" }
    );
    let placement = Placement::new(
        context,
        array,
        &kept,
        Geometry::Mesh(Arc::new(mesh), Location::Points),
        description,
    )?;
    Ok(Some(Placement { labels, curves: Some(Curves { xy: [x, y], geographic }), ..placement }))
}

/// The last two dimensions of a variable, at the first index of any others.
fn last_two(context: &Context<'_>, variable: &Variable) -> Result<Array2<f64>> {
    let indices = vec![Some(0); variable.dimensions.len() - 2];
    let values = context.read(&Array::whole(variable), &indices)?.into_f64();
    Ok(values.into_dimensionality::<Ix2>().expect("two dimensions were left free"))
}

/// The variables that give x and y, and for a solid block z, at each sample.
fn find<'d>(context: &Context<'d>, array: &Array) -> Result<Option<Vec<&'d Variable>>> {
    let (dimensions, owner) = (array.dimensions(), &array.variable);
    let [.., rows, columns] = *dimensions else { return Ok(None) };
    let role_of = |variable: &Variable| {
        axes::polar_role(variable).filter(|_| context.selection.polar).or(axes::role(variable))
    };
    let has_area = |variable: &&Variable| {
        matches!(*variable.shape(), [.., rows, columns] if rows.min(columns) > 1)
            && !variable.key().contains("bounds")
            && !variable.key().contains("bnds")
    };
    let planar: Vec<&Variable> =
        context.near(owner).into_iter().filter(has_area).filter(|v| role_of(v).is_some()).collect();
    let best = |role: Role| {
        let rank = |variable: &Variable| {
            let [.., r, c] = &*variable.dimensions else { return None };
            let is_listed =
                owner.text("coordinates").split_whitespace().any(|name| name == variable.name);
            let more = [0, 1]
                .into_iter()
                .position(|more| [r.len, c.len] == [rows.len + more, columns.len + more])?;
            Some((
                more,
                [r, c] != [rows, columns],
                !is_listed,
                axes::geographic_role(variable).is_none(),
            ))
        };
        planar
            .iter()
            .copied()
            .filter(|v| role_of(v) == Some(role))
            .filter_map(|v| Some((rank(v)?, v)))
            .min_by_key(|&(rank, _)| rank)
            .map(|(_, v)| v)
    };
    let own_axis = axes::coordinate(context, owner, columns);
    let [Some(x), Some(y), z] = SPACE.map(best) else {
        if let Some(stray) =
            planar.iter().find(|v| role_of(v) == Some(Role::X)).filter(|_| own_axis.is_none())
        {
            bail!(
                Selection,
                "{} has shape {:?}, which does not fit the coordinate {} of shape {:?}",
                owner.name,
                array.shape(),
                stray.name,
                stray.shape()
            );
        }
        return Ok(None);
    };
    // Beside true axes, such as those of a projection, a map is needed only for eastward vectors.
    let is_true_axis = own_axis.is_some_and(|axis| {
        !axis.units().is_empty() && axis.units() != "1" && axes::role(axis).is_some()
    });
    let wants_map = context.near(owner).iter().any(|other| {
        other.dimensions.len() > 1 && axes::is_data(other) && names::is_eastward(other)
    });
    if is_true_axis && !wants_map && context.selection.frame != Some(ComponentFrame::Axes) {
        context.note(format!("drawing on the grid's own axes, with components along them; if they are east and north, add --frame axes to use {} and {}", x.name, y.name));
        return Ok(None);
    }
    if x.shape() != y.shape() {
        bail!(
            Selection,
            "the coordinates {} and {} have the shapes {:?} and {:?}; they must be equal",
            x.name,
            y.name,
            x.shape(),
            y.shape()
        );
    }
    let z = z.filter(|z| {
        z.shape() == x.shape()
            && x.dimensions.len() == 3
            && array.shape().ends_with(&x.shape())
            && !columns.is_named
    });
    Ok(Some([Some(x), Some(y), z].into_iter().flatten().collect()))
}

/// Turns components that run along a curvilinear grid to x and y, or to east and north.
pub(super) fn turn(
    context: &Context<'_>,
    placement: &Placement,
    first: &Array,
    pair: [Values; 2],
) -> Result<[Values; 2]> {
    let (variable, asked) = (&first.variable, context.selection.frame);
    let Some(curves) = &placement.curves else { return Ok(pair) };
    let stored = stored_angles(context, variable, curves)?;
    let is_along_grid =
        names::is_along_grid(variable) || (stored.is_some() && !names::is_eastward(variable));
    if !asked.map_or(is_along_grid, |frame| frame == ComponentFrame::Grid) {
        if asked.is_none() && !names::is_eastward(variable) {
            context.note(
                "taking the components as they are; if they run along the grid, add --frame grid"
                    .to_owned(),
            );
        }
        return Ok(pair);
    }
    let (source, angles) = stored.map_or_else(
        || ("the grid's shape".to_owned(), None),
        |(name, angles)| (name, Some(angles)),
    );
    context.note(format!("the components run along the grid, so they are turned by {source}; --frame axes leaves them as they are"));
    let [mut u, mut v]: [ArrayD<f64>; 2] = pair.map(Values::into_f64);
    let swapped = context.selection.layout == Some(Layout::Ij);
    u.indexed_iter_mut().zip(&mut v).for_each(|((index, u), v)| {
        let index = [index[0], index[1]];
        let [along, across] = match &angles {
            Some(angles) => [
                [angles[index].cos(), angles[index].sin()],
                [-angles[index].sin(), angles[index].cos()],
            ],
            None => [!swapped, swapped].map(|columns| curves.tangent(index, usize::from(columns))),
        };
        [*u, *v] = [0, 1].map(|i| *u * along[i] + *v * across[i]);
    });
    Ok([u, v].map(Values::Double))
}

/// The angle in radians from east to the grid's rows, and its source, where the file gives it.
fn stored_angles(
    context: &Context<'_>,
    owner: &Variable,
    curves: &Curves,
) -> Result<Option<(String, Array2<f64>)>> {
    let named = |names: &[&str]| {
        context.near(owner).into_iter().find(|v| {
            names.contains(&v.key().as_str()) && v.shape().ends_with(curves.xy[0].shape())
        })
    };
    if let (Some(cos), Some(sin)) =
        (named(&["cosalpha", "anglecs", "cs"]), named(&["sinalpha", "anglesn", "sn"]))
    {
        let angles = Zip::from(&last_two(context, sin)?)
            .and(&last_two(context, cos)?)
            .map_collect(|sin, &cos| sin.atan2(cos));
        return Ok(Some((format!("{} and {}", cos.name, sin.name), angles)));
    }
    let Some(variable) = named(&["angle", "grid_angle", "angle_rho"]) else { return Ok(None) };
    let angles = last_two(context, variable)?;
    let unit = super::signless::angle_unit(context, variable, angles.iter());
    Ok(Some((variable.name.clone(), angles * unit)))
}

impl Curves {
    /// The unit vector along which one index grows.
    fn tangent(&self, index: [usize; 2], axis: usize) -> [f64; 2] {
        let (mut before, mut after) = (index, index);
        before[axis] = index[axis].saturating_sub(1);
        after[axis] = (index[axis] + 1).min(self.xy[0].shape()[axis] - 1);
        let [mut dx, dy] = self.xy.each_ref().map(|c| c[after] - c[before]);
        if self.geographic {
            dx = (dx - 360.0 * (dx / 360.0).round()) * self.xy[1][index].to_radians().cos();
        }
        [dx, dy].map(|d| d / dx.hypot(dy))
    }
}
