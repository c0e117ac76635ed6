//! The geometry of a list of points, with or without cells.

use flowtex_field::{GriddedPoints, Location, Mesh, Slice, visible_cells};

use super::geometry::Geometry;
use crate::dataset::{Cells, Values};
use crate::error::{Result, bail};
use crate::interpretation::{Answer, Chart, Cloud, Evidence, Question, Record, Site};

pub(super) fn geometry(site: &Site<'_>, cloud: &Cloud<'_>, record: &Record) -> Result<Geometry> {
    let cells = cloud.cells.as_deref().map(|cells| match cloud.location {
        Location::Cells => cells.undivided(),
        _ => std::borrow::Cow::Borrowed(cells),
    });
    match (cells, site.section.cut) {
        (Some(cells), Some(position)) if cloud.has_solids() => slice(site, cloud, &cells, position),
        (Some(cells), _) if cloud.has_polygons() => surface(site, cloud, &cells, record),
        _ => points(site, cloud, record),
    }
}

fn pick(values: Values, indices: &[usize]) -> Vec<f64> {
    let values = values.into_vec();
    indices.iter().map(|&index| values.get(index).copied().unwrap_or(f64::NAN)).collect()
}

/// The picture's x and y of each point.
fn flattened(site: &Site<'_>, cloud: &Cloud<'_>) -> Vec<[f64; 2]> {
    let [x, y] = site.section.plane.others();
    if !site.section.is_tilted() {
        return cloud.points().map(|point| [point[x], point[y]]).collect();
    }
    let along = |axis: [f64; 3], point: [f64; 3]| (0..3).map(|i| axis[i] * point[i]).sum();
    cloud.points().map(|point| site.section.axes.map(|axis| along(axis, point))).collect()
}

fn slice(site: &Site<'_>, cloud: &Cloud<'_>, cells: &Cells, position: f64) -> Result<Geometry> {
    let points: Vec<[f64; 3]> = cloud.points().collect();
    let solids = cells.solids().map(|(_, solid)| solid);
    let (mesh, slice) = Slice::new(&points, solids, site.section.plane as usize, position)?;
    let owners: Vec<usize> = cells.solids().map(|(cell, _)| cell).collect();
    let description = format!("a slice through {} solid cells", owners.len());
    let location = cloud.location;
    let arrange = Box::new(move |values: Values| match location {
        Location::Cells => slice.cell_values(&pick(values, &owners)).into(),
        _ => slice.point_values(&values.into_vec()).into(),
    });
    Ok(Geometry { arrange, ..Geometry::of_mesh(site, mesh, location, description) })
}

fn surface(site: &Site<'_>, cloud: &Cloud<'_>, cells: &Cells, record: &Record) -> Result<Geometry> {
    let (mut owners, mut polygons): (Vec<usize>, Vec<&[usize]>) = cells.polygons().unzip();
    if site.section.is_projected {
        let ([x, y], depth) = (site.section.plane.others(), site.section.plane as usize);
        let points: Vec<[f64; 3]> =
            cloud.points().map(|point| [point[x], point[y], point[depth]]).collect();
        (owners, polygons) = visible_cells(&points, &polygons)?
            .into_iter()
            .map(|i| (owners[i], polygons[i]))
            .unzip();
    }
    let mesh = match site.chart {
        Chart::Geographic => Mesh::geographic(flattened(site, cloud), &polygons)?,
        _ => Mesh::new(flattened(site, cloud), &polygons)?,
    };
    if mesh.dropped_cells() > 0 {
        let answer = Answer::new(
            Question::Missing,
            Evidence::Stated,
            format!("{} cells are left out", mesh.dropped_cells()),
        );
        record.note(answer.because("they have no area"));
    }
    let description = format!("a mesh of {} cells", polygons.len());
    let mut geometry = Geometry::of_mesh(site, mesh, cloud.location, description);
    if cloud.location == Location::Cells {
        let answer = Answer::new(
            Question::Place,
            Evidence::Stated,
            "the values are interpolated between the cells' centres",
        );
        record.note(answer.because("they belong to the cells"));
        geometry.arrange = Box::new(move |values| pick(values, &owners).into());
    }
    Ok(geometry)
}

