//! Fields in the plane.

use std::sync::Arc;

use flowtex_field::{Grid, Location, Mesh, Rotated, ScalarField, TensorField, VectorField, Window};

use super::algebra::map_pair;
use super::geometry::{Geometry, Shape};
use super::layer::{self, Loader};
use super::masked::{self, Masked};
use super::{meshes, screening};
use crate::dataset::Values;
use crate::error::{Outcome, Result, fault, refuse};
use crate::interpretation::{
    Answer, Chart, Evidence, Layer, Mask, MaskSource, Plan, Question, Record, Samples, Site,
};
use crate::message::Setting;

pub(crate) struct Vectors {
    pub field: Arc<dyn VectorField>,
    pub tensors: Option<TensorField<'static>>,
    /// The kind and size of the grid, in words.
    pub grid: String,
}

pub(crate) fn vectors(plan: &Plan<'_>, record: &Record) -> Outcome<Vectors> {
    let (mut geometry, mut values) = arranged(plan, record)?;
    let mut overlays = Vec::new();
    for mask in &plan.masks {
        let Some(gaps) = overlay(mask, record)? else { continue };
        if let (Shape::Grid(grid), Evidence::Stated) = (&geometry.shape, mask.evidence) {
            masked::blank_covered(grid, &*gaps, &mut values);
        }
        overlays.push(gaps);
    }
    let entries = values.split_off(2);
    screening::note_if_zero(record, &values);
    let is_signed = plan.quantity.is_signed();
    if let (Shape::Grid(grid), true) = (&geometry.shape, is_signed) {
        screening::warn_if_signs_flip(record, [&values[0], &values[1]], grid.shape());
    }
    if matches!(&plan.site.samples, Samples::Lattice(lines) if lines.iter().all(|line| !line.is_centered))
    {
        geometry.close_seams(&plan.site, &values[0], record)?;
    }
    let pair = values.try_into().expect("a vector in the plane has two components");
    let mut field = geometry.field(pair, is_signed)?;
    let mut entries =
        entries.into_iter().map(|values| geometry.scalar(values)).collect::<Result<Vec<_>>>()?;
    for mask in overlays {
        if let Some(entry) = entries.first_mut() {
            let (values, mask) = (entry.clone(), mask.clone());
            *entry = Arc::new(flowtex_field::scalar_from_fn(move |x, y| {
                values.at([x, y]) + mask.at([x, y])[0]
            }));
        }
        field = Arc::new(Masked { field, mask });
    }
    if let Some(degrees) = plan.rotation {
        field = Arc::new(Rotated::new(field, degrees)?);
    }
    let tensors = <[_; 3]>::try_from(entries)
        .ok()
        .map(|[xx, xy, yy]| TensorField::new(xx, xy, yy, field.domain()));
    Ok(Vectors { field, tensors, grid: geometry.description })
}

/// A scalar field and its bounds.
pub(crate) fn scalar(
    plan: &Plan<'_>,
    record: &Record,
) -> Outcome<(Arc<dyn ScalarField>, Option<Window>)> {
    let (geometry, mut values) = arranged(plan, record)?;
    Ok((geometry.scalar(values.remove(0))?, geometry.bounds()))
}

/// The absolute x, y and z of the directions, and for a tensor its fractional anisotropy.
pub(crate) fn directions(plan: &Plan<'_>, record: &Record) -> Outcome<Vec<Arc<dyn ScalarField>>> {
    let geometry = geometry(&plan.site, record)?;
    let values = blended(&plan.site, |layer| Loader { plan, record, layer }.directions())?;
    let scalars = values.into_iter().map(|values| geometry.scalar((geometry.arrange)(values)));
    Ok(scalars.collect::<Result<Vec<_>>>()?)
}

/// The geometry, and the plan's values in its order.
fn arranged(plan: &Plan<'_>, record: &Record) -> Outcome<(Geometry, Vec<Values>)> {
    let geometry = geometry(&plan.site, record)?;
    let values = blended(&plan.site, |layer| Loader { plan, record, layer }.in_plane())?;
    check_repeats(plan, &geometry, &values[0], record)?;
    let values = values.into_iter().map(&geometry.arrange).collect();
    Ok((geometry, values))
}

