use anyhow::Result;
use flowtex::prelude::*;
use flowtex::raster::TileRenderer;
use flowtex::spot::Spot;

use crate::bench::{Arrays, LENGTH, SIDE};
use crate::table::{heading, job, race};

pub(super) fn costs() -> Result<()> {
    let (arrays, schedule) = (Arrays::standard(), Schedule::with_threads(1)?);
    let field = &arrays.scene.field();
    let view = &Framing::new().size(Size::Width(SIDE)).view(&field.domain())?;
    let (lic, spots) = (Lic::new().length(LENGTH), SpotNoise::new().length(LENGTH));
    let methods: [(&str, Box<dyn TileRenderer>); _] = [
        ("`lic`", lic.clone().renderer(field, view)?),
        ("`olic`", Lic::oriented().length(LENGTH).renderer(field, view)?),
        ("`warp`", lic.clone().warp(0.15).renderer(field, view)?),
        ("`ris`", Ris::new().length(LENGTH).renderer(field, view)?),
        ("`sris`", Ris::simplified(0.35).length(LENGTH).renderer(field, view)?),
        ("`spot`", spots.clone().renderer(field, view)?),
        ("`spot --fraction 0.2`", spots.clone().fraction(0.2).renderer(field, view)?),
        ("`spot --fraction 0.05`", spots.clone().fraction(0.05).renderer(field, view)?),
        ("`spot --bent`", spots.clone().bent(true).renderer(field, view)?),
        ("`directional`", SpotNoise::convolution().length(LENGTH).renderer(field, view)?),
        ("`dda`", SpotNoise::convolution().length(LENGTH).spot(Spot::Line).renderer(field, view)?),
    ];
    let schedule = &schedule;
    let mut jobs: Vec<_> =
        methods.iter().map(|(_, renderer)| job(move || schedule.render(&**renderer))).collect();
    let (exact, corner) =
        (lic.exact(true).renderer(field, view)?, view.area().tiles().nth(5).unwrap_or_default());
    jobs.push(job(move || schedule.render_area(&*exact, corner)));
    let times = race(jobs)?;
    heading("Methods", "Method | Cost, against fast LIC");
    for ((name, _), time) in methods.iter().zip(&times) {
        println!("| {name} | {:.2} |", time / times[0]);
    }
    println!("| `exact`, timed on one tile | {:.0} |", 16.0 * times[methods.len()] / times[0]);
    Ok(())
}
