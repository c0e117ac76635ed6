//! The timings of de Leeuw and van Liere, §4.2, in their setting.

use anyhow::Result;
use flowtex::prelude::*;
use flowtex::spot::Spot;

use crate::table::{heading, job, race};

const SIDE: usize = 512;

pub(super) fn timings() -> Result<()> {
    let scene = flowtex_testkit::Scene::standard(SIDE);
    let field = &scene.field();
    let view = &Framing::new().size(Size::Width(SIDE)).view(&field.domain())?;
    // One disc for each pixel, with the area of the kernel: the paper's equal pixel coverage.
    let spots = |length| SpotNoise::new().spot(Spot::Disc).proportional(true).length(length);
    // With no mesh error, a warp traces a line from every pixel on the engine of fast LIC.
    let by_pixel = |length| Lic::new().length(length).warp(0.0);
    let renderers = [
        spots(20.0).renderer(field, view)?,
        Lic::new().length(20.0).renderer(field, view)?,
        by_pixel(20.0).renderer(field, view)?,
        spots(40.0).renderer(field, view)?,
        by_pixel(40.0).renderer(field, view)?,
        spots(20.0).fraction(0.2).renderer(field, view)?,
        spots(20.0).fraction(0.05).renderer(field, view)?,
    ];
    let schedule = &Schedule::with_threads(1)?;
    let times =
        race(renderers.iter().map(|drawn| job(move || schedule.render(&**drawn))).collect())?;
    // Each row names two of the renderers, and the paper's seconds for them.
    let rows = [
        ("LIC pixel by pixel | Fast LIC", [2, 1], [93.5, 4.6]),
        ("Spot noise | Fast LIC", [0, 1], [6.7, 4.6]),
        ("LIC pixel by pixel, length 40 | Length 20", [4, 2], [182.3, 93.5]),
        ("Spot noise, length 40 | Length 20", [3, 0], [6.6, 6.7]),
        ("A fifth of the spots | All of them", [5, 0], [1.3, 6.7]),
        ("A twentieth of the spots | All of them", [6, 0], [0.35, 6.7]),
    ];
    heading("Spot noise", "Time of | Against | Ours | The paper");
    for (names, [first, second], paper) in rows {
        println!("| {names} | {:.2} | {:.2} |", times[first] / times[second], paper[0] / paper[1]);
    }
    Ok(())
}
