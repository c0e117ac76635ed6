use std::sync::Arc;

use anyhow::Result;
use flowtex::anim::Motion;
use flowtex::ndarray::{Array2, indices};
use flowtex::prelude::*;
use flowtex_testkit::{
    deviation, direction_error, inner, shifted_correlation, white_noise, zoom_correlation,
};

use crate::table::heading;

pub(super) fn motions() {
    heading("Correlation over a loop", "Motion | At ¼ length | At ¾ length | At 1½ lengths");
    for motion in Motion::ALL {
        let ranges = [0.25, 0.75, 1.5].map(|distance| {
            let values = (0..32).map(|i| motion.correlation(distance, f64::from(i) / 32.0));
            let (min, max) = values
                .fold((1.0_f64, 0.0_f64), |(min, max), value| (min.min(value), max.max(value)));
            format!("{min:.2} to {max:.2}")
        });
        println!("| `{motion}` | {} |", ranges.join(" | "));
    }
}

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

const SIDE: usize = 256;
const FRAMES: usize = 49;

/// De Leeuw and van Liere's field, at 2 pixels and 1/96 of a turn to a frame.
fn turning(_: f64, _: f64, frame: f64) -> [f64; 2] {
    let (sin, cos) = (frame * std::f64::consts::TAU / 96.0).sin_cos();
    [2.0 * cos, 2.0 * sin]
}

/// Shen and Kao's UFLIC, plainly: each pixel scatters its value along its path into the frames to
/// come, and each frame is sharpened and jittered to feed the next.
fn uflic(life: usize) -> Vec<Array2<f32>> {
    let noise = white_noise(SIDE, SIDE, 1) - 0.5;
    let (mut input, mut frames) =
        (noise.clone(), vec![Array2::<f32>::zeros((SIDE, SIDE)); FRAMES + life]);
    let wrap =
        |index: usize, by: f64| (index as i64 + by.round() as i64).rem_euclid(SIDE as i64) as usize;
    for frame in 0..FRAMES {
        let mut moved = [0.0; 2];
        for step in 0..4 * life {
            let velocity = turning(0.0, 0.0, frame as f64 + step as f64 / 4.0);
            moved = [0, 1].map(|i| moved[i] + velocity[i] / 4.0);
            for (row, column) in indices((SIDE, SIDE)) {
                frames[frame + step / 4][[wrap(row, moved[1]), wrap(column, moved[0])]] +=
                    input[[row, column]] / (4 * life) as f32;
            }
        }
        input = Array2::from_shape_fn((SIDE, SIDE), |(row, column)| {
            let at = |(j, i): (usize, usize)| {
                frames[frame][[wrap(row, j as f64 - 1.0), wrap(column, i as f64 - 1.0)]]
            };
            let sharp = 9.0 * at((1, 1)) - indices((3, 3)).into_iter().map(at).sum::<f32>();
            0.25_f32.copysign(sharp) + noise[[row, column]] / 2.0
        });
    }
    frames
}

pub(super) fn unsteady() -> Result<()> {
    let view = View::fit(Window::new(0.0, SIDE as f64, 0.0, SIDE as f64)?, SIDE)?;
    let film = Advection::new(FRAMES, [0.0, (FRAMES - 1) as f64]).time_scale(1.0);
    let ours = film.render(Lic::new().length(20.0), Arc::new(turning), &view, &Schedule::new())?;
    let ours: Vec<_> = ours.map(|image| Ok(image?.values().to_owned())).collect::<Result<_>>()?;
    heading(
        "A uniform field that turns",
        "Method | Error of direction | Correlation with the frame before, moved | Range of contrast",
    );
    for (name, frames) in [("UFLIC", uflic(10)), ("Carried noise, then LIC", ours)] {
        let error = direction_error(frames[40].view(), |_, _| turning(0.0, 0.0, 40.0));
        let alike =
            shifted_correlation(inner(frames[23].view(), 24), inner(frames[24].view(), 24), [0, 2]);
        let contrasts = || frames[12..FRAMES].iter().map(deviation);
        let range = contrasts().fold(0.0, f64::max) / contrasts().fold(f64::MAX, f64::min) - 1.0;
        println!("| {name} | {error:.1}° | {alike:.2} | {:.0}% |", 100.0 * range);
    }
    Ok(())
}
