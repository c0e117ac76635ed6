use std::sync::Arc;

use anyhow::Result;
use flowtex::field::{Location, Mesh, MeshField};
use flowtex::ndarray::Array2;
use flowtex::prelude::*;

use super::{Arrays, LENGTH, SIDE};
use crate::table::{heading, job, race};

pub(super) fn run() -> Result<()> {
    heading(
        "Meshes",
        "Mesh | Picture, against a uniform grid | Filling alone | Locating each pixel",
    );
    if let Some(path) = crate::shell::real_file("vtk/su2_airfoil_flow.vtu") {
        let dataset = Dataset::open([path])?;
        let read = || Ok(dataset.read(&Selection::new())?.field());
        row("Airfoil, 69,451 cells, whole", &read, Window::new(-57.0, 57.0, -57.0, 57.0)?)?;
        row("Airfoil, close up", &read, Window::new(-0.5, 1.5, -1.0, 1.0)?)?;
    }
    for cells in [69_000, 690_000] {
        let side = f64::from(cells).sqrt() as usize + 1;
        let warped =
            |(a, b): (usize, usize)| (a as f64 + 5.0 * (0.05 * b as f64).sin()) / side as f64;
        let x = Array2::from_shape_fn((side, side), |(row, column)| warped((column, row)));
        let y = Array2::from_shape_fn((side, side), warped);
        let [u, v]: [Vec<f64>; 2] = [&y, &x].map(|c| c.iter().map(|c| (9.0 * c).sin()).collect());
        let build = || -> Result<Arc<dyn VectorField>> {
            let mesh = Mesh::curvilinear(x.view(), y.view(), false)?;
            Ok(Arc::new(MeshField::new(mesh, Location::Points, &u, &v)?))
        };
        row(&format!("Warped quads, {cells} cells"), &build, Window::new(0.0, 1.0, 0.0, 1.0)?)?;
    }
    Ok(())
}

/// The picture's time includes building the mesh from its arrays.
fn row(name: &str, build: &dyn Fn() -> Result<Arc<dyn VectorField>>, window: Window) -> Result<()> {
    let (view, schedule) = (View::new(window, SIDE, SIDE)?, Schedule::with_threads(1)?);
    let (uniform, field) = (Arrays::standard(), build()?);
    let located = from_fn(|x, y| field.at([x, y]));
    let sample = |field: &dyn VectorField| {
        for tile in view.area().tiles() {
            field.sample(&view.lattice(tile), &mut |_, u, _| _ = std::hint::black_box(u));
        }
        anyhow::Ok(())
    };
    let times = race(vec![
        uniform.job(Lic::new(), 1)?,
        job(|| {
            anyhow::Ok(schedule.render(&*Lic::new().length(LENGTH).renderer(build()?, &view)?)?)
        }),
        job(|| sample(&field)),
        job(|| sample(&located)),
    ])?;
    println!(
        "| {name} | {:.2}× | {:.1} ms | {:.1} ms |",
        times[1] / times[0],
        1e3 * times[2],
        1e3 * times[3]
    );
    Ok(())
}
