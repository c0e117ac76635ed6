//! Finds and reads coordinates that are given for every node of a grid.

use ndarray::{Array2, ArrayD, ArrayView2, Ix2, s};

use super::chart::{self, Sources};
use super::context::{Array, Context};
use super::fit;
use super::picks::{Kinship, Pick};
use crate::conventions::{self, coordinates::geographic_role};
use crate::dataset::Variable;
use crate::error::{Fault, Outcome, refusal, refuse};
use crate::interpretation::{Answer, Chart, Curves, Evidence, Question};
use crate::selection::Plane;
use crate::vocabulary::{Role, SPACE};

/// Coordinates of two or more dimensions.
pub(super) struct Auxiliary<'d> {
    pub x: &'d Variable,
    pub y: &'d Variable,
    /// The plane that those two span. In an upright section, `y` is the file's z.
    pub plane: Plane,
    /// A z that varies along three of the array's dimensions, and the positions of those.
    pub z: Option<(&'d Variable, Vec<usize>)>,
    /// The positions of the array's dimensions that x and y vary along, in ascending order.
    pub space: Vec<usize>,
}

/// The positions of a coordinate's dimensions that may be of space.
fn extents<'d>(context: &Context<'_, 'd>, coordinate: &Array<'d>) -> Vec<usize> {
    let is_extent = |&position: &usize| {
        coordinate.dimensions[position].len > 1
            && context.dimension_role(coordinate, position) != Some(Role::Time)
    };
    (0..coordinate.rank()).filter(is_extent).collect()
}

/// The coordinates of this role that vary along at least two dimensions.
pub(super) fn with_area<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    has_role: impl Fn(&Variable) -> bool,
) -> Vec<&'d Variable> {
    let mut near = context.coordinates_near(array);
    near.retain(|variable| {
        has_role(variable) && extents(context, &Array::whole(variable)).len() > 1
    });
    near
}

/// The coordinates that fit an array best. `role` tells what each variable is a coordinate of.
pub(super) fn find<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    role: impl Fn(&Variable) -> Option<Role>,
) -> Option<Auxiliary<'d>> {
    let listed: Vec<&str> = array.variable.text("coordinates").split_whitespace().collect();
    let best = |axis: usize, rank: usize| {
        let scored = |variable: &'d Variable| {
            let (space, misfit) = matched(context, array, variable, rank)?;
            let pairs = variable.name.chars().rev().zip(array.name().chars().rev());
            let shared_ending = pairs.take_while(|(a, b)| a == b).count();
            let score = (
                misfit,
                variable
                    .dimensions
                    .iter()
                    .any(|dimension| conventions::face_offset(dimension).is_some()),
                variable.file != array.variable.file,
                !listed.contains(&&variable.name[variable.group().len()..]),
                geographic_role(variable).is_none(),
                variable.group() != array.variable.group(),
                // As in `lon_u` for `u`, or `x_3` for `u_3`.
                std::cmp::Reverse(shared_ending),
            );
            Some((score, variable, space))
        };
        let candidates = with_area(context, array, |variable| role(variable) == Some(SPACE[axis]));
        let best = candidates.into_iter().filter_map(scored).min_by_key(|(score, ..)| *score);
        best.map(|(_, variable, space)| (variable, space))
    };
    let (plane, (x, space), (y, _)) = match [0, 1, 2].map(|axis| best(axis, 2)) {
        [Some(x), Some(y), _] => (Plane::Z, x, y),
        [Some(x), None, Some(z)] => (Plane::Y, x, z),
        [None, Some(y), Some(z)] => (Plane::X, y, z),
        _ => return None,
    };
    Some(Auxiliary { x, y, plane, z: best(2, 3).filter(|_| plane == Plane::Z), space })
}

/// The positions in `array` of the last `rank` dimensions of a coordinate, and how poor the fit is.
fn matched<'d>(
    context: &Context<'_, 'd>,
    array: &Array<'d>,
    coordinate: &'d Variable,
    rank: usize,
) -> Option<(Vec<usize>, usize)> {
    let coordinate = Array::whole(coordinate);
    let extents = extents(context, &coordinate);
    let own: Vec<_> = extents[extents.len().checked_sub(rank)?..]
        .iter()
        .map(|&p| &coordinate.dimensions[p])
        .collect();
    let by_name = own
        .iter()
        .map(|&own| array.dimensions.iter().position(|other| own.is_named && own == other));
    if let Some(mut space) = by_name.collect::<Option<Vec<usize>>>() {
        space.sort_unstable();
        space.dedup();
        if space.len() == rank {
            return Some((space, 0));
        }
    }
    let space: Vec<usize> = (array.rank().checked_sub(rank)?..array.rank()).collect();
    // With a row and a column more than the data, they are the corners of its cells.
    let fits = |&more: &usize| {
        own.iter()
            .zip(&space)
            .all(|(own, &p)| own.len.checked_sub(more) == Some(array.dimensions[p].len))
    };
    let more = (0..=usize::from(rank == 2)).find(fits)?;
    Some((space, 1 + more))
}