fn geometry(site: &Site<'_>, record: &Record) -> Outcome<Geometry> {
    let geometry = match &site.samples {
        Samples::Lattice(lines) => {
            let line = |axis: usize| {
                lines.iter().find(|line| line.axis == axis).expect("the plane has two lines")
            };
            let [x, y] = site.section.plane.others().map(line);
            Geometry::of_grid(site, [&x.coordinates, &y.coordinates], || {
                Ok(Grid::new(x.to_axis()?, y.to_axis()?))
            })?
        }
        Samples::Curvilinear(curves) => {
            let [x, y] = &curves.xy;
            let kind = if curves.is_geographic { " of longitude and latitude" } else { "" };
            let description = format!("a curvilinear {} × {} grid{kind}", x.ncols(), x.nrows());
            let mesh = Mesh::curvilinear(x.view(), y.view(), curves.is_geographic)?;
            Geometry::of_mesh(site, mesh, Location::Points, description)
        }
        Samples::Points(cloud) => meshes::geometry(site, cloud, record)?,
    };
    if let Shape::Mesh(mesh, _) = &geometry.shape {
        let repeats = mesh.domain().periods().map(|period| period.is_some());
        if site.chart == Chart::Polar || site.periodic.is_some_and(|periodic| periodic != repeats) {
            refuse!(
                Conflict,
                Setting::Polar,
                " and ",
                Setting::Periodic,
                " need a grid of rows and columns, but this is ",
                geometry.description,
                "; for polar components at Cartesian points, use ",
                Setting::Frame.with("polar")
            );
        }
    }
    Ok(geometry)
}

/// The values of the one layer that is shown, or those between two.
fn blended(site: &Site<'_>, load: impl Fn(Layer) -> Result<Vec<Values>>) -> Result<Vec<Values>> {
    let layers = site.layers()?;
    let first = load(layers[0].0)?;
    let Some(&(layer, weight)) = layers.get(1) else { return Ok(first) };
    // As within a plane, a gap reaches half way to the next sample.
    let blend = |_, [a, b]: [f64; 2]| {
        let (blend, nearest) = (a + weight * (b - a), if weight < 0.5 { a } else { b });
        [if blend.is_finite() { blend } else { nearest }, 0.0]
    };
    Ok(first
        .into_iter()
        .zip(load(layer)?)
        .map(|(a, b)| map_pair(vec![a, b], blend).swap_remove(0))
        .collect())
}

/// Refuses points that are at one place but have different values.
fn check_repeats(
    plan: &Plan<'_>,
    geometry: &Geometry,
    values: &Values,
    record: &Record,
) -> Result<()> {
    let (Samples::Points(cloud), false) = (&plan.site.samples, geometry.repeats.is_empty()) else {
        return Ok(());
    };
    let values = values.clone().into_vec();
    let [_, largest] = crate::interpretation::extent(values.iter().map(|value| value.abs()));
    let differs = |&&[a, b]: &&[usize; 2]| (values[a] - values[b]).abs() > 1e-3 * largest;
    let differing: Vec<_> = geometry.repeats.iter().filter(differs).collect();
    // A few are stations that report twice. Many are time steps or planes that have been mixed.
    let is_scattered = matches!(geometry.shape, Shape::Mesh(..));
    if is_scattered && !differing.is_empty() && 10 * differing.len() < values.len() {
        let value = format!(
            "{} points are left out, though they differ from others at the same place",
            differing.len()
        );
        record.warn(
            Answer::new(Question::Place, Evidence::Assumed, value)
                .advise("keep one entry for each place".into()),
        );
        return Ok(());
    } else if let Some(&&[a, b]) = differing.first() {
        let [x, y] = plan.site.section.plane.others().map(|axis| cloud.point(a)[axis] as f32);
        let name = &plan.quantity.first().variable.name;
        return Err(fault!(
            Unsupported,
            "entries {} and {} of {name} are both at ({x}, {y}) but differ; keep one plane in each \
             file, and give time steps a column called time",
            a + 1,
            b + 1
        ));
    }
    let answer = Answer::new(
        Question::Place,
        Evidence::Inferred,
        format!("{} points are left out", geometry.repeats.len()),
    );
    record.note(answer.because("they repeat others"));
    Ok(())
}

/// A field that is zero where a mask on other samples shows the data, and NaN where it hides it.
fn overlay(mask: &Mask<'_>, record: &Record) -> Outcome<Option<Arc<dyn VectorField>>> {
    let MaskSource::Overlay(overlay) = &mask.source else { return Ok(None) };
    let (part, site) = &**overlay;
    let layers = site.layers()?;
    let nearest = layers.iter().max_by(|a, b| a.1.total_cmp(&b.1)).and_then(|&(layer, _)| layer);
    let Some(hidden) = layer::hidden(mask, std::slice::from_ref(part), nearest, record)? else {
        return Ok(None);
    };
    let geometry = geometry(site, record)?;
    let gaps =
        (geometry.arrange)(Values::Single(hidden.mapv(|hides| if hides { f32::NAN } else { 0.0 })));
    Ok(Some(geometry.field([gaps.clone(), gaps], true)?))
}
