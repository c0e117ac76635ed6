use anyhow::Result;
use flowtex::aniso::Sampler;
use flowtex::prelude::*;

use crate::table::{heading, job, race};

/// The side of a square that holds about 100,000 disks of diameter 1.
const SIDE: f64 = 401.0;

pub(super) fn run() -> Result<()> {
    let disks = |_: f64, _: f64| [[4.0, 0.0], [0.0, 4.0]];
    let window = Window::new(0.0, SIDE, 0.0, SIDE)?;
    let ours = || anyhow::Ok(Sampler::new().sample(&disks, window)?.ellipses().len());
    let peer = |side| {
        fast_poisson::Poisson2D::new().with_dimensions([side; 2], 1.0).with_seed(1).generate().len()
    };
    // The peer packs at another density, so its square is scaled to hold as many.
    let peer_side = SIDE * (ours()? as f64 / peer(SIDE) as f64).sqrt();
    let times = race(vec![job(ours), job(|| anyhow::Ok(peer(peer_side)))])?;

    heading("Packing", "Sampler | Samples | Time | For a sample");
    let rows = [("flowtex", ours()?), ("`fast_poisson`", peer(peer_side))];
    for ((name, count), time) in rows.into_iter().zip(times) {
        let each = 1e6 * time / count as f64;
        println!("| {name} | {count} | {:.0} ms | {each:.1} µs |", 1e3 * time);
    }
    Ok(())
}