pub(super) fn misfit(array: &Array<'_>, coordinate: &Variable) -> Fault {
    let (owner, shape, name, own) =
        (array.name(), array.shape(), &coordinate.name, coordinate.shape());
    refusal!(
        Mismatch,
        "{owner} has shape {shape:?}, which does not fit the coordinate {name} of shape {own:?}"
    )
}

/// Reads a coordinate with the array's dimensions at `space`, at the picked entries of any others.
pub(super) fn read<'d>(
    context: &Context<'_, 'd>,
    (array, space): (&Array<'d>, &[usize]),
    picks: &[Pick],
    coordinate: &'d Variable,
) -> Outcome<ArrayD<f64>> {
    let coordinate = Array::whole(coordinate);
    let positions = fit::positions(context, array, space, &coordinate)
        .ok_or_else(|| misfit(array, coordinate.variable))?;
    let mut part = fit::as_stored(context, &coordinate, &positions, picks, Kinship::Companion)?;
    for (along, &position) in part.axes.iter_mut().zip(space) {
        along.len = array.dimensions[position].len;
    }
    let values = part.read(context.record, None, &|_| {})?.into_f64();
    Ok(if values.is_standard_layout() { values } else { values.as_standard_layout().into_owned() })
}

/// Reads x and y at the samples of an array, in degrees if they are geographic.
pub(super) fn curves<'d>(
    context: &Context<'_, 'd>,
    (array, space): (&Array<'d>, &[usize]),
    picks: &[Pick],
    chart: Chart,
    [x, y]: [&'d Variable; 2],
) -> Outcome<Curves> {
    let plane = |variable| -> Outcome<Array2<f64>> {
        let values = read(context, (array, space), picks, variable)?;
        Ok(values.into_dimensionality::<Ix2>().expect("two dimensions were asked for"))
    };
    let mut xy = [plane(x)?, plane(y)?];
    if xy[0].dim() != xy[1].dim() {
        let [(x, first), (y, second)] = [x, y].map(|variable| (&variable.name, variable.shape()));
        refuse!(
            Mismatch,
            "the coordinates {x} and {y} have the shapes {first:?} and {second:?}; they must be equal"
        );
    }
    let sources: Sources<'d> = [Some(x), Some(y), None];
    let slices = xy.each_mut().map(|c| c.as_slice_mut().expect("the layout is standard"));
    chart::normalize(context, chart, sources, slices);
    let is_geographic = chart == Chart::Geographic;
    if is_geographic {
        drop_placeholders(&mut xy);
    }
    let [rows, columns] = [0, 1].map(|axis| array.dimensions[space[axis]].len);
    if xy[0].dim() != (rows, columns) {
        if xy[0].dim() != (rows + 1, columns + 1) {
            return Err(misfit(array, x));
        }
        let answer = Answer::new(
            Question::Place,
            Evidence::Inferred,
            "the coordinates are the corners of cells",
        );
        context.record.note(answer.because("they have a row and a column more than the data"));
        xy = [centers(&xy[0], is_geographic), centers(&xy[1], false)];
    }
    Ok(Curves { xy, is_geographic })
}

/// Ocean models leave out the processors that hold only land, and write 0 or −1 for both of their
/// coordinates. A true grid never has two neighbours at such a place.
fn drop_placeholders([x, y]: &mut [Array2<f64>; 2]) {
    let is_placeholder = |index: (usize, usize)| {
        x.get(index).is_some_and(|&x| x == y[index] && (x == 0.0 || x == -1.0))
    };
    let has_twin = |&(row, column): &(usize, usize)| {
        let around = [
            (row + 1, column),
            (row, column + 1),
            (row.wrapping_sub(1), column),
            (row, column.wrapping_sub(1)),
        ];
        is_placeholder((row, column))
            && around.into_iter().any(|other| is_placeholder(other) && x[other] == x[(row, column)])
    };
    let dropped: Vec<_> = ndarray::indices(x.dim()).into_iter().filter(has_twin).collect();
    for index in dropped {
        (x[index], y[index]) = (f64::NAN, f64::NAN);
    }
}

fn centers(corners: &Array2<f64>, is_longitude: bool) -> Array2<f64> {
    let first = corners.slice(s![..-1, ..-1]);
    let shortest =
        |step: f64| if is_longitude { step - 360.0 * (step / 360.0).round() } else { step };
    let offset = |other: ArrayView2<'_, f64>| (&other - &first).mapv(shortest);
    let others =
        [s![1.., ..-1], s![..-1, 1..], s![1.., 1..]].map(|part| offset(corners.slice(part)));
    (&others[0] + &others[1] + &others[2]) / 4.0 + first
}
