//! Each stage on its own, to follow one change at a time. `cargo xtask bench` compares with peers.

use std::hint::black_box;

use criterion::Criterion;
use flowtex::kernel::Filter;
use flowtex::prelude::*;
use flowtex_testkit::{Scene, white_noise};

const SIDE: usize = 512;

fn main() -> flowtex::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let schedule = Schedule::with_threads(1)?;
    let scenes = [
        ("standard", Scene::standard(SIDE)),
        ("masked", Scene::masked(SIDE)),
        ("critical", Scene::critical(SIDE)),
    ];
    let field = scenes[0].1.field();
    let view = Framing::new().size(Size::Width(SIDE)).view(&field.domain())?;

    for (name, scene) in &scenes {
        let renderer = Lic::new().length(60.0).renderer(scene.field(), &view)?;
        criterion
            .bench_function(&format!("lic/{name}"), |b| b.iter(|| schedule.render(&*renderer)));
    }

    let row = white_noise(1, 4096, 1).into_raw_vec_and_offset().0;
    for (name, length) in [("box", 60.0), ("box", 600.0), ("bspline:4", 60.0), ("bspline:4", 600.0)]
    {
        let filter = Filter::new(&name.parse()?, length)?;
        let id = format!("convolve/{name}/{length}");
        criterion.bench_function(&id, |b| b.iter(|| filter.convolve(black_box(&row))));
    }

    criterion.bench_function("streamline", |b| {
        b.iter(|| Tracer::new().trace(&field, black_box([200.0, 300.0]), 200.0));
    });

    let image = Lic::new().render(&field, &view)?;
    let painter = Paint::new().color_by(Speed::of(&field)).painter(&view)?;
    criterion.bench_function("paint", |b| b.iter(|| schedule.install(|| painter.apply(&image))));
    let picture = painter.apply(&image);
    criterion.bench_function("png", |b| {
        b.iter(|| flowtex::io::write_png(&mut Vec::new(), &picture, &[]))
    });

    criterion.final_summary();
    Ok(())
}
