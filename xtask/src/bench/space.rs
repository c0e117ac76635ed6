use anyhow::Result;
use flowtex::field::Voxels;
use flowtex::prelude::*;
use flowtex::surface::{Surface, SurfaceLic, VolumeLic};

use super::{Arrays, LENGTH, SIDE};
use crate::table::{heading, job, race, seconds};

pub(super) fn run() -> Result<()> {
    let (schedule, arrays) = (&Schedule::with_threads(1)?, Arrays::standard());
    let cases = [(64, 1448), (64, 2896), (202, 2896)];
    let mut jobs = vec![arrays.job(Lic::new(), 1)?];
    for (cells, resolution) in cases {
        let place = |i: usize| [i % (cells + 1), i / (cells + 1)].map(|c| c as f64 / cells as f64);
        let points: Vec<_> = (0..(cells + 1).pow(2))
            .map(place)
            .map(|[x, y]| [x, y, 0.02 * (9.0 * x).sin()])
            .collect();
        let vectors: Vec<_> = points
            .iter()
            .map(|point| arrays.scene.at([point[0], point[1]].map(|c| c * SIDE as f64)))
            .map(|[u, v]| [u, v, 0.0])
            .collect();
        let quads = (0..cells * cells)
            .map(move |i| [0, 1, cells + 2, cells + 1].map(|offset| i + i / cells + offset));
        let lic = SurfaceLic::new().length(LENGTH).resolution(resolution);
        jobs.push(job(move || {
            schedule.install(|| lic.render(&Surface::new(points.clone(), quads.clone())?, &vectors))
        }));
    }
    let times = race(jobs)?;
    heading("Surfaces", "Triangles | Texels on them | Time | A texel, in pixels of the plane");
    for ((cells, resolution), time) in cases.into_iter().zip(&times[1..]) {
        let texels = resolution * resolution / 2;
        println!(
            "| {} | {texels} | {:.0} ms | {:.1} |",
            2 * cells * cells,
            1e3 * time,
            time / texels as f64 / (times[0] / (SIDE * SIDE) as f64)
        );
    }

    let abc = |axis: usize| {
        Voxels::from_fn([0.0; 3], [0.05; 3], [128; 3], |p| {
            p[(axis + 2) % 3].sin() + 0.8 * p[(axis + 1) % 3].cos()
        })
    };
    let flow = [abc(0)?, abc(1)?, abc(2)?];
    let fast = race(vec![job(|| VolumeLic::new().render(&flow))])?[0];
    let exact = seconds(&mut job(|| VolumeLic::new().exact(true).render(&flow)))?;
    heading("A volume of 128³, with streaks of 30 voxels, on all cores", "Fast | Exact | Ratio");
    println!("| {fast:.2} s | {exact:.1} s | {:.0}× |", exact / fast);
    Ok(())
}
