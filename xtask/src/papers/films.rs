use anyhow::Result;
use flowtex::anim::Frames;
use flowtex::prelude::*;
use flowtex_testkit::{shifted_correlation, zoom_correlation};

use crate::table::heading;

/// How steady each kind of zoom is, and how sharp it ends.
pub(super) fn zoom() -> Result<()> {
    let (scene, schedule) = (flowtex_testkit::Scene::standard(128), Schedule::new());
    let field = &scene.field();
    let start = View::fit(Window::new(0.0, 64.0, 0.0, 64.0)?, 400)?;
    let zoom = Zoom::new(29, Window::new(24.0, 40.0, 24.0, 40.0)?);
    let all = |frames: Frames<'_>| frames.collect::<Result<Vec<_>, _>>();

    let views = zoom.views(&start, &field.domain())?;
    let on_screen = views.iter().map(|view| Lic::new().render(field, view));
    let fixed = zoom.magnify(Lic::new().quality(Quality::High), field, &start, &schedule)?;
    let mut rows = vec![
        ("Noise fixed to the screen".to_owned(), on_screen.collect::<Result<Vec<_>, _>>()?),
        ("One fixed texture, high quality".to_owned(), all(fixed)?),
    ];
    for &quality in Quality::ALL {
        for (reuses, lines) in [(false, "new lines"), (true, "reused lines")] {
            let lic = Lic::new().quality(quality);
            let frames = zoom.reuse_lines(reuses).render(lic, field, &start, &schedule)?;
            rows.push((format!("Anchored octaves, {quality} quality, {lines}"), all(frames)?));
        }
    }

    heading(
        "A zoom of 4 times, 5% a frame",
        "Frames | Mean correlation with the frame before | Correlation of neighbouring pixels at the end | Samples a pixel",
    );
    for (name, frames) in rows {
        let steps = frames.windows(2).map(|pair| {
            zoom_correlation([0, 1].map(|i| (pair[i].values(), pair[i].view().window())))
        });
        let steadiness = steps.sum::<f64>() / (frames.len() - 1) as f64;
        let last = frames[frames.len() - 1].values();
        let blur =
            shifted_correlation(last, last, [1, 1]).min(shifted_correlation(last, last, [1, -1]));
        let samples: f64 = frames.iter().map(crate::bench::samples_per_pixel).sum();
        println!("| {name} | {steadiness:.3} | {blur:.2} | {:.1} |", samples / frames.len() as f64);
    }
    Ok(())
}
