//! Sampling each kind of field, in pixels a second, and building meshes, in cells a second.

use std::convert::Infallible;
use std::hint::black_box;

use flowtex::field::{Location, Mesh, MeshField};
use flowtex::ndarray::Array2;
use flowtex::prelude::*;
use flowtex_benches::{LENGTH, Suite, square_view};
use flowtex_testkit::Scene;

/// The side of the picture that is sampled.
const SIDE: usize = 1024;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        grids(suite)?;
        meshes(suite)
    })
}

/// Samples a field tile by tile, as a technique does.
fn sample(suite: &mut Suite, name: &str, size: usize, field: &dyn VectorField, view: &View) {
    suite.time(["sample", name], size, SIDE * SIDE, |_| {
        for tile in view.area().tiles() {
            field.sample(&view.lattice(tile), &mut |_, u, v| _ = black_box((u, v)));
        }
        Ok::<_, Infallible>(())
    });
}

fn grids(suite: &mut Suite) -> flowtex::Result<()> {
    for side in [64, 256, 1024] {
        let scene = Scene::standard(side);
        let view = square_view(&scene.field(), SIDE)?;
        sample(suite, "grid of f32", side, &scene.field(), &view);
        let wide = GridField::from_arrays(scene.u.mapv(f64::from), scene.v.mapv(f64::from))?;
        sample(suite, "grid of f64", side, &wide, &view);
        sample(suite, "grid with gaps", side, &Scene::masked(side).field(), &view);
    }
    let view = View::fit(Window::new(-3.0, 3.0, -3.0, 3.0)?, SIDE)?;
    sample(suite, "formula", SIDE, &"y, (1 - x^2) * y - x".parse::<Formula>()?, &view);
    sample(suite, "closure", SIDE, &from_fn(|x, y| [y, (1.0 - x * x) * y - x]), &view);
    Ok(())
}

fn meshes(suite: &mut Suite) -> flowtex::Result<()> {
    let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, SIDE)?;
    for cells in [6900, 69_000, 690_000_usize] {
        let side = cells.isqrt() + 1;
        let warped = |along: usize, across: usize| {
            (along as f64 + 5.0 * (0.05 * across as f64).sin()) / side as f64
        };
        let x = Array2::from_shape_fn((side, side), |(row, column)| warped(column, row));
        let y = Array2::from_shape_fn((side, side), |(row, column)| warped(row, column));
        let [u, v]: [Vec<f64>; 2] = [&y, &x].map(|c| c.iter().map(|c| (9.0 * c).sin()).collect());
        let build = || {
            let mesh = Mesh::curvilinear(x.view(), y.view(), false)?;
            MeshField::new(mesh, Location::Points, &u, &v)
        };
        suite.time(["mesh", "build"], cells, cells, |_| build());
        suite.time(["mesh", "build and draw"], cells, SIDE * SIDE, |schedule| {
            flowtex::Result::<Image>::Ok(schedule.draw(
                &Lic::new().length(LENGTH),
                build()?,
                &view,
            )?)
        });
        let field = build()?;
        sample(suite, "mesh", cells, &field, &view);
        sample(suite, "mesh, point by point", cells, &from_fn(|x, y| field.at([x, y])), &view);
    }
    Ok(())
}
