use anyhow::Result;
use flowtex::aniso::Sampler;
use flowtex::prelude::*;
use flowtex_testkit::Scene;

use super::Arrays;
use crate::table::{heading, job, race};

pub(super) fn run() -> Result<()> {
    let square = |side: f64| Window::new(0.0, side, 0.0, side);
    let disks = |_: f64, _: f64| [[4.0, 0.0], [0.0, 4.0]];
    let graded =
        |x: f64, _: f64| [0, 1].map(|i| [0, 1].map(|j| f64::from(i == j) * 1e4_f64.powf(x / 12.5)));
    let schedule = Schedule::with_threads(1)?;
    let count = |side| anyhow::Ok(Sampler::new().sample(&disks, square(side)?)?.ellipses().len());
    let peer = |side| {
        fast_poisson::Poisson2D::new().with_dimensions([side; 2], 1.0).with_seed(1).generate().len()
    };

    let sides = [127.0, 401.0, 1270.0];
    let peer_side = sides[1] * (count(sides[1])? as f64 / peer(sides[1]) as f64).sqrt();
    let mut jobs: Vec<_> = sides.map(|side| job(move || count(side))).into();
    jobs.push(job(|| anyhow::Ok(peer(peer_side))));
    jobs.push(job(|| anyhow::Ok(Sampler::new().sample(&graded, square(12.5)?)?)));
    let times = race(jobs)?;
    heading("Packing", "Sampler | Samples | Time | For a sample");
    let names =
        ["flowtex", "flowtex", "flowtex", "`fast_poisson`", "flowtex, sizes differing 100-fold"];
    let counts = [
        count(sides[0])?,
        count(sides[1])?,
        count(sides[2])?,
        peer(peer_side),
        Sampler::new().sample(&graded, square(12.5)?)?.ellipses().len(),
    ];
    for ((name, count), time) in names.iter().zip(counts).zip(times) {
        println!(
            "| {name} | {count} | {:.0} ms | {:.1} µs |",
            1e3 * time,
            1e6 * time / count as f64
        );
    }

    let (window, arrays) = (square(80.0)?, Arrays::new(Scene::standard(512), 512));
    let turning = |x: f64, y: f64| {
        let (x, y, square) = (x - 40.0, y - 40.0, (x - 40.0).powi(2) + (y - 40.0).powi(2) + 1e-9);
        [
            [2.0 + 6.0 * x * x / square, 6.0 * x * y / square],
            [6.0 * x * y / square, 2.0 + 6.0 * y * y / square],
        ]
    };
    let relaxed = |steps| {
        let schedule = &schedule;
        job(move || schedule.install(|| Sampler::new().relax(steps).sample(&turning, window)))
    };
    let times = race(vec![arrays.job(Lic::new(), 1)?, relaxed(0), relaxed(10)])?;
    heading("Relaxation", "Samples | One step, in stills of 512²");
    println!(
        "| {} | {:.2} |",
        Sampler::new().sample(&turning, window)?.ellipses().len(),
        (times[2] - times[1]) / 10.0 / times[0]
    );
    Ok(())
}
