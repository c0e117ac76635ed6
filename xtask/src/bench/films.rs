use anyhow::Result;
use flowtex::prelude::*;
use flowtex_testkit::Scene;

use crate::table::{heading, job, race};

pub(super) fn run() -> Result<()> {
    let (scene, schedule) = (Scene::standard(512), Schedule::with_threads(1)?);
    let view = Framing::new().size(Size::Width(512)).view(&scene.field().domain())?;
    let film = |settings: Loop| {
        let (scene, schedule) = (&scene, &schedule);
        job(move || {
            settings
                .render(Lic::new(), scene.field(), &view, schedule)?
                .try_for_each(|frame| frame.map(drop))
        })
    };
    let still = job(|| anyhow::Ok(schedule.render(&*Lic::new().renderer(scene.field(), &view)?)?));
    let times = race(vec![still, film(Loop::new(20)), film(Loop::new(20).constant_speed(true))])?;
    heading(
        "A loop of 20 frames at 512², in stills",
        "Speed that follows the field | Constant speed",
    );
    println!("| {:.1} | {:.1} |", times[1] / times[0], times[2] / times[0]);
    Ok(())
}
