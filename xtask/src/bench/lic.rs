use anyhow::{Context, Result};
use flowtex::field::Orientation;
use flowtex::lic::Tracing;
use flowtex::ndarray::{Array2, Axis};
use flowtex::prelude::*;
use flowtex_simd::SimdLevel;
use flowtex_testkit::Scene;

use super::peer::Peer;
use super::{Arrays, LENGTH, SIDE, fidelity, samples_per_pixel};
use crate::table::{ROUNDS, heading, job, race};

fn turbulent() -> Result<Option<Scene>> {
    let Some(path) = crate::shell::real_file("netcdf/example_data_HIT.nc") else { return Ok(None) };
    let dataset = Dataset::open([path])?;
    let component = |name: &str| -> Result<Array2<f32>> {
        let variable =
            dataset.variables().find(|v| v.name() == name).context("no such variable")?;
        let plane = variable.values()?.index_axis_move(Axis(0), 0);
        Ok(plane.mapv(|value| value as f32).into_dimensionality()?)
    };
    Ok(Some(Scene { u: component("velocity_x")?, v: component("velocity_y")? }))
}

pub(super) fn scenes() -> Result<()> {
    let scenes = [
        ("Standard", Some(Scene::standard(SIDE))),
        ("Turbulent", turbulent()?),
        ("Masked", Some(Scene::masked(SIDE))),
        ("Critical points", Some(Scene::critical(SIDE))),
    ];
    heading(
        &format!("Against rLIC, with {}", SimdLevel::best()),
        "Scene | rLIC | 1 thread | 2 threads | Fidelity | rLIC's fidelity | Samples a pixel",
    );
    for (name, scene) in scenes {
        let Some(scene) = scene else { continue };
        let (arrays, lic) = (Arrays::new(scene, SIDE), Lic::new());
        let mut peer = Peer::start(&arrays, "rlic-box")?;
        let (theirs, ours) =
            peer.race(vec![arrays.job(lic.clone(), 1)?, arrays.job(lic.clone(), 2)?])?;
        let [one, two] =
            [0, 1].map(|i| format!("{:.1} ms, {:.1}×", 1e3 * ours[i], theirs / ours[i]));
        let (image, oracle) = (arrays.draw(&lic, &Schedule::new())?, arrays.oracle());
        println!(
            "| {name} | {:.0} ms | {one} | {two} | {:.3} | {:.3} | {:.1} |",
            1e3 * theirs,
            fidelity(image.values(), &oracle),
            fidelity(peer.picture()?.view(), &oracle),
            samples_per_pixel(&image),
        );
    }
    Ok(())
}

pub(super) fn instruction_sets() -> Result<()> {
    let (arrays, levels) = (Arrays::standard(), SimdLevel::available());
    let job = |&level| arrays.job(Lic::new().tracing(Tracing::new().simd_level(level)), 1);
    let (theirs, ours) =
        Peer::start(&arrays, "rlic-box")?.race(levels.iter().map(job).collect::<Result<_>>()?)?;
    heading("Instruction sets", "Instructions | 1 thread | Against rLIC | Share of the best speed");
    for (level, time) in levels.iter().zip(&ours) {
        println!(
            "| {level} | {:.1} ms | {:.1}× | {:.0}% |",
            1e3 * time,
            theirs / time,
            100.0 * ours[0] / time
        );
    }
    Ok(())
}

pub(super) fn settings() -> Result<()> {
    let arrays = Arrays::standard();
    let oracle = arrays.oracle();
    let mut settings = vec![("The default".to_owned(), Lic::new(), true)];
    for quality in [Quality::Draft, Quality::High] {
        settings.push((format!("`--quality {quality}`"), Lic::new().quality(quality), true));
    }
    for kernel in ["triangle", "bspline:4", "catmull-rom", "hann", "gaussian"] {
        settings.push((format!("`--kernel {kernel}`"), Lic::new().kernel(kernel.parse()?), false));
    }
    settings.push((
        "`--length-by speed`".to_owned(),
        Lic::new().length_by(Speed::of(arrays.scene.field())),
        false,
    ));
    settings.push(("`--passes 2`".to_owned(), Lic::new().passes(2), false));
    let schedule = Schedule::with_threads(1)?;
    let view = Framing::new().size(Size::Width(SIDE)).view(&arrays.scene.field().domain())?;
    let hashed = Lic::new().length(LENGTH);
    let mut jobs: Vec<_> =
        settings.iter().map(|(_, lic, _)| arrays.job(lic.clone(), 1)).collect::<Result<_>>()?;
    jobs.push(job(|| schedule.draw(&hashed, arrays.scene.field(), &view)));
    jobs.push(job(|| {
        schedule.draw(&hashed, Orientation::from_doubled(arrays.scene.field()), &view)
    }));
    let times = race(jobs)?;
    heading("Qualities and kernels", "Setting | Cost | Fidelity | Samples a pixel");
    for ((name, lic, is_box), time) in settings.iter().zip(&times) {
        let image = arrays.draw(lic, &Schedule::new())?;
        let score = if *is_box {
            format!("{:.3}", fidelity(image.values(), &oracle))
        } else {
            String::new()
        };
        println!(
            "| {name} | {:.2} | {score} | {:.1} |",
            time / times[0],
            samples_per_pixel(&image)
        );
    }
    for (name, time) in
        ["Hashed noise", "Hashed noise, and no sign"].iter().zip(&times[settings.len()..])
    {
        println!("| {name} | {:.2} | | |", time / times[0]);
    }
    Ok(())
}

/// What a user of the command gets: the first picture of a process, in memory that is still fresh.
pub(super) fn fresh() -> Result<()> {
    let (arrays, flowtex) = (Arrays::standard(), crate::shell::flowtex("")?);
    let mut peer = Peer::start(&arrays, "rlic-box")?;
    let folder = peer.folder().to_owned();
    let cases = [
        ("A still, on 1 thread", "render --threads 1", 1.0),
        ("A still, on 2 threads", "render --threads 2", 1.0),
        ("Each frame of a loop of 20, on 1 thread", "animate --frames 20 --threads 1", 20.0),
    ];
    let options =
        format!("u.npy v.npy --texture texture.npy --size {SIDE} --length {LENGTH} -o out.npy");
    let mut theirs = f64::INFINITY;
    let mut ours = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        theirs = theirs.min(peer.seconds()?);
        for (best, (_, command, frames)) in ours.iter_mut().zip(cases) {
            let mut process = std::process::Command::new(&flowtex);
            process.args(command.split(' ').chain(options.split(' '))).current_dir(&folder);
            *best = best.min(super::scale::measure(&mut process)?.render_seconds / frames);
        }
    }
    heading("In a fresh process", "The standard scene | `render_seconds` | Against rLIC");
    for ((name, ..), time) in cases.iter().zip(ours) {
        println!("| {name} | {:.1} ms | {:.1}× |", 1e3 * time, theirs / time);
    }
    Ok(())
}
