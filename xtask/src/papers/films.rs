use anyhow::Result;
use flowtex::ndarray::Array2;
use flowtex::prelude::*;
use flowtex_testkit::{shifted_correlation, white_noise, zoom_correlation};

use crate::table::heading;

/// Reusing lines takes away the noise of where they fall. Exact LIC has none of that noise, so it
/// shows the most that reuse could give.
pub(super) fn zoom() -> Result<()> {
    let (scene, schedule) = (flowtex_testkit::Scene::standard(128), Schedule::new());
    let field = &scene.field();
    let (start, target) =
        (View::fit(Window::new(0.0, 64.0, 0.0, 64.0)?, 128)?, Window::new(30.0, 34.0, 30.0, 34.0)?);
    let zoom = Zoom::new(57, target);
    let anchored = |lic| {
        anyhow::Ok(zoom.render(lic, field, &start, &schedule)?.collect::<Result<Vec<_>, _>>()?)
    };
    let texels = white_noise(128, 128, 1);
    let (mut stretched, mut on_screen) = (Vec::new(), Vec::new());
    for view in zoom.views(&start, &field.domain())? {
        let texel = |(row, column): (usize, usize)| {
            let [x, y] = start
                .to_pixel([view.lattice(view.area()).x(column), view.lattice(view.area()).y(row)])
                .0;
            texels[[y as usize, x as usize]]
        };
        stretched.push(
            Lic::new()
                .exact(true)
                .texture(Bitmap::new(Array2::from_shape_fn((128, 128), texel))?)
                .render(&field, &view)?,
        );
        on_screen.push(Lic::new().render(&field, &view)?);
    }
    heading(
        "A zoom of 16 times, 5% a frame",
        "Frames | Least correlation with the frame before | Correlation of neighbouring pixels at the end",
    );
    let rows = [
        ("Noise fixed to the screen", on_screen),
        ("The paper's one texture, with exact lines", stretched),
        ("Anchored octaves, standard quality", anchored(Lic::new())?),
        (
            "Anchored octaves, high quality: the default",
            anchored(Lic::new().quality(Quality::High))?,
        ),
        ("Anchored octaves, exact lines", anchored(Lic::new().exact(true))?),
    ];
    for (name, frames) in rows {
        let steps = frames.windows(2).map(|pair| {
            zoom_correlation([0, 1].map(|i| (pair[i].values(), pair[i].view().window())))
        });
        let last = frames[frames.len() - 1].values();
        let blur =
            shifted_correlation(last, last, [1, 1]).min(shifted_correlation(last, last, [1, -1]));
        println!("| {name} | {:.3} | {blur:.2} |", steps.fold(1.0, f64::min));
    }
    Ok(())
}