/// Points with nothing to join them: a grid if they make one, and otherwise triangles.
fn points(site: &Site<'_>, cloud: &Cloud<'_>, record: &Record) -> Result<Geometry> {
    let members = site
        .section
        .cut
        .map(|position| nearest_layer(site, cloud, position, record))
        .transpose()?;
    let mut places = flattened(site, cloud);
    if let Some(members) = &members {
        places = members.iter().map(|&index| places[index]).collect();
    }
    let in_cloud = |pairs: &[[usize; 2]]| -> Vec<[usize; 2]> {
        pairs
            .iter()
            .map(|pair| pair.map(|index| members.as_ref().map_or(index, |members| members[index])))
            .collect()
    };
    let (x, y): (Vec<f64>, Vec<f64>) = places.iter().map(|&[x, y]| (x, y)).unzip();
    let gridded = GriddedPoints::recognize(&x, &y);
    let repeats = gridded
        .as_ref()
        .map_or_else(|| in_cloud(&repeats(&places)), |points| in_cloud(points.repeats()));
    let in_layer = move |values: Values| match &members {
        Some(members) => pick(values, members),
        None => values.into_vec(),
    };
    let Some(points) = gridded else {
        let answer =
            Answer::new(Question::Place, Evidence::Inferred, "the points are triangulated");
        record.note(
            answer
                .because("they are not on a grid")
                .advise("holes and bays wider than a few spacings stay empty".into()),
        );
        let description = format!("{} scattered points", places.len());
        let mesh = Mesh::scattered(places, site.chart == Chart::Geographic)?;
        let arrange = Box::new(move |values| in_layer(values).into());
        return Ok(Geometry {
            arrange,
            repeats,
            ..Geometry::of_mesh(site, mesh, Location::Points, description)
        });
    };
    if points.vacancies() > 0 {
        let answer = Answer::new(
            Question::Missing,
            Evidence::Inferred,
            format!("{} nodes of the grid are gaps", points.vacancies()),
        );
        record.note(answer.because("they have no point"));
    }
    let grid = points.grid();
    let geometry =
        Geometry::of_grid(site, [grid.x().coordinates(), grid.y().coordinates()], || {
            Ok(grid.clone())
        })?;
    let arrange =
        Box::new(move |values| Values::Double(points.arrange(&in_layer(values)).into_dyn()));
    Ok(Geometry { arrange, repeats, ..geometry })
}

/// The points of the layer that is nearest to a cut.
fn nearest_layer(
    site: &Site<'_>,
    cloud: &Cloud<'_>,
    position: f64,
    record: &Record,
) -> Result<Vec<usize>> {
    let plane = site.section.plane;
    let heights = &cloud.coordinates[plane as usize];
    let [min, max] = cloud.extents()[plane as usize];
    let slack = 1e-6 * (max - min);
    if !(min - slack..=max + slack).contains(&position) {
        return Err(flowtex_field::Error::SliceOutside { position, min, max }.into());
    }
    let distance = |height: &f64| (height - position).abs();
    let level = heights
        .iter()
        .copied()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(position);
    let members: Vec<usize> =
        (0..heights.len()).filter(|&i| (heights[i] - level).abs() <= slack).collect();
    // A layer of a block holds about the count to the power 2/3; a line across a tilted plane, 1/2.
    if members.len() < 4 || (members.len() as f64) < 1.5 * (heights.len() as f64).sqrt() {
        bail!(
            Unsupported,
            "the points are scattered in 3-D, with no cells and no layers across {plane}; export a plane or a mesh"
        );
    }
    if distance(&level) > slack {
        let answer = Answer::new(
            Question::Section,
            Evidence::Inferred,
            format!("the nearest layer is drawn, at {plane}={level}"),
        );
        record.note(answer.because("the points lie in layers"));
    }
    Ok(members)
}

fn repeats(places: &[[f64; 2]]) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by(|&a, &b| {
        places[a][0].total_cmp(&places[b][0]).then(places[a][1].total_cmp(&places[b][1]))
    });
    order
        .windows(2)
        .map(|pair| [pair[0], pair[1]])
        .filter(|&[a, b]| places[a] == places[b])
        .collect()
}
