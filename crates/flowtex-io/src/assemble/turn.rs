//! The matrix of a turn at each sample.

use flowtex_geo::Compass;

use crate::error::Result;
use crate::interpretation::{Curves, Layer, Line, Matrix, Part, Record, Samples, Sky, Turn};

/// A matrix in the plane, row by row. Single precision turns a vector by no more than 1e-5°.
pub(super) type Planar = [[f32; 2]; 2];

/// The longest run of a row over which matrices are interpolated.
const LONGEST_RUN: usize = 128;
/// The error that is accepted in the middle of a run, in radians.
const RUN_ERROR: f32 = 2e-4;

fn single(matrix: [[f64; 2]; 2]) -> Planar {
    matrix.map(|row| row.map(|entry| entry as f32))
}

fn rotation(cosine: f64, sine: f64) -> Planar {
    single([[cosine, -sine], [sine, cosine]])
}

/// The matrices of a turn in the plane. They repeat if there are fewer than samples.
pub(super) fn planar(
    turn: &Turn<'_>,
    samples: &Samples<'_>,
    layer: Layer,
    record: &Record,
) -> Result<Vec<Planar>> {
    let read = |part: &Part<'_>| part.read(record, layer, &|_| {}).map(|values| values.into_vec());
    let by_position = |compass: &dyn Fn([f64; 2]) -> Planar| match samples {
        Samples::Lattice(lines) => {
            along_rows(lines, |[row, column], [x, y]| compass([x[column], y[row]]))
        }
        _ => samples.positions(layer).into_iter().map(|[x, y, _]| compass([x, y])).collect(),
    };
    Ok(match (turn, samples) {
        (Turn::Tangents(directions), Samples::Curvilinear(curves)) => {
            let matrix = |(row, column)| {
                let [x, y] = directions
                    .map(|(axis, sign)| curves.tangent([row, column], axis).map(|c| c * sign));
                single([[x[0], y[0]], [x[1], y[1]]])
            };
            ndarray::indices(curves.xy[0].dim()).into_iter().map(matrix).collect()
        }
        (Turn::Angle(angle), _) => {
            read(angle)?.into_iter().map(|angle| rotation(angle.cos(), angle.sin())).collect()
        }
        (Turn::CosineAndSine([cosine, sine]), _) => {
            // Averaging between faces shortens the pair, and packing rounds it.
            let matrix = |(cosine, sine): (f64, f64)| {
                let length = (cosine * cosine + sine * sine).sqrt();
                rotation(cosine / length, sine / length)
            };
            read(cosine)?.into_iter().zip(read(sine)?).map(matrix).collect()
        }
        (Turn::Projection(projection), _) => {
            by_position(&|point| single(projection.compass(point).to_grid_matrix()))
        }
        (Turn::Meridians, _) => {
            by_position(&|[_, latitude]| single([[1.0, 0.0], [0.0, latitude.to_radians().cos()]]))
        }
        (Turn::Sky(sky), _) => match sky.projection {
            Some(_) => by_position(&|pixel| on_sky(sky, pixel)),
            None => vec![on_sky(sky, [0.0; 2])],
        },
        (Turn::Graticule(curves), Samples::Lattice(lines)) => {
            along_rows(lines, |index, lines| on_graticule(curves, index, lines))
        }
        _ => unreachable!("a plan has only the turns that fit its site"),
    })
}

fn on_sky(sky: &Sky, pixel: [f64; 2]) -> Planar {
    let [along_x, along_y] = sky.steps;
    let [x, y] = [0, 1].map(|axis| pixel[axis] - sky.reference[axis]);
    let upright =
        || Compass::from_neighbors([0.0; 2], [[0.0; 2], [1e-6, 0.0]], [[0.0; 2], [0.0, 1e-6]]);
    let point = [0, 1].map(|i| x * along_x[i] + y * along_y[i]);
    let compass = sky.projection.map_or_else(upright, |projection| projection.compass(point));
    single(compass.with_steps(sky.steps).to_grid_matrix())
}

fn on_graticule(curves: &Curves, index: [usize; 2], [x, y]: [&[f64]; 2]) -> Planar {
    let node = curves.at(index);
    let [(along_x, dx), (along_y, dy)] = [(1, x), (0, y)].map(|(axis, coordinates)| {
        let ends = curves.neighbors(index, axis);
        let [before, after] = ends.map(|end| usize::from(end != node && end[0].is_finite()));
        (ends, coordinates[index[axis] + after] - coordinates[index[axis] - before])
    });
    let compass = Compass::from_neighbors(node, along_x, along_y);
    single(compass.with_steps([[1.0 / dx, 0.0], [0.0, 1.0 / dy]]).to_grid_matrix())
}

/// The matrices on a lattice's x and y. A projection is costly and its matrix varies slowly, so
/// that is interpolated along each row wherever the error is negligible.
fn along_rows(lines: &[Line], matrix: impl Fn([usize; 2], [&[f64]; 2]) -> Planar) -> Vec<Planar> {
    let [x, y] = [1, 2].map(|from_end| &lines[lines.len() - from_end].coordinates[..]);
    let mut matrices = vec![Planar::default(); x.len() * y.len()];
    for (row, out) in matrices.chunks_mut(x.len()).enumerate() {
        let exact = |column: usize| matrix([row, column], [x, y]);
        let last = x.len() - 1;
        (out[0], out[last]) = (exact(0), exact(last));
        fill(out, 0, &exact);
    }
    matrices
}

/// Fills a run whose ends are known. `start` is the column of its first matrix.
fn fill(run: &mut [Planar], start: usize, exact: &dyn Fn(usize) -> Planar) {
    let last = run.len() - 1;
    if last < 2 {
        return;
    }
    let (from, to, middle) = (run[0], run[last], last / 2);
    let blend = |index: usize| {
        let weight = index as f32 / last as f32;
        [0, 1].map(|i| [0, 1].map(|j| from[i][j] + weight * (to[i][j] - from[i][j])))
    };
    let truth = exact(start + middle);
    let is_close = |(a, b): (&f32, &f32)| (a - b).abs() < RUN_ERROR;
    if last <= LONGEST_RUN
        && truth.as_flattened().iter().zip(blend(middle).as_flattened()).all(is_close)
    {
        (1..last).for_each(|index| run[index] = blend(index));
    } else {
        run[middle] = truth;
        fill(&mut run[..=middle], start, exact);
        fill(&mut run[middle..], start + middle, exact);
    }
}

/// The matrix of a cylindrical or spherical turn at a point. Its columns are the unit vectors.
pub(super) fn spatial(turn: &Turn<'_>, point: [f64; 3]) -> Matrix {
    let pole = if let Turn::Spherical { pole } = turn { *pole } else { 2 };
    let [a, b] = if pole == 2 { [0, 1] } else { [0, 2] };
    let distance = point[a].hypot(point[b]);
    let (cosine, sine) =
        if distance > 0.0 { (point[a] / distance, point[b] / distance) } else { (1.0, 0.0) };
    let [mut outward, mut around, mut axial] = [[0.0; 3]; 3];
    [outward[a], outward[b], around[a], around[b], axial[pole]] =
        [cosine, sine, -sine, cosine, 1.0];
    let columns = match turn {
        Turn::Spherical { .. } => {
            let (sine, cosine) = distance.atan2(point[pole]).sin_cos();
            let mix = |out: f64, along: f64| [0, 1, 2].map(|i| out * outward[i] + along * axial[i]);
            [mix(sine, cosine), mix(cosine, -sine), around]
        }
        _ => [outward, around, axial],
    };
    [0, 1, 2].map(|row| columns.map(|column| column[row]))
}
