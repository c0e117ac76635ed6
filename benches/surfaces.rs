//! LIC on surfaces, in texels a second, and in volumes, in voxels a second.

use flowtex::field::Voxels;
use flowtex::surface::{Surface, SurfaceLic, VolumeLic};
use flowtex_benches::{LENGTH, Suite};
use flowtex_testkit::Scene;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        surfaces(suite);
        volumes(suite)
    })
}

/// A rippled unit square of quads, with the standard scene on it.
fn surfaces(suite: &mut Suite) {
    const SAMPLES: usize = 256;
    let scene = Scene::standard(SAMPLES);
    for (cells, resolution) in [(64, 1448), (64, 2896), (202, 2896)] {
        let nodes = cells + 1;
        let places =
            (0..nodes * nodes).map(|i| [i % nodes, i / nodes].map(|c| c as f64 / cells as f64));
        let points: Vec<_> = places.clone().map(|[x, y]| [x, y, 0.02 * (9.0 * x).sin()]).collect();
        let flow = places.map(|place| scene.at(place.map(|c| c * SAMPLES as f64)));
        let vectors: Vec<_> = flow.map(|[u, v]| [u, v, 0.0]).collect();
        let quads = (0..cells * cells)
            .map(|cell| [0, 1, nodes + 1, nodes].map(|corner| cell + cell / cells + corner));
        let lic = SurfaceLic::new().length(LENGTH).resolution(resolution);
        // The resolution is the number of texels along the diagonal.
        let texels = resolution * resolution / 2;
        let name = format!("{} triangles", 2 * cells * cells);
        suite.time(["surface", &name], texels, texels, |_| {
            lic.render(&Surface::new(points.clone(), quads.clone())?, &vectors)
        });
    }
}

/// An Arnold-Beltrami-Childress flow.
fn volumes(suite: &mut Suite) -> flowtex::Result<()> {
    for (name, side) in [("fast", 32), ("fast", 64), ("fast", 128), ("exact", 32)] {
        let component = |axis: usize| {
            Voxels::from_fn([0.0; 3], [6.4 / side as f64; 3], [side; 3], |point| {
                point[(axis + 2) % 3].sin() + 0.8 * point[(axis + 1) % 3].cos()
            })
        };
        let flow = [component(0)?, component(1)?, component(2)?];
        let lic = VolumeLic::new().exact(name == "exact");
        suite.time(["volume", name], side, side.pow(3), |_| lic.render(&flow));
    }
    Ok(())
}
